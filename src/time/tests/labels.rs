//! The labels of buckets.

use fastrand::Rng;
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{labels_of, options_in};
use crate::time::bucketer::Bucketer;
use crate::time::{TimeReader, Unit};

/// These have summer time, changes at midnight, changes of half an hour, and a skipped day.
const ZONES: [&str; 5] = [
    "UTC",
    "Europe/Paris",
    "America/Sao_Paulo",
    "Australia/Lord_Howe",
    "Pacific/Apia",
];

/// The `strftime` format that gives a unit's labels.
fn label_format(unit: Unit) -> &'static str {
    match unit {
        Unit::Minute | Unit::Minutes(_) => "%F %R",
        Unit::Hour => "%F %H:00",
        Unit::Day | Unit::WeekFrom(_) => "%F",
        Unit::Week => "%G-W%V",
        Unit::Month => "%Y-%m",
        Unit::Quarter => "%Y-Q%q",
        Unit::Year => "%Y",
    }
}

fn sunday_week() -> Unit {
    Unit::week_from(crate::time::Weekday::from_name(b"sun").unwrap())
}

/// Times around the changes of a zone's clocks, and around random times.
fn times_to_try(zone: &TimeZone, rng: &mut Rng) -> Vec<Timestamp> {
    let mut centres = Vec::new();
    for change in zone.following(Timestamp::UNIX_EPOCH).take(120) {
        centres.push(change.timestamp().as_second());
    }
    for _ in 0..200 {
        centres.push(rng.i64(0..4_000_000_000));
    }
    let mut times = Vec::new();
    for centre in centres {
        for distance in [-86_400, -3601, -1, 0, 1800, 3600] {
            times.push(Timestamp::from_second(centre + distance).unwrap());
        }
    }
    times
}

#[test]
fn labels_agree_with_jiff_across_changes_of_the_clock() {
    let mut rng = Rng::with_seed(1);

    for name in ZONES {
        let zone = TimeZone::get(name).unwrap();
        let times = times_to_try(&zone, &mut rng);
        let texts: Vec<_> = times.iter().map(ToString::to_string).collect();
        let cells: Vec<_> = texts.iter().map(String::as_bytes).collect();
        for unit in Unit::BASIC {
            let mut reader = TimeReader::new(&options_in(name));
            let labels = labels_of(&cells, &mut Bucketer::new(unit), &mut reader);
            for (&time, label) in times.iter().zip(labels) {
                let expected = zone.to_datetime(time).strftime(label_format(unit));

                assert_eq!(label, expected.to_string(), "{time} in {name}");
                assert!(unit.start_of_label(label.as_bytes()).is_some(), "{label}");
            }
        }
    }
}

#[test]
fn neighbouring_buckets_have_neighbouring_ordinals() {
    let neighbours = [
        (Unit::Minute, "2023-12-31 23:59", "2024-01-01 00:00"),
        (Unit::Hour, "1969-12-31 23:00", "1970-01-01 00:00"),
        (Unit::Day, "2024-02-29", "2024-03-01"),
        (Unit::Week, "2020-W53", "2021-W01"),
        (Unit::Minutes(15), "1969-12-31 23:45", "1970-01-01 00:00"),
        (sunday_week(), "2023-12-31", "2024-01-07"),
        (Unit::Month, "2023-12", "2024-01"),
        (Unit::Quarter, "2023-Q4", "2024-Q1"),
        (Unit::Year, "2023", "2024"),
    ];
    for (unit, earlier, later) in neighbours {
        let ordinal = |label: &str| unit.ordinal_of_label(label.as_bytes()).unwrap();
        assert_eq!(ordinal(earlier) + 1, ordinal(later), "{unit:?}");
    }
}

#[test]
fn every_unit_but_the_week_rolls_up_to_all_longer_ones() {
    for (index, unit) in Unit::BASIC.into_iter().enumerate() {
        for (other_index, other) in Unit::BASIC.into_iter().enumerate() {
            let expected = unit == other || (index < other_index && unit != Unit::Week);
            assert_eq!(unit.rolls_up_to(other), expected, "{unit:?} to {other:?}");
        }
    }
}

#[test]
fn the_first_and_the_last_days_have_labels() {
    use crate::time::{DAY, LOCAL_TIMES};
    let label = |local| Unit::Minute.label(local).map(|label| label.to_string());
    assert_eq!(label(LOCAL_TIMES.start).unwrap(), "0001-01-01 00:00");
    assert_eq!(
        label(LOCAL_TIMES.end - DAY - 1).unwrap(),
        "9999-12-30 23:59"
    );
    assert_eq!(label(LOCAL_TIMES.end - 1).unwrap(), "9999-12-31 23:59");
    assert_eq!(label(LOCAL_TIMES.end), None);
    for unit in [sunday_week(), Unit::Minutes(7 * 60)] {
        let first = unit.label_of_step(LOCAL_TIMES.start.div_euclid(unit.step()));
        assert!(first.unwrap().as_bytes().starts_with(b"0001-01-01"));
    }
}
