//! Sequences of entries that are read back in the order in which they were written: from memory
//! while there is room, and otherwise from a temporary file.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::entry::{Entry, Weighted};
use super::spill::{Chain, SpillFile};
use crate::base::error::Result;
use crate::base::partition::RecordBuffer;

/// A reader holds one block at a time.
const BLOCK_BYTES: usize = 16 << 10;
/// A thread can read so many runs at once however small the budget is.
const MIN_READERS: usize = 16;

/// Holds the runs. All threads write to it at once.
pub(crate) struct RunStore {
    file: SpillFile,
    /// What the budget left when it was made. Half is for blocks, and a quarter for readers.
    spare_bytes: usize,
    written_bytes: AtomicUsize,
}

/// Some entries, in an order that their writer knows.
pub(crate) struct SortedRun {
    blocks: VecDeque<Block>,
}

enum Block {
    InMemory(RecordBuffer),
    /// The chain has just this one buffer.
    OnDisk(Chain),
}

impl RunStore {
    pub(super) fn new(file: SpillFile, spare_bytes: usize) -> Self {
        Self {
            file,
            spare_bytes,
            written_bytes: AtomicUsize::new(0),
        }
    }

    /// How many runs each thread may read at once.
    pub(crate) fn readers_per_thread(&self) -> usize {
        (self.spare_bytes / 4 / BLOCK_BYTES / rayon::current_num_threads()).max(MIN_READERS)
    }

    /// The memory that is left for what is made of the runs.
    pub(crate) fn unused_bytes(&self) -> usize {
        self.spare_bytes / 4
    }

    pub(crate) fn writer(&self) -> RunWriter<'_> {
        RunWriter {
            store: self,
            blocks: VecDeque::new(),
            buffer: RecordBuffer::default(),
        }
    }

    pub(crate) fn reader(&self, run: SortedRun) -> RunReader<'_> {
        RunReader {
            file: &self.file,
            blocks: run.blocks,
            buffer: RecordBuffer::default(),
            weight: 0,
            entry: 0..0,
        }
    }

    fn keep(&self, buffer: RecordBuffer) -> Result<Block> {
        let bytes = buffer.capacity();
        if self.written_bytes.fetch_add(bytes, Relaxed) + bytes <= self.spare_bytes / 2 {
            return Ok(Block::InMemory(buffer));
        }
        let mut chain = Chain::default();
        self.file.push(&buffer, &mut chain)?;
        Ok(Block::OnDisk(chain))
    }
}

/// Writes one run.
pub(crate) struct RunWriter<'s> {
    store: &'s RunStore,
    blocks: VecDeque<Block>,
    buffer: RecordBuffer,
}

impl RunWriter<'_> {
    #[inline(always)]
    pub(crate) fn push(&mut self, entry: Weighted<Entry>) -> Result<()> {
        if !self.buffer.has_room_for(entry, BLOCK_BYTES) {
            self.end_block()?;
            self.buffer = RecordBuffer::with_capacity(BLOCK_BYTES);
        }
        // With a limit, the buffer would hand a long entry back ahead of the earlier ones.
        self.buffer.push(0, entry, usize::MAX);
        Ok(())
    }

    fn end_block(&mut self) -> Result<()> {
        let buffer = std::mem::take(&mut self.buffer);
        if !buffer.is_empty() {
            self.blocks.push_back(self.store.keep(buffer)?);
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<SortedRun> {
        self.end_block()?;
        Ok(SortedRun {
            blocks: self.blocks,
        })
    }
}

/// Reads one run. It starts before the first entry.
pub(crate) struct RunReader<'s> {
    file: &'s SpillFile,
    blocks: VecDeque<Block>,
    buffer: RecordBuffer,
    /// The weight of the current entry, and where that is in `buffer`. It is empty if there is none.
    weight: u64,
    entry: Range<usize>,
}

impl RunReader<'_> {
    #[inline(always)]
    pub(crate) fn advance(&mut self) -> Result<()> {
        if self.entry.end == self.buffer.as_bytes().len() {
            self.load_block()?;
        }
        if let Some((record, end)) = self.buffer.record_at(self.entry.end) {
            let Weighted { weight, entry } = Weighted::split(record.body);
            self.weight = weight;
            self.entry = end - entry.len()..end;
        }
        Ok(())
    }

    /// `None` after the last.
    #[inline(always)]
    pub(crate) fn current(&self) -> Option<Weighted<Entry<'_>>> {
        Some(Weighted {
            weight: self.weight,
            entry: Entry::parse(self.buffer.as_bytes().get(self.entry.clone())?)?,
        })
    }

    #[cold]
    fn load_block(&mut self) -> Result<()> {
        self.buffer = match self.blocks.pop_front() {
            Some(Block::InMemory(buffer)) => buffer,
            Some(Block::OnDisk(mut chain)) => self.file.pop(&mut chain)?.unwrap_or_default(),
            None => RecordBuffer::default(),
        };
        self.entry = 0..0;
        Ok(())
    }
}
