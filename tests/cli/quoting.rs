//! `--quote` and `--escape`. What is detected without them is in `dialects`.

use crate::common::{Dir, counts, refuses};

/// Asserts that with `flags`, the column `v` of these rows under the header `id,v` holds exactly
/// the `expected` values, which are given in sorted order.
#[track_caller]
fn has_values(rows: &str, flags: &[&str], expected: &[&str]) {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["v", "distinct"]).unwrap();
    for value in expected {
        writer.write_record([value, "1"]).unwrap();
    }
    let groups = String::from_utf8(writer.into_inner().unwrap()).unwrap();
    let flags = [&["-c", "v", "-b", "v"], flags].concat();
    counts(format!("id,v\n{rows}"), &flags, &groups, &[]);
}

#[test]
fn a_given_quote_protects_delimiters_and_line_ends() {
    has_values("1,~a,b~\n2,~c\nd~\n", &["--quote", "~"], &["a,b", "c\nd"]);
}

#[test]
fn a_given_quote_is_doubled_to_stand_for_itself() {
    has_values("1,'it''s'\n2,it's\n", &["--quote", "'"], &["it's"]);
}

#[test]
fn double_quotes_are_data_beside_another_quote() {
    has_values("1,\"a\"\n2,a\n3,~a~\n", &["--quote", "~"], &["\"a\"", "a"]);
}

#[test]
fn a_given_quote_stops_the_detection_of_single_quotes() {
    let content = "'id','v'\n'1','a'\n'2','b'\n";
    let flags = ["-c", "2", "-b", "2", "--quote", "\""];
    counts(content, &flags, "'v',distinct\n'a',1\n'b',1\n", &[]);
}

#[test]
fn a_given_quote_stops_the_detection_of_escapes() {
    let content = "id,v\n1,\"a \\\"b\\\", c\"\n2,d\n";
    counts(content, &["-c", "v"], "2\n", &["backslash"]);
    refuses(
        content,
        &["-c", "v", "--quote", "\""],
        &["line 2", "3 fields"],
    );
}

#[test]
fn a_given_quote_that_is_never_closed_is_an_error() {
    let flags = ["-c", "v", "--quote", "~"];
    refuses("id,v\n1,~open\n", &flags, &["line 2", "never closed"]);
}

#[test]
fn an_escape_protects_delimiters_and_line_ends() {
    has_values("1,a^,b\n2,c^\nd\n", &["--escape", "^"], &["a,b", "c\nd"]);
}

#[test]
fn an_escape_protects_a_quote() {
    has_values("1,\"a^\",b\"\n", &["--escape", "^"], &["a\",b"]);
}

#[test]
fn an_escape_protects_a_given_quote() {
    let flags = ["--escape", "\\", "--quote", "'"];
    has_values("1,'it\\'s, too'\n", &flags, &["it's, too"]);
}

#[test]
fn an_escape_works_without_quotes() {
    let flags = ["--escape", "\\", "--no-quotes"];
    has_values("1,\"a\\,b\"\n", &flags, &["\"a,b\""]);
}

#[test]
fn an_escaped_escape_does_not_protect_what_follows() {
    has_values("1,a^^\n2,\"b^^\"\n", &["--escape", "^"], &["a^", "b^"]);
}

#[test]
fn an_escaped_letter_may_stand_for_a_control_character() {
    has_values("1,a\\tb\n2,a\tb\n", &["--escape", "\\"], &["a\tb"]);
}

#[test]
fn backslashes_are_data_beside_another_escape() {
    has_values("1,C:\\new\n", &["--escape", "^"], &["C:\\new"]);
}

#[test]
fn an_escape_that_is_the_quote_means_doubling() {
    has_values("1,\"a\"\"b\"\n2,a\"b\n", &["--escape", "\""], &["a\"b"]);
}

#[test]
fn an_escape_at_the_end_of_the_input_is_an_error() {
    let flags = ["-c", "v", "--escape", "^"];
    refuses("id,v\n1,a^", &flags, &["line 2", "ends with an escape"]);
}

#[test]
fn a_quote_or_an_escape_is_one_ascii_character() {
    let dir = Dir::with("in", "id,v\n1,a\n");
    for flags in ["--quote ab", "--quote é", "--escape ab", "--escape é"] {
        let run = dir.run(&format!("count in -c v {flags}"));
        run.fails(2, &["one ASCII character"]);
    }
}

#[test]
fn a_quote_or_an_escape_must_differ_from_the_delimiter() {
    let dir = Dir::with("in", "id,v\n1,a\n");
    for flag in ["--quote", "--escape"] {
        let run = dir.run(&format!("count in -c v -d , {flag} ,"));
        run.fails(2, &["must differ"]);
    }
}

#[test]
fn a_quote_cannot_be_given_with_no_quotes() {
    Dir::with("in", "id,v\n1,a\n")
        .run("count in -c v --quote ~ --no-quotes")
        .fails(2, &["--quote", "--no-quotes"]);
}

#[test]
fn two_stray_quotes_that_swallow_rows_are_reported() {
    let csv = "id,title,kind\na,\"Heroes,song\nb,Low,album\nc,Mix 12\",disc\nd,Stage,album\n";
    let tsv = csv.replace(',', "\t");
    counts(
        &tsv,
        &["-c", "id"],
        "2\n",
        &["warning", "line 2", "--no-quotes"],
    );
    counts(&tsv, &["-c", "id", "--no-quotes"], "4\n", &[]);
    counts(
        csv,
        &["-c", "id", "--strict"],
        "2\n",
        &["note", "--no-quotes"],
    );
    counts(
        "id\ttitle\tkind\na\t\"two\nlines\"\tsong\n",
        &["-c", "id"],
        "1\n",
        &[],
    );
}
