//! A stretch of an archive that can be read at any offset.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::sys;
use crate::storage::contents::{Contents, RegularFile};
use crate::storage::mapping::explain_short_read;
use crate::storage::stream::{Metered, Stream};

/// Where the whole archive is.
enum Storage {
    File(File),
    Memory(Vec<u8>),
}

/// A reader with a position of its own. Offsets are those of the whole archive.
#[derive(Clone)]
pub(super) struct Slice {
    storage: Arc<Storage>,
    position: u64,
    end: u64,
    /// The counter of the progress bar. Reading a slice does not move it.
    bytes_read: Arc<AtomicU64>,
}

impl Slice {
    /// All of `contents`, if they are a large file. They are then left empty.
    pub(super) fn of_file(contents: &mut Contents) -> Option<Self> {
        let RegularFile { file, length } = contents.take_file()?;
        Some(Self {
            storage: Arc::new(Storage::File(file)),
            position: 0,
            end: length,
            bytes_read: Arc::clone(&contents.bytes_read),
        })
    }

    /// The progress bar has counted these bytes as they came in, and is not told of them again.
    pub(super) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self {
            position: 0,
            end: bytes.len() as u64,
            storage: Arc::new(Storage::Memory(bytes)),
            bytes_read: Arc::default(),
        }
    }

    pub(super) fn remaining(&self) -> u64 {
        self.end.saturating_sub(self.position)
    }

    /// The offsets of the next `length` bytes. `None` if fewer are left.
    fn next_range(&self, length: u64) -> Option<Range<u64>> {
        (length <= self.remaining()).then(|| self.position..self.position + length)
    }

    /// Moves past the next `length` bytes, and returns them. `None` if fewer are left.
    pub(super) fn split_off(&mut self, length: u64) -> Option<Self> {
        let range = self.next_range(length)?;
        self.position = range.end;
        Some(Self {
            position: range.start,
            end: range.end,
            ..self.clone()
        })
    }

    /// Moves the progress bar on.
    pub(super) fn count_as_read(&self, length: u64) {
        self.bytes_read.fetch_add(length, Ordering::Relaxed);
    }

    /// A stream that moves the progress bar as it is read.
    pub(super) fn into_stream(self) -> Stream {
        let bytes_read = Arc::clone(&self.bytes_read);
        Box::new(Metered::new(self, &bytes_read))
    }
}

impl Read for Slice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.remaining().min(buffer.len() as u64) as usize;
        if length == 0 {
            return Ok(0);
        }
        let buffer = &mut buffer[..length];
        match &*self.storage {
            Storage::Memory(bytes) => {
                buffer.copy_from_slice(&bytes[self.position as usize..][..length]);
            }
            Storage::File(file) => {
                sys::read_exact_at(file, buffer, self.position).map_err(explain_short_read)?;
            }
        }
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Slice {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.end.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
