//! Replays commands whose output and exit status a released hllc gave.
//!
//! Each `.txt` file here is a transcript. A line that starts with `$ ` is a shell command, the
//! lines that start with `> ` are what it printed, and `exit N` is its status if that was not 0.
//! The commands of one file share a folder, which starts as a copy of `data/`. `make_data.py` wrote
//! the binary files there.
//!
//! An answer may change only where it was wrong. To add commands, write their `$ ` lines and record
//! them with a released binary: `HLLC_RECORD_WITH=/path/to/hllc cargo test --test released`.

#![cfg(unix)]

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

fn released_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released")
}

/// A fresh folder with the data files, and with `binary` as `bin/hllc`.
fn workspace(binary: &Path) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for entry in released_folder().join("data").read_dir().unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    fs::create_dir(folder.path().join("bin")).unwrap();
    std::os::unix::fs::symlink(binary, folder.path().join("bin/hllc")).unwrap();
    folder
}

/// Spells out control characters and invalid bytes, so that a transcript is plain text.
fn escaped(line: &[u8]) -> String {
    let mut text = String::new();
    for chunk in line.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() || character == '\u{feff}' {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        write!(text, "{}", chunk.invalid().escape_ascii()).unwrap();
    }
    text
}

/// Runs one command, and returns its part of the transcript.
fn transcribe(command: &str, folder: &Path) -> String {
    let inherited_path = std::env::var("PATH").unwrap();
    let path = format!("{}:{inherited_path}", folder.join("bin").display());
    let output = Command::new("sh")
        .args(["-ec", command])
        .current_dir(folder)
        .env("PATH", path)
        .stdin(Stdio::null())
        .output()
        .unwrap();

    let mut entry = format!("$ {command}\n");
    for line in output.stdout.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\n") {
            Some(line) => writeln!(entry, "> {}", escaped(line)).unwrap(),
            None => writeln!(entry, "> {}\nno line end", escaped(line)).unwrap(),
        }
    }
    if !output.status.success() {
        writeln!(entry, "exit {}", output.status.code().unwrap()).unwrap();
    }
    entry
}

/// Cuts a transcript into entries: each is a command's line and the lines up to the next command.
fn split_entries(transcript: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in transcript.split_inclusive('\n') {
        if line.starts_with("$ ") {
            entries.push(String::new());
        }
        let entry = entries.last_mut().expect("a command comes first");
        entry.push_str(line);
    }
    entries
}

/// Runs the command of each entry with `binary`, and returns the entries that this gives.
fn run_entries(entries: &[String], binary: &Path) -> Vec<String> {
    let folder = workspace(binary);
    let mut replayed = Vec::new();
    for entry in entries {
        let first_line = entry.lines().next().unwrap();
        let command = first_line.strip_prefix("$ ").unwrap();
        replayed.push(transcribe(command, folder.path()));
    }
    replayed
}

/// Asserts that this build gives the transcript `name`, or records it if that is asked for.
fn replay(name: &str) {
    let path = released_folder().join(name);
    let recorded = split_entries(&fs::read_to_string(&path).unwrap());
    assert!(!recorded.is_empty());

    if let Some(released_binary) = std::env::var_os("HLLC_RECORD_WITH") {
        let entries = run_entries(&recorded, Path::new(&released_binary));
        fs::write(path, entries.concat()).unwrap();
        return;
    }

    let binary = std::env::var_os("HLLC_TEST_BINARY").unwrap_or(env!("CARGO_BIN_EXE_hllc").into());
    let replayed = run_entries(&recorded, Path::new(&binary));
    let mut differences = String::new();
    for (released, now) in recorded.iter().zip(&replayed) {
        if released != now {
            write!(differences, "released:\n{released}now:\n{now}\n").unwrap();
        }
    }
    assert!(differences.is_empty(), "{name}:\n{differences}");
}

#[test]
fn counts() {
    replay("count.txt");
}

#[test]
fn filters() {
    replay("filters.txt");
}

#[test]
fn input_flags() {
    replay("input.txt");
}

#[test]
fn output_formats() {
    replay("output.txt");
}

#[test]
fn saved_sketches() {
    replay("saved.txt");
}

#[test]
fn other_systems() {
    replay("exchange.txt");
}

#[test]
fn help_and_bad_usage() {
    replay("usage.txt");
}

#[test]
fn folders_and_archives() {
    replay("folders.txt");
}

#[test]
fn logs() {
    replay("logs.txt");
}

#[test]
fn documents_tables_and_times() {
    replay("documents.txt");
}

#[test]
fn windows_rows_extracts_and_overlaps() {
    replay("questions.txt");
}

#[test]
fn sketch_files_of_a_release() {
    replay("saved-files.txt");
}

#[test]
#[cfg(feature = "parquet")]
fn parquet_files() {
    replay("parquet.txt");
}

#[test]
#[cfg(feature = "parquet")]
fn parquet_types() {
    replay("parquet-types.txt");
}

#[test]
#[cfg(feature = "parquet")]
fn parquet_filters() {
    replay("parquet-filters.txt");
}

#[test]
fn the_public_sketch_merges_and_estimates() {
    let mut sketch = hllc::Sketch::new(10).unwrap();
    let mut other = sketch.clone();
    sketch.insert(b"ann");
    other.insert(b"bob");
    sketch.merge(&other);
    assert_ne!(sketch, other);
    assert_eq!(sketch.precision(), 10);

    let hllc::Estimate {
        distinct,
        lower,
        upper,
        ..
    } = sketch.estimate();
    assert_eq!([distinct, lower, upper], [2; 3]);
}

#[test]
fn the_public_estimate_has_a_default() {
    assert_eq!(hllc::Estimate::default().distinct, 0);
}

#[test]
fn a_bad_precision_is_a_public_error() {
    let refusal: hllc::PrecisionError = hllc::Sketch::new(3).unwrap_err();
    let refusal: Box<dyn std::error::Error + Send + Sync> = refusal.into();
    assert_eq!(refusal.to_string(), "precision 3 is not from 4 to 21");
}
