//! Numbers byte strings from zero, in the order they first come.

use super::slots::Slots;
use crate::base::byte_strings::ByteStrings;
use crate::base::bytes::same_bytes;
use crate::base::sys::prefetch;

/// What a key is charged for its slots. The true share is from 13 to 26 bytes, depending on how
/// long ago the slots were doubled.
const SLOT_BYTES_PER_KEY: usize = 20;

/// A set of byte strings, each with an id. Callers hash the keys themselves and pass in the tags.
#[derive(Default)]
pub(crate) struct KeySet {
    slots: Slots,
    keys: ByteStrings,
}

impl KeySet {
    /// An empty set that can take as much as `other` has without growing.
    pub(crate) fn with_room_for(other: &Self) -> Self {
        Self {
            slots: Slots::with_capacity(other.len()),
            keys: ByteStrings::with_capacity(other.len(), other.keys.region().len()),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    /// About the memory that it takes. The figure depends on the keys alone, not on their order or
    /// their hashes.
    pub(crate) fn bytes(&self) -> usize {
        SLOT_BYTES_PER_KEY * self.len() + self.keys.bytes()
    }

    #[inline]
    pub(crate) fn key(&self, id: u32) -> &[u8] {
        self.keys.get(id)
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: &[u8], tag: u32) -> Option<u32> {
        self.slots.find(tag, |id| same_bytes(self.key(id), key))
    }

    /// The key's id. A new key is added, and gets the next one.
    #[inline(always)]
    pub(crate) fn intern(&mut self, key: &[u8], tag: u32) -> u32 {
        let new_id = self.len() as u32;
        let is_match = |id| same_bytes(self.keys.get(id), key);
        if let Some(id) = self.slots.find_or_insert(tag, new_id, is_match) {
            return id;
        }
        self.keys.push(key);
        new_id
    }

    /// Starts loading all that looking up keys with these tags will read.
    ///
    /// A lookup reads a slot, then the key's bounds, then the key. Each is a pass of its own here,
    /// so that the waits for memory overlap.
    pub(crate) fn prefetch_lookups(&self, tags: impl ExactSizeIterator<Item = u32> + Clone) {
        for tag in tags.clone() {
            self.slots.prefetch(tag);
        }
        let mut candidates = Vec::with_capacity(tags.len());
        for tag in tags {
            if let Some(id) = self.slots.peek(tag) {
                self.prefetch_bounds(id);
                candidates.push(id);
            }
        }
        for id in candidates {
            self.prefetch_key(id);
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch_slot(&self, tag: u32) {
        self.slots.prefetch(tag);
    }

    #[inline(always)]
    pub(crate) fn prefetch_bounds(&self, id: u32) {
        self.keys.prefetch_bounds(id);
    }

    /// Reads the key's bounds, so those should have been prefetched earlier.
    #[inline(always)]
    pub(crate) fn prefetch_key(&self, id: u32) {
        let key = self.key(id);
        prefetch(key, 0);
        prefetch(key, key.len().wrapping_sub(1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_share_a_tag_keep_their_own_ids() {
        // The highest tag starts at the last slot, so the search also wraps around.
        const TAG: u32 = u32::MAX;
        let mut set = KeySet::default();
        for id in (0..50).chain(0..50) {
            assert_eq!(set.intern(id.to_string().as_bytes(), TAG), id);
        }
        assert_eq!(set.find(b"49", TAG), Some(49));
        assert_eq!(set.find(b"50", TAG), None);
    }
}
