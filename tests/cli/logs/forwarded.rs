//! The clients of a web server that stands behind a proxy.

use crate::common::{Dir, counts};

/// A log in which each of `lists` takes the place of `XFF` in `front` or `tail`.
fn log(front: &str, tail: &str, lists: &[&str]) -> String {
    const MIDDLE: &str = r#"- - [01/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 5 "-" "curl/8""#;
    let line = |list: &&str| format!("{front} {MIDDLE}{tail}\n").replace("XFF", list);
    lists.iter().map(line).collect()
}

const LISTS: [&str; 4] = [
    "192.0.2.1",
    "192.0.2.1, 198.51.100.7",
    "2001:db8::2, 198.51.100.7",
    "-",
];

#[test]
fn forwarded_is_the_first_address_wherever_the_header_is_logged() {
    for (front, tail) in [
        ("10.0.0.1", r#" "XFF""#),
        ("10.0.0.1", " XFF"),
        ("10.0.0.1", r#" 0.003 "10.0.0.5:80" "XFF" 10.0.0.9"#),
        ("10.0.0.1", r#" upstream=10.0.0.5 xff="XFF" rt=0.1"#),
        ("10.0.0.1", r#" 0.01, 0.02 "XFF""#),
        ("XFF 10.0.0.1", ""),
        (r#""XFF" 10.0.0.1"#, ""),
    ] {
        let content = log(front, tail, &LISTS);
        let expected = "forwarded,distinct\n,1\n192.0.2.1,1\n2001:db8::2,1\n";
        counts(&content, &["-c", "ip", "-b", "forwarded"], expected, &[]);
        counts(&content, &["-c", "ip"], "1\n", &["note", "'forwarded'"]);
    }
}

#[test]
fn clients_that_connect_directly_get_no_note() {
    let clients = ["192.0.2.1", "192.0.2.2", "192.0.2.3"];
    for (front, tail) in [
        ("XFF", r#" "-""#),
        ("XFF", r#" "10.0.0.5:80""#),
        ("XFF", r#" "XFF""#),
        ("10.0.0.1 XFF", ""),
        ("XFF, 10.0.0.1", ""),
        ("XFF example.com:443", ""),
    ] {
        counts(log(front, tail, &clients), &["-c", "ip"], "3\n", &[]);
    }
}

#[test]
fn a_log_without_the_header_says_so_and_lists_no_such_column() {
    let content = log("XFF", "", &["192.0.2.1"]);
    counts(&content, &["-c", "forwarded"], "0\n", &["X-Forwarded-For"]);
    let all = Dir::with("in", content).run("count in --all-cols");
    assert!(all.ok().ends_with("agent,1\n"), "{all}");
}

#[test]
fn the_header_is_found_in_lines_whose_fields_have_moved() {
    let usual = log("10.0.0.1", r#" 0.1 "XFF""#, &["192.0.2.1", "192.0.2.2"]);
    let longer = log("10.0.0.1", r#" 0.1 : 0.2 "XFF""#, &["192.0.2.3"]);
    let shorter = log("10.0.0.1", r#" "XFF""#, &["192.0.2.4"]);
    counts(usual + &longer + &shorter, &["-c", "forwarded"], "4\n", &[]);
}

#[test]
fn a_few_clients_are_told_from_many_servers_behind_the_proxy() {
    let line = |server: usize| {
        let tail = format!(r#" "10.244.1.{server}" "XFF""#);
        log("10.0.0.1", &tail, &[&format!("198.51.100.{}", server % 2)])
    };
    let content: String = (1..=6).map(line).collect();
    counts(
        content,
        &["-c", "forwarded"],
        "2\n",
        &["several fields", "'198.51.100.0'"],
    );
}
