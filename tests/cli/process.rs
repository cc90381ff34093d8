//! hllc among other processes: pipes, limits, and files that change under it.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::common::{Dir, Run, lines, shell};

fn sh(dir: &Dir, script: &str) -> Run {
    shell(dir, "sh", script).output().unwrap().into()
}

#[test]
fn a_reader_that_goes_away_is_success() {
    let dir = Dir::with("in", format!("k\n{}", lines(100_000, |number| number.to_string())));
    let mut child = dir
        .command(&["count", "in", "-c", "k", "-b", "k"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    Run::from(child.wait_with_output().unwrap()).prints("");
}

#[test]
fn fifos_and_a_standard_input_that_is_partly_read() {
    let dir = Dir::with("in", lines(300_000, |number| number.to_string()));
    sh(&dir, "mkfifo a b; (cat in > a; echo more > b) & hllc count a b --exact").prints("300001\n");
    sh(&dir, "hllc count --exact < in").prints("300000\n");
    sh(&dir, "(read first; hllc count --exact) < in").prints("299999\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_reports_no_size_and_a_device_that_is_full() {
    let dir = Dir::with("in", "a\n");
    dir.run("count /proc/version").prints("1\n");
    sh(&dir, "hllc count in > /dev/full").fails(1, &["standard output", "No space"]);
    sh(&dir, "hllc sketch in -o /dev/full").fails(1, &["No space"]);
}

#[test]
fn ten_thousand_files_under_256_descriptors() {
    let dir = Dir::new();
    (0..10_000).for_each(|number| dir.write(&format!("{number}.csv"), format!("id\n{number}\n")));
    sh(&dir, "ulimit -n 256; hllc count *.csv -c id --exact -j8").prints("10000\n");
}

#[test]
fn a_runaway_quote_ends_an_endless_pipe() {
    let run =
        sh(&Dir::new(), "(echo a,b; echo '1,\"open'; yes 2,3) 2>/dev/null | hllc count -c a --max-record-size 4M");
    run.fails(1, &["line 2", "--max-record-size", "quote"]);
}

#[test]
fn a_full_disk_under_a_spill_is_a_clear_error() {
    let dir = Dir::with("in", lines(300_000, |number| format!("u{number}")));
    sh(&dir, "ulimit -f 64; hllc count in --exact --memory 1M --temp-dir .").fails(1, &["--temp-dir"]);
    assert_eq!(dir.path("").read_dir().unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn spilled_data_has_no_name_that_a_kill_could_leave() {
    let dir = Dir::new();
    let mut child =
        dir.command(&["count", "--exact", "--memory", "1M", "--temp-dir", "."]).stdin(Stdio::piped()).spawn().unwrap();
    // A pipe holds far less than this, so most of it has been counted once the write returns.
    child.stdin.as_mut().unwrap().write_all(lines(900_000, |number| format!("u{number}")).as_bytes()).unwrap();
    let mut open_files = std::fs::read_dir(format!("/proc/{}/fd", child.id()))
        .unwrap()
        .filter_map(|fd| fd.ok()?.path().read_link().ok());
    assert!(open_files.any(|path| path.starts_with(dir.path("").canonicalize().unwrap())));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(dir.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn a_file_that_shrinks_is_an_error_not_a_crash() {
    let content = lines(1_000_000, |number| number.to_string());
    for (flag, length) in [("--strict", 2 << 20), ("--no-mmap", 2 << 20), ("--strict", content.len() - 3)] {
        let dir = Dir::with("in", &content);
        // The note of --verbose says that the file is open. Tiny chunks keep the run going for a while after it.
        let mut command = dir.command(&["count", "in", "--verbose", "-j1", flag]);
        let mut child =
            command.env("HLLC_CHUNK_SIZE", "4").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::fs::File::options().write(true).open(dir.path("in")).unwrap().set_len(length as u64).unwrap();
        Run::from(child.wait_with_output().unwrap()).fails(1, &["error: in: ", "shrank"]);
    }
}
