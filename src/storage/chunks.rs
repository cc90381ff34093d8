//! Hands the workers numbered chunks, in order.
//!
//! A chunk is a slice of the mapping, or is read into the worker's own buffer. Those buffers, one
//! per worker, are the whole pool: while one worker reads, the others parse.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use super::contents::{Head, InputBytes, Rest};
use super::live::{LiveStream, PATIENCE};
use super::mapping::explain_short_read;
use super::ranges::Ranges;
use super::stream::{Stream, fill};
use crate::base::sys::lock;

/// A stretch of the text, cut with no regard for records.
pub(crate) struct Chunk<'a> {
    /// Its place in the order of chunks, from 0.
    pub(crate) number: u64,
    /// Where it starts in the decoded text.
    pub(crate) offset: u64,
    pub(crate) bytes: &'a [u8],
    /// Set on the last chunk: whether the input ended as it should.
    pub(crate) end: Option<io::Result<()>>,
}

/// The chunks of one text, which all workers claim from. They come first from the head, and then
/// from either the ranges or the stream.
pub(crate) struct Chunks {
    head: Head,
    ranges: Option<Ranges>,
    /// The most bytes that a chunk has.
    size: usize,
    cursor: Mutex<NextChunk>,
    bytes_read: Arc<AtomicU64>,
}

/// Where the next chunk starts.
struct NextChunk {
    number: u64,
    offset: u64,
    /// It is kept under the cursor's lock, since only one worker at a time can read it.
    stream: Option<Incoming>,
    /// The last chunk has been claimed.
    has_ended: bool,
}

/// A stream that chunks are read from.
enum Incoming {
    /// Every chunk but the last is full.
    Steady(Stream),
    /// A chunk has what has come, which may be nothing.
    Live(LiveStream),
}

impl NextChunk {
    /// Moves past a chunk of `length` bytes. Returns that chunk, with its bytes still to be set.
    fn advance<'a>(&mut self, length: usize, end: Option<io::Result<()>>) -> Chunk<'a> {
        let chunk = Chunk {
            number: self.number,
            offset: self.offset,
            bytes: &[],
            end,
        };
        self.number += 1;
        self.offset += length as u64;
        self.has_ended = chunk.end.is_some();
        chunk
    }
}

impl Chunks {
    /// `start` is the offset in the head at which the first chunk starts.
    pub(super) fn new(contents: InputBytes, start: usize, size: usize) -> Self {
        let mut ranges = None;
        let mut cursor = NextChunk {
            number: 0,
            offset: start as u64,
            stream: None,
            has_ended: false,
        };
        match contents.rest {
            Rest::Nothing => {}
            Rest::File { file, length } => {
                ranges = Some(Ranges::of_file(
                    file,
                    length,
                    Arc::clone(&contents.bytes_read),
                ));
            }
            Rest::Remote(remote) => ranges = Some(remote),
            Rest::Stream(stream) => cursor.stream = Some(Incoming::Steady(stream)),
            Rest::Live(stream, _) => cursor.stream = Some(Incoming::Live(stream)),
        }
        Self {
            head: contents.head,
            ranges,
            size,
            cursor: Mutex::new(cursor),
            bytes_read: contents.bytes_read,
        }
    }

    /// The next chunk, which may lie in `buffer`. Pass its offset to [`Chunks::release`] after use.
    pub(crate) fn claim<'a>(&'a self, buffer: &'a mut Vec<u8>) -> Option<Chunk<'a>> {
        // Set before the lock is taken, so that the workers' waits run side by side.
        let deadline = Instant::now() + PATIENCE;
        let mut cursor = lock(&self.cursor);
        if cursor.has_ended {
            return None;
        }
        if !self.head_from(cursor.offset).is_empty() {
            return Some(self.claim_from_head(cursor));
        }
        if let Some(ranges) = &self.ranges {
            buffer.resize(self.size, 0);
            return Some(self.claim_from_ranges(cursor, ranges, buffer));
        }
        let Some(stream) = &mut cursor.stream else {
            // The text is empty, and so is its one chunk.
            return Some(self.claim_from_head(cursor));
        };
        buffer.resize(self.size, 0);
        let filled = match stream {
            Incoming::Steady(stream) => fill(stream, buffer),
            Incoming::Live(stream) => stream.fill(buffer, deadline),
        };
        let mut chunk = cursor.advance(filled.length, filled.end);
        chunk.bytes = &buffer[..filled.length];
        Some(chunk)
    }

    /// The bytes of the head from `offset` on. There are none if it lies past the head.
    fn head_from(&self, offset: u64) -> &[u8] {
        let Ok(offset) = usize::try_from(offset) else {
            return &[];
        };
        self.head.bytes().get(offset..).unwrap_or_default()
    }

    fn claim_from_head(&self, mut cursor: MutexGuard<NextChunk>) -> Chunk<'_> {
        let unread = self.head_from(cursor.offset);
        let bytes = &unread[..unread.len().min(self.size)];
        let has_rest = self.ranges.is_some() || cursor.stream.is_some();
        let is_last = !has_rest && bytes.len() == unread.len();
        let end = if is_last { Some(Ok(())) } else { None };
        let mut chunk = cursor.advance(bytes.len(), end);
        drop(cursor);

        if let Head::Mapped(mapping) = &self.head {
            self.bytes_read
                .fetch_add(bytes.len() as u64, Ordering::Relaxed);
            mapping.enter();
            if is_last && let Err(cause) = mapping.check_length() {
                // The chunk stays empty: the zeros that stand for what was cut off are not text.
                chunk.end = Some(Err(cause));
                return chunk;
            }
        }
        chunk.bytes = bytes;
        chunk
    }

    /// Unlocks the cursor before it reads, so that workers read side by side.
    fn claim_from_ranges<'a>(
        &self,
        mut cursor: MutexGuard<NextChunk>,
        ranges: &Ranges,
        buffer: &'a mut [u8],
    ) -> Chunk<'a> {
        let unread = ranges.len().saturating_sub(cursor.offset);
        let length = unread.min(self.size as u64) as usize;
        let is_last = unread <= self.size as u64;
        let end = if is_last { Some(Ok(())) } else { None };
        let mut chunk = cursor.advance(length, end);
        drop(cursor);

        ranges.count_as_read(length as u64);
        let buffer = &mut buffer[..length];
        match ranges.read_exact_at(buffer, chunk.offset) {
            Ok(()) => chunk.bytes = buffer,
            Err(cause) => chunk.end = Some(Err(explain_short_read(cause))),
        }
        chunk
    }

    /// Says that the chunk at `offset` is done with, so that mapped pages behind it can be freed.
    pub(crate) fn release(&self, offset: u64) {
        if let Head::Mapped(mapping) = &self.head {
            mapping.leave(offset as usize);
        }
    }
}
