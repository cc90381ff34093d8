//! Bad input gets one line with the place and the cause, exit status 1, and no count.

use crate::common::{Dir, counts, lines, refuses};

#[test]
fn a_missing_file_or_a_directory() {
    let dir = Dir::with("in", "a\n");
    dir.run("count in missing.csv").fails(1, &["missing.csv"]);
    dir.run("count .").fails(1, &["directory"]);
    dir.run_args(&["count", "a\x1b[2Jb\n"]).fails(1, &["a\\u{1b}[2Jb\\n"]);
}

#[test]
fn an_open_quote() {
    refuses("a,b\n1,\"x\ny\"\n2,\"open\n3,z\n", &["-c", "a"], &["line 4", "never closed"]);
    refuses("a,b\n1,\"open", &["-c", "a", "--skip-bad"], &["line 2", "never closed"]);
    refuses("a,\"b\n1,2\n", &["-c", "a"], &["line 1", "never closed"]);
}

#[test]
fn extra_fields() {
    let content = "a,b\r\n\"1\r\n\",2\r\n3,4,5\r\n6,7,,\r\n8,9,10\r\n";
    refuses(content, &["-c", "b"], &["line 4", "3 fields", "--skip-bad"]);
    counts(content, &["-c", "b", "--skip-bad"], "2\n", &["skipped 2 bad rows", "line 4"]);
    refuses("a,b\n1,2,3\n4,5,6\n", &["-c", "2"], &["line 2"]);
}

#[test]
fn the_limit_on_a_record_is_exact() {
    let content = |length: usize| format!("a\n{}\n{}\r\nb", "x".repeat(10), "y".repeat(length));
    counts(content(1024), &["--max-record-size", "1K"], "4\n", &[]);
    refuses(content(1025), &["--max-record-size", "1K"], &["line 3", "--max-record-size"]);
}

#[test]
fn the_earliest_fault_is_reported_at_any_thread_count() {
    let row = |number: usize| match number {
        30_000 => "soon,1".to_owned(),
        30_001.. if number.is_multiple_of(7) => "2024-01-01,1,extra".to_owned(),
        _ => format!("2024-01-01,\"{number}\n\""),
    };
    let dir = Dir::with("in", format!("t,v\n{}", lines(100_000, row)));
    dir.write("worse", "t,v\nx,y,z\n");
    for threads in [1, 2, 3, 8, 32] {
        let mut command = dir.command(&["count", "in", "worse", "-c", "v", "-b", "t:day", "-j", &threads.to_string()]);
        crate::common::Run::from(command.env("HLLC_CHUNK_SIZE", "4K").output().unwrap())
            .fails(1, &["in: line 60002: 'soon'"]);
    }
}

#[test]
fn groups_past_the_budget_stop_the_run() {
    let dir = Dir::with("in", format!("k,v\n{}", lines(200_000, |number| format!("{},{number}", number % 400))));
    dir.run("count in -c v -b k -p 12 --memory 1M").fails(1, &["--precision", "--memory"]);
    assert_eq!(dir.run("count in -c v -b k -p 8 --memory 1M").ok().lines().count(), 401);
}
