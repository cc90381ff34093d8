//! The part that all formats with one row on each line share: finding the lines, and collecting
//! their cells into batches.

use bumpalo::Bump;

use super::layout::{Probe, Records};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::column::{BatchBuilder, Cell, Recorder, RowId, batch_rows};
use crate::format::source::Sink;
use crate::format::text::index::cell;
use crate::format::text::lines::{CODE_FENCE, is_blank};
use crate::storage::UTF8_BOM;

/// A line that is neither blank nor a comment.
pub(crate) struct Line<'a> {
    /// Without its line end.
    pub(crate) text: &'a [u8],
    /// The line and all that follows it, so that a parser can read ahead without a check.
    pub(crate) onward: &'a [u8],
    /// For findings about it.
    pub(crate) id: RowId,
    /// For cells that have to be rewritten.
    pub(crate) arena: &'a Bump,
}

/// What a parser made of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parsed {
    /// All cells are set.
    Row,
    /// It is no row. If that is a fault, the parser has recorded it.
    Skipped,
}

/// Knows which lines of one input are no rows in any format.
#[derive(Clone, Copy)]
pub(crate) struct LineSplitter {
    comment: Option<u8>,
    is_fenced: bool,
}

impl LineSplitter {
    pub(crate) fn new(probe: &Probe) -> Self {
        Self {
            comment: probe.options.comment,
            is_fenced: probe.is_fenced,
        }
    }

    fn is_row(self, line: &[u8]) -> bool {
        let is_comment = line.first().copied() == self.comment;
        let ends_fence = self.is_fenced && line == CODE_FENCE;
        !(is_blank(line) || is_comment || ends_fence)
    }

    /// Has `parse` set `width` cells for each line, and gives `sink` the batches.
    #[inline(always)]
    pub(crate) fn split(
        self,
        records: Records,
        width: usize,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
        mut parse: impl for<'a> FnMut(Line<'a>, &mut [Cell<'a>], &mut Recorder) -> Parsed,
    ) -> Result<()> {
        let text = records.piece.bytes;
        let line_count = records.index.records();
        let mut recorder = Recorder::new(&records.piece, findings);
        let batch = batch_rows(width);
        for first in (0..line_count).step_by(batch) {
            let bounds = &records.index.bounds()[first..=line_count.min(first + batch)];
            let capacity = bounds.len() - 1;
            arena.reset();
            let arena = &*arena;
            let mut rows = BatchBuilder::new(width, capacity, arena);
            for &[before, end] in bounds.array_windows() {
                let line = cell::between(text, before, end);
                // Files joined by `cat` bring their byte-order marks along.
                let line = line.strip_prefix(UTF8_BOM).unwrap_or(line);
                if !self.is_row(line) {
                    continue;
                }
                let id = end - line.len() as u32;
                let line = Line {
                    text: line,
                    onward: &text[id as usize..],
                    id,
                    arena,
                };
                if parse(line, rows.row, &mut recorder) == Parsed::Row {
                    rows.push(id);
                }
            }
            sink(rows.finish(text, records.has_invalid_text), &mut recorder)?;
        }
        Ok(())
    }
}
