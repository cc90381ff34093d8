//! Decimal numbers, compared exactly: a 19-digit id has no place in a float.

use std::borrow::Cow;
use std::cmp::Ordering;

use bumpalo::Bump;

use crate::base::bytes::{
    digits_value, first_word_within, plain_integer, split_digits, word_digits_value,
};
use crate::column::{ScalarType, Scalars, Text, Values, drop_trailing_zeros};

/// What stands between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Dot,
    Comma,
}

/// The exponent of the infinities.
const INFINITE: i64 = i64::MAX;

/// The value is `0.DIGITS × 10^exponent`, where the digits are `whole` then `fraction` and do not
/// start with zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number<'a> {
    /// -1, 0 or 1.
    sign: i8,
    exponent: i64,
    whole: &'a [u8],
    fraction: &'a [u8],
}

/// The cells as a column of decimals, if all are empty or numbers of the commonest form, `-12.5`, and
/// fit into words at one scale.
pub(crate) fn parse_decimals<'a>(text: Text<'a>, arena: &'a Bump) -> Option<Scalars<'a>> {
    let words = arena.alloc_slice_fill_copy(text.cells.len(), 0);
    let scales = arena.alloc_slice_fill_copy(text.cells.len(), 0);
    for ((cell, word), scale) in text.cells.iter().zip(&mut *words).zip(&mut *scales) {
        match Decimal::parse(cell, text.region) {
            Some(decimal) => (*word, *scale) = (decimal.digits, decimal.scale),
            None if cell.is_empty() => {}
            None => return None,
        }
    }
    let scale = scales.iter().copied().fold(0, u8::max);
    if scales.iter().copied().fold(scale, u8::min) < scale {
        for (word, &own_scale) in words.iter_mut().zip(&*scales) {
            *word = word.checked_mul(*POWERS_OF_TEN.get(usize::from(scale - own_scale))?)?;
        }
    }
    Some(Scalars {
        scalar_type: ScalarType::Decimal {
            scale: scale.into(),
        },
        words,
        validity: Values::Text(text).validity(arena),
    })
}

/// All that an `i64` holds.
const POWERS_OF_TEN: [i64; 19] = {
    let mut powers = [0; 19];
    let mut exponent = 0;
    while exponent < powers.len() {
        powers[exponent] = 10i64.pow(exponent as u32);
        exponent += 1;
    }
    powers
};

/// A number's digits as one integer, and how many of them follow the point.
struct Decimal {
    digits: i64,
    scale: u8,
}

impl Decimal {
    /// `None` leaves the text to [`Number::parse`].
    #[inline(always)]
    fn parse(text: &[u8], region: &[u8]) -> Option<Self> {
        let is_negative = text.first() == Some(&b'-');
        let unsigned = &text[usize::from(is_negative)..];
        let Self { digits, scale } = if unsigned.len() <= 8 {
            Self::parse_short(unsigned, region)?
        } else {
            Self::parse_long(unsigned)?
        };
        let digits = if is_negative { -digits } else { digits };
        Some(Self { digits, scale })
    }

    /// Takes the point out of a text that fits one word, and converts all digits at once.
    #[inline(always)]
    fn parse_short(text: &[u8], region: &[u8]) -> Option<Self> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let word = first_word_within(text, region);
        // The lowest bit that is set marks the first byte that is zero, which was a point.
        let zeroed = word ^ (ONES * u64::from(b'.'));
        let points = zeroed.wrapping_sub(ONES) & !zeroed & (ONES << 7);
        let whole_digits = (points.trailing_zeros() as usize / 8).min(text.len());
        let length = text.len() - usize::from(points != 0);
        if length == 0 {
            return None;
        }
        let fraction_mask = u64::MAX.unbounded_shl(8 * whole_digits as u32);
        let without_point = word & !fraction_mask | word >> 8 & fraction_mask;
        Some(Self {
            digits: word_digits_value(without_point, length)? as i64,
            scale: (length - whole_digits) as u8,
        })
    }

    #[inline]
    fn parse_long(text: &[u8]) -> Option<Self> {
        let value_of = |digits| i64::try_from(digits_value(digits)?).ok();
        if let Some(digits) = value_of(text) {
            return Some(Self { digits, scale: 0 });
        }
        let point = memchr::memchr(b'.', text)?;
        let fraction = &text[point + 1..];
        let whole = value_of(&text[..point])?.checked_mul(*POWERS_OF_TEN.get(fraction.len())?)?;
        Some(Self {
            digits: whole.checked_add(value_of(fraction)?)?,
            scale: fraction.len() as u8,
        })
    }
}

fn split_sign(text: &[u8]) -> (i8, &[u8]) {
    match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    }
}

fn strip_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

/// The text that a stored number counts as, if `text` is some spelling of it: `1e3` gives `1000`.
/// Other text stays as it is.
pub(super) fn as_stored(text: &[u8]) -> Cow<'_, [u8]> {
    if plain_integer(text).is_some() {
        return text.into();
    }
    let printed = Number::parse_extended(text).and_then(|number| number.print());
    printed.map_or(text.into(), Cow::Owned)
}

/// An integer with any sign and any leading zeros.
#[inline]
pub(super) fn parse_integer(text: &[u8]) -> Option<i64> {
    let (sign, digits) = split_sign(text);
    if digits.is_empty() {
        return None;
    }
    let mut value = 0i64;
    for &digit in digits {
        let digit = i64::from(char::from(digit).to_digit(10)?);
        value = value
            .checked_mul(10)?
            .checked_add(i64::from(sign) * digit)?;
    }
    Some(value)
}

impl<'a> Number<'a> {
    /// Reads the form that programs write: `-12.5e3`.
    #[inline]
    pub(crate) fn parse(text: &'a [u8]) -> Option<Self> {
        let (sign, text) = split_sign(text);
        let (whole, text) = split_digits(text);
        let (fraction, text) = text
            .strip_prefix(b".")
            .map_or((&[][..], text), split_digits);
        let scale = match text {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', scale @ ..] => i32::try_from(parse_integer(scale)?).ok()?,
            _ => return None,
        };
        let whole = strip_zeros(whole);
        let digits = if whole.is_empty() {
            strip_zeros(fraction)
        } else {
            fraction
        };
        let exponent: i64 = whole.len() as i64 - (fraction.len() - digits.len()) as i64;
        let sign = if whole.is_empty() && digits.is_empty() {
            0
        } else {
            sign
        };
        Some(Self {
            sign,
            exponent: exponent + i64::from(scale),
            whole,
            fraction: digits,
        })
    }

    /// Also reads the infinities: `inf` and `Infinity`, with any sign and in any case.
    #[inline]
    pub(crate) fn parse_extended(text: &'a [u8]) -> Option<Self> {
        Self::parse(text).or_else(|| Self::parse_infinity(text))
    }

    pub(super) fn parse_infinity(text: &[u8]) -> Option<Self> {
        let (sign, word) = split_sign(text);
        let is_infinity =
            word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity");
        is_infinity.then_some(Self {
            sign,
            exponent: INFINITE,
            whole: b"1",
            fraction: b"",
        })
    }

    /// Writes it with no exponent and no needless zeros. `None` if no stored number is that long.
    fn print(&self) -> Option<Vec<u8>> {
        const MAX_EXPONENT: u64 = 2000;
        if self.sign == 0 {
            return Some(b"0".to_vec());
        }
        let mut text = Vec::new();
        if self.sign < 0 {
            text.push(b'-');
        }
        if self.exponent == INFINITE {
            text.extend_from_slice(b"inf");
            return Some(text);
        }
        if self.exponent.unsigned_abs() > MAX_EXPONENT {
            return None;
        }
        let whole_digits = self.exponent.max(0) as usize;
        let leading_zeros = (-self.exponent).max(0) as usize;
        let significant_digits = self.whole.len() + self.fraction.len();
        if whole_digits == 0 {
            text.push(b'0');
        }
        text.extend(self.digits().take(whole_digits));
        text.push(b'.');
        text.resize(text.len() + leading_zeros, b'0');
        text.extend(self.digits().take(significant_digits).skip(whole_digits));
        drop_trailing_zeros(&mut text);
        Some(text)
    }

    /// Also reads the forms that people write. Without a known `mark`, `1,234` could be either and
    /// is refused.
    #[inline]
    pub(crate) fn parse_written(
        text: &'a [u8],
        mark: Option<DecimalMark>,
        arena: &'a Bump,
    ) -> Option<Self> {
        let has_grouping_dots = mark == Some(DecimalMark::Comma) && text.contains(&b'.');
        if !has_grouping_dots && let Some(plain) = Self::parse_extended(text) {
            return Some(plain);
        }
        let mark = match mark {
            Some(mark) => mark,
            // With neither mark in it, as in `1 234`, it reads the same under both.
            None if !text.iter().any(|byte| matches!(byte, b',' | b'.')) => DecimalMark::Dot,
            None => DecimalMark::shown_by(text)?,
        };
        Self::parse(arena.alloc_slice_copy(&ungroup(text, mark)?))
    }

    /// The significant digits, and then zeros without end.
    fn digits(&self) -> impl Iterator<Item = u8> {
        self.whole
            .iter()
            .chain(self.fraction)
            .copied()
            .chain(std::iter::repeat(b'0'))
    }

    #[inline]
    pub(crate) fn compare(&self, other: &Number) -> Ordering {
        if self.sign != other.sign || self.sign == 0 {
            return self.sign.cmp(&other.sign);
        }
        let length =
            (self.whole.len() + self.fraction.len()).max(other.whole.len() + other.fraction.len());
        let by_size = self
            .exponent
            .cmp(&other.exponent)
            .then_with(|| self.digits().take(length).cmp(other.digits().take(length)));
        if self.sign < 0 {
            by_size.reverse()
        } else {
            by_size
        }
    }

    /// An integer that sorts as the number does, except that numbers alike in 15 digits may tie.
    pub(crate) fn sort_prefix(&self) -> u64 {
        // Exponents beyond this tie.
        const EXPONENT_LIMIT: i64 = 2000;
        // 15 decimal digits fit in so many bits.
        const DIGIT_BITS: u32 = 50;
        let exponent = self.exponent.clamp(-EXPONENT_LIMIT, EXPONENT_LIMIT);
        let mut digits = 0;
        if exponent.abs() < EXPONENT_LIMIT {
            for digit in self.digits().take(15) {
                digits = 10 * digits + i64::from(digit - b'0');
            }
        }
        let magnitude = (exponent + EXPONENT_LIMIT + 1) << DIGIT_BITS | digits;
        // Flipping the sign bit makes signed numbers sort as unsigned ones.
        (i64::from(self.sign) * magnitude) as u64 ^ 1 << 63
    }
}

impl DecimalMark {
    /// The mark that `text` proves, by being a number under that one only.
    pub(super) fn shown_by(text: &[u8]) -> Option<Self> {
        let reads = |mark| ungroup(text, mark).is_some_and(|plain| Number::parse(&plain).is_some());
        match (reads(Self::Dot), reads(Self::Comma)) {
            (true, false) => Some(Self::Dot),
            (false, true) => Some(Self::Comma),
            _ => None,
        }
    }
}

/// Drops the separators between groups of three digits, and makes `mark` a dot.
fn ungroup(text: &[u8], mark: DecimalMark) -> Option<Vec<u8>> {
    let other = if mark == DecimalMark::Dot { ',' } else { '.' };
    let mark = if mark == DecimalMark::Dot { '.' } else { ',' };
    // A copy, since the cell may lie in a mapped file that another process writes to.
    let text = String::from_utf8(text.to_vec()).ok()?;
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let mut groups = whole.split([other, ' ', '\'', '\u{a0}', '\u{202f}']);
    let mut plain = groups.next()?.to_owned();
    let lead = plain.trim_start_matches(['+', '-']);
    let may_lead = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    for group in groups {
        if !may_lead || group.len() != 3 {
            return None;
        }
        plain.push_str(group);
    }
    if text.contains(mark) {
        plain = format!("{plain}.{fraction}");
    }
    Some(plain.into_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number<'_> {
        Number::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn numbers_compare_exactly_and_their_prefixes_never_disagree() {
        let ascending = [
            "-1e9999",
            "-1e3",
            "-2.5",
            "-.001",
            "0",
            "1e-9999",
            "0.05",
            "0.5",
            "7",
            "12",
            "9007199254740992",
            "9007199254740993",
            "2e9998",
            "1e9999",
        ];
        for [a, b] in ascending.array_windows() {
            assert_eq!(number(a).compare(&number(b)), Ordering::Less, "{a} {b}");
            assert!(
                number(a).sort_prefix() <= number(b).sort_prefix(),
                "{a} {b}"
            );
        }
    }

    #[test]
    fn a_column_of_decimals_has_the_numbers_of_its_cells() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut texts = Vec::new();
        for _ in 0..600 {
            let mut digits = |most| {
                let length = random.usize(..most);
                let digits = std::iter::repeat_with(|| random.choice(['0', '0', '1', '9']));
                digits.flatten().take(length).collect::<String>()
            };
            let most = [3, 21][texts.len() % 2];
            let whole = digits(most);
            let fraction = digits(most);
            let sign = random.choice(["", "", "-", "+"]).unwrap();
            let point = random.choice(["", ".", ".", "/", ".."]).unwrap();
            texts.push(format!("{sign}{whole}{point}{fraction}"));
        }
        let arena = Bump::new();
        let mut parsed = 0;
        for pair in texts.array_windows::<2>() {
            let cells = pair.each_ref().map(String::as_bytes);
            let Some(decimals) = parse_decimals(Text::new(&cells), &arena) else {
                continue;
            };
            let printed = Values::Scalars(decimals).to_text(&arena).cells;
            for (cell, printed) in cells.iter().zip(printed) {
                assert_eq!(cell.is_empty(), printed.is_empty());
                if let Some(printed) = Number::parse(printed) {
                    assert!(
                        Number::parse(cell).unwrap().compare(&printed).is_eq(),
                        "{pair:?}"
                    );
                }
            }
            parsed += 1;
        }
        assert!(parsed > 30, "{parsed}");
    }

    #[test]
    fn spellings_of_one_number_are_equal() {
        for (a, b) in [
            ("007", "7.0"),
            ("-0", "0.0e5"),
            ("1200", "1.2E3"),
            ("+.5", "5e-1"),
        ] {
            assert_eq!(
                (number(a).compare(&number(b)), number(a).sort_prefix()),
                (Ordering::Equal, number(b).sort_prefix()),
                "{a} {b}"
            );
        }
    }

    #[test]
    fn a_spelling_becomes_the_text_of_the_stored_number() {
        for (spelling, stored) in [
            ("1e-05", "0.00001"),
            ("+.50", "0.5"),
            ("-1.2E3", "-1200"),
            ("1200e-2", "12"),
            ("007", "7"),
            ("100.", "100"),
            ("-0.0", "0"),
            ("-Infinity", "-inf"),
            ("nan", "nan"),
            ("1e9999", "1e9999"),
            ("x", "x"),
        ] {
            assert_eq!(
                as_stored(spelling.as_bytes()),
                stored.as_bytes(),
                "{spelling}"
            );
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "",
            ".",
            "-",
            "1e",
            "1e+",
            "1e99999999999",
            "1.2.3",
            "0x10",
            "NaN",
            "1 ",
        ] {
            assert!(Number::parse(text.as_bytes()).is_none(), "{text}");
        }
    }

    #[test]
    fn written_numbers_are_read_only_where_they_are_clear() {
        use DecimalMark::{Comma, Dot};
        let cases = [
            ("12,5", None, Some("12.5")),
            ("1,234.5", None, Some("1234.5")),
            ("1.234,5", None, Some("1234.5")),
            ("1,234,567", None, Some("1234567")),
            ("1 234", None, Some("1234")),
            ("1,234", None, None),
            ("1,234", Some(Dot), Some("1234")),
            ("1,234", Some(Comma), Some("1.234")),
            ("1.234", Some(Comma), Some("1234")),
            ("-1\u{a0}234,5", Some(Comma), Some("-1234.5")),
            ("12,5", Some(Dot), None),
            ("12.5", Some(Comma), None),
        ];
        let arena = Bump::new();
        for (text, mark, expected) in cases {
            let found = Number::parse_written(text.as_bytes(), mark, &arena);
            assert_eq!(
                found.map(|found| found.sort_prefix()),
                expected.map(|expected| number(expected).sort_prefix()),
                "{text} {mark:?}"
            );
        }
    }
}
