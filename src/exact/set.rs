//! A set of records, stored one after the other in the form in which they spill.

use super::Entry;
use crate::partition::{Parcel, Slots, records};
use crate::sys::prefetch;

/// How many records ahead a slot is prefetched.
const LOOK_AHEAD: usize = 24;
/// Records lie in blocks that never move, since growing one buffer would copy them all again and again.
/// A reference is a block's number above an offset into it. A longer record has a block to itself.
const BLOCK_BITS: u32 = 16;
const BLOCK_BYTES: usize = 1 << BLOCK_BITS;

#[derive(Default)]
pub(super) struct EntrySet {
    slots: Slots,
    blocks: Vec<Vec<u8>>,
    /// The capacity of all blocks but the last.
    full_bytes: usize,
}

/// The block from a reference on.
#[inline(always)]
fn referred(blocks: &[Vec<u8>], reference: u32) -> &[u8] {
    &blocks[(reference >> BLOCK_BITS) as usize][reference as usize % BLOCK_BYTES..]
}

impl EntrySet {
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.slots.bytes() + self.full_bytes + self.blocks.last().map_or(0, Vec::capacity)
    }

    /// Each holds whole records.
    pub(super) fn blocks(&self) -> &[Vec<u8>] {
        &self.blocks
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.blocks.iter().flat_map(|block| records(block)).filter_map(|(_, body)| Entry::parse(body))
    }

    /// Stores `record` unless `is_match` accepts one with its tag, which is then returned.
    #[inline(always)]
    fn insert_unless(&mut self, record: &[u8], tag: u32, is_match: impl Fn(&[Vec<u8>], u32) -> bool) -> Option<u32> {
        let offset = self.blocks.last().map(Vec::len).filter(|used| used + record.len() <= BLOCK_BYTES);
        let block = self.blocks.len() - usize::from(offset.is_some());
        let reference = (block << BLOCK_BITS | offset.unwrap_or(0)) as u32;
        let found = self.slots.find_or_insert(tag, reference, |reference| is_match(&self.blocks, reference));
        if found.is_none() {
            if offset.is_none() {
                self.start_block(record.len());
            }
            let block = &mut self.blocks[block];
            block.extend_from_slice(record);
            prefetch(block, block.len() + 512);
        }
        found
    }

    #[cold]
    fn start_block(&mut self, needed: usize) {
        self.full_bytes += self.blocks.last().map_or(0, Vec::capacity);
        // The first block starts small and doubles, so that a small set stays small.
        let usual = if self.blocks.is_empty() { needed.next_power_of_two().min(BLOCK_BYTES) } else { BLOCK_BYTES };
        self.blocks.push(Vec::with_capacity(usual.max(needed)));
    }

    /// `record` has its length before it, so no record is the start of another.
    fn insert(&mut self, record: &[u8], tag: u32) {
        self.insert_unless(record, tag, |blocks, reference| referred(blocks, reference).starts_with(record));
    }

    /// Inserts the records that `divert` does not take.
    #[inline]
    pub(super) fn insert_parcel(&mut self, parcel: &Parcel, mut divert: impl FnMut(&[u8]) -> bool) {
        let tags = parcel.tags();
        tags.iter().take(LOOK_AHEAD).for_each(|&tag| self.slots.prefetch(tag));
        // A record whose tag is there is almost surely a repeat. The proof waits until its twin is in the cache.
        let mut repeats = Vec::with_capacity(tags.len());
        for (index, (record, body)) in parcel.records().enumerate() {
            if divert(body) {
                continue;
            }
            if let Some(&tag) = tags.get(index + LOOK_AHEAD) {
                self.slots.prefetch(tag);
            }
            if let Some(twin) = self.insert_unless(record, tags[index], |_, _| true) {
                let stored = referred(&self.blocks, twin);
                prefetch(stored, 0);
                prefetch(stored, record.len() - 1);
                repeats.push((record, tags[index], twin));
            }
        }
        for (record, tag, twin) in repeats {
            if !referred(&self.blocks, twin).starts_with(record) {
                self.insert(record, tag);
            }
        }
    }
}
