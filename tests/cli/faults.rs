//! Bad input gets one line with the place and the cause, exit status 1, and no count.

use crate::common::{Dir, Run, counts, refuses, table};

#[test]
fn a_missing_file_is_named() {
    let dir = Dir::with("in", "a\n");
    dir.run("count in missing.csv").fails(1, &["missing.csv"]);
}

#[test]
fn a_directory_is_no_sketch_file() {
    Dir::new().run("inspect .").fails(1, &["directory"]);
}

#[test]
fn control_characters_in_a_files_name_are_spelled_out() {
    let run = Dir::new().run_with("count", "a\x1b[2Jb\n");
    run.fails(1, &["a\\u{1b}[2Jb\\n"]);
}

#[test]
fn an_open_quote_names_the_line_where_it_opens() {
    refuses(
        "a,b\n1,\"x\ny\"\n2,\"open\n3,z\n",
        &["-c", "a"],
        &["line 4", "never closed"],
    );
}

#[test]
fn an_open_quote_cannot_be_skipped() {
    refuses(
        "a,b\n1,\"open",
        &["-c", "a", "--skip-bad"],
        &["line 2", "never closed"],
    );
}

#[test]
fn an_open_quote_in_the_header_is_an_error() {
    refuses("a,\"b\n1,2\n", &["-c", "a"], &["line 1", "never closed"]);
}

/// Lines 4 and 6 have an extra field. Those of line 5 are only padding.
const EXTRA_FIELDS: &str = "a,b\r\n\"1\r\n\",2\r\n3,4,5\r\n6,7,,\r\n8,9,10\r\n";

#[test]
fn a_row_with_an_extra_field_is_an_error() {
    refuses(
        EXTRA_FIELDS,
        &["-c", "b"],
        &["line 4", "3 fields", "--skip-bad"],
    );
}

#[test]
fn rows_with_an_extra_field_may_be_skipped() {
    let words = ["skipped 2 bad rows", "line 4"];
    counts(EXTRA_FIELDS, &["-c", "b", "--skip-bad"], "2\n", &words);
}

#[test]
fn an_extra_field_in_every_row_is_still_an_error() {
    refuses("a,b\n1,2,3\n4,5,6\n", &["-c", "2"], &["line 2"]);
}

#[test]
fn the_limit_on_a_record_is_exact() {
    let content = |length: usize| format!("a\n{}\n{}\r\nb", "x".repeat(10), "y".repeat(length));
    counts(content(1024), &["--max-record-size", "1K"], "4\n", &[]);
    refuses(
        content(1025),
        &["--max-record-size", "1K"],
        &["line 3", "--max-record-size"],
    );
}

/// A row of two lines, or a bad one: first a bad time, and after it many with an extra field.
fn row_with_late_faults(number: usize) -> String {
    match number {
        30_000 => "soon,1".to_owned(),
        30_001.. if number.is_multiple_of(7) => "2024-01-01,1,extra".to_owned(),
        _ => format!("2024-01-01,\"{number}\n\""),
    }
}

#[test]
fn the_earliest_fault_is_reported_at_any_thread_count() {
    let dir = Dir::with("in", table("t,v", 100_000, row_with_late_faults));
    dir.write("worse", "t,v\nx,y,z\n");
    for threads in [1, 2, 3, 8, 32] {
        let mut command = dir.command(&format!("count in worse -c v -b t:day -j {threads}"));
        command.env("HLLC_CHUNK_SIZE", "4K");
        Run::of(&mut command).fails(1, &["in: line 60002: 'soon'"]);
    }
}

#[test]
fn groups_past_the_budget_stop_the_run_until_the_precision_is_lowered() {
    let content = table("k,v", 200_000, |row| format!("{},{row}", row % 400));
    let dir = Dir::with("in", content);
    dir.run("count in -c v -b k -p 12 --memory 1M")
        .fails(1, &["--precision", "--memory"]);
    let coarse = dir.run("count in -c v -b k -p 8 --memory 1M");
    assert_eq!(coarse.ok().lines().count(), 401);
}
