//! Which files an update reads, and that it is all or nothing.

use std::time::{Instant, SystemTime};

use super::{HOUR, append, assert_has, modified, remove, rename, set_modified, update};
use crate::common::{Dir, Run, lines, table};

/// The folder `in` has one file, and `out` tracks it.
fn tracked(content: &str, flags: &str) -> Dir {
    let dir = Dir::with("in/a.csv", content);
    dir.run(&format!("sketch in {flags} -o out --track"))
        .prints("");
    dir
}

#[test]
fn new_and_grown_files_are_read_with_the_stored_flags() {
    let flags = "-c user -b ts:day -w kind=buy --tz Asia/Tokyo -i";
    let first = "ts,user,kind\n2024-01-31T23:00:00Z,ann,buy\n";
    let dir = tracked(first, flags);
    let more = "2024-01-31T01:00:00Z,Ann,buy\n2024-01-31T01:00:00Z,bob,view\n";
    append(&dir, "in/a.csv", more);
    dir.write(
        "in/new/b.csv",
        "kind,user,ts\nbuy,cy,2024-02-02T00:00:00Z\n",
    );
    update(
        &dir,
        &["out: read 3 of 4 rows from 1 new file and 1 grown file"],
    );
    assert_has(
        &dir,
        flags,
        [first, more, "2024-02-02T00:00:00Z,cy,buy\n"].concat(),
    );
}

#[test]
fn a_file_with_the_same_size_and_time_is_not_read() {
    let dir = tracked("u\n1\n", "-c u");
    let time = modified(&dir, "in/a.csv");
    dir.write("in/a.csv", "\0\0\0\0");
    set_modified(&dir, "in/a.csv", time);
    dir.write("in/b.csv", "u\n2\n");
    update(&dir, &["from 1 new file; skipped 1 unchanged file"]);
    dir.run("estimate out").prints("2\n");
}

#[test]
fn with_nothing_new_the_sketch_file_is_not_written() {
    let dir = tracked("u\n1\n", "-c u");
    set_modified(&dir, "out", SystemTime::UNIX_EPOCH + HOUR);
    update(&dir, &["out: nothing is new; skipped 1 unchanged file"]);
    assert_eq!(modified(&dir, "out"), SystemTime::UNIX_EPOCH + HOUR);
}

#[test]
fn it_works_from_any_folder() {
    let dir = Dir::with("in/day=1/a.csv", "u\n1\n2\n");
    dir.write("wanted", "1\n3\n");
    let flags = "in/*/*.csv -c u -b day -b @file -w u~. -w";
    dir.run_with(&format!("sketch -o out --track {flags}"), "u in @wanted")
        .prints("");
    dir.write("in/day=2/b.csv", "u\n3\n4\n");
    let mut elsewhere = dir.command("update ../out");
    Run::of(elsewhere.current_dir(dir.path("in"))).ok();
    dir.run("estimate out -b day")
        .prints("day,distinct\n1,1\n2,1\n");
}

#[test]
fn a_list_of_files_is_read_again() {
    let dir = Dir::with("a", "1\n");
    dir.write("list", "a\n");
    dir.run("sketch --files-from list -o out --track")
        .prints("");
    dir.write("b", "2\n");
    append(&dir, "list", "b\n");
    remove(&dir, "a");
    update(&dir, &["1 new file"]);
    dir.run("estimate out").prints("2\n");
}

#[test]
fn the_first_header_keeps_its_meaning() {
    let dir = tracked("a,b\n1,2\n", "--all-cols");
    dir.write("in/0.csv", "a,b,c\n3,2,5\n");
    update(&dir, &["more columns than the first file"]);
    dir.run("estimate out")
        .prints("column,distinct\na,2\nb,1\n");
}

#[test]
fn a_log_that_was_empty_at_first_gives_its_names_later() {
    let dir = tracked("", "--all-cols");
    append(&dir, "in/a.csv", "a,b\n1,2");
    super::let_rest(&dir, "in/a.csv");
    update(&dir, &["1 grown file"]);
    dir.run("estimate out")
        .prints("column,distinct\na,1\nb,1\n");
}

#[test]
fn a_field_that_no_new_row_has_is_a_note() {
    let dir = Dir::with("in/a.jsonl", "{\"u\":1,\"rare\":1}\n");
    dir.run("sketch in -c rare -o out --track").prints("");
    dir.write("in/b.jsonl", "{\"u\":2}\n");
    update(&dir, &["note:", "'rare'"]);
}

#[test]
fn a_sketch_file_may_lie_in_its_own_folder() {
    let dir = Dir::with("in/a", "1\n");
    dir.run("sketch in -o in/out --track").prints("");
    dir.run("update in/out").mentions("nothing is new");
}

#[test]
fn deleted_files_stay_counted() {
    for input in ["in", "in/*.csv", "in/a.csv"] {
        let dir = Dir::with("in/a.csv", "u\n1\n");
        dir.run(&format!("sketch {input} -c u -o out --track"))
            .prints("");
        remove(&dir, "in/a.csv");
        update(&dir, &["1 file is gone, and stays counted"]);
        dir.write("in/a.csv", "u\n2\n");
        update(&dir, &["read 1 row"]);
        dir.run("estimate out").prints("2\n");
    }
}

#[test]
fn a_replaced_file_keeps_its_old_rows_until_a_rebuild() {
    let dir = tracked("u\n1\n2\n", "-c u --compact");
    dir.write("in/a.csv", "u\n3\n");
    update(&dir, &["a.csv: it has been replaced", "--rebuild"]);
    dir.run("estimate out").prints("3\n");
    dir.run("update out --rebuild").ok();
    dir.run("estimate out").prints("1\n");
    dir.run("inspect out").mentions("compact:");
}

#[test]
fn a_rebuild_keeps_the_precision_and_reads_only_the_inputs() {
    let dir = Dir::with("users", "1\n2\n");
    dir.run("sketch users -p 10 -o out").prints("");
    dir.run("sketch users -o out --append --track").prints("");
    rename(&dir, "users", "users.bak");
    dir.write("users", "3\n");
    update(&dir, &[]);
    dir.run("update out --rebuild -q").prints("");
    assert_has(&dir, "-p 10", "3\n");
}

#[test]
fn a_header_is_not_stored_until_a_row_shows_it_whole() {
    let dir = tracked("id,us", "--all-cols");
    append(&dir, "in/a.csv", "er\n1,2\n");
    update(&dir, &[]);
    dir.run("estimate out")
        .prints("column,distinct\nid,1\nuser,1\n");
}

#[test]
fn a_rebuild_without_its_input_changes_nothing() {
    let dir = tracked("u\n1\n", "-c u");
    rename(&dir, "in", "elsewhere");
    dir.run("update out --rebuild").fails(1, &["in: "]);
    dir.run("estimate out").prints("1\n");
}

#[test]
fn a_renamed_file_is_read_again_if_its_name_is_a_key() {
    let dir = tracked("u\n1\n", "-c u -b @file");
    rename(&dir, "in/a.csv", "in/b.csv");
    update(&dir, &["1 new file"]);
}

#[test]
fn a_stored_keep_is_applied_and_can_be_changed() {
    let dir = tracked(
        "d,u\n2024-01-01,1\n2024-01-02,1\n",
        "-c u -b d:day --keep 2",
    );
    append(&dir, "in/a.csv", "2024-01-03,1\n");
    update(&dir, &["--keep 2 dropped the day 2024-01-01"]);
    dir.run("update out --keep 1")
        .says(&["dropped the day 2024-01-02"]);
    dir.run("inspect out").mentions("--keep 1");
}

#[test]
fn a_stored_year_is_not_applied_to_the_files_of_a_later_one() {
    let dir = tracked("ts,u\nDec 31 10:00:00,1\n", "-c u -b ts:day --year 2024");
    dir.write("in/b.csv", "ts,u\nJan  1 10:00:00,2\n");
    set_modified(&dir, "in/b.csv", SystemTime::now() + 367 * 24 * HOUR);
    dir.run("update out").fails(1, &["b.csv", "--year"]);
}

#[test]
fn last_year_is_not_applied_to_a_log_that_was_empty_until_now() {
    let last_year = jiff::tz::Offset::UTC
        .to_datetime(jiff::Timestamp::now())
        .year()
        - 1;
    let dir = tracked("", &format!("-c u -b ts:day --year {last_year}"));
    append(&dir, "in/a.csv", "ts,u\nJan  1 10:00:00,2\n");
    dir.run("update out").fails(1, &["a.csv", "--year"]);
}

#[test]
fn bad_input_changes_nothing_until_it_is_skipped() {
    let dir = tracked("u,v\n1,1\n", "-c u");
    let old = dir.read("out");
    dir.write("in/b.csv", "u,v\n2,2\n");
    dir.write("in/c.csv", "u,v\n3,3\n4,4,4\n5,5\n");
    dir.run("update out").fails(1, &["c.csv: line 3"]);
    assert_eq!(dir.read("out"), old);
    dir.run("update out --skip-bad")
        .says(&["skipped 1 bad row"]);
    append(&dir, "in/c.csv", "6,6\n");
    update(&dir, &["skipped 1 bad row"]);
    dir.run("estimate out").prints("5\n");
}

#[test]
fn updates_and_appends_at_once_all_land() {
    let dir = tracked("u\n", "-c u");
    let mut children = Vec::new();
    for file in 0..6 {
        let rows = |name: &str| table("u", 100, |row| format!("{name}{file}-{row}"));
        // A file appears whole.
        dir.write("next", rows("tracked"));
        rename(&dir, "next", &format!("in/{file}.csv"));
        dir.write(&file.to_string(), rows("appended"));
        for line in [
            "update out -q".to_owned(),
            format!("sketch {file} -c u -o out --append"),
        ] {
            children.push(dir.command(&line).spawn().unwrap());
        }
    }
    for mut child in children {
        assert!(child.wait().unwrap().success());
    }
    dir.run("estimate out").prints("1200\n");
    update(&dir, &["nothing is new"]);
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_file_or_the_new() {
    let dir = tracked("k,v\n", "-c v -b k");
    let old = dir.read("out");
    append(&dir, "in/a.csv", lines(20_000, |row| format!("k{row},1")));
    let started = Instant::now();
    update(&dir, &[]);
    let whole_run = started.elapsed();
    let new = dir.read("out");

    for step in 0..10 {
        dir.write("out", &old);
        let mut child = dir.command("update out -q").spawn().unwrap();
        std::thread::sleep(whole_run * step / 8);
        child.kill().unwrap();
        child.wait().unwrap();
        let left = dir.read("out");
        assert!(left == old || left == new, "killed at step {step}");
    }
    update(&dir, &[]);
    assert!(dir.read("out") == new);
}
