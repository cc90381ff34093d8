//! Records laid end to end. Each is a four-byte tag, a length as a varint, and that many bytes.

use crate::base::bytes::append;
use crate::base::sys::prefetch;
use crate::base::varint::{push_varint, split_varint};

/// More than a record's tag and length take.
const MAX_HEADER_BYTES: usize = 16;
const CACHE_LINE_BYTES: usize = 64;
/// How far ahead of a write the buffer is prefetched. Hundreds of buffers are written in turn,
/// which is more streams than the CPU's own prefetcher can follow.
const WRITE_AHEAD_BYTES: usize = 3 * CACHE_LINE_BYTES;
/// How far ahead of a read the buffer is prefetched.
const READ_AHEAD_BYTES: usize = 32 * CACHE_LINE_BYTES;

/// The unit in which records go to a partition, wait there, and are spilled.
#[derive(Clone, Default)]
pub(crate) struct RecordBuffer {
    bytes: Vec<u8>,
    record_count: usize,
}

/// A byte string for a shared table, with the part of its hash that the table will need.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) tag: u32,
    pub(crate) body: &'a [u8],
}

/// What can be written as the body of a record.
pub(crate) trait Body: Copy {
    /// How many bytes [`Body::write`] appends.
    fn length(self) -> usize;

    fn write(self, out: &mut Vec<u8>);
}

impl Body for &[u8] {
    #[inline(always)]
    fn length(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn write(self, out: &mut Vec<u8>) {
        append(out, self);
    }
}

impl RecordBuffer {
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Self {
            bytes: Vec::with_capacity(bytes),
            record_count: 0,
        }
    }

    /// Takes back what [`Self::as_bytes`] gave.
    pub(crate) fn from_bytes(bytes: Vec<u8>, record_count: usize) -> Self {
        Self {
            bytes,
            record_count,
        }
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn record_count(&self) -> usize {
        self.record_count
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.record_count == 0
    }

    /// The memory that it takes, in bytes.
    pub(crate) fn capacity(&self) -> usize {
        self.bytes.capacity()
    }

    /// Whether it would stay within `limit` bytes with one more record.
    #[inline(always)]
    pub(crate) fn has_room_for(&self, body: impl Body, limit: usize) -> bool {
        self.bytes.len() + MAX_HEADER_BYTES + body.length() <= limit
    }

    /// Adds a record.
    ///
    /// If that would take the buffer past `limit` bytes, the record starts a fresh one, and the
    /// full one is returned. A record that is itself too long is returned at once, in a buffer of
    /// its own. So `self` never holds more than `limit`.
    #[inline(always)]
    pub(crate) fn push(&mut self, tag: u32, body: impl Body, limit: usize) -> Option<Self> {
        let length = body.length();
        let record_bytes = MAX_HEADER_BYTES + length;
        let mut full = None;
        if self.bytes.len() + record_bytes > limit {
            if record_bytes > limit {
                return Some(Self::of_one(tag, body));
            }
            full = Some(std::mem::replace(self, Self::with_capacity(limit)));
        }
        self.append(tag, length, body);
        full
    }

    #[cold]
    fn of_one(tag: u32, body: impl Body) -> Self {
        let length = body.length();
        let mut buffer = Self::with_capacity(MAX_HEADER_BYTES + length);
        buffer.append(tag, length, body);
        buffer
    }

    #[inline(always)]
    fn append(&mut self, tag: u32, length: usize, body: impl Body) {
        // As a local variable, the vector's pointer and length can stay in CPU registers.
        let mut bytes = std::mem::take(&mut self.bytes);
        bytes.extend_from_slice(&tag.to_le_bytes());
        push_varint(length as u64, &mut bytes);
        body.write(&mut bytes);
        self.bytes = bytes;
        self.record_count += 1;
        prefetch(&self.bytes, self.bytes.len() + WRITE_AHEAD_BYTES);
    }

    /// Starts loading the place of the next record, which may lie across two cache lines.
    #[inline(always)]
    pub(super) fn prefetch_end(&self) {
        prefetch(&self.bytes, self.bytes.len());
        prefetch(&self.bytes, self.bytes.len() + CACHE_LINE_BYTES - 1);
    }

    /// Starts loading the buffer's cache line of this number. A loop over one buffer's records
    /// calls it on the next buffer, which is then in the cache when its turn comes.
    #[inline(always)]
    pub(crate) fn prefetch_line(&self, line: usize) {
        prefetch(&self.bytes, (CACHE_LINE_BYTES * line).min(self.bytes.len()));
    }

    /// The record that starts at `offset`, and where the next does.
    #[inline(always)]
    pub(crate) fn record_at(&self, offset: usize) -> Option<(Record<'_>, usize)> {
        let mut records = Records {
            rest: self.bytes.get(offset..)?,
        };
        let record = records.next()?;
        Some((record, self.bytes.len() - records.rest.len()))
    }

    #[inline(always)]
    pub(crate) fn records(&self) -> Records<'_> {
        Records { rest: &self.bytes }
    }
}

/// An iterator over the records of a buffer.
pub(crate) struct Records<'a> {
    rest: &'a [u8],
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Record<'a>> {
        prefetch(self.rest, READ_AHEAD_BYTES);
        let (&tag, after_tag) = self.rest.split_first_chunk()?;
        let (length, after_length) = split_varint(after_tag)?;
        let (body, after_body) = after_length.split_at_checked(length as usize)?;
        self.rest = after_body;
        Some(Record {
            tag: u32::from_le_bytes(tag),
            body,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body_lengths(buffer: &RecordBuffer) -> Vec<usize> {
        buffer.records().map(|record| record.body.len()).collect()
    }

    #[test]
    fn a_record_that_does_not_fit_starts_a_fresh_buffer() {
        let mut buffer = RecordBuffer::default();
        assert!(buffer.push(1, &[7; 30][..], 64).is_none());
        let full = buffer.push(2, &[7; 20][..], 64).unwrap();
        assert_eq!(body_lengths(&full), [30]);
        assert_eq!(body_lengths(&buffer), [20]);
    }

    #[test]
    fn a_record_longer_than_the_limit_is_returned_at_once() {
        let mut buffer = RecordBuffer::default();
        assert!(buffer.push(1, &b"ab"[..], 64).is_none());
        let long = buffer.push(2, &[7; 1001][..], 64).unwrap();
        assert_eq!(body_lengths(&long), [1001]);
        assert_eq!(body_lengths(&buffer), [2]);
    }
}
