//! The numbers in the rows of a result.

use crate::distinct::sketch::Estimate;

/// A true count is taken to lie within so many times the 95 % margin of its estimate, which is about
/// five standard errors. Within the margin alone, a sound file would fail one check in forty.
const SURE_MARGINS: f64 = 2.5;

/// A number in a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Figure {
    Count(u64),
    Estimate(Estimate),
    /// With the least and the most that it can truly be.
    Ratio(f64, [f64; 2]),
    /// How far an estimate is above the exact count, as a fraction of that count.
    RelativeError(f64),
    /// A ratio to zero, or a period that has not come.
    Missing,
}

impl Figure {
    pub(super) fn ratio(part: Self, whole: Self) -> Self {
        let (Some(dividend), Some(divisor)) = (part.value(), whole.value()) else {
            return Self::Missing;
        };
        if divisor == 0.0 {
            return Self::Missing;
        }
        let [least_part, most_part] = part.sure_range(dividend);
        let [least_whole, most_whole] = whole.sure_range(divisor);
        let most = most_part / least_whole.max(f64::MIN_POSITIVE);
        Self::Ratio(dividend / divisor, [least_part / most_whole, most])
    }

    #[inline]
    pub(crate) fn value(self) -> Option<f64> {
        match self {
            Self::Count(count) => Some(count as f64),
            Self::Estimate(estimate) => Some(estimate.distinct as f64),
            Self::Ratio(fraction, _) | Self::RelativeError(fraction) => Some(fraction),
            Self::Missing => None,
        }
    }

    /// The least and the most that it can truly be, given its `value`.
    pub(super) fn sure_range(self, value: f64) -> [f64; 2] {
        match self {
            Self::Estimate(estimate) => {
                let margin = SURE_MARGINS * estimate.margin as f64;
                [(value - margin).max(0.0), value + margin]
            }
            Self::Ratio(_, range) => range,
            Self::Count(_) | Self::RelativeError(_) | Self::Missing => [value; 2],
        }
    }
}
