//! A sketch that lies elsewhere, as those of a [`SketchList`](super::SketchList) do.

use super::estimator::{self, Histogram};
use super::{Estimate, Sketch, SketchParams, State};

/// A borrowed sketch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SketchView<'a> {
    pub(crate) params: SketchParams,
    pub(crate) contents: Contents<'a>,
    /// How many values went in, repeats included, or [`SketchView::UNKNOWN_VALUES`].
    pub(crate) values: u64,
}

/// The two forms of a sketch.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Contents<'a> {
    /// Each once, in no order.
    Hashes(&'a [u64]),
    /// A rank for each register.
    Registers(&'a [u8]),
}

impl<'a> SketchView<'a> {
    /// A saved sketch does not know how many values it has seen.
    pub(crate) const UNKNOWN_VALUES: u64 = u64::MAX;

    pub(crate) fn is_empty(self) -> bool {
        matches!(self.contents, Contents::Hashes([]))
    }

    /// The hashes in no order. There are none once the sketch has turned to registers.
    #[inline]
    pub(crate) fn held_hashes(self) -> &'a [u64] {
        match self.contents {
            Contents::Hashes(hashes) => hashes,
            Contents::Registers(_) => &[],
        }
    }

    /// The registers, once the hashes are no longer held.
    #[inline]
    pub(crate) fn registers(self) -> Option<&'a [u8]> {
        match self.contents {
            Contents::Hashes(_) => None,
            Contents::Registers(registers) => Some(registers),
        }
    }

    /// The number of distinct values, which is never more than went in.
    #[inline]
    pub(crate) fn estimate(self) -> Estimate {
        let estimate = match self.contents {
            Contents::Hashes(hashes) => estimator::from_hashes(hashes.len(), self.params.hash),
            Contents::Registers(registers) => Histogram::of(registers, self.params).estimate(),
        };
        estimate.at_most(self.values)
    }

    /// Held hashes tell for sure. Registers tell only that a hash that would raise one is new.
    pub(crate) fn may_have(self, hash: u64) -> bool {
        match self.contents {
            Contents::Hashes(hashes) => hashes.contains(&hash),
            Contents::Registers(registers) => {
                self.params.rank(hash) <= registers[self.params.index(hash)]
            }
        }
    }

    pub(crate) fn to_sketch(self) -> Sketch {
        match self.contents {
            Contents::Hashes(hashes) => Sketch::from_hashes(self.params, hashes),
            Contents::Registers(registers) => Sketch {
                params: self.params,
                state: State::Registers(registers.into()),
            },
        }
    }
}

impl Sketch {
    /// Lends the sketch as a saved one. `buffer` takes its hashes.
    pub(crate) fn view<'a>(&'a self, buffer: &'a mut Vec<u64>) -> SketchView<'a> {
        let contents = match &self.state {
            State::Hashes(held) => {
                buffer.clear();
                buffer.extend(held);
                Contents::Hashes(buffer)
            }
            State::Registers(registers) => Contents::Registers(registers),
        };
        SketchView {
            params: self.params,
            contents,
            values: SketchView::UNKNOWN_VALUES,
        }
    }

    /// Makes this the sketch of the union. `other` has at least this precision and rank limit.
    pub(crate) fn merge_view(&mut self, other: SketchView) {
        match other.contents {
            Contents::Hashes(hashes) => self.insert_hashes(hashes),
            Contents::Registers(theirs) => self.merge_registers(theirs, other.params),
        }
    }
}

/// A sequence of sketches that all have the same parameters.
pub(crate) trait Buckets {
    /// The hashes of a bucket, or `None` if it has registers.
    fn hashes(&self, position: usize) -> Option<&[u64]>;

    /// Lends a bucket to `read`. Its registers may have to be loaded for that.
    fn read(&self, position: usize, read: impl FnOnce(SketchView));
}
