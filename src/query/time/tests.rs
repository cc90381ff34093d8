use bumpalo::Bump;
use fastrand::Rng;
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::*;

fn options(zone: &str) -> TimeOptions {
    TimeOptions { zone: zone.parse().unwrap(), ..TimeOptions::default() }
}

fn minute(cell: &str, options: &TimeOptions) -> Result<String, TimeFault> {
    let mut times = TimeReader::new(options);
    let moment = times.read(cell.as_bytes())?;
    Unit::Minute.label(times.localize(moment)).ok_or(TimeFault::Unreadable)
}

#[test]
fn each_form_names_the_same_minute() {
    let forms = [
        "2024-01-31T13:05:00",
        "2024-01-31 13:05",
        "2024-01-31 13:05:59.999999999999",
        "2024-01-31t13:05:00,5z",
        "2024-01-31T13:05:60Z",
        "2024-01-31 13:05:00+00",
        "2024-01-31 13:05:00 UTC",
        "2024-01-31T14:05:00+01:00",
        "2024-01-31T14:05:00+01:00[Europe/Paris]",
        "2024-01-31 14:05:00.123 +0100 CET",
        "2024-01-31T07:35:00-05:30",
        "2024-02-01T03:05:00+14:00",
        "20240131T130500Z",
        "20240131130500",
        "202401311305",
        "2024/01/31 13:05:00",
        "2024.1.31 13:05",
        "31.01.2024 13:05",
        "31/01/2024 13:05:00",
        "1/31/2024 1:05 PM",
        "1/31/24, 1:05\u{202f}pm",
        "31 Jan 2024 13:05",
        "31-JAN-24 13:05",
        "January 31, 2024 1:05:00 PM",
        "Wed, 31 Jan 2024 14:05:00 +0100",
        "Wed, 31 Jan 2024 08:05:00 EST",
        "Wed Jan 31 13:05:00 UTC 2024",
        "[31/Jan/2024:14:05:00 +0100]",
        "[31/Jan/2024:13:05:00",
        "1706706300",
        "1706706300.25",
        "1706706300000",
        "1706706300000000",
        "1706706300000000000",
    ];
    for form in forms {
        assert_eq!(minute(form, &options("UTC")).as_deref(), Ok("2024-01-31 13:05"), "{form}");
    }
    for form in ["2024-01-31", "20240131", "31 Jan 2024", "1/31/2024 12:00 AM", "2024-01-30T24:00:00"] {
        assert_eq!(minute(form, &options("Asia/Tokyo")).as_deref(), Ok("2024-01-31 00:00"), "{form}");
    }
}

#[test]
fn doubtful_cells_are_faults() {
    use TimeFault::*;
    let cases = [
        ("2024-02-30", Unreadable),
        ("2023-02-29 00:00:00", Unreadable),
        ("2024-01-31 25:00:00", Unreadable),
        ("2024-01-31 13:60:00", Unreadable),
        ("2024-01-31 13:05:00 CST", Unreadable),
        ("2024-01-31x", Unreadable),
        ("0000-00-00", Unreadable),
        ("2024-01", Unreadable),
        ("20241331", Unreadable),
        ("1.70671E+12", Unreadable),
        ("31/31/2024", Unreadable),
        ("01/02/2024", AmbiguousOrder),
        ("24/01/31", AmbiguousOrder),
        ("45322", SmallNumber),
        ("45322.5451", SmallNumber),
        ("202401", SmallNumber),
        ("17067063000", UnclearEpochUnit),
    ];
    for (cell, fault) in cases {
        assert_eq!(minute(cell, &options("UTC")), Err(fault), "{cell}");
    }
    assert_eq!(
        minute("1/31/2024", &TimeOptions { order: Some(DayOrder::DayFirst), ..options("UTC") }),
        Err(OtherOrder)
    );
}

#[test]
fn formats_read_the_rest() {
    let cases = [
        ("excel", "45322.5451389", "2024-01-31 13:05"),
        ("epoch-s", "86400", "1970-01-02 01:00"),
        ("epoch-ms", "-3600001", "1969-12-31 23:59"),
        ("%y%m%d-%H%M", "240131-1305", "2024-01-31 13:05"),
        ("%d/%m/%Y %H:%M %z", "31/01/2024 13:05 +0000", "2024-01-31 14:05"),
        ("%Y%m", "202402", "2024-02-01 00:00"),
    ];
    for (format, cell, expected) in cases {
        assert_eq!(
            minute(cell, &TimeOptions { format: format.parse().ok(), ..options("+01:00") }).as_deref(),
            Ok(expected),
            "{format}"
        );
    }
}

#[test]
fn labels_agree_with_jiff_across_changes_of_the_clock() {
    let (mut rng, arena) = (Rng::with_seed(1), Bump::new());
    let formats = [
        (Unit::Minute, "%F %R"),
        (Unit::Hour, "%F %H:00"),
        (Unit::Day, "%F"),
        (Unit::Week, "%G-W%V"),
        (Unit::Month, "%Y-%m"),
        (Unit::Quarter, "%Y-Q%q"),
        (Unit::Year, "%Y"),
    ];
    for name in ["UTC", "Europe/Paris", "America/Sao_Paulo", "Australia/Lord_Howe", "Pacific/Apia"] {
        let zone = TimeZone::get(name).unwrap();
        let changes = zone.following(Timestamp::UNIX_EPOCH).take(120).map(|change| change.timestamp().as_second());
        let around: Vec<_> =
            changes.chain((0..200).map(|_| rng.i64(..4_000_000_000).rem_euclid(4_000_000_000))).collect();
        let times: Vec<_> = around
            .iter()
            .flat_map(|at| [-86_400, -3601, -1, 0, 1800, 3600].map(|step| Timestamp::from_second(at + step).unwrap()))
            .collect();
        let cells: Vec<_> = times.iter().map(ToString::to_string).collect();
        let cells: Vec<_> = cells.iter().map(String::as_bytes).collect();
        for (unit, format) in formats {
            let mut faults = Vec::new();
            let labels =
                Labeller::new(unit).label_cells(&cells, &mut TimeReader::new(&options(name)), &mut faults, &arena);
            for (time, label) in times.iter().zip(labels) {
                assert_eq!(
                    str::from_utf8(label).unwrap(),
                    zone.to_datetime(*time).strftime(format).to_string(),
                    "{time} in {name}"
                );
                assert!(unit.start_of_label(label).is_some());
            }
        }
    }
}

#[test]
fn the_fast_paths_agree_with_the_general_parser() {
    let (mut rng, arena) = (Rng::with_seed(2), Bump::new());
    let (mut labeller, mut times) = (Labeller::new(Unit::Day), TimeReader::new(&options("UTC")));
    for _ in 0..30_000 {
        let mut cell = rng
            .choice(["2024-02-29 23:59:59", "2023-12-31T19:00:00Z", "2024-01-31", "2024-01-31 23:05:00.5-01:00"])
            .unwrap()
            .as_bytes()
            .to_vec();
        let at = rng.usize(..cell.len());
        cell[at] = rng.choice(*b"0123456789:-T/Z+.;\xb0").unwrap();
        let expected = written::parse(&cell, None).ok();
        assert_eq!(times.read(&cell).ok(), expected, "{}", cell.escape_ascii());
        let label = labeller.label_cells(&[&cell], &mut times, &mut Vec::new(), &arena)[0];
        assert_eq!(label, expected.and_then(|moment| Unit::Day.label(moment.seconds)).unwrap_or_default().as_bytes());
    }
}

#[test]
fn neighbouring_buckets_have_neighbouring_ordinals() {
    let pairs = [
        (Unit::Minute, "2023-12-31 23:59", "2024-01-01 00:00"),
        (Unit::Hour, "1969-12-31 23:00", "1970-01-01 00:00"),
        (Unit::Day, "2024-02-29", "2024-03-01"),
        (Unit::Week, "2020-W53", "2021-W01"),
        (Unit::Month, "2023-12", "2024-01"),
        (Unit::Quarter, "2023-Q4", "2024-Q1"),
        (Unit::Year, "2023", "2024"),
    ];
    for (unit, earlier, later) in pairs {
        assert_eq!(
            unit.ordinal_of_label(earlier.as_bytes()).unwrap() + 1,
            unit.ordinal_of_label(later.as_bytes()).unwrap()
        );
    }
}
