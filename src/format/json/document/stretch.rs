//! Says where in a JSON document something is.

use crate::base::findings::{Findings, Kind, Place, Position};
use crate::column::{Locator, RowId};
use crate::format::text::index::Piece;

/// Within a first line that is longer than this, a byte's number tells more than the line's.
const LONG_LINE_BYTES: u64 = 1000;

/// Some text of a document, which may be all on one line.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a>(pub(super) Piece<'a>);

impl Stretch<'_> {
    fn place_at(&self, at: usize) -> Place {
        let offset = self.0.position_at(at).offset;
        match self.0.line_at(at) {
            1 if offset >= LONG_LINE_BYTES => Place::Byte(offset + 1),
            line => Place::Line(line),
        }
    }

    /// Records a fault at `at` that ends the run.
    pub(super) fn fail(&self, at: usize, cause: String, findings: &mut Findings) {
        findings.add(Kind::FATAL, self.0.position_at(at), || {
            (self.place_at(at), cause)
        });
    }
}

/// A row is known by the offset of its first byte.
impl Locator for Stretch<'_> {
    fn position(&self, row: RowId) -> Position {
        self.0.position_at(row as usize)
    }

    fn place(&self, row: RowId) -> Place {
        self.place_at(row as usize)
    }
}
