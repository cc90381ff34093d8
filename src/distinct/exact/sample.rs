//! Which values go into the sets, if those are to hold only a sample.
//!
//! A value is in the sample if its hash ends in `level` zero bits, so it is there with all its groups
//! or not at all. The level rises as a small sketch sees more values. A sketch does not depend on the
//! order of its values, so neither does the last level. What came in at a lower one is left out when the
//! sets are read.

use std::sync::Mutex;

use super::entry::Value;
use crate::base::sys::lock;
use crate::base::word_cache::GOLDEN_RATIO;
use crate::distinct::sketch::{HashKind, Sketch, SketchParams};

/// The sample has room for so many values for each register of a sketch.
const VALUES_PER_REGISTER: u64 = 4;
/// That of the sketch which sets the level. It is off by a few percent, which only moves the point at
/// which the sample is halved.
const GAUGE_PRECISION: u8 = 12;
/// A worker looks at the level again after so many values.
const VALUES_PER_LOOK: usize = 1 << 15;

/// The levels of all counts. The workers share it.
pub(super) struct Sample {
    capacity: u64,
    gauges: Vec<Mutex<Gauge>>,
}

/// What is known of the number of one count's values.
struct Gauge {
    sketch: Sketch,
    level: u32,
    /// So many values have come since the shared gauge was last looked at.
    unreported: usize,
}

impl Gauge {
    fn at(level: u32) -> Self {
        let params = SketchParams::of_valid(HashKind::Xxh3, GAUGE_PRECISION);
        Self {
            sketch: Sketch::empty(params),
            level,
            unreported: 0,
        }
    }
}

impl Sample {
    pub(super) fn new(counts: usize, params: SketchParams) -> Self {
        Self {
            capacity: VALUES_PER_REGISTER * params.registers() as u64,
            gauges: (0..counts).map(|_| Mutex::new(Gauge::at(0))).collect(),
        }
    }

    pub(super) fn level(&self, count: usize) -> Level {
        Level(lock(&self.gauges[count]).level)
    }

    /// Takes in what a worker has seen, and tells it the level.
    fn report(&self, count: usize, own: &mut Gauge) {
        let mut shared = lock(&self.gauges[count]);
        shared.sketch.merge(&own.sketch);
        let values = shared.sketch.estimate().distinct;
        let level = values.div_ceil(self.capacity).next_power_of_two().ilog2();
        shared.level = shared.level.max(level);
        own.level = shared.level;
        own.unreported = 0;
    }
}

/// One in two to the power of this is in the sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(u32);

impl Level {
    /// So many values stand for each that is in the sample.
    pub(crate) fn weight(self) -> u64 {
        1 << self.0
    }

    pub(crate) fn has_all(self) -> bool {
        self.0 == 0
    }

    /// Whether an entry with this value is in the sample.
    #[inline]
    pub(crate) fn has(self, value: Value) -> bool {
        !matches!(value, Value::Integer(hash) if hash.trailing_zeros() < self.0)
    }
}

/// Picks one worker's values.
pub(super) struct Sampler<'s> {
    sample: &'s Sample,
    gauges: Vec<Gauge>,
}

impl<'s> Sampler<'s> {
    pub(super) fn new(sample: &'s Sample) -> Self {
        let gauge_of = |count| Gauge::at(sample.level(count).0);
        Self {
            sample,
            gauges: (0..sample.gauges.len()).map(gauge_of).collect(),
        }
    }

    /// Those of `hashes` that are in the sample so far, each after its index.
    pub(super) fn pick(&mut self, count: usize, hashes: &[u64]) -> Vec<(usize, Value<'static>)> {
        let mut mixed: Vec<_> = hashes.iter().copied().map(mix).collect();
        let gauge = &mut self.gauges[count];
        gauge.sketch.insert_hashes(&mixed);
        gauge.unreported += hashes.len();
        if gauge.unreported >= VALUES_PER_LOOK {
            self.sample.report(count, gauge);
        }
        // No branch: which are picked cannot be predicted.
        let mut indexes = vec![0; mixed.len()];
        let mut picked = 0;
        for index in 0..mixed.len() {
            let hash = mixed[index];
            indexes[picked] = index;
            mixed[picked] = hash;
            picked += usize::from(hash.trailing_zeros() >= gauge.level);
        }
        let values = mixed.into_iter().map(Value::Integer);
        indexes.into_iter().zip(values).take(picked).collect()
    }

    pub(super) fn finish(mut self) {
        for (count, gauge) in self.gauges.iter_mut().enumerate() {
            self.sample.report(count, gauge);
        }
    }
}

/// Spreads a hash's bits anew, one to one. So the sample is independent of the groups' sketches, and
/// is even under another system's hash.
#[inline(always)]
fn mix(hash: u64) -> u64 {
    let product = (hash ^ hash >> 32).wrapping_mul(GOLDEN_RATIO);
    product ^ product >> 32
}
