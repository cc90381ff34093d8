use super::{assert_held, assert_says, detect};

#[test]
fn a_byte_that_is_only_in_values_is_no_delimiter() {
    let table = detect("id\na;b\nc\n", &[]);
    assert_held("challenger is of no use");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_header_is_not_skipped_for_commas_in_short_rows() {
    let table = detect("a;b;c\nx,y;z\nu,v;w\n", &[]);
    assert_held("best skips a header");
    assert_eq!(table.dialect.delimiter, b";");
}

#[test]
fn a_header_is_not_skipped_for_semicolons_in_short_rows() {
    let table = detect("a,b,c\nx;y,z\nu;v,w\n", &[]);
    assert_held("challenger skips a header");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_delimiter_that_makes_columns_wins() {
    let table = detect("a;b\n1;2\n", &[]);
    assert_held("challenger fits first rows better");
    assert_eq!(table.dialect.delimiter, b";");
}

#[test]
fn a_delimiter_that_makes_ragged_rows_loses() {
    let table = detect("a,b;c\n1,2\n3,4\n", &[]);
    assert_held("best fits first rows better");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn later_rows_can_decide_for_another_delimiter() {
    let text = "a,b;c\n".to_owned() + &"1,2;3\n".repeat(70) + &"1;2\n".repeat(30);
    let table = detect(&text, &[]);
    assert_held("challenger fits sample better");
    assert_eq!(table.dialect.delimiter, b";");
}

#[test]
fn later_rows_can_decide_for_the_comma() {
    let text = "a,b;c\n".to_owned() + &"1,2;3\n".repeat(70) + &"1,2\n".repeat(30);
    let table = detect(&text, &[]);
    assert_held("best fits sample better");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_tab_holds_a_tie_silently() {
    let table = detect("a\tb;c\nx\ty;z\n", &[]);
    assert_held("best is a tab");
    assert_eq!(table.dialect.delimiter, b"\t");
    assert!(table.findings.is_empty());
}

#[test]
fn a_tab_wins_a_tie_silently() {
    let table = detect("a\tb,c\nx\ty,z\n", &[]);
    assert_held("challenger is a tab");
    assert_eq!(table.dialect.delimiter, b"\t");
    assert!(table.findings.is_empty());
}

#[test]
fn a_tie_goes_to_more_columns_with_a_warning() {
    let table = detect("a,b;c;d\nw,x;y;z\n", &[]);
    assert_held("tie");
    assert_says(&table, "split at ';', but ',' fits as well");
}

#[test]
fn a_bar_that_no_name_confirms_gets_a_note() {
    let table = detect("a|b\nx|y\n", &[]);
    assert_held("delimiter that ids hold");
    assert_says(&table, "split at '|', which is a guess");
}

#[test]
fn a_long_delimiter_takes_over_from_its_byte() {
    let table = detect("a||b\nx||y\n", &["a"]);
    assert_eq!(table.dialect.delimiter, b"||");
}

#[test]
fn a_long_delimiter_must_split_the_header() {
    let table = detect("id\nfe80::1\nx\ny\n", &[]);
    assert_held("long delimiter splits nothing");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_long_delimiter_must_fit_as_well() {
    let table = detect("a,b::c\n1,2\n3,4\n", &[]);
    assert_held("long delimiter fits worse");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_header_is_not_skipped_for_a_long_delimiter() {
    let table = detect("a,b,c\nx::y,z\nu::v,w\n", &[]);
    assert_held("long delimiter skips a header");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_long_delimiter_does_not_take_over_from_a_comma() {
    let table = detect("a,b::c\nx,y::z\n", &[]);
    assert_held("long delimiter is within cells");
    assert_eq!(table.dialect.delimiter, b",");
}

#[test]
fn a_blank_after_every_delimiter_belongs_to_it() {
    let table = detect("a, b\n1, 2\n", &[]);
    assert_eq!(table.header.names, ["a", "b"]);
}

#[test]
fn a_declaration_gives_the_delimiter() {
    let table = detect("sep=;\na,b;c\n1,2\n", &[]);
    assert_eq!(table.header.names, ["a,b", "c"]);
}
