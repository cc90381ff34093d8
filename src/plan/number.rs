//! Decimal numbers, compared exactly: a 19-digit id has no place in a float.

use std::cmp::Ordering;

use bumpalo::Bump;

use crate::base::bytes::{digits_value, first_word, split_digits, word_digits_value};

/// What stands between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Dot,
    Comma,
}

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

/// A number of the commonest form, `-12.5`, which compares as one integer. Its unit is 10^-18.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FixedPoint(i128);

/// For each number of digits after the point, what the last is worth in a [`FixedPoint`].
const LAST_DIGIT_UNITS: [u64; 19] = {
    let mut units = [0; 19];
    let mut digits = 0;
    while digits < units.len() {
        units[digits] = 10u64.pow(18 - digits as u32);
        digits += 1;
    }
    units
};

impl FixedPoint {
    /// `None` leaves the text to [`Number::parse`].
    #[inline(always)]
    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let is_negative = text.first() == Some(&b'-');
        let unsigned = &text[usize::from(is_negative)..];
        let size = if unsigned.len() <= 8 {
            Self::size_of_short(unsigned)?
        } else {
            Self::size_of_long(unsigned)?
        };
        Some(Self(if is_negative { -size } else { size }))
    }

    /// Takes the point out of a text that fits one word, and converts all digits at once.
    #[inline(always)]
    fn size_of_short(text: &[u8]) -> Option<i128> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let word = first_word(text);
        // The lowest bit that is set marks the first byte that is zero, which was a point.
        let zeroed = word ^ (ONES * u64::from(b'.'));
        let points = zeroed.wrapping_sub(ONES) & !zeroed & (ONES << 7);
        let whole_digits = (points.trailing_zeros() as usize / 8).min(text.len());
        let digits = text.len() - usize::from(points != 0);
        if digits == 0 {
            return None;
        }
        let fraction_mask = u64::MAX.unbounded_shl(8 * whole_digits as u32);
        let without_point = word & !fraction_mask | word >> 8 & fraction_mask;
        let value = word_digits_value(without_point, digits)?;
        Some(i128::from(value) * i128::from(LAST_DIGIT_UNITS[digits - whole_digits]))
    }

    #[inline]
    fn size_of_long(text: &[u8]) -> Option<i128> {
        let units_of = |digits, places: usize| {
            Some(i128::from(digits_value(digits)?) * i128::from(*LAST_DIGIT_UNITS.get(places)?))
        };
        if let Some(integer) = units_of(text, 0) {
            return Some(integer);
        }
        let point = memchr::memchr(b'.', text)?;
        let fraction = &text[point + 1..];
        Some(units_of(&text[..point], 0)? + units_of(fraction, fraction.len())?)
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

/// The power of ten after an `e`.
fn parse_scale(text: &[u8]) -> Option<i32> {
    let (sign, text) = split_sign(text);
    let (digits @ [_, ..], []) = split_digits(text) else {
        return None;
    };
    let mut scale = 0i32;
    for digit in digits {
        scale = scale
            .checked_mul(10)?
            .checked_add(i32::from(sign) * i32::from(digit - b'0'))?;
    }
    Some(scale)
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
            [b'e' | b'E', scale @ ..] => parse_scale(scale)?,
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

    /// Also reads the forms that people write. Without a known `mark`, `1,234` could be either and
    /// is refused.
    #[inline]
    pub(super) fn parse_written(
        text: &'a [u8],
        mark: Option<DecimalMark>,
        arena: &'a Bump,
    ) -> Option<Self> {
        let has_grouping_dots = mark == Some(DecimalMark::Comma) && text.contains(&b'.');
        if !has_grouping_dots && let Some(plain) = Self::parse(text) {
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
    fn fixed_points_compare_as_their_numbers_do() {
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
        let parsed = texts
            .iter()
            .filter_map(|text| Some((FixedPoint::parse(text.as_bytes())?, number(text))));
        assert!(parsed.clone().count() > 100);
        for (a, a_number) in parsed.clone() {
            for (b, b_number) in parsed.clone() {
                assert_eq!(a.cmp(&b), a_number.compare(&b_number));
            }
        }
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
