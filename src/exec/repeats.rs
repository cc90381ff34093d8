//! Drops the values that their groups have had before, so that those are neither printed nor hashed.
//!
//! It remembers a bit for each pair of a group and a value's word. The bits of 32 neighbouring words
//! share a slot, so codes and dense ids take little memory. A pair that is forgotten just reaches the
//! counters again.

use bumpalo::Bump;

use super::group_record::RecordParts;
use crate::base::word_cache::GOLDEN_RATIO;
use crate::column::{CodeLimits, Column, Combiner, Fallback, Selection, UsedEntries, take_each};
use crate::distinct::GroupIndexes;

/// A member with up to so many values gets codes. With more, those would cost what they save.
const MAX_CODES: usize = 1024;
const MIN_SLOTS: usize = 256;
/// With less memory than for so many, the codes alone could exceed it.
const LEAST_USEFUL_SLOTS: usize = 8192;
/// Among so many pairs drawn at random, `n` rows have about `n² / 2 / MAX_PAIRS` repeats. With fewer
/// than that, it gives up.
const MAX_PAIRS: usize = 1 << 21;
/// So many rows are needed to tell.
const ROWS_TO_JUDGE: usize = 1 << 15;

/// Some values of one count, with their groups.
#[derive(Clone, Copy)]
pub(super) struct GroupedValues<'a> {
    pub(super) len: usize,
    pub(super) groups: GroupIndexes<'a>,
    /// A column for each member of the counted tuple.
    pub(super) members: &'a [Column<'a>],
}

impl<'a> GroupedValues<'a> {
    /// Those whose flag is set.
    pub(super) fn retain(self, flags: &[bool], arena: &'a Bump) -> Self {
        let kept = Selection::All(self.len).narrow(flags, arena);
        Self {
            len: kept.len(),
            groups: self.groups.take(kept, arena),
            members: take_each(self.members, kept, arena),
        }
    }
}

/// What is remembered of one count's values in the groups of one table.
pub(super) struct RepeatFilter {
    /// The entries of a dictionary that the first group has had.
    entries: UsedEntries,
    combiner: Combiner,
    /// Their number is a power of two, or zero.
    slots: Vec<Slot>,
    max_slots: usize,
    /// How often a slot has been taken over since their number was doubled.
    takeovers: usize,
    rows: usize,
    repeats: usize,
}

/// Which words a group has had, of the 32 that have these high bits.
#[derive(Clone, Copy, Default)]
struct Slot {
    high_bits: i64,
    group: u32,
    seen: u32,
}

impl Slot {
    const WORD_BITS: u32 = u32::BITS.ilog2();

    #[inline(always)]
    fn of(group: u32, word: i64) -> Self {
        Self {
            high_bits: word >> Self::WORD_BITS,
            group,
            seen: 1 << (word as u32 % u32::BITS),
        }
    }

    #[inline(always)]
    fn is_for(self, pair: Self) -> bool {
        (self.high_bits == pair.high_bits) & (self.group == pair.group)
    }

    #[inline(always)]
    fn has(self, pair: Self) -> bool {
        self.is_for(pair) & (self.seen & pair.seen != 0)
    }

    /// Its place among so many slots. Within a block of 4,096 slots, neighbouring words get
    /// neighbouring places.
    #[inline(always)]
    fn index(self, slots: usize) -> usize {
        let block = (self.high_bits as u64 >> 12).rotate_left(20) ^ u64::from(self.group);
        let start = block.wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - slots.trailing_zeros());
        start.wrapping_add(self.high_bits as u64) as usize & (slots - 1)
    }
}

impl RepeatFilter {
    pub(super) fn new(max_bytes: usize, parts: RecordParts) -> Self {
        // Among many values, a sketch takes a repeat as quickly as this filter does. So does an exact
        // set, if the words are too far apart to share slots.
        let fallback = if parts.has_texts {
            Fallback::Numbers
        } else {
            Fallback::Nothing
        };
        Self {
            entries: UsedEntries::default(),
            combiner: Combiner::new(CodeLimits {
                in_tuple: MAX_CODES,
                alone: MAX_CODES,
                fallback,
            }),
            slots: Vec::new(),
            max_slots: max_bytes / size_of::<Slot>(),
            takeovers: 0,
            rows: 0,
            repeats: 0,
        }
    }

    fn is_worthwhile(&self) -> bool {
        let least_repeats =
            (self.rows.saturating_mul(self.rows) / 2 / MAX_PAIRS).min(self.rows / 4);
        self.max_slots >= LEAST_USEFUL_SLOTS
            && (self.rows < ROWS_TO_JUDGE || self.repeats >= least_repeats)
    }

    /// The values that may be new to their groups. `on_repeats` gets the groups of the others, and
    /// their number.
    pub(super) fn drop_repeats<'a>(
        &mut self,
        mut values: GroupedValues<'a>,
        mut on_repeats: Option<impl FnMut(GroupIndexes, usize)>,
        arena: &'a Bump,
    ) -> GroupedValues<'a> {
        // A query without keys has only the first group. Its rows take next to no time here, once
        // a small dictionary is used up.
        if let (GroupIndexes::One(0), &[only]) = (values.groups, values.members)
            && only.pays_per_entry()
        {
            let new = self.entries.new_values(only, arena);
            if let Some(on_repeats) = &mut on_repeats {
                on_repeats(values.groups, values.len - new.len());
            }
            values.len = new.len();
            values.members = arena.alloc([Column::Flat(new)]);
        }
        if values.len > 0
            && let Some(is_new) = self.find_new(values.groups, values.members, arena)
        {
            if let Some(on_repeats) = &mut on_repeats {
                let is_repeat = arena.alloc_slice_fill_iter(is_new.iter().map(|is_new| !is_new));
                let repeats = Selection::All(values.len).narrow(is_repeat, arena);
                on_repeats(values.groups.take(repeats, arena), repeats.len());
            }
            values = values.retain(is_new, arena);
        }
        values
    }

    /// Whether each row's tuple of `members` may be new to its group. `None` if it cannot tell.
    fn find_new<'a>(
        &mut self,
        groups: GroupIndexes,
        members: &[Column<'a>],
        arena: &'a Bump,
    ) -> Option<&'a [bool]> {
        if !self.is_worthwhile() {
            self.slots = Vec::new();
            return None;
        }
        let combined = self.combiner.combine(members, arena)?;
        if combined.is_fresh_start {
            self.slots = vec![Slot::default(); MIN_SLOTS];
            self.takeovers = 0;
        } else if 2 * self.takeovers > self.slots.len() && 2 * self.slots.len() <= self.max_slots {
            self.grow();
        }
        let words = combined.words;
        let is_new = arena.alloc_slice_fill_copy(words.len(), false);
        let groups = match groups {
            GroupIndexes::One(group) => arena.alloc_slice_fill_copy(words.len(), group),
            GroupIndexes::Each(groups) => groups,
        };
        self.record(groups, words, is_new, arena);
        self.rows += is_new.len();
        self.repeats += is_new.iter().filter(|&&is_new| !is_new).count();
        Some(is_new)
    }

    #[inline(never)]
    fn record(&mut self, groups: &[u32], words: &[i64], is_new: &mut [bool], arena: &Bump) {
        // A pass that only reads has no branch, and no row in it waits for another.
        let slots = &self.slots[..];
        for ((&group, &word), is_new) in groups.iter().zip(words).zip(&mut *is_new) {
            let pair = Slot::of(group, word);
            *is_new = !slots[pair.index(slots.len())].has(pair);
        }
        let new = Selection::All(is_new.len()).narrow(is_new, arena);
        for row in (0..new.len()).map(|index| new.row(index)) {
            is_new[row] = self.insert(Slot::of(groups[row], words[row]));
        }
    }

    /// Returns whether the pair is new.
    #[inline(always)]
    fn insert(&mut self, pair: Slot) -> bool {
        let index = pair.index(self.slots.len());
        let slot = &mut self.slots[index];
        let is_new = !slot.has(pair);
        let is_ours = slot.is_for(pair);
        *slot = Slot {
            seen: pair.seen | std::hint::select_unpredictable(is_ours, slot.seen, 0),
            ..pair
        };
        self.takeovers += usize::from(!is_ours);
        is_new
    }

    #[cold]
    fn grow(&mut self) {
        let mut larger = vec![Slot::default(); 2 * self.slots.len()];
        for &slot in self.slots.iter().filter(|slot| slot.seen != 0) {
            larger[slot.index(2 * self.slots.len())] = slot;
        }
        self.slots = larger;
        self.takeovers = 0;
    }
}

#[cfg(test)]
mod tests {
    use ahash::AHashSet;

    use super::*;
    use crate::column::{ScalarType, Scalars, Values};

    /// Shows a filter 100 batches of drawn pairs, and asserts that it drops none that is new. Returns
    /// how many repeats it lets through.
    fn missed_repeats(groups: u32, mut draw_word: impl FnMut(&mut fastrand::Rng) -> i64) -> usize {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut filter = RepeatFilter::new(
            1 << 17,
            RecordParts {
                has_hashes: false,
                has_texts: true,
                has_tallies: false,
            },
        );
        let mut passed = AHashSet::new();
        let mut missed = 0;
        for _ in 0..100 {
            let arena = Bump::new();
            let groups: Vec<_> = (0..500).map(|_| rng.u32(..groups)).collect();
            let words: Vec<_> = (0..500).map(|_| draw_word(&mut rng)).collect();
            let column = Column::Flat(Values::Scalars(Scalars {
                scalar_type: ScalarType::Integer,
                words: &words,
                validity: None,
            }));
            let is_new = filter.find_new(GroupIndexes::Each(&groups), &[column], &arena);
            let new = Selection::All(500).narrow(is_new.unwrap_or_default(), &arena);
            for row in (0..new.len()).map(|index| new.row(index)) {
                missed += usize::from(!passed.insert((groups[row], words[row])));
            }
            assert!(
                groups
                    .iter()
                    .zip(&words)
                    .all(|(&group, &word)| passed.contains(&(group, word)))
            );
        }
        missed
    }

    #[test]
    fn few_values_get_through_once_for_each_group() {
        assert_eq!(missed_repeats(50, |rng| 1000 * rng.i64(0..20)), 0);
    }

    #[test]
    fn dense_integers_seldom_get_through_again() {
        assert!(missed_repeats(1, |rng| rng.i64(-3000..3000)) < 2000);
    }

    #[test]
    fn pairs_that_do_not_fit_get_through_again() {
        assert!(missed_repeats(10, |rng| rng.i64(-1000..1000) << rng.u32(40..42)) > 2000);
    }
}
