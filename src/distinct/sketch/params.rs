//! A sketch's precision, and how a hash becomes a register and a rank.

use std::fmt;
use std::ops::RangeInclusive;

use super::hash::{COUPON_INDEX_BITS, HashKind};

/// What decides which registers a set of values gives. Sketches with the same hash can be merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SketchParams {
    pub(crate) hash: HashKind,
    pub(crate) precision: u8,
    /// Registers saturate at this rank. It is below the hash's default only after an import of
    /// registers with fewer bits.
    pub(crate) rank_limit: u8,
}

impl SketchParams {
    pub(crate) fn new(hash: HashKind, precision: u8) -> Result<Self, PrecisionError> {
        if !PRECISIONS.contains(&precision) {
            return Err(PrecisionError(precision));
        }
        Ok(Self::of_valid(hash, precision))
    }

    /// For a precision that is known to be in range.
    pub(crate) fn of_valid(hash: HashKind, precision: u8) -> Self {
        // postgresql-hll cannot estimate from registers wider than five bits.
        let rank_limit = if hash == HashKind::Postgres { 31 } else { 63 };
        Self {
            hash,
            precision,
            rank_limit,
        }
    }

    /// Lowers the rank limit to `limit`, if it is higher.
    pub(crate) fn with_rank_limit(self, limit: u8) -> Self {
        Self {
            rank_limit: self.rank_limit.min(limit),
            ..self
        }
    }

    /// The highest precision and rank limit that both can be lowered to.
    pub(crate) fn common(self, other: Self) -> Self {
        debug_assert_eq!(self.hash, other.hash);
        Self {
            hash: self.hash,
            precision: self.precision.min(other.precision),
            rank_limit: self.rank_limit.min(other.rank_limit),
        }
    }

    /// The number of registers.
    pub(crate) fn registers(self) -> usize {
        1 << self.precision
    }

    /// The relative standard error of a large count.
    pub(crate) fn standard_error(self) -> f64 {
        standard_error(self.precision)
    }

    /// The highest rank that a register can have.
    #[inline(always)]
    pub(crate) fn max_rank(self) -> u8 {
        match self.hash {
            // A coupon's rank does not come from the word that gives its index.
            HashKind::DataSketches => self.rank_limit,
            HashKind::Xxh3 | HashKind::Postgres | HashKind::Redis => {
                self.rank_limit.min(65 - self.precision)
            }
        }
    }

    /// The most hashes a sketch holds before it turns to registers. Part of the file format.
    #[inline]
    pub(crate) fn hash_limit(self) -> usize {
        let registers_per_hash = match self.hash {
            // At this limit the hashes, with room to grow, take as much as the registers.
            HashKind::Xxh3 | HashKind::Redis => 16,
            // For m registers these systems hold 5m/64 and 3m/32 hashes, and an export has to
            // match them.
            HashKind::Postgres | HashKind::DataSketches => 8,
        };
        (self.registers() / registers_per_hash).max(16)
    }

    /// The register that `hash` goes to.
    #[inline]
    pub(super) fn index(self, hash: u64) -> usize {
        hash as usize & (self.registers() - 1)
    }

    /// The rank that `hash` gives its register.
    #[inline(always)]
    pub(super) fn rank(self, hash: u64) -> u8 {
        // With this bit set, the count of zeros cannot give a rank above the highest.
        let stop_bit = 1u64 << (self.max_rank() - 1);
        let above_index = hash >> self.precision;
        match self.hash {
            // postgresql-hll ignores a hash that has no bit set above its index.
            HashKind::Postgres if above_index == 0 => 0,
            HashKind::Xxh3 | HashKind::Redis | HashKind::Postgres => {
                (above_index | stop_bit).trailing_zeros() as u8 + 1
            }
            HashKind::DataSketches => self.max_rank().min((hash >> COUPON_INDEX_BITS) as u8),
        }
    }

    /// Raises the register of each hash to that hash's rank.
    #[inline(always)]
    pub(super) fn record(self, registers: &mut [u8], hashes: &[u64]) {
        // With a constant for the hash, each arm's loop has no `match` left in it.
        let rank_as = |kind| move |hash| Self { hash: kind, ..self }.rank(hash);
        match self.hash {
            HashKind::Xxh3 | HashKind::Redis => raise(registers, hashes, rank_as(HashKind::Xxh3)),
            HashKind::Postgres => raise(registers, hashes, rank_as(HashKind::Postgres)),
            HashKind::DataSketches => raise(registers, hashes, rank_as(HashKind::DataSketches)),
        }
    }

    /// Merges the registers `theirs` into `ours`. Their precision and rank limit are at least ours.
    ///
    /// At a lower precision, the top bits of the old index become the lowest of the bits that give
    /// the rank. If one of them is set, the new rank depends on them alone. If all are zero, the
    /// old rank grows by their number.
    pub(super) fn merge_registers(self, ours: &mut [u8], theirs: &[u8], their_params: Self) {
        if their_params == self {
            for (register, &their_rank) in ours.iter_mut().zip(theirs) {
                *register = (*register).max(their_rank);
            }
            return;
        }
        assert!(
            theirs.len() >= ours.len(),
            "registers cannot gain precision"
        );
        let max_rank = self.max_rank();
        // A coupon's rank does not depend on the precision.
        let is_coupon = self.hash == HashKind::DataSketches;
        let rank_increase = if is_coupon {
            0
        } else {
            their_params.precision - self.precision
        };
        for (top_bits, block) in theirs.chunks_exact(ours.len()).enumerate() {
            let ceiling = if is_coupon || top_bits == 0 {
                max_rank
            } else {
                max_rank.min(top_bits.trailing_zeros() as u8 + 1)
            };
            for (register, &their_rank) in ours.iter_mut().zip(block) {
                let rank = if their_rank == 0 {
                    0
                } else {
                    ceiling.min(their_rank + rank_increase)
                };
                *register = (*register).max(rank);
            }
        }
    }
}

/// The loop of [`SketchParams::record`], which is compiled once for each way to find a rank.
#[inline(always)]
fn raise(registers: &mut [u8], hashes: &[u64], rank: impl Fn(u64) -> u8) {
    // There are always registers. Checking it here spares the loop its bounds checks.
    let Some(mask) = registers.len().checked_sub(1) else {
        return;
    };
    for &hash in hashes {
        let register = &mut registers[hash as usize & mask];
        *register = (*register).max(rank(hash));
    }
}

/// A sketch's precision is the base-2 logarithm of its number of registers.
pub(crate) const PRECISIONS: RangeInclusive<u8> = 4..=21;
/// A precision outside 4 to 21.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrecisionError(u8);

impl fmt::Display for PrecisionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "precision {} is not from {} to {}",
            self.0,
            PRECISIONS.start(),
            PRECISIONS.end()
        )
    }
}

impl std::error::Error for PrecisionError {}

/// The relative standard error of a large count.
fn standard_error(precision: u8) -> f64 {
    1.04 / f64::from(1u32 << precision).sqrt()
}

/// The lowest precision whose relative standard error is within `error`.
pub(crate) fn precision_for_error(error: f64) -> Option<u8> {
    // Allow for rounding: 0.0325 is exactly the error at precision 10, and must select it.
    let allowed = error * (1.0 + 1e-12);
    PRECISIONS
        .into_iter()
        .find(|&precision| standard_error(precision) <= allowed)
}
