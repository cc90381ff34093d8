//! Times as keys and in filters.

use crate::common::{counts, refuses, table, time_table};

#[test]
fn every_unit_has_its_label() {
    let labels = [
        ("minute", "2024-12-30 13:05"),
        ("hour", "2024-12-30 13:00"),
        ("date", "2024-12-30"),
        ("week", "2025-W01"),
        ("month", "2024-12"),
        ("quarter", "2024-Q4"),
        ("year", "2024"),
    ];
    let content = time_table(&[
        "2024-12-30T13:05:09",
        " 30 Dec 2024 1:05 PM ",
        "1735563900",
        "",
    ]);
    for (unit, label) in labels {
        let key = format!("t:{unit}");
        let expected = format!("t,distinct\n,1\n{label},3\n");
        counts(&content, &["-c", "v", "-b", &key], &expected, &[]);
    }
}

#[test]
fn two_keys_of_one_column_are_named_with_their_units() {
    counts(
        time_table(&["2024-01-31"]),
        &["-c", "v", "-b", "t:year", "-b", "t:week"],
        "t:year,t:week,distinct\n2024,2024-W05,1\n",
        &[],
    );
}

/// Asserts how the 50 hours from the epoch time `start` fall into the days of Paris.
#[track_caller]
fn hours_fall_into(start: usize, days: &str) {
    let content = table("t", 50, |hour| (start + 3600 * hour).to_string());
    let flags = ["-c", "t", "-b", "t:day", "--tz", "Europe/Paris"];
    counts(content, &flags, &format!("t,distinct\n{days}"), &[]);
}

#[test]
fn a_day_has_23_hours_when_the_clock_goes_forward() {
    hours_fall_into(
        1_711_753_200,
        "2024-03-30,24\n2024-03-31,23\n2024-04-01,3\n",
    );
}

#[test]
fn a_day_has_25_hours_when_the_clock_goes_back() {
    hours_fall_into(
        1_729_893_600,
        "2024-10-26,24\n2024-10-27,25\n2024-10-28,1\n",
    );
}

#[test]
fn only_times_with_an_offset_move_to_the_zone() {
    let content = time_table(&[
        "2024-01-31 23:30:00",
        "2024-01-31T23:30:00Z",
        "2024-01-31 23:30:00-05",
    ]);
    counts(
        &content,
        &["-c", "v", "-b", "t:day"],
        "t,distinct\n2024-01-31,2\n2024-02-01,1\n",
        &[],
    );
    counts(
        &content,
        &["-c", "v", "-b", "t:day", "--tz", "+01:00"],
        "t,distinct\n2024-01-31,1\n2024-02-01,2\n",
        &["--input-tz"],
    );
}

#[test]
fn a_filter_compares_times_in_the_zone() {
    let content = time_table(&[
        "2024-01-31 23:30:00",
        "2024-01-31T23:30:00Z",
        "2024-01-31 23:30:00-05",
    ]);
    counts(
        &content,
        &["-c", "v", "-w", "t<2024-02-01", "--tz", "-05:00"],
        "3\n",
        &["--input-tz"],
    );
}

const BY_MONTH: [&str; 4] = ["-c", "v", "-b", "t:month"];
/// The second of these is in January or in February.
const UNCLEAR_DATES: [&str; 2] = ["01/01/2024", "01/02/2024"];

#[test]
fn one_late_date_shows_the_order_of_day_and_month() {
    for (last, month) in [("13/02/2024", "2024-02"), ("1/13/2024", "2024-01")] {
        let mut cells = vec!["01/02/2024"; 999];
        cells.push(last);
        let expected = format!("t,distinct\n{month},1000\n");
        counts(time_table(&cells), &BY_MONTH, &expected, &[]);
    }
}

#[test]
fn an_unclear_order_of_day_and_month_cannot_be_skipped() {
    let flags = ["-c", "v", "-b", "t:month", "--skip-bad"];
    let words = ["line 3", "--day-first", "--month-first"];
    refuses(time_table(&UNCLEAR_DATES), &flags, &words);
}

#[test]
fn an_unclear_order_of_day_and_month_stops_a_filter() {
    let flags = ["-c", "v", "-w", "t>2024-01-15"];
    refuses(
        time_table(&UNCLEAR_DATES),
        &flags,
        &["line 3", "--day-first"],
    );
}

#[test]
fn day_first_settles_an_unclear_order() {
    let flags = ["-c", "v", "-b", "t:month", "--day-first"];
    let expected = "t,distinct\n2024-01,1\n2024-02,1\n";
    counts(time_table(&UNCLEAR_DATES), &flags, expected, &[]);
}

#[test]
fn dates_in_both_orders_settle_nothing() {
    let content = time_table(&["13/01/2024", "01/13/2024", "01/02/2024"]);
    refuses(content, &BY_MONTH, &["line 4", "--day-first"]);
}

#[test]
fn a_date_against_the_given_order_is_an_error() {
    let flags = ["-c", "v", "-b", "t:month", "--month-first"];
    refuses(
        time_table(&["13/01/2024"]),
        &flags,
        &["line 2", "other order"],
    );
}

#[test]
fn an_unreadable_time_is_an_error_that_suggests_a_format() {
    let content = time_table(&["2024-01-31", "45322", "2024-02-30"]);
    refuses(
        &content,
        &["-c", "v", "-b", "t:day"],
        &["line 3", "'45322'", "--time-format excel"],
    );
}

#[test]
fn unreadable_times_may_be_skipped() {
    let content = time_table(&["2024-01-31", "45322", "2024-02-30"]);
    counts(
        &content,
        &["-c", "v", "-b", "t:day", "--skip-bad"],
        "t,distinct\n2024-01-31,1\n",
        &["skipped 2 bad rows"],
    );
}

#[test]
fn the_excel_format_reads_serial_days_in_the_rows_that_pass_the_filter() {
    let content = time_table(&["2024-01-31", "45322", "2024-02-30"]);
    let flags = [&by_day("excel")[..], &["-w", "v=1"]].concat();
    counts(content, &flags, "t,distinct\n2024-01-31,1\n", &[]);
}
/// The flags that count `v` by the day of `t`, which is in this format.
fn by_day(format: &str) -> [&str; 6] {
    ["-c", "v", "-b", "t:day", "--time-format", format]
}

#[test]
fn a_format_may_name_a_week() {
    counts(
        time_table(&["2024-W05", "2024-W30"]),
        &by_day("%G-W%V"),
        "t,distinct\n2024-01-29,1\n2024-07-22,1\n",
        &[],
    );
    counts(
        time_table(&["2024-05"]),
        &by_day("%Y-%U"),
        "t,distinct\n2024-02-04,1\n",
        &[],
    );
}

#[test]
fn an_iso_week_needs_its_iso_year() {
    refuses(
        time_table(&["2024-W05"]),
        &by_day("%Y-W%V"),
        &["line 2", "cannot be read"],
    );
}

#[test]
fn a_day_past_the_end_of_the_year_is_an_error() {
    refuses(
        time_table(&["2023-366"]),
        &by_day("%Y-%j"),
        &["line 2", "cannot be read"],
    );
}

#[test]
fn hours_as_long_as_epoch_seconds_need_a_format() {
    let hours = time_table(&["2024013113", "2024020113"]);
    refuses(
        &hours,
        &["-c", "v", "-b", "t:day"],
        &["%Y%m%d%H", "epoch-s"],
    );
    counts(
        &hours,
        &by_day("%Y%m%d%H"),
        "t,distinct\n2024-01-31,1\n2024-02-01,1\n",
        &[],
    );
}

#[test]
fn one_number_that_is_no_hour_shows_epoch_seconds() {
    counts(
        time_table(&["2024013113", "2024013199"]),
        &["-c", "v", "-b", "t:year"],
        "t,distinct\n2034,2\n",
        &[],
    );
}
