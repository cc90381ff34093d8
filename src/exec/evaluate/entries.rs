//! Remembers what was worked out for the entries of a dictionary, so that each is looked at once.

use bumpalo::Bump;

use crate::column::{Cell, Dictionary};

/// A `T` for each entry of one dictionary that some row has used. Unused entries are never looked
/// at, since they are no data.
#[derive(Default)]
pub(super) struct EntryCache<T> {
    dictionary_id: Option<u64>,
    by_code: Vec<Option<T>>,
    /// An entry gave cause for a finding. Findings count rows, so each row must then be looked at.
    is_given_up: bool,
}

impl<T: Copy + Default> EntryCache<T> {
    /// The `T` of each row. `work_out` gives those of the entries that are new, or `None` if one of
    /// them needs a finding; from then on this gives `None` for the dictionary.
    pub(super) fn look_up<'a>(
        &mut self,
        codes: &[u32],
        dictionary: &'a Dictionary,
        arena: &'a Bump,
        work_out: impl FnOnce(&'a mut [Cell<'a>]) -> Option<Vec<T>>,
    ) -> Option<&'a [T]> {
        if self.dictionary_id.replace(dictionary.id()) != Some(dictionary.id()) {
            self.by_code.clear();
            self.is_given_up = false;
        }
        if self.is_given_up {
            return None;
        }
        self.by_code.resize(dictionary.len(), None);

        let mut new_codes = Vec::new();
        for &code in codes {
            let known = &mut self.by_code[code as usize];
            if known.is_none() {
                *known = Some(T::default());
                new_codes.push(code);
            }
        }
        if !new_codes.is_empty() {
            let entries = new_codes.iter().map(|&code| dictionary.entry(code));
            let Some(results) = work_out(arena.alloc_slice_fill_iter(entries)) else {
                self.is_given_up = true;
                return None;
            };
            for (code, result) in new_codes.into_iter().zip(results) {
                self.by_code[code as usize] = Some(result);
            }
        }
        let of_rows = codes
            .iter()
            .map(|&code| self.by_code[code as usize].unwrap_or_default());
        Some(arena.alloc_slice_fill_iter(of_rows))
    }
}
