//! Ertl's improved estimator (arXiv 1702.01284), and its 95 % bounds.
//!
//! With C_k registers equal to k, out of m that hold 0 to q+1:
//!
//! ```text
//! Z        = m·sigma(C_0/m) + Σ_{k=1..q} C_k·2^-k + m·tau(1 - C_{q+1}/m)·2^-q
//! estimate = m² / (2 ln 2 · Z) / (1 + (3 ln 2 - 1)/m)
//! ```
//!
//! The code uses these letters too. The *load* is the number of distinct values per register.
//!
//! The bounds come from the delta method: each register moves Z by its weight, so the variance of Z
//! follows from the distribution of one register. That tracks the true error from 0.71/sqrt(m) on
//! small sets to 1.04/sqrt(m).

use std::f64::consts::LN_2;

use ahash::AHashMap;

use super::estimate::Estimate;
use super::hash::{COUPON_INDEX_BITS, HashKind};
use super::params::SketchParams;

/// The normal quantile for a two-sided 95 % interval.
pub(super) const Z_95: f64 = 1.959_964;

/// Ranks are from 0 to 63.
const RANKS: usize = 64;
/// Below this load the estimator is in effect linear counting, whose variance has a closed form.
/// The general form would lose its digits there, by subtracting nearly equal numbers.
const LINEAR_COUNTING_LOAD: f64 = 0.25;

/// The estimate of a sketch that holds `held` hashes. It is exact unless they are DataSketches
/// coupons, which are short enough to collide.
#[inline]
pub(super) fn from_hashes(held: usize, hash: HashKind) -> Estimate {
    let least = held as u64;
    if hash != HashKind::DataSketches {
        return Estimate::exact(least);
    }
    // Two values share a coupon if they share its index bits and, one time in three, its rank.
    let pairs = (held as f64).powi(2) / 2.0;
    let collisions = pairs / 3.0 / f64::from(1u32 << COUPON_INDEX_BITS);
    let most_collisions = collisions + Z_95 * collisions.sqrt();
    let upper = least + most_collisions.round() as u64;
    if upper == least {
        return Estimate::exact(least);
    }
    Estimate::between(least + collisions.round() as u64, least, upper)
}

/// How many registers have each rank.
pub(super) type RankCounts = [u32; RANKS];

pub(super) fn count_ranks(registers: &[u8]) -> RankCounts {
    // Neighbours are often equal. Separate tables keep their increments from waiting on each other.
    let mut tables = [[0u32; RANKS]; 8];
    let (groups, _) = registers.as_chunks::<8>();
    for group in groups {
        for (table, &rank) in tables.iter_mut().zip(group) {
            // The remainder changes no rank, but spares a bounds check.
            table[usize::from(rank) % RANKS] += 1;
        }
    }
    std::array::from_fn(|rank| tables.iter().map(|table| table[rank]).sum())
}

/// How many registers have each rank, or are expected to.
pub(super) struct Histogram {
    /// C_k.
    counts: [f64; RANKS],
    /// m.
    registers: f64,
    /// q+1.
    max_rank: usize,
}

impl Histogram {
    pub(super) fn of(registers: &[u8], params: SketchParams) -> Self {
        Self::from_counts(&count_ranks(registers), params)
    }

    pub(super) fn from_counts(counts: &RankCounts, params: SketchParams) -> Self {
        Self {
            counts: counts.map(f64::from),
            registers: params.registers() as f64,
            max_rank: params.max_rank().into(),
        }
    }

    pub(super) fn estimate(&self) -> Estimate {
        self.estimate_with(|count| self.log_deviation(count))
    }

    /// Like [`Self::estimate`], and several times as fast if `deviations` has seen similar counts.
    pub(super) fn estimate_again(&self, deviations: &mut Deviations) -> Estimate {
        self.estimate_with(|count| deviations.at(count, self))
    }

    fn estimate_with(&self, log_deviation: impl FnOnce(f64) -> f64) -> Estimate {
        // There are at least as many values as registers in use.
        let in_use = self.registers - self.counts[0];
        if in_use == 0.0 {
            return Estimate::exact(0);
        }
        let count = self.count().max(in_use);
        if count.is_infinite() {
            // Every register is saturated, which takes about m·2^q values. There is no upper bound.
            let least = (self.registers / half_to_the(self.max_rank - 1)) as u64;
            return Estimate::between(least, least, u64::MAX);
        }
        let deviation = log_deviation(count);
        let distinct = count.round() as u64;
        let lower = bound(count, deviation, -Z_95).max(in_use).round() as u64;
        let upper = bound(count, deviation, Z_95).max(in_use).round() as u64;
        Estimate::between(distinct, lower.min(distinct), upper)
    }

    /// For each rank, by how much one register of that rank lowers the logarithm of the estimate.
    pub(super) fn influence(&self) -> [f64; RANKS] {
        let z = self.z();
        std::array::from_fn(|rank| self.weight(rank) / z)
    }

    /// The estimate before it is rounded.
    fn count(&self) -> f64 {
        let m = self.registers;
        m * m / (2.0 * LN_2 * self.z()) / (1.0 + (3.0 * LN_2 - 1.0) / m)
    }

    /// Z in the formula at the top.
    fn z(&self) -> f64 {
        let m = self.registers;
        let q = self.max_rank - 1;
        let empty = m * sigma(self.counts[0] / m);
        // The smallest terms come first, which rounds least.
        let middle: f64 = (1..=q)
            .rev()
            .map(|rank| self.counts[rank] * half_to_the(rank))
            .sum();
        let saturated = m * tau(1.0 - self.counts[q + 1] / m) * half_to_the(q);
        empty + middle + saturated
    }

    /// By how much one more register of `rank` raises Z.
    fn weight(&self, rank: usize) -> f64 {
        let m = self.registers;
        if rank == 0 {
            slope(sigma, self.counts[0] / m)
        } else if rank == self.max_rank {
            let unsaturated_share = 1.0 - self.counts[rank] / m;
            -slope(tau, unsaturated_share) * half_to_the(rank - 1)
        } else {
            half_to_the(rank)
        }
    }

    /// The standard deviation of the logarithm of the estimate, for a true count of `count`.
    fn log_deviation(&self, count: f64) -> f64 {
        let m = self.registers;
        let load = count / m;
        if load < LINEAR_COUNTING_LOAD {
            return ((load.exp_m1() - load) / m).sqrt() / load;
        }
        let expected = self.expected_at(load);
        let mut sum = 0.0;
        let mut sum_of_squares = 0.0;
        for (registers, influence) in expected.counts.iter().zip(expected.influence()) {
            sum += registers * influence;
            sum_of_squares += registers * influence.powi(2);
        }
        // This treats the registers as independent, which they are only if the count is itself a
        // Poisson variable. The count is fixed, so the 1/count that this adds is taken off again.
        let variance = sum_of_squares - sum.powi(2) / m - 1.0 / count;
        variance.max(0.0).sqrt()
    }

    /// The histogram that these registers are expected to have at `load`.
    fn expected_at(&self, load: f64) -> Self {
        let mut counts = [0.0; RANKS];
        let mut share_below = 0.0;
        for (rank, count) in counts.iter_mut().enumerate().take(self.max_rank + 1) {
            let share_up_to = if rank < self.max_rank {
                (-load * half_to_the(rank)).exp()
            } else {
                1.0
            };
            *count = self.registers * (share_up_to - share_below);
            share_below = share_up_to;
        }
        Self { counts, ..*self }
    }
}

/// Remembers [`Histogram::log_deviation`] at some counts, for sketches with the same parameters.
#[derive(Default)]
pub(super) struct Deviations {
    /// By the bits of the count.
    known: AHashMap<u64, f64>,
}

impl Deviations {
    /// The counts are the floats whose last bits, so many, are zero. There are 512 for each
    /// doubling, and a straight line between two is right to eight digits.
    const DROPPED_BITS: u32 = 43;

    fn at(&mut self, count: f64, histogram: &Histogram) -> f64 {
        let step = 1 << Self::DROPPED_BITS;
        let excess = count.to_bits() % step;
        let below = count.to_bits() - excess;
        if f64::from_bits(below) < LINEAR_COUNTING_LOAD * histogram.registers {
            return histogram.log_deviation(count);
        }
        let [low, high] = [below, below + step].map(|bits| {
            let compute = || histogram.log_deviation(f64::from_bits(bits));
            *self.known.entry(bits).or_insert_with(compute)
        });
        low + (high - low) * excess as f64 / step as f64
    }
}

/// The bound at a normal `quantile` around the estimate `count`.
///
/// The estimate is close to log-normal with its mean at the true count. Its median lies a little
/// below that, which the first term of the exponent makes up for.
fn bound(count: f64, log_deviation: f64, quantile: f64) -> f64 {
    count * (log_deviation * log_deviation / 2.0 + quantile * log_deviation).exp()
}

/// 2^-power, written straight into a float's exponent. That is cheaper than `powi`, and a sliding
/// window needs hundreds of these at each step.
fn half_to_the(power: usize) -> f64 {
    const EXPONENT_OF_ONE: u64 = 1023;
    const MANTISSA_BITS: u32 = 52;
    f64::from_bits((EXPONENT_OF_ONE - power as u64) << MANTISSA_BITS)
}

/// The derivative of [`sigma`] or [`tau`] at `x`, which is from 0 to 1, by a central difference.
fn slope(function: fn(f64) -> f64, x: f64) -> f64 {
    let step = 1e-4 * x.min(1.0 - x);
    if step < 1e-12 {
        // No difference can be taken at the ends. There the slope is the weight of a rank that
        // next to no register has, so a rough value will do.
        return if x < 0.5 { 1.0 } else { 0.0 };
    }
    (function(x + step) - function(x - step)) / (2.0 * step)
}

/// The correction for empty registers: x + Σ_{k≥1} x^(2^k)·2^(k-1).
fn sigma(mut x: f64) -> f64 {
    if x == 1.0 {
        return f64::INFINITY;
    }
    let mut sum = x;
    let mut weight = 1.0;
    loop {
        x *= x;
        let next = sum + x * weight;
        if next == sum {
            return sum;
        }
        sum = next;
        weight *= 2.0;
    }
}

/// The correction for saturated registers: (1 - x - Σ_{k≥1} (1 - x^(2^-k))²·2^-k) / 3.
fn tau(mut x: f64) -> f64 {
    if x <= 0.0 || x >= 1.0 {
        return 0.0;
    }
    let mut sum = 1.0 - x;
    let mut weight = 0.5;
    loop {
        x = x.sqrt();
        let next = sum - (1.0 - x).powi(2) * weight;
        if next == sum {
            return sum / 3.0;
        }
        sum = next;
        weight /= 2.0;
    }
}
