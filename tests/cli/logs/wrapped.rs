//! Lines of one format in the envelopes of another.

use super::has_cells;
use crate::common::{counts, refuses};

const ACCESS: &str =
    r#"USER - - [01/Mar/2024:10:00:00 +0000] "GET /?a=\"b\" HTTP/1.1" 200 5 "-" "c""#;
const TIME: &str = "2024-03-02T10:00:00.123456789Z";

/// Each way to wrap a line, with a column that it adds and that column's value.
fn wrappings(line: &str) -> Vec<(String, &'static str, &'static str)> {
    let log = serde_json::to_string(&format!("{line}\n"))
        .unwrap()
        .replace('?', "\\u003f");
    vec![
        (
            format!("Mar  1 10:00:00 web1 nginx: {line}"),
            "host",
            "web1",
        ),
        (format!("<34>1 {TIME} web1 app 12 - - {line}"), "pid", "12"),
        (format!("{TIME} stdout F {line}"), "stream", "stdout"),
        (format!("web-1  | {line}"), "container", "web-1"),
        (format!("web-1  | {TIME} {line}"), "container", "web-1"),
        (
            format!("\x1b[36mweb-1  | \x1b[0m{line}"),
            "container",
            "web-1",
        ),
        (
            format!("\x1b[33;1mweb_1  |\x1b[0m {line}"),
            "container",
            "web_1",
        ),
        (
            format!("[pod/web/app] {TIME} {line}"),
            "container",
            "web/app",
        ),
        (
            format!(r#"{{"log":{log},"stream":"stderr","time":"{TIME}"}}"#),
            "stream",
            "stderr",
        ),
    ]
}

#[test]
fn every_format_is_read_in_every_envelope() {
    for (inner, column) in [
        (ACCESS, "ip"),
        (r#"{"level": "info", "user": {"ip": "USER"}}"#, "user.ip"),
        ("level=info user=USER", "user"),
        ("user=USER a=1 b=2 c=3 d=4", "user"),
    ] {
        let users = ["192.0.2.1", "192.0.2.2", "192.0.2.1"];
        let lines = users.map(|user| wrappings(&inner.replace("USER", user)));
        for (number, (_, key, value)) in lines[0].iter().enumerate() {
            let content: String = lines
                .iter()
                .map(|each| format!("{}\n", each[number].0))
                .collect();
            counts(&content, &["-c", column], "2\n", &[]);
            let expected = format!("{key},distinct\n{value},2\n");
            counts(&content, &["-c", column, "-b", key], &expected, &[]);
        }
    }
}

#[test]
fn a_column_of_the_line_wins_over_that_of_its_envelope() {
    for (line, ..) in wrappings(&ACCESS.replace("USER", "192.0.2.1")) {
        let time = "01/Mar/2024:10:00:00 +0000";
        has_cells(&line, &[("query", "a=\"b\""), ("time", time)]);
    }
}

#[test]
fn an_envelope_that_has_all_the_names_is_read_by_itself() {
    let line = "Mar  1 10:00:00 web1 app: host=inner\n";
    has_cells(line, &[("host", "web1"), ("message", "host=inner")]);
}

#[test]
fn a_named_format_is_found_among_other_messages() {
    let entry = ACCESS.replace("USER", "192.0.2.1");
    let lines = ["starting", "ready", &entry].map(|line| format!("{TIME} stdout F {line}\n"));
    let flags = ["-c", "ip", "--input-format", "access", "--skip-bad"];
    counts(lines.concat(), &flags, "1\n", &["2 bad rows"]);
}

#[test]
fn a_line_that_the_runtime_has_cut_is_a_bad_row() {
    let content = format!("{TIME} stdout F {{\"a\":1}}\n{TIME} stdout P {{\"a\":\n");
    refuses(content, &["-c", "a"], &["line 2", "pieces"]);
    let docker = |log| format!("{{\"log\":\"{log}\",\"stream\":\"stdout\",\"time\":\"{TIME}\"}}\n");
    let content = ["a=1 b=ann\\n", "a=1 b=a", "nn c=2\\n"].map(docker);
    refuses(content.concat(), &["-c", "b"], &["line 2", "pieces"]);
}

#[test]
fn a_cut_line_of_many_pairs_is_a_bad_row_too() {
    let lines = ["F a=1 b=2 c=3 user=ann", "P a=1 b=2 c=3 user=a", "F nn d=4"];
    let content = lines.map(|line| format!("{TIME} stdout {line}\n")).concat();
    for flags in [&["-c=user"][..], &["-c=user", "--input-format=logfmt"]] {
        refuses(&content, flags, &["line 2", "pieces"]);
    }
}

#[test]
fn a_pair_before_a_bar_is_no_container() {
    counts(
        "user=a | x=1 y=1\nx=1 | user=b y=1\n",
        &["-c", "user"],
        "2\n",
        &[],
    );
}

#[test]
fn json_is_found_after_a_line_of_another_service() {
    let content = "db  | ready\nweb | {\"user\":\"a\"}\nweb | {\"user\":\"b\"}\n";
    refuses(content, &["-c", "user"], &["line 1", "--skip-bad"]);
    counts(content, &["-c", "user", "--skip-bad"], "2\n", &["line 1"]);
}

#[test]
fn a_table_with_bars_stays_a_table() {
    let content = "name | data\nann  | a=1 b=2\nbob  | a=1 b=3\n";
    counts(
        content,
        &["--all-cols"],
        "column,distinct\nname,2\ndata,2\n",
        &[],
    );
}

#[test]
fn a_key_that_hides_a_column_of_the_envelope_gets_a_note() {
    let content =
        "Mar  1 10:00:00 web1 app: user=a x=1\nMar  1 10:00:00 web1 app: user=b host=db\n";
    counts(
        content,
        &["-c", "user", "-w", "host=db"],
        "1\n",
        &["'host' is the key"],
    );
}
