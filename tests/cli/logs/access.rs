//! Apache's and nginx's logs.

use super::has_cells;
use crate::common::{Dir, counts, refuses};

const TIME: &str = "[01/Mar/2024:23:30:00 -0800]";

/// An entry with `client` before its time.
fn from(client: &str) -> String {
    format!("{client} {TIME} \"GET / HTTP/1.1\" 200 5\n")
}

/// An entry with `rest` after its time.
fn with(rest: &str) -> String {
    format!("192.0.2.1 - - {TIME} {rest}\n")
}

#[test]
fn every_column_of_the_combined_format_has_its_name() {
    let line =
        format!("::1 id ann {TIME} \"GET /a?x=1?y HTTP/2.0\" 404 7 \"http://r/\" \"A 1\"\r\n");
    let cells = [
        ("ip", "::1"),
        ("ident", "id"),
        ("user", "ann"),
        ("time", "01/Mar/2024:23:30:00 -0800"),
        ("method", "GET"),
        ("url", "/a?x=1?y"),
        ("path", "/a"),
        ("query", "x=1?y"),
        ("protocol", "HTTP/2.0"),
        ("status", "404"),
        ("bytes", "7"),
        ("referer", "http://r/"),
        ("agent", "A 1"),
    ];
    has_cells(&line, &cells);
}

#[test]
fn a_lone_dash_is_empty() {
    let cells = ["ident", "user", "url", "bytes", "referer", "agent"].map(|name| (name, ""));
    has_cells(&with(r#""-" 408 - "-" "-""#), &cells);
}

#[test]
fn the_client_is_found_among_the_words_before_the_time() {
    for (client, ip, user) in [
        ("192.0.2.1 - Ann B. Lee", "192.0.2.1", "Ann B. Lee"),
        ("192.0.2.1 id Ann Lee", "192.0.2.1", "Ann Lee"),
        ("192.0.2.1 - \"\"", "192.0.2.1", ""),
        ("192.0.2.1 - a [1] b", "192.0.2.1", "a [1] b"),
        ("pc.example.net - Ann Lee", "pc.example.net", "Ann Lee"),
        ("example.com:443 192.0.2.1 - -", "192.0.2.1", ""),
        (
            "example.com 2001:db8::1 - Ann Lee",
            "2001:db8::1",
            "Ann Lee",
        ),
        ("example.com 192.0.2.1 id ann", "192.0.2.1", "ann"),
        ("example.com:80 pc.example.net - -", "pc.example.net", ""),
        ("198.51.100.7 192.0.2.1 - -", "192.0.2.1", ""),
        ("example.com:80 - - -", "", ""),
        ("192.0.2.1, 10.0.0.1, 10.0.0.2 - ann", "192.0.2.1", "ann"),
        ("192.0.2.1,10.0.0.1 - -", "192.0.2.1", ""),
        ("example.com:80 192.0.2.1, 10.0.0.1 - -", "192.0.2.1", ""),
        ("192.0.2.1:51234 - -", "192.0.2.1", ""),
        ("[2001:db8::1]:51234 - -", "2001:db8::1", ""),
        ("::ffff:192.0.2.1 - -", "::ffff:192.0.2.1", ""),
        ("access.log.1:192.0.2.1 - -", "192.0.2.1", ""),
        ("unix: - -", "unix:", ""),
    ] {
        has_cells(&from(client), &[("ip", ip), ("user", user)]);
    }
}

#[test]
fn words_that_leave_the_address_open_are_a_bad_row() {
    for client in [
        "a b 192.0.2.1 - -",
        "192.0.2.1, 10.0.0.1 proxy - -",
        "- -",
        " - -",
    ] {
        let flags = ["--input-format", "access", "-c", "ip"];
        refuses(from(client), &flags, &["line 1", "--pattern"]);
    }
}

#[test]
fn a_request_is_split_only_if_it_is_one() {
    for (request, method, path, protocol) in [
        ("GET /old", "GET", "/old", ""),
        ("GET /a b HTTP/1.1", "GET", "/a b", "HTTP/1.1"),
        ("GET http://h:80/a?u=/b HTTP/1.1", "GET", "/a", "HTTP/1.1"),
        ("GET http://h?u=/b HTTP/1.1", "GET", "/", "HTTP/1.1"),
        ("GET /http://h/a HTTP/1.1", "GET", "/http://h/a", "HTTP/1.1"),
        ("CONNECT h:443 HTTP/1.1", "CONNECT", "h:443", "HTTP/1.1"),
        ("OPTIONS * HTTP/1.0", "OPTIONS", "*", "HTTP/1.0"),
        (r"\x16\x03\x01 \x02 \x00", "", "", ""),
        (r"t3 12.1.2\n", "", "", ""),
        ("", "", "", ""),
    ] {
        let cells = [
            ("method", method),
            ("path", path),
            ("protocol", protocol),
            ("status", "400"),
        ];
        has_cells(&with(&format!("\"{request}\" 400 0")), &cells);
    }
}

#[test]
fn a_value_counts_alike_from_apache_and_nginx() {
    let apache = with(r#""GET /\"a HTTP/1.1" 200 5 "-" "\"caf\xc3\xa9\"\t\\""#);
    let nginx = with(r#""GET /\x22a HTTP/1.1" 200 5 "-" "\x22caf\xC3\xA9\x22\x09\x5C""#);
    has_cells(
        &(apache + &nginx),
        &[("path", "/\"a"), ("agent", "\"café\"\t\\")],
    );
}

#[test]
fn trailing_fields_are_ignored() {
    let combined = with(r#""GET / HTTP/1.1" 200 5 "r" "a" "10.0.0.1" 0.003"#);
    has_cells(&combined, &[("referer", "r"), ("agent", "a")]);
    let common = with(r#""GET / HTTP/1.1" 200 5 1234"#);
    has_cells(&common, &[("bytes", "5"), ("agent", "")]);
}

#[test]
fn an_agent_in_another_place_gets_a_warning() {
    let line = with(r#""GET / HTTP/1.1" 200 5 0.003 "r" "a""#);
    counts(line, &["-c", "agent"], "0\n", &["warning", "--pattern"]);
}

#[test]
fn a_line_that_is_damaged_before_a_wanted_column_ends_is_a_bad_row() {
    for (rest, column) in [
        (r#""GET /a"#, "path"),
        (r#""GET /a HTTP/1.1" 20"#, "status"),
        (r#""GET /a"b HTTP/1.1" 200 5"#, "status"),
        (r#""GET / HTTP/1.1" 200 5 "-" "Moz"#, "agent"),
        (r#""GET / HTTP/1.1" 200 5 "-" "A "B" C""#, "agent"),
    ] {
        let log = from("192.0.2.1 - -") + &with(rest);
        refuses(log, &["-c", column], &["line 2", "--skip-bad"]);
    }
}

#[test]
fn other_times_in_the_brackets_need_no_format() {
    for time in ["2024-03-01T23:30:00-08:00", "02/Mar/2024 07:30:00"] {
        let line = format!("192.0.2.1 - - [{time}] \"GET / HTTP/1.1\" 200 -\n");
        let expected = "time,distinct\n2024-03-02 07:00,1\n";
        counts(line, &["-c", "ip", "-b", "time:hour"], expected, &[]);
    }
}

#[cfg(unix)]
#[test]
fn rotated_logs_may_be_empty_or_compressed() {
    let dir = Dir::with("access.log", "");
    dir.write("access.log.1", from("192.0.2.1 - -") + &with("\"-\" 400 0"));
    dir.write("access.log.2", from("192.0.2.2 - -"));
    dir.write("access.log.3", "");
    dir.shell("gzip access.log.[23]; hllc count access.log* -c ip -b time:day -w status=200")
        .prints("time,distinct\n2024-03-02,2\n");
}
