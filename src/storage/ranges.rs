//! Bytes that are read out of order, as those of a Parquet file or of an archive are.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::mapping::explain_short_read;
use super::remote::Pieces;
use super::stream::{Metered, Stream};
use crate::base::sys;

/// Bytes that several threads can read, each at its own offset.
pub(crate) struct Ranges {
    holder: Holder,
    length: u64,
    /// The counter of the progress bar. Reading does not move it.
    bytes_read: Arc<AtomicU64>,
}

/// What has the bytes.
enum Holder {
    File(File),
    Memory(Vec<u8>),
    Remote(Pieces),
}

impl Ranges {
    pub(super) fn of_file(file: File, length: u64, bytes_read: Arc<AtomicU64>) -> Self {
        Self {
            holder: Holder::File(file),
            length,
            bytes_read,
        }
    }

    pub(super) fn of_remote(pieces: Pieces, length: u64, bytes_read: Arc<AtomicU64>) -> Self {
        Self {
            holder: Holder::Remote(pieces),
            length,
            bytes_read,
        }
    }

    /// The progress bar has counted these bytes as they came in, and is not told of them again.
    pub(super) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self {
            length: bytes.len() as u64,
            holder: Holder::Memory(bytes),
            bytes_read: Arc::default(),
        }
    }

    /// Copies a stream: a short one into memory, and a long one to a file in `temp_dir`. That file
    /// has no name, so nothing is left behind.
    pub(super) fn of_stream(mut stream: Stream, temp_dir: &std::path::Path) -> io::Result<Self> {
        use std::io::Write;

        const MAX_MEMORY_BYTES: u64 = 8 << 20;
        const COPY_BUFFER_BYTES: u64 = 256 << 10;

        let mut buffer = Vec::new();
        (&mut stream)
            .take(MAX_MEMORY_BYTES)
            .read_to_end(&mut buffer)?;
        if (buffer.len() as u64) < MAX_MEMORY_BYTES {
            return Ok(Self::of_bytes(buffer));
        }

        let cannot_copy = |cause: io::Error| {
            let directory = temp_dir.display();
            io::Error::other(format!(
                "cannot copy it to {directory}: {cause}; see --temp-dir"
            ))
        };
        let mut file = tempfile::tempfile_in(temp_dir).map_err(cannot_copy)?;
        let mut length = 0;
        while !buffer.is_empty() {
            file.write_all(&buffer).map_err(cannot_copy)?;
            length += buffer.len() as u64;
            buffer.clear();
            (&mut stream)
                .take(COPY_BUFFER_BYTES)
                .read_to_end(&mut buffer)?;
        }
        Ok(Self::of_file(file, length, Arc::default()))
    }

    pub(crate) fn len(&self) -> u64 {
        self.length
    }

    /// Fills `buffer` from `offset`. The caller has checked that there are enough bytes.
    pub(crate) fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        match &self.holder {
            Holder::File(file) => sys::read_exact_at(file, buffer, offset)?,
            Holder::Memory(bytes) => {
                buffer.copy_from_slice(&bytes[offset as usize..][..buffer.len()]);
            }
            Holder::Remote(pieces) => pieces.read_exact_at(buffer, offset)?,
        }
        Ok(())
    }

    /// Like [`Self::read_exact_at`], into a new buffer that need not be zeroed first.
    pub(crate) fn read_at(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        match &self.holder {
            Holder::File(file) => {
                sys::read_new_at(file, offset, length).map_err(explain_short_read)
            }
            Holder::Memory(bytes) => Ok(bytes[offset as usize..][..length].to_vec()),
            Holder::Remote(pieces) => {
                let mut bytes = vec![0; length];
                pieces.read_exact_at(&mut bytes, offset)?;
                Ok(bytes)
            }
        }
    }

    /// The way to say what will be read, if that has to be fetched first.
    #[cfg(feature = "parquet")]
    pub(crate) fn pieces(&self) -> Option<&Pieces> {
        match &self.holder {
            Holder::Remote(pieces) => Some(pieces),
            Holder::File(_) | Holder::Memory(_) => None,
        }
    }

    /// Moves the progress bar on.
    pub(crate) fn count_as_read(&self, length: u64) {
        self.bytes_read.fetch_add(length, Ordering::Relaxed);
    }
}

/// A reader of some [`Ranges`], with a position and an end of its own. Offsets are those of the
/// whole.
#[derive(Clone)]
pub(super) struct Slice {
    pub(super) whole: Arc<Ranges>,
    position: u64,
    end: u64,
}

impl Slice {
    pub(super) fn new(whole: Ranges) -> Self {
        let length = whole.len();
        Self::of_range(whole, 0..length)
    }

    pub(super) fn of_range(whole: Ranges, range: Range<u64>) -> Self {
        Self {
            position: range.start,
            end: range.end,
            whole: Arc::new(whole),
        }
    }

    pub(super) fn remaining(&self) -> u64 {
        self.end.saturating_sub(self.position)
    }

    /// Moves past the next `length` bytes, and returns them. `None` if fewer are left.
    pub(super) fn split_off(&mut self, length: u64) -> Option<Self> {
        if length > self.remaining() {
            return None;
        }
        let mut first = self.clone();
        self.position += length;
        first.end = self.position;
        Some(first)
    }

    /// A stream that moves the progress bar as it is read.
    pub(super) fn into_stream(self) -> Stream {
        let bytes_read = Arc::clone(&self.whole.bytes_read);
        Box::new(Metered::new(self, &bytes_read))
    }
}

impl Read for Slice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.remaining().min(buffer.len() as u64) as usize;
        if length == 0 {
            return Ok(0);
        }
        self.whole
            .read_exact_at(&mut buffer[..length], self.position)
            .map_err(explain_short_read)?;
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
