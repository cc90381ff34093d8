//! A sketch's precision: the base-2 logarithm of its number of registers.

use std::fmt;
use std::ops::RangeInclusive;

pub(crate) const PRECISIONS: RangeInclusive<u8> = 4..=21;
/// 64 KiB of registers, for a standard error of 0.41 %.
pub(super) const DEFAULT_PRECISION: u8 = 16;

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

pub(super) fn check_precision(precision: u8) -> Result<(), PrecisionError> {
    if PRECISIONS.contains(&precision) {
        Ok(())
    } else {
        Err(PrecisionError(precision))
    }
}

/// The relative standard error of a large count.
pub(super) fn standard_error(precision: u8) -> f64 {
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
