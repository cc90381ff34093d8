//! Trial readings of a whole table of sketches.

use super::first_row::first_row;
use super::given::{FirstRow, Given};
use crate::format::text::strict::{self, Cell, Row, TableFormat};

/// The delimiters that SQL clients write.
pub(super) const DELIMITERS: &[u8] = b",\t|;";

/// The rows of a table in one format.
pub(super) struct Reading<'a> {
    pub(super) format: TableFormat,
    pub(super) rows: Vec<Row<'a>>,
}

/// A table as each format reads it with one delimiter.
pub(super) struct Readings<'a, 'g> {
    pub(super) text: &'a [u8],
    pub(super) delimiter: u8,
    pub(super) given: &'g Given<'g>,
    /// Those in which the rows are equally wide and some field has only sketches.
    pub(super) fitting: Vec<Reading<'a>>,
}

impl<'a, 'g> Readings<'a, 'g> {
    /// Tries only the given format, if there is one.
    pub(super) fn try_all_formats(text: &'a [u8], delimiter: u8, given: &'g Given<'g>) -> Self {
        let mut fitting = Vec::new();
        for &(_, format) in TableFormat::NAMES {
            if given.format.is_none_or(|given| given == format)
                && let Ok(rows) = read_as(text, format, delimiter, given)
                && has_sketch_field(&rows, given)
            {
                fitting.push(Reading { format, rows });
            }
        }
        Self {
            text,
            delimiter,
            given,
            fitting,
        }
    }

    /// The rows in `format`, if that fits.
    pub(super) fn rows_in(&self, format: TableFormat) -> Option<&[Row<'a>]> {
        let reading = self
            .fitting
            .iter()
            .find(|reading| reading.format == format)?;
        Some(&reading.rows)
    }

    pub(super) fn fits(&self, format: TableFormat) -> bool {
        self.rows_in(format).is_some()
    }
}

/// The rows in one format. It is an error if they are not equally wide.
pub(super) fn read_as<'a>(
    text: &'a [u8],
    format: TableFormat,
    delimiter: u8,
    given: &Given,
) -> Result<Vec<Row<'a>>, String> {
    let mut rows = strict::split(text, format, delimiter)?;
    if given.format == Some(TableFormat::Unaligned)
        && let Some(joined) = join_broken_keys(text, delimiter, given)
    {
        rows = joined;
    }
    drop_repeated_headers(&mut rows, given);

    let width = rows.first().map_or(0, |row| row.cells.len());
    if let Some(row) = rows.iter().find(|row| row.cells.len() != width) {
        let fields = row.cells.len();
        let cause = format!("the row has {fields} fields where the first has {width}");
        return Err(row.locate(&cause));
    }
    Ok(rows)
}

/// Parts that were joined with `cat`, as Spark's are, each bring their header.
fn drop_repeated_headers(rows: &mut Vec<Row>, given: &Given) {
    if let Some(header) = rows.first().cloned()
        && first_row(&header, given) == FirstRow::Header
    {
        rows.retain(|row| row.line == header.line || !row.texts().eq(header.texts()));
    }
}

fn has_sketch_field(rows: &[Row], given: &Given) -> bool {
    let Some(first) = rows.first() else {
        return false;
    };
    let data = match first_row(first, given) {
        FirstRow::Header => &rows[1..],
        FirstRow::Data => rows,
    };
    let has_only_sketches = |field: usize| {
        data.iter()
            .all(|row| is_sketch_or_null(&row.cells[field].text, given))
    };
    (0..first.cells.len()).rev().any(has_only_sketches)
}

fn is_sketch_or_null(text: &[u8], given: &Given) -> bool {
    if given.cells.is_null(text) {
        return true;
    }
    // With the wrong delimiter, a cell may start with a sketch and go on into the next field.
    let occurs = |&delimiter: &u8| memchr::memchr(delimiter, text).is_some();
    given.cells.resembles_sketch(text) && !DELIMITERS.iter().any(occurs)
}

/// Splits an unaligned table whose keys hold line ends or the delimiter. Each row runs up to the
/// next line that ends in a sketch or a NULL. `None` if the table does not end with such a line.
fn join_broken_keys<'a>(text: &'a [u8], delimiter: u8, given: &Given) -> Option<Vec<Row<'a>>> {
    let mut rows = Vec::new();
    let mut row_start = 0;
    let mut row_line = 1;
    let mut next_line_start = 0;
    for (line, number) in text.split_inclusive(|&byte| byte == b'\n').zip(1..) {
        let line_start = next_line_start;
        next_line_start += line.len();
        let Some(last_delimiter) = memchr::memrchr(delimiter, line) else {
            continue;
        };
        let last_cell = line[last_delimiter + 1..].trim_ascii_end();
        let may_be_header = number == 1 && given.first_row != Some(FirstRow::Data);
        let cells = given.cells;
        if may_be_header || cells.is_null(last_cell) || cells.resembles_sketch(last_cell) {
            let keys = &text[row_start..line_start + last_delimiter];
            rows.push(Row {
                line: Some(row_line),
                cells: vec![Cell::bare(keys), Cell::bare(last_cell)],
            });
            row_start = next_line_start;
            row_line = number + 1;
        }
    }
    if !text[row_start..].trim_ascii().is_empty() {
        return None;
    }
    // If any row has a single key, all have, and a delimiter in the others is part of the key.
    let has_several_keys = |row: &Row| row.cells[0].text.contains(&delimiter);
    if rows.iter().all(has_several_keys) {
        for row in &mut rows {
            split_keys(row, delimiter);
        }
    }
    Some(rows)
}

/// Replaces a row's first cell by its parts.
fn split_keys(row: &mut Row, delimiter: u8) {
    let joined = row.cells.remove(0).text;
    let keys = joined.split(|&byte| byte == delimiter);
    row.cells
        .splice(..0, keys.map(|key| Cell::bare(key.to_vec())));
}
