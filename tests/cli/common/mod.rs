//! What the tests share: a folder to run the real binary in, and assertions on what it printed.

mod dir;
mod run;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod terminal;

use std::path::PathBuf;

pub use dir::{Dir, is_debug_build};
pub use run::Run;
#[cfg(unix)]
pub use signals::restore_signals;
#[cfg(unix)]
pub use terminal::{Terminal, on_terminal};

/// How much of an input hllc examines to detect its form. A file is mapped only if it is larger.
pub const SAMPLE_BYTES: usize = 1 << 20;

/// A file of this repository.
pub fn repository_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The words of a command line, none of which has a blank.
pub fn flags(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// `count` lines, each made from its number.
pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// The numbers below `count`, one on each line.
pub fn numbers(count: usize) -> String {
    lines(count, |number| number.to_string())
}

/// A header, and `count` rows that are each made from their number.
pub fn table(header: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", lines(count, row))
}

/// A table with these cells in the column `t`, and the row's number in `v`.
pub fn time_table(cells: &[&str]) -> String {
    table("t,v", cells.len(), |row| {
        format!("\"{}\",{row}", cells[row])
    })
}

/// Asserts that `hllc count` with `flags` prints `stdout` for `content`, and that each of `words`
/// is on standard error. With no words, standard error must be empty.
///
/// The content is counted twice: from a file, and from a pipe in tiny chunks on several threads.
#[track_caller]
pub fn counts(content: impl AsRef<[u8]>, flags: &[&str], stdout: &str, words: &[&str]) {
    for run in count_file_and_pipe(content.as_ref(), flags) {
        if words.is_empty() {
            run.prints(stdout);
        } else {
            run.warns(stdout, words);
        }
    }
}

/// Like [`counts`], for input that is refused with exit status 1 and one line.
#[track_caller]
pub fn refuses(content: impl AsRef<[u8]>, flags: &[&str], words: &[&str]) {
    for run in count_file_and_pipe(content.as_ref(), flags) {
        run.fails(1, words);
        assert_eq!(run.stderr.lines().count(), 1, "{run}");
    }
}

fn count_file_and_pipe(content: &[u8], flags: &[&str]) -> [Run; 2] {
    let dir = Dir::with("in", content);
    let from_file = Run::of(dir.command("count in").args(flags)).with_input(content);

    // A small input gets chunks of 7 bytes, and a large one about 500 chunks.
    let chunk_bytes = content.len() / 500 + 7;
    let mut command = dir.command("count -j3");
    command.args(flags);
    command.env("HLLC_CHUNK_SIZE", chunk_bytes.to_string());
    let from_pipe = Run::piped(&mut command, content);

    [from_file, from_pipe]
}
