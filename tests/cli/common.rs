//! Runs the real binary in a fresh directory.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

pub struct Dir(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Dir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A fresh directory holding one file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let dir = Self::new();
        dir.write(name, content);
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hllc"));
        command.args(args).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs hllc with `line` split at blanks.
    pub fn run(&self, line: &str) -> Run {
        self.run_args(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_args(&self, args: &[&str]) -> Run {
        self.command(args).output().unwrap().into()
    }

    /// Runs hllc with `line` split at blanks and `input` on a pipe.
    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        feed(self.command(&line.split_whitespace().collect::<Vec<_>>()), input.as_ref())
    }
}

pub fn feed(mut command: Command, input: &[u8]) -> Run {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The child may stop reading at a fault.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap().into()
    })
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
            bytes: output.stdout,
        }
    }
}

impl Run {
    /// Asserts success and returns standard output.
    #[track_caller]
    pub fn ok(&self) -> &str {
        assert_eq!(self.code, Some(0), "stderr: {}", self.stderr);
        &self.stdout
    }

    /// Asserts success with this output and nothing on standard error.
    #[track_caller]
    pub fn prints(&self, stdout: &str) {
        assert_eq!((self.ok(), self.stderr.as_str()), (stdout, ""));
    }

    /// Asserts success with this output and each of `words` on standard error.
    #[track_caller]
    pub fn warns(&self, stdout: &str, words: &[&str]) {
        assert_eq!(self.ok(), stdout, "stderr: {}", self.stderr);
        self.says(words);
    }

    /// Asserts this exit status, no output, and each of `words` on standard error.
    #[track_caller]
    pub fn fails(&self, code: i32, words: &[&str]) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(code), ""), "stderr: {}", self.stderr);
        self.says(words);
    }

    #[track_caller]
    fn says(&self, words: &[&str]) {
        for word in words {
            assert!(self.stderr.contains(word), "{word:?} is not in: {}", self.stderr);
        }
    }
}

/// The public test files, for the `#[ignore]`d tests that need them.
pub fn shared_data(path: &str) -> PathBuf {
    let root = std::env::var_os("HLLC_TEST_DATA").expect("set HLLC_TEST_DATA to the folder of public test files");
    PathBuf::from(root).join(path)
}

/// `count` lines, each made from its number.
pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// Asserts what `hllc count` prints for `content` with `flags`, and that each of `words` is on standard error.
/// With no words, nothing may be. It holds for a file and for a pipe, in large chunks and in tiny ones.
#[track_caller]
pub fn counts(content: impl AsRef<[u8]>, flags: &[&str], stdout: &str, words: &[&str]) {
    for run in every_way(content.as_ref(), flags) {
        if words.is_empty() { run.prints(stdout) } else { run.warns(stdout, words) }
    }
}

/// Like [`counts`], for input that is refused with exit status 1 and one line.
#[track_caller]
pub fn refuses(content: impl AsRef<[u8]>, flags: &[&str], words: &[&str]) {
    for run in every_way(content.as_ref(), flags) {
        run.fails(1, words);
        assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    }
}

fn every_way(content: &[u8], flags: &[&str]) -> [Run; 2] {
    let dir = Dir::with("in", content);
    let mut piped = dir.command(&[&["count", "-j3"], flags].concat());
    piped.env("HLLC_CHUNK_SIZE", (content.len() / 500 + 7).to_string());
    [dir.run_args(&[&["count", "in"], flags].concat()), feed(piped, content)]
}

/// Runs a script in `dir` with hllc on the path.
#[cfg(unix)]
pub fn shell(dir: &Dir, program: &str, script: &str) -> Command {
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_hllc"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = Command::new(program);
    command.args(["-c", script]).current_dir(dir.path("")).env("PATH", path).stdin(Stdio::null());
    command
}

pub fn repository_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}
