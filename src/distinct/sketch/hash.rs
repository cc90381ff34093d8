//! The hash functions. Their output is frozen: saved sketches and other systems depend on it.

use bumpalo::Bump;
use xxhash_rust::xxh3::xxh3_64;

use super::short_hash::xxh3_of_short;
use crate::base::bytes::first_word;
use crate::column::{ShortTexts, Values};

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
            // 64 KiB of registers, for a standard error of 0.41 %.
            Self::Xxh3 => 16,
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

    /// The hash of each value's text.
    pub(crate) fn of_values<'a>(self, values: Values<'a>, arena: &'a Bump) -> &'a [u64] {
        let of_texts = |values: Values<'a>| self.of_each(values.to_text(arena).cells, arena);
        if let (Self::Xxh3, Values::Scalars(scalars)) = (self, values)
            && let Some(short) = ShortTexts::of(scalars, arena)
        {
            let hashes = xxh3_of_short(short, arena);
            let misfits = short.misfits(arena);
            misfits.put(of_texts(values.take(misfits, arena)), hashes);
            return hashes;
        }
        of_texts(values)
    }

    /// The hash of each of `values`. Each function has a loop of its own, with no `match` in it, so
    /// that the CPU can work on several values at once.
    pub(crate) fn of_each<'a>(self, values: &[&[u8]], arena: &'a Bump) -> &'a mut [u64] {
        let values = values.iter();
        match self {
            Self::Xxh3 => arena.alloc_slice_fill_iter(values.map(|value| Self::Xxh3.of(value))),
            Self::Postgres => {
                arena.alloc_slice_fill_iter(values.map(|value| Self::Postgres.of(value)))
            }
            Self::Redis => arena.alloc_slice_fill_iter(values.map(|value| Self::Redis.of(value))),
            Self::DataSketches => {
                arena.alloc_slice_fill_iter(values.map(|value| Self::DataSketches.of(value)))
            }
        }
    }
}

// The two MurmurHash functions that other systems' sketches use. All constants are MurmurHash's.

const MURMUR3_C1: u64 = 0x87c3_7b91_1142_53d5;
const MURMUR3_C2: u64 = 0x4cf5_ad43_2745_937f;
const MURMUR64A_M: u64 = 0xc6a4_a793_5bd1_e995;

/// Both words of MurmurHash3 x64-128.
#[inline(always)]
pub(crate) fn murmur3(value: &[u8], seed: u64) -> (u64, u64) {
    let mut first = seed;
    let mut second = seed;

    let (blocks, tail) = value.as_chunks::<16>();
    for &block in blocks {
        let block = u128::from_le_bytes(block);
        first ^= mix_first(block as u64);
        first = first.rotate_left(27).wrapping_add(second);
        first = first.wrapping_mul(5).wrapping_add(0x52dc_e729);
        second ^= mix_second((block >> 64) as u64);
        second = second.rotate_left(31).wrapping_add(first);
        second = second.wrapping_mul(5).wrapping_add(0x3849_5ab5);
    }

    if let Some((&low, high)) = tail.split_first_chunk() {
        first ^= mix_first(u64::from_le_bytes(low));
        second ^= mix_second(first_word(high));
    } else {
        first ^= mix_first(first_word(tail));
    }

    first ^= value.len() as u64;
    second ^= value.len() as u64;
    first = first.wrapping_add(second);
    second = second.wrapping_add(first);
    first = avalanche(first);
    second = avalanche(second);
    first = first.wrapping_add(second);
    second = second.wrapping_add(first);
    (first, second)
}

#[inline(always)]
fn mix_first(word: u64) -> u64 {
    word.wrapping_mul(MURMUR3_C1)
        .rotate_left(31)
        .wrapping_mul(MURMUR3_C2)
}

#[inline(always)]
fn mix_second(word: u64) -> u64 {
    word.wrapping_mul(MURMUR3_C2)
        .rotate_left(33)
        .wrapping_mul(MURMUR3_C1)
}

/// Makes each bit of the result depend on every bit of `word`.
#[inline(always)]
fn avalanche(word: u64) -> u64 {
    let word = xor_shift(word, 33).wrapping_mul(0xff51_afd7_ed55_8ccd);
    let word = xor_shift(word, 33).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    xor_shift(word, 33)
}

/// MurmurHash64A.
#[inline(always)]
fn murmur64a(value: &[u8], seed: u64) -> u64 {
    let mut hash = seed ^ (value.len() as u64).wrapping_mul(MURMUR64A_M);

    let (words, tail) = value.as_chunks::<8>();
    for &word in words {
        let word = u64::from_le_bytes(word).wrapping_mul(MURMUR64A_M);
        hash ^= xor_shift(word, 47).wrapping_mul(MURMUR64A_M);
        hash = hash.wrapping_mul(MURMUR64A_M);
    }

    if !tail.is_empty() {
        hash ^= first_word(tail);
        hash = hash.wrapping_mul(MURMUR64A_M);
    }

    hash = xor_shift(hash, 47).wrapping_mul(MURMUR64A_M);
    xor_shift(hash, 47)
}

#[inline(always)]
fn xor_shift(word: u64, bits: u32) -> u64 {
    word ^ (word >> bits)
}
