//! Drops the repeats from a list of hashes.

/// Up to so many hashes, comparing each with all others is quicker than clearing a table.
const MAX_COMPARED: usize = 8;

/// The table has at least this many slots for each hash, so that few searches meet another hash.
const SLOTS_PER_HASH: usize = 4;

/// Marks a slot that holds no hash.
const FREE: u64 = 0;

/// A table of hashes that is kept from one list to the next for the sake of its memory.
#[derive(Default)]
pub(super) struct Deduplicator {
    slots: Vec<u64>,
    /// The hash zero cannot go in a slot, where it would look [`FREE`].
    has_zero: bool,
}

impl Deduplicator {
    /// Appends to `list[start..]`, which has no repeats, those `additions` that it lacks. Returns
    /// false, with only some of them added, if that would make it longer than `limit`.
    #[inline]
    pub(super) fn extend(
        &mut self,
        list: &mut Vec<u64>,
        start: usize,
        additions: &[u64],
        limit: usize,
    ) -> bool {
        let most = list.len() - start + additions.len();
        if most > MAX_COMPARED {
            return self.extend_by_table(list, start, additions, limit);
        }
        for hash in additions {
            if !list[start..].contains(hash) {
                list.push(*hash);
            }
        }
        true
    }

    fn extend_by_table(
        &mut self,
        list: &mut Vec<u64>,
        start: usize,
        additions: &[u64],
        limit: usize,
    ) -> bool {
        let held = list.len() - start;
        if held > limit {
            return false;
        }
        let most = (held + additions.len()).min(limit);
        self.slots.clear();
        self.slots
            .resize((SLOTS_PER_HASH * most).next_power_of_two(), FREE);
        self.has_zero = false;
        for &hash in &list[start..] {
            self.insert(hash);
        }

        // Each hash is written, and kept only if it is new. A CPU could not predict a branch.
        let mut end = list.len();
        list.resize(start + most + 1, 0);
        for &hash in additions {
            list[end] = hash;
            end += usize::from(self.insert(hash));
            if end == list.len() {
                return false;
            }
        }
        list.truncate(end);
        true
    }

    /// Returns whether the hash is new.
    #[inline(always)]
    fn insert(&mut self, hash: u64) -> bool {
        if hash == FREE {
            return !std::mem::replace(&mut self.has_zero, true);
        }
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        // It is zero if the slot is free or has this hash, so one branch serves for both.
        while self.slots[slot].min(self.slots[slot] ^ hash) != 0 {
            slot = (slot + 1) & mask;
        }
        std::mem::replace(&mut self.slots[slot], hash) == FREE
    }
}
