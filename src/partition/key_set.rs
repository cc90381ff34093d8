//! Numbers byte strings from zero, in the order they first come.

use super::Slots;
use crate::bytes::same_bytes;
use crate::sys::prefetch;

#[derive(Default)]
pub(crate) struct KeySet {
    slots: Slots,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

#[inline(always)]
fn key_at<'a>(bytes: &'a [u8], ends: &[usize], id: u32) -> &'a [u8] {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &bytes[start..ends[id as usize]]
}

impl KeySet {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.slots.bytes() + self.bytes.len() + size_of_val(&self.ends[..])
    }

    #[inline]
    pub(crate) fn key(&self, id: u32) -> &[u8] {
        key_at(&self.bytes, &self.ends, id)
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: &[u8], tag: u32) -> Option<u32> {
        self.slots.find(tag, |id| same_bytes(self.key(id), key))
    }

    /// The key's number, which is the old length if the key is new.
    #[inline(always)]
    pub(crate) fn intern(&mut self, key: &[u8], tag: u32) -> u32 {
        let new = self.ends.len() as u32;
        self.slots.find_or_insert(tag, new, |id| same_bytes(key_at(&self.bytes, &self.ends, id), key)).unwrap_or_else(
            || {
                self.bytes.extend_from_slice(key);
                self.ends.push(self.bytes.len());
                new
            },
        )
    }

    /// Starts loading all that looking up each tag in its set will read. `likely` gets the position of each that
    /// seems to be there, and its number.
    pub(crate) fn warm<'a>(probes: impl Iterator<Item = (&'a Self, u32)> + Clone, mut likely: impl FnMut(usize, u32)) {
        probes.clone().for_each(|(set, tag)| set.slots.prefetch(tag));
        let found = probes.enumerate().filter_map(|(at, (set, tag))| {
            let id = set.slots.peek(tag)?;
            set.prefetch_bounds(id);
            likely(at, id);
            Some((set, id))
        });
        found.collect::<Vec<_>>().into_iter().for_each(|(set, id)| set.prefetch_key(id));
    }

    #[inline(always)]
    pub(crate) fn prefetch_bounds(&self, id: u32) {
        prefetch(&self.ends, id as usize);
    }

    /// Reads the key's bounds, so those should have been prefetched earlier.
    #[inline(always)]
    pub(crate) fn prefetch_key(&self, id: u32) {
        prefetch(&self.bytes, self.ends[id as usize].wrapping_sub(1));
    }
}
