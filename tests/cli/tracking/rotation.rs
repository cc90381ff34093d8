//! Logs that are renamed, compressed and truncated.

use std::io::Write;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::{append, assert_has, let_rest, modified, remove, rename, set_modified, update};
use crate::common::Dir;

/// As gzip does, it keeps the time.
fn compress(dir: &Dir, from: &str, to: &str) {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&dir.read(from)).unwrap();
    dir.write(to, encoder.finish().unwrap());
    set_modified(dir, to, modified(dir, from));
    remove(dir, from);
}

/// As logrotate does with `delaycompress`, after so many `earlier` rotations.
fn rotate(dir: &Dir, earlier: usize, rng: &mut Rng) {
    for number in (2..=earlier).rev() {
        rename(
            dir,
            &format!("in/app.log.{number}.gz"),
            &format!("in/app.log.{}.gz", number + 1),
        );
    }
    if earlier > 0 {
        compress(dir, "in/app.log.1", "in/app.log.2.gz");
    }
    if rng.bool() {
        rename(dir, "in/app.log", "in/app.log.1");
    } else {
        dir.write("in/app.log.1", dir.read("in/app.log"));
    }
    dir.write("in/app.log", "");
}

#[test]
fn no_history_of_a_log_loses_a_row_or_counts_half_of_one() {
    for (seed, input) in (0..9).zip(["in", "in/*.log", "in/app.log"].iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut written = "first\n".to_owned();
        let dir = Dir::with("in/app.log", &written);
        dir.run(&format!("sketch {input} -o out --track")).ok();
        let mut rotations = 0;
        for row in 0..10 {
            let line = format!("row {row} ends\n");
            let (first_half, rest) = line.split_at(rng.usize(..line.len()));
            append(&dir, "in/app.log", first_half);
            if rng.u8(..3) == 0 {
                dir.run("update out").labeled(input).ok();
            }
            append(&dir, "in/app.log", rest);
            written += &line;
            if rng.bool() {
                rotate(&dir, rotations, &mut rng);
                rotations += 1;
            }
        }
        update(&dir, &[]);
        assert_has(&dir, "", written);
    }
}

#[test]
fn renamed_files_are_not_read_again() {
    let dir = Dir::with("in/app.log.1", "1\n");
    dir.write("in/app.log", "2\n");
    dir.run("sketch in -o out --track").prints("");
    rename(&dir, "in/app.log.1", "in/app.log.2");
    rename(&dir, "in/app.log", "in/app.log.1");
    dir.write("in/app.log", "3\n");
    update(
        &dir,
        &["out: read 1 row from 1 changed file; skipped 2 renamed files\n"],
    );
}

#[test]
fn a_copy_of_any_name_is_known_by_its_rows_and_may_go_on_growing() {
    for copy in [
        "app-2024-01-31.log",
        "app.log~",
        "20240131-app.log",
        "other",
    ] {
        let dir = Dir::with("app.log", "1\n2\n");
        dir.run("sketch app.log -o out --track").prints("");
        append(&dir, "app.log", "3\n");
        rename(&dir, "app.log", copy);
        dir.write("app.log", "4\n");
        update(&dir, &[&format!("{copy}: read too")]);
        append(&dir, copy, "5\n");
        update(&dir, &["1 grown file"]);
        dir.run("estimate out").prints("5\n");
    }
}

#[test]
fn later_copies_are_known_by_the_shape_of_the_first_even_if_the_log_is_away() {
    let dir = Dir::with("app.log", "1\n2\n");
    dir.run("sketch app.log -o out --track").prints("");
    rename(&dir, "app.log", "app-20240101.log");
    update(&dir, &["no such file now"]);
    dir.write("app-20240102.log", "3\n");
    dir.write("app-2.log", "another worker's\n");
    update(&dir, &[]);
    assert_has(&dir, "", "1\n2\n3\n");
}

#[test]
fn a_log_may_be_made_and_rotated_between_two_updates() {
    let dir = Dir::with("a.log", "1\n");
    dir.run("sketch *.log -o out --track").prints("");
    dir.write("b.log.1", "2\n");
    dir.write("b.log", "3\n");
    update(&dir, &[]);
    assert_has(&dir, "", "1\n2\n3\n");
}

#[test]
fn half_a_line_is_taken_back_from_a_copy_that_takes_the_name_of_an_empty_one() {
    let dir = Dir::with("in/app.log", "ann\nbo");
    dir.write("in/app.log.1", "");
    dir.run("sketch in -o out --track").ok();
    append(&dir, "in/app.log", "b\n");
    rename(&dir, "in/app.log", "in/app.log.1");
    update(&dir, &[]);
    assert_has(&dir, "", "ann\nbob\n");
}

#[test]
fn a_header_alone_does_not_make_another_file_a_copy() {
    let dir = Dir::with("web.csv", "id\n");
    dir.run("sketch web.csv -c id -o out --track").prints("");
    dir.write("web-2.csv", "id\n2\n");
    remove(&dir, "web.csv");
    update(&dir, &[]);
    dir.run("estimate out").prints("0\n");
}

#[test]
fn copies_from_before_the_tracking_stay_out() {
    let dir = Dir::with("app.log.2", "old\n");
    let_rest(&dir, "app.log.2");
    dir.write("app.log", "1\n");
    dir.run("sketch app.log -o out --track").prints("");
    append(&dir, "app.log", "2\n");
    rename(&dir, "app.log", "app.log.1");
    update(&dir, &["app.log.1: read too"]);
    assert_has(&dir, "", "1\n2\n");
}

#[test]
fn a_file_that_only_has_the_name_of_a_copy_stays_out() {
    let dir = Dir::with("sales.txt", "1\n");
    dir.run("sketch sales.txt -o out --track").prints("");
    dir.write("sales.txt.1", "other\n");
    append(&dir, "sales.txt", "2\n");
    update(&dir, &[]);
    remove(&dir, "sales.txt.1");
    dir.write("sales-2023.txt", "other\n");
    dir.write("sales.txt", "3\n");
    update(&dir, &[]);
    assert_has(&dir, "", "1\n2\n3\n");
}
