//! Hands the workers numbered chunks, in order.
//!
//! A chunk is a slice of the mapping, or is read into the worker's own buffer. Those buffers, one per worker, are
//! the whole pool: while one worker reads, the others parse.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::{Head, Rest, Stream, shrank};
use crate::sys::{self, lock};

pub(crate) struct Chunk<'a> {
    pub(crate) number: u64,
    /// Where it starts in the decoded text.
    pub(crate) offset: u64,
    pub(crate) bytes: &'a [u8],
    /// Set on the last chunk: whether the input ended as it should.
    pub(crate) end: Option<io::Result<()>>,
}

pub(crate) struct Chunks {
    head: Head,
    file: Option<(File, u64)>,
    size: usize,
    cursor: Mutex<Cursor>,
    bytes_read: Arc<AtomicU64>,
}

struct Cursor {
    number: u64,
    offset: u64,
    stream: Option<Stream>,
    ended: bool,
}

impl Cursor {
    /// Returns the number and offset of a chunk of `length` bytes.
    fn advance(&mut self, length: usize, is_last: bool) -> (u64, u64) {
        let claimed = (self.number, self.offset);
        (self.number, self.offset, self.ended) = (self.number + 1, self.offset + length as u64, is_last);
        claimed
    }
}

impl Chunks {
    pub(super) fn new(head: Head, rest: Rest, start: usize, size: usize, bytes_read: Arc<AtomicU64>) -> Self {
        let (file, stream) = match rest {
            Rest::Nothing => (None, None),
            Rest::File(file, length) => (Some((file, length)), None),
            Rest::Stream(stream) => (None, Some(stream)),
        };
        let cursor = Mutex::new(Cursor { number: 0, offset: start as u64, stream, ended: false });
        Self { head, file, size, cursor, bytes_read }
    }

    /// The next chunk. Pass it to [`Chunks::release`] after use.
    pub(crate) fn claim<'a>(&'a self, buffer: &'a mut Vec<u8>) -> Option<Chunk<'a>> {
        let mut cursor = lock(&self.cursor);
        if cursor.ended {
            return None;
        }
        let head = self.head.bytes();
        let unread = usize::try_from(cursor.offset).ok().and_then(|at| head.get(at..)).unwrap_or_default();
        let has_rest = self.file.is_some() || cursor.stream.is_some();
        if !unread.is_empty() || !has_rest {
            let bytes = &unread[..unread.len().min(self.size)];
            let is_last = !has_rest && bytes.len() == unread.len();
            let (number, offset) = cursor.advance(bytes.len(), is_last);
            drop(cursor);
            let mut end = is_last.then_some(Ok(()));
            if let Head::Mapped(mapping) = &self.head {
                self.bytes_read.fetch_add(bytes.len() as u64, Ordering::Relaxed);
                mapping.enter();
                end = end.map(|_| mapping.check_length());
            }
            return Some(Chunk { number, offset, bytes, end });
        }

        buffer.resize(self.size, 0);
        if let Some((file, length)) = &self.file {
            let unread = length.saturating_sub(cursor.offset);
            let (buffer, is_last) = (&mut buffer[..unread.min(self.size as u64) as usize], unread <= self.size as u64);
            let (number, offset) = cursor.advance(buffer.len(), is_last);
            drop(cursor);
            self.bytes_read.fetch_add(buffer.len() as u64, Ordering::Relaxed);
            return Some(match sys::read_exact_at(file, buffer, offset) {
                Ok(()) => Chunk { number, offset, bytes: buffer, end: is_last.then_some(Ok(())) },
                Err(cause) => {
                    let cause = if cause.kind() == io::ErrorKind::UnexpectedEof { shrank() } else { cause };
                    Chunk { number, offset, bytes: &[], end: Some(Err(cause)) }
                }
            });
        }

        let (filled, end) = fill(cursor.stream.as_mut()?, buffer);
        let (number, offset) = cursor.advance(filled, end.is_some());
        Some(Chunk { number, offset, bytes: &buffer[..filled], end })
    }

    /// Gives back the pages of the chunk that started at `offset`.
    pub(crate) fn release(&self, offset: u64) {
        if let Head::Mapped(mapping) = &self.head {
            mapping.leave(offset as usize);
        }
    }
}

/// Returns how much was read and, if the stream ended first, how it did.
pub(super) fn fill(stream: &mut Stream, buffer: &mut [u8]) -> (usize, Option<io::Result<()>>) {
    let mut filled = 0;
    while filled < buffer.len() {
        match stream.read(&mut buffer[filled..]) {
            Ok(0) => return (filled, Some(Ok(()))),
            Ok(read) => filled += read,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return (filled, Some(Err(cause))),
        }
    }
    (filled, None)
}
