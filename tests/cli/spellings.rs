//! Notes on values that likely stand for something else. None fails `--strict`.

use crate::common::{Dir, counts, refuses, table};

/// Counts these cells under `--strict`, and asserts what [`counts`] does of `words`.
#[track_caller]
fn counts_cells(cells: &[&str], flags: &[&str], distinct: usize, words: &[&str]) {
    let content = table("x\tv", cells.len(), |row| format!("a\t{}", cells[row]));
    let flags = [&["-c", "v", "--strict"], flags].concat();
    counts(content, &flags, &format!("{distinct}\n"), words);
}

#[test]
fn words_for_a_missing_value_are_named_with_their_flags() {
    let words = ["note", "--null NULL --null '\\N' --null NaN"];
    counts_cells(&["ann", "NaN", "NULL", "\\N"], &[], 4, &words);
}

#[test]
fn a_word_that_null_names_gets_no_note() {
    counts_cells(&["ann", "NULL"], &["--null", "NULL"], 1, &[]);
}

#[test]
fn a_word_that_is_filtered_out_gets_no_note() {
    counts_cells(&["ann", "NULL"], &["-w", "v!=NULL"], 1, &[]);
}

#[test]
fn a_padded_word_needs_trim_too() {
    counts_cells(&["ann ", "NULL "], &[], 2, &["--trim --null NULL"]);
}

#[test]
fn na_gets_a_note_only_among_numbers() {
    counts_cells(&["FR", "NA"], &[], 2, &[]);
    counts_cells(&["12", "NA"], &[], 2, &["--null NA"]);
}

#[test]
fn a_word_is_found_in_json_and_in_lines() {
    let json = "{\"v\":\"None\"}\n{\"v\":null}\n";
    counts(json, &["-c", "v"], "1\n", &["--null None"]);
    counts("ann\nnull\n", &[], "2\n", &["--null null"]);
}

#[test]
fn only_the_first_rows_are_searched() {
    let with_null_in = |null_row| {
        let cell = |row| if row == null_row { "NULL" } else { "anne" };
        table("v,x", 30_000, |row| format!("{},1", cell(row)))
    };
    counts(with_null_in(9000), &["-c", "v"], "2\n", &["--null NULL"]);
    counts(with_null_in(29_000), &["-c", "v"], "2\n", &[]);
}

#[test]
fn a_number_in_two_forms_gets_a_note() {
    counts_cells(&["7", "101.00", "101"], &[], 3, &["'101' and '101.00'"]);
}

#[test]
fn different_numbers_in_two_forms_get_no_note() {
    counts_cells(&["1", "2.0", "1.5", "1.000", "03"], &[], 5, &[]);
}

#[test]
fn the_two_forms_may_be_in_two_files() {
    let dir = Dir::with("a", "v,x\n101,a\n");
    dir.write("b", "x,v\na,101.0\n");
    dir.run("count a b -c v").warns("2\n", &["'101.0'"]);
}

#[test]
fn a_filter_that_meets_its_number_in_another_form_gets_a_note() {
    counts_cells(&["101.0"], &["-w", "v=101"], 0, &["v=101", "'101.0'"]);
    counts_cells(&["101"], &["-w", "v!=101.0"], 1, &["'101'"]);
    counts_cells(&["101", "1010", "101.5"], &["-w", "v=101"], 1, &[]);
}

#[test]
fn a_rounded_id_gets_a_note() {
    for id in ["1.23457E+15", "1,23457E+15", "1.23456789012346e+17"] {
        counts_cells(&["12345678901", id], &[], 2, &[id, "rounded"]);
    }
}

#[test]
fn an_exponent_among_measurements_gets_no_note() {
    for other in ["0.25", "-4", "3.1E-05", "5.972E+24", "1.5E+08"] {
        counts_cells(&["1.23457E+15", other], &[], 2, &[]);
    }
}

#[test]
fn two_spellings_of_one_value_get_a_note_that_says_how_they_differ() {
    const ID: &str = "7c9e6679-7425-40de-944b-e07fc1f90ae7";
    for (first, second, difference) in [
        (ID, &*ID.to_uppercase(), "--ignore-case"),
        (ID, &format!("{{{ID}}}"), "--value-type uuid"),
        (ID, &ID.replace('-', ""), "--value-type uuid"),
        ("ann@example.com", "Ann@Example.com", "case"),
        ("00123", "123", "leading zeros"),
        ("00:1b:44:11:3a:b7", "00-1B-44-11-3A-B7", "dashes"),
        ("192.0.2.1", "::ffff:192.0.2.1", "one address"),
        ("2001:db8::1", "2001:0db8:0:0:0:0:0:1", "one address"),
    ] {
        counts_cells(&[first, "x", second], &[], 3, &[first, second, difference]);
    }
}

#[test]
fn values_that_only_resemble_each_other_get_no_note() {
    let cells = [
        "1-23",
        "12-3",
        "-12345678",
        "12345678",
        "1.1",
        "1.10",
        "10.0.0.11",
        "10.0.01.1",
    ];
    counts_cells(&cells, &[], cells.len(), &[]);
}

#[test]
fn a_lone_dash_is_a_missing_value_unless_it_is_a_sign() {
    counts_cells(&["192.0.2.1", "-"], &[], 2, &["--null -"]);
    counts_cells(&["+", "-"], &[], 2, &[]);
}

#[test]
fn a_column_of_json_containers_gets_a_note() {
    let tags = "{\"tags\":[\"a\",\"b\"]}\n{\"tags\":[\"b\",\"a\"]}\n";
    counts(tags, &["-c", "tags"], "2\n", &["array", "'tags[]'"]);
    counts(tags, &[], "2\n", &[]);
    counts_cells(&["{\"a\":1}"], &[], 1, &["object", "--extract"]);
    counts_cells(&["[draft]"], &[], 1, &[]);
}

#[test]
fn a_wrapped_value_is_answered_with_the_path_into_it() {
    let row = r#"{"n":1,"at":{"$date":"2024-01-05T10:00:00Z"},"Item":{"plan":{"S":"pro"}}}"#;
    refuses(row, &["-c", "n", "-b", "at:day"], &["'at.$date'"]);
    counts(
        row,
        &["-c", "n", "-w", "Item.plan=pro"],
        "0\n",
        &["'Item.plan.S'"],
    );
    counts(
        row,
        &["-c", "n", "-w", "Item.plan in pro"],
        "0\n",
        &["'Item.plan.S'"],
    );
}

#[test]
fn a_filter_that_matches_nothing_is_explained() {
    counts_cells(&["0123"], &["-w", "v=123"], 0, &["'0123' is not equal"]);
    counts_cells(
        &["::ffff:192.0.2.1"],
        &["-w", "v=192.0.2.1"],
        0,
        &["one address"],
    );
    counts_cells(&["1"], &["-w", "v=true"], 0, &["cells such as '1'"]);
    counts_cells(&["FR"], &["-w", "v!=x"], 1, &["not as a column"]);
    counts_cells(&["FR"], &["-w", "v!=DE"], 1, &[]);
}

#[test]
fn a_value_that_another_filter_has_dropped_is_not_said_to_be_absent() {
    counts_cells(&["FR", "DE"], &["-w", "v~F", "-w", "v in DE"], 0, &[]);
}

#[test]
fn a_date_that_equals_some_cells_and_misses_the_times_of_its_day_gets_a_note() {
    let cells = ["2024-01-05", "2024-01-05 10:00:00"];
    counts_cells(
        &cells,
        &["-w", "v=2024-01-05"],
        1,
        &["10:00:00", ">= and <"],
    );
}
