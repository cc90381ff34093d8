//! Leaves out the last lines of a text, before anything parses them.
//!
//! The footer is counted back from the last line that is not blank. LF, CRLF and CR each end a
//! line, in quotes or not.

use std::io::{self, Read};
use std::num::NonZeroU64;

use memchr::memrchr2;

use super::object::Object;
use super::options::InputOptions;
use super::stream::{Stream, fill};

/// How much is read at a time.
const BLOCK_BYTES: usize = 256 << 10;
/// A stream's last lines are held in memory, so one without line ends must be stopped.
const MAX_FOOTER_BYTES: usize = 256 << 20;

/// The offset at which the last `lines` lines of `text` start. It is 0 if there are no more.
pub(super) fn start(text: &[u8], lines: NonZeroU64) -> usize {
    let mut end = text.iter().rposition(|&byte| !is_filler(byte)).unwrap_or(0);
    let mut start = 0;
    for _ in 0..lines.get() {
        let Some(line_end) = memrchr2(b'\n', b'\r', &text[..end]) else {
            return 0;
        };
        start = line_end + 1;
        end = line_end - usize::from(text[..start].ends_with(b"\r\n"));
    }
    start
}

/// Where the text of an `object` that has ranges ends. `None` if its footer is longer than a sample.
pub(crate) fn end_before_footer(
    object: &Object,
    options: &InputOptions,
) -> io::Result<Option<u64>> {
    let Some(size) = object.size() else {
        return Ok(None);
    };
    let Some(lines) = options.footer_lines else {
        return Ok(Some(size));
    };
    let offset = size.saturating_sub(options.sample_bytes as u64);
    let tail = object.ranges()?.read_at(offset, (size - offset) as usize)?;
    let start = start(&tail, lines) as u64;
    Ok((start > 0).then_some(offset + start))
}

/// What may follow a file's last line: blanks, line ends, NULs and the Ctrl-Z of DOS.
fn is_filler(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | 0 | 0x1a)
}

/// A stream that ends where its footer starts.
pub(super) struct WithoutFooter {
    /// `None` once it has ended.
    stream: Option<Stream>,
    lines: NonZeroU64,
    buffer: Vec<u8>,
    /// How much of the buffer has been passed on.
    passed: usize,
    /// The buffer from here on is the footer, unless more follows.
    held_from: usize,
    /// Why the stream ended early. It is told after the bytes before it.
    fault: Option<io::Error>,
}

impl WithoutFooter {
    pub(super) fn new(stream: Stream, lines: NonZeroU64) -> Self {
        Self {
            stream: Some(stream),
            lines,
            buffer: Vec::new(),
            passed: 0,
            held_from: 0,
            fault: None,
        }
    }

    /// Drops what has been passed on, and reads another block behind what is held.
    fn refill(&mut self, mut stream: Stream) {
        self.buffer.drain(..self.passed);
        self.passed = 0;
        self.held_from = 0;
        let held = self.buffer.len();
        if held > MAX_FOOTER_BYTES {
            let limit = MAX_FOOTER_BYTES >> 20;
            let cause = format!("the lines for --skip-footer are longer than {limit} MiB");
            self.fault = Some(io::Error::other(cause));
            return;
        }
        // Each block is followed by a search of all that is held, so the two grow together.
        self.buffer.resize(held + BLOCK_BYTES.max(held / 4), 0);
        let filled = fill(&mut stream, &mut self.buffer[held..]);
        self.buffer.truncate(held + filled.length);
        self.held_from = start(&self.buffer, self.lines);
        match filled.end {
            None => self.stream = Some(stream),
            Some(end) => self.fault = end.err(),
        }
    }
}

impl Read for WithoutFooter {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.passed == self.held_from {
            let Some(stream) = self.stream.take() else {
                return self.fault.take().map_or(Ok(0), Err);
            };
            self.refill(stream);
        }
        let length = (&self.buffer[self.passed..self.held_from]).read(into)?;
        self.passed += length;
        Ok(length)
    }
}
