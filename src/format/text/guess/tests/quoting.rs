use super::{assert_held, assert_says, detect, detect_with};
use crate::format::text::Options;
use crate::format::text::guess::Table;

fn detect_dump(text: &str) -> Table {
    let options = Options {
        has_null_marker: true,
        ..Options::default()
    };
    detect_with(text, &[], &options)
}

#[test]
fn tabs_with_a_null_marker_are_a_dump() {
    let table = detect_dump("a\tb\n1\t\\N\n");
    assert_held("database dump");
    assert_eq!(table.dialect.quote, None);
    assert_eq!(table.dialect.escape, Some(b'\\'));
    assert!(table.findings.is_empty());
}

#[test]
fn a_quoted_column_is_no_dump() {
    let table = detect_dump("a\tb\n\"x\"\t\\N\n");
    assert_eq!(table.dialect.quote, Some(b'"'));
    assert_eq!(table.dialect.escape, None);
}

#[test]
fn backslashes_explain_quotes_in_mid_field() {
    let table = detect("a,b\n\"x\\\"y\",1\n", &[]);
    assert_held("backslashes");
    assert_eq!(table.dialect.quote, Some(b'"'));
    assert_eq!(table.dialect.escape, Some(b'\\'));
    assert_says(&table, "read with backslash escapes;");
}

#[test]
fn single_quotes_explain_ragged_rows() {
    let table = detect("a,b\n'x,y',1\n", &[]);
    assert_held("single quotes");
    assert_eq!(table.dialect.quote, Some(b'\''));
    assert_eq!(table.dialect.escape, None);
    assert_says(&table, "read with single quotes;");
}

#[test]
fn single_quotes_may_be_escaped() {
    let table = detect("a,b\n'x\\'y,z',1\n", &[]);
    assert_held("single quotes and backslashes");
    assert_eq!(table.dialect.quote, Some(b'\''));
    assert_eq!(table.dialect.escape, Some(b'\\'));
}

#[test]
fn quotes_among_tabs_may_be_data() {
    let table = detect("a\tb\n\"x\" y\t1\n", &[]);
    assert_held("tabs");
    assert_eq!(table.dialect.quote, None);
    assert_eq!(table.dialect.escape, None);
    assert_says(&table, "read with quotes as data;");
}

#[test]
fn tabs_may_be_escaped() {
    let table = detect("a\tb\n\"x\" y\t1\nu\\\tv\t2\n", &[]);
    assert_held("tabs and backslashes");
    assert_eq!(table.dialect.quote, None);
    assert_eq!(table.dialect.escape, Some(b'\\'));
}

#[test]
fn double_quotes_without_a_fault_stand() {
    let table = detect("a,b\n\"it's\",C:\\x\n", &[]);
    assert_eq!(table.dialect.quote, Some(b'"'));
    assert_eq!(table.dialect.escape, None);
    assert!(table.findings.is_empty());
}
