use crate::common::{counts, lines, refuses};

fn table(cells: &[&str]) -> String {
    format!("t,v\n{}", lines(cells.len(), |row| format!("\"{}\",{row}", cells[row])))
}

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
    for (unit, label) in labels {
        let content = table(&["2024-12-30T13:05:09", " 30 Dec 2024 1:05 PM ", "1735563900", ""]);
        counts(content, &["-c", "v", "-b", &format!("t:{unit}")], &format!("t,distinct\n,1\n{label},3\n"), &[]);
    }
    counts(
        table(&["2024-01-31"]),
        &["-c", "v", "-b", "t:year", "-b", "t:week"],
        "t:year,t:week,distinct\n2024,2024-W05,1\n",
        &[],
    );
}

#[test]
fn days_have_23_and_25_hours_when_the_clock_changes() {
    for (start, expected) in [
        (1_711_753_200, "2024-03-30,24\n2024-03-31,23\n2024-04-01,3\n"),
        (1_729_893_600, "2024-10-26,24\n2024-10-27,25\n2024-10-28,1\n"),
    ] {
        let content = format!("t\n{}", lines(50, |hour| (start + 3600 * hour).to_string()));
        counts(content, &["-c", "t", "-b", "t:day", "--tz", "Europe/Paris"], &format!("t,distinct\n{expected}"), &[]);
    }
}

#[test]
fn only_times_with_an_offset_move() {
    let content = table(&["2024-01-31 23:30:00", "2024-01-31T23:30:00Z", "2024-01-31 23:30:00-05"]);
    counts(&content, &["-c", "v", "-b", "t:day"], "t,distinct\n2024-01-31,2\n2024-02-01,1\n", &[]);
    counts(&content, &["-c", "v", "-b", "t:day", "--tz", "+01:00"], "t,distinct\n2024-01-31,1\n2024-02-01,2\n", &[]);
    counts(&content, &["-c", "v", "-w", "t<2024-02-01", "--tz", "-05:00"], "3\n", &[]);
}

#[test]
fn the_order_of_day_and_month_needs_evidence() {
    let by_month = ["-c", "v", "-b", "t:month"];
    let late = |last| table(&[&vec!["01/02/2024"; 999][..], &[last]].concat());
    counts(late("13/02/2024"), &by_month, "t,distinct\n2024-02,1000\n", &[]);
    counts(late("1/13/2024"), &by_month, "t,distinct\n2024-01,1000\n", &[]);
    let unclear = table(&["01/01/2024", "01/02/2024"]);
    refuses(&unclear, &[&by_month[..], &["--skip-bad"]].concat(), &["line 3", "--day-first", "--month-first"]);
    refuses(&unclear, &["-c", "v", "-w", "t>2024-01-15"], &["line 3", "--day-first"]);
    counts(&unclear, &[&by_month[..], &["--day-first"]].concat(), "t,distinct\n2024-01,1\n2024-02,1\n", &[]);
    refuses(table(&["13/01/2024", "01/13/2024", "01/02/2024"]), &by_month, &["line 4", "--day-first"]);
    refuses(table(&["13/01/2024"]), &[&by_month[..], &["--month-first"]].concat(), &["line 2", "other order"]);
}

#[test]
fn an_unreadable_time_is_an_error_or_a_skipped_row() {
    let content = table(&["2024-01-31", "45322", "2024-02-30"]);
    refuses(&content, &["-c", "v", "-b", "t:day"], &["line 3", "'45322'", "--time-format excel"]);
    counts(&content, &["-c", "v", "-b", "t:day", "--skip-bad"], "t,distinct\n2024-01-31,1\n", &["skipped 2 bad rows"]);
    counts(
        &content,
        &["-c", "v", "-b", "t:day", "-w", "v=1", "--time-format", "excel"],
        "t,distinct\n2024-01-31,1\n",
        &[],
    );
}

#[test]
fn a_format_may_name_a_week_or_an_hour() {
    let by_day = |format| ["-c", "v", "-b", "t:day", "--time-format", format];
    counts(table(&["2024-W05", "2024-W30"]), &by_day("%G-W%V"), "t,distinct\n2024-01-29,1\n2024-07-22,1\n", &[]);
    counts(table(&["2024-05"]), &by_day("%Y-%U"), "t,distinct\n2024-02-04,1\n", &[]);
    refuses(table(&["2024-W05"]), &by_day("%Y-W%V"), &["line 2", "cannot be read"]);
    refuses(table(&["2023-366"]), &by_day("%Y-%j"), &["line 2", "cannot be read"]);

    let hours = table(&["2024013113", "2024020113"]);
    refuses(&hours, &["-c", "v", "-b", "t:day"], &["%Y%m%d%H", "epoch-s"]);
    counts(&hours, &by_day("%Y%m%d%H"), "t,distinct\n2024-01-31,1\n2024-02-01,1\n", &[]);
    counts(table(&["2024013113", "2024013199"]), &["-c", "v", "-b", "t:year"], "t,distinct\n2034,2\n", &[]);
}
