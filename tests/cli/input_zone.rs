//! `--input-tz`, and the note that names it.

use jiff::civil::date;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::common::{Dir, counts, table, time_table};

const BY_HOUR: [&str; 4] = ["-c", "v", "-b", "t:hour"];

#[track_caller]
fn assert_hour(cell: &str, flags: &[&str], hour: &str, words: &[&str]) {
    let expected = format!("t,distinct\n{hour},1\n");
    counts(
        time_table(&[cell]),
        &[&BY_HOUR, flags].concat(),
        &expected,
        words,
    );
}

#[test]
fn a_time_without_an_offset_is_converted_from_it() {
    let to_tokyo = ["--input-tz", "UTC", "--tz", "Asia/Tokyo"];
    for cell in ["2024-01-31 23:30:00", "31/01/2024 23:30", "20240131233000"] {
        assert_hour(cell, &to_tokyo, "2024-02-01 08:00", &[]);
    }
    assert_hour("2024-01-31 00:00", &to_tokyo, "2024-01-31 09:00", &[]);
    let from_new_york = ["--input-tz", "America/New_York"];
    assert_hour("2024-01-31 23:30", &from_new_york, "2024-02-01 04:00", &[]);
}

#[test]
fn dates_are_not_moved_by_it() {
    for cell in ["2024-01-31", "20240131", "31 Jan 2024"] {
        assert_hour(cell, &["--input-tz", "Asia/Tokyo"], "2024-01-31 00:00", &[]);
    }
    let flags = ["--input-tz", "Asia/Tokyo", "--time-format", "excel"];
    assert_hour("45322", &flags, "2024-01-31 00:00", &[]);
    assert_hour("45322.5", &flags, "2024-01-31 03:00", &[]);
}

#[test]
fn times_that_have_a_zone_are_not_moved_by_it_and_get_a_note() {
    for cell in [
        "2024-01-31 11:00+01:00",
        "1706695200",
        "2024-01-31 15:30 IST",
    ] {
        let flags = ["--input-tz", "Asia/Kolkata"];
        assert_hour(cell, &flags, "2024-01-31 10:00", &["does not apply"]);
    }
}

#[test]
fn the_limit_of_a_filter_stays_in_the_zone_of_the_query() {
    let times = time_table(&["2024-01-31 08:00", "2024-01-31 10:00", "2024-01-31 20:00"]);
    let flags = [
        "-c",
        "v",
        "--input-tz",
        "Asia/Tokyo",
        "-w",
        "t>=2024-01-31 00:30",
    ];
    counts(times, &flags, "2\n", &[]);
}

#[test]
fn a_clock_in_the_next_word_moves_the_day() {
    let flags = "--input-format words -c 3 -b 1:day -w 1>=2024-02-01 --input-tz UTC --tz +09:00";
    let flags: Vec<_> = flags.split(' ').collect();
    counts(
        "2024-01-31 23:30:00 ann\n",
        &flags,
        "1,distinct\n2024-02-01,1\n",
        &[],
    );
}

#[test]
fn every_hour_of_a_year_is_placed_as_jiff_places_it() {
    const HOURS: usize = 366 * 24;
    for name in [
        "Europe/Paris",
        "America/Sao_Paulo",
        "Australia/Lord_Howe",
        "Pacific/Apia",
    ] {
        let zone = TimeZone::get(name).unwrap();
        let row = |hour: usize| {
            let time = date(2011, 1, 2).at(0, 15, 0, 0) + SignedDuration::from_hours(hour as i64);
            let utc: Timestamp = zone.to_timestamp(time).unwrap();
            format!("{time},{utc}")
        };
        let dir = Dir::with("in", table("local,utc", HOURS, row));
        let minutes = |column: &str| {
            let line = format!("count in -c local -b {column}:minute --input-tz {name}");
            dir.run(&line).ok().split_once('\n').unwrap().1.to_owned()
        };
        assert!(minutes("local") == minutes("utc"), "{name}");
    }
}

#[test]
fn tz_gets_a_note_only_on_a_clock_without_an_offset() {
    let in_tokyo = ["--tz", "Asia/Tokyo"];
    assert_hour(
        "2024-01-31 23:30",
        &in_tokyo,
        "2024-01-31 23:00",
        &["note", "--input-tz"],
    );
    assert_hour("2024-01-31", &in_tokyo, "2024-01-31 00:00", &[]);
    assert_hour("2024-01-31 23:30Z", &in_tokyo, "2024-02-01 08:00", &[]);
}

#[test]
fn days_are_counted_from_1970() {
    let days = ["--time-format", "days"];
    assert_hour("19727", &days, "2024-01-05 00:00", &[]);
    assert_hour("19727.5", &days, "2024-01-05 12:00", &[]);
    assert_hour("-1", &days, "1969-12-31 00:00", &[]);
}
