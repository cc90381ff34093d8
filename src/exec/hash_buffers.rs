//! Where a worker collects hashes for the shared sketches, until there are enough to be worth a
//! partition's lock.

use crate::base::partition::{Budget, PARTITIONS};
use crate::base::sys::prefetch;
use crate::distinct::sketch::Addition;

/// How many additions ahead a buffer is prefetched. Hundreds are written in turn, which is more than
/// the CPU's own prefetcher can follow.
const WRITE_AHEAD: usize = 12;

/// One worker's buffers, one for each partition.
pub(super) struct HashBuffers {
    buffers: Box<[Vec<Addition>; PARTITIONS]>,
    capacity: usize,
}

impl HashBuffers {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            buffers: Box::new([const { Vec::new() }; PARTITIONS]),
            capacity: budget.write_buffer_bytes() / size_of::<Addition>(),
        }
    }

    /// Adds to a partition's buffer. If that was full it is returned, and the caller hands it to the
    /// partition.
    #[inline(always)]
    pub(super) fn push(&mut self, partition: usize, addition: Addition) -> Option<Vec<Addition>> {
        let buffer = &mut self.buffers[partition];
        prefetch(buffer, buffer.len() + WRITE_AHEAD);
        if buffer.len() < buffer.capacity() {
            buffer.push(addition);
            return None;
        }
        let full = std::mem::replace(buffer, Vec::with_capacity(self.capacity));
        buffer.push(addition);
        Some(full)
    }

    /// The buffers that still hold something, each after its partition.
    pub(super) fn into_remaining(self) -> impl Iterator<Item = (usize, Vec<Addition>)> {
        let buffers = (*self.buffers).into_iter().enumerate();
        buffers.filter(|(_, buffer)| !buffer.is_empty())
    }
}
