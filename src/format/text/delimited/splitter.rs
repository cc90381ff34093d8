//! Cuts cells out of delimited records.

use bumpalo::Bump;

use super::in_order::InOrder;
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::base::utf8::to_text;
use crate::column::{Batch, Cell, Column, Oddities, Recorder, RowId, Selection, batch_rows};
use crate::format::source::Sink;
use crate::format::text::Options;
use crate::format::text::guess::{
    Ending, EndingPolicy, OddRowPolicy, PieceSummary, Record, SplitPiece, Table,
    report_rows_in_quotes, report_stray_quotes,
};
use crate::format::text::index::{Dialect, Index, cell};
use crate::format::text::layout::{Records, Splitter};
use crate::format::text::lines::is_line_end;
use crate::storage::UTF8_BOM;

/// Picks fields by their positions.
pub(super) struct TableSplitter {
    dialect: Dialect,
    /// How many fields a row should have.
    width: usize,
    /// The wanted fields, one for each column of a batch.
    positions: Vec<usize>,
    /// The column in whose cells odd rows are spotted: the row's first field, if that is wanted.
    screened_column: usize,
    policy: OddRowPolicy,
    /// Flags a decoded cell that may belong to an odd row.
    odd_row_screen: Screen,
    /// Flags those too, and a raw cell that is quoted or does not start with visible ASCII.
    raw_screen: Screen,
    /// `None` if each line is a value, so that the last is no footer.
    ending: Option<EndingTracker>,
    empties_null_marker: bool,
}

/// Looks out for the end of the table.
struct EndingTracker {
    policy: EndingPolicy,
    state: InOrder<Ending, PieceSummary>,
}

/// The bounds of the records of one piece that are no rows.
type Skipped<'r> = Vec<&'r [u32]>;

/// A batch whose cells are as they stand in the file, quotes and all.
struct RawRows<'a> {
    /// Where each row starts.
    starts: &'a mut [RowId],
    columns: Vec<RawColumn<'a>>,
    arena: &'a Bump,
}

/// One field's cells in such a batch.
struct RawColumn<'a> {
    cells: &'a mut [Cell<'a>],
    /// Some cell is empty.
    has_empty: bool,
    /// All others start and end with visible ASCII, and none is quoted or flagged by the screen.
    is_plain: bool,
}

impl<'a> RawColumn<'a> {
    /// Call it once the cells are decoded.
    fn finish(self, text: &'a [u8]) -> Column<'a> {
        let mut oddities = Oddities {
            has_empty: self.has_empty,
            has_padded: false,
        };
        if !self.is_plain {
            for cell in &*self.cells {
                oddities.add(cell);
            }
        }
        oddities.describe(self.cells, text).into()
    }
}

impl TableSplitter {
    pub(super) fn new(table: &Table, options: &Options, positions: Vec<usize>) -> Self {
        let first_field = positions.iter().position(|&position| position == 0);
        let screened_column = first_field.unwrap_or(0);
        let policy = OddRowPolicy::new(table, options, &positions);

        let mut odd_row_screen = Screen::new();
        for first in policy.suspect_starts(positions[screened_column]) {
            odd_row_screen.add_start(first);
        }
        for cell in policy.suspect_cells() {
            odd_row_screen.add_cell(cell);
            // The header may come again in another case.
            let text = to_text(cell);
            odd_row_screen.add_cell(text.to_lowercase().as_bytes());
            odd_row_screen.add_cell(text.to_uppercase().as_bytes());
        }
        let mut raw_screen = odd_row_screen.clone();
        for byte in 0..=u8::MAX {
            if !byte.is_ascii_graphic() || Some(byte) == table.dialect.quote {
                raw_screen.add_start(byte);
            }
        }

        let ending = (!table.is_lines).then(|| EndingTracker {
            policy: EndingPolicy::new(table, &positions),
            state: InOrder::new(Ending::default(), table.first_row_line),
        });
        Self {
            dialect: table.dialect.clone(),
            width: table.header.names.len().max(1),
            positions,
            screened_column,
            policy,
            odd_row_screen,
            raw_screen,
            ending,
            empties_null_marker: options.empties_null_marker(&table.dialect),
        }
    }

    /// Whether all records have the header's width, so that a column is a stride through the index.
    fn is_regular(&self, index: &Index, text: &[u8]) -> bool {
        let ends = &index.bounds()[1..];
        let ends_record = |record: &[u32]| is_line_end(text[record[self.width - 1] as usize]);
        ends.len() == index.records() * self.width
            && !index.has_comments
            && self.dialect.delimiter.len() <= 1
            && !self.dialect.skips_blanks
            && (self.width == 1 || ends.chunks_exact(self.width).all(ends_record))
    }

    fn split_regular<'r>(
        &self,
        records: Records<'r>,
        skipped: &mut Skipped<'r>,
        arena: &mut Bump,
        recorder: &mut Recorder,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let width = self.width;
        let count = records.index.records();
        let batch = batch_rows(self.positions.len());
        for first in (0..count).step_by(batch) {
            let end = count.min(first + batch);
            let bounds = &records.index.bounds()[first * width..=end * width];
            let bounds_of = |row: usize| &bounds[row * width..=(row + 1) * width];
            arena.reset();
            let raw = self.cut_regular(records, bounds, arena);
            let rows = self.finish_rows(raw, records, bounds_of, skipped, recorder);
            sink(rows, recorder)?;
        }
        Ok(())
    }

    fn split_irregular<'r>(
        &self,
        records: Records<'r>,
        skipped: &mut Skipped<'r>,
        arena: &mut Bump,
        recorder: &mut Recorder,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let text = records.piece.bytes;
        let batch = batch_rows(self.positions.len());
        let mut all = records.index.each_record(text).peekable();
        let mut admitted = Vec::with_capacity(batch);
        while all.peek().is_some() {
            admitted.clear();
            for record in all.by_ref().take(batch) {
                let is_usual = record.len() == self.width + 1 && !records.index.has_comments;
                if is_usual || self.admits_ragged(text, record, recorder) {
                    admitted.push(record);
                } else {
                    skipped.push(record);
                }
            }
            arena.reset();
            let raw = self.cut_irregular(text, &admitted, arena);
            let rows = self.finish_rows(raw, records, |row| admitted[row], skipped, recorder);
            sink(rows, recorder)?;
        }
        Ok(())
    }

    fn admits_ragged(&self, text: &[u8], bounds: &[u32], recorder: &mut Recorder) -> bool {
        let record = Record::new(&self.dialect, text, bounds);
        self.policy.admits_ragged(record, recorder)
    }

    fn cut_regular<'a>(
        &self,
        records: Records<'a>,
        bounds: &[u32],
        arena: &'a Bump,
    ) -> RawRows<'a> {
        let text = records.piece.bytes;
        let befores = &bounds[..bounds.len() - 1];
        // A table of one column has a branch of its own, which compiles to vector code.
        let starts = if self.width == 1 {
            arena.alloc_slice_fill_iter(befores.iter().map(|before| before.wrapping_add(1)))
        } else {
            let rows = befores.chunks_exact(self.width);
            arena.alloc_slice_fill_iter(rows.map(|record| record[0].wrapping_add(1)))
        };
        let mut columns = Vec::with_capacity(self.positions.len());
        for &position in &self.positions {
            let column = if position == 0 && records.index.may_have_cr {
                self.cut_column::<true>(text, bounds, starts.len(), arena)
            } else {
                self.cut_column::<false>(text, &bounds[position..], starts.len(), arena)
            };
            columns.push(column);
        }
        RawRows {
            starts,
            columns,
            arena,
        }
    }

    /// Cuts the first field of `bounds` and the same field of each record after it.
    ///
    /// This is the hot loop. It also looks at each cell's first and last byte, without a branch. If
    /// all are plain, the later passes for quotes, odd rows and blanks are skipped.
    #[inline(never)]
    fn cut_column<'a, const MAY_FOLLOW_CRLF: bool>(
        &self,
        text: &'a [u8],
        bounds: &[u32],
        rows: usize,
        arena: &'a Bump,
    ) -> RawColumn<'a> {
        let width = self.width;
        let befores = &bounds[..bounds.len() - 1];
        let ends = &bounds[1..][..befores.len()];
        let mut field = 0;
        let mut has_empty = false;
        // Bit 0 is set if any cell is flagged by the screen.
        let mut odd_starts = 0;
        // Negative if any cell ends in a blank, a control character or a byte beyond ASCII.
        let mut odd_ends = 0;
        let cells = arena.alloc_slice_fill_with(rows, |_| {
            let before = befores[field];
            let end = ends[field];
            field += width;
            let cell = if MAY_FOLLOW_CRLF {
                cell::between(text, before, end)
            } else {
                &text[before.wrapping_add(1) as usize..end as usize]
            };
            if cell.is_empty() {
                std::hint::cold_path();
                has_empty = true;
            } else {
                odd_starts |= self.raw_screen.flag_bit(cell[0], cell.len());
                odd_ends |= i32::from(cell[cell.len() - 1] as i8) - i32::from(b'!');
            }
            cell
        });
        RawColumn {
            cells,
            has_empty,
            is_plain: odd_starts & 1 == 0 && odd_ends >= 0,
        }
    }

    fn cut_irregular<'a>(
        &self,
        text: &'a [u8],
        records: &[&[u32]],
        arena: &'a Bump,
    ) -> RawRows<'a> {
        let starts =
            arena.alloc_slice_fill_iter(records.iter().map(|record| record[0].wrapping_add(1)));
        let mut columns = Vec::with_capacity(self.positions.len());
        for &position in &self.positions {
            let cells = records
                .iter()
                .map(|record| cell::raw(&self.dialect, text, record, position));
            columns.push(RawColumn {
                cells: arena.alloc_slice_fill_iter(cells),
                has_empty: true,
                is_plain: false,
            });
        }
        RawRows {
            starts,
            columns,
            arena,
        }
    }

    /// Decodes the cells and drops the rows that are no data. `bounds_of` gives a row's bounds.
    fn finish_rows<'a, 'r>(
        &self,
        raw: RawRows<'a>,
        records: Records<'a>,
        bounds_of: impl Fn(usize) -> &'r [u32],
        skipped: &mut Skipped<'r>,
        recorder: &mut Recorder,
    ) -> Batch<'a> {
        let RawRows {
            starts,
            mut columns,
            arena,
        } = raw;
        let text = records.piece.bytes;
        for column in &mut columns {
            column.is_plain &= self.dialect.escape.is_none();
            if !column.is_plain {
                self.decode(column.cells, records.index, arena);
            }
        }

        let screened = &columns[self.screened_column];
        let is_suspect = |cell: Cell| self.odd_row_screen.flags(cell);
        let may_have_suspects = screened.has_empty || !screened.is_plain;
        let mut data_rows = Selection::All(starts.len());
        if may_have_suspects && screened.cells.iter().any(|cell| is_suspect(cell)) {
            let is_data = arena.alloc_slice_fill_copy(starts.len(), true);
            for (row, &cell) in screened.cells.iter().enumerate() {
                if is_suspect(cell) {
                    let record = Record::new(&self.dialect, text, bounds_of(row));
                    is_data[row] = self.policy.admits_suspect(record, cell, arena, recorder);
                    if !is_data[row] {
                        skipped.push(bounds_of(row));
                    }
                }
            }
            data_rows = data_rows.narrow(is_data, arena);
            self.strip_byte_order_marks(&mut columns, arena);
        }

        let mut rows = Batch {
            ids: starts,
            columns: columns
                .into_iter()
                .map(|column| column.finish(text))
                .collect(),
            lists: Vec::new(),
            text,
            may_have_invalid_text: records.has_invalid_text,
            arena,
        };
        rows.retain(data_rows);
        rows
    }

    /// Files joined by `cat` bring their byte-order marks along.
    fn strip_byte_order_marks<'a>(&self, columns: &mut [RawColumn<'a>], arena: &'a Bump) {
        for (column, &position) in columns.iter_mut().zip(&self.positions) {
            if position != 0 {
                continue;
            }
            for cell in column.cells.iter_mut() {
                if let Some(raw) = cell.strip_prefix(UTF8_BOM) {
                    *cell = cell::decode(&self.dialect, raw, arena);
                }
            }
        }
    }

    /// Removes quotes and escapes.
    fn decode<'a>(&self, cells: &mut [Cell<'a>], index: &Index, arena: &'a Bump) {
        if self.dialect.escape.is_some() {
            for cell in cells {
                let is_null = self.empties_null_marker && *cell == b"\\N";
                *cell = if is_null {
                    &[]
                } else {
                    cell::decode(&self.dialect, cell, arena)
                };
            }
        } else if index.has_quotes
            && let Some(quote) = self.dialect.quote
        {
            for cell in cells.iter_mut().filter(|cell| cell.first() == Some(&quote)) {
                *cell = match cell {
                    [_, inner @ .., _] if !index.has_inner_quotes => inner,
                    _ => cell::decode(&self.dialect, cell, arena),
                };
            }
        }
    }
}

impl Splitter for TableSplitter {
    fn split(
        &self,
        records: Records,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut recorder = Recorder::new(&records.piece, findings);
        report_stray_quotes(records, &self.positions, self.width, &mut recorder);
        report_rows_in_quotes(records, &self.dialect, self.width, &mut recorder);
        let mut skipped = Skipped::new();
        if self.is_regular(records.index, records.piece.bytes) {
            self.split_regular(records, &mut skipped, arena, &mut recorder, sink)?;
        } else {
            self.split_irregular(records, &mut skipped, arena, &mut recorder, sink)?;
        }
        if let Some(ending) = &self.ending {
            // Each batch has listed its ragged records before its others.
            skipped.sort_by_key(|bounds| bounds[1]);
            let summary = ending.policy.summarize(&SplitPiece {
                piece: records.piece,
                index: records.index,
                skipped: &skipped,
                odd_rows: &self.policy,
            });
            let advance = |state: &mut Ending, summary| state.advance(summary, findings);
            ending.state.submit(records, summary, advance);
        }
        Ok(())
    }

    fn start_within(&mut self) {
        if let Some(ending) = &mut self.ending {
            ending.policy.forget_line_numbers();
            ending.state = InOrder::new(Ending::after_unseen_rows(), 1);
        }
    }

    fn finish(&self, findings: &mut Findings) {
        if let Some(ending) = &self.ending {
            ending.state.lock().state.report(findings);
        }
    }
}

/// Picks out the few cells that need a closer look, by first byte and length alone. It may report
/// one that was never added, but misses none that was.
///
/// For each first byte it has a bit for each length modulo 64.
#[derive(Clone)]
struct Screen([u64; 256]);

impl Screen {
    fn new() -> Self {
        Self([0; 256])
    }

    /// Adds every cell that starts with this byte.
    fn add_start(&mut self, first: u8) {
        self.0[usize::from(first)] = u64::MAX;
    }

    fn add_cell(&mut self, cell: &[u8]) {
        self.0[usize::from(first_byte(cell))] |= 1 << (cell.len() % 64);
    }

    /// Bit 0 is set if such a cell may have been added; the other bits mean nothing. The answers
    /// for many cells can be joined with OR and tested once.
    #[inline(always)]
    fn flag_bit(&self, first: u8, length: usize) -> u64 {
        self.0[usize::from(first)] >> (length % 64)
    }

    #[inline(always)]
    fn flags(&self, cell: &[u8]) -> bool {
        self.flag_bit(first_byte(cell), cell.len()) & 1 != 0
    }
}

/// An empty cell is filed under NUL.
#[inline(always)]
fn first_byte(cell: &[u8]) -> u8 {
    cell.first().copied().unwrap_or(0)
}
