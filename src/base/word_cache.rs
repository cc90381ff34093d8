//! Remembers a number for each of many words, where that costs more to work out than to look up.

use super::sys::prefetch;

/// A word lies within so many slots of its first. So no input can make a search long.
const MAX_PROBES: usize = 8;
const MIN_SLOTS: usize = 256;
/// Below so many slots, speed counts for more than memory.
const SPARSE_SLOTS: usize = 1 << 14;
/// They take 6 MiB.
const MAX_SLOTS: usize = 1 << 19;
/// How many words ahead a slot is prefetched.
const LOOK_AHEAD: usize = 24;

/// Spreads words that are evenly spaced, as ids and days are, almost without collisions.
pub(crate) const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// A hash table that may forget a word.
pub(crate) struct WordCache {
    /// Their number is a power of two.
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    word: i64,
    number: u32,
}

const FREE: Slot = Slot {
    word: 0,
    number: WordCache::UNKNOWN,
};

impl Default for WordCache {
    fn default() -> Self {
        Self {
            slots: vec![FREE; 2],
            len: 0,
        }
    }
}

impl WordCache {
    /// In place of the number of a word that it does not have.
    pub(crate) const UNKNOWN: u32 = u32::MAX;

    #[inline(always)]
    fn first_index(&self, word: i64) -> usize {
        let hash = (word as u64).wrapping_mul(GOLDEN_RATIO);
        (hash >> (u64::BITS - self.slots.len().trailing_zeros())) as usize
    }

    /// The slot that has the word, or else a free one.
    #[inline(always)]
    fn find(&self, word: i64) -> Option<usize> {
        let first = self.first_index(word);
        let mut indexes = (first..first + MAX_PROBES).map(|index| index & (self.slots.len() - 1));
        indexes.find(|&index| {
            let slot = self.slots[index];
            slot.word == word || slot.number == Self::UNKNOWN
        })
    }

    #[inline(always)]
    pub(crate) fn get(&self, word: i64) -> u32 {
        let first = self.slots[self.first_index(word)];
        if first.word == word {
            return first.number;
        }
        self.find(word)
            .map_or(Self::UNKNOWN, |index| self.slots[index].number)
    }

    /// Sets the number of each word. Returns whether all are known.
    #[inline(never)]
    pub(crate) fn get_each(&self, words: &[i64], numbers: &mut [u32]) -> bool {
        let is_large = self.slots.len() > SPARSE_SLOTS;
        for (index, (number, &word)) in numbers.iter_mut().zip(words).enumerate() {
            if is_large && let Some(&later) = words.get(index + LOOK_AHEAD) {
                prefetch(&self.slots, self.first_index(later));
            }
            *number = self.get(word);
        }
        !numbers.contains(&Self::UNKNOWN)
    }

    #[inline]
    pub(crate) fn insert(&mut self, word: i64, number: u32) {
        // A second probe is mostly mispredicted.
        let slots_per_word = if self.slots.len() < SPARSE_SLOTS {
            8
        } else {
            3
        };
        if slots_per_word * self.len >= self.slots.len() && self.slots.len() < MAX_SLOTS {
            self.grow();
        }
        self.put(Slot { word, number });
    }

    #[inline(always)]
    fn put(&mut self, slot: Slot) {
        let index = self.find(slot.word).unwrap_or(self.first_index(slot.word));
        self.len += usize::from(self.slots[index].number == Self::UNKNOWN);
        self.slots[index] = slot;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![FREE; (2 * self.slots.len()).max(MIN_SLOTS)];
        self.len = 0;
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot.number != Self::UNKNOWN {
                self.put(slot);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evenly_spaced_words_are_all_remembered() {
        let mut cache = WordCache::default();
        let words: Vec<i64> = (-5000..5000).collect();
        for (&word, number) in words.iter().zip(0..) {
            assert_eq!(cache.get(word), WordCache::UNKNOWN);
            cache.insert(word, number);
        }
        let mut numbers = vec![0; words.len()];
        assert!(cache.get_each(&words, &mut numbers));
        assert_eq!(numbers, Vec::from_iter(0..10_000));
    }

    #[test]
    fn words_that_all_collide_are_forgotten_but_never_confused() {
        // Times the ratio, it is one.
        const INVERSE: u64 = 0xf1de_83e1_9937_733d;
        let word_of = |number: u32| INVERSE.wrapping_mul(number.into()) as i64;
        let mut cache = WordCache::default();
        for number in 0..100 {
            cache.insert(word_of(number), number);
        }
        let known = (0..100).filter(|&number| cache.get(word_of(number)) != WordCache::UNKNOWN);
        let known: Vec<_> = known.collect();
        assert_eq!(known.len(), MAX_PROBES);
        assert!(
            known
                .iter()
                .all(|&number| cache.get(word_of(number)) == number)
        );
    }
}
