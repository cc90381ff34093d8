//! syslog and `journalctl`.

use super::has_cells;
use crate::common::{counts, refuses};

#[track_caller]
fn has_entry(line: &str, [host, program, pid, message]: [&str; 4]) {
    let cells = [
        ("host", host),
        ("program", program),
        ("pid", pid),
        ("message", message),
    ];
    has_cells(line, &cells);
}

#[test]
fn the_tag_gives_the_program_and_the_pid() {
    for (rest, entry) in [
        ("h sshd[12]: a: b[3]", ["h", "sshd", "12", "a: b[3]"]),
        ("h postfix/smtpd[12]: a", ["h", "postfix/smtpd", "12", "a"]),
        ("h /usr/sbin/cron[12]:a", ["h", "/usr/sbin/cron", "12", "a"]),
        ("h kernel: [ 1.5] a", ["h", "kernel", "", "[ 1.5] a"]),
        ("h Google Chrome[12]: a", ["h", "Google Chrome", "12", "a"]),
        ("h launchd[1] (x): a", ["h", "launchd", "1", "(x): a"]),
        ("h daemon.info ntpd[12]: a", ["h", "ntpd", "12", "a"]),
        ("h cron:", ["h", "cron", "", ""]),
        ("sshd[12]: a", ["", "sshd", "12", "a"]),
        (
            "h last message repeated 3 times",
            ["h", "", "", "last message repeated 3 times"],
        ),
    ] {
        has_entry(&format!("Jan  1 00:01:00 {rest}\n"), entry);
    }
}

#[test]
fn rfc_5424_has_nil_values_structured_data_and_a_byte_order_mark() {
    for (rest, entry) in [
        ("h su 12 ID47 - \u{feff}a b", ["h", "su", "12", "a b"]),
        ("- - - - -", ["", "", "", ""]),
        (
            r#"h su - - [a b="\"] c"][d e="\]"] [f] g"#,
            ["h", "su", "", "[f] g"],
        ),
        ("h su - - [a]", ["h", "su", "", ""]),
    ] {
        has_entry(&format!("<34>1 2024-01-01T00:01:00Z {rest}\n"), entry);
    }
}

#[test]
fn no_time_needs_a_format() {
    for start in [
        "Mar  1 10:30:00",
        "Mar 01 10:30:00.123456",
        "<13>Mar 1 10:30:00",
        "Mar  1 2024 10:30:00",
        "2024-03-01T11:30:00.123456+01:00",
        "2024-03-01T11:30:00+0100",
        "<13>2024-03-01T10:30:00Z",
    ] {
        let flags = ["-c", "host", "-b", "time:hour", "--year", "2024"];
        let expected = "time,distinct\n2024-03-01 10:00,1\n";
        counts(format!("{start} h cron: a\n"), &flags, expected, &[]);
    }
}

#[test]
fn the_traditional_form_asks_for_the_year() {
    refuses(
        "Mar  1 10:30:00 h cron: a\n",
        &["-c", "host", "-b", "time:day"],
        &["--year"],
    );
}

#[test]
fn the_remarks_of_journalctl_are_no_rows() {
    let log = "-- Boot 1f0c --\nMar 01 10:30:00 h cron: a\n-- Reboot --\n";
    counts(log, &["-c", "host"], "1\n", &[]);
    counts("-- No entries --\n", &["-c", "host"], "0\n", &[]);
}

#[test]
fn the_further_lines_of_a_message_are_skipped_with_a_note() {
    let log = "Mar 01 10:30:00 h cron: a\n                        b c\n";
    counts(log, &["-c", "host", "--strict"], "1\n", &["note", "line 2"]);
}

#[test]
fn other_lines_are_bad_rows() {
    for line in [
        "Mar 01 10:3",
        "oops",
        "<34>1 2024-01-01T00:01:00Z h su - - [a b=\"c",
    ] {
        let log = format!("Mar 01 10:30:00 h cron: a\n{line}\n");
        refuses(log, &["-c", "host"], &["line 2", "--skip-bad"]);
    }
}

#[test]
fn the_repeat_mark_of_macos_has_no_host() {
    let line = "Mar  1 10:00:05 --- last message repeated 2 times ---\n";
    has_cells(line, &[("host", ""), ("program", "")]);
}

#[test]
fn the_level_that_freebsd_writes_is_no_host() {
    for level in ["<auth.info>", "<4.6>"] {
        let line = format!("Mar  1 10:00:00 {level} example.info sshd[12]: hello\n");
        has_cells(&line, &[("host", "example.info"), ("program", "sshd")]);
    }
}

#[test]
fn a_tag_needs_no_blank_after_its_colon() {
    let line = "Mar  1 10:00:00 web1 backup:started now\n";
    has_cells(line, &[("program", "backup"), ("message", "started now")]);
    has_cells(
        "Mar  1 10:00:00 web1 http://example.com\n",
        &[("program", "")],
    );
}
