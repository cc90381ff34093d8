//! Counted columns that come as integers, or as a dictionary's codes.
//!
//! Without `--by`, a row adds nothing if an earlier one had its code. With it, the codes go along
//! with the values, so that each entry is hashed only once.

use bumpalo::Bump;

use super::{Form, Need, Values};
use crate::base::bytes::trim;
use crate::column::{Batch, Cell, Column, Dictionary};
use crate::plan::{Plan, Sides, ValueType};

/// One worker's state for one file.
pub(super) struct CodedValues<'p> {
    plan: &'p Plan,
    need: Need,
    /// For each count, if it takes the text of one slot that no other count takes, and need not
    /// show each row for its padding.
    used_entries: Vec<Option<UsedEntries>>,
}

/// What this stage makes of a count.
#[derive(Clone, Copy)]
pub(super) enum Coded<'a> {
    /// Its slots have been made text.
    Cells(Form<'a>),
    /// All that the count needs. Its slot has not been made text.
    Complete(Values<'a>),
}

/// Which entries of one dictionary some row has used.
#[derive(Default)]
struct UsedEntries {
    dictionary_id: Option<u64>,
    by_code: Vec<bool>,
    /// The entries that do not count. They are marked as used from the start.
    empty_codes: Vec<u32>,
    /// How many entries are not marked.
    unused: usize,
    /// An entry has blanks around it. That is a finding for each row that uses it.
    has_padded_entry: bool,
}

impl<'p> CodedValues<'p> {
    pub(super) fn new(plan: &'p Plan, need: Need) -> Self {
        let mut uses = vec![0; plan.slots.len()];
        for &slot in plan.counted.iter().flatten() {
            uses[slot] += 1;
        }
        let is_text = plan.value_type == ValueType::Text;
        let mut used_entries = Vec::new();
        for (count, slots) in plan.counted.iter().enumerate() {
            let is_alone = matches!(slots[..], [slot] if uses[slot] == 1);
            let is_eligible =
                is_text && is_alone && plan.sides == Sides::None && !plan.watch.is_watched(count);
            used_entries.push(is_eligible.then(UsedEntries::default));
        }
        Self {
            plan,
            need,
            used_entries,
        }
    }

    /// Returns an entry for each count, and makes text of the slots that are still needed.
    pub(super) fn apply<'a>(&mut self, rows: &mut Batch<'a>) -> &'a [Coded<'a>] {
        let arena = rows.arena;
        let counts = arena.alloc_slice_fill_copy(self.used_entries.len(), Coded::Cells(Form::Text));
        for (number, slots) in self.plan.counted.iter().enumerate() {
            if self.used_entries[number].is_some()
                && self.need == Need::Hashes
                && let Column::Integers(values) = &mut rows.columns[slots[0]]
            {
                let values: &mut [i64] = std::mem::take(values);
                counts[number] = Coded::Complete(Values {
                    cells: &[],
                    has_gaps: false,
                    form: Form::Integers(values),
                    repeats: 0,
                });
                continue;
            }
            if let Some(used) = &mut self.used_entries[number]
                && let Column::Dictionary { codes, dictionary } = &rows.columns[slots[0]]
            {
                if !self.plan.keys.is_empty() {
                    let codes = arena.alloc_slice_copy(codes);
                    counts[number] = Coded::Cells(Form::Codes { codes, dictionary });
                } else if let Some(values) =
                    used.new_values(codes, dictionary, self.plan.keep_empty, arena)
                {
                    counts[number] = Coded::Complete(values);
                    continue;
                }
            }
            for &slot in slots {
                rows.columns[slot].make_text(arena);
            }
        }
        counts
    }
}

impl UsedEntries {
    /// The entries that these rows are the first to use. `None` if each row must be looked at.
    fn new_values<'a>(
        &mut self,
        codes: &[u32],
        dictionary: &'a Dictionary,
        keeps_empty: bool,
        arena: &'a Bump,
    ) -> Option<Values<'a>> {
        if self.dictionary_id.replace(dictionary.id()) != Some(dictionary.id()) {
            self.by_code.clear();
            self.empty_codes.clear();
            self.unused = 0;
            self.has_padded_entry = false;
        }
        if self.has_padded_entry {
            return None;
        }
        for code in self.by_code.len() as u32..dictionary.len() as u32 {
            let counts = keeps_empty || !dictionary.entry(code).is_empty();
            self.by_code.push(!counts);
            if counts {
                self.unused += 1;
            } else {
                self.empty_codes.push(code);
            }
        }

        let mut new: Vec<Cell> = Vec::new();
        // A small dictionary is soon used up, and then no code needs to be looked up.
        if self.unused > 0 {
            for &code in codes {
                if !std::mem::replace(&mut self.by_code[code as usize], true) {
                    new.push(dictionary.entry(code));
                }
            }
            self.unused -= new.len();
        }
        let uses_of = |&empty: &u32| {
            codes
                .iter()
                .map(|&code| u32::from(code == empty))
                .sum::<u32>()
        };
        let not_counted = self.empty_codes.iter().map(uses_of).sum::<u32>() as usize;
        self.has_padded_entry = new.iter().any(|entry| trim(entry).len() < entry.len());
        if self.has_padded_entry {
            return None;
        }
        Some(Values {
            cells: arena.alloc_slice_copy(&new),
            has_gaps: false,
            form: Form::Text,
            repeats: codes.len() - not_counted - new.len(),
        })
    }
}
