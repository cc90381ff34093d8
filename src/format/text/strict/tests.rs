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
