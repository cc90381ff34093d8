//! The index of a hash table: open addressing from a 32-bit tag to a 32-bit reference.
//!
//! It is hand-written for the sake of `prefetch`. In tables far larger than the cache, waiting for memory is most of
//! the cost, and a whole parcel's waits can overlap.

use crate::sys;

/// Not zero: reading a fresh page of zeros before writing to it would fault twice.
const FREE: u64 = u64::MAX;

#[derive(Default)]
pub(crate) struct Slots {
    /// The tag above the reference.
    slots: Vec<u64>,
    len: usize,
}

impl Slots {
    pub(crate) fn with_capacity(entries: usize) -> Self {
        Self { slots: vec![FREE; 2 * entries], len: 0 }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// The tag's top bits, so that growing the table is one pass from front to back.
    #[inline(always)]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, tag: u32) {
        sys::prefetch(&self.slots, self.home(tag));
    }

    /// The first reference with this tag, which is almost always the one sought.
    #[inline(always)]
    pub(super) fn peek(&self, tag: u32) -> Option<u32> {
        self.find(tag, |_| true)
    }

    #[inline(always)]
    pub(crate) fn find(&self, tag: u32, is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        self.search(tag, is_match).ok()
    }

    /// The matching reference, or the free slot where it belongs.
    #[inline(always)]
    fn search(&self, tag: u32, mut is_match: impl FnMut(u32) -> bool) -> Result<u32, usize> {
        let mut at = self.home(tag);
        while let Some(&slot) = self.slots.get(at).filter(|slot| **slot != FREE) {
            if (slot >> 32) as u32 == tag && is_match(slot as u32) {
                return Ok(slot as u32);
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
        Err(at)
    }

    /// Returns the matching reference, or stores `new` and returns `None`. `new` is below `u32::MAX`.
    #[inline(always)]
    pub(crate) fn find_or_insert(&mut self, tag: u32, new: u32, is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        if 8 * self.len >= 5 * self.slots.len() {
            self.grow();
        }
        let free = match self.search(tag, is_match) {
            Ok(found) => return Some(found),
            Err(free) => free,
        };
        self.slots[free] = u64::from(tag) << 32 | u64::from(new);
        self.len += 1;
        None
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![FREE; (2 * self.slots.len()).max(8)];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&slot| slot != FREE) {
            if let Err(free) = self.search((slot >> 32) as u32, |_| false) {
                self.slots[free] = slot;
            }
        }
    }
}
