//! The size of an intersection, by inclusion and exclusion.

use super::estimator::{Histogram, Z_95};
use super::{Estimate, Shape, Sketch};

/// The figures always add up: `both` is at most the smaller side, and `union` is `a + b - both`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overlap {
    pub(crate) a: u64,
    pub(crate) b: u64,
    pub(crate) both: Estimate,
}

impl Overlap {
    /// Both sketches have the same shape.
    pub(crate) fn of(a: &Sketch, b: &Sketch) -> Self {
        let (size_a, size_b) = (a.estimate(), b.estimate());
        let both = match (a.hashes(), b.hashes()) {
            (Some(a), Some(b)) => Estimate::exact(a.iter().filter(|hash| b.binary_search(hash).is_ok()).count() as u64),
            _ if a.is_empty() || b.is_empty() => Estimate::exact(0),
            _ => {
                let (both, margin) = from_registers([(a, size_a.distinct), (b, size_b.distinct)], a.shape());
                let within = |count: f64, cap: u64| (count.round() as u64).min(cap);
                let smaller = size_a.distinct.min(size_b.distinct);
                let distinct = within(both, smaller);
                let lower = within(both - margin, distinct.min(size_a.lower).min(size_b.lower));
                Estimate::between(
                    distinct,
                    lower,
                    within(both.max(0.0) + margin, size_a.upper.min(size_b.upper)).max(distinct),
                )
            }
        };
        Self { a: size_a.distinct, b: size_b.distinct, both }
    }

    pub(crate) fn union(self) -> u64 {
        self.a.saturating_add(self.b - self.both.distinct)
    }

    pub(crate) fn jaccard(self) -> f64 {
        self.both.distinct as f64 / self.union().max(1) as f64
    }

    /// Whether the sketches cannot tell this overlap from none.
    pub(crate) fn is_noise(self) -> bool {
        self.both.lower == 0 && self.both.upper > 0
    }
}

/// The intersection and its 95 % margin.
///
/// The errors of A, B and their union are correlated, so the variance is summed register by register.
fn from_registers(sides: [(&Sketch, u64); 2], shape: Shape) -> (f64, f64) {
    let mut merged = sides[0].0.clone();
    merged.merge(sides[1].0);
    let union = merged.estimate().distinct as f64;
    let both = sides[0].1 as f64 + sides[1].1 as f64 - union;

    let mut effects = vec![0.0; shape.registers()];
    // The share of the variance that comes from treating set sizes as Poisson, which they are not.
    let mut poisson = both.max(0.0);
    for (sketch, weight) in [(sides[0].0, sides[0].1 as f64), (sides[1].0, sides[1].1 as f64), (&merged, -union)] {
        let Some(registers) = sketch.registers() else {
            poisson = (weight - both).max(0.0);
            continue;
        };
        let influence = Histogram::of(registers, shape).influence();
        for (effect, &rank) in effects.iter_mut().zip(registers) {
            *effect += weight * influence[usize::from(rank)];
        }
    }
    let m = effects.len() as f64;
    let mean = effects.iter().sum::<f64>() / m;
    let variance = (effects.iter().map(|effect| (effect - mean).powi(2)).sum::<f64>() - poisson).max(0.0);

    // A side far smaller than the other may change no register, and so show no variance. About three changes
    // could have gone unseen, each worth this many values.
    let resolution = 1.5 * union / m;
    let margin = Z_95 * (variance + resolution * resolution).sqrt() + resolution + 0.5;
    (both, if margin.is_nan() { f64::INFINITY } else { margin })
}
