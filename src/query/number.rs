//! Decimal numbers, compared exactly: a 19-digit id has no place in a float.

use std::cmp::Ordering;

use bumpalo::Bump;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Dot,
    Comma,
}

/// The value is `0.DIGITS × 10^exponent`, where the digits are `whole` then `fraction` and do not start with zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number<'a> {
    sign: i8,
    exponent: i64,
    whole: &'a [u8],
    fraction: &'a [u8],
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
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

impl<'a> Number<'a> {
    /// Reads the form that programs write: `-12.5e3`.
    #[inline]
    pub(crate) fn parse(text: &'a [u8]) -> Option<Self> {
        let (sign, text) = split_sign(text);
        let (whole, text) = split_digits(text);
        let (fraction, text) = text.strip_prefix(b".").map_or((&[][..], text), split_digits);
        let scale = match text {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', scale @ ..] => str::from_utf8(scale).ok()?.parse::<i32>().ok()?,
            _ => return None,
        };
        let whole = strip_zeros(whole);
        let digits = if whole.is_empty() { strip_zeros(fraction) } else { fraction };
        let exponent: i64 = whole.len() as i64 - (fraction.len() - digits.len()) as i64;
        let sign = if whole.is_empty() && digits.is_empty() { 0 } else { sign };
        Some(Self { sign, exponent: exponent + i64::from(scale), whole, fraction: digits })
    }

    /// Also reads the forms that people write. Without a known `mark`, `1,234` could be either and is refused.
    #[inline]
    pub(super) fn parse_written(text: &'a [u8], mark: Option<DecimalMark>, arena: &'a Bump) -> Option<Self> {
        if let Some(plain) = Self::parse(text).filter(|_| mark != Some(DecimalMark::Comma) || !text.contains(&b'.')) {
            return Some(plain);
        }
        // With neither mark in it, as in `1 234`, it reads the same under both.
        let is_unmarked = !text.iter().any(|byte| matches!(byte, b',' | b'.'));
        let plain =
            ungroup(text, mark.or(is_unmarked.then_some(DecimalMark::Dot)).or_else(|| DecimalMark::shown_by(text))?)?;
        Self::parse(arena.alloc_slice_copy(&plain))
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.whole.iter().chain(self.fraction).copied().chain(std::iter::repeat(b'0'))
    }

    #[inline]
    pub(crate) fn compare(&self, other: &Number) -> Ordering {
        if self.sign != other.sign || self.sign == 0 {
            return self.sign.cmp(&other.sign);
        }
        let length = (self.whole.len() + self.fraction.len()).max(other.whole.len() + other.fraction.len());
        let by_size = self
            .exponent
            .cmp(&other.exponent)
            .then_with(|| self.digits().take(length).cmp(other.digits().take(length)));
        if self.sign < 0 { by_size.reverse() } else { by_size }
    }

    /// An integer that sorts as the number does, except that numbers alike in 15 digits may tie.
    pub(crate) fn sort_prefix(&self) -> u64 {
        const EXPONENTS: i64 = 2000;
        let exponent = self.exponent.clamp(-EXPONENTS, EXPONENTS);
        let digits = self.digits().take(15).fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
        let size = (exponent + EXPONENTS + 1) << 50 | if exponent.abs() == EXPONENTS { 0 } else { digits };
        (i64::from(self.sign) * size) as u64 ^ 1 << 63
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
    let (mark, other) = if mark == DecimalMark::Dot { ('.', ',') } else { (',', '.') };
    let text = str::from_utf8(text).ok()?;
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let mut groups = whole.split([other, ' ', '\'', '\u{a0}', '\u{202f}']);
    let mut plain = groups.next()?.to_owned();
    let lead = plain.trim_start_matches(['+', '-']);
    let may_lead = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    for group in groups {
        (may_lead && group.len() == 3).then(|| plain.push_str(group))?;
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
            assert!(number(a).sort_prefix() <= number(b).sort_prefix(), "{a} {b}");
        }
        for (a, b) in [("007", "7.0"), ("-0", "0.0e5"), ("1200", "1.2E3"), ("+.5", "5e-1")] {
            assert_eq!(
                (number(a).compare(&number(b)), number(a).sort_prefix()),
                (Ordering::Equal, number(b).sort_prefix()),
                "{a} {b}"
            );
        }
        assert!(
            ["", ".", "-", "1e", "1.2.3", "0x10", "NaN", "1 "]
                .iter()
                .all(|text| Number::parse(text.as_bytes()).is_none())
        );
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
