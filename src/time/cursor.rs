//! Reads the smallest parts of written times: numbers, names and separators. The files `clock`,
//! `offset`, `year` and `zone_name` add methods for larger parts.

use std::ops::RangeInclusive;

/// What separates the words of a line.
pub(super) const BLANKS: &[u8] = b" \t";

pub(super) const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
pub(super) const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
/// What each digit after a decimal mark is worth, in billionths.
const PLACE_VALUES: [u32; 9] = [
    100_000_000,
    10_000_000,
    1_000_000,
    100_000,
    10_000,
    1_000,
    100,
    10,
    1,
];

/// A position in a text. A method that returns `None` may have moved it, unless it says otherwise.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    /// The text that is still to be read.
    pub(super) rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn new(text: &'a [u8]) -> Self {
        Self { rest: text }
    }

    #[inline(always)]
    pub(super) fn is_at_end(self) -> bool {
        self.rest.is_empty()
    }

    /// `None` if any text is left.
    #[inline(always)]
    pub(super) fn expect_end(self) -> Option<()> {
        if self.is_at_end() { Some(()) } else { None }
    }

    /// The text from `start`, an earlier copy of this cursor, up to here.
    #[inline(always)]
    pub(super) fn read_since(self, start: Self) -> &'a [u8] {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    /// Takes a run of bytes, which may be empty.
    #[inline(always)]
    pub(super) fn take_while(&mut self, accepts: impl Fn(&u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().take_while(|byte| accepts(byte)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes the next byte if it is one of `choices`, and otherwise stays.
    #[inline(always)]
    pub(super) fn one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let (&first, rest) = self.rest.split_first()?;
        if !is_among(first, choices) {
            return None;
        }
        self.rest = rest;
        Some(first)
    }

    /// Takes a run of `choices`, which may be empty.
    #[inline(always)]
    pub(super) fn skip(&mut self, choices: &[u8]) -> &'a [u8] {
        self.take_while(|&byte| is_among(byte, choices))
    }

    /// Reads a part that may be absent. If `read` finds none, the cursor stays.
    #[inline(always)]
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    /// A whole run of digits, if it has one of these lengths.
    #[inline(always)]
    pub(super) fn number(&mut self, lengths: RangeInclusive<usize>) -> Option<i64> {
        let digits = self.take_while(u8::is_ascii_digit);
        if !lengths.contains(&digits.len()) {
            return None;
        }
        Some(value_of(digits))
    }

    /// Takes a run of digits, which may be empty, but no more than `count` of them.
    #[inline(always)]
    pub(super) fn digits_up_to(&mut self, count: usize) -> &'a [u8] {
        let candidates = self.rest.iter().take(count);
        let length = candidates.take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        digits
    }

    /// `separator`, and then a [`Self::number`].
    #[inline(always)]
    pub(super) fn number_after(
        &mut self,
        separator: u8,
        lengths: RangeInclusive<usize>,
    ) -> Option<i64> {
        self.one_of(&[separator])?;
        self.number(lengths)
    }

    /// An English month, as its number.
    pub(super) fn month_name(&mut self) -> Option<i64> {
        self.name(&MONTHS)
    }

    /// An English weekday, as its number from Monday.
    pub(super) fn weekday(&mut self) -> Option<i64> {
        self.name(&WEEKDAYS)
    }

    /// The number, from 1, of a name given in full or by its first three letters or more.
    #[inline(always)]
    fn name(&mut self, names: &[&str]) -> Option<i64> {
        let word = self.take_while(u8::is_ascii_alphabetic);
        if word.len() < 3 {
            return None;
        }
        let index = names.iter().position(|name| is_start_of(word, name))?;
        Some(index as i64 + 1)
    }

    /// A decimal mark and digits, in billionths. Zero if there is no such thing.
    #[inline(always)]
    pub(super) fn fraction(&mut self) -> u32 {
        let [b'.' | b',', b'0'..=b'9', ..] = self.rest else {
            return 0;
        };
        self.rest = &self.rest[1..];
        billionths_of(self.take_while(u8::is_ascii_digit))
    }

    /// The digits after a decimal mark, in billionths.
    pub(super) fn fraction_digits(&mut self) -> Option<u32> {
        match self.take_while(u8::is_ascii_digit) {
            [] => None,
            digits => Some(billionths_of(digits)),
        }
    }
}

/// The value of the `digits` after a decimal mark.
#[inline(always)]
fn billionths_of(digits: &[u8]) -> u32 {
    digits
        .iter()
        .zip(PLACE_VALUES)
        .map(|(digit, place_value)| u32::from(digit - b'0') * place_value)
        .sum()
}

#[inline(always)]
#[expect(
    clippy::manual_contains,
    reason = "`contains` calls memchr, where this unrolls into a few comparisons"
)]
fn is_among(byte: u8, choices: &[u8]) -> bool {
    choices.iter().any(|&choice| choice == byte)
}

/// The number that ASCII `digits` spell.
#[inline(always)]
pub(super) fn value_of(digits: &[u8]) -> i64 {
    let mut value = 0;
    for digit in digits {
        value = 10 * value + i64::from(digit - b'0');
    }
    value
}

/// Whether `name` starts with `word`, in any case.
#[inline(always)]
fn is_start_of(word: &[u8], name: &str) -> bool {
    name.as_bytes()
        .get(..word.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(word))
}
