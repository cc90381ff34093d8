//! Puts together the record that spans a seam. For that, it tells a line end that ends a record
//! from one inside a quoted field, without making an index.

use memchr::{memchr, memchr2};

use super::machine::{self, ParseState};
use super::{Dialect, Piece};
use crate::format::text::lines::is_line_end;

/// A copy of the start of a record whose end has not been seen yet.
pub(super) struct Unfinished {
    pub(super) bytes: Vec<u8>,
    /// How many of the bytes have been parsed, so that a long record is parsed only once.
    parsed: usize,
    /// The parser's state after those bytes.
    pub(super) state: ParseState,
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
            state: ParseState::RecordStart,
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

/// How far into a chunk quotes are searched for a sign of whether it starts inside a quoted field.
/// Giving up too early costs only time: the chunk may have to be indexed twice.
const GUESS_BYTES: usize = 16 << 10;

/// Parses line by line from `from`, where the parser is in `state`. Returns the offset just past
/// the first byte that ends a record.
pub(super) fn record_end(
    dialect: &Dialect,
    text: &[u8],
    mut from: usize,
    state: &mut ParseState,
) -> Option<usize> {
    loop {
        let end = from + memchr2(b'\n', b'\r', &text[from..])? + 1;
        if has_quote_or_escape(dialect, &text[from..end]) {
            *state = machine::run(dialect, &text[..end], from, *state, |_, _| {});
        } else if *state != ParseState::Quoted {
            *state = ParseState::RecordStart;
        }
        if *state == ParseState::RecordStart {
            return Some(end);
        }
        from = end;
    }
}

fn has_quote_or_escape(dialect: &Dialect, line: &[u8]) -> bool {
    let has = |byte: u8| memchr(byte, line).is_some();
    dialect.quote.is_some_and(has) || dialect.escape.is_some_and(has)
}

/// Guesses whether the line end that `text` starts with is inside a quoted field.
///
/// Only a run of an odd number of quotes opens or closes a field. One that follows a field end and
/// precedes data, as in `,"a`, surely opens one, and one as in `a",` surely closes one. From the
/// first such run, the number of odd runs before it gives the state at the start.
pub(super) fn seems_quoted(dialect: &Dialect, text: &[u8]) -> bool {
    let Some(quote) = dialect.quote else {
        return false;
    };
    let text = &text[..text.len().min(GUESS_BYTES)];
    let ends_field = |byte: u8| is_line_end(byte) || dialect.delimiter.contains(&byte);
    // Whether the state at `at` is the opposite of that at the start.
    let mut has_toggled = false;
    let mut at = 1;
    while let Some(distance) = memchr(quote, &text[at..]) {
        let run_start = at + distance;
        let run = text[run_start..].iter().take_while(|&&byte| byte == quote);
        let run_length = run.count();
        at = run_start + run_length;
        if run_length.is_multiple_of(2) {
            continue;
        }
        let Some(&next) = text.get(at) else {
            break;
        };
        let follows_field_end = ends_field(text[run_start - 1]);
        let precedes_field_end = ends_field(next);
        if follows_field_end && !precedes_field_end {
            return has_toggled;
        }
        if precedes_field_end && !follows_field_end {
            return !has_toggled;
        }
        has_toggled = !has_toggled;
    }
    false
}
