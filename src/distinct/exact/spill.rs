//! The temporary file that holds what does not fit in memory.
//!
//! It has no name in its directory, so it vanishes however the process ends. Each buffer in it is
//! followed by the place of the one before it in its [`Chain`], so memory does not grow with what
//! is spilled.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::error::{Error, Result};
use crate::base::partition::RecordBuffer;
use crate::base::sys;

/// Where a buffer was written.
#[derive(Clone, Copy, Default)]
struct Extent {
    offset: u64,
    bytes: u32,
    /// Zero marks the end of a chain.
    record_count: u32,
}

impl Extent {
    const ENCODED_BYTES: usize = size_of::<u128>();

    fn encode(self) -> [u8; Self::ENCODED_BYTES] {
        let packed = u128::from(self.offset) << 64
            | u128::from(self.bytes) << 32
            | u128::from(self.record_count);
        packed.to_le_bytes()
    }

    fn decode(encoded: [u8; Self::ENCODED_BYTES]) -> Self {
        let packed = u128::from_le_bytes(encoded);
        Self {
            offset: (packed >> 64) as u64,
            bytes: (packed >> 32) as u32,
            record_count: packed as u32,
        }
    }
}

/// A linked list of buffers in the file. They are read from the last to the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    last: Extent,
    bytes: u64,
}

impl Chain {
    pub(super) fn is_empty(&self) -> bool {
        self.last.record_count == 0
    }

    /// The size of all its records.
    pub(super) fn bytes(&self) -> u64 {
        self.bytes
    }
}

/// The file, which is made at the first write. All workers use it at once.
pub(super) struct SpillFile {
    directory: PathBuf,
    file: OnceLock<Result<File>>,
    /// Where the next write goes.
    length: AtomicU64,
}

impl SpillFile {
    pub(super) fn new(directory: PathBuf) -> Self {
        Self {
            directory,
            file: OnceLock::new(),
            length: AtomicU64::new(0),
        }
    }

    /// Another file in the same directory.
    pub(super) fn sibling(&self) -> Self {
        Self::new(self.directory.clone())
    }

    fn error(&self, cause: io::Error) -> Error {
        let message =
            format!("cannot keep temporary data here: {cause}; see --temp-dir and --memory");
        Error::at(self.directory.display(), message)
    }

    fn file(&self) -> Result<&File> {
        let create = || tempfile::tempfile_in(&self.directory).map_err(|cause| self.error(cause));
        self.file.get_or_init(create).as_ref().map_err(Error::clone)
    }

    /// Writes a buffer and adds it to `chain`.
    pub(super) fn push(&self, buffer: &RecordBuffer, chain: &mut Chain) -> Result<()> {
        if buffer.is_empty() {
            return Ok(());
        }
        let block = [buffer.as_bytes(), &chain.last.encode()].concat();
        let offset = self.length.fetch_add(block.len() as u64, Relaxed);
        chain.last = Extent {
            offset,
            bytes: buffer.as_bytes().len() as u32,
            record_count: buffer.record_count() as u32,
        };
        chain.bytes += u64::from(chain.last.bytes);
        sys::write_all_at(self.file()?, &block, offset).map_err(|cause| self.error(cause))
    }

    /// Reads the last buffer and takes it off `chain`. The file stays as it is, so a copy of the
    /// chain still has the buffer.
    pub(super) fn pop(&self, chain: &mut Chain) -> Result<Option<RecordBuffer>> {
        if chain.is_empty() {
            return Ok(None);
        }
        let extent = chain.last;
        let buffer_bytes = extent.bytes as usize;
        let mut block = vec![0; buffer_bytes + Extent::ENCODED_BYTES];
        sys::read_exact_at(self.file()?, &mut block, extent.offset)
            .map_err(|cause| self.error(cause))?;

        let mut link = [0; Extent::ENCODED_BYTES];
        link.copy_from_slice(&block[buffer_bytes..]);
        chain.last = Extent::decode(link);
        chain.bytes -= u64::from(extent.bytes);

        block.truncate(buffer_bytes);
        let buffer = RecordBuffer::from_bytes(block, extent.record_count as usize);
        Ok(Some(buffer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn buffer_of(body: &str) -> RecordBuffer {
        let mut buffer = RecordBuffer::default();
        assert!(buffer.push(0, body.as_bytes(), 1024).is_none());
        buffer
    }

    fn read_all(file: &SpillFile, mut chain: Chain) -> Vec<Vec<u8>> {
        let mut bodies = Vec::new();
        while let Some(buffer) = file.pop(&mut chain).unwrap() {
            bodies.extend(buffer.records().map(|record| record.body.to_vec()));
        }
        bodies
    }

    #[test]
    fn chains_that_are_written_in_turn_stay_apart() {
        let file = SpillFile::new(std::env::temp_dir());
        let mut letters = Chain::default();
        let mut digits = Chain::default();
        for (letter, digit) in [("a", "1"), ("b", "2")] {
            file.push(&buffer_of(letter), &mut letters).unwrap();
            file.push(&buffer_of(digit), &mut digits).unwrap();
        }
        assert_eq!(read_all(&file, letters), [b"b", b"a"]);
        assert_eq!(read_all(&file, digits), [b"2", b"1"]);
    }

    #[test]
    fn an_empty_buffer_does_not_end_a_chain() {
        let file = SpillFile::new(std::env::temp_dir());
        let mut chain = Chain::default();
        file.push(&buffer_of("a"), &mut chain).unwrap();
        file.push(&RecordBuffer::default(), &mut chain).unwrap();
        assert_eq!(read_all(&file, chain), [b"a"]);
    }

    #[test]
    fn a_missing_directory_is_an_error_that_names_the_flag() {
        let parent = tempfile::tempdir().unwrap();
        let file = SpillFile::new(parent.path().join("missing"));
        let outcome = file.push(&buffer_of("a"), &mut Chain::default());
        assert!(outcome.unwrap_err().to_string().contains("--temp-dir"));
    }
}
