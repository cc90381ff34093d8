//! HyperLogLog over a 64-bit hash.
//!
//! The low P bits of a hash pick one of m = 2^P registers. The register keeps the highest *rank* it
//! has seen: one more than the number of zeros at the low end of the remaining bits.
//!
//! ```text
//! hash of "abc", P = 16:   78af5f94892f | 3950
//!                          rank 1         register 0x3950
//! ```
//!
//! A sketch starts by holding the hashes themselves, which makes small counts exact and small
//! groups cheap. It turns to registers when it has more than [`SketchParams::hash_limit`] of them.
//! Either way its state depends on the set of values alone, never on their order or on how it was
//! merged.

#[cfg(test)]
mod accuracy_tests;
mod estimate;
mod estimator;
mod hash;
mod list;
mod overlap;
mod packing;
mod params;
mod short_hash;
mod sliding;
#[cfg(test)]
mod tests;
mod view;

use ahash::AHashSet;

pub use estimate::Estimate;
use estimator::Histogram;
pub(crate) use hash::HashKind;
#[cfg(test)]
pub(crate) use hash::murmur3;
pub(crate) use list::{Addition, SketchList};
pub(crate) use overlap::Overlap;
pub(crate) use packing::{pack_six_bits, unpack_six_bits};
pub use params::PrecisionError;
pub(crate) use params::{PRECISIONS, SketchParams, precision_for_error};
pub(crate) use sliding::{SlidingUnion, sliding_union_bytes};
pub(crate) use view::{Buckets, Contents, SketchView};

/// Counts distinct byte strings in bounded memory.
///
/// The count is exact up to `2^precision / 16` values. Beyond that its relative standard error is
/// at most about `1.04 / sqrt(2^precision)`, and the sketch takes `2^precision` bytes.
///
/// ```
/// let mut monday = hllc::Sketch::new(16)?;
/// monday.insert(b"ann");
/// monday.insert(b"bob");
///
/// let mut tuesday = hllc::Sketch::new(16)?;
/// tuesday.insert(b"bob");
/// tuesday.insert(b"cy");
///
/// monday.merge(&tuesday);
/// assert_eq!(monday.estimate().distinct, 3);
/// # Ok::<(), hllc::PrecisionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sketch {
    params: SketchParams,
    state: State,
}

/// The two forms of a sketch.
#[derive(Clone, Debug, PartialEq, Eq)]
enum State {
    Hashes(AHashSet<u64>),
    /// A rank for each register.
    Registers(Box<[u8]>),
}

impl Sketch {
    /// An empty sketch of `2^precision` registers that hashes with XXH3-64.
    ///
    /// # Errors
    ///
    /// If `precision` is not from 4 to 21.
    pub fn new(precision: u8) -> Result<Self, PrecisionError> {
        SketchParams::new(HashKind::Xxh3, precision).map(Self::empty)
    }

    /// Adds a value. Adding it again changes nothing.
    pub fn insert(&mut self, value: &[u8]) {
        self.insert_hash(self.params.hash.of(value));
    }

    /// Makes this the sketch of the union of both sets, at the lower of the two precisions.
    pub fn merge(&mut self, other: &Self) {
        self.lower_to(other.params);
        match &other.state {
            State::Hashes(theirs) => {
                for &hash in theirs {
                    self.insert_hash(hash);
                }
            }
            State::Registers(theirs) => self.merge_registers(theirs, other.params),
        }
    }

    /// `their_params` have at least this precision and rank limit.
    fn merge_registers(&mut self, theirs: &[u8], their_params: SketchParams) {
        if let State::Registers(ours) = &mut self.state {
            self.params.merge_registers(ours, theirs, their_params);
        } else {
            let mut ours = self.registers_as(self.params);
            self.params.merge_registers(&mut ours, theirs, their_params);
            self.state = State::Registers(ours);
        }
    }

    /// The number of distinct values added.
    #[must_use]
    pub fn estimate(&self) -> Estimate {
        match &self.state {
            State::Hashes(held) => estimator::from_hashes(held.len(), self.params.hash),
            State::Registers(registers) => Histogram::of(registers, self.params).estimate(),
        }
    }

    /// The base-2 logarithm of the number of registers.
    #[must_use]
    pub fn precision(&self) -> u8 {
        self.params.precision
    }

    pub(crate) fn empty(params: SketchParams) -> Self {
        Self {
            params,
            state: State::Hashes(AHashSet::new()),
        }
    }

    pub(crate) fn from_hashes(params: SketchParams, hashes: &[u64]) -> Self {
        let held = AHashSet::with_capacity(hashes.len().min(params.hash_limit()));
        let state = State::Hashes(held);
        let mut sketch = Self { params, state };
        sketch.insert_hashes(hashes);
        sketch
    }

    /// `None` unless the number of registers and their ranks are what `params` allows.
    pub(crate) fn from_registers(params: SketchParams, registers: Vec<u8>) -> Option<Self> {
        let highest = registers.iter().copied().fold(0, u8::max);
        if registers.len() != params.registers() || highest > params.max_rank() {
            return None;
        }
        if highest == 0 {
            return Some(Self::empty(params));
        }
        Some(Self {
            params,
            state: State::Registers(registers.into()),
        })
    }

    pub(crate) fn params(&self) -> SketchParams {
        self.params
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(&self.state, State::Hashes(held) if held.is_empty())
    }

    /// The hashes in ascending order, while they are still held.
    pub(crate) fn hashes(&self) -> Option<Vec<u64>> {
        let State::Hashes(held) = &self.state else {
            return None;
        };
        let mut hashes: Vec<_> = held.iter().copied().collect();
        hashes.sort_unstable();
        Some(hashes)
    }

    /// The registers, once the hashes are no longer held.
    pub(crate) fn registers(&self) -> Option<&[u8]> {
        match &self.state {
            State::Hashes(_) => None,
            State::Registers(registers) => Some(registers),
        }
    }

    /// The registers that a sketch of the same values would have with `params`. Their precision may
    /// be higher than this sketch's only while it holds hashes.
    pub(crate) fn registers_as(&self, params: SketchParams) -> Box<[u8]> {
        let mut registers = vec![0; params.registers()].into_boxed_slice();
        match &self.state {
            State::Hashes(held) => {
                for &hash in held {
                    params.record(&mut registers, &[hash]);
                }
            }
            State::Registers(ours) => params.merge_registers(&mut registers, ours, self.params),
        }
        registers
    }

    /// Lowers the precision and the rank limit to those of `limit`, where they are higher.
    pub(crate) fn lower_to(&mut self, limit: SketchParams) {
        let params = self.params.common(limit);
        if params == self.params {
            return;
        }
        let needs_registers = match &self.state {
            State::Hashes(held) => held.len() > params.hash_limit(),
            State::Registers(_) => true,
        };
        if needs_registers {
            self.state = State::Registers(self.registers_as(params));
        }
        self.params = params;
    }

    #[inline]
    pub(crate) fn insert_hash(&mut self, hash: u64) {
        match &mut self.state {
            State::Registers(registers) => self.params.record(registers, &[hash]),
            State::Hashes(held) => {
                let is_new = held.insert(hash);
                if is_new && held.len() > self.params.hash_limit() {
                    self.state = State::Registers(self.registers_as(self.params));
                }
            }
        }
    }

    /// Inserts one hash at a time until there are registers, and then the rest in one tight loop.
    #[inline]
    pub(crate) fn insert_hashes(&mut self, mut hashes: &[u64]) {
        while let [hash, rest @ ..] = hashes {
            if let State::Registers(registers) = &mut self.state {
                self.params.record(registers, hashes);
                return;
            }
            self.insert_hash(*hash);
            hashes = rest;
        }
    }
}
