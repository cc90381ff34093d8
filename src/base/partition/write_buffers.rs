//! Where a worker collects records until there are enough to be worth a partition's lock.

use super::budget::Budget;
use super::partitions::PARTITIONS;
use super::record_buffer::{Body, RecordBuffer};

/// One worker's buffers, one for each partition.
pub(crate) struct WriteBuffers {
    /// Empty until the first record, which a query with few groups never has.
    buffers: Vec<RecordBuffer>,
    buffer_bytes: usize,
}

impl WriteBuffers {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self {
            buffers: Vec::new(),
            buffer_bytes: budget.write_buffer_bytes(),
        }
    }

    /// Adds a record for a partition. If that fills a buffer, it is returned,
    /// and the caller hands it to the partition.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        partition: usize,
        tag: u32,
        body: impl Body,
    ) -> Option<RecordBuffer> {
        if self.buffers.is_empty() {
            self.buffers.resize_with(PARTITIONS, RecordBuffer::default);
        }
        self.buffers[partition].push(tag, body, self.buffer_bytes)
    }

    /// Starts loading the place where this partition's next record will go.
    #[inline(always)]
    pub(crate) fn prefetch(&self, partition: usize) {
        if let Some(buffer) = self.buffers.get(partition) {
            buffer.prefetch_end();
        }
    }

    /// The buffers that still hold records, each after its partition.
    pub(crate) fn into_remaining(self) -> impl Iterator<Item = (usize, RecordBuffer)> {
        let mut remaining: Vec<_> = self
            .buffers
            .into_iter()
            .enumerate()
            .filter(|(_, buffer)| !buffer.is_empty())
            .collect();
        // Workers start at different partitions, so that they do not queue for the same locks.
        let worker = rayon::current_thread_index().unwrap_or(0);
        let start = worker * remaining.len() / rayon::current_num_threads();
        remaining.rotate_left(start);
        remaining.into_iter()
    }
}
