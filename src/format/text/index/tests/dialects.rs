//! The dialects that the `csv` crate cannot judge, against cells that are written out.

use super::oracle::{ONE_CHUNK, check_dialect, plain_csv, scan};
use crate::format::text::index::{Backend, Dialect};

/// Asserts that `text` gives these cells, on every back end and in chunks of every size.
fn assert_cells(dialect: &Dialect, text: &str, expected: &[&[&str]]) {
    let records = scan(text.as_bytes(), dialect, Backend::Scalar, ONE_CHUNK).unwrap();
    let mut found: Vec<Vec<&str>> = Vec::new();
    for record in &records {
        let cells = record.cells.iter();
        found.push(cells.map(|cell| str::from_utf8(cell).unwrap()).collect());
    }
    assert_eq!(found, expected);
    for size in 1..text.len() {
        check_dialect(text.as_bytes(), dialect, size);
    }
}

#[test]
fn a_delimiter_of_two_bytes_splits_only_where_it_is_whole() {
    let dialect = Dialect {
        delimiter: b"||".to_vec(),
        ..plain_csv()
    };
    let text = "a||b|c||\"d||e\"\n||\n";
    assert_cells(&dialect, text, &[&["a", "b|c", "d||e"], &["", ""]]);
}

#[test]
fn an_escape_works_in_quotes_and_out() {
    let dialect = Dialect {
        escape: Some(b'\\'),
        ..plain_csv()
    };
    let text = "a\\,b,\"c\\\"d\",e\\\nf,\\t\\\\\\N\n";
    assert_cells(&dialect, text, &[&["a,b", "c\"d", "e\nf", "\t\\\\N"]]);
}

#[test]
fn a_comment_starts_only_where_a_record_does() {
    let dialect = Dialect {
        comment: Some(b'#'),
        ..plain_csv()
    };
    let text = "# it's \"open\na,#b\n\"\n#c\"\n";
    assert_cells(&dialect, text, &[&["a", "#b"], &["\n#c"]]);
}

#[test]
fn blanks_are_skipped_only_after_a_delimiter() {
    let dialect = Dialect {
        skips_blanks: true,
        ..plain_csv()
    };
    assert_cells(&dialect, " a,  b, \"c, d\"\n", &[&[" a", "b", "c, d"]]);
}

#[test]
fn another_quote_takes_the_place_of_the_double_quote() {
    let dialect = Dialect {
        quote: Some(b'\''),
        ..plain_csv()
    };
    assert_cells(&dialect, "'a,''b',\"c\n", &[&["a,'b", "\"c"]]);
}
