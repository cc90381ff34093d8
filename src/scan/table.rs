//! Cuts cells out of delimited records. A file of lines is a table of one column with no punctuation.

use bumpalo::Bump;

use super::odd_rows::OddRows;
use super::rows::{Consumer, batch_rows};
use super::screen::Screen;
use super::{Cell, Dialect, Index, Layout, Options, Recorder, Rows, cell, is_line_end};
use crate::error::Result;
use crate::findings::{Findings, Kind};
use crate::source::UTF8_BOM;

pub(crate) struct Table {
    dialect: Dialect,
    width: usize,
    positions: Vec<usize>,
    /// The wanted column by which odd rows are spotted.
    probe: usize,
    odd_rows: OddRows,
    /// Doubts a raw cell that is quoted, does not start with visible ASCII, or may show an odd row.
    screen: Screen,
    empties_null_marker: bool,
}

impl Table {
    pub(super) fn new(layout: &Layout, options: &Options, positions: Vec<usize>) -> Self {
        let probe = positions.iter().position(|&position| position == 0).unwrap_or(0);
        let odd_rows = OddRows::new(layout, options, positions[probe]);
        let mut screen = odd_rows.screen.clone();
        (0..=u8::MAX)
            .filter(|&byte| !byte.is_ascii_graphic() || Some(byte) == layout.dialect.quote)
            .for_each(|byte| screen.doubt_start(byte));
        Self {
            screen,
            dialect: layout.dialect.clone(),
            width: layout.header.names.len().max(1),
            odd_rows,
            empties_null_marker: layout.reads_null_marker(options),
            positions,
            probe,
        }
    }

    pub(super) fn split(
        &self,
        index: &Index,
        arena: &mut Bump,
        recorder: &mut Recorder,
        consume: &mut dyn Consumer,
    ) -> Result<()> {
        let (text, width) = (recorder.piece.bytes, self.width);
        for &at in &index.after_closing_quotes {
            recorder.add(Kind::QuoteClosedMidField, at, || {
                "a quote closes in mid-field; if quotes are data here use --no-quotes, or --escape '\\' for \\\"".into()
            });
        }
        self.odd_rows.note_last_row(index, recorder.piece);
        let batch = batch_rows(self.positions.len());

        if self.is_regular(index, text) {
            for first in (0..index.records).step_by(batch) {
                let bounds = &index.bounds()[first * width..=(first + batch).min(index.records) * width];
                arena.reset();
                let rows = self.cut_regular(text, bounds, index.may_have_cr, arena);
                self.deliver(rows, index, |row| &bounds[row * width..=(row + 1) * width], recorder, consume)?;
            }
            return Ok(());
        }

        let mut all = index.each_record(text).peekable();
        let mut records = Vec::with_capacity(batch);
        while all.peek().is_some() {
            records.clear();
            let fits = |record: &&[u32]| {
                record.len() == width + 1 && !index.has_comments || self.odd_rows.admits_ragged(record, recorder)
            };
            records.extend(all.by_ref().take(batch).filter(fits));
            arena.reset();
            let rows = self.cut_irregular(text, &records, arena);
            self.deliver(rows, index, |row| records[row], recorder, consume)?;
        }
        Ok(())
    }

    pub(super) fn finish(&self, findings: &mut Findings) {
        self.odd_rows.finish(findings);
    }

    /// Whether every record has the header's width, so that a column is a stride through the index.
    fn is_regular(&self, index: &Index, text: &[u8]) -> bool {
        let ends = &index.bounds()[1..];
        let ends_record = |record: &[u32]| is_line_end(text[record[self.width - 1] as usize]);
        ends.len() == index.records * self.width
            && !index.has_comments
            && self.dialect.delimiter.len() <= 1
            && !self.dialect.skips_blanks
            && (self.width == 1 || ends.chunks_exact(self.width).all(ends_record))
    }

    fn cut_regular<'a>(&self, text: &'a [u8], bounds: &[u32], has_cr: bool, arena: &'a Bump) -> Rows<'a> {
        let befores = &bounds[..bounds.len() - 1];
        let starts = match self.width {
            1 => arena.alloc_slice_fill_iter(befores.iter().map(|before| before.wrapping_add(1))),
            _ => arena.alloc_slice_fill_iter(befores.chunks_exact(self.width).map(|record| record[0].wrapping_add(1))),
        };
        let cut = |&position: &usize| match position {
            0 if has_cr => self.cut_column::<true>(text, bounds, starts.len(), arena),
            _ => self.cut_column::<false>(text, &bounds[position..], starts.len(), arena),
        };
        let (columns, is_plain) = self.positions.iter().map(cut).unzip();
        Rows { starts, columns, is_plain, arena }
    }

    /// Also says whether the cells are plain. Looking at their ends here spares three later passes over them.
    #[inline(never)]
    fn cut_column<'a, const MAY_FOLLOW_CRLF: bool>(
        &self,
        text: &'a [u8],
        bounds: &[u32],
        rows: usize,
        arena: &'a Bump,
    ) -> (&'a mut [Cell<'a>], bool) {
        let (width, pairs) = (self.width, bounds.len() - 1);
        let (befores, ends) = (&bounds[..pairs], &bounds[1..][..pairs]);
        // The first has a doubt in its lowest bit, the second in its sign.
        let (mut at, mut at_starts, mut at_ends) = (0, 0, 0);
        let cells = arena.alloc_slice_fill_with(rows, |_| {
            let (before, end) = (befores[at], ends[at]);
            at += width;
            let cell = if MAY_FOLLOW_CRLF {
                cell::between(text, before, end)
            } else {
                &text[before.wrapping_add(1) as usize..end as usize]
            };
            if cell.is_empty() {
                std::hint::cold_path();
                at_starts = 1;
            } else {
                at_starts |= self.screen.doubts(cell[0], cell.len());
                at_ends |= i32::from(cell[cell.len() - 1] as i8) - i32::from(b'!');
            }
            cell
        });
        (cells, at_starts & 1 == 0 && at_ends >= 0)
    }

    fn cut_irregular<'a>(&self, text: &'a [u8], records: &[&[u32]], arena: &'a Bump) -> Rows<'a> {
        let column = |&position: &usize| {
            arena.alloc_slice_fill_iter(records.iter().map(|record| cell::raw(&self.dialect, text, record, position)))
        };
        let starts = arena.alloc_slice_fill_iter(records.iter().map(|record| record[0].wrapping_add(1)));
        Rows {
            starts,
            columns: self.positions.iter().map(column).collect(),
            is_plain: vec![false; self.positions.len()],
            arena,
        }
    }

    /// Decodes the raw cells, drops the rows that are no data, and passes the rest on.
    fn deliver<'r>(
        &self,
        mut rows: Rows,
        index: &Index,
        record_of: impl Fn(usize) -> &'r [u32],
        recorder: &mut Recorder,
        consume: &mut dyn Consumer,
    ) -> Result<()> {
        let arena = rows.arena;
        for (column, is_plain) in rows.columns.iter_mut().zip(&mut rows.is_plain) {
            *is_plain &= self.dialect.escape.is_none();
            if !*is_plain {
                self.decode(column, index, arena);
            }
        }
        if !rows.is_plain[self.probe] && rows.columns[self.probe].iter().any(|cell| self.odd_rows.screen.suspects(cell))
        {
            let keep = arena.alloc_slice_fill_with(rows.len(), |row| {
                let probe = rows.columns[self.probe][row];
                !self.odd_rows.screen.suspects(probe) || self.odd_rows.admits(probe, record_of(row), arena, recorder)
            });
            rows.retain(keep);
            // Files joined by `cat` bring their byte-order marks along.
            for (column, _) in rows.columns.iter_mut().zip(&self.positions).filter(|(_, position)| **position == 0) {
                for cell in column.iter_mut() {
                    *cell = cell.strip_prefix(UTF8_BOM).map_or(*cell, |raw| cell::decode(&self.dialect, raw, arena));
                }
            }
        }
        consume(rows, recorder)
    }

    fn decode<'a>(&self, column: &mut [Cell<'a>], index: &Index, arena: &'a Bump) {
        if self.dialect.escape.is_some() {
            for cell in column {
                let is_null = self.empties_null_marker && *cell == b"\\N";
                *cell = if is_null { &[] } else { cell::decode(&self.dialect, cell, arena) };
            }
        } else if let Some(quote) = self.dialect.quote.filter(|_| index.has_quotes) {
            for cell in column.iter_mut().filter(|cell| cell.first() == Some(&quote)) {
                *cell = match cell {
                    [_, inner @ .., _] if !index.has_inner_quotes => inner,
                    _ => cell::decode(&self.dialect, cell, arena),
                };
            }
        }
    }
}
