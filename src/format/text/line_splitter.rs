//! The part that all formats with one row on each line share: finding the lines, and collecting
//! their cells into batches.

use bumpalo::Bump;

use super::layout::{FieldAddress, Layout, Probe, Records, Splitter};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::column::{BatchBuilder, Cell, Recorder, RowId, batch_rows};
use crate::format::header::{Field, Header};
use crate::format::source::Sink;
use crate::format::text::index::cell;
use crate::format::text::lines::{CODE_FENCE, is_blank, without_byte_order_mark};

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

/// Sets the wanted cells of one line.
pub(crate) trait ParseLine:
    for<'a> FnMut(&Line<'a>, &mut [Cell<'a>], &mut Recorder) -> Parsed
{
}

impl<F: for<'a> FnMut(&Line<'a>, &mut [Cell<'a>], &mut Recorder) -> Parsed> ParseLine for F {}

/// Cuts the wanted cells out of one input's lines. All workers share it.
pub(crate) trait LineParser: Send + Sync + 'static {
    /// The function for the lines of `records`. It may own buffers, to reuse from line to line.
    fn start(&self, records: Records) -> impl ParseLine;

    /// Whether any row has had the wanted field at this index.
    fn has_seen(&self, _field: usize) -> bool {
        true
    }
}

/// The layout of a format whose parser `make_parser` makes for the wanted fields.
pub(crate) fn layout_of<A: FieldAddress, P: LineParser>(
    probe: &Probe,
    description: &str,
    header: Header,
    make_parser: impl Fn(Vec<A>) -> P + 'static,
) -> Layout {
    let comment = probe.options.comment;
    let is_fenced = probe.is_fenced;
    let make_splitter = move |fields: &[Field]| -> Result<Box<dyn Splitter>> {
        Ok(Box::new(LineSplitter {
            comment,
            is_fenced,
            width: fields.len(),
            row_cell: fields.iter().position(|field| *field == Field::Row),
            parser: make_parser(A::of_all(fields)?),
        }))
    };
    Layout::of_lines(probe, description, header, Box::new(make_splitter))
}

/// Has a parser take each line, but for those that are no rows in any format.
struct LineSplitter<P> {
    comment: Option<u8>,
    is_fenced: bool,
    /// How many fields are wanted.
    width: usize,
    /// The one of them that is the whole line.
    row_cell: Option<usize>,
    parser: P,
}

impl<P> LineSplitter<P> {
    fn is_row(&self, line: &[u8]) -> bool {
        let is_comment = line.first().copied() == self.comment;
        let ends_fence = self.is_fenced && line == CODE_FENCE;
        !(is_blank(line) || is_comment || ends_fence)
    }
}

impl<P: LineParser> Splitter for LineSplitter<P> {
    fn split(
        &self,
        records: Records,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut parse = self.parser.start(records);
        let text = records.piece.bytes;
        let line_count = records.index.records();
        let mut recorder = Recorder::new(&records.piece, findings);
        let batch = batch_rows(self.width);
        for first in (0..line_count).step_by(batch) {
            let bounds = &records.index.bounds()[first..=line_count.min(first + batch)];
            let capacity = bounds.len() - 1;
            arena.reset();
            let arena = &*arena;
            let mut rows = BatchBuilder::new(self.width, capacity, arena);
            for &[before, end] in bounds.array_windows() {
                let line = cell::between(text, before, end);
                let line = without_byte_order_mark(line);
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
                if parse(&line, rows.row, &mut recorder) == Parsed::Row {
                    if let Some(cell) = self.row_cell {
                        rows.row[cell] = line.text;
                    }
                    rows.push(id);
                }
            }
            sink(rows.finish(text, records.has_invalid_text), &mut recorder)?;
        }
        Ok(())
    }

    fn has_seen(&self, field: usize) -> bool {
        self.parser.has_seen(field)
    }
}
