//! Remembers a number for each of many words, where that costs more to work out than to look up.
//!
//! Words that lie close together, as ids, days and codes do, index an array. That takes a tenth of
//! the cache that a hash table would. Other words go into a hash table, which may forget some.

/// An array pays if it has at most so many places for each word, and a few more.
const PLACES_PER_WORD: usize = 8;
const FREE_PLACES: usize = 4096;
/// A word lies within so many slots of its first. So no input can make a search long.
const MAX_PROBES: usize = 8;
/// A second probe is mostly mispredicted, so a table has many slots for each word while it is small.
const SPARSE_SLOTS: usize = 1 << 14;
/// So many slots take 6 MiB.
const MAX_SLOTS: usize = 1 << 19;

/// Spreads words that are evenly spaced almost without collisions.
pub(crate) const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

const UNKNOWN: u32 = WordCache::UNKNOWN;

/// A map from words to numbers.
pub(crate) struct WordCache {
    table: Table,
    len: usize,
}

enum Table {
    /// The number of each word from `first` on.
    Array { first: i64, numbers: Vec<u32> },
    /// Its length is a power of two.
    Hashed(Vec<Slot>),
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    word: i64,
    number: u32,
}

impl Default for WordCache {
    fn default() -> Self {
        Self {
            table: Table::Array {
                first: 0,
                numbers: Vec::new(),
            },
            len: 0,
        }
    }
}

impl WordCache {
    /// In place of the number of a word that it does not have.
    pub(crate) const UNKNOWN: u32 = u32::MAX;

    #[inline(always)]
    pub(crate) fn get(&self, word: i64) -> u32 {
        match &self.table {
            Table::Array { first, numbers } => {
                *numbers.get(place(word, *first)).unwrap_or(&UNKNOWN)
            }
            Table::Hashed(slots) => probe(slots, word).map_or(UNKNOWN, |index| slots[index].number),
        }
    }

    /// Sets the number of each word. Returns whether all are known.
    #[inline(never)]
    pub(crate) fn get_each(&self, words: &[i64], out: &mut [u32]) -> bool {
        match &self.table {
            Table::Array { first, numbers } => {
                for (number, &word) in out.iter_mut().zip(words) {
                    *number = *numbers.get(place(word, *first)).unwrap_or(&UNKNOWN);
                }
            }
            Table::Hashed(slots) => {
                // With no branch in this pass, the waits for memory overlap.
                for (number, &word) in out.iter_mut().zip(words) {
                    let slot = slots[first_index(word, slots.len())];
                    *number =
                        std::hint::select_unpredictable(slot.word == word, slot.number, UNKNOWN);
                }
                if are_all_known(out) {
                    return true;
                }
                for (number, &word) in out.iter_mut().zip(words).filter(|pair| *pair.0 == UNKNOWN) {
                    *number = self.get(word);
                }
            }
        }
        are_all_known(out)
    }

    #[inline]
    pub(crate) fn insert(&mut self, word: i64, number: u32) {
        let has_room = match &self.table {
            Table::Array { first, numbers } => place(word, *first) < numbers.len(),
            Table::Hashed(slots) => slots_for(self.len + 1) <= slots.len(),
        };
        if !has_room {
            self.rebuild(word);
        }
        self.put(Slot { word, number });
    }

    /// There is room for it.
    #[inline(always)]
    fn put(&mut self, slot: Slot) {
        let old_number = match &mut self.table {
            Table::Array { first, numbers } => {
                std::mem::replace(&mut numbers[place(slot.word, *first)], slot.number)
            }
            Table::Hashed(slots) => {
                let index = probe(slots, slot.word).unwrap_or(first_index(slot.word, slots.len()));
                std::mem::replace(&mut slots[index], slot).number
            }
        };
        self.len += usize::from(old_number == UNKNOWN);
    }

    /// Moves all words to the kind of table that suits them and `new_word`.
    #[cold]
    fn rebuild(&mut self, new_word: i64) {
        let is_known = |slot: &Slot| slot.number != UNKNOWN;
        let known: Vec<Slot> = match std::mem::take(self).table {
            Table::Hashed(slots) => slots.into_iter().filter(is_known).collect(),
            Table::Array { first, numbers } => {
                let slot_of = |(number, place)| Slot {
                    word: first.wrapping_add(place),
                    number,
                };
                numbers
                    .into_iter()
                    .zip(0..)
                    .map(slot_of)
                    .filter(is_known)
                    .collect()
            }
        };
        let words = known.iter().map(|slot| slot.word);
        let least = words.clone().fold(new_word, i64::min);
        let span = place(words.fold(new_word, i64::max), least);
        self.table = if span < FREE_PLACES + PLACES_PER_WORD * known.len().min(MAX_SLOTS) {
            // With room on either side, rising or falling words seldom make it move again.
            let margin = span / 2 + 32;
            Table::Array {
                first: least.wrapping_sub(margin as i64),
                numbers: vec![UNKNOWN; span + 2 * margin],
            }
        } else {
            Table::Hashed(vec![
                Slot {
                    word: 0,
                    number: UNKNOWN
                };
                slots_for(known.len() + 1)
            ])
        };
        for slot in known {
            self.put(slot);
        }
    }
}

/// How far `word` is above `first`. It wraps around if it is below.
#[inline(always)]
fn place(word: i64, first: i64) -> usize {
    usize::try_from(word.wrapping_sub(first) as u64).unwrap_or(usize::MAX)
}

#[inline(always)]
fn slots_for(words: usize) -> usize {
    let slots = (16 * words).min(SPARSE_SLOTS).max(2 * words);
    slots.next_power_of_two().min(MAX_SLOTS)
}

#[inline(always)]
fn first_index(word: i64, slots: usize) -> usize {
    let hash = (word as u64).wrapping_mul(GOLDEN_RATIO);
    (hash >> (u64::BITS - slots.trailing_zeros())) as usize
}

/// The slot that has the word, or else a free one.
#[inline(always)]
fn probe(slots: &[Slot], word: i64) -> Option<usize> {
    let first = first_index(word, slots.len());
    let mut indexes = (first..first + MAX_PROBES).map(|index| index & (slots.len() - 1));
    indexes.find(|&index| {
        let slot = slots[index];
        slot.word == word || slot.number == UNKNOWN
    })
}

/// With no early exit, this compiles to vector code.
#[inline(always)]
fn are_all_known(numbers: &[u32]) -> bool {
    numbers
        .iter()
        .fold(true, |are_known, &number| are_known & (number != UNKNOWN))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evenly_spaced_words_are_all_remembered() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (middle, step) in [(0, 1), (i64::MAX, 1), (77, -5), (-1, 20), (0, 1 << 40)] {
            let word_of = |index: i64| middle.wrapping_add(step * index);
            let mut words: Vec<i64> = (-5000..5000).map(word_of).collect();
            rng.shuffle(&mut words[rng.clone().usize(..10_000)..]);
            let mut cache = WordCache::default();
            for (&word, number) in words.iter().zip(0..) {
                assert_eq!(cache.get(word), UNKNOWN);
                cache.insert(word, number);
            }
            let mut numbers = vec![0; words.len()];
            assert!(cache.get_each(&words, &mut numbers));
            assert_eq!(numbers, Vec::from_iter(0..10_000));
        }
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
