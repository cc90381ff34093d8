//! A last line without a line end.

use super::{append, assert_has, let_rest, remove, rename, update};
use crate::common::Dir;

#[test]
fn a_finished_file_keeps_its_last_row_under_any_query() {
    let csv = "ts,u,n\n2024-01-01,ann,1\n2024-01-02,Bob,7";
    let json = "{\"k\":[1],\"t\":[1]}\n{\"k\":[1,2],\"t\":[2,3],\"u\":5}";
    for (rows, flags) in [
        (csv, ""),
        (csv, "-c u,n -c ts:day -i"),
        (csv, "-c n -b ts:day --hash postgres --value-type int2"),
        (csv, "-c u -b ts:day --keep 1"),
        (csv, "-c u -w n=1"),
        (json, "-c t[] -c u -b k[]"),
        (json, "-c *"),
    ] {
        let dir = Dir::with("in", rows);
        dir.run(&format!("sketch in {flags} -o out --track")).ok();
        assert_has(&dir, flags, rows);
    }
}

#[test]
fn the_last_row_outlasts_updates_appends_a_renaming_and_the_file() {
    let dir = Dir::with("in/a", "1\n2");
    dir.run("sketch in -o out --track")
        .warns("", &["counts for now"]);
    dir.write("in/0", "3\n");
    update(&dir, &["skipped 1 unchanged file"]);
    dir.pipe("sketch -o out --append", "4\n").prints("");
    rename(&dir, "in/a", "in/b");
    update(&dir, &["1 renamed file"]);
    dir.run("estimate out").prints("4\n");
    remove(&dir, "in/b");
    update(&dir, &["1 file is gone"]);
    assert_has(&dir, "", "1\n2\n3\n4\n");
}

#[test]
fn half_a_line_is_taken_back_when_its_file_grows_under_any_name() {
    for name in ["in/a.part", "in/done"] {
        let dir = Dir::with("in/a.part", "ann\nbo");
        let_rest(&dir, "in/a.part");
        dir.run("sketch in -o out --track").prints("");
        dir.pipe("sketch -o out --append", "cy\n").prints("");
        append(&dir, "in/a.part", "b\n");
        rename(&dir, "in/a.part", name);
        update(&dir, &[]);
        assert_has(&dir, "", "ann\nbob\ncy\n");
    }
}

#[test]
fn the_last_line_of_a_growing_log_waits_until_that_rests() {
    let dir = Dir::with("in", "ann\n");
    dir.run("sketch in -o out --track").prints("");
    append(&dir, "in", "bob\ncy");
    update(&dir, &["in: its last line seems half-written"]);
    update(&dir, &["nothing is new"]);
    dir.run("estimate out").prints("2\n");
    let_rest(&dir, "in");
    update(&dir, &[]);
    dir.run("estimate out").prints("3\n");
}

#[test]
fn a_log_may_be_cut_anywhere_in_a_line() {
    let logs = [
        ("-c u -b t:day", "t,u\n2024-01-31,\"é 1\"\n"),
        ("-c u", "{\"u\":\"ann\"}\n{\"u\":12}\n"),
    ];
    for (flags, rows) in logs {
        // A cut within `é` is among them.
        for cut in (2..rows.len()).step_by(3) {
            let dir = Dir::with("in/a", rows);
            dir.run(&format!("sketch in {flags} --strict -o out --track"))
                .prints("");
            dir.write("in/b", &rows.as_bytes()[..cut]);
            dir.run("update out").labeled(&cut.to_string()).ok();
            dir.write("in/b", rows);
            update(&dir, &[]);
            assert_has(&dir, flags, rows);
        }
    }
}

#[test]
fn a_bad_last_line_of_a_file_that_rests_is_a_warning() {
    let dir = Dir::with("in", "{\"u\":1}\n{\"u\":");
    let_rest(&dir, "in");
    dir.run("sketch in -c u -o out --track")
        .warns("", &["warning: in: line 2", "cannot be counted"]);
    dir.run("estimate out").prints("1\n");
    dir.run("sketch in -c u -o out --track --strict")
        .fails(1, &["in: line 2"]);
}

#[test]
fn a_quote_that_swallows_lines_is_an_error() {
    let dir = Dir::with("in", "u\n1\n\"2\n3\n4");
    dir.run("sketch in -c u -o out --track")
        .fails(1, &["never closed"]);
}

#[test]
fn replace_drops_the_last_lines_of_its_buckets() {
    let dir = Dir::with("in", "d,u\n2024-01-01,1\n2024-01-02,2");
    dir.run("sketch in -c u -b d:day -o out --track").ok();
    dir.run("inspect out").mentions("groups:      2\n");
    dir.pipe(
        "sketch -c u -b d:day -o out --replace",
        "d,u\n2024-01-02,3\n",
    )
    .ok();
    assert_has(&dir, "-c u -b d:day", "d,u\n2024-01-01,1\n2024-01-02,3\n");
}

#[test]
fn a_folder_that_is_away_for_a_while_makes_no_line_final() {
    let dir = Dir::with("in/a", "ann\nbo");
    dir.run("sketch in -o out --track").ok();
    rename(&dir, "in", "away");
    update(&dir, &["in: there is no such file now"]);
    rename(&dir, "away", "in");
    append(&dir, "in/a", "b\n");
    update(&dir, &[]);
    assert_has(&dir, "", "ann\nbob\n");
}
