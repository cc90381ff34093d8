//! When a text is taken for a log, and when it is not.

use crate::common::{Dir, Run, counts, lines, refuses};

/// Logs of three lines, each with a column in which they have three values.
fn logs() -> [(String, &'static str); 3] {
    let access =
        |n| format!("192.0.2.{n} - - [01/Mar/2024:23:30:00 -0800] \"GET / HTTP/1.1\" 200 5");
    [
        (lines(3, access), "ip"),
        (
            lines(3, |n| format!("Mar  1 10:30:00 h{n} cron: a")),
            "host",
        ),
        (lines(3, |n| format!("level=info user=u{n}")), "user"),
    ]
}

#[test]
fn without_a_column_lines_are_lines() {
    for (log, _) in logs() {
        counts(log + "other\n", &[], "4\n", &[]);
    }
}

#[test]
fn a_cut_first_line_is_a_bad_row_of_the_log() {
    for (log, column) in logs() {
        let log = format!("la/5.0\"\n{log}");
        refuses(&log, &["-c", column], &["line 1", "--skip-bad"]);
        refuses(&log, &["--all-cols"], &["line 1", "--skip-bad"]);
        counts(&log, &["-c", column, "--skip-lines", "1"], "3\n", &[]);
    }
}

#[test]
fn a_delimiter_in_every_entry_makes_no_table() {
    let [(log, _), ..] = logs();
    let log = log.replace('\n', " \"-\" \"A (X11; Linux; x64)\"\n");
    refuses(
        format!("x64)\"\n{log}"),
        &["--all-cols"],
        &["line 1", "access log"],
    );
}

#[test]
fn a_few_foreign_lines_do_not_hide_a_log() {
    for (log, column) in logs() {
        let log = format!("starting, please wait\nready\n{log}stopping\n");
        counts(
            log,
            &["-c", column, "--skip-bad"],
            "3\n",
            &["skipped 3 bad rows"],
        );
    }
}

#[test]
fn a_column_by_number_is_one_of_a_table() {
    for (log, _) in logs() {
        counts(log.repeat(2), &["-c", "1", "--no-header"], "3\n", &[]);
        refuses(log, &["-c", "2"], &["no column '2'"]);
    }
}

#[test]
fn a_table_of_entries_stays_a_table() {
    for (log, column) in logs() {
        let table = format!("{column}\n{log}other\n");
        counts(&table, &["-c", column], "4\n", &[]);
        counts(&table, &["--all-cols"], "4\n", &[]);
    }
}

#[test]
fn a_table_under_a_preamble_stays_a_table() {
    for table in [
        "#Software: Microsoft Exchange Server\n#Fields: date-time,ip,n\n1,a,x\n2,-,x\n",
        "#Fields: n ip\nn,ip\n1,a\n2,-\n",
        "#Fields: n ip\nn\tip\n1\ta\n2\t-\n",
        "#Fields: two columns\nn\tip\n1\ta\n2\t-\n",
        "#Fields: ip\nn,ip\n1,a\n2,-\n",
        "unit=m\nrate=5\nip=x\nmode=a\n\nn,ip\n1,a\n2,-\n",
        "#fields\tip\n1\ta\n2\t-\n",
    ] {
        let run = Dir::new().pipe("count -c ip", table);
        assert_eq!(run.ok(), "2\n", "{run}");
    }
}

#[test]
fn settings_above_a_table_are_not_logfmt() {
    let table = lines(5, |n| format!("# k{n}=1")) + "\na,b\n1,x\n2,x\n";
    counts(
        table,
        &["--all-cols"],
        "column,distinct\na,2\nb,1\n",
        &["note"],
    );
}

#[test]
fn the_columns_of_a_log_are_completed() {
    for (log, column) in logs() {
        let dir = Dir::with("a.log", log);
        let mut command = dir.command("");
        command.env("HLLC_COMPLETE", "bash");
        command.args(["hllc count a.log --col ", "", ""]);
        Run::of(&mut command).mentions(column);
    }
}

#[test]
fn a_wrong_name_lists_the_columns_of_the_log() {
    let [(log, _), ..] = logs();
    refuses(&log, &["-c", "referrer"], &["did you mean 'referer'"]);
    refuses(log, &["-c", "user_agent"], &["did you mean 'agent'"]);
}

#[test]
fn all_cols_counts_every_column_of_a_log() {
    let [_, (log, _), _] = logs();
    let expected = "column,distinct\ntime,1\nhost,3\nprogram,1\npid,0\nmessage,1\n";
    counts(log, &["--all-cols"], expected, &[]);
}

#[test]
fn a_log_of_no_known_format_is_not_answered_with_the_flag_that_was_given() {
    let line = "[2024-03-01T10:00:00.000Z] \"GET / HTTP/1.1\" 200 - 0 5 3 2 \"192.0.2.1\"\n";
    let run = Dir::with("in", line.repeat(3)).run("count in --col ip");
    run.fails(1, &["--pattern"]);
    assert!(!run.stderr.contains("--col"), "{run}");
}
