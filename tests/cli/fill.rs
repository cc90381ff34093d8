//! `--fill`, and the note on the rows that it would add.

use std::collections::BTreeSet;

use crate::common::{Dir, counts, flags, table};

const VISITS: &str =
    "ts,c,u\n2024-01-01,DE,a\n2024-01-02,DE,a\n2024-01-03,DE,a\n2024-01-01,FR,b\n2024-01-03,FR,c\n";

#[test]
fn every_group_has_every_day_with_the_count_of_its_window() {
    const DAYS: u8 = 20;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut rows = vec![(1, 0, 0), (DAYS, 0, 0)];
    rows.extend((0..40).map(|_| (rng.u8(1..=DAYS), rng.u8(..4), rng.u8(..9))));
    let line = |row: usize| {
        let (day, group, user) = rows[row];
        format!("2024-02-{day:02},{group},{user}")
    };
    let dir = Dir::with("in", table("ts,c,u", rows.len(), line));
    dir.run("sketch in -c u -b ts:day,c -o s.hll").ok();
    for length in [1, 3] {
        let mut expected = String::from("ts,c,distinct\n");
        for day in 1..=DAYS {
            for group in 0..4 {
                let is_within =
                    |row: &&(u8, u8, u8)| row.1 == group && row.0 <= day && day < row.0 + length;
                let users: BTreeSet<_> = rows.iter().filter(is_within).map(|row| row.2).collect();
                expected += &format!("2024-02-{day:02},{group},{}\n", users.len());
            }
        }
        for command in [
            "count in -c u -b ts:day,c",
            "count in -c u -b ts:day,c --exact",
            "estimate s.hll -b ts,c",
        ] {
            dir.run(&format!("{command} --fill --window {length}"))
                .prints(&expected);
        }
    }
}

#[test]
fn since_and_until_give_the_first_and_the_last_bucket() {
    let line = "-c u -b ts:month --fill --rows --since 2023-12 --until 2024-02";
    let expected = "ts,distinct,values,rows\n2023-12,0,0,0\n2024-01,3,5,5\n2024-02,0,0,0\n";
    counts(VISITS, &flags(line), expected, &[]);
}

#[test]
fn an_hour_that_the_clocks_skip_gets_no_row() {
    let night = "ts,u\n2024-03-31T00:30Z,a\n2024-03-31T02:30Z,b\n";
    let expected = "ts,distinct\n2024-03-31 01:00,1\n2024-03-31 03:00,0\n2024-03-31 04:00,1\n";
    counts(
        night,
        &flags("-c u -b ts:hour --tz Europe/Paris --fill"),
        expected,
        &[],
    );
}

#[test]
fn an_hour_that_the_clocks_skip_is_not_said_to_be_lacking() {
    let night = "ts,u\n2024-03-31T00:30Z,a\n2024-03-31T01:30Z,b\n";
    let line = "count in -c u -b ts:hour --tz Europe/Paris --window 2";
    assert_eq!(Dir::with("in", night).run(line).stderr, "");
}

#[test]
fn a_window_after_the_last_data_has_its_row() {
    let line = "-c u -b ts:day --fill --window 7 --since 2024-01-05";
    counts(VISITS, &flags(line), "ts,distinct\n2024-01-05,3\n", &[]);
}

#[test]
fn a_stray_date_that_would_fill_all_memory_is_named() {
    let dir = Dir::with("in", "ts,u\n2024-01-01,a\n9999-12-31,b\n");
    dir.run("count in -c u -b ts:minute --fill --memory 1G")
        .fails(1, &["--fill", "9999-12-31 00:00", "--until"]);
}

#[test]
fn it_needs_a_time_key() {
    Dir::with("in", VISITS)
        .run("count in -c u -b c --fill")
        .fails(2, &["--fill needs"]);
}

#[test]
fn a_window_that_has_values_but_no_row_gets_a_note() {
    let run = |flags| Dir::with("in", VISITS).run(&format!("count in -c u {flags}"));
    run("-b ts:day,c --window 2").says(&["note", "--fill"]);
    for flags in [
        "-b ts:day,c",
        "-b ts:day,c --window 1",
        "-b ts:day --window 7",
        "-b ts:day,c --window 7 --since 2024-01-03",
    ] {
        assert_eq!(run(flags).stderr, "", "{flags}");
    }
}
