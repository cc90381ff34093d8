//! How a hash becomes a register and a rank.

use std::fmt;
use std::ops::RangeInclusive;

use super::hash::{COUPON_INDEX_BITS, HashKind};

pub(crate) const PRECISIONS: RangeInclusive<u8> = 4..=21;
pub(crate) const DEFAULT_PRECISION: u8 = 16;

/// A precision outside 4 to 21.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrecisionError(u8);

impl fmt::Display for PrecisionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "precision {} is not from {} to {}", self.0, PRECISIONS.start(), PRECISIONS.end())
    }
}

impl std::error::Error for PrecisionError {}

fn standard_error(precision: u8) -> f64 {
    1.04 / f64::from(1u32 << precision).sqrt()
}

/// The lowest precision whose relative standard error is within `error`.
pub(crate) fn precision_for_error(error: f64) -> Option<u8> {
    // The slack lets a bound written in decimal, such as 0.0325 for 10, meet itself.
    PRECISIONS.into_iter().find(|&precision| standard_error(precision) <= error * (1.0 + 1e-12))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) hash: HashKind,
    pub(crate) precision: u8,
    /// Registers saturate here. It is lower than the hash's own limit only after an import of narrow registers.
    pub(crate) rank_limit: u8,
}

impl Shape {
    pub(crate) fn new(hash: HashKind, precision: u8) -> Result<Self, PrecisionError> {
        // postgresql-hll cannot estimate from registers wider than five bits.
        let rank_limit = if hash == HashKind::Postgres { 31 } else { 63 };
        PRECISIONS.contains(&precision).then_some(Self { hash, precision, rank_limit }).ok_or(PrecisionError(precision))
    }

    pub(crate) fn with_rank_limit(self, limit: u8) -> Self {
        Self { rank_limit: self.rank_limit.min(limit), ..self }
    }

    /// The finest shape that both can be folded to.
    pub(crate) fn common(self, other: Self) -> Self {
        debug_assert_eq!(self.hash, other.hash);
        Self { precision: self.precision.min(other.precision), ..self.with_rank_limit(other.rank_limit) }
    }

    pub(crate) fn registers(self) -> usize {
        1 << self.precision
    }

    pub(crate) fn standard_error(self) -> f64 {
        standard_error(self.precision)
    }

    pub(crate) fn max_rank(self) -> u8 {
        match self.hash {
            HashKind::DataSketches => self.rank_limit,
            _ => self.rank_limit.min(65 - self.precision),
        }
    }

    /// The most hashes a sketch holds before it turns to registers. Part of the file format.
    #[inline]
    pub(crate) fn hash_limit(self) -> usize {
        // At m/16 the half-full table of hashes is as large as the registers. Two systems hold more than that
        // (5m/64 and 3m/32), and an export has to match them.
        let share = if matches!(self.hash, HashKind::Postgres | HashKind::DataSketches) { 8 } else { 16 };
        (self.registers() / share).max(16)
    }

    #[inline]
    pub(super) fn record(self, registers: &mut [u8], hashes: &[u64]) {
        let (precision, max_rank) = (self.precision, self.max_rank());
        let stop = 1u64 << (max_rank - 1);
        let low_zeros = |hash: u64| ((hash >> precision) | stop).trailing_zeros() as u8 + 1;
        match self.hash {
            HashKind::Xxh3 | HashKind::Redis => raise(registers, hashes, low_zeros),
            HashKind::Postgres => {
                raise(registers, hashes, |hash| if hash >> precision == 0 { 0 } else { low_zeros(hash) })
            }
            HashKind::DataSketches => {
                raise(registers, hashes, |coupon| max_rank.min((coupon >> COUPON_INDEX_BITS) as u8))
            }
        }
    }

    /// Raises `ours` to cover `theirs`, which has this shape or a finer one.
    pub(super) fn absorb(self, ours: &mut [u8], theirs: &[u8], their_shape: Self) {
        let max_rank = self.max_rank();
        let dropped_bits = their_shape.precision - self.precision;
        // The index bits that are dropped become the low end of the bits that give the rank.
        for (dropped, theirs) in theirs.chunks_exact(ours.len()).enumerate() {
            let (ceiling, gain) = match self.hash {
                HashKind::DataSketches => (max_rank, 0),
                _ if dropped == 0 => (max_rank, dropped_bits),
                _ => (max_rank.min(dropped.trailing_zeros() as u8 + 1), dropped_bits),
            };
            for (ours, &theirs) in ours.iter_mut().zip(theirs) {
                *ours = (*ours).max(if theirs == 0 { 0 } else { ceiling.min(theirs + gain) });
            }
        }
    }
}

#[inline(always)]
fn raise(registers: &mut [u8], hashes: &[u64], rank: impl Fn(u64) -> u8) {
    let Some(mask) = registers.len().checked_sub(1) else { return };
    for &hash in hashes {
        let register = &mut registers[hash as usize & mask];
        *register = (*register).max(rank(hash));
    }
}
