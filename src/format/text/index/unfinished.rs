//! The record that spans a seam, put together from the chunks that it lies in.

use memchr::memchr2;

use super::machine::State;
use super::record_end::record_end;
use super::{Dialect, Piece};

/// A copy of the start of a record whose end has not been seen yet.
pub(super) struct Unfinished {
    pub(super) bytes: Vec<u8>,
    /// How many of the bytes have been parsed, so that a long record is parsed only once.
    parsed: usize,
    /// The parser's state after those bytes.
    pub(super) state: State,
    /// Where the record starts.
    pub(super) start: Piece<'static>,
}

impl Unfinished {
    /// Starts a record with a copy of `start`. The allocation of `buffer` is reused for it.
    pub(super) fn new(start: Piece, mut buffer: Vec<u8>) -> Self {
        buffer.clear();
        buffer.extend_from_slice(start.bytes);
        Self {
            bytes: buffer,
            parsed: 0,
            state: State::RecordStart,
            start: start.with(&[]),
        }
    }

    /// Takes bytes from `text` up to the record's end. Returns how many, or `None` if it took all
    /// and needs more.
    pub(super) fn extend(&mut self, dialect: &Dialect, text: &[u8]) -> Option<usize> {
        let mut taken = 0;
        while let Some(length) = memchr2(b'\n', b'\r', &text[taken..]) {
            self.bytes.extend_from_slice(&text[taken..=taken + length]);
            taken += length + 1;
            let end = record_end(dialect, &self.bytes, self.parsed, &mut self.state);
            self.parsed = self.bytes.len();
            if end.is_some() {
                return Some(taken);
            }
        }
        self.bytes.extend_from_slice(&text[taken..]);
        None
    }

    /// Returns the finished record, held in `buffer`, and starts the following one with `next`.
    ///
    /// The two allocations are swapped, so the finished record is not copied.
    pub(super) fn replace<'a>(&mut self, next: Piece, buffer: &'a mut Vec<u8>) -> Piece<'a> {
        let next = Self::new(next, std::mem::take(buffer));
        let finished = std::mem::replace(self, next);
        *buffer = finished.bytes;
        finished.start.with(buffer)
    }
}
