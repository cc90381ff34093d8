//! Notes on values that are counted as they are written, but likely stand for something else: a
//! word for a missing value, two spellings of one value, a rounded id, and a JSON array or object.

use std::ops::RangeInclusive;

use ahash::{AHashMap, AHashSet};
use bumpalo::Bump;

use super::canonical::{canonical, describe_difference, is_uniform};
use crate::base::byte_strings::ByteStrings;
use crate::base::bytes::{are_zeros, digits_value, keep_least, split_digits, trim};
use crate::base::error::quoted;
use crate::base::findings::{Findings, Kind};
use crate::column::{Cell, ScalarType, Text};
use crate::plan::{
    AMBIGUOUS_WORD, Counted, MISSING_WORDS, ResolvedQuery, describe_container, missing_word,
};

const MISSING_AS_VALUE: Kind = Kind::note("missing as value", "columns");
const TWO_SPELLINGS: Kind = Kind::note("two spellings", "columns");
const SIDES_SPELL_APART: Kind = Kind::note("sides spell apart", "columns");
const ROUNDED_ID: Kind = Kind::note("rounded id", "columns");
const CONTAINER_AS_VALUE: Kind = Kind::note("container as value", "columns");

/// Spreadsheets write an exponent from 12 digits on, and few ids have more than a SIM card's 22.
const ID_EXPONENTS: RangeInclusive<usize> = 11..=21;
/// `1E+15` and `2.5E+12` are more likely round numbers than rounded ones.
const FEWEST_ROUNDED_DECIMALS: usize = 2;

/// What the searched cells of one column show.
#[derive(Default)]
pub(crate) struct Spellings {
    /// The cells, as each worker saw them.
    cells: Vec<ByteStrings>,
    /// A bit for each of the [`MISSING_WORDS`].
    missing_words: u16,
    /// One of them has blanks around it.
    has_padded_word: bool,
    /// Some other cell starts with a letter.
    has_names: bool,
    /// Some cell starts with a digit.
    has_numbers: bool,
    /// The least cell that looks like a rounded id.
    rounded: Option<Vec<u8>>,
    /// Some number is negative, has a fraction, or has an exponent that no id has.
    has_measurements: bool,
    /// Some cell is a lone `+`, so that a lone `-` is a sign too.
    has_plus: bool,
    /// The least cell that starts and ends as a JSON array or object does.
    container: Option<Vec<u8>>,
}

impl Spellings {
    /// `scalar_type` is the one that the cells are stored as.
    pub(super) fn record(&mut self, text: Text, scalar_type: Option<ScalarType>) {
        for cell in text.cells {
            self.record_cell(cell, scalar_type);
        }
        let mut cells = ByteStrings::with_capacity(text.cells.len(), 0);
        cells.extend(text.cells, text.region);
        self.cells.push(cells);
    }

    #[inline]
    fn record_cell(&mut self, cell: Cell, scalar_type: Option<ScalarType>) {
        let text = trim(cell);
        match text {
            [b'0'..=b'9', ..] => self.record_number(text, scalar_type),
            [b'-', b'0'..=b'9', ..] => self.has_measurements = true,
            [b'+'] => self.has_plus = true,
            [b'{', b'"', .., b'}'] | [b'[', _, .., b']'] => keep_least(&mut self.container, text),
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
    fn record_number(&mut self, text: &[u8], scalar_type: Option<ScalarType>) {
        self.has_numbers = true;
        if self.has_measurements {
            return;
        }
        match Decimal::of(text, scalar_type) {
            Decimal::RoundedId => keep_least(&mut self.rounded, text),
            Decimal::Measurement => self.has_measurements = true,
            Decimal::Other => {}
        }
    }

    pub(crate) fn merge(&mut self, mut other: Self) {
        self.cells.append(&mut other.cells);
        self.missing_words |= other.missing_words;
        self.has_padded_word |= other.has_padded_word;
        self.has_names |= other.has_names;
        self.has_numbers |= other.has_numbers;
        self.has_measurements |= other.has_measurements;
        self.has_plus |= other.has_plus;
        if let Some(cell) = other.rounded {
            keep_least(&mut self.rounded, &cell);
        }
        if let Some(cell) = other.container {
            keep_least(&mut self.container, &cell);
        }
    }

    /// Records the notes on the values so far.
    pub(super) fn report(&self, column: &str, query: &ResolvedQuery, findings: &mut Findings) {
        let flags = query.query;
        // With --keep-empty, what is missing is meant to count.
        if !flags.keep_empty
            && let Some(cause) = self.describe_missing(column, &flags.nulls)
        {
            findings.add_for_run(MISSING_AS_VALUE, cause);
        }
        if let Some([first, second]) = self.least_twins() {
            let cause = format!(
                "{} and {} in column {} are two values: {}",
                quoted(first),
                quoted(second),
                quoted(column),
                describe_difference(first, second)
            );
            findings.add_for_run(TWO_SPELLINGS, cause);
        }
        if let Some(cause) = self.describe_rounded(column) {
            findings.add_for_run(ROUNDED_ID, cause);
        }
        if flags.counted != Counted::Lines
            && flags.counted != Counted::AllColumns
            && let Some(cell) = &self.container
            && let Some(container) = describe_container(cell, column, query.header.naming)
        {
            let cause = format!(
                "{} in column {} counts as its whole text, though it is {container}",
                quoted(cell),
                quoted(column)
            );
            findings.add_for_run(CONTAINER_AS_VALUE, cause);
        }
    }

    /// Records a note if the `first` side of an overlap has one of these cells only in another spelling.
    pub(super) fn report_against(&self, first: &Self, findings: &mut Findings) {
        let arena = Bump::new();
        let first_cells: AHashSet<Cell> = first.all_cells().collect();
        let mut least_by_form: AHashMap<&[u8], Cell> = AHashMap::new();
        for &cell in &first_cells {
            let least = least_by_form.entry(canonical(cell, &arena)).or_insert(cell);
            *least = cell.min(least);
        }
        let unmatched = self.all_cells().filter(|cell| !first_cells.contains(cell));
        let twins =
            unmatched.filter_map(|cell| Some((*least_by_form.get(canonical(cell, &arena))?, cell)));
        if let Some((a, b)) = twins.min() {
            let cause = format!(
                "{} on the first side and {} on the second do not match: {}",
                quoted(a),
                quoted(b),
                describe_difference(a, b)
            );
            findings.add_for_run(SIDES_SPELL_APART, cause);
        }
    }

    fn all_cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.cells.iter().flat_map(ByteStrings::iter)
    }

    /// The least two cells that differ, but have the same canonical form.
    fn least_twins(&self) -> Option<[Cell<'_>; 2]> {
        if is_uniform(&self.cells) {
            return None;
        }
        let arena = Bump::new();
        let mut twins = None;
        let mut keep = |first, second| {
            let pair: [Cell; 2] = if first < second {
                [first, second]
            } else {
                [second, first]
            };
            if first != second && twins.is_none_or(|known| pair < known) {
                twins = Some(pair);
            }
        };
        // Mostly all cells are canonical, and then none is hashed.
        let mut least_by_form: AHashMap<&[u8], Cell> = AHashMap::new();
        for cell in self.all_cells() {
            let form = canonical(cell, &arena);
            if form == cell {
                continue;
            }
            let least = least_by_form.entry(form).or_insert(cell);
            keep(*least, cell);
            *least = cell.min(least);
        }
        if least_by_form.is_empty() {
            return None;
        }
        for cell in self.all_cells() {
            if let Some(other) = least_by_form.get(cell) {
                keep(other, cell);
            }
        }
        twins
    }

    /// `nulls` are those that the flags name already.
    fn describe_missing(&self, column: &str, nulls: &[String]) -> Option<String> {
        let mut words = Vec::new();
        for (index, word) in MISSING_WORDS.into_iter().enumerate() {
            let is_code = match word {
                AMBIGUOUS_WORD => self.has_names || !self.has_numbers,
                "-" => self.has_plus,
                _ => false,
            };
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

    fn describe_rounded(&self, column: &str) -> Option<String> {
        if self.has_measurements {
            return None;
        }
        Some(format!(
            "{} in column {} looks like an id that was rounded to a float, as spreadsheets and pandas do, \
             so different ids may count as one; export the column as text",
            quoted(self.rounded.as_ref()?),
            quoted(column)
        ))
    }
}

/// What a cell is that starts with a digit.
enum Decimal {
    /// Such as `1.23457E+15` or `1,23457E+15`: it has fewer digits than the number had.
    RoundedId,
    Measurement,
    Other,
}

impl Decimal {
    /// `scalar_type` is the one that it is stored as.
    fn of(text: &[u8], scalar_type: Option<ScalarType>) -> Self {
        let (whole, rest) = split_digits(text);
        let exact_bits = match scalar_type {
            Some(ScalarType::Float32) => Some(f32::MANTISSA_DIGITS),
            Some(ScalarType::Float64) => Some(f64::MANTISSA_DIGITS),
            _ => None,
        };
        if let (Some(bits), []) = (exact_bits, rest)
            && digits_value(whole).is_some_and(|value| value > 1 << bits)
        {
            return Self::RoundedId;
        }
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

/// The flag as it is typed at a shell.
fn null_flag(word: &str) -> String {
    if word.contains(['\\', '#', '<']) {
        format!("--null '{word}'")
    } else {
        format!("--null {word}")
    }
}
