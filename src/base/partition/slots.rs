//! The index of a hash table: linear probing from a 32-bit tag to a 32-bit id.
//!
//! It is hand-written for the sake of [`Slots::prefetch`]. In a table far larger than the cache,
//! waiting for memory is most of the cost, and the waits for a whole buffer of records can overlap.

use crate::base::sys;

/// An empty slot. It is not zero, since a fresh page of zeros that is read before it is written
/// faults twice.
const FREE: u64 = u64::MAX;

/// Below so many slots, speed counts for more than memory.
const SPARSE_SLOTS: usize = 1024;

/// Maps tags to ids. The caller keeps the entries that the ids stand for, and tells apart those
/// that share a tag.
#[derive(Default)]
pub(crate) struct Slots {
    /// Each has a tag in its high half and an id in its low half.
    slots: Vec<u64>,
    len: usize,
}

/// How a search ended.
enum Probe {
    Found { id: u32 },
    Vacant { index: usize },
}

#[inline(always)]
fn tag_of(slot: u64) -> u32 {
    (slot >> 32) as u32
}

#[inline(always)]
fn id_of(slot: u64) -> u32 {
    slot as u32
}

impl Slots {
    pub(crate) fn with_capacity(entries: usize) -> Self {
        Self {
            slots: vec![FREE; (2 * entries).max(SPARSE_SLOTS.min(8 * entries))],
            len: 0,
        }
    }

    /// Where the search for a tag starts. It rises with the tag, so that growing the table is one
    /// pass from front to back.
    #[inline(always)]
    fn first_index(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, tag: u32) {
        sys::prefetch(&self.slots, self.first_index(tag));
    }

    /// The first id with this tag, which is almost always the one sought.
    #[inline(always)]
    pub(super) fn peek(&self, tag: u32) -> Option<u32> {
        self.find(tag, |_| true)
    }

    /// The first id with this tag that `is_match` accepts.
    #[inline(always)]
    pub(crate) fn find(&self, tag: u32, is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        match self.probe(tag, is_match) {
            Probe::Found { id } => Some(id),
            Probe::Vacant { .. } => None,
        }
    }

    /// Returns the matching id, or stores `new_id` and returns `None`. Ids are below `u32::MAX`.
    #[inline(always)]
    pub(crate) fn find_or_insert(
        &mut self,
        tag: u32,
        new_id: u32,
        is_match: impl FnMut(u32) -> bool,
    ) -> Option<u32> {
        // A small table is kept sparse, since a second probe is mostly mispredicted.
        let eighths_to_fill = if self.slots.len() < SPARSE_SLOTS {
            1
        } else {
            5
        };
        if 8 * self.len >= eighths_to_fill * self.slots.len() {
            self.grow();
        }
        match self.probe(tag, is_match) {
            Probe::Found { id } => Some(id),
            Probe::Vacant { index } => {
                self.slots[index] = u64::from(tag) << 32 | u64::from(new_id);
                self.len += 1;
                None
            }
        }
    }

    #[inline(always)]
    fn probe(&self, tag: u32, mut is_match: impl FnMut(u32) -> bool) -> Probe {
        let mut index = self.first_index(tag);
        while let Some(&slot) = self.slots.get(index)
            && slot != FREE
        {
            if tag_of(slot) == tag && is_match(id_of(slot)) {
                return Probe::Found { id: id_of(slot) };
            }
            index += 1;
            if index == self.slots.len() {
                index = 0;
            }
        }
        Probe::Vacant { index }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![FREE; (2 * self.slots.len()).max(8)];
        let old = std::mem::replace(&mut self.slots, larger);
        for slot in old {
            if slot != FREE
                && let Probe::Vacant { index } = self.probe(tag_of(slot), |_| false)
            {
                self.slots[index] = slot;
            }
        }
    }
}
