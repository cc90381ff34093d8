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
use crate::partition::{PARTITIONS, Parcel, records, table_hasher};
use crate::sys;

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

    /// `records` is read back in one piece.
    pub(super) fn write(&self, records: &[u8], extents: &mut Vec<Extent>) -> Result<()> {
        let offset = self.length.fetch_add(records.len() as u64, Ordering::Relaxed);
        extents.push(Extent { offset, length: records.len() });
        sys::write_all_at(self.file()?, records, offset).map_err(|cause| self.error(cause))
    }

    /// Calls `each` with the records of one extent after the other, until it returns false.
    fn read(&self, extents: &[Extent], mut each: impl FnMut(&[u8]) -> Result<bool>) -> Result<bool> {
        let mut buffer = Vec::new();
        for &Extent { offset, length } in extents {
            buffer.resize(length, 0);
            sys::read_exact_at(self.file()?, &mut buffer, offset).map_err(|cause| self.error(cause))?;
            if !each(&buffer)? {
                return Ok(false);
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
        let (mut set, mut parcel, hasher) = (EntrySet::default(), Parcel::default(), table_hasher());
        let fits = self.read(extents, |bytes| {
            parcel.clear(bytes.len());
            records(bytes).for_each(|(_, body)| parcel.push(hasher.bytes(body).tag(), &[], body));
            set.insert_parcel(&parcel, |_| false);
            if set.bytes() > super::MAX_SET_BYTES && level > LAST_LEVEL {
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
        self.read(extents, |bytes| {
            for (record, body) in records(bytes) {
                let part = Entry::parse(body).map_or(0, |entry| entry.value_hash().partition(level) % ways);
                let (buffer, extents) = &mut parts[part];
                buffer.extend_from_slice(record);
                if buffer.len() >= (limit / 2 / ways).min(1 << 20) {
                    self.write(&std::mem::take(buffer), extents)?;
                }
            }
            Ok(true)
        })?;
        for (buffer, extents) in &mut parts {
            self.write(&std::mem::take(buffer), extents)?;
        }
        parts.iter().try_for_each(|(_, extents)| self.deduplicate(extents, limit, level + 1, visit))
    }
}
