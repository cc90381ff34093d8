//! The distinct hashes of a sliding window, for as long as a sketch would hold them.
//!
//! A hash counts for the last bucket that has it. So a bucket that leaves takes away just its own
//! count, and its hashes need not be looked up again.

use std::collections::VecDeque;
use std::ops::Range;

use crate::distinct::sketch::view::Buckets;

/// The table has at least so many slots.
const MIN_SLOTS: usize = 256;

/// When the table is rebuilt, it gets at least so many slots for each hash that it will hold. It
/// is rebuilt when half are taken.
const SLOTS_PER_HASH: usize = 8;

/// The hashes of a range of buckets.
#[derive(Default)]
pub(super) struct HashWindow {
    /// A table with linear probing. Hashes that have left the window stay until it is rebuilt.
    slots: Vec<HashSlot>,
    /// How many slots are not free.
    taken: usize,
    /// The buckets that are counted. They stop short of the window's end once there are too many
    /// hashes.
    buckets: Range<usize>,
    /// For each of those, how many hashes it is the last to have.
    counts: VecDeque<usize>,
    /// The sum of the counts.
    distinct: usize,
}

/// A hash, and the last bucket that has it.
#[derive(Clone, Copy, Default)]
struct HashSlot {
    hash: u64,
    /// The position after that bucket. Zero marks a free slot.
    end: usize,
}

impl HashWindow {
    /// The number of distinct hashes in `window`, unless that is over `limit` or a bucket has
    /// registers.
    pub(super) fn count(
        &mut self,
        window: &Range<usize>,
        limit: usize,
        buckets: &impl Buckets,
    ) -> Option<usize> {
        let leaving = self.buckets.end.min(window.start) - self.buckets.start;
        self.distinct -= self.counts.drain(..leaving).sum::<usize>();
        self.buckets = window.start..self.buckets.end.max(window.start);
        while self.buckets.end < window.end && self.distinct <= limit {
            self.push(buckets.hashes(self.buckets.end)?);
        }
        (self.distinct <= limit).then_some(self.distinct)
    }

    /// Adds the bucket after the last.
    fn push(&mut self, hashes: &[u64]) {
        if 2 * (self.taken + hashes.len()) >= self.slots.len() {
            self.rebuild(self.distinct + hashes.len());
        }
        self.buckets.end += 1;
        self.counts.push_back(hashes.len());
        self.distinct += hashes.len();
        for &hash in hashes {
            let earlier_end = self.insert(HashSlot {
                hash,
                end: self.buckets.end,
            });
            if earlier_end > self.buckets.start {
                self.counts[earlier_end - 1 - self.buckets.start] -= 1;
                self.distinct -= 1;
            }
        }
    }

    /// Returns the `end` that the hash had before, or zero.
    #[inline(always)]
    fn insert(&mut self, slot: HashSlot) -> usize {
        let mask = self.slots.len() - 1;
        let mut index = slot.hash as usize & mask;
        while (self.slots[index].end != 0) & (self.slots[index].hash != slot.hash) {
            index = (index + 1) & mask;
        }
        let earlier = std::mem::replace(&mut self.slots[index], slot);
        self.taken += usize::from(earlier.end == 0);
        earlier.end
    }

    /// Drops the hashes that have left the window, and makes room for `hashes` in all.
    #[inline(never)]
    fn rebuild(&mut self, hashes: usize) {
        let slots = (SLOTS_PER_HASH * hashes).next_power_of_two().max(MIN_SLOTS);
        let old_slots = std::mem::replace(&mut self.slots, vec![HashSlot::default(); slots]);
        self.taken = 0;
        for slot in old_slots {
            if slot.end > self.buckets.start {
                self.insert(slot);
            }
        }
    }
}
