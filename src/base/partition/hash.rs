//! The hash of the in-memory tables. It is not the sketches' hash, and never reaches a result.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use super::partitions::PARTITIONS;

/// The one hasher of this process. It is keyed at random, so no input can be crafted to collide.
pub(crate) fn table_hasher() -> &'static TableHasher {
    static HASHER: LazyLock<TableHasher> = LazyLock::new(|| TableHasher(ahash::RandomState::new()));
    &HASHER
}

/// Hashes keys and values for the tables.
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

    /// The hash of a number together with what `hash` is the hash of.
    #[inline(always)]
    pub(crate) fn pair(&self, number: u32, hash: TableHash) -> TableHash {
        self.integer(hash.0 ^ u64::from(number))
    }
}

/// A hash whose low half picks partitions, and whose high half is the *tag* that picks a slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TableHash(u64);

impl TableHash {
    /// The low half has one byte for each level of partitioning, from 0 to this.
    pub(crate) const LAST_LEVEL: u32 = 3;

    #[inline(always)]
    pub(crate) fn partition(self) -> usize {
        self.partition_at(0)
    }

    /// Splits a partition of the level before, by bits that no earlier level has used.
    #[inline(always)]
    pub(crate) fn partition_at(self, level: u32) -> usize {
        (self.0 >> (8 * level)) as usize % PARTITIONS
    }

    /// The bits that place a record within its partition.
    #[inline(always)]
    pub(crate) fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }
}
