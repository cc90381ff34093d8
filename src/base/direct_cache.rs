//! Remembers results that cost more to work out than to look up.

/// Enough for a century of dates.
const MAX_ENTRIES: usize = 1 << 16;

/// A direct-mapped cache: each key has one slot, and evicts whichever key is there.
#[derive(Default)]
pub(crate) struct DirectCache<K, V> {
    /// Their number is zero or a power of two.
    entries: Vec<(K, V)>,
    misses: usize,
}

impl<K: Copy + Eq, V: Copy> DirectCache<K, V> {
    /// The low bits of `hash` pick the slot.
    #[inline(always)]
    pub(crate) fn get(&self, key: K, hash: usize) -> Option<V> {
        let slot = hash & self.entries.len().wrapping_sub(1);
        let &(stored_key, value) = self.entries.get(slot)?;
        (stored_key == key).then_some(value)
    }

    #[cold]
    pub(crate) fn insert(&mut self, key: K, hash: usize, value: V) {
        // The cache grows with its misses, so a small file does not pay for a large one. New slots
        // are filled with this entry, and old entries are not moved. One that is in the wrong slot
        // does no harm, since every look-up compares the key.
        self.misses += 1;
        let slots = (2 * self.misses).next_power_of_two().min(MAX_ENTRIES);
        self.entries.resize(slots, (key, value));
        self.entries[hash & (slots - 1)] = (key, value);
    }
}
