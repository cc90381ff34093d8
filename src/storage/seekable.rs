//! The bytes of a file that must be read out of order, as Parquet's are.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::Unpacked;
use super::mapping::explain_short_read;
use crate::base::sys;

/// A stream of up to this size is kept in memory. A larger one goes to a temporary file.
const MAX_MEMORY_BYTES: u64 = 8 << 20;
const COPY_BUFFER_BYTES: usize = 256 << 10;

/// Bytes that several threads can read, each at its own offset.
pub(crate) enum Seekable {
    /// The input itself.
    Input {
        file: File,
        length: u64,
    },
    /// A copy of a stream. It has no name, so nothing is left behind.
    Spooled {
        file: File,
        length: u64,
    },
    Memory(Vec<u8>),
}

impl Seekable {
    pub(crate) fn new(unpacked: Unpacked, temp_dir: &Path) -> io::Result<Self> {
        let mut contents = unpacked.contents;
        if let Some(regular) = contents.take_file() {
            return Ok(Self::Input {
                file: regular.file,
                length: regular.length,
            });
        }
        let mut stream = contents.take_stream();
        let mut start = Vec::new();
        (&mut stream)
            .take(MAX_MEMORY_BYTES)
            .read_to_end(&mut start)?;
        if (start.len() as u64) < MAX_MEMORY_BYTES {
            return Ok(Self::Memory(start));
        }

        let cannot_copy = |cause: io::Error| {
            let directory = temp_dir.display();
            io::Error::other(format!(
                "cannot copy it to {directory}: {cause}; see --temp-dir"
            ))
        };
        let mut file = tempfile::tempfile_in(temp_dir).map_err(cannot_copy)?;
        let mut length = 0;
        let mut buffer = start;
        while !buffer.is_empty() {
            file.write_all(&buffer).map_err(cannot_copy)?;
            length += buffer.len() as u64;
            buffer.clear();
            (&mut stream)
                .take(COPY_BUFFER_BYTES as u64)
                .read_to_end(&mut buffer)?;
        }
        Ok(Self::Spooled { file, length })
    }

    pub(crate) fn len(&self) -> u64 {
        match self {
            Self::Input { length, .. } | Self::Spooled { length, .. } => *length,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }

    /// Whether the input has been read to its end already.
    pub(crate) fn is_copy(&self) -> bool {
        !matches!(self, Self::Input { .. })
    }

    /// The `length` bytes at `offset`. The caller has checked that the file is long enough.
    pub(crate) fn read_at(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let outcome = match self {
            Self::Input { file, .. } | Self::Spooled { file, .. } => {
                sys::read_new_at(file, offset, length)
            }
            Self::Memory(bytes) => Ok(bytes[offset as usize..][..length].to_vec()),
        };
        outcome.map_err(explain_short_read)
    }
}
