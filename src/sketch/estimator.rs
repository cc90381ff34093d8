//! Ertl's improved estimator (arXiv 1702.01284), and its 95 % bounds.
//!
//! With C_k registers equal to k, out of m that hold 0 to q+1:
//!
//! ```text
//! Z        = m·sigma(C_0/m) + Σ_{k=1..q} C_k·2^-k + m·tau(1 - C_{q+1}/m)·2^-q
//! estimate = m² / (2 ln 2 · Z) / (1 + (3 ln 2 - 1)/m)
//! ```
//!
//! The bounds come from the delta method: each register moves Z by its weight, so the variance of Z follows from
//! the distribution of one register. That tracks the true error from 0.71/sqrt(m) on small sets to 1.04/sqrt(m).

use std::f64::consts::LN_2;

use super::hash::COUPON_INDEX_BITS;
use super::{Estimate, HashKind, Shape};

/// The normal quantile for a two-sided 95 % interval.
pub(super) const Z_95: f64 = 1.959_964;

pub(super) fn from_hashes(held: usize, hash: HashKind) -> Estimate {
    let exact = Estimate::exact(held as u64);
    if hash != HashKind::DataSketches {
        return exact;
    }
    // Two values share a coupon if they share its index bits and, one time in three, its rank.
    let lost = (held as f64).powi(2) / 2.0 / 3.0 / f64::from(1u32 << COUPON_INDEX_BITS);
    let plus = |extra: f64| exact.distinct + extra.round() as u64;
    let upper = plus(lost + Z_95 * lost.sqrt());
    if upper == exact.distinct { exact } else { Estimate::between(plus(lost), exact.distinct, upper) }
}

/// How many registers have each rank.
pub(super) struct Histogram {
    counts: [f64; 64],
    registers: f64,
    max_rank: usize,
}

impl Histogram {
    pub(super) fn of(registers: &[u8], shape: Shape) -> Self {
        // Neighbours are often equal; separate tables keep their increments from waiting on each other.
        let mut tables = [[0u32; 64]; 8];
        for eight in registers.as_chunks::<8>().0 {
            for (table, &rank) in tables.iter_mut().zip(eight) {
                table[usize::from(rank) % 64] += 1;
            }
        }
        Self {
            counts: std::array::from_fn(|rank| tables.iter().map(|table| f64::from(table[rank])).sum()),
            registers: registers.len() as f64,
            max_rank: shape.max_rank().into(),
        }
    }

    /// What `self` is expected to be with `load` values per register.
    fn expected_at(&self, load: f64) -> Self {
        let at_most = |rank: usize| if rank < self.max_rank { (-load * half_to(rank)).exp() } else { 1.0 };
        let share = |rank: usize| at_most(rank) - rank.checked_sub(1).map_or(0.0, at_most);
        Self { counts: std::array::from_fn(|rank| self.registers * share(rank)), ..*self }
    }

    fn z(&self) -> f64 {
        let (m, q) = (self.registers, self.max_rank - 1);
        let middle: f64 = (1..=q).rev().map(|rank| self.counts[rank] * half_to(rank)).sum();
        m * sigma(self.counts[0] / m) + middle + m * tau(1.0 - self.counts[q + 1] / m) * half_to(q)
    }

    /// By how much one register of each rank lowers the logarithm of the estimate.
    pub(super) fn influence(&self) -> [f64; 64] {
        let (m, z) = (self.registers, self.z());
        let unsaturated = 1.0 - self.counts[self.max_rank] / m;
        std::array::from_fn(|rank| match rank {
            0 => slope(sigma, self.counts[0] / m) / z,
            _ if rank == self.max_rank => -slope(tau, unsaturated) * half_to(rank - 1) / z,
            _ => half_to(rank) / z,
        })
    }

    pub(super) fn count(&self) -> f64 {
        let m = self.registers;
        m * m / (2.0 * LN_2 * self.z()) / (1.0 + (3.0 * LN_2 - 1.0) / m)
    }

    /// The standard deviation of the logarithm of the estimate, for a true count of `count`.
    fn spread(&self, count: f64) -> f64 {
        let (m, load) = (self.registers, count / self.registers);
        // Here the estimator is linear counting, and the general form would be a difference of near equals.
        if load < 0.25 {
            return ((load.exp_m1() - load) / m).sqrt() / load;
        }
        let expected = self.expected_at(load);
        let influence = expected.influence();
        let moment = |power| expected.counts.iter().zip(influence).map(|(n, x)| n * x.powi(power)).sum::<f64>();
        // The registers are independent only if the count itself is Poisson, which adds 1/count.
        (moment(2) - moment(1).powi(2) / m - 1.0 / count).max(0.0).sqrt()
    }

    pub(super) fn estimate(&self) -> Estimate {
        let touched = self.registers - self.counts[0];
        let count = self.count().max(touched);
        if touched == 0.0 {
            return Estimate::exact(0);
        }
        if count.is_infinite() {
            // Every register is saturated, which takes about m·2^q values. Nothing bounds it above.
            let least = (self.registers / half_to(self.max_rank - 1)) as u64;
            return Estimate::between(least, least, u64::MAX);
        }
        // The estimate is close to log-normal with its mean at the true count, so its median lies a little below.
        let spread = self.spread(count);
        let bound = |z: f64| (count * (spread * spread / 2.0 + z * spread).exp()).max(touched).round() as u64;
        Estimate::between(count.round() as u64, bound(-Z_95).min(count.round() as u64), bound(Z_95))
    }
}

fn half_to(power: usize) -> f64 {
    0.5f64.powi(power as i32)
}

fn slope(function: fn(f64) -> f64, x: f64) -> f64 {
    let step = 1e-4 * x.min(1.0 - x);
    if step < 1e-12 {
        // At the ends no register, or next to none, has the rank that this weighs.
        return if x < 0.5 { 1.0 } else { 0.0 };
    }
    (function(x + step) - function(x - step)) / (2.0 * step)
}

fn sigma(mut x: f64) -> f64 {
    if x == 1.0 {
        return f64::INFINITY;
    }
    let (mut sum, mut weight) = (x, 1.0);
    loop {
        x *= x;
        let next = sum + x * weight;
        if next == sum {
            return sum;
        }
        (sum, weight) = (next, 2.0 * weight);
    }
}

fn tau(mut x: f64) -> f64 {
    if x <= 0.0 || x >= 1.0 {
        return 0.0;
    }
    let (mut sum, mut weight) = (1.0 - x, 0.5);
    loop {
        x = x.sqrt();
        let next = sum - (1.0 - x).powi(2) * weight;
        if next == sum {
            return sum / 3.0;
        }
        (sum, weight) = (next, weight / 2.0);
    }
}
