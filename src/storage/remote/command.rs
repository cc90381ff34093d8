//! Files that hllc has no client for, such as those of HDFS. A command prints each.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::base::utf8::to_text;
use crate::storage::stream::{Stream, TRANSFER_FAILED};
use crate::storage::url::{STREAM_COMMAND, Url};

/// How much of a command's last words an error repeats.
const SHOWN_COMPLAINT_BYTES: usize = 1000;

/// For `--stream-command`, whose `words` are not empty. Call it before any URL is parsed.
pub(crate) fn stream_through(words: Vec<String>) {
    STREAM_COMMAND.get_or_init(|| words);
}

/// What the command prints for `url`.
pub(super) fn stream(url: &Url) -> io::Result<Stream> {
    if url.has_secret() {
        return Err(io::Error::other(
            "a URL for --stream-command can have no login and no query",
        ));
    }
    let words = STREAM_COMMAND.get().and_then(|words| words.split_first());
    let (program, arguments) = words.ok_or(io::ErrorKind::Unsupported)?;
    let complaints = tempfile::tempfile()?;
    let mut command = Command::new(program);
    command.args(arguments).arg(url.name());
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(complaints.try_clone()?);
    let cannot_start =
        |cause| io::Error::other(format!("--stream-command cannot start {program}: {cause}"));
    let mut child = command.spawn().map_err(cannot_start)?;
    let output = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
    Ok(Box::new(Printing {
        child,
        output,
        complaints,
    }))
}

/// A command that is running. To drop it kills it.
struct Printing {
    child: Child,
    output: ChildStdout,
    /// Its standard error. A pipe would fill up.
    complaints: File,
}

impl Printing {
    /// A command that fails half way leaves a stream that looks whole.
    fn check_status(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        if status.success() {
            return Ok(());
        }
        let mut said = Vec::new();
        self.complaints.rewind()?;
        self.complaints.read_to_end(&mut said)?;
        let last_words = to_text(&said[said.len().saturating_sub(SHOWN_COMPLAINT_BYTES)..]);
        let cause = format!(
            "--stream-command has failed ({status}) {}",
            last_words.trim()
        );
        Err(io::Error::new(TRANSFER_FAILED, cause.trim_end()))
    }
}

impl Read for Printing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.output.read(buffer)?;
        if length == 0 && !buffer.is_empty() {
            self.check_status()?;
        }
        Ok(length)
    }
}

impl Drop for Printing {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
