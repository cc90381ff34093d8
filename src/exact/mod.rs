//! True distinct counts, from the values' own bytes, within a memory budget.
//!
//! Each (series, value) pair is kept once. A *series* is an opaque name for what is counted: a group and a column.
//! Pairs are partitioned by the value alone, so that all the series that have a value meet in one partition. That
//! makes counts add up across partitions, also for unions of series. A partition that outgrows its share of the
//! budget is written to a temporary file, and finished on its own at the end.

mod bitmaps;
mod entry;
mod pile;
mod spill;

use std::path::PathBuf;

use bitmaps::Bitmaps;
pub(crate) use entry::{Entry, Series};
use pile::Pile;
use rayon::prelude::*;
use spill::{Extent, SpillFile};

use crate::bytes::same_bytes;
use crate::error::Result;
use crate::partition::{Budget, Outbox, Parcel, Partitions, Record, TableHasher, table_hasher};

pub(crate) struct ExactSets<'b> {
    partitions: Partitions<Partition>,
    budget: &'b Budget,
    spill: SpillFile,
}

#[derive(Default)]
struct Partition {
    pile: Pile,
    /// Holds the integers for as long as that pays. After that they are in the pile too.
    bitmaps: Option<Bitmaps>,
    spilled: Vec<Extent>,
    /// The size that the budget was last told.
    charged: usize,
}

/// The distinct pairs of one partition, or of a part of one.
#[derive(Default)]
pub(crate) struct Distinct<'a> {
    records: Vec<Record<'a>>,
    bitmaps: Option<&'a Bitmaps>,
}

impl Distinct<'_> {
    pub(crate) fn len(&self) -> u64 {
        self.records.len() as u64 + self.bitmaps.map_or(0, Bitmaps::len)
    }

    /// Series, each with a number of its values. A series may come many times.
    pub(crate) fn counts(&self) -> Vec<(&[u8], u64)> {
        let mut counts: Vec<_> = self.bitmaps.into_iter().flat_map(Bitmaps::sizes).collect();
        for Entry { series, .. } in self.entries() {
            match counts.last_mut() {
                Some((last, count)) if same_bytes(last, series) => *count += 1,
                _ => counts.push((series, 1)),
            }
        }
        counts
    }

    /// All pairs, if the sets were made without bitmaps.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.records.iter().filter_map(|record| Entry::parse(record.body))
    }
}

/// One worker's way into the sets.
pub(crate) struct Inserter<'a> {
    sets: &'a ExactSets<'a>,
    hasher: &'static TableHasher,
    texts: Outbox,
    integers: Outbox,
    routes: Vec<Route>,
}

struct Route {
    partition: usize,
    tag: u32,
    integer: Option<u64>,
}

impl Inserter<'_> {
    /// Adds values of one series.
    pub(crate) fn insert<'v>(&mut self, series: &Series, values: impl Iterator<Item = &'v [u8]> + Clone) -> Result<()> {
        const LOOK_AHEAD: usize = 8;
        // Hashing first lets the hashes overlap, and tells ahead of time where each record will go.
        self.routes.clear();
        self.routes.extend(values.clone().map(|value| match entry::plain_integer(value) {
            // Neighbours stay together, so that they can share a bitmap.
            Some(integer) => Route {
                partition: self.hasher.integer(integer >> 16).partition(0),
                tag: series.tag(self.hasher.integer(integer)),
                integer: Some(integer),
            },
            None => {
                let hash = self.hasher.bytes(value);
                Route { partition: hash.partition(0), tag: series.tag(hash), integer: None }
            }
        }));
        for (number, (value, &Route { partition, tag, integer })) in values.zip(&self.routes).enumerate() {
            let full = match integer {
                Some(integer) => self.integers.send(partition, tag, series.integer_head(), &integer.to_be_bytes()),
                None => {
                    self.routes.get(number + LOOK_AHEAD).inspect(|later| self.texts.expect(later.partition));
                    self.texts.send(partition, tag, series.text_head(), value)
                }
            };
            if let Some(parcel) = full {
                self.sets.receive(partition, parcel, integer.is_some())?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.texts.into_parcels().try_for_each(|(partition, parcel)| self.sets.receive(partition, parcel, false))?;
        self.integers.into_parcels().try_for_each(|(partition, parcel)| self.sets.receive(partition, parcel, true))
    }
}

impl<'b> ExactSets<'b> {
    pub(crate) fn new(budget: &'b Budget, temp_dir: PathBuf, use_bitmaps: bool) -> Self {
        let partitions =
            Partitions::new(|| Partition { bitmaps: use_bitmaps.then(Bitmaps::default), ..Partition::default() });
        Self { partitions, budget, spill: SpillFile::new(temp_dir) }
    }

    pub(crate) fn inserter(&self) -> Inserter<'_> {
        Inserter {
            sets: self,
            hasher: table_hasher(),
            texts: Outbox::new(self.budget),
            integers: Outbox::new(self.budget),
            routes: Vec::new(),
        }
    }

    #[inline(never)]
    fn receive(&self, partition: usize, parcel: Parcel, are_integers: bool) -> Result<()> {
        let partition = &mut *self.partitions.lock(partition);
        let Some(bitmaps) = partition.bitmaps.as_mut().filter(|_| are_integers) else {
            return self.pile_up(partition, parcel);
        };
        bitmaps.insert(&parcel);
        // Dense integers would grow many times over as records, so for lack of room they go only if they are the bulk.
        let (is_worthwhile, is_bulk) = (bitmaps.is_worthwhile(), bitmaps.bytes() > partition.pile.bytes());
        if is_worthwhile && (self.charge(partition) || !is_bulk) {
            return Ok(());
        }
        partition
            .bitmaps
            .take()
            .map_or(Ok(()), |bitmaps| bitmaps.into_parcels(|parcel| self.pile_up(partition, parcel)))
    }

    fn pile_up(&self, partition: &mut Partition, parcel: Parcel) -> Result<()> {
        partition.pile.push(parcel);
        let must_shrink = !self.charge(partition) || partition.pile.bytes() > self.budget.pile_bytes();
        if must_shrink || partition.pile.is_overgrown() {
            let before = partition.pile.bytes();
            partition.pile.weed();
            // Unless weeding made real room, the next parcel would have it weeded again.
            if must_shrink && 2 * partition.pile.bytes() > before {
                self.spill.write(&std::mem::take(&mut partition.pile), &mut partition.spilled)?;
            }
            self.charge(partition);
        }
        Ok(())
    }

    /// Returns whether the partition may stay in memory.
    fn charge(&self, partition: &mut Partition) -> bool {
        let size = partition.pile.bytes() + partition.bitmaps.as_ref().map_or(0, Bitmaps::bytes);
        self.budget.resize_exact(std::mem::replace(&mut partition.charged, size), size)
    }

    /// Shows `visit` every pair once. All the pairs with one value are in the same call.
    pub(crate) fn finish(self, visit: impl Fn(&Distinct) + Sync) -> Result<()> {
        // First all that is in memory, to make room for loading the rest.
        let empty_memory = |Partition { pile, mut bitmaps, mut spilled, .. }| {
            bitmaps.iter_mut().for_each(Bitmaps::settle);
            let records = if spilled.is_empty() {
                pile.distinct()
            } else {
                self.spill.write(&pile, &mut spilled).map(|()| Vec::new())?
            };
            visit(&Distinct { records, bitmaps: bitmaps.as_ref() });
            Ok(spilled)
        };
        let spilled: Vec<_> = self.partitions.into_vec().into_par_iter().map(empty_memory).collect::<Result<_>>()?;
        let visit = |pile: &Pile| visit(&Distinct { records: pile.distinct(), bitmaps: None });
        spilled.par_iter().try_for_each(|extents| self.spill.reload(extents, self.budget.pile_bytes(), 1, &visit))
    }
}
