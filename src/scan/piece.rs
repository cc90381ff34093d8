//! A stretch of the input that knows where it stands, so that a finding in it gets a line number.

use super::count_line_ends;
use crate::findings::{Findings, Kind, Position};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) position: Position,
    /// The line of the first byte.
    pub(crate) line: u64,
    /// A CR came just before, so a leading LF is the other half of a line end.
    pub(crate) after_cr: bool,
}

impl Piece<'_> {
    pub(crate) fn position_at(&self, at: usize) -> Position {
        Position { offset: self.position.offset + at as u64, ..self.position }
    }

    pub(crate) fn line_at(&self, at: usize) -> u64 {
        self.line + count_line_ends(&self.bytes[..at], self.after_cr)
    }
}

/// Records findings by their offset in a piece.
pub(crate) struct Recorder<'a> {
    pub(crate) piece: Piece<'a>,
    pub(crate) findings: &'a mut Findings,
}

impl Recorder<'_> {
    #[cold]
    pub(crate) fn add(&mut self, kind: Kind, at: u32, cause: impl FnOnce() -> String) {
        let (piece, at) = (self.piece, at as usize);
        self.findings.add(kind, piece.position_at(at), || (Some(piece.line_at(at)), cause()));
    }
}
