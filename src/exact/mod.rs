//! True distinct counts, from the values' own bytes, within a memory budget.
//!
//! Each (series, value) pair is kept once. A *series* is an opaque name for what is counted: a group and a column.
//! Pairs are partitioned by the value alone, so that all the series that have a value meet in one partition. That
//! makes counts add up across partitions, also for unions of series. A partition that outgrows its share of the
//! budget is written to a temporary file, and finished on its own at the end.

mod bitmaps;
mod entry;
mod set;
mod spill;

use std::path::PathBuf;

use bitmaps::Bitmaps;
pub(crate) use entry::{Entry, Series};
use rayon::prelude::*;
use set::EntrySet;
use spill::{Extent, SpillFile};

use crate::error::Result;
use crate::partition::{Budget, Outbox, Parcel, Partitions, table_hasher};

/// References into a set are 32 bits wide.
const MAX_SET_BYTES: usize = 1 << 30;

pub(crate) struct ExactSets<'b> {
    partitions: Partitions<Partition>,
    budget: &'b Budget,
    spill: SpillFile,
}

/// The distinct pairs of one partition, or of a part of one.
#[derive(Default)]
pub(crate) struct Distinct {
    set: EntrySet,
    /// Holds the integers for as long as that pays. After that they are in `set` too.
    bitmaps: Option<Bitmaps>,
}

#[derive(Default)]
struct Partition {
    distinct: Distinct,
    spilled: Vec<Extent>,
    /// The size that the budget was last told.
    charged: usize,
}

impl Distinct {
    pub(crate) fn len(&self) -> u64 {
        self.set.len() as u64 + self.bitmaps.as_ref().map_or(0, Bitmaps::len)
    }

    /// Calls `count` with a series and a number of its values. A series may come many times.
    pub(crate) fn count_by_series(&self, mut count: impl FnMut(&[u8], u64)) {
        self.entries().for_each(|entry| count(entry.series, 1));
        self.bitmaps.iter().flat_map(Bitmaps::sizes).for_each(|(series, size)| count(series, size));
    }

    /// All pairs, if the sets were made without bitmaps.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.set.entries()
    }
}

impl<'b> ExactSets<'b> {
    pub(crate) fn new(budget: &'b Budget, temp_dir: PathBuf, use_bitmaps: bool) -> Self {
        let distinct = || Distinct { bitmaps: use_bitmaps.then(Bitmaps::default), ..Distinct::default() };
        let partitions = Partitions::new(|| Partition { distinct: distinct(), ..Partition::default() });
        Self { partitions, budget, spill: SpillFile::new(temp_dir) }
    }

    #[inline(always)]
    pub(crate) fn insert(&self, outbox: &mut Outbox, series: &Series, value: &[u8]) -> Result<()> {
        let hasher = table_hasher();
        let receive = |partition: &mut Partition, parcel: &Parcel| self.receive(partition, parcel);
        match entry::plain_integer(value) {
            Some(integer) => {
                // Neighbours stay together, so that they can share a bitmap.
                let partition = hasher.integer(integer >> 16).partition(0);
                outbox.send((&self.partitions, partition), |parcel| series.push_integer(integer, parcel), receive)
            }
            None => {
                let hash = hasher.bytes(value);
                outbox.send(
                    (&self.partitions, hash.partition(0)),
                    |parcel| series.push_text(value, hash, parcel),
                    receive,
                )
            }
        }
    }

    pub(crate) fn flush(&self, outbox: Outbox) -> Result<()> {
        outbox.finish(&self.partitions, |partition, parcel| self.receive(partition, parcel))
    }

    #[inline(never)]
    fn receive(&self, partition: &mut Partition, parcel: &Parcel) -> Result<()> {
        let Distinct { set, bitmaps } = &mut partition.distinct;
        set.insert_parcel(parcel, |record| bitmaps.as_mut().is_some_and(|bitmaps| bitmaps.take(record)));
        if bitmaps.as_mut().is_some_and(|bitmaps| !bitmaps.is_worthwhile()) {
            self.give_up_bitmaps(partition)?;
        }
        if !self.charge(partition) {
            // Dense integers would grow many times over as records, so they go only if they are the bulk.
            let Distinct { set, bitmaps } = &partition.distinct;
            if bitmaps.as_ref().is_some_and(|bitmaps| bitmaps.bytes() > set.bytes()) {
                self.give_up_bitmaps(partition)?;
            }
            self.spill_set(partition)?;
        }
        Ok(())
    }

    /// Returns whether the partition may stay in memory.
    fn charge(&self, partition: &mut Partition) -> bool {
        let Distinct { set, bitmaps } = &partition.distinct;
        let size = set.bytes() + bitmaps.as_ref().map_or(0, Bitmaps::bytes);
        self.budget.resize_exact(std::mem::replace(&mut partition.charged, size), size) && set.bytes() < MAX_SET_BYTES
    }

    fn spill_set(&self, partition: &mut Partition) -> Result<()> {
        for block in std::mem::take(&mut partition.distinct.set).blocks() {
            self.spill.write(block, &mut partition.spilled)?;
        }
        self.charge(partition);
        Ok(())
    }

    fn give_up_bitmaps(&self, partition: &mut Partition) -> Result<()> {
        let Some(bitmaps) = partition.distinct.bitmaps.take() else { return Ok(()) };
        bitmaps.into_parcels(|parcel| {
            partition.distinct.set.insert_parcel(parcel, |_| false);
            if self.charge(partition) { Ok(()) } else { self.spill_set(partition) }
        })
    }

    /// Shows `visit` every pair once. All the pairs with one value are in the same call.
    pub(crate) fn finish(mut self, visit: impl Fn(&Distinct) + Sync) -> Result<()> {
        let partitions = std::mem::replace(&mut self.partitions, Partitions::new(Partition::default)).into_vec();
        // First all that is in memory, to make room for loading the rest.
        let empty_memory = |mut partition: Partition| {
            if !partition.spilled.is_empty() {
                self.spill_set(&mut partition)?;
            }
            visit(&partition.distinct);
            Ok(partition.spilled)
        };
        let spilled: Vec<_> = partitions.into_par_iter().map(empty_memory).collect::<Result<_>>()?;
        let limit = self.budget.reload_bytes().min(MAX_SET_BYTES);
        let visit = |set| visit(&Distinct { set, bitmaps: None });
        spilled.par_iter().try_for_each(|extents| self.spill.deduplicate(extents, limit, 1, &visit))
    }
}
