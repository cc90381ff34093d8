//! The size of an intersection, by inclusion and exclusion: |A ∩ B| = |A| + |B| - |A ∪ B|.

use super::Sketch;
use super::estimate::Estimate;
use super::estimator::{Histogram, Z_95};
use super::params::SketchParams;

/// The sizes of two sets and of their intersection.
///
/// The figures always add up: `both` is at most the smaller side, and the union is `a + b - both`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overlap {
    pub(crate) a: u64,
    pub(crate) b: u64,
    pub(crate) both: Estimate,
    /// About the widest margin of any size that follows from these.
    pub(crate) margin: u64,
}

impl Overlap {
    /// Both sketches have the same parameters.
    pub(crate) fn of(a: &Sketch, b: &Sketch) -> Self {
        let a = EstimatedSet::of(a);
        let b = EstimatedSet::of(b);
        let both = intersection(a, b);
        Self {
            margin: both.margin.max(a.size.margin + b.size.margin),
            a: a.size.distinct,
            b: b.size.distinct,
            both,
        }
    }

    /// The memory that [`Self::of`] takes while it runs: a float for each register, both sides and
    /// their union.
    pub(crate) fn working_bytes(params: SketchParams) -> usize {
        (size_of::<f64>() + 3) * params.registers()
    }

    pub(crate) fn union(self) -> u64 {
        self.a.saturating_add(self.b - self.both.distinct)
    }

    /// Whether the sketches cannot tell this overlap from none.
    pub(crate) fn is_noise(self) -> bool {
        self.both.lower == 0 && self.both.upper > 0
    }

    /// Whether they cannot tell if all of one side is in the other.
    pub(crate) fn may_be_subset(self) -> bool {
        !self.both.is_exact() && self.both.upper >= self.a.min(self.b)
    }
}

/// A sketch with its estimate, which takes a pass over the registers and so is made only once.
#[derive(Clone, Copy)]
struct EstimatedSet<'s> {
    sketch: &'s Sketch,
    size: Estimate,
}

impl<'s> EstimatedSet<'s> {
    fn of(sketch: &'s Sketch) -> Self {
        Self {
            sketch,
            size: sketch.estimate(),
        }
    }

    fn count(self) -> f64 {
        self.size.distinct as f64
    }
}

fn intersection(a: EstimatedSet, b: EstimatedSet) -> Estimate {
    if let Some(in_a) = a.sketch.hashes()
        && let Some(in_b) = b.sketch.hashes()
    {
        let shared = in_a.iter().filter(|hash| in_b.binary_search(hash).is_ok());
        return Estimate::exact(shared.count() as u64);
    }
    if a.sketch.is_empty() || b.sketch.is_empty() {
        return Estimate::exact(0);
    }

    let mut merged = a.sketch.clone();
    merged.merge(b.sketch);
    let union = EstimatedSet::of(&merged);
    let both = a.count() + b.count() - union.count();
    let margin = margin(a, b, union, both);

    // No figure may exceed that of either side. The casts turn what is negative into zero.
    let distinct = (both.round() as u64).min(a.size.distinct.min(b.size.distinct));
    let lower = ((both - margin).round() as u64).min(a.size.lower.min(b.size.lower));
    let upper = ((both.max(0.0) + margin).round() as u64).min(a.size.upper.min(b.size.upper));
    Estimate::between(distinct, lower.min(distinct), upper.max(distinct))
}

/// Half the width of the 95 % interval around the intersection `both`.
fn margin(a: EstimatedSet, b: EstimatedSet, union: EstimatedSet, both: f64) -> f64 {
    // A side far smaller than the other may change no register, and so show no variance. About
    // three changes could have gone unseen, each worth this many values.
    let resolution = 1.5 * union.count() / a.sketch.params().registers() as f64;
    let variance = variance(a, b, union, both) + resolution * resolution;
    let margin = Z_95 * variance.sqrt() + resolution + 0.5;
    if margin.is_nan() {
        f64::INFINITY
    } else {
        margin
    }
}

/// The variance of the intersection `both`.
///
/// The errors of A, B and their union are correlated, so their variances cannot be added. Instead,
/// the three effects that each register has on the result are added, and the variance is theirs.
fn variance(a: EstimatedSet, b: EstimatedSet, union: EstimatedSet, both: f64) -> f64 {
    let params = a.sketch.params();
    let mut effects = vec![0.0; params.registers()];
    // Registers are independent only if the sizes of the sets are Poisson variables. The sizes are
    // fixed, so the variance that this assumption adds is taken off at the end.
    let mut poisson_variance = both.max(0.0);
    for (set, sign) in [(a, 1.0), (b, 1.0), (union, -1.0)] {
        let term = sign * set.count();
        let Some(registers) = set.sketch.registers() else {
            // This side is exact. What varies is the part of it that the other side lacks.
            poisson_variance = (term - both).max(0.0);
            continue;
        };
        let influence = Histogram::of(registers, params).influence();
        for (effect, &rank) in effects.iter_mut().zip(registers) {
            *effect += term * influence[usize::from(rank)];
        }
    }
    let mean = effects.iter().sum::<f64>() / effects.len() as f64;
    let sum_of_squares: f64 = effects.iter().map(|effect| (effect - mean).powi(2)).sum();
    (sum_of_squares - poisson_variance).max(0.0)
}
