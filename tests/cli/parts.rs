//! Parts of values as keys and counts: multiples of minutes, weekdays, other weeks and networks.

use crate::common::{Dir, counts, flags, refuses, time_table};

/// A Saturday, two Sundays and a Monday.
const TIMES: [&str; 5] = [
    "2024-02-03 23:59:59",
    "2024-02-04 00:14:59",
    "2024-02-04 00:15:00",
    "2024-02-05 09:30:00",
    "",
];
const ADDRESSES: &str =
    "ip,u\n10.1.2.3,a\n10.1.2.200,b\n::ffff:10.1.2.9,c\n10.1.3.3,a\n2001:db8:f::1,d\n,e\n";

#[test]
fn each_part_of_a_time_makes_its_groups_in_order() {
    let cases = [
        (
            "t:15min",
            "2024-02-03 23:45,1\n2024-02-04 00:00,1\n2024-02-04 00:15,1\n2024-02-05 09:30,1",
        ),
        (
            "t:6h",
            "2024-02-03 18:00,1\n2024-02-04 00:00,2\n2024-02-05 06:00,1",
        ),
        ("t:weekday", "Mon,1\nSat,1\nSun,2"),
        ("t:weekday --week-start sunday", "Sun,2\nMon,1\nSat,1"),
        ("t:hour-of-day", "0,2\n9,1\n23,1"),
        ("t:week --week-start sunday", "2024-01-28,1\n2024-02-04,3"),
        ("t:week --week-start monday", "2024-W05,3\n2024-W06,1"),
    ];
    for (key, rows) in cases {
        let expected = format!("t,distinct\n,1\n{rows}\n");
        counts(
            time_table(&TIMES),
            &flags(&format!("-c v -b {key}")),
            &expected,
            &[],
        );
    }
}

#[test]
fn parts_are_in_the_given_zone() {
    let times = time_table(&["2024-02-03T23:30:00Z", "1707003000"]);
    let line = "-c v -b t:weekday,t:hour-of-day --tz Asia/Kolkata";
    counts(
        times,
        &flags(line),
        "t:weekday,t:hour-of-day,distinct\nSun,5,2\n",
        &[],
    );
}

#[test]
fn windows_slide_over_multiples() {
    let times = time_table(&["2024-01-01 00:00", "2024-01-01 00:29", "2024-01-01 00:45"]);
    let expected = "t,distinct\n2024-01-01 00:00,1\n2024-01-01 00:15,2\n2024-01-01 00:30,1\n2024-01-01 00:45,1\n";
    counts(
        times,
        &flags("-c v -b t:15min --window 2 --fill"),
        expected,
        &[],
    );
}

#[test]
fn addresses_are_grouped_and_counted_by_their_networks() {
    let expected = "ip,distinct\n,1\n10.1.2.0/24,3\n10.1.3.0/24,1\n2001:d00::/24,1\n";
    counts(ADDRESSES, &flags("-c u -b ip/24"), expected, &[]);
    let expected = "column,distinct\nip/16,2\nip/64,5\n";
    counts(ADDRESSES, &flags("-c ip/16 -c ip/64"), expected, &[]);
}

#[test]
fn a_header_that_looks_like_a_part_wins() {
    counts(
        "ip,ip/24\n1.1.1.1,a\n1.1.1.2,b\n",
        &flags("-c ip/24"),
        "2\n",
        &[],
    );
}

#[test]
fn a_wrong_part_gets_a_right_spelling() {
    refuses(
        "ip\nhost\n",
        &flags("-c ip/24"),
        &["line 2", "'host'", "10.1.2.3"],
    );
    refuses(ADDRESSES, &flags("-c u -b ip/129"), &["ip/24"]);
    let dir = Dir::with("in", time_table(&TIMES));
    for unit in ["0min", "15m", "2days"] {
        let run = dir.run(&format!("count in -c v -b t:{unit}"));
        run.fails(2, &["t:15min", "t:weekday"]);
    }
}

#[test]
fn saved_minutes_roll_up_to_every_part() {
    let dir = Dir::with("in", time_table(&TIMES));
    dir.run("sketch in -c v -b t:minute -o s.hll").prints("");
    for key in [
        "t:15min",
        "t:weekday",
        "t:hour-of-day",
        "t:week --week-start sunday",
    ] {
        let counted = dir.run(&format!("count in -c v -b {key}"));
        dir.run(&format!("estimate s.hll -b {key}"))
            .prints(counted.ok());
    }
}

#[test]
fn a_key_that_the_file_format_lacks_is_saved_as_a_plain_one() {
    let dir = Dir::with("in", time_table(&TIMES));
    dir.run("sketch in -c v -b t:15min -o 15.hll")
        .warns("", &["plain key"]);
    dir.run("inspect 15.hll --format json")
        .mentions(r#"{"name":"t:15min","unit":null}"#);
    dir.run("estimate 15.hll -b t")
        .mentions("2024-02-04 00:15,1");

    dir.run("sketch in -c v -b t:30min -o 30.hll").ok();
    dir.run("sketch in -c v -b t:15min --tz Asia/Tokyo -o tokyo.hll")
        .ok();
    for other in ["30.hll", "tokyo.hll"] {
        dir.run(&format!("estimate 15.hll {other}"))
            .fails(1, &["differ in keys"]);
    }

    dir.run("sketch in -c v -b t:weekday -o days.hll")
        .prints("");
    dir.run("estimate days.hll -b t")
        .prints("t:weekday,distinct\n,1\nMon,1\nSat,1\nSun,2\n");
}

#[test]
fn saved_weekdays_are_compared_as_days() {
    let dir = Dir::with(
        "in",
        time_table(&["2024-01-01", "2024-01-02", "2024-01-06", "2024-01-07"]),
    );
    dir.run("sketch in -c v -b t:weekday -o days.hll -q")
        .prints("");
    dir.run("estimate days.hll -w t:weekday>=Sat").prints("2\n");
    dir.run("estimate days.hll -w t:weekday<tuesday")
        .prints("1\n");
}

#[test]
fn counted_times_are_not_saved_without_their_zone() {
    let dir = Dir::with("in", time_table(&["2024-01-01T20:00:00Z"]));
    for count in ["days=t:day", "t:15min", "t:hour-of-day"] {
        dir.run(&format!("sketch in -c {count} -o out.hll --tz Asia/Tokyo"))
            .fails(2, &["zone", "--col ts:day"]);
        dir.run(&format!("sketch in -c {count} -o out.hll"))
            .prints("");
    }
}
