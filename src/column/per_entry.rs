//! Does what depends on a value alone only once for each entry of a dictionary.
//!
//! An entry that no row uses is never looked at, since it is no data.

use bumpalo::Bump;

use super::dictionary::Dictionary;
use super::form::Column;
use super::recorder::ValueRecorder;
use super::values::Values;

/// Which entries of the latest dictionary some row has used.
#[derive(Default)]
pub(crate) struct UsedEntries {
    dictionary_id: Option<u64>,
    is_used: Vec<bool>,
    used: usize,
}

impl UsedEntries {
    fn is_for(&self, dictionary: &Dictionary) -> bool {
        self.dictionary_id == Some(dictionary.id())
    }

    /// The column's values, without the entries that an earlier row has had.
    pub(crate) fn new_values<'a>(&mut self, column: Column<'a>, arena: &'a Bump) -> Values<'a> {
        let (dictionary, codes) = match column {
            Column::Flat(values) => return values,
            Column::Coded { dictionary, codes } => (dictionary, codes),
            Column::Constant {
                dictionary,
                code,
                rows,
            } => (dictionary, &*arena.alloc_slice_fill_copy(rows.min(1), code)),
        };
        dictionary.values(self.take_new(dictionary, codes, arena), arena)
    }

    /// Those of `codes` that no earlier row has had, each once.
    fn take_new<'a>(
        &mut self,
        dictionary: &Dictionary,
        codes: &[u32],
        arena: &'a Bump,
    ) -> &'a [u32] {
        if !self.is_for(dictionary) {
            self.dictionary_id = Some(dictionary.id());
            self.is_used.clear();
            self.used = 0;
        }
        self.is_used.resize(dictionary.len(), false);

        // A small dictionary is soon used up, but for the missing value that Parquet's end with.
        let last = dictionary.len().saturating_sub(1);
        let is_last_used = self.is_used.last() == Some(&true);
        if self.used == last + usize::from(is_last_used)
            && (is_last_used || !codes.contains(&(last as u32)))
        {
            return &[];
        }

        let is_used = &mut self.is_used[..];
        let new_codes = arena.alloc_slice_fill_copy(codes.len(), 0);
        let mut count = 0;
        // No branch: in a large dictionary, which codes are new cannot be predicted.
        for &code in codes {
            new_codes[count] = code;
            count += usize::from(!std::mem::replace(&mut is_used[code as usize], true));
        }
        self.used += count;
        &new_codes[..count]
    }
}

/// The result of one stage for each used entry of the latest dictionary.
#[derive(Default)]
pub(crate) struct PerEntry<T> {
    used: UsedEntries,
    results: Vec<T>,
    /// An entry gave cause for a finding. Findings count rows, so each row must then be looked at.
    needs_rows: bool,
}

impl<T: Copy + Default + 'static> PerEntry<T> {
    /// Whether it has results for the column's dictionary.
    pub(super) fn is_for(&self, column: Column) -> bool {
        match column {
            Column::Flat(_) => false,
            Column::Coded { dictionary, .. } | Column::Constant { dictionary, .. } => {
                self.used.is_for(dictionary)
            }
        }
    }

    /// The result for each row. `stage` gives one for each of the values that it is shown: those of
    /// the rows, or the entries that are new.
    #[inline]
    pub(crate) fn map<'a>(
        &mut self,
        column: Column<'a>,
        recorder: &mut ValueRecorder,
        arena: &'a Bump,
        mut stage: impl FnMut(Values<'a>, &mut ValueRecorder) -> &'a [T],
    ) -> &'a [T] {
        match column {
            Column::Coded { dictionary, codes }
                if self.learn(dictionary, codes, arena, &mut stage) =>
            {
                let results = &self.results[..];
                arena.alloc_slice_fill_iter(codes.iter().map(|&code| results[code as usize]))
            }
            Column::Constant {
                dictionary,
                code,
                rows,
            } if rows > 0 && self.learn(dictionary, &[code], arena, &mut stage) => {
                arena.alloc_slice_fill_copy(rows, self.results[code as usize])
            }
            _ => stage(column.flatten(arena), recorder),
        }
    }

    /// Works out the results of the entries that are new. Returns false if the rows must be looked
    /// at instead.
    fn learn<'a>(
        &mut self,
        dictionary: &'a Dictionary,
        codes: &[u32],
        arena: &'a Bump,
        stage: &mut impl FnMut(Values<'a>, &mut ValueRecorder) -> &'a [T],
    ) -> bool {
        self.needs_rows &= self.used.is_for(dictionary);
        if self.needs_rows {
            return false;
        }
        let new_codes = self.used.take_new(dictionary, codes, arena);
        if new_codes.is_empty() {
            return true;
        }
        let mut recorder = ValueRecorder::discarding();
        let results = stage(dictionary.values(new_codes, arena), &mut recorder);
        self.results.resize(dictionary.len(), T::default());
        for (&code, &result) in new_codes.iter().zip(results) {
            self.results[code as usize] = result;
        }
        self.needs_rows = recorder.has_findings();
        !self.needs_rows
    }
}
