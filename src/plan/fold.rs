//! `--trim`, `--ignore-case`, `--normalize` and `--null`.

use std::borrow::Cow;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bumpalo::Bump;
use caseless::Caseless;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::number::{as_stored, parse_integer};
use crate::base::bytes::{first_word, trim};
use crate::base::utf8::{as_text, text_chunks};
use crate::column::{ScalarType, Scalars, Text, Values, validity_of};

/// The characters below this have a place in [`SIMPLE_FOLDS`]. That takes in the emoji.
const TABLED_CHARS: usize = 0x2_0000;
/// In place of a character that cannot be folded by itself.
const NOT_SIMPLE: u32 = u32::MAX;

/// What each character becomes under `--ignore-case`, `--normalize` and both, or zero until it is
/// first met.
static SIMPLE_FOLDS: [LazyLock<Vec<AtomicU32>>; 3] = [const { LazyLock::new(unknown_folds) }; 3];

fn unknown_folds() -> Vec<AtomicU32> {
    vec![0; TABLED_CHARS]
        .into_iter()
        .map(AtomicU32::new)
        .collect()
}

/// Which differences between two texts are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Folding {
    pub(crate) trim: bool,
    pub(crate) ignore_case: bool,
    pub(crate) normalize: bool,
}

impl Folding {
    pub(crate) const ALL: Self = Self {
        trim: true,
        ignore_case: true,
        normalize: true,
    };

    /// The flags that are set, as they are typed.
    pub(crate) fn flags(self) -> Vec<&'static str> {
        let flags = [
            (self.trim, "--trim"),
            (self.ignore_case, "--ignore-case"),
            (self.normalize, "--normalize"),
        ];
        flags
            .into_iter()
            .filter(|&(is_set, _)| is_set)
            .map(|(_, flag)| flag)
            .collect()
    }

    /// The result may be a copy in `arena`. Bytes that are not UTF-8 stay as they are.
    #[inline]
    pub(crate) fn apply<'a>(self, cell: &'a [u8], arena: &'a Bump) -> &'a [u8] {
        let cell = if self.trim { trim(cell) } else { cell };
        if !self.ignore_case && !self.normalize {
            return cell;
        }
        if !cell.is_ascii() {
            return self.apply_to_unicode(cell, arena);
        }
        if !self.ignore_case {
            return cell;
        }
        to_ascii_lowercase(cell, arena)
    }

    fn apply_to_unicode<'a>(self, original: &[u8], arena: &'a Bump) -> &'a [u8] {
        let cell = if self.ignore_case {
            to_ascii_lowercase(original, arena)
        } else {
            arena.alloc_slice_copy(original)
        };
        if self.apply_in_place(cell).is_some() {
            return cell;
        }
        let cell = arena.alloc_slice_copy(original);
        let mut folded = Vec::with_capacity(cell.len());
        for chunk in text_chunks(cell) {
            folded.extend_from_slice(self.apply_to_text(chunk.valid()).as_bytes());
            folded.extend_from_slice(chunk.invalid());
        }
        arena.alloc_slice_copy(&folded)
    }

    /// Folds each character beyond ASCII by itself. `None`, with the text spoilt, if one is not
    /// simple enough for that.
    fn apply_in_place(self, mut text: &mut [u8]) -> Option<()> {
        while let Some(start) = text.iter().position(|byte| !byte.is_ascii()) {
            let length = text[start].leading_ones() as usize;
            let (bytes, rest) = text[start..].split_at_mut_checked(length)?;
            let character = as_text(bytes).ok()?.chars().next()?;
            self.simple_fold(character)?.encode_utf8(bytes);
            text = rest;
        }
        Some(())
    }

    /// What a character becomes, if that is one of the same length whatever its neighbours are.
    #[inline]
    fn simple_fold(self, character: char) -> Option<char> {
        let table = match (self.ignore_case, self.normalize) {
            (_, false) => 0,
            (false, true) => 1,
            (true, true) => 2,
        };
        let entry = SIMPLE_FOLDS[table].get(character as usize)?;
        let mut folded = entry.load(Relaxed);
        if folded == 0 {
            folded = self
                .find_simple_fold(character)
                .map_or(NOT_SIMPLE, u32::from);
            entry.store(folded, Relaxed);
        }
        char::from_u32(folded)
    }

    #[cold]
    fn find_simple_fold(self, character: char) -> Option<char> {
        let folded: char = self.apply_to_text(&character.to_string()).parse().ok()?;
        // Such a character neither combines with the one before it nor changes places with it.
        let stands_alone = |character: char| {
            canonical_combining_class(character) == 0
                && is_nfc_quick([character].into_iter()) == IsNormalized::Yes
        };
        let is_simple = folded.len_utf8() == character.len_utf8()
            && stands_alone(character)
            && stands_alone(folded);
        is_simple.then_some(folded)
    }

    fn apply_to_text(self, text: &str) -> Cow<'_, str> {
        match (self.ignore_case, self.normalize) {
            // Unicode's canonical caseless match decomposes first.
            (true, true) => text.nfd().default_case_fold().nfc().collect(),
            (true, false) => text.chars().default_case_fold().collect(),
            _ if is_nfc_quick(text.chars()) == IsNormalized::Yes => Cow::Borrowed(text),
            _ => text.nfc().collect(),
        }
    }
}

/// A copy with the ASCII capitals made small, eight bytes at a time.
#[inline]
fn to_ascii_lowercase<'a>(text: &[u8], arena: &'a Bump) -> &'a mut [u8] {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let lowered = |word: u64| {
        // In each byte, the top bit tells whether it has reached a limit.
        let low_bits = word & (ONES * 0x7f);
        let from_a = low_bits + ONES * u64::from(0x80 - b'A');
        let past_z = low_bits + ONES * u64::from(0x7f - b'Z');
        let capitals = from_a & !past_z & !word & (ONES * 0x80);
        (word | capitals >> 2).to_le_bytes()
    };
    let words = arena.alloc_slice_fill_with(text.len().div_ceil(8), |number| {
        lowered(first_word(&text[8 * number..]))
    });
    &mut words.as_flattened_mut()[..text.len()]
}

/// What `--null` and the folding flags do to a cell.
#[derive(Clone, Debug)]
pub(crate) struct Cleaning {
    folding: Folding,
    /// The part of `folding` that stays in the cell. The rest only helps to match a `--null`.
    kept: Folding,
    /// The texts that stand for empty, folded.
    nulls: Vec<Vec<u8>>,
    /// The integers that have one of those texts.
    null_integers: Vec<i64>,
}

impl Cleaning {
    pub(super) fn new<'n>(folding: Folding, nulls: impl IntoIterator<Item = &'n String>) -> Self {
        let arena = Bump::new();
        let fold = |null: &String| folding.apply(null.as_bytes(), &arena).to_vec();
        Self::of_folded(folding, nulls.into_iter().map(fold).collect())
    }

    fn of_folded(folding: Folding, nulls: Vec<Vec<u8>>) -> Self {
        let integer_of =
            |null: &Vec<u8>| parse_integer(null).filter(|word| word.to_string().as_bytes() == null);
        Self {
            folding,
            kept: folding,
            null_integers: nulls.iter().filter_map(integer_of).collect(),
            nulls,
        }
    }

    /// For stored numbers, of which `-999.0` means the one that counts as `-999`. Digits alone, as in
    /// `007`, are a code for some column of text.
    pub(super) fn for_numbers(self) -> Self {
        let respell = |null: &Vec<u8>| match parse_integer(null) {
            Some(_) => null.clone(),
            None => as_stored(null).into_owned(),
        };
        Self::of_folded(self.folding, self.nulls.iter().map(respell).collect())
    }

    /// A time stays as it is written.
    pub(super) fn for_times(self) -> Self {
        let kept = Folding::default();
        Self { kept, ..self }
    }

    /// For a cell that a part is cut out of. The pattern ignores case by itself, and the part may be
    /// a time.
    pub(super) fn for_extraction(mut self) -> Self {
        self.kept.ignore_case = false;
        self
    }

    pub(crate) fn nulls(&self) -> &[Vec<u8>] {
        &self.nulls
    }

    /// Whether it can change a value of this type, or text if there is none.
    pub(crate) fn may_change(&self, scalar_type: Option<ScalarType>) -> bool {
        let Some(scalar_type) = scalar_type else {
            return self.kept != Folding::default() || !self.nulls.is_empty();
        };
        (self.kept.ignore_case && scalar_type.prints_capitals())
            || self.nulls.iter().any(|null| scalar_type.may_print(null))
    }

    /// Whether it leaves all values but the padded ones as they are.
    pub(crate) fn only_trims(&self) -> bool {
        !self.kept.ignore_case && !self.kept.normalize && self.nulls.is_empty()
    }

    /// [`Self::apply`] for each cell.
    pub(crate) fn apply_to_all<'a>(&self, text: Text<'a>, arena: &'a Bump) -> Text<'a> {
        if self.kept.ignore_case && self.nulls.is_empty() && !(self.kept.trim && text.may_be_padded)
        {
            let lowered = text.to_ascii_lowercase(arena);
            if lowered.region.is_ascii() {
                return lowered;
            }
            let pairs = text.cells.iter().zip(lowered.cells);
            let fold = |(&cell, &lowered): (&&'a [u8], &&'a [u8])| {
                if cell.is_ascii() {
                    lowered
                } else {
                    self.apply(cell, arena)
                }
            };
            return Text {
                region: lowered.region,
                ..Text::new(arena.alloc_slice_fill_iter(pairs.map(fold)))
            };
        }
        let cells =
            arena.alloc_slice_fill_iter(text.cells.iter().map(|cell| self.apply(cell, arena)));
        Text {
            region: text.region,
            ..Text::new(cells)
        }
    }

    /// Folding leaves integers as they are, so they need not be printed.
    pub(crate) fn apply_to_integers<'a>(
        &self,
        integers: Scalars<'a>,
        arena: &'a Bump,
    ) -> Scalars<'a> {
        let words = integers.words.iter().enumerate();
        let flags =
            words.map(|(row, word)| integers.is_valid(row) & !self.null_integers.contains(word));
        let validity = validity_of(flags, arena);
        Scalars {
            validity,
            ..integers
        }
    }

    /// Stored times stay stored, since not all could be read back from their text.
    pub(crate) fn apply_to_times<'a>(&self, times: Scalars<'a>, arena: &'a Bump) -> Scalars<'a> {
        let cells = Values::Scalars(times).to_text(arena).cells;
        let flags = cells.iter().map(|cell| !self.apply(cell, arena).is_empty());
        let validity = validity_of(flags, arena);
        let valid = Scalars { validity, ..times };
        // The word of a missing value is looked at too, and may be one that no bucket holds.
        let word_of = |(row, &word): (usize, &i64)| if valid.is_valid(row) { word } else { 0 };
        let words = arena.alloc_slice_fill_iter(times.words.iter().enumerate().map(word_of));
        Scalars { words, ..valid }
    }

    #[inline]
    pub(crate) fn apply<'a>(&self, cell: &'a [u8], arena: &'a Bump) -> &'a [u8] {
        let folded = self.folding.apply(cell, arena);
        if self.nulls.iter().any(|null| null == folded) {
            &[]
        } else if self.kept == self.folding {
            folded
        } else {
            self.kept.apply(cell, arena)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FOLDINGS: [Folding; 3] = [
        folding(true, false),
        folding(false, true),
        folding(true, true),
    ];

    const fn folding(ignore_case: bool, normalize: bool) -> Folding {
        Folding {
            trim: false,
            ignore_case,
            normalize,
        }
    }

    #[track_caller]
    fn assert_folds_as_a_whole(text: &str) {
        let arena = Bump::new();
        for folding in FOLDINGS {
            let folded = folding.apply(text.as_bytes(), &arena);
            assert_eq!(folded, folding.apply_to_text(text).as_bytes(), "{text:?}");
        }
    }

    #[test]
    fn every_character_folds_as_it_does_in_a_whole_text() {
        for character in '\0'..'\u{20010}' {
            assert_folds_as_a_whole(&format!("A{character}{character}ᄀ{character}"));
        }
    }

    #[test]
    fn neighbours_that_combine_fold_as_they_do_in_a_whole_text() {
        let alphabet: Vec<_> =
            "@AZ[az{ÉéßẞİıΣςΐᾳǰKÅ가ᄀ\u{1161}\u{11a8}\u{301}\u{323}\u{345}Жか\u{3099}😀"
                .chars()
                .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let length = random.usize(..12);
            let text: String = (0..length)
                .map(|_| random.choice(&alphabet).unwrap())
                .collect();
            assert_folds_as_a_whole(&text);
        }
    }
}
