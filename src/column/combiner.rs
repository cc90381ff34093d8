//! Gives each row one word that stands for its tuple, without making the tuple's text.

use bumpalo::Bump;

use super::encoder::Encoder;
use super::form::Column;
use super::scalar::{ScalarType, Scalars};
use super::values::Values;

/// Stands for a missing scalar. Every word is a scalar too, so this is just an unlikely one.
const MISSING: i64 = 0x6b1f_39d4_8c27_e5a3;

/// Rows with the same word have the same tuple. The reverse is only likely.
///
/// The members of a tuple each get a code, and the codes lie side by side in the word. A lone member
/// can do without: its scalars, its short texts or its dictionary's codes serve as they are.
pub(crate) struct Combiner {
    limits: CodeLimits,
    /// One for each member.
    encoders: Vec<Encoder>,
    /// What the last words went by, for each member.
    meanings: Vec<Meaning>,
    has_too_many_codes: bool,
}

/// How many values a member may have, and still get codes.
#[derive(Clone, Copy)]
pub(crate) struct CodeLimits {
    pub(crate) in_tuple: usize,
    /// Codes are closer together than scalars, and outlast the dictionaries of the input.
    pub(crate) alone: usize,
    pub(crate) fallback: Fallback,
}

/// What of a lone member serves as it is, once it has too many values for codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fallback {
    Nothing,
    /// Its scalars or its dictionary's codes, which mostly lie close together.
    Numbers,
    NumbersAndShortTexts,
}

impl CodeLimits {
    /// Gives a word wherever that is quicker than looking a text up.
    pub(crate) const FOR_KEYS: Self = Self {
        in_tuple: usize::MAX,
        alone: 0,
        fallback: Fallback::NumbersAndShortTexts,
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Codes {
        dictionary_id: u64,
        bits: u32,
    },
    /// See [`Text::short_words`](super::Text::short_words).
    ShortText,
    Scalars(ScalarType),
}

/// A word for each row.
pub(crate) struct Combined<'a> {
    pub(crate) words: &'a [i64],
    /// Earlier words mean nothing now.
    pub(crate) is_fresh_start: bool,
}

impl Combiner {
    pub(crate) fn new(limits: CodeLimits) -> Self {
        Self {
            limits,
            encoders: Vec::new(),
            meanings: Vec::new(),
            has_too_many_codes: false,
        }
    }

    /// `None` if the members have too many values.
    pub(crate) fn combine<'a>(
        &mut self,
        members: &[Column<'a>],
        arena: &'a Bump,
    ) -> Option<Combined<'a>> {
        if let Some((words, meanings)) = self.join_codes(members, arena) {
            return Some(self.adopt(words, meanings));
        }
        match *members {
            [only] if self.limits.fallback != Fallback::Nothing => self.take_as_it_is(only, arena),
            _ => None,
        }
    }

    fn take_as_it_is<'a>(&mut self, only: Column<'a>, arena: &'a Bump) -> Option<Combined<'a>> {
        if only.scalar_type().is_some()
            && let Values::Scalars(scalars) = only.flatten(arena)
        {
            let words = words_of(scalars, arena)?;
            return Some(self.adopt(words, &[Meaning::Scalars(scalars.scalar_type)]));
        }
        let (dictionary, words) = match only {
            Column::Flat(_) if self.limits.fallback == Fallback::Numbers => return None,
            Column::Flat(values) => {
                let words = values.to_text(arena).short_words(arena)?;
                return Some(self.adopt(words, &[Meaning::ShortText]));
            }
            Column::Coded { dictionary, codes } => (
                dictionary,
                arena.alloc_slice_fill_iter(codes.iter().map(|&code| code.into())),
            ),
            Column::Constant {
                dictionary,
                code,
                rows,
            } => (dictionary, arena.alloc_slice_fill_copy(rows, code.into())),
        };
        Some(self.adopt(
            words,
            &[Meaning::Codes {
                dictionary_id: dictionary.id(),
                bits: 0,
            }],
        ))
    }

    fn adopt<'a>(&mut self, words: &'a [i64], meanings: &[Meaning]) -> Combined<'a> {
        let is_fresh_start = self.meanings != meanings;
        if is_fresh_start {
            self.meanings = meanings.to_vec();
        }
        Combined {
            words,
            is_fresh_start,
        }
    }

    /// Each member takes as few bits as it can, so that the words lie close together.
    fn join_codes<'a>(
        &mut self,
        members: &[Column<'a>],
        arena: &'a Bump,
    ) -> Option<(&'a [i64], &'a [Meaning])> {
        let max_codes = if members.len() == 1 {
            self.limits.alone
        } else {
            self.limits.in_tuple
        };
        if self.has_too_many_codes || max_codes == 0 {
            return None;
        }
        self.encoders.resize_with(members.len(), Encoder::default);
        let mut words: &mut [i64] = &mut [];
        let meanings = arena.alloc_slice_fill_copy(members.len(), Meaning::ShortText);
        let mut used_bits = 0;
        for ((&member, encoder), meaning) in
            members.iter().zip(&mut self.encoders).zip(&mut *meanings)
        {
            let codes = encoder.encode_as_is(member, arena);
            let dictionary = encoder.dictionary();
            let bits = dictionary.len().next_power_of_two().ilog2();
            *meaning = Meaning::Codes {
                dictionary_id: dictionary.id(),
                bits,
            };
            used_bits += bits;
            if dictionary.len() > max_codes || used_bits > i64::BITS || encoder.is_wasteful() {
                self.has_too_many_codes = true;
                self.encoders = Vec::new();
                return None;
            }
            if words.is_empty() {
                words = arena.alloc_slice_fill_iter(codes.iter().map(|&code| code.into()));
                continue;
            }
            for (word, &code) in words.iter_mut().zip(codes) {
                *word = *word << bits | i64::from(code);
            }
        }
        // Nothing lies above the first, so more bits for it change no word.
        if let Some(Meaning::Codes { bits, .. }) = meanings.first_mut() {
            *bits = 0;
        }
        Some((words, meanings))
    }
}

/// `None` if a scalar would be taken for a missing one.
fn words_of<'a>(scalars: Scalars<'a>, arena: &'a Bump) -> Option<&'a [i64]> {
    if scalars.words.contains(&MISSING) {
        return None;
    }
    let Some(validity) = scalars.validity else {
        return Some(scalars.words);
    };
    let words = scalars.words.iter().zip(validity);
    Some(arena.alloc_slice_fill_iter(
        words.map(|(&word, &is_valid)| std::hint::select_unpredictable(is_valid, word, MISSING)),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::column::Text;

    fn integers<'a>(words: &'a [i64], validity: Option<&'a [bool]>) -> Column<'a> {
        Column::Flat(Values::Scalars(Scalars {
            scalar_type: ScalarType::Integer,
            words,
            validity,
        }))
    }

    #[test]
    fn tuples_that_differ_have_different_words() {
        let arena = Bump::new();
        let texts = Text::new(&[b"a", b"a", b"b", b"a", b"a"]).into();
        let numbers = integers(&[0, 1, 0, 0, 0], Some(&[true, true, true, false, true]));
        let words = Combiner::new(CodeLimits::FOR_KEYS)
            .combine(&[texts, numbers], &arena)
            .unwrap()
            .words;
        assert_eq!(ahash::AHashSet::from_iter(words).len(), 4);
        assert_eq!(words[0], words[4]);
    }

    #[test]
    fn no_scalar_is_taken_for_a_missing_one() {
        let arena = Bump::new();
        let mut combiner = Combiner::new(CodeLimits::FOR_KEYS);
        let words = combiner
            .combine(&[integers(&[0, 0], Some(&[true, false]))], &arena)
            .unwrap()
            .words;
        assert_ne!(words[0], words[1]);
        assert!(
            combiner
                .combine(&[integers(&[words[1]], None)], &arena)
                .is_none()
        );
    }

    #[test]
    fn the_change_from_codes_to_scalars_is_a_fresh_start() {
        let arena = Bump::new();
        let mut combiner = Combiner::new(CodeLimits {
            alone: 2,
            ..CodeLimits::FOR_KEYS
        });
        let starts = [[5, 6], [6, 5], [0, 1], [5, 6]].map(|words| {
            combiner
                .combine(&[integers(&words, None)], &arena)
                .unwrap()
                .is_fresh_start
        });
        assert_eq!(starts, [true, false, true, false]);
    }
}
