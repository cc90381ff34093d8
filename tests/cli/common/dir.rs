//! A folder to run the real binary in.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use super::Run;

/// The binary under test. `HLLC_TEST_BINARY` names another file called `hllc`, such as a script that
/// runs an emulator.
fn hllc() -> PathBuf {
    std::env::var_os("HLLC_TEST_BINARY").map_or(env!("CARGO_BIN_EXE_hllc").into(), PathBuf::from)
}

/// Whether the binary under test has debug assertions, as it has unless it is from `target/release`.
pub fn is_debug_build() -> bool {
    cfg!(debug_assertions) && !hllc().ends_with("release/hllc")
}

/// A fresh folder, which is removed when it is dropped.
pub struct Dir(tempfile::TempDir);

impl Dir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A fresh folder holding one file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let dir = Self::new();
        dir.write(name, content);
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// It makes the folders on the way.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// How many files the folder holds, hidden ones included.
    pub fn file_count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    /// The command that runs hllc here, with `line` split at blanks as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(hllc());
        command.args(line.split_whitespace());
        command.current_dir(self.0.path());
        command.stdin(Stdio::null());
        command
    }

    /// Runs hllc with `line` split at blanks.
    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// Runs hllc with `line` split at blanks, and then one argument that may hold blanks.
    pub fn run_with(&self, line: &str, last_argument: &str) -> Run {
        Run::of(self.command(line).arg(last_argument))
    }

    /// Runs hllc with `line` split at blanks and `input` on a pipe.
    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        Run::piped(&mut self.command(line), input.as_ref())
    }

    /// The command that runs a shell script here, with hllc on the path.
    #[cfg(unix)]
    pub fn shell_command(&self, script: &str) -> Command {
        let hllc = hllc();
        let hllc_folder = hllc.parent().unwrap();
        let inherited_path = std::env::var("PATH").unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command.current_dir(self.0.path());
        command.env(
            "PATH",
            format!("{}:{inherited_path}", hllc_folder.display()),
        );
        command.stdin(Stdio::null());
        command
    }

    /// Runs a shell script here, with hllc on the path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        Run::of(&mut self.shell_command(script))
    }
}
