//! Hash tables that all workers fill at once, for groups and for exact sets.
//!
//! A table is split by hash into partitions, each behind its own lock. A worker collects records in one parcel per
//! partition and delivers a parcel when it is full. So a lock is taken once per few hundred records, nothing is
//! held once per thread, and no merge is left for the end. A partition lets parcels pile up and then works through
//! them at once, which keeps its table in the cache while it does.

mod budget;
mod key_set;
mod parcel;
mod slots;

use std::hash::{BuildHasher, Hasher};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

pub(crate) use budget::Budget;
pub(crate) use key_set::KeySet;
pub(crate) use parcel::{Parcel, Record, push_varint, split_varint};
pub(crate) use slots::Slots;

use crate::sys::{heap, lock};

pub(crate) const PARTITIONS: usize = 256;

/// Keyed at random, so that no input can be crafted to collide. It never reaches a result.
pub(crate) fn table_hasher() -> &'static TableHasher {
    static HASHER: LazyLock<TableHasher> = LazyLock::new(|| TableHasher(ahash::RandomState::new()));
    &HASHER
}

pub(crate) struct TableHasher(ahash::RandomState);

impl TableHasher {
    #[inline(always)]
    pub(crate) fn bytes(&self, bytes: &[u8]) -> TableHash {
        let mut hasher = self.0.build_hasher();
        hasher.write(bytes);
        TableHash(hasher.finish())
    }

    #[inline(always)]
    pub(crate) fn integer(&self, integer: u64) -> TableHash {
        TableHash(self.0.hash_one(integer))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TableHash(u64);

impl TableHash {
    /// Each level of partitioning, up to 3, takes other bits.
    #[inline(always)]
    pub(crate) fn partition(self, level: u32) -> usize {
        (self.0 >> (8 * level)) as usize % PARTITIONS
    }

    /// The bits that place a record within its partition.
    #[inline(always)]
    pub(crate) fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

pub(crate) struct Partitions<T>(Vec<Mutex<T>>);

impl<T> Partitions<T> {
    pub(crate) fn new(make: impl Fn() -> T) -> Self {
        Self((0..PARTITIONS).map(|_| Mutex::new(make())).collect())
    }

    pub(crate) fn lock(&self, partition: usize) -> MutexGuard<'_, T> {
        lock(&self.0[partition])
    }

    pub(crate) fn into_vec(self) -> Vec<T> {
        self.0.into_iter().map(|partition| partition.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
    }
}

/// One worker's parcels.
pub(crate) struct Outbox {
    parcels: Vec<Parcel>,
    parcel_bytes: usize,
    unadvised_bytes: usize,
}

impl Outbox {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { parcels: Vec::new(), parcel_bytes: budget.parcel_bytes(), unadvised_bytes: 0 }
    }

    /// Adds a record of `head` and `tail` for a partition. Returns that partition's parcel if it is full.
    #[inline(always)]
    pub(crate) fn send(&mut self, partition: usize, tag: u32, head: &[u8], tail: &[u8]) -> Option<Parcel> {
        if self.parcels.is_empty() {
            self.parcels.resize_with(PARTITIONS, Parcel::default);
        }
        let full = self.parcels[partition].push(tag, head, tail, self.parcel_bytes)?;
        self.note_delivery(partition);
        Some(full)
    }

    /// Says that a record for this partition will follow shortly.
    #[inline(always)]
    pub(crate) fn expect(&self, partition: usize) {
        self.parcels.get(partition).inspect(|parcel| parcel.prefetch_end());
    }

    #[cold]
    fn note_delivery(&mut self, partition: usize) {
        self.unadvised_bytes += self.parcel_bytes;
        if self.unadvised_bytes > heap::ADVISED_BYTES / 8 {
            self.unadvised_bytes = 0;
            heap::expect_growth_after(self.parcels[partition].as_bytes());
        }
    }

    /// What is left, with its partition. Workers start at different ones, so that they do not queue.
    pub(crate) fn into_parcels(self) -> impl Iterator<Item = (usize, Parcel)> {
        let mut left: Vec<_> = self.parcels.into_iter().enumerate().filter(|(_, parcel)| parcel.len() > 0).collect();
        let start = rayon::current_thread_index().unwrap_or(0) * left.len() / rayon::current_num_threads();
        left.rotate_left(start);
        left.into_iter()
    }
}
