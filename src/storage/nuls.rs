//! Takes runs of NUL bytes out of the sample, so that detection sees only text. The scanner does so
//! for the rest.
//!
//! A log that is truncated under its writer starts with such a run, which may be gigabytes long,
//! and a crash leaves them among the lines. A run is two NULs or more. A single one is data.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use memchr::{memchr, memmem};

use super::stream::Stream;

/// More NULs than a character starts with, in any encoding.
pub(super) const LEADING_RUN: [u8; 4] = [0; 4];

/// How much is read at a time while runs are skipped.
const BUFFER_BYTES: usize = 64 << 10;

/// The runs that were taken out of some text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NulRuns {
    pub(crate) count: u64,
    /// Where the first one stood, as an offset into the text that is left.
    pub(crate) first: usize,
}

impl NulRuns {
    /// Counts a run that stood at `offset` of the text that is left.
    pub(crate) fn add(&mut self, offset: usize) {
        if self.count == 0 {
            self.first = offset;
        }
        self.count += 1;
    }
}

/// Whether `text` has two NULs in a row.
pub(crate) fn has_nul_run(text: &[u8]) -> bool {
    // Most text has no NUL at all, and the search for one byte is the faster.
    memchr(0, text).is_some_and(|first| memmem::find(&text[first..], &[0, 0]).is_some())
}

/// Consumes the NULs that come next, and returns how many there were.
pub(super) fn skip(input: &mut impl BufRead) -> io::Result<u64> {
    let mut skipped = 0;
    loop {
        let buffer = input.fill_buf()?;
        let length = buffer.iter().take_while(|&&byte| byte == 0).count();
        if length == 0 {
            return Ok(skipped);
        }
        input.consume(length);
        skipped += length as u64;
    }
}

/// Cuts the run at the start of `stream` to a few bytes, so that the sample reaches the text behind
/// it. It keeps an odd length odd, since the last NUL may be half of a UTF-16 character.
pub(super) fn shorten_leading_run(stream: Stream) -> io::Result<Stream> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, stream);
    let length = skip(&mut input)?;
    let kept = vec![0; LEADING_RUN.len() + usize::from(length % 2 == 1)];
    Ok(Box::new(Cursor::new(kept).chain(input)))
}

/// Copies `stream` without its runs until `text` is `length` bytes long, and adds them to `runs`.
/// Returns the rest of the stream.
pub(super) fn read_without_runs(
    stream: Stream,
    length: usize,
    text: &mut Vec<u8>,
    runs: &mut NulRuns,
) -> io::Result<Stream> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, stream);
    while text.len() < length {
        let buffer = input.fill_buf()?;
        let wanted = &buffer[..buffer.len().min(length - text.len())];
        if wanted.is_empty() {
            break;
        }
        let before_nul = memchr(0, wanted).unwrap_or(wanted.len());
        if before_nul > 0 {
            text.extend_from_slice(&wanted[..before_nul]);
            input.consume(before_nul);
            continue;
        }
        let nuls = skip(&mut input)?;
        if nuls == 1 {
            text.push(0);
        } else {
            runs.add(text.len());
        }
    }
    Ok(Box::new(input))
}
