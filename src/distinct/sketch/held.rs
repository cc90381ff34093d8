//! The set of hashes that a small sketch holds.

/// The first few hashes are kept in a plain list of this length, which is one cache line.
const LIST_SLOTS: usize = 8;
/// Tables up to this size are filled to seven eighths, not to half: probing them is cheap, and
/// there may be millions of them.
const SMALL_TABLE_SLOTS: usize = 128;
/// Marks a slot that holds no hash.
const FREE: u64 = 0;

/// A set of hashes: first a list, then a table with linear probing on the hashes' own low bits.
#[derive(Clone, Debug, Default)]
pub(super) struct HeldHashes {
    /// Empty, or a list of [`LIST_SLOTS`], or a table whose size is a larger power of two.
    slots: Box<[u64]>,
    occupied: u32,
    /// The hash zero cannot go in a slot, where it would look [`FREE`].
    has_zero: bool,
}

/// How many hashes a table of `slots` takes before it grows.
#[inline]
fn capacity(slots: usize) -> usize {
    if slots <= SMALL_TABLE_SLOTS {
        slots - slots / 8
    } else {
        slots / 2 + 1
    }
}

impl HeldHashes {
    pub(super) fn len(&self) -> usize {
        self.occupied as usize + usize::from(self.has_zero)
    }

    /// Adds `hash`, and returns whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, hash: u64) -> bool {
        if hash == FREE {
            let is_new = !self.has_zero;
            self.has_zero = true;
            return is_new;
        }
        if self.slots.is_empty() {
            let mut list = [FREE; LIST_SLOTS];
            list[0] = hash;
            self.slots = Box::new(list);
            self.occupied = 1;
            return true;
        }
        if let Ok(list) = <&mut [u64; LIST_SLOTS]>::try_from(&mut *self.slots) {
            // Neither the search nor the write branches on whether the hash is new, which a CPU
            // cannot predict.
            let mut is_new = true;
            for &held in &*list {
                is_new &= held != hash;
            }
            if let Some(next_slot) = list.get_mut(self.occupied as usize) {
                *next_slot = if is_new { hash } else { FREE };
                self.occupied += u32::from(is_new);
                return is_new;
            }
            if !is_new {
                return false;
            }
            self.grow();
        }
        let slot = self.slot_of(hash);
        if self.slots[slot] == hash {
            return false;
        }
        self.slots[slot] = hash;
        self.occupied += 1;
        if self.occupied as usize > capacity(self.slots.len()) {
            self.grow();
        }
        true
    }

    /// The slot of the table that holds `hash`, or the free one where it belongs.
    #[inline]
    fn slot_of(&self, hash: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != FREE && self.slots[slot] != hash {
            slot = (slot + 1) & mask;
        }
        slot
    }

    /// Moves the hashes to a table with twice the slots.
    #[cold]
    fn grow(&mut self) {
        let larger = vec![FREE; 2 * self.slots.len()].into_boxed_slice();
        let old_slots = std::mem::replace(&mut self.slots, larger);
        for hash in old_slots {
            if hash != FREE {
                self.slots[self.slot_of(hash)] = hash;
            }
        }
    }

    /// The hashes in no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        let in_slots = self.slots.iter().copied().filter(|&hash| hash != FREE);
        let zero = if self.has_zero { Some(0) } else { None };
        in_slots.chain(zero)
    }

    pub(super) fn sorted(&self) -> Vec<u64> {
        let mut hashes = Vec::with_capacity(self.len());
        hashes.extend(self.iter());
        hashes.sort_unstable();
        hashes
    }
}

/// Equal sets are equal, although the order of insertion may have put them in different slots.
impl PartialEq for HeldHashes {
    fn eq(&self, other: &Self) -> bool {
        self.sorted() == other.sorted()
    }
}

impl Eq for HeldHashes {}
