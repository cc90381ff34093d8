//! Notes on values that are counted as they are written, but likely stand for something else: a
//! word for a missing value, `101.0` beside `101`, and an id that a spreadsheet has rounded.

use std::ops::RangeInclusive;

use crate::base::bytes::{keep_least, plain_integer, split_digits, trim};
use crate::base::error::quoted;
use crate::base::findings::{Findings, Kind};
use crate::plan::{AMBIGUOUS_WORD, MISSING_WORDS, Query, missing_word};

const MISSING_AS_VALUE: Kind = Kind::note("missing as value", "columns");
const NUMBER_IN_TWO_FORMS: Kind = Kind::note("number in two forms", "columns");
const ROUNDED_ID: Kind = Kind::note("rounded id", "columns");

/// Spreadsheets write an exponent from 12 digits on, and few ids have more than a SIM card's 22.
const ID_EXPONENTS: RangeInclusive<usize> = 11..=21;
/// `1E+15` and `2.5E+12` are more likely round numbers than rounded ones.
const FEWEST_ROUNDED_DECIMALS: usize = 2;

/// What the searched cells of one column show.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings {
    /// A bit for each of the [`MISSING_WORDS`].
    missing_words: u16,
    /// One of them has blanks around it.
    has_padded_word: bool,
    /// Some other cell starts with a letter.
    has_names: bool,
    /// Some cell starts with a digit.
    has_numbers: bool,
    /// The whole numbers that are written without a fraction.
    integers: Vec<u64>,
    zero_fractions: Vec<WholeNumber>,
    /// The least cell that looks like a rounded id.
    rounded: Option<Vec<u8>>,
    /// Some number is negative, has a fraction, or has an exponent that no id has.
    has_measurements: bool,
}

/// A number without a sign, which is written with so many zeros after its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WholeNumber {
    pub(super) value: u64,
    pub(super) zeros: usize,
}

impl WholeNumber {
    /// `007` is a code, and `1.000` may be a thousand, so neither is one.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let (digits, rest) = split_digits(text);
        let value = plain_integer(digits)?;
        let zeros = match rest {
            [] => 0,
            [b'.', zeros @ ..] if !matches!(zeros.len(), 0 | 3) && are_zeros(zeros) => zeros.len(),
            _ => return None,
        };
        Some(Self { value, zeros })
    }
}

impl Spellings {
    #[inline]
    pub(crate) fn record(&mut self, cell: &[u8]) {
        let text = trim(cell);
        match text {
            [b'0'..=b'9', ..] => self.record_number(text),
            [b'-', b'0'..=b'9', ..] => self.has_measurements = true,
            _ => match missing_word(text) {
                Some(index) => {
                    self.missing_words |= 1 << index;
                    self.has_padded_word |= text.len() != cell.len();
                }
                None => self.has_names |= text.first().is_some_and(u8::is_ascii_alphabetic),
            },
        }
    }

    #[inline]
    fn record_number(&mut self, text: &[u8]) {
        self.has_numbers = true;
        match WholeNumber::parse(text) {
            Some(number) if number.zeros == 0 => self.integers.push(number.value),
            Some(number) => self.zero_fractions.push(number),
            None if self.has_measurements => {}
            None => match Decimal::of(text) {
                Decimal::RoundedId => keep_least(&mut self.rounded, text),
                Decimal::Measurement => self.has_measurements = true,
                Decimal::Other => {}
            },
        }
    }

    pub(crate) fn merge(&mut self, mut other: Self) {
        self.missing_words |= other.missing_words;
        self.has_padded_word |= other.has_padded_word;
        self.has_names |= other.has_names;
        self.has_numbers |= other.has_numbers;
        self.has_measurements |= other.has_measurements;
        self.integers.append(&mut other.integers);
        self.zero_fractions.append(&mut other.zero_fractions);
        if let Some(cell) = other.rounded {
            keep_least(&mut self.rounded, &cell);
        }
    }

    /// Records the notes on the values so far.
    pub(super) fn report(&mut self, column: &str, query: &Query, findings: &mut Findings) {
        // With --keep-empty, what is missing is meant to count.
        if !query.keep_empty
            && let Some(cause) = self.describe_missing(column, &query.nulls)
        {
            findings.add_for_run(MISSING_AS_VALUE, cause);
        }
        if let Some(cause) = self.describe_two_forms(column) {
            findings.add_for_run(NUMBER_IN_TWO_FORMS, cause);
        }
        if let Some(cause) = self.describe_rounded(column) {
            findings.add_for_run(ROUNDED_ID, cause);
        }
    }

    /// `nulls` are those that the flags name already.
    fn describe_missing(&self, column: &str, nulls: &[String]) -> Option<String> {
        let mut words = Vec::new();
        for (index, word) in MISSING_WORDS.into_iter().enumerate() {
            let is_code = word == AMBIGUOUS_WORD && (self.has_names || !self.has_numbers);
            let is_named = nulls.iter().any(|null| null == word) && !self.has_padded_word;
            if self.missing_words & (1 << index) != 0 && !is_code && !is_named {
                words.push(word);
            }
        }
        let (verb, pronoun) = match words.len() {
            0 => return None,
            1 => ("does", "it"),
            _ => ("do", "them"),
        };
        let listed: Vec<_> = words.iter().map(quoted).collect();
        let mut flags: Vec<_> = words.iter().map(|word| null_flag(word)).collect();
        if self.has_padded_word {
            flags.insert(0, "--trim".to_owned());
        }
        Some(format!(
            "{verb} {} in column {} mean that a value is missing? {} leaves {pronoun} out of the \
             count",
            listed.join(" and "),
            quoted(column),
            flags.join(" ")
        ))
    }

    fn describe_two_forms(&mut self, column: &str) -> Option<String> {
        if self.zero_fractions.is_empty() || self.integers.is_empty() {
            return None;
        }
        self.integers.sort_unstable();
        let twins = self
            .zero_fractions
            .iter()
            .filter(|number| self.integers.binary_search(&number.value).is_ok());
        let WholeNumber { value, zeros } = twins.min()?;
        Some(format!(
            "'{value}' and '{value}.{}' in column {} are two values, since cells are compared as \
             text",
            "0".repeat(*zeros),
            quoted(column)
        ))
    }

    fn describe_rounded(&self, column: &str) -> Option<String> {
        if self.has_measurements {
            return None;
        }
        Some(format!(
            "{} in column {} looks like an id that a spreadsheet has rounded, so different ids may \
             count as one; export the column as text",
            quoted(self.rounded.as_ref()?),
            quoted(column)
        ))
    }
}

/// What a cell is that starts with a digit, and is no [`WholeNumber`].
enum Decimal {
    /// Such as `1.23457E+15` or `1,23457E+15`: it has fewer digits than the number had.
    RoundedId,
    Measurement,
    Other,
}

impl Decimal {
    fn of(text: &[u8]) -> Self {
        let (whole, rest) = split_digits(text);
        let (decimals, rest) = match rest {
            [b'.' | b',', rest @ ..] => split_digits(rest),
            _ => (&[][..], rest),
        };
        let (sign, exponent) = match rest {
            [] if !are_zeros(decimals) => return Self::Measurement,
            [
                b'E' | b'e',
                sign @ (b'+' | b'-'),
                tens @ b'0'..=b'9',
                ones @ b'0'..=b'9',
            ] => (*sign, usize::from(10 * (tens - b'0') + (ones - b'0'))),
            _ => return Self::Other,
        };
        if sign == b'-' || whole.len() > 1 || !ID_EXPONENTS.contains(&exponent) {
            Self::Measurement
        } else if (FEWEST_ROUNDED_DECIMALS..exponent).contains(&decimals.len()) {
            Self::RoundedId
        } else {
            Self::Other
        }
    }
}

fn are_zeros(digits: &[u8]) -> bool {
    digits.iter().all(|&digit| digit == b'0')
}

/// The flag as it is typed at a shell.
fn null_flag(word: &str) -> String {
    if word.contains(['\\', '#', '<']) {
        format!("--null '{word}'")
    } else {
        format!("--null {word}")
    }
}
