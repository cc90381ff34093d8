//! Reads a spilled partition back. One whose distinct records do not fit in memory is split by
//! further bits of the entries' hashes, and each part is read back on its own.

use super::distinct::Distinct;
use super::entry::Purpose;
use super::record_list::RecordList;
use super::spill::{Chain, SpillFile};
use crate::base::error::Result;
use crate::base::partition::{PARTITIONS, Record, RecordBuffer, TableHash};

/// A split rewrites the whole chain, so it is never into fewer parts than this.
const MIN_PARTS: u64 = 4;
/// The largest write buffer of one part.
const MAX_BUFFER_BYTES: usize = 1 << 20;

/// Reads chains back from a file.
pub(super) struct Reloader<'f> {
    pub(super) file: &'f SpillFile,
    /// About the most that it holds at once.
    pub(super) limit_bytes: usize,
    pub(super) purpose: Purpose,
}

impl Reloader<'_> {
    /// Shows `visit` the distinct records of a partition's chain.
    pub(super) fn reload(
        &self,
        chain: Chain,
        visit: &impl Fn(&Distinct) -> Result<()>,
    ) -> Result<()> {
        // Level 0 of the hash has picked the partition.
        self.reload_at(chain, 1, visit)
    }

    /// `level` is the one by which the chain is split if need be.
    fn reload_at(
        &self,
        chain: Chain,
        level: u32,
        visit: &impl Fn(&Distinct) -> Result<()>,
    ) -> Result<()> {
        let loaded = if level <= TableHash::LAST_LEVEL {
            self.load_within_limit(chain)?
        } else {
            // What no level could split is one value in very many series.
            Some(self.load_whole(chain)?)
        };
        if let Some(list) = loaded {
            return visit(&list.distinct(self.purpose));
        }
        for part in self.split(chain, level)? {
            self.reload_at(part, level + 1, visit)?;
        }
        Ok(())
    }

    /// Deduplicates whenever the limit is reached. `None` if that leaves more than half of it.
    fn load_within_limit(&self, mut chain: Chain) -> Result<Option<RecordList>> {
        let mut list = RecordList::default();
        while let Some(buffer) = self.file.pop(&mut chain)? {
            list.push(buffer);
            if list.bytes() > self.limit_bytes && !chain.is_empty() {
                list.dedup(self.purpose);
                if 2 * list.bytes() > self.limit_bytes {
                    return Ok(None);
                }
            }
        }
        Ok(Some(list))
    }

    fn load_whole(&self, mut chain: Chain) -> Result<RecordList> {
        let mut list = RecordList::default();
        while let Some(buffer) = self.file.pop(&mut chain)? {
            list.push(buffer);
            if list.is_due_for_dedup() && !chain.is_empty() {
                list.dedup(self.purpose);
            }
        }
        Ok(list)
    }

    /// Writes the records again as several chains, each of about half the limit.
    fn split(&self, mut chain: Chain, level: u32) -> Result<Vec<Chain>> {
        let part_count = (2 * chain.bytes())
            .div_ceil(self.limit_bytes as u64)
            .next_power_of_two()
            .clamp(MIN_PARTS, PARTITIONS as u64) as usize;
        let buffer_bytes = (self.limit_bytes / part_count).min(MAX_BUFFER_BYTES);
        let mut buffers = vec![RecordBuffer::default(); part_count];
        let mut parts = vec![Chain::default(); part_count];

        while let Some(spilled) = self.file.pop(&mut chain)? {
            for Record { tag, body } in spilled.records() {
                let part = match self.purpose.entry_in(body) {
                    Some(entry) => self.purpose.hash_of(entry).partition_at(level) % part_count,
                    None => 0,
                };
                if let Some(full) = buffers[part].push(tag, body, buffer_bytes) {
                    self.file.push(&full, &mut parts[part])?;
                }
            }
        }
        for (buffer, part) in buffers.iter().zip(&mut parts) {
            self.file.push(buffer, part)?;
        }
        Ok(parts)
    }
}
