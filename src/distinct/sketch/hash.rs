//! The hash functions. Their output is frozen: saved sketches and other systems depend on it.

use xxhash_rust::xxh3::xxh3_64;

use super::murmur::{murmur3, murmur64a};
use super::precision::DEFAULT_PRECISION;

/// DataSketches makes a 32-bit *coupon* of each value, which stands in for its hash here. The low
/// bits, of which there are this many, give the register's index. The bits above them are the rank.
pub(super) const COUPON_INDEX_BITS: u32 = 26;

/// A hash function. Only sketches with the same one can be merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HashKind {
    /// XXH3-64, the default.
    Xxh3,
    /// The first word of MurmurHash3 x64-128.
    Postgres,
    /// MurmurHash64A, which StarRocks and Doris use too.
    Redis,
    /// The coupon that DataSketches makes from both words of MurmurHash3 x64-128.
    DataSketches,
}

impl HashKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Xxh3 => "xxh3",
            Self::Postgres => "postgres",
            Self::Redis => "redis",
            Self::DataSketches => "datasketches",
        }
    }

    pub(crate) const fn seed(self) -> u64 {
        match self {
            Self::Xxh3 | Self::Postgres => 0,
            Self::Redis => 0xadc8_3b19,
            Self::DataSketches => 9001,
        }
    }

    /// The default precision of the system that uses this hash.
    pub(crate) fn default_precision(self) -> u8 {
        match self {
            Self::Xxh3 => DEFAULT_PRECISION,
            Self::Postgres => 11,
            Self::Redis => 14,
            Self::DataSketches => 12,
        }
    }

    /// Whether this function can return `hash`.
    pub(crate) fn can_produce(self, hash: u64) -> bool {
        if self != Self::DataSketches {
            return true;
        }
        let rank = hash >> COUPON_INDEX_BITS;
        (1..64).contains(&rank)
    }

    #[inline(always)]
    pub(crate) fn of(self, value: &[u8]) -> u64 {
        match self {
            Self::Xxh3 => xxh3_64(value),
            Self::Postgres => murmur3(value, self.seed()).0,
            Self::Redis => murmur64a(value, self.seed()),
            Self::DataSketches => {
                let (first, second) = murmur3(value, self.seed());
                let rank = u64::from(second.leading_zeros().min(62) + 1);
                let index = first & ((1 << COUPON_INDEX_BITS) - 1);
                (rank << COUPON_INDEX_BITS) | index
            }
        }
    }

    /// Replaces `hashes` with those of `values`. Each function has a loop of its own, with no
    /// `match` in it, so that the CPU can work on several values at once.
    pub(crate) fn of_each(self, values: &[&[u8]], hashes: &mut Vec<u64>) {
        hashes.clear();
        let values = values.iter();
        match self {
            Self::Xxh3 => hashes.extend(values.map(|value| Self::Xxh3.of(value))),
            Self::Postgres => hashes.extend(values.map(|value| Self::Postgres.of(value))),
            Self::Redis => hashes.extend(values.map(|value| Self::Redis.of(value))),
            Self::DataSketches => hashes.extend(values.map(|value| Self::DataSketches.of(value))),
        }
    }
}
