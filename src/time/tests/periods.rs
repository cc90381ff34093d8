//! Cells that name a whole period.

use super::{minute, options_in};
use crate::time::calendar::{DAY, midnight};
use crate::time::{TimeFault, TimeOptions, Unit};

/// The label of the period that `cell` is, in its own unit.
fn period(cell: &str, options: &TimeOptions) -> Option<String> {
    match minute(cell, options) {
        Err(TimeFault::Period(period)) => period
            .unit
            .label(period.start())
            .map(|label| label.to_string()),
        _ => None,
    }
}

/// `cells` are separated by `|`.
#[track_caller]
fn assert_all_are(label: &str, cells: &str) {
    for cell in cells.split('|') {
        let found = period(cell, &options_in("America/Lima"));
        assert_eq!(found.as_deref(), Some(label), "{cell}");
    }
}

#[test]
fn years_are_read() {
    assert_all_are("1963", "1963|1963.0");
}

#[test]
fn months_are_read() {
    assert_all_are("1981-08", "1981-08|1981/08|08/1981|8-1981|1981M08|1981-08Z");
    assert_all_are("1981-08", "Aug 1981|August, 1981|1981 Aug|Aug-1981|AUG1981");
}

#[test]
fn quarters_are_read() {
    assert_all_are("2000-Q4", "2000-Q4|2000Q4|2000 q4|Q4 2000|Q4-2000");
}

#[test]
fn weeks_and_their_days_are_read() {
    assert_all_are("2025-W01", "2025-W01|2025W01");
    assert_all_are("2024-12-31", "2025-W01-2");
}

#[test]
fn a_date_with_an_offset_stays_on_its_day() {
    assert_all_are(
        "2015-03-22",
        "2015-03-22Z|2015-03-22+01:00|2015-03-22-05:00",
    );
}

#[test]
fn what_only_looks_like_a_period_is_none() {
    let cells = "2000-13|2000-1|2000-Q5|2000-Q0|2023-W53|0000|5432|2000.5|1/5000|2015-03-22-23";
    for cell in cells.split('|') {
        assert_eq!(period(cell, &options_in("UTC")), None, "{cell}");
    }
}

#[test]
fn a_format_without_a_day_gives_a_period() {
    let cases = [
        ("%Y%m", "202402", "2024-02"),
        ("%b-%y", "Feb-24", "2024-02"),
        ("FY%Y", "FY2024", "2024"),
    ];
    for (format, cell, label) in cases {
        let options = TimeOptions {
            format: Some(format.parse().unwrap()),
            ..options_in("UTC")
        };
        assert_eq!(period(cell, &options).as_deref(), Some(label));
    }
}

#[test]
fn a_bucket_starts_and_ends_where_its_label_changes() {
    let first = midnight(2023, 1, 1).unwrap();
    for unit in Unit::BASIC {
        for day in 0..731 {
            let time = first + day * DAY + 45_678;
            let start = unit.start_of_bucket(time).unwrap();
            let end = unit.end_of_bucket(start);
            let label = unit.label(time);
            assert_ne!(unit.label(start - 1), label);
            assert_eq!(unit.label(start), label);
            assert_eq!(unit.label(end - 1), label);
            assert_ne!(unit.label(end), label);
        }
    }
}
