//! Feeds the exact sets, and reads each group's true count off them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::rollup::Windows;
use super::{Groups, Question};
use crate::bytes::same_bytes;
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
            let mut current: &[u8] = &[];
            self.series.set([current, column]);
            for row in 0..batch.rows {
                let Some(value) = values.get(row) else { continue };
                if let Some(keys) = batch.keys.filter(|keys| !std::ptr::eq(keys[row], current)) {
                    current = keys[row];
                    self.series.set([current, column]);
                }
                self.inserter.insert(&self.series, value)?;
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
            return produce(&mut |sum, amount| _ = self.0[sum].fetch_add(amount, Relaxed));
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

/// The true count for each rank and column, then for each column's total if that is asked for.
pub(super) fn exact_counts(sets: ExactSets, groups: &Groups, question: &Question) -> Result<Vec<u64>> {
    let (width, rank_of) = (groups.schema.columns.len(), groups.ranks());
    let locate = |series: &[u8]| match series.split_last_chunk().filter(|_| width > 1) {
        Some((key, &column)) => Some((rank_of(key)?, u32::from_le_bytes(column) as usize)),
        None => Some((rank_of(series)?, 0)),
    };
    if question.unites_groups() {
        return count_unions(sets, groups, question, locate);
    }
    let sums = Sums::new(groups.len() * width);
    sets.finish(|distinct| {
        sums.add_from(|add| {
            if sums.0.len() == 1 {
                return add(0, distinct.len());
            }
            let mut last = (Vec::new(), None);
            distinct.count_by_series(|series, count| {
                if last.1.is_none() || !same_bytes(&last.0, series) {
                    series.clone_into(&mut last.0);
                    last.1 = locate(series);
                }
                if let Some((rank, column)) = last.1 {
                    add(rank * width + column, count);
                }
            });
        });
    })?;
    Ok(sums.into_vec())
}

/// A value counts in each window that holds one of its groups. Those windows are a few ranges of steps, so each
/// range adds one at its start and takes one away at its end, and a running sum gives the counts.
fn count_unions(
    sets: ExactSets,
    groups: &Groups,
    question: &Question,
    locate: impl Fn(&[u8]) -> Option<(usize, usize)> + Sync,
) -> Result<Vec<u64>> {
    let (width, steps) = (groups.schema.columns.len(), groups.len());
    let windows = Windows::new(groups, question.window)?;
    let mut step_of = vec![0; steps];
    windows.ranks.iter().enumerate().for_each(|(step, &rank)| step_of[rank] = step);
    let window_ends: Vec<_> = (0..steps).map(|step| windows.firsts.partition_point(|&first| first <= step)).collect();

    let (changes, totals) = (Sums::new((steps + 1) * width), Sums::new(width));
    sets.finish(|distinct: &Distinct| {
        let sightings = distinct.entries().filter_map(|entry| {
            let (rank, column) = locate(entry.series)?;
            Some((entry.value_hash(), entry.value, column as u32, step_of[rank] as u32))
        });
        let mut sightings: Vec<_> = sightings.collect();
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
