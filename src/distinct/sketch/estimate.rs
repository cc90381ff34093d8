//! A distinct count with its bounds.

use super::estimator::Z_95;

/// A distinct count with its 95 % bounds. All three are equal when the count is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// The best estimate.
    pub distinct: u64,
    /// The low end of the interval.
    pub lower: u64,
    /// The high end of the interval.
    pub upper: u64,
    /// Half the interval's width as it was first estimated, before [`Self::at_most`] or
    /// [`Self::at_least`] moved its ends. Zero only if the count is exact.
    pub(crate) margin: u64,
}

impl Estimate {
    pub(crate) fn exact(distinct: u64) -> Self {
        Self {
            distinct,
            lower: distinct,
            upper: distinct,
            margin: 0,
        }
    }

    /// It is exact if the margin is zero.
    pub(crate) fn around(distinct: u64, margin: u64) -> Self {
        Self {
            distinct,
            lower: distinct.saturating_sub(margin),
            upper: distinct.saturating_add(margin),
            margin,
        }
    }

    /// A count that is not exact, even if its bounds are equal.
    pub(super) fn between(distinct: u64, lower: u64, upper: u64) -> Self {
        Self {
            distinct,
            lower,
            upper,
            margin: (upper - lower).div_ceil(2).max(1),
        }
    }

    pub(crate) fn is_exact(self) -> bool {
        self == Self::exact(self.distinct)
    }

    /// How many of these values have some property, if `hits` of `sampled` ones that were drawn at random
    /// have it.
    ///
    /// The share's bounds are Wilson's, corrected for continuity and for a sample that is much of the
    /// whole. They and the whole's own bounds are independent, so they add as squares.
    pub(crate) fn share(self, hits: u64, sampled: u64) -> Self {
        if self.is_exact() && sampled >= self.distinct {
            return Self::exact(hits);
        } else if sampled == 0 {
            return Self::between(0, 0, self.upper);
        }
        let [whole, hits, sampled] = [self.distinct, hits, sampled].map(|count| count as f64);
        let z_squared = Z_95 * Z_95 * (1.0 - sampled / self.upper as f64).max(0.0);
        let bound = |sign: f64| {
            let hits = (hits + sign / 2.0).clamp(0.0, sampled);
            let spread = (z_squared * (hits * (1.0 - hits / sampled) + z_squared / 4.0)).sqrt();
            (hits + z_squared / 2.0 + sign * spread) / (sampled + z_squared)
        };
        let share = hits / sampled;
        let below = (share * (whole - self.lower as f64)).hypot(whole * (share - bound(-1.0)));
        let above = (share * (self.upper as f64 - whole)).hypot(whole * (bound(1.0) - share));
        let part = share * whole;
        let upper = ((part + above).ceil() as u64).min(self.upper);
        Self::between(part.round() as u64, (part - below) as u64, upper)
    }

    /// Lowers each figure to `cap`, which the count is known not to exceed.
    pub(crate) fn at_most(self, cap: u64) -> Self {
        Self {
            distinct: self.distinct.min(cap),
            lower: self.lower.min(cap),
            upper: self.upper.min(cap),
            margin: self.margin,
        }
    }

    /// Whether the count is not exact, yet equals its upper bound, as after [`Self::at_most`].
    pub(crate) fn is_capped(self) -> bool {
        self.margin > 0 && self.distinct == self.upper
    }

    /// Raises each figure to that of a subset, since no set is smaller than a part of it.
    pub(crate) fn at_least(self, subset: Self) -> Self {
        let distinct = self.distinct.max(subset.distinct);
        let mut upper = self.upper.max(subset.upper);
        if distinct > self.distinct {
            // The subset's count may be exact, but this one is not, and its bounds must show that.
            upper = upper.max(distinct.saturating_add(1));
        }
        Self {
            distinct,
            lower: self.lower.max(subset.lower),
            upper,
            margin: self.margin,
        }
    }
}
