//! `sketch --track` and `update`. The right answer is what one plain run makes of all rows.

mod last_lines;
mod recipes;
mod rotation;
mod updates;

use std::fs::{self, File};
use std::io::Write;
use std::time::{Duration, SystemTime};

use crate::common::Dir;
use crate::saved::sketch_file;

const HOUR: Duration = Duration::from_secs(3600);

fn append(dir: &Dir, name: &str, text: impl AsRef<[u8]>) {
    let mut file = File::options()
        .append(true)
        .create(true)
        .open(dir.path(name))
        .unwrap();
    file.write_all(text.as_ref()).unwrap();
}

fn rename(dir: &Dir, from: &str, to: &str) {
    fs::rename(dir.path(from), dir.path(to)).unwrap();
}

fn remove(dir: &Dir, name: &str) {
    fs::remove_file(dir.path(name)).unwrap();
}

fn modified(dir: &Dir, name: &str) -> SystemTime {
    dir.path(name).metadata().unwrap().modified().unwrap()
}

fn set_modified(dir: &Dir, name: &str, time: SystemTime) {
    let file = File::options().write(true).open(dir.path(name)).unwrap();
    file.set_modified(time).unwrap();
}

/// Makes a file seem to have rested for an hour.
fn let_rest(dir: &Dir, name: &str) {
    set_modified(dir, name, SystemTime::now() - HOUR);
}

/// Updates the file `out`, and asserts that it says each of `words`.
#[track_caller]
fn update(dir: &Dir, words: &[&str]) {
    let run = dir.run("update out");
    let said = [run.ok(), &run.stderr].concat();
    for word in words {
        assert!(said.contains(word), "no {word:?}\n{run}");
    }
}

/// Asserts that the file `out` has the groups that `flags` make of `rows`.
#[track_caller]
fn assert_has(dir: &Dir, flags: &str, rows: impl AsRef<[u8]>) {
    let expected = dir.pipe(&format!("sketch {flags} -o -"), rows).ok_bytes();
    assert!(
        sketch_file(dir, "merge out") == expected,
        "{}",
        dir.run("estimate out")
    );
}
