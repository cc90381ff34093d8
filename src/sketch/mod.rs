//! HyperLogLog over a 64-bit hash.
//!
//! The low P bits of a hash pick one of m = 2^P registers. The register keeps the highest *rank* it has seen: one
//! more than the number of zeros at the low end of the remaining bits.
//!
//! ```text
//! hash of "abc", P = 16:   78af5f94892f | 3950
//!                          rank 1         register 0x3950
//! ```
//!
//! A sketch starts by holding the hashes themselves, which makes small counts exact and small groups cheap, and
//! turns to registers when it has more than [`Shape::hash_limit`] of them. Either way its state depends on the set
//! of values alone, never on their order or on how it was merged.

#[cfg(test)]
mod accuracy;
mod estimator;
mod hash;
mod held;
mod overlap;
mod packing;
mod shape;
#[cfg(test)]
mod tests;

pub(crate) use hash::HashKind;
#[cfg(test)]
pub(crate) use hash::murmur3;
use held::HeldHashes;
pub(crate) use overlap::Overlap;
pub(crate) use packing::{pack_six_bits, unpack_six_bits};
pub use shape::PrecisionError;
pub(crate) use shape::{DEFAULT_PRECISION, PRECISIONS, Shape, precision_for_error};

/// Counts distinct byte strings in bounded memory.
///
/// The count is exact up to `2^precision / 16` values. Beyond that its relative standard error is at most about
/// `1.04 / sqrt(2^precision)`, and the sketch takes `2^precision` bytes.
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
    shape: Shape,
    state: State,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum State {
    Hashes(HeldHashes),
    Registers(Box<[u8]>),
}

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
    /// Half the interval's width before any cap closed it up. Zero only if the count is exact.
    pub(crate) margin: u64,
}

impl Estimate {
    pub(crate) fn exact(distinct: u64) -> Self {
        Self { distinct, lower: distinct, upper: distinct, margin: 0 }
    }

    fn between(distinct: u64, lower: u64, upper: u64) -> Self {
        Self { distinct, lower, upper, margin: (upper - lower).div_ceil(2).max(1) }
    }

    pub(crate) fn at_most(self, cap: u64) -> Self {
        Self { distinct: self.distinct.min(cap), lower: self.lower.min(cap), upper: self.upper.min(cap), ..self }
    }
}

impl Sketch {
    /// An empty sketch of `2^precision` registers that hashes with XXH3-64.
    ///
    /// # Errors
    ///
    /// If `precision` is not from 4 to 21.
    pub fn new(precision: u8) -> Result<Self, PrecisionError> {
        Shape::new(HashKind::Xxh3, precision).map(Self::empty)
    }

    /// Adds a value. Adding it again changes nothing.
    pub fn insert(&mut self, value: &[u8]) {
        self.insert_hash(self.shape.hash.of(value));
    }

    /// Makes this the sketch of the union of both sets, at the lower of the two precisions.
    pub fn merge(&mut self, other: &Self) {
        self.narrow(other.shape);
        match (&mut self.state, &other.state) {
            (_, State::Hashes(held)) => held.iter().for_each(|hash| self.insert_hash(hash)),
            (State::Registers(ours), State::Registers(theirs)) => self.shape.absorb(ours, theirs, other.shape),
            (State::Hashes(held), State::Registers(_)) => {
                let mut registers = other.registers_as(self.shape);
                held.iter().for_each(|hash| self.shape.record(&mut registers, &[hash]));
                self.state = State::Registers(registers);
            }
        }
    }

    /// The number of distinct values added.
    #[must_use]
    pub fn estimate(&self) -> Estimate {
        match &self.state {
            State::Hashes(held) => estimator::from_hashes(held.len(), self.shape.hash),
            State::Registers(registers) => estimator::Histogram::of(registers, self.shape).estimate(),
        }
    }

    /// The base-2 logarithm of the number of registers.
    #[must_use]
    pub fn precision(&self) -> u8 {
        self.shape.precision
    }

    pub(crate) fn empty(shape: Shape) -> Self {
        Self { shape, state: State::Hashes(HeldHashes::default()) }
    }

    pub(crate) fn from_hashes(shape: Shape, hashes: &[u64]) -> Self {
        let mut sketch = Self::empty(shape);
        sketch.insert_hashes(hashes);
        sketch
    }

    /// `None` unless there is one register for each index and none is above the shape's highest rank.
    pub(crate) fn from_registers(shape: Shape, registers: Vec<u8>) -> Option<Self> {
        let highest = registers.iter().fold(0, |highest, &rank| rank.max(highest));
        if registers.len() != shape.registers() || highest > shape.max_rank() {
            return None;
        }
        Some(if highest == 0 { Self::empty(shape) } else { Self { shape, state: State::Registers(registers.into()) } })
    }

    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(&self.state, State::Hashes(held) if held.len() == 0)
    }

    /// The hashes in ascending order, while they are still held.
    pub(crate) fn hashes(&self) -> Option<Vec<u64>> {
        match &self.state {
            State::Hashes(held) => Some(held.sorted()),
            State::Registers(_) => None,
        }
    }

    /// The registers, once the hashes are no longer held.
    pub(crate) fn registers(&self) -> Option<&[u8]> {
        match &self.state {
            State::Hashes(_) => None,
            State::Registers(registers) => Some(registers),
        }
    }

    /// The registers a sketch of `shape` would have. Only held hashes can give a finer shape than this sketch's.
    pub(crate) fn registers_as(&self, shape: Shape) -> Box<[u8]> {
        let mut registers = vec![0; shape.registers()].into_boxed_slice();
        match &self.state {
            State::Hashes(held) => held.iter().for_each(|hash| shape.record(&mut registers, &[hash])),
            State::Registers(ours) => shape.absorb(&mut registers, ours, self.shape),
        }
        registers
    }

    /// Folds down to the coarser of this sketch's shape and `limit`.
    pub(crate) fn narrow(&mut self, limit: Shape) {
        let shape = self.shape.common(limit);
        if shape != self.shape {
            if !matches!(&self.state, State::Hashes(held) if held.len() <= shape.hash_limit()) {
                self.state = State::Registers(self.registers_as(shape));
            }
            self.shape = shape;
        }
    }

    #[inline]
    pub(crate) fn insert_hash(&mut self, hash: u64) {
        match &mut self.state {
            State::Registers(registers) => self.shape.record(registers, &[hash]),
            State::Hashes(held) => {
                if held.insert(hash) && held.len() > self.shape.hash_limit() {
                    self.state = State::Registers(self.registers_as(self.shape));
                }
            }
        }
    }

    #[inline]
    pub(crate) fn insert_hashes(&mut self, mut hashes: &[u64]) {
        while let [hash, rest @ ..] = hashes {
            if let State::Registers(registers) = &mut self.state {
                return self.shape.record(registers, hashes);
            }
            self.insert_hash(*hash);
            hashes = rest;
        }
    }

    /// Starts loading the memory that inserting `hash` will touch.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        match &self.state {
            State::Hashes(held) => held.prefetch(hash),
            State::Registers(registers) => crate::sys::prefetch(registers, hash as usize & (registers.len() - 1)),
        }
    }

    #[inline]
    pub(crate) fn heap_bytes(&self) -> usize {
        match &self.state {
            State::Hashes(held) => held.heap_bytes(),
            State::Registers(registers) => registers.len(),
        }
    }
}
