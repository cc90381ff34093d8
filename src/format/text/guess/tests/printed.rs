use super::{assert_held, find};
use crate::format::text::Options;
use crate::format::text::guess::Detected;

const MARKDOWN: &str = "| a | b |\n|---|---|\n| 1 | 2 |\n";

#[track_caller]
fn assert_delimited(text: &str, names: &[&str], options: &Options) {
    assert!(matches!(find(text, names, options), Detected::Delimited(_)));
}

#[test]
fn a_rule_makes_a_printed_table() {
    let detected = find(MARKDOWN, &[], &Options::default());
    assert!(matches!(detected, Detected::Printed(table) if table.header.names == ["a", "b"]));
}

#[test]
fn a_given_quote_means_csv() {
    let options = Options {
        quote: Some(Some(b'"')),
        ..Options::default()
    };
    assert_delimited(MARKDOWN, &[], &options);
    assert_held("quote given");
}

#[test]
fn another_delimiter_means_csv() {
    let options = Options {
        delimiter: Some(b",".to_vec()),
        ..Options::default()
    };
    assert_delimited(MARKDOWN, &[], &options);
    assert_held("other delimiter given");
}

#[test]
fn a_given_bar_keeps_its_numbering() {
    let options = Options {
        delimiter: Some(b"|".to_vec()),
        ..Options::default()
    };
    assert_delimited(MARKDOWN, &[], &options);
    assert_held("numbers that count the border");
}

#[test]
fn no_header_means_no_rule_below_it() {
    let options = Options {
        has_header: false,
        ..Options::default()
    };
    assert_delimited(MARKDOWN, &[], &options);
    assert_held("header declared absent");
}

#[test]
fn a_rule_within_quotes_is_data() {
    assert_delimited("t\n\"\n| a |\n|---|\n\"\n", &[], &Options::default());
    assert_held("rule within quotes");
}

#[test]
fn a_rule_among_rows_is_data() {
    assert_delimited("a,b\n1,2\n-----\n3,4\n", &[], &Options::default());
    assert_held("rule among rows");
}

#[test]
fn the_querys_names_overrule_a_rule() {
    assert_delimited("Sales\n-----\na,b\n1,2\n", &["a"], &Options::default());
    assert_held("names elsewhere");
}

#[test]
fn an_underlined_title_is_no_header() {
    assert_delimited("Sales\n-----\na,b\n1,2\n", &[], &Options::default());
    assert_held("underlined title");
}

#[test]
fn dashes_shorter_than_the_name_are_a_value() {
    assert_delimited("name\n--\nann\n", &[], &Options::default());
    assert_held("dashes too short");
}

#[test]
fn a_table_without_padding_is_delimited() {
    assert_delimited("id|b\n--|-\n1|2\n", &[], &Options::default());
    assert_held("delimited without padding");
}
