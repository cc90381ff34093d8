//! Splits a whole table in memory, for `import`, where no key may change on its way in.
//!
//! The fields are found by the same index as in counting. The rest is stricter: text after a
//! closing quote and unknown escapes are errors, NULL is told from an empty string, and in a table
//! whose lines end in LF a lone CR is data.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter};

use super::index::{Backend, Dialect, Index, Indexer, cell};
use super::lines::is_line_end;

/// The index has offsets of 32 bits and needs a copy of the text, so a table is indexed in windows
/// of about this size. It was not tuned.
const WINDOW_BYTES: usize = 256 << 10;
/// A window grows until it holds a whole row, but not beyond this.
const MAX_WINDOW_BYTES: usize = 2 << 30;
/// In the copy that is indexed, this replaces a byte that must not act as punctuation.
const PLAIN_BYTE: u8 = b'_';

/// How a table writes a cell that holds a delimiter or a line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableFormat {
    /// In quotes, with its own quotes doubled.
    Csv,
    /// With backslash escapes, as PostgreSQL's text COPY and the MySQL client do.
    Text,
    /// As it is, as `psql -A` does.
    Unaligned,
}

impl TableFormat {
    /// What `--input-format` calls each. Detection tries them in this order.
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("csv", Self::Csv),
        ("text", Self::Text),
        ("unaligned", Self::Unaligned),
    ];
}

/// How a cell was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Bare,
    Quoted,
    Null,
}

/// One field of one row, without its quotes or escapes. A NULL's text is empty.
#[derive(Clone, Debug)]
pub(crate) struct Cell<'a> {
    pub(crate) text: Cow<'a, [u8]>,
    pub(crate) notation: Notation,
}

impl<'a> Cell<'a> {
    /// A cell without quotes. If it is empty, it is NULL.
    pub(crate) fn bare(text: impl Into<Cow<'a, [u8]>>) -> Self {
        let text = text.into();
        let notation = if text.is_empty() {
            Notation::Null
        } else {
            Notation::Bare
        };
        Self { text, notation }
    }
}

/// One record. It has at least one cell.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    /// The line on which it starts, if it came from text.
    pub(crate) line: Option<usize>,
    pub(crate) cells: Vec<Cell<'a>>,
}

impl Row<'_> {
    pub(crate) fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(|cell| &*cell.text)
    }

    /// Puts the row's place before a message.
    pub(crate) fn locate(&self, cause: &str) -> String {
        match self.line {
            Some(line) => format!("line {line}: {cause}"),
            None => cause.to_owned(),
        }
    }
}

/// All rows of `text`, leaving out blank lines.
pub(crate) fn split(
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
            let cell = decode(raw, self.format, self.delimiter);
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

/// The value of a field, or what is wrong with it.
fn decode(raw: &[u8], format: TableFormat, delimiter: u8) -> Result<Cell<'_>, &'static str> {
    match (format, raw) {
        (TableFormat::Csv, [b'"', rest @ ..]) => Ok(Cell {
            text: unquote(rest)?.into(),
            notation: Notation::Quoted,
        }),
        (TableFormat::Csv | TableFormat::Unaligned, _) => Ok(Cell::bare(raw)),
        (TableFormat::Text, b"\\N") => Ok(Cell {
            text: Cow::default(),
            notation: Notation::Null,
        }),
        (TableFormat::Text, _) => Ok(Cell {
            text: unescape(raw, delimiter)?.into(),
            notation: Notation::Bare,
        }),
    }
}

/// `rest` is a field after its opening quote. Only blanks may follow the closing one.
fn unquote(mut rest: &[u8]) -> Result<Vec<u8>, &'static str> {
    let mut text = Vec::new();
    loop {
        let quote = memchr(b'"', rest).ok_or("a quote is never closed")?;
        text.extend_from_slice(&rest[..quote]);
        rest = &rest[quote + 1..];
        let Some(after_pair) = rest.strip_prefix(b"\"") else {
            break;
        };
        text.push(b'"');
        rest = after_pair;
    }
    if !rest.trim_ascii().is_empty() {
        return Err("text follows a closing quote");
    }
    Ok(text)
}

fn unescape(mut rest: &[u8], delimiter: u8) -> Result<Vec<u8>, &'static str> {
    let mut text = Vec::with_capacity(rest.len());
    while let Some(backslash) = memchr(b'\\', rest) {
        text.extend_from_slice(&rest[..backslash]);
        let &next = rest.get(backslash + 1).ok_or("a backslash ends the line")?;
        if next == delimiter {
            text.push(delimiter);
        } else {
            text.push(escaped_byte(next).ok_or("a backslash starts no known escape")?);
        }
        rest = &rest[backslash + 2..];
    }
    text.extend_from_slice(rest);
    Ok(text)
}

/// The byte that a backslash and `letter` stand for. Only the escapes that servers write are known,
/// so that a table with any other is seen not to be in this format.
fn escaped_byte(letter: u8) -> Option<u8> {
    Some(match letter {
        b'\\' => b'\\',
        b'0' => 0,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::TableFormat::{Csv, Text};
    use super::{Notation, TableFormat, WINDOW_BYTES, split};

    fn fault(text: &str, format: TableFormat) -> String {
        split(text.as_bytes(), format, b',').unwrap_err()
    }

    #[test]
    fn an_open_quote_names_its_row() {
        assert_eq!(
            fault("a\n\n\"b\nc\n", Csv),
            "line 3: a quote is never closed"
        );
    }

    #[test]
    fn a_fault_before_an_open_quote_comes_first() {
        assert_eq!(
            fault("\"a\"b,\"c", Csv),
            "line 1: text follows a closing quote"
        );
    }

    #[test]
    fn a_backslash_may_not_end_a_line() {
        assert_eq!(
            fault("a\\\r\nb\r\n", Text),
            "line 1: a backslash ends the line"
        );
    }

    #[test]
    fn null_is_told_from_an_empty_string() {
        let rows = split(b",\"\"", Csv, b',').unwrap();
        assert_eq!(rows[0].cells[0].notation, Notation::Null);
        assert_eq!(rows[0].cells[1].notation, Notation::Quoted);
    }

    #[test]
    fn a_lone_carriage_return_is_data_among_line_feeds() {
        let rows = split(b"a\rb\r\n", Csv, b',').unwrap();
        assert_eq!(rows.len(), 1);
        assert_eq!(&*rows[0].cells[0].text, b"a\rb");
    }

    #[test]
    fn rows_go_on_from_one_window_to_the_next() {
        let text = "a,\"b\r\nc\"\r\n".repeat(WINDOW_BYTES / 4);
        let rows = split(text.as_bytes(), Csv, b',').unwrap();
        assert_eq!(rows.len(), WINDOW_BYTES / 4);
        for (number, row) in rows.iter().enumerate() {
            assert_eq!(row.line, Some(2 * number + 1));
            assert!(row.texts().eq([&b"a"[..], b"b\r\nc"]));
        }
    }

    #[test]
    fn a_row_may_be_longer_than_a_window() {
        let key = "a\n".repeat(WINDOW_BYTES);
        let text = format!("\"{key}\",1\nb,2\n");
        let rows = split(text.as_bytes(), Csv, b',').unwrap();
        assert_eq!(&*rows[0].cells[0].text, key.as_bytes());
        assert_eq!(rows[1].line, Some(WINDOW_BYTES + 2));
    }
}
