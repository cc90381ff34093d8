//! Finds out how a table of keys and sketches is written, and whether it has a header.
//!
//! The detector of `count` guesses from a sample. Here no row may be lost or changed, so the whole
//! table is read in each format, and the sketches show which readings fit. Where those disagree and
//! nothing in the table decides, the user is asked.

use super::registers::Outcome;
use super::system::{System, is_null};
use crate::format::text::strict::{self, Cell, Notation, Row, TableFormat};

/// The delimiters that SQL clients write.
const DELIMITERS: &[u8] = b",\t|;";

const CSV_ADVICE: &str = "; CSV doubles a quote within quotes (in Spark, set escape to '\"'), \
    and for a table that quotes nothing give --input-format unaligned";

/// What the first row of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FirstRow {
    Header,
    Data,
}

/// What the flags say about a table. `None` leaves a matter to detection.
pub(super) struct Given {
    pub(super) system: System,
    pub(super) format: Option<TableFormat>,
    pub(super) first_row: Option<FirstRow>,
    /// The positions of the sketch fields that were given by number.
    pub(super) sketch_fields: Vec<usize>,
}

/// A table as each format reads it with one delimiter.
struct Readings<'a, 'g> {
    text: &'a [u8],
    delimiter: u8,
    given: &'g Given,
    /// Those in which the rows are equally wide and some field has only sketches.
    fitting: Vec<FormatReading<'a>>,
}

/// The rows of a table in one format.
struct FormatReading<'a> {
    format: TableFormat,
    rows: Vec<Row<'a>>,
}

/// All rows of the table, the header among them. They are equally wide.
pub(super) fn read_rows<'a>(text: &'a [u8], given: &Given) -> Outcome<Vec<Row<'a>>> {
    let delimiters = delimiters_from_the_end(text);
    for &delimiter in &delimiters {
        let mut readings = Readings::new(text, delimiter, given);
        if readings.fitting.is_empty() {
            continue;
        }
        if given.format.is_none() {
            readings.narrow();
            readings.check()?;
        }
        return Ok(readings.fitting.swap_remove(0).rows);
    }
    // Nothing fits. The likeliest reading shows where the fault is, here or when its sketches are
    // decoded.
    let delimiter = delimiters[0];
    let format = given
        .format
        .unwrap_or_else(|| likeliest_format(text, delimiter));
    let advice = match (format, given.format) {
        (TableFormat::Csv, None) => CSV_ADVICE,
        (TableFormat::Unaligned, None) => {
            "; if a key holds the delimiter or a line end, \
             write the table as CSV or give --input-format unaligned"
        }
        (TableFormat::Unaligned, Some(_)) => {
            "; write the table as CSV, which shows where each key ends"
        }
        _ => "",
    };
    read_as(text, format, delimiter, given).map_err(|cause| cause + advice)
}

/// A first row is the header unless it has a sketch, or a NULL where one would be. That is in the
/// last field, unless fields were given by number.
pub(super) fn is_header(row: &Row, given: &Given) -> bool {
    if let Some(first_row) = given.first_row {
        return first_row == FirstRow::Header;
    }
    let last_field = [row.cells.len() - 1];
    let fields = match given.sketch_fields.as_slice() {
        [] => &last_field,
        numbered => numbered,
    };
    let mut cells = fields.iter().filter_map(|&field| row.cells.get(field));
    let has_null = cells.any(|cell| is_null(&cell.text));
    !has_null && !row.texts().any(|text| given.system.resembles_sketch(text))
}

/// The delimiters that occur, or else a comma. The one that occurs last comes first, since that is
/// the right one whenever a sketch ends the row.
fn delimiters_from_the_end(text: &[u8]) -> Vec<u8> {
    let mut offsets: Vec<_> = DELIMITERS
        .iter()
        .filter_map(|&delimiter| memchr::memrchr(delimiter, text))
        .collect();
    if offsets.is_empty() {
        return vec![b','];
    }
    offsets.sort_unstable();
    offsets.iter().rev().map(|&at| text[at]).collect()
}

/// The format of a table that fits none.
fn likeliest_format(text: &[u8], delimiter: u8) -> TableFormat {
    let ends_cell = |&byte: &u8| byte == delimiter || byte == b'\n';
    let last_cell = text.trim_ascii_end().rsplit(ends_cell).next();
    // Text COPY doubles the backslash of PostgreSQL's `\x`.
    if last_cell.is_some_and(|cell| cell.starts_with(b"\\\\x")) {
        TableFormat::Text
    } else if matches!(delimiter, b'|' | b'\t') {
        TableFormat::Unaligned
    } else {
        TableFormat::Csv
    }
}

impl<'a, 'g> Readings<'a, 'g> {
    /// Tries only the given format, if there is one.
    fn new(text: &'a [u8], delimiter: u8, given: &'g Given) -> Self {
        let mut fitting = Vec::new();
        for &(_, format) in TableFormat::NAMES {
            if given.format.is_none_or(|given| given == format)
                && let Ok(rows) = read_as(text, format, delimiter, given)
                && has_sketch_field(&rows, given)
            {
                fitting.push(FormatReading { format, rows });
            }
        }
        Self {
            text,
            delimiter,
            given,
            fitting,
        }
    }

    /// The rows in `format`. There are none if it does not fit.
    fn rows_in(&self, format: TableFormat) -> &[Row<'a>] {
        let reading = self.fitting.iter().find(|reading| reading.format == format);
        reading.map_or(&[], |reading| &reading.rows)
    }

    fn fits(&self, format: TableFormat) -> bool {
        !self.rows_in(format).is_empty()
    }

    fn has_csv_delimiter(&self) -> bool {
        matches!(self.delimiter, b',' | b';')
    }

    /// Drops the readings that the table speaks against. At least one is left.
    fn narrow(&mut self) {
        let has_tabs = self.delimiter == b'\t';
        // Doris and Hive write `\N` in CSV too, so it shows text COPY only among tabs.
        if self.has_escaped_sketch() || (has_tabs && self.has_escaped_null()) {
            self.fitting
                .retain(|reading| reading.format == TableFormat::Text);
        } else if (has_tabs && !self.fits(TableFormat::Text) && self.has_doubled_quotes())
            || (self.has_csv_delimiter() && self.fits(TableFormat::Csv))
        {
            self.fitting
                .retain(|reading| reading.format == TableFormat::Csv);
        } else if !has_tabs && self.fitting.len() > 1 {
            self.fitting
                .retain(|reading| reading.format != TableFormat::Text);
        }
    }

    /// PostgreSQL's hex starts with a backslash, and its base64 is broken into lines. So text COPY
    /// has to escape either.
    fn has_escaped_sketch(&self) -> bool {
        let system = self.given.system;
        let was_escaped = |text: &[u8]| {
            system.resembles_sketch(text) && (text.starts_with(b"\\") || text.contains(&b'\n'))
        };
        let rows = self.rows_in(TableFormat::Text).iter();
        system == System::Postgres && rows.flat_map(Row::texts).any(was_escaped)
    }

    fn has_escaped_null(&self) -> bool {
        let rows = self.rows_in(TableFormat::Text).iter();
        let mut last_cells = rows.filter_map(|row| row.cells.last());
        last_cells.any(|cell| cell.notation == Notation::Null)
    }

    /// Whether some cell has a quote written the way that only CSV writes it.
    fn has_doubled_quotes(&self) -> bool {
        let mut cells = self
            .rows_in(TableFormat::Csv)
            .iter()
            .flat_map(|row| &row.cells);
        cells.any(|cell| cell.notation == Notation::Quoted && cell.text.contains(&b'"'))
    }

    /// Fails if the readings that are left cannot be trusted.
    fn check(&self) -> Outcome<()> {
        const ASK_FOR_FORMAT: &str = "its quotes or backslashes may be part of a key; give \
            --input-format csv if quotes wrap keys, text if backslashes are escapes, or unaligned \
            if neither";
        if let Some(row) = self.swallowed_row() {
            return Err(row.locate(ASK_FOR_FORMAT));
        }
        if self.has_csv_delimiter() && !self.fits(TableFormat::Csv) && !self.has_escaped_sketch() {
            let fault = read_as(self.text, TableFormat::Csv, self.delimiter, self.given).err();
            return Err(fault.unwrap_or_else(|| "it is not CSV".to_owned()) + CSV_ADVICE);
        }
        // `psql -A` writes no blank line, except for a key that starts with a line end.
        let mut lines = self.text.trim_ascii_end().split(|&byte| byte == b'\n');
        if self.delimiter == b'|'
            && self.fits(TableFormat::Unaligned)
            && let Some(lines_above) = lines.position(|line| matches!(line, b"" | b"\r"))
        {
            let line = lines_above + 1;
            return Err(format!(
                "line {line}: a blank line may be part of a key; give --input-format unaligned or csv"
            ));
        }
        for other in &self.fitting[1..] {
            for (row, other_row) in self.fitting[0].rows.iter().zip(&other.rows) {
                if !row.texts().eq(other_row.texts()) {
                    return Err(row.locate(ASK_FOR_FORMAT));
                }
            }
        }
        Ok(())
    }

    /// Quotes that belong to two different keys make one cell of the rows between them. It then has
    /// a whole line that ends in the delimiter and a sketch.
    fn swallowed_row(&self) -> Option<&Row<'a>> {
        let is_row = |line: &[u8]| {
            line.ends_with(b"\n")
                && memchr::memrchr(self.delimiter, line)
                    .is_some_and(|at| self.given.system.is_sketch(&line[at + 1..]))
        };
        let holds_row = |cell: &[u8]| cell.split_inclusive(|&byte| byte == b'\n').any(is_row);
        let mut rows = self.rows_in(TableFormat::Csv).iter();
        rows.find(|row| row.texts().any(holds_row))
    }
}

/// The rows in one format. It is an error if they are not equally wide.
fn read_as<'a>(
    text: &'a [u8],
    format: TableFormat,
    delimiter: u8,
    given: &Given,
) -> Outcome<Vec<Row<'a>>> {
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
        && is_header(&header, given)
    {
        rows.retain(|row| row.line == header.line || !row.texts().eq(header.texts()));
    }
}

fn has_sketch_field(rows: &[Row], given: &Given) -> bool {
    let Some(first) = rows.first() else {
        return false;
    };
    let data = &rows[usize::from(is_header(first, given))..];
    let has_only_sketches = |field: usize| {
        data.iter()
            .all(|row| is_sketch_or_null(&row.cells[field].text, given))
    };
    (0..first.cells.len()).rev().any(has_only_sketches)
}

fn is_sketch_or_null(text: &[u8], given: &Given) -> bool {
    if is_null(text) {
        return true;
    }
    // With the wrong delimiter, a cell may start with a sketch and go on into the next field.
    let occurs = |&delimiter: &u8| memchr::memchr(delimiter, text).is_some();
    given.system.resembles_sketch(text) && !DELIMITERS.iter().any(occurs)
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
        if may_be_header || is_null(last_cell) || given.system.resembles_sketch(last_cell) {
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

#[cfg(test)]
mod tests {
    use super::{Given, Outcome, Row, System, is_header, read_rows};

    const NO_FLAGS: Given = Given {
        system: System::Postgres,
        format: None,
        first_row: None,
        sketch_fields: Vec::new(),
    };

    /// Puts a sketch in the place of each `@`. After a backslash, it is written as PostgreSQL does.
    fn with_sketches(text: &str) -> Vec<u8> {
        text.replace("\\@", "\\x@")
            .replace('@', "118b7f")
            .into_bytes()
    }

    fn first_cells(text: &str) -> Outcome<Vec<String>> {
        let text = with_sketches(text);
        let first_cell = |row: &Row| String::from_utf8_lossy(&row.cells[0].text).into_owned();
        Ok(read_rows(&text, &NO_FLAGS)?
            .iter()
            .map(first_cell)
            .collect())
    }

    fn has_header(text: &str) -> bool {
        let text = with_sketches(text);
        is_header(&read_rows(&text, &NO_FLAGS).unwrap()[0], &NO_FLAGS)
    }

    #[track_caller]
    fn assert_refused(text: &str, start: &str) {
        let error = first_cells(text).unwrap_err();
        assert!(error.starts_with(start), "{error}");
    }

    #[test]
    fn an_escaped_sketch_means_text() {
        assert_eq!(first_cells("a\\tb,\\\\@\n").unwrap(), ["a\tb"]);
    }

    #[test]
    fn an_escaped_null_among_tabs_means_text() {
        assert_eq!(first_cells("a\\tb\t@\nc\t\\N\n").unwrap(), ["a\tb", "c"]);
    }

    #[test]
    fn backslashes_among_bars_are_data() {
        assert_eq!(first_cells("C:\\new|@\n").unwrap(), ["C:\\new"]);
    }

    #[test]
    fn quotes_among_commas_wrap_keys() {
        assert_eq!(first_cells("\"a\",@\n").unwrap(), ["a"]);
    }

    #[test]
    fn quotes_around_rows_are_refused() {
        assert_refused("\"a,@\nb\",@\n", "line 1: its quotes or backslashes");
    }

    #[test]
    fn broken_csv_is_not_read_as_unaligned() {
        assert_refused("\"a\"b,@\n", "line 1: text follows a closing quote; CSV");
    }

    #[test]
    fn a_blank_line_among_bars_is_refused() {
        assert_refused("a|@\n\nb|@\n", "line 2: a blank line");
    }

    #[test]
    fn readings_that_disagree_are_refused() {
        assert_refused("a|@\n\"b\"|@\n", "line 2: its quotes or backslashes");
    }

    #[test]
    fn a_misfit_with_an_escaped_sketch_is_read_as_text() {
        assert_refused(
            "a\\q\t@\nb\tc\t\\\\@\n",
            "line 1: a backslash starts no known escape",
        );
    }

    #[test]
    fn a_misfit_with_bars_is_read_as_unaligned() {
        assert_refused("\"a|@\nb|c|@\n", "line 2: the row has 3 fields");
    }

    #[test]
    fn a_row_with_a_null_is_data() {
        assert!(!has_header("a,\nb,@\n"));
    }

    #[test]
    fn a_row_with_a_sketch_is_data() {
        assert!(!has_header("a,@\n"));
    }

    #[test]
    fn a_row_of_names_is_a_header() {
        assert!(has_header("k,users\na,@\n"));
    }

    #[test]
    fn doubled_quotes_mean_csv_once_text_is_ruled_out() {
        assert_eq!(first_cells("\"a\"\"b\"\t\\@\n").unwrap(), ["a\"b"]);
    }
}
