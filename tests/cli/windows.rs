//! Several windows at once, and the span of rows that is shown.

use crate::common::{Dir, Run, counts, table};

const VISITS: &str =
    "ts,user\n2024-01-01,a\n2024-01-02,b\n2024-01-02,c\n2024-01-04,a\n2024-02-01,d\n";

/// Checks the rows by day: estimated, exact, and from a saved sketch.
#[track_caller]
fn shows(flags: &str, expected: &str) {
    for run in run_each_way(flags) {
        run.prints(expected);
    }
}

#[track_caller]
fn shows_with_note(flags: &str, expected: &str, note: &str) {
    for run in run_each_way(flags) {
        run.warns(expected, &["note", note]);
    }
}

fn run_each_way(flags: &str) -> [Run; 3] {
    let dir = Dir::with("in", VISITS);
    dir.run("sketch in -c user -b ts:day -o s.hll").ok();
    let commands = [
        "count in -c user -b ts:day",
        "count in -c user -b ts:day --exact",
        "estimate s.hll -b ts",
    ];
    commands.map(|command| dir.run(&format!("{command} {flags}")))
}

#[test]
fn several_windows_add_a_field_and_keep_their_order() {
    let expected = "ts,window,distinct\n2024-01-04,7,3\n2024-01-04,1,1\n2024-01-04,3,3\n";
    shows(
        "--window 7,1,3 --since 2024-01-04 --until 2024-01-04",
        expected,
    );
}

#[test]
fn one_window_adds_no_field() {
    shows("--window 30 --since 2024-02", "ts,distinct\n2024-02-01,2\n");
}

#[test]
fn until_takes_in_all_of_the_period_that_it_names() {
    let expected = "ts,distinct\n2024-01-02,3\n2024-01-04,3\n";
    shows_with_note(
        "--cumulative --since 2024-01-02 --until 2024-01",
        expected,
        "--fill",
    );
}

#[test]
fn top_ranks_only_the_rows_that_are_shown() {
    shows("--since 2024-01-03 --top 1", "ts,distinct\n2024-01-04,1\n");
}

#[test]
fn the_total_keeps_the_rows_that_are_not_shown() {
    shows_with_note(
        "--since 2024-02 --total",
        "ts,distinct\n2024-02-01,1\n(total),4\n",
        "the total includes",
    );
}

#[test]
fn a_span_is_in_the_zone_of_the_buckets() {
    let flags = [
        "-c=user",
        "-b=ts:day",
        "--tz=Asia/Tokyo",
        "--since=2024-01-02",
    ];
    let content = "ts,user\n2024-01-01T10:00:00Z,a\n2024-01-01T20:00:00Z,b\n";
    counts(content, &flags, "ts,distinct\n2024-01-02,1\n", &[]);
}

#[test]
fn a_span_needs_a_time_key_and_times_in_order() {
    let dir = Dir::with("in", VISITS);
    let refused = |flags: &str, words| {
        dir.run(&format!("count in -c user {flags}"))
            .fails(2, &[words]);
    };
    refused("--since 2024-01", "time");
    refused("-b ts:day --since yesterday", "write a time as in");
    refused("-b ts:day --since 2024-02 --until 2024-01", "later than");
}

#[test]
fn each_of_several_estimated_windows_is_what_it_is_alone() {
    let row = |row: usize| format!("2024-01-{:02},{},{}", row % 23 + 1, row % 2, row * 7 % 9001);
    let dir = Dir::with("in", table("ts,k,user", 30_000, row));
    let count = "count in -c user -b k -b ts:day --precision 10 --bounds --window";
    let together = dir.run(&format!("{count} 1,7,30"));
    for length in ["1", "7", "30"] {
        let mut rows = Vec::new();
        for line in together.ok().lines() {
            let mut fields: Vec<_> = line.split(',').collect();
            if fields.remove(2) == length {
                rows.push(fields.join(","));
            }
        }
        let alone = dir.run(&format!("{count} {length}"));
        assert_eq!(rows, alone.ok().lines().skip(1).collect::<Vec<_>>());
    }
}
