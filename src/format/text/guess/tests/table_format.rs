use super::{assert_held, forget_rules};
use crate::format::text::strict::Row;
use crate::format::text::table_format::{CellEvidence, FirstRow, Given, first_row, read_rows};

/// Takes `@` for a sketch. With a backslash before it, text COPY has to escape it.
struct AtSigns;

impl CellEvidence for AtSigns {
    fn is_null(&self, text: &[u8]) -> bool {
        text.is_empty()
    }

    fn is_sketch(&self, text: &[u8]) -> bool {
        matches!(text.trim_ascii(), b"@" | b"\\@")
    }

    fn resembles_sketch(&self, text: &[u8]) -> bool {
        text.contains(&b'@')
    }

    fn is_escaped_sketch(&self, raw: &[u8]) -> bool {
        raw == b"\\\\@"
    }

    fn was_escaped_sketch(&self, text: &[u8]) -> bool {
        text == b"\\@"
    }
}

const NO_FLAGS: Given = Given {
    format: None,
    first_row: None,
    sketch_fields: &[],
    cells: &AtSigns,
};

fn first_cells(text: &str) -> Result<Vec<String>, String> {
    forget_rules();
    let rows = read_rows(text.as_bytes(), &NO_FLAGS)?;
    let first_cell = |row: &Row| String::from_utf8_lossy(&row.cells[0].text).into_owned();
    Ok(rows.iter().map(first_cell).collect())
}

fn first_row_of(text: &str) -> FirstRow {
    let rows = read_rows(text.as_bytes(), &NO_FLAGS).unwrap();
    forget_rules();
    first_row(&rows[0], &NO_FLAGS)
}

#[track_caller]
fn assert_refused(text: &str, start: &str) {
    let error = first_cells(text).unwrap_err();
    assert!(error.starts_with(start), "{error}");
}

#[test]
fn an_escaped_sketch_means_text() {
    assert_eq!(first_cells("a\\tb,\\\\@\n").unwrap(), ["a\tb"]);
    assert_held("escapes in sketches");
}

#[test]
fn an_escaped_null_among_tabs_means_text() {
    assert_eq!(first_cells("a\\tb\t@\nc\t\\N\n").unwrap(), ["a\tb", "c"]);
    assert_held("escaped NULL among tabs");
}

#[test]
fn backslashes_among_bars_are_data() {
    assert_eq!(first_cells("C:\\new|@\n").unwrap(), ["C:\\new"]);
    assert_held("text needs tabs");
}

#[test]
fn quotes_among_commas_wrap_keys() {
    assert_eq!(first_cells("\"a\",@\n").unwrap(), ["a"]);
    assert_held("commas mean CSV");
}

#[test]
fn quotes_around_rows_are_refused() {
    assert_refused("\"a,@\nb\",@\n", "line 1: its quotes or backslashes");
    assert_held("quotes around rows");
}

#[test]
fn broken_csv_is_not_read_as_unaligned() {
    assert_refused("\"a\"b,@\n", "line 1: text follows a closing quote; CSV");
    assert_held("commas but no CSV");
}

#[test]
fn a_blank_line_among_bars_is_refused() {
    assert_refused("a|@\n\nb|@\n", "line 2: a blank line");
    assert_held("blank line in unaligned table");
}

#[test]
fn readings_that_disagree_are_refused() {
    assert_refused("a|@\n\"b\"|@\n", "line 2: its quotes or backslashes");
    assert_held("readings disagree");
}

#[test]
fn a_misfit_with_an_escaped_sketch_is_read_as_text() {
    assert_refused(
        "a\\q\t@\nb\tc\t\\\\@\n",
        "line 1: a backslash starts no known escape",
    );
    assert_held("ends in escaped sketch");
}

#[test]
fn a_misfit_with_bars_is_read_as_unaligned() {
    assert_refused("\"a|@\nb|c|@\n", "line 2: the row has 3 fields");
    assert_held("bars or tabs");
}

#[test]
fn a_row_with_a_null_is_data() {
    assert_eq!(first_row_of("a,\nb,@\n"), FirstRow::Data);
    assert_held("NULL in first row");
}

#[test]
fn a_row_with_a_sketch_is_data() {
    assert_eq!(first_row_of("a,@\n"), FirstRow::Data);
    assert_held("sketch in first row");
}

#[test]
fn a_row_of_names_is_a_header() {
    assert_eq!(first_row_of("k,users\na,@\n"), FirstRow::Header);
}

#[test]
fn doubled_quotes_mean_csv_once_text_is_ruled_out() {
    assert_eq!(first_cells("\"a\"\"b\"\t\\@\n").unwrap(), ["a\"b"]);
    assert_held("doubled quotes among tabs");
}
