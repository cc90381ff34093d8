//! The temporary file that holds what does not fit in memory.
//!
//! It has no name in its directory, so it vanishes however the process ends.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Entry, EntrySet};
use crate::error::{Error, Result};
use crate::partition::{PARTITIONS, split_record, table_hasher};
use crate::sys;

/// Extents are about this long at most, so that reading one back takes little memory.
const EXTENT_BYTES: usize = 256 << 10;
/// A hash has bits for this many levels of partitions. Past them, what is left is one value in very many series.
const LAST_LEVEL: u32 = 3;

/// Whole records.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    offset: u64,
    length: usize,
}

pub(super) struct SpillFile {
    directory: PathBuf,
    file: OnceLock<Result<File>>,
    length: AtomicU64,
}

impl SpillFile {
    pub(super) fn new(directory: PathBuf) -> Self {
        Self { directory, file: OnceLock::new(), length: AtomicU64::new(0) }
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::at(
            self.directory.display(),
            format!("cannot keep --exact's temporary data here: {cause}; see --temp-dir and --memory"),
        )
    }

    fn file(&self) -> Result<&File> {
        let create = || tempfile::tempfile_in(&self.directory).map_err(|cause| self.error(cause));
        self.file.get_or_init(create).as_ref().map_err(Error::clone)
    }

    pub(super) fn write(&self, mut records: &[u8], extents: &mut Vec<Extent>) -> Result<()> {
        while !records.is_empty() {
            let mut rest = if records.len() <= EXTENT_BYTES { &[] } else { records };
            while records.len() - rest.len() < EXTENT_BYTES && split_record(&mut rest).is_some() {}
            let length = records.len() - rest.len();
            let offset = self.length.fetch_add(length as u64, Ordering::Relaxed);
            sys::write_all_at(self.file()?, &records[..length], offset).map_err(|cause| self.error(cause))?;
            extents.push(Extent { offset, length });
            records = rest;
        }
        Ok(())
    }

    /// Calls `each` with every record, with and without its length, until it returns false.
    fn read(&self, extents: &[Extent], mut each: impl FnMut(&[u8], &[u8]) -> Result<bool>) -> Result<bool> {
        let mut buffer = Vec::new();
        for &Extent { offset, length } in extents {
            buffer.resize(length, 0);
            sys::read_exact_at(self.file()?, &mut buffer, offset).map_err(|cause| self.error(cause))?;
            let mut rest = &buffer[..];
            while let Some((record, body)) = split_record(&mut rest) {
                if !each(record, body)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Gives `visit` the distinct records in sets of about `limit` bytes at most, splitting by value if need be.
    pub(super) fn deduplicate(
        &self,
        extents: &[Extent],
        limit: usize,
        level: u32,
        visit: &impl Fn(EntrySet),
    ) -> Result<()> {
        let (mut set, hasher) = (EntrySet::default(), table_hasher());
        let fits = self.read(extents, |record, _| {
            set.insert(record, hasher.bytes(record).tag());
            if set.bytes() > 2 * super::MAX_SET_BYTES && level > LAST_LEVEL {
                return Err(Error::input("one value is in too many groups for --exact"));
            }
            Ok(set.bytes() <= limit || set.len() == 1 || level > LAST_LEVEL)
        })?;
        if fits {
            visit(set);
            return Ok(());
        }
        drop(set);

        // A set takes up to four times the size of its records.
        let size: usize = extents.iter().map(|extent| extent.length).sum();
        let ways = (4 * size).div_ceil(limit).next_power_of_two().clamp(4, PARTITIONS);
        let mut parts = vec![(Vec::new(), Vec::new()); ways];
        self.read(extents, |record, body| {
            let part = Entry::parse(body).map_or(0, |entry| entry.value_hash().partition(level) % ways);
            let (buffer, extents) = &mut parts[part];
            buffer.extend_from_slice(record);
            if buffer.len() >= limit / 2 / ways {
                self.write(&std::mem::take(buffer), extents)?;
            }
            Ok(true)
        })?;
        for (buffer, extents) in &mut parts {
            self.write(&std::mem::take(buffer), extents)?;
        }
        parts.iter().try_for_each(|(_, extents)| self.deduplicate(extents, limit, level + 1, visit))
    }
}
