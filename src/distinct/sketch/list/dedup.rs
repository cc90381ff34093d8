//! Drops the repeats from a list of hashes.

/// Up to so many hashes, comparing each with all others is quicker than clearing a table. No
/// sketch has a lower limit.
const MAX_COMPARED: usize = 16;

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
    /// Drops the repeats from `list`, whose first `distinct` hashes have none. Returns false, with
    /// only some dropped, if more than `limit` are left.
    #[inline]
    pub(super) fn dedup(&mut self, list: &mut Vec<u64>, distinct: usize, limit: usize) -> bool {
        // Each hash is written, and kept only if it is new. A CPU could not predict a branch.
        let mut end = distinct;
        if list.len() <= MAX_COMPARED {
            for index in distinct..list.len() {
                let hash = list[index];
                let is_new = list[..index]
                    .iter()
                    .fold(true, |is_new, &earlier| is_new & (earlier != hash));
                list[end] = hash;
                end += usize::from(is_new);
            }
            list.truncate(end);
            return true;
        }

        self.slots.clear();
        self.slots.resize(
            (SLOTS_PER_HASH * list.len().min(limit)).next_power_of_two(),
            FREE,
        );
        self.has_zero = false;
        let hashes = &mut list[..];
        for &hash in &hashes[..distinct] {
            self.insert(hash);
        }
        for index in distinct..hashes.len() {
            let hash = hashes[index];
            hashes[end] = hash;
            end += usize::from(self.insert(hash));
            if end > limit {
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
