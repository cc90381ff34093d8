//! The set of hashes that a small sketch holds.

/// Open addressing on the hashes' own low bits. Zero marks a free slot, so the hash zero has a flag of its own.
#[derive(Clone, Debug, Default)]
pub(super) struct HeldHashes {
    slots: Box<[u64]>,
    occupied: u32,
    has_zero: bool,
}

/// One cache line.
const FIRST_SLOTS: usize = 8;
/// Tables up to this size are filled almost to the brim: probing them is cheap, and there may be millions.
const CROWDED_SLOTS: usize = 128;
const ALLOCATION_OVERHEAD: usize = 16;

impl HeldHashes {
    pub(super) fn len(&self) -> usize {
        self.occupied as usize + usize::from(self.has_zero)
    }

    /// Whether `hash` is new.
    #[inline]
    pub(super) fn insert(&mut self, hash: u64) -> bool {
        if hash == 0 {
            return !std::mem::replace(&mut self.has_zero, true);
        }
        if self.slots.is_empty() {
            self.slots = Box::new(std::array::from_fn::<_, FIRST_SLOTS, _>(|slot| if slot == 0 { hash } else { 0 }));
            self.occupied = 1;
            return true;
        }
        // The first few are a plain list, searched without a branch.
        if let Ok(list) = <&mut [u64; FIRST_SLOTS]>::try_from(&mut *self.slots) {
            let is_new = list.iter().fold(true, |is_new, &held| is_new & (held != hash));
            if let Some(free) = list.get_mut(self.occupied as usize) {
                (*free, self.occupied) = (if is_new { hash } else { 0 }, self.occupied + u32::from(is_new));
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
        let size = self.slots.len();
        if self.occupied as usize > if size <= CROWDED_SLOTS { size - size / 8 } else { size / 2 + 1 } {
            self.grow();
        }
        true
    }

    /// The slot that holds `hash`, or the free one where it belongs.
    #[inline]
    fn slot_of(&self, hash: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != 0 && self.slots[slot] != hash {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![0; 2 * self.slots.len()].into_boxed_slice();
        for hash in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&hash| hash != 0) {
            self.slots[self.slot_of(hash)] = hash;
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        self.slots.iter().copied().filter(|&hash| hash != 0).chain(self.has_zero.then_some(0))
    }

    pub(super) fn sorted(&self) -> Vec<u64> {
        let mut hashes = Vec::with_capacity(self.len());
        hashes.extend(self.iter());
        hashes.sort_unstable();
        hashes
    }

    #[inline]
    pub(super) fn prefetch(&self, hash: u64) {
        let slots = if self.slots.len() <= FIRST_SLOTS {
            [0, FIRST_SLOTS - 1]
        } else {
            [hash as usize & (self.slots.len() - 1); 2]
        };
        slots.into_iter().for_each(|slot| crate::sys::prefetch(&self.slots, slot));
    }

    #[inline]
    pub(super) fn heap_bytes(&self) -> usize {
        if self.slots.is_empty() { 0 } else { size_of_val(&*self.slots) + ALLOCATION_OVERHEAD }
    }
}

impl PartialEq for HeldHashes {
    fn eq(&self, other: &Self) -> bool {
        self.sorted() == other.sorted()
    }
}

impl Eq for HeldHashes {}
