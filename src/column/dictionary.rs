//! Values that rows refer to by number.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use bumpalo::Bump;

use super::scalar::{ScalarType, Scalars};
use super::selection::{Selection, Validity, validity_of};
use super::text::Text;
use super::values::Values;
use crate::base::byte_strings::ByteStrings;
use crate::base::bytes::is_padded;
use crate::base::sys::with_wide_vectors;

/// So many scalars are printed at a time, which stay in the cache until they are copied.
const PRINTED_AT_ONCE: usize = 1024;

/// Entries can be added but never changed, so what was worked out for one stays true for as long as
/// the dictionary's id is the same.
pub(crate) struct Dictionary {
    id: u64,
    entries: Entries,
    /// No entry with a lower code is missing.
    first_missing: u32,
    may_be_padded: bool,
}

pub(crate) enum Entries {
    Text(ByteStrings),
    /// The last is the missing value.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    Scalars {
        scalar_type: ScalarType,
        words: Vec<i64>,
        /// Their texts, once some stage has needed them.
        texts: OnceLock<ByteStrings>,
    },
}

impl Default for Dictionary {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Dictionary {
    /// Has `text` as its only value.
    pub(crate) fn of_text(text: &[u8]) -> Self {
        let mut dictionary = Self::default();
        dictionary.push(text);
        dictionary
    }

    fn new(entries: Entries, first_missing: u32) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            entries,
            first_missing,
            may_be_padded: false,
        }
    }

    /// An empty one, with room for so many texts of so many bytes in all.
    pub(crate) fn with_capacity(entries: usize, bytes: usize) -> Self {
        let texts = ByteStrings::with_capacity(entries, bytes);
        Self::new(Entries::Text(texts), u32::MAX)
    }

    /// The entries are `words`, and then the missing value.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    pub(crate) fn of_scalars(scalar_type: ScalarType, mut words: Vec<i64>) -> Self {
        let first_missing = words.len() as u32;
        words.push(0);
        let texts = OnceLock::new();
        Self::new(
            Entries::Scalars {
                scalar_type,
                words,
                texts,
            },
            first_missing,
        )
    }

    /// No other dictionary of this process has the same.
    pub(crate) fn id(&self) -> u64 {
        self.id
    }

    pub(crate) fn len(&self) -> usize {
        match &self.entries {
            Entries::Text(texts) => texts.len(),
            Entries::Scalars { words, .. } => words.len(),
        }
    }

    pub(super) fn scalar_type(&self) -> Option<ScalarType> {
        match self.entries {
            Entries::Text(_) => None,
            Entries::Scalars { scalar_type, .. } => Some(scalar_type),
        }
    }

    pub(super) fn may_be_padded(&self) -> bool {
        self.may_be_padded
    }

    /// Adds an entry, and returns its code.
    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) -> u32 {
        let code = self.len() as u32;
        self.change_texts(|texts| texts.push(text));
        if text.is_empty() {
            self.first_missing = self.first_missing.min(code);
        } else {
            self.may_be_padded = self.may_be_padded || is_padded(text);
        }
        code
    }

    /// Adds an entry for each cell.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    pub(crate) fn extend(&mut self, text: Text) {
        if text.may_be_empty {
            self.first_missing = self.first_missing.min(self.len() as u32);
        }
        self.may_be_padded |= text.may_be_padded;
        self.change_texts(|texts| texts.extend(text.cells, text.region));
    }

    /// A dictionary of scalars first becomes one of their texts.
    #[inline(always)]
    fn change_texts(&mut self, change: impl FnOnce(&mut ByteStrings)) {
        if let Entries::Text(texts) = &mut self.entries {
            return change(texts);
        }
        let mut texts = self.print();
        change(&mut texts);
        self.entries = Entries::Text(texts);
    }

    /// The text of each entry.
    #[inline]
    pub(crate) fn texts(&self) -> &ByteStrings {
        match &self.entries {
            Entries::Text(texts) => texts,
            Entries::Scalars { texts, .. } => texts.get_or_init(|| self.print()),
        }
    }

    #[cold]
    fn print(&self) -> ByteStrings {
        let mut texts = ByteStrings::with_capacity(self.len(), 0);
        let codes: Vec<_> = (0..self.len() as u32).collect();
        let mut arena = Bump::new();
        for codes in codes.chunks(PRINTED_AT_ONCE) {
            arena.reset();
            let printed = self.values(codes, &arena).to_text(&arena);
            texts.extend(printed.cells, printed.region);
        }
        texts
    }

    /// The entries that have these codes.
    pub(crate) fn values<'a>(&'a self, codes: &[u32], arena: &'a Bump) -> Values<'a> {
        match &self.entries {
            Entries::Text(_) => Values::Text(self.text(codes, arena)),
            Entries::Scalars {
                scalar_type, words, ..
            } => Values::Scalars(Scalars {
                scalar_type: *scalar_type,
                words: Selection::Rows(codes).take(words, arena),
                validity: self.validity(codes, arena),
            }),
        }
    }

    /// The texts of the entries that have these codes.
    pub(super) fn text<'a>(&'a self, codes: &[u32], arena: &'a Bump) -> Text<'a> {
        let texts = self.texts();
        Text {
            cells: arena.alloc_slice_fill_iter(codes.iter().map(|&code| texts.get(code))),
            may_be_empty: self.may_be_missing(codes),
            may_be_padded: self.may_be_padded,
            region: texts.region(),
        }
    }

    pub(super) fn validity<'a>(&self, codes: &[u32], arena: &'a Bump) -> Validity<'a> {
        if !self.may_be_missing(codes) {
            return None;
        }
        match &self.entries {
            Entries::Text(texts) => {
                validity_of(codes.iter().map(|&code| !texts.get(code).is_empty()), arena)
            }
            Entries::Scalars { .. } => {
                validity_of(codes.iter().map(|&code| code != self.first_missing), arena)
            }
        }
    }

    fn may_be_missing(&self, codes: &[u32]) -> bool {
        let highest = with_wide_vectors(
            #[inline(always)]
            || codes.iter().copied().max(),
        );
        highest >= Some(self.first_missing)
    }
}
