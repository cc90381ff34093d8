//! Numbers the distinct values of a column, so that later stages work on each only once.

use bumpalo::Bump;

use super::dictionary::Dictionary;
use super::form::Column;
use super::per_entry::PerEntry;
use super::recorder::ValueRecorder;
use super::scalar::{ScalarType, Scalars};
use super::text::Text;
use super::values::Values;
use crate::base::bytes::same_bytes;
use crate::base::partition::{Slots, table_hasher};
use crate::base::word_cache::WordCache;

/// A larger dictionary is started anew, so that memory does not follow the input.
const MAX_DICTIONARY_BYTES: usize = 2 << 20;
/// A dictionary has paid if its entries have served so many rows on average.
const LEAST_ROWS_PER_ENTRY: usize = 4;
/// With so many entries it shows if values hardly repeat. The dates of a century repeat by then.
const ENTRIES_TO_JUDGE: usize = 1 << 14;

/// Gives each text one code, whatever form, type or file its values come in.
#[derive(Default)]
pub(crate) struct Encoder {
    codes: Codes,
    by_entry: PerEntry<u32>,
    /// How many rows the dictionary has served.
    rows: usize,
    /// The last dictionary filled up before it had paid.
    is_wasteful: bool,
}

/// A dictionary, and the ways to find an entry's code.
#[derive(Default)]
struct Codes {
    dictionary: Dictionary,
    by_text: Slots,
    by_short_text: WordCache,
    /// It spares printing a scalar.
    by_word: WordCache,
    word_type: Option<ScalarType>,
    /// The buffer that a word is printed in.
    printed: Vec<u8>,
}

impl Encoder {
    pub(crate) fn dictionary(&self) -> &Dictionary {
        &self.codes.dictionary
    }

    /// Whether the values repeat so seldom that a flat column is better left flat.
    pub(crate) fn is_wasteful(&self) -> bool {
        let entries = self.dictionary().len();
        self.is_wasteful || (entries > ENTRIES_TO_JUDGE && self.rows < entries + entries / 8)
    }

    /// The code of what `stage` makes of each row's value. See [`PerEntry::map`].
    #[inline]
    pub(crate) fn encode<'a>(
        &mut self,
        column: Column<'a>,
        recorder: &mut ValueRecorder,
        arena: &'a Bump,
        mut stage: impl FnMut(Values<'a>, &mut ValueRecorder) -> Values<'a>,
    ) -> &'a [u32] {
        let texts = self.dictionary().texts();
        if texts.bytes() > MAX_DICTIONARY_BYTES && !self.by_entry.is_for(column) {
            *self = Self {
                is_wasteful: self.rows < LEAST_ROWS_PER_ENTRY * texts.len(),
                ..Self::default()
            };
        }
        let codes_of = |values, recorder: &mut ValueRecorder| match stage(values, recorder) {
            Values::Text(text) => self.codes.of_cells(text, arena),
            Values::Scalars(scalars) => self.codes.of_scalars(scalars, arena),
        };
        let codes = self.by_entry.map(column, recorder, arena, codes_of);
        self.rows += codes.len();
        codes
    }

    /// The code of each row's own value.
    pub(crate) fn encode_as_is<'a>(&mut self, column: Column<'a>, arena: &'a Bump) -> &'a [u32] {
        let mut recorder = ValueRecorder::discarding();
        self.encode(column, &mut recorder, arena, |values, _| values)
    }

    /// The column that has these codes of [`Self::encode`].
    pub(crate) fn column<'a>(&'a self, codes: &'a [u32]) -> Column<'a> {
        let dictionary = self.dictionary();
        match only_item(codes) {
            Some(code) => Column::Constant {
                dictionary,
                code,
                rows: codes.len(),
            },
            None => Column::Coded { dictionary, codes },
        }
    }
}

/// The one item that all of `items` equal, as sorted input mostly has in a batch.
#[inline]
pub(crate) fn only_item<T: Copy + Eq>(items: &[T]) -> Option<T> {
    let first = *items.first()?;
    // With no early exit, this compiles to vector code.
    let are_all_same = || {
        items
            .iter()
            .fold(true, |are_same, &item| are_same & (item == first))
    };
    (items.last() == Some(&first) && are_all_same()).then_some(first)
}

impl Codes {
    #[inline(always)]
    fn of_text(&mut self, text: &[u8], tag: u32) -> u32 {
        let texts = self.dictionary.texts();
        let is_match = |code| same_bytes(texts.get(code), text);
        match self
            .by_text
            .find_or_insert(tag, texts.len() as u32, is_match)
        {
            Some(code) => code,
            None => self.dictionary.push(text),
        }
    }

    fn of_cells<'a>(&mut self, text: Text<'a>, arena: &'a Bump) -> &'a [u32] {
        let cells = text.cells;
        if let Some(words) = text.short_words(arena) {
            let codes = arena.alloc_slice_fill_copy(words.len(), 0);
            if !self.by_short_text.get_each(words, codes) {
                for (row, code) in codes
                    .iter_mut()
                    .enumerate()
                    .filter(|pair| *pair.1 == WordCache::UNKNOWN)
                {
                    *code = self.of_text(cells[row], table_hasher().bytes(cells[row]).tag());
                    self.by_short_text.insert(words[row], *code);
                }
            }
            return codes;
        }
        // In a pass of their own, the hashes overlap.
        let hasher = table_hasher();
        let codes = arena.alloc_slice_fill_iter(cells.iter().map(|cell| hasher.bytes(cell).tag()));
        for (tag_then_code, cell) in codes.iter_mut().zip(cells) {
            *tag_then_code = self.of_text(cell, *tag_then_code);
        }
        codes
    }

    fn of_scalars<'a>(&mut self, scalars: Scalars, arena: &'a Bump) -> &'a [u32] {
        let Scalars {
            scalar_type,
            words,
            validity,
        } = scalars;
        if self.word_type.replace(scalar_type) != Some(scalar_type) {
            self.by_word = WordCache::default();
        }
        let codes = match only_item(words) {
            Some(word) => arena.alloc_slice_fill_copy(words.len(), self.of_word(scalar_type, word)),
            None => self.of_words(scalar_type, words, arena),
        };
        if let Some(validity) = validity {
            let missing = self.of_text(&[], table_hasher().bytes(&[]).tag());
            for (code, &is_valid) in codes.iter_mut().zip(validity) {
                *code = std::hint::select_unpredictable(is_valid, *code, missing);
            }
        }
        codes
    }

    fn of_words<'a>(
        &mut self,
        scalar_type: ScalarType,
        words: &[i64],
        arena: &'a Bump,
    ) -> &'a mut [u32] {
        let codes = arena.alloc_slice_fill_copy(words.len(), 0);
        if !self.by_word.get_each(words, codes) {
            for (code, &word) in codes.iter_mut().zip(words) {
                if *code == WordCache::UNKNOWN {
                    *code = self.of_word(scalar_type, word);
                }
            }
        }
        codes
    }

    #[inline(always)]
    fn of_word(&mut self, scalar_type: ScalarType, word: i64) -> u32 {
        match self.by_word.get(word) {
            WordCache::UNKNOWN => self.of_new_word(scalar_type, word),
            code => code,
        }
    }

    #[cold]
    fn of_new_word(&mut self, scalar_type: ScalarType, word: i64) -> u32 {
        let mut text = std::mem::take(&mut self.printed);
        text.clear();
        scalar_type.write(word, &mut text);
        let code = self.of_text(&text, table_hasher().bytes(&text).tag());
        self.by_word.insert(word, code);
        self.printed = text;
        code
    }
}
