//! The temporary file that holds what does not fit in memory.
//!
//! It has no name in its directory, so it vanishes however the process ends.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Entry, Pile};
use crate::error::{Error, Result};
use crate::partition::{PARTITIONS, Parcel, Record};
use crate::sys;

/// A hash has bits for this many levels of partitions. Past them, what is left is one value in very many series.
const LAST_LEVEL: u32 = 3;

/// Where a parcel was written.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    offset: u64,
    bytes: u32,
    records: u32,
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

    pub(super) fn write(&self, pile: &Pile, extents: &mut Vec<Extent>) -> Result<()> {
        pile.parcels().iter().try_for_each(|parcel| self.write_parcel(parcel, extents))
    }

    fn write_parcel(&self, parcel: &Parcel, extents: &mut Vec<Extent>) -> Result<()> {
        let bytes = parcel.as_bytes();
        let offset = self.length.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        extents.push(Extent { offset, bytes: bytes.len() as u32, records: parcel.len() as u32 });
        sys::write_all_at(self.file()?, bytes, offset).map_err(|cause| self.error(cause))
    }

    fn read(&self, extent: &Extent) -> Result<Parcel> {
        let mut bytes = vec![0; extent.bytes as usize];
        sys::read_exact_at(self.file()?, &mut bytes, extent.offset).map_err(|cause| self.error(cause))?;
        Ok(Parcel::from_bytes(bytes, extent.records as usize))
    }

    /// Gives `visit` the records in piles of about `limit` bytes at most, splitting them by value if need be.
    pub(super) fn reload(&self, extents: &[Extent], limit: usize, level: u32, visit: &impl Fn(&Pile)) -> Result<()> {
        let mut pile = Pile::default();
        for (extent, loaded) in extents.iter().zip(1..) {
            pile.push(self.read(extent)?);
            if loaded < extents.len() && if level > LAST_LEVEL { pile.is_overgrown() } else { pile.bytes() > limit } {
                pile.weed();
                if 2 * pile.bytes() > limit && level <= LAST_LEVEL {
                    drop(pile);
                    return self
                        .split(extents, limit, level)?
                        .iter()
                        .try_for_each(|part| self.reload(part, limit, level + 1, visit));
                }
            }
        }
        visit(&pile);
        Ok(())
    }

    fn split(&self, extents: &[Extent], limit: usize, level: u32) -> Result<Vec<Vec<Extent>>> {
        let size: u64 = extents.iter().map(|extent| u64::from(extent.bytes)).sum();
        let ways = (2 * size).div_ceil(limit as u64).next_power_of_two().clamp(4, PARTITIONS as u64) as usize;
        let (mut parcels, mut parts) = (vec![Parcel::default(); ways], vec![Vec::new(); ways]);
        let parcel_bytes = (limit / ways).min(1 << 20);
        for extent in extents {
            for Record { tag, body } in self.read(extent)?.records() {
                let part = Entry::parse(body).map_or(0, |entry| entry.value_hash().partition(level) % ways);
                if let Some(full) = parcels[part].push(tag, &[], body, parcel_bytes) {
                    self.write_parcel(&full, &mut parts[part])?;
                }
            }
        }
        parcels.iter().zip(&mut parts).try_for_each(|(parcel, part)| self.write_parcel(parcel, part))?;
        Ok(parts)
    }
}
