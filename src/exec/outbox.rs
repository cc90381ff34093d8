//! Collects what a worker has for the shared tables, until it is worth a partition's lock.

use std::time::Duration;

use super::group_finder::KeyedRows;
use super::group_record::{GroupRecord, PreparedValues};
use super::shared_groups::{Delivery, SharedGroups};
use crate::base::error::Result;
use crate::base::partition::{PARTITIONS, WriteBuffers};
use crate::base::sys::prefetch;
use crate::distinct::exact::Inserter;
use crate::distinct::sketch::Addition;

/// How many rows ahead the place of a record is prefetched.
const LOOK_AHEAD: usize = 8;
/// How many additions ahead a block is prefetched. Hundreds are written in turn, which is more than
/// the CPU's own prefetcher can follow.
const WRITE_AHEAD: usize = 12;

/// One worker's buffers. All is delivered only after [`Outbox::finish`].
pub(super) struct Outbox<'a> {
    shared: &'a SharedGroups,
    /// Unless the mode is to estimate.
    pub(super) exact: Option<Inserter<'a>>,
    records: WriteBuffers,
    /// A block for each partition.
    hashes: Box<[Vec<Addition>; PARTITIONS]>,
}

impl<'a> Outbox<'a> {
    pub(super) fn new(shared: &'a SharedGroups, exact: Option<Inserter<'a>>) -> Self {
        Self {
            shared,
            exact,
            records: WriteBuffers::new(&shared.budget),
            hashes: Box::new([const { Vec::new() }; PARTITIONS]),
        }
    }

    /// Sends a hash to a sketch that the partition has.
    #[inline(always)]
    pub(super) fn send_hash(&mut self, partition: usize, addition: Addition) -> Result<()> {
        let block = &mut self.hashes[partition];
        if block.len() == block.capacity() {
            return self.start_block(partition, addition);
        }
        prefetch(block, block.len() + WRITE_AHEAD);
        block.push(addition);
        Ok(())
    }

    #[cold]
    fn start_block(&mut self, partition: usize, first: Addition) -> Result<()> {
        let bytes = self.shared.budget.write_buffer_bytes();
        let mut block = Vec::with_capacity(bytes / size_of::<Addition>());
        block.push(first);
        let full = std::mem::replace(&mut self.hashes[partition], block);
        self.deliver(partition, Delivery::Hashes(full))
    }

    /// Sends a record for each row, whose group the partition is to find.
    #[inline(never)]
    pub(super) fn send_rows(&mut self, rows: KeyedRows, counts: &[PreparedValues]) -> Result<()> {
        for (row, (&key, key_hash)) in rows.keys.iter().zip(rows.hashes).enumerate() {
            if let Some(later) = rows.hashes.get(row + LOOK_AHEAD) {
                self.records.prefetch(later.partition());
            }
            let record = GroupRecord { key, row, counts };
            let partition = key_hash.partition();
            if let Some(full) = self.records.push(partition, key_hash.tag(), record) {
                self.deliver(partition, Delivery::Records(full))?;
            }
        }
        Ok(())
    }

    fn deliver(&mut self, partition: usize, delivery: Delivery) -> Result<()> {
        self.shared
            .receive(partition, delivery, self.exact.as_mut())
    }

    /// Delivers what is left. Returns the time that the exact sets have taken.
    pub(super) fn finish(self) -> Result<Duration> {
        let Self {
            shared,
            mut exact,
            records,
            hashes,
        } = self;
        for (partition, buffer) in records.into_remaining() {
            shared.receive(partition, Delivery::Records(buffer), exact.as_mut())?;
        }
        for (partition, block) in (*hashes).into_iter().enumerate() {
            if !block.is_empty() {
                shared.receive(partition, Delivery::Hashes(block), exact.as_mut())?;
            }
        }
        exact.map_or(Ok(Duration::ZERO), Inserter::finish)
    }
}
