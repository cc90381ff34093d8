//! Feeds the exact sets, and reads each group's true count off them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::groups::Ranks;
use super::rollup::Windows;
use super::{Groups, Question};
use crate::error::Result;
use crate::exact::{Distinct, ExactSets, Inserter, Series};
use crate::query::Batch;

/// A worker's way into the exact sets. A series is a group's key, then the column if there are several.
pub(super) struct ExactFeed<'a> {
    inserter: Inserter<'a>,
    series: Series,
}

impl<'a> ExactFeed<'a> {
    pub(super) fn new(sets: &'a ExactSets<'a>) -> Self {
        Self { inserter: sets.inserter(), series: Series::default() }
    }

    pub(super) fn add(&mut self, batch: &Batch) -> Result<()> {
        for (values, column) in batch.columns.iter().zip(0u32..) {
            let column = &column.to_le_bytes()[..if batch.columns.len() > 1 { 4 } else { 0 }];
            let mut insert = |key: &[u8], rows: std::ops::Range<usize>| {
                self.series.set([key, column]);
                self.inserter.insert(&self.series, rows.filter_map(|row| values.get(row)))
            };
            let Some(keys) = batch.keys else {
                insert(&[], 0..batch.rows)?;
                continue;
            };
            let mut start = 0;
            for run in keys.chunk_by(|a, b| std::ptr::eq(*a, *b)) {
                insert(run[0], start..start + run.len())?;
                start += run.len();
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<()> {
        self.inserter.finish()
    }
}

/// Sums that all workers add to. Up to this many, a worker adds up its own first, so that they do not contend.
const FEW_SUMS: usize = 1 << 14;

struct Sums(Vec<AtomicU64>);

impl Sums {
    fn new(len: usize) -> Self {
        Self((0..len).map(|_| AtomicU64::new(0)).collect())
    }

    /// `produce` gets a function that adds to a sum, wrapping.
    fn add_from(&self, produce: impl FnOnce(&mut dyn FnMut(usize, u64))) {
        if self.0.len() > FEW_SUMS {
            // An atomic addition waits for its cache line, so each is put off until that has had time to come.
            let mut waiting = [(0, 0); 16];
            let (mut next, apply) =
                (0, |(sum, amount): (usize, u64)| _ = (amount != 0).then(|| self.0[sum].fetch_add(amount, Relaxed)));
            produce(&mut |sum, amount| {
                crate::sys::prefetch(&self.0, sum);
                apply(std::mem::replace(&mut waiting[next], (sum, amount)));
                next = (next + 1) % waiting.len();
            });
            return waiting.into_iter().for_each(apply);
        }
        let mut own = vec![0u64; self.0.len()];
        produce(&mut |sum, amount| own[sum] = own[sum].wrapping_add(amount));
        self.0
            .iter()
            .zip(own)
            .filter(|&(_, amount)| amount != 0)
            .for_each(|(sum, amount)| _ = sum.fetch_add(amount, Relaxed));
    }

    fn into_vec(self) -> Vec<u64> {
        self.0.into_iter().map(AtomicU64::into_inner).collect()
    }
}

/// Finds where series belong.
struct Locator<'g> {
    ranks: Ranks<'g>,
    width: usize,
}

impl Locator<'_> {
    /// Gives `each` every item with its series' rank and column.
    fn locate<T>(&self, items: &[T], series_of: impl Fn(&T) -> &[u8], mut each: impl FnMut(&T, usize, usize)) {
        let split = |item| match series_of(item).split_last_chunk().filter(|_| self.width > 1) {
            Some((key, &column)) => (key, u32::from_le_bytes(column) as usize),
            None => (series_of(item), 0),
        };
        for items in items.chunks(256) {
            let ranks = self.ranks.of(&items.iter().map(|item| split(item).0).collect::<Vec<_>>());
            items
                .iter()
                .zip(ranks)
                .for_each(|(item, rank)| rank.into_iter().for_each(|rank| each(item, rank, split(item).1)));
        }
    }
}

/// The true count for each rank and column, then for each column's total if that is asked for.
pub(super) fn exact_counts(sets: ExactSets, groups: &Groups, question: &Question) -> Result<Vec<u64>> {
    let width = groups.schema.columns.len();
    let locator = Locator { ranks: groups.ranks(), width };
    if question.unites_groups() {
        return count_unions(sets, groups, question, &locator);
    }
    let sums = Sums::new(groups.len() * width);
    sets.finish(|distinct| {
        sums.add_from(|add| match sums.0.len() {
            1 => add(0, distinct.len()),
            _ => locator.locate(
                &distinct.counts(),
                |count| count.0,
                |count, rank, column| add(rank * width + column, count.1),
            ),
        });
    })?;
    Ok(sums.into_vec())
}

/// A value counts in each window that holds one of its groups. Those windows are a few ranges of steps, so each
/// range adds one at its start and takes one away at its end, and a running sum gives the counts.
fn count_unions(sets: ExactSets, groups: &Groups, question: &Question, locator: &Locator) -> Result<Vec<u64>> {
    let (width, steps) = (groups.schema.columns.len(), groups.len());
    let windows = Windows::new(groups, question.window)?;
    let mut step_of = vec![0; steps];
    windows.ranks.iter().enumerate().for_each(|(step, &rank)| step_of[rank] = step);
    let window_ends: Vec<_> = (0..steps).map(|step| windows.firsts.partition_point(|&first| first <= step)).collect();

    let (changes, totals) = (Sums::new((steps + 1) * width), Sums::new(width));
    sets.finish(|distinct: &Distinct| {
        let (entries, mut sightings) = (distinct.entries().collect::<Vec<_>>(), Vec::new());
        locator.locate(
            &entries,
            |entry| entry.series,
            |entry, rank, column| {
                sightings.push((entry.value_hash(), entry.value, column as u32, step_of[rank] as u32));
            },
        );
        sightings.sort_unstable();
        let values = || sightings.chunk_by(|a, b| (a.0, a.1, a.2) == (b.0, b.1, b.2));
        totals.add_from(|add| values().for_each(|value| add(value[0].2 as usize, 1)));
        changes.add_from(|add| {
            for value in values() {
                let mut covered = 0;
                for &(.., column, step) in value {
                    let (start, end) = (covered.max(step as usize), window_ends[step as usize]);
                    add(start * width + column as usize, 1);
                    add(end * width + column as usize, 1u64.wrapping_neg());
                    covered = end;
                }
            }
        });
    })?;

    let (changes, mut running) = (changes.into_vec(), vec![0u64; width]);
    let mut counts = vec![0; steps * width];
    for (rank, changes) in windows.ranks.iter().zip(changes.chunks(width)) {
        running.iter_mut().zip(changes).for_each(|(count, change)| *count = count.wrapping_add(*change));
        counts[rank * width..][..width].copy_from_slice(&running);
    }
    counts.extend(totals.into_vec().into_iter().filter(|_| question.total));
    Ok(counts)
}
