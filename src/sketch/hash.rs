//! The hash functions. Their output is frozen: saved sketches and other systems depend on it.

use xxhash_rust::xxh3::xxh3_64;

/// A DataSketches coupon is a rank above this many bits of index.
pub(crate) const COUPON_INDEX_BITS: u32 = 26;

/// A family of sketches that can be merged with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HashKind {
    Xxh3,
    /// The first word of MurmurHash3 x64-128.
    Postgres,
    /// MurmurHash64A, which StarRocks and Doris use too.
    Redis,
    /// The 32-bit coupon that DataSketches makes from both words of MurmurHash3 x64-128.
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

    pub(crate) fn default_precision(self) -> u8 {
        match self {
            Self::Xxh3 => super::DEFAULT_PRECISION,
            Self::Postgres => 11,
            Self::Redis => 14,
            Self::DataSketches => 12,
        }
    }

    /// Whether this family's function can return `hash`.
    pub(crate) fn can_produce(self, hash: u64) -> bool {
        self != Self::DataSketches || (1..64).contains(&(hash >> COUPON_INDEX_BITS))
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
                rank << COUPON_INDEX_BITS | first & ((1 << COUPON_INDEX_BITS) - 1)
            }
        }
    }

    /// Replaces `hashes` with those of `values`. One tight loop per function lets the multiplies overlap.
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

/// Fewer than eight bytes as a little-endian word. Overlapping loads avoid a loop and a call to `memcpy`.
#[inline(always)]
fn short_word(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << (8 * (length - 4))
        }
        _ if length == 0 => 0,
        _ => [0, length / 2, length - 1].iter().fold(0, |word, &at| word | u64::from(bytes[at]) << (8 * at)),
    }
}

#[inline(always)]
pub(crate) fn murmur3(value: &[u8], seed: u64) -> (u64, u64) {
    const A: u64 = 0x87c3_7b91_1142_53d5;
    const B: u64 = 0x4cf5_ad43_2745_937f;
    let mix_first = |word: u64| word.wrapping_mul(A).rotate_left(31).wrapping_mul(B);
    let mix_second = |word: u64| word.wrapping_mul(B).rotate_left(33).wrapping_mul(A);
    let avalanche = |word: u64| {
        let word = (word ^ word >> 33).wrapping_mul(0xff51_afd7_ed55_8ccd);
        let word = (word ^ word >> 33).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
        word ^ word >> 33
    };
    let entangle =
        |first: u64, second: u64| (first.wrapping_add(second), first.wrapping_add(second).wrapping_add(second));

    let (mut first, mut second) = (seed, seed);
    let (blocks, tail) = value.as_chunks::<16>();
    for &block in blocks {
        let block = u128::from_le_bytes(block);
        first = (first ^ mix_first(block as u64)).rotate_left(27).wrapping_add(second);
        first = first.wrapping_mul(5).wrapping_add(0x52dc_e729);
        second = (second ^ mix_second((block >> 64) as u64)).rotate_left(31).wrapping_add(first);
        second = second.wrapping_mul(5).wrapping_add(0x3849_5ab5);
    }
    let (low, high) = match tail.split_first_chunk() {
        Some((&low, high)) => (u64::from_le_bytes(low), short_word(high)),
        None => (short_word(tail), 0),
    };
    let length = value.len() as u64;
    let (first, second) = entangle(first ^ mix_first(low) ^ length, second ^ mix_second(high) ^ length);
    entangle(avalanche(first), avalanche(second))
}

#[inline(always)]
fn murmur64a(value: &[u8], seed: u64) -> u64 {
    const K: u64 = 0xc6a4_a793_5bd1_e995;
    let fold = |word: u64| word ^ word >> 47;
    let (words, tail) = value.as_chunks::<8>();
    let mut hash = seed ^ (value.len() as u64).wrapping_mul(K);
    for &word in words {
        hash = (hash ^ fold(u64::from_le_bytes(word).wrapping_mul(K)).wrapping_mul(K)).wrapping_mul(K);
    }
    if !tail.is_empty() {
        hash = (hash ^ short_word(tail)).wrapping_mul(K);
    }
    fold(fold(hash).wrapping_mul(K))
}
