//! Cuts cells out of the lines of a table that was printed for people to read.

use bumpalo::Bump;

use super::in_order::InOrder;
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::column::{Batch, BatchBuilder, Recorder, batch_rows};
use crate::format::source::Sink;
use crate::format::text::guess::printed::{LineReader, Outline, PieceOutline, PrintedTable};
use crate::format::text::index::cell;
use crate::format::text::layout::{Records, Splitter};

/// Picks fields by their positions.
pub(super) struct PrintedSplitter {
    table: PrintedTable,
    /// The wanted fields, one for each column of a batch.
    positions: Vec<usize>,
    outline: InOrder<Outline, PieceOutline>,
}

impl PrintedSplitter {
    pub(super) fn new(table: &PrintedTable, positions: Vec<usize>) -> Self {
        Self {
            table: table.clone(),
            positions,
            outline: InOrder::new(Outline::new(table), table.first_row_line),
        }
    }

    /// Makes a batch of the lines between `bounds`.
    fn cut<'a>(
        &self,
        records: Records<'a>,
        bounds: &[u32],
        reader: &mut LineReader,
        arena: &'a Bump,
        recorder: &mut Recorder,
    ) -> Batch<'a> {
        let text = records.piece.bytes;
        let mut rows = BatchBuilder::new(self.positions.len(), bounds.len() - 1, arena);
        let mut row = Vec::new();
        for &[before, end] in bounds.array_windows() {
            let line = cell::between(text, before, end);
            let id = end - line.len() as u32;
            if reader.read(line, id, arena, &mut row, recorder) {
                for (cell, &position) in rows.row.iter_mut().zip(&self.positions) {
                    *cell = row[position];
                }
                rows.push(id);
            }
        }
        rows.finish(text, records.has_invalid_text)
    }
}

impl Splitter for PrintedSplitter {
    fn split(
        &self,
        records: Records,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let all_bounds = records.index.bounds();
        let start = all_bounds[0].wrapping_add(1) as usize;
        let mut reader = LineReader::new(&self.table, &self.positions, records.piece, start);
        let mut recorder = Recorder::new(&records.piece, findings);
        let line_count = records.index.records();
        let batch = batch_rows(self.positions.len());
        for first in (0..line_count).step_by(batch) {
            let bounds = &all_bounds[first..=line_count.min(first + batch)];
            arena.reset();
            let rows = self.cut(records, bounds, &mut reader, arena, &mut recorder);
            sink(rows, &mut recorder)?;
        }
        let advance = |outline: &mut Outline, piece| outline.advance(piece, findings);
        self.outline.submit(records, reader.finish(), advance);
        Ok(())
    }

    fn finish(&self, findings: &mut Findings) {
        self.outline.lock().state.report(findings);
    }
}
