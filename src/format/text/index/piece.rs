//! A stretch of the input that knows where it stands, so that a finding in it gets a line number.

use crate::base::findings::{Place, Position};
use crate::column::{Locator, RowId};
use crate::format::text::lines::count_line_ends;

/// Some bytes of the text, and where the first of them stands in the input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece<'a> {
    pub(crate) bytes: &'a [u8],
    /// The position of the first byte.
    pub(crate) position: Position,
    /// The line of the first byte.
    pub(crate) line: u64,
    /// A CR came just before, so a leading LF is the other half of a line end.
    pub(crate) after_cr: bool,
}

impl Piece<'_> {
    /// Other bytes that start at the same place.
    pub(crate) fn with(self, bytes: &[u8]) -> Piece<'_> {
        Piece {
            bytes,
            position: self.position,
            line: self.line,
            after_cr: self.after_cr,
        }
    }

    /// The position of `bytes[at]`.
    pub(crate) fn position_at(&self, at: usize) -> Position {
        Position {
            offset: self.position.offset + at as u64,
            ..self.position
        }
    }

    /// The line of `bytes[at]`. It counts the line ends before, so it is not for every row.
    pub(crate) fn line_at(&self, at: usize) -> u64 {
        self.line + count_line_ends(&self.bytes[..at], self.after_cr)
    }
}

/// In text, a row is known by the offset of its first byte in the piece.
impl Locator for Piece<'_> {
    fn position(&self, row: RowId) -> Position {
        self.position_at(row as usize)
    }

    fn place(&self, row: RowId) -> Place {
        Place::Line(self.line_at(row as usize))
    }
}
