//! Splits a whole table in memory, for `import`, where no key may change on its way in.
//!
//! The fields are found by the same index as in counting. The rest is stricter: text after a
//! closing quote and unknown escapes are errors, NULL is told from an empty string, and in a table
//! whose lines end in LF a lone CR is data.

mod decode;
mod row;
#[cfg(test)]
mod tests;

use memchr::{memchr, memchr_iter};
pub(crate) use row::{Cell, Notation, Row, TableFormat};

use super::index::{Backend, Dialect, Index, Indexer, cell};
use super::lines::is_line_end;

/// The index has offsets of 32 bits and needs a copy of the text, so a table is indexed in windows
/// of about this size. It was not tuned.
const WINDOW_BYTES: usize = 256 << 10;
/// A window grows until it holds a whole row, but not beyond this.
const MAX_WINDOW_BYTES: usize = 2 << 30;
/// In the copy that is indexed, this replaces a byte that must not act as punctuation.
const PLAIN_BYTE: u8 = b'_';

/// All rows of `text`, leaving out blank lines.
pub(super) fn split(
    text: &[u8],
    format: TableFormat,
    delimiter: u8,
) -> Result<Vec<Row<'_>>, String> {
    let mut splitter = Splitter::new(text, format, delimiter);
    let mut rest = text;
    let mut window_bytes = WINDOW_BYTES;
    while !rest.is_empty() {
        let window = splitter.whole_lines(rest, window_bytes);
        if window.len() > MAX_WINDOW_BYTES {
            let line = splitter.line;
            return Err(format!(
                "line {line}: the row is too long; a quote may never be closed"
            ));
        }
        let consumed = splitter.split_window(window, rest.len())?;
        if consumed == 0 {
            window_bytes = 2 * window.len();
        }
        rest = &rest[consumed..];
    }
    Ok(splitter.rows)
}

/// Collects the rows of one table, window by window.
struct Splitter<'a> {
    format: TableFormat,
    delimiter: u8,
    /// LF, or CR if the table has no LF at all.
    line_end: u8,
    indexer: Indexer,
    /// The line on which the next record starts.
    line: usize,
    rows: Vec<Row<'a>>,
}

impl<'a> Splitter<'a> {
    fn new(text: &[u8], format: TableFormat, delimiter: u8) -> Self {
        let mut dialect = Dialect {
            delimiter: vec![delimiter],
            ..Dialect::default()
        };
        match format {
            TableFormat::Csv => dialect.quote = Some(b'"'),
            TableFormat::Text => dialect.escape = Some(b'\\'),
            TableFormat::Unaligned => {}
        }
        Self {
            format,
            delimiter,
            line_end: if text.contains(&b'\n') { b'\n' } else { b'\r' },
            indexer: Indexer {
                dialect,
                backend: Backend::fastest(),
            },
            line: 1,
            rows: Vec::new(),
        }
    }

    /// The first `length` bytes of `text`, and the rest of the line in which they end.
    fn whole_lines(&self, text: &'a [u8], length: usize) -> &'a [u8] {
        let beyond = text.get(length..).unwrap_or_default();
        match memchr(self.line_end, beyond) {
            Some(at) => &text[..=length + at],
            None => text,
        }
    }

    /// Takes the whole records in `window`, and returns their length. `bytes_left` is how much of
    /// the table there is from the window's start on.
    fn split_window(&mut self, window: &'a [u8], bytes_left: usize) -> Result<usize, String> {
        let is_last = window.len() == bytes_left;
        let mut copy = window.to_vec();
        if self.line_end == b'\n' {
            hide_lone_carriage_returns(window, &mut copy);
        }
        if is_last {
            // This ends the last record even within quotes, so that decoding it finds the fault.
            // What is left over lies beyond the window, and so reads as blank lines.
            copy.extend_from_slice(b"\n\"\n");
        }
        if self.format == TableFormat::Text {
            hide_backslashes_at_line_ends(window, &mut copy);
        }

        let mut index = Index::default();
        self.indexer.index(&copy, 0, false, &mut index);
        for bounds in index.each_record(&copy) {
            self.take_record(window, &copy, bounds)?;
        }
        Ok(if is_last { window.len() } else { index.end })
    }

    /// `bounds` are offsets in `copy`, and the cells are cut from the same places in `window`.
    fn take_record(&mut self, window: &'a [u8], copy: &[u8], bounds: &[u32]) -> Result<(), String> {
        let mut row = Row {
            line: Some(self.line),
            cells: Vec::with_capacity(bounds.len() - 1),
        };
        self.line += 1;
        for &[before, end] in bounds.array_windows() {
            let start = end as usize - cell::between(copy, before, end).len();
            let raw = &window[start.min(window.len())..window.len().min(end as usize)];
            let is_blank_line = raw.is_empty() && bounds.len() == 2;
            if is_blank_line {
                return Ok(());
            }
            self.line += memchr_iter(b'\n', raw).count();
            let cell = decode::cell(raw, self.format, self.delimiter);
            row.cells.push(cell.map_err(|cause| row.locate(cause))?);
        }
        self.rows.push(row);
        Ok(())
    }
}

/// To the index a lone CR ends a record. Here it is part of a key.
fn hide_lone_carriage_returns(window: &[u8], copy: &mut [u8]) {
    for at in memchr_iter(b'\r', window) {
        if window.get(at + 1) != Some(&b'\n') {
            copy[at] = PLAIN_BYTE;
        }
    }
}

/// To the index a backslash makes a line end data. Here the record ends, and decoding refuses it.
fn hide_backslashes_at_line_ends(window: &[u8], copy: &mut [u8]) {
    for at in memchr_iter(b'\\', window) {
        if copy.get(at + 1).is_some_and(|&next| is_line_end(next)) {
            copy[at] = PLAIN_BYTE;
        }
    }
}
