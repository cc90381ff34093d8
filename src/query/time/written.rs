//! Dates and times as people and programs spell them.
//!
//! One pass over the text covers every form, where a list of `strptime` formats would be tried one by one.

use super::{DayOrder, Moment, TimeFault, midnight};

const MONTHS: [&str; 12] = [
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
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// The names that RFC 2822 defines. Elsewhere they are not safe: CST is also China's.
const MAIL_ZONES: [(&str, i64); 8] =
    [("est", -5), ("edt", -4), ("cst", -6), ("cdt", -5), ("mst", -7), ("mdt", -6), ("pst", -8), ("pdt", -7)];

#[derive(Clone, Copy)]
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn take_while(&mut self, accepts: impl Fn(&u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.iter().take_while(|byte| accepts(byte)).count());
        taken
    }

    #[inline(always)]
    fn one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| choices.iter().any(|choice| choice == *first))?;
        self.0 = rest;
        Some(first)
    }

    #[inline(always)]
    fn skip(&mut self, choices: &[u8]) -> bool {
        !self.take_while(|byte| choices.iter().any(|choice| choice == byte)).is_empty()
    }

    /// A run of digits: its value and its length.
    #[inline(always)]
    fn number(&mut self) -> Option<(i64, usize)> {
        let digits = Some(self.take_while(u8::is_ascii_digit)).filter(|digits| (1..=8).contains(&digits.len()))?;
        Some((digits.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')), digits.len()))
    }

    #[inline(always)]
    fn two_digits(&mut self) -> Option<i64> {
        self.number().filter(|&(_, length)| length <= 2).map(|(value, _)| value)
    }

    /// Takes the next word only if `find` knows it.
    #[inline(always)]
    fn word<T>(&mut self, find: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = Some(ahead.take_while(u8::is_ascii_alphabetic)).filter(|word| !word.is_empty()).and_then(find)?;
        *self = ahead;
        Some(found)
    }

    /// The number, from 1, of a name given in full or by its first three letters or more.
    fn name(&mut self, names: &[&str]) -> Option<i64> {
        let starts = |name: &str, word: &[u8]| {
            name.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        self.word(|word| names.iter().position(|name| word.len() >= 3 && starts(name, word)))
            .map(|index| index as i64 + 1)
    }

    fn year(&mut self) -> Option<i64> {
        match self.number()? {
            (year, 4) => Some(year),
            // The same pivot as POSIX strptime.
            (year, 2) => Some(year + if year < 69 { 2000 } else { 1900 }),
            _ => None,
        }
    }

    /// `13:05`, `1:05:00.25 PM` or `130500`.
    fn clock(&mut self, midnight: i64) -> Option<Moment> {
        let (mut hour, minute, second) = match self.number()? {
            (clock, 6) => (clock / 10_000, clock / 100 % 100, clock % 100),
            (clock, 4) => (clock / 100, clock % 100, 0),
            (hour, 1 | 2) => {
                let mut next = || if self.one_of(b":").is_some() { self.two_digits() } else { Some(0) };
                (hour, next()?, next()?)
            }
            _ => return None,
        };
        let nanos;
        (nanos, self.0) = fraction(self.0);
        // Recent locale data puts a narrow no-break space before AM and PM.
        self.0 = self.0.strip_prefix("\u{202f}".as_bytes()).unwrap_or(self.0);
        self.skip(b" ");
        if let Some(half) =
            self.word(|word| ["am", "pm"].iter().position(|half| word.eq_ignore_ascii_case(half.as_bytes())))
        {
            hour = (hour <= 12).then_some(hour % 12 + 12 * half as i64)?;
        }
        let is_valid = hour < 24 && minute < 60 && second <= 60 || (hour, minute, second, nanos) == (24, 0, 0, 0);
        // A leap second belongs to the minute that it ends.
        is_valid.then_some(Moment { nanos, ..Moment::local(midnight + 3600 * hour + 60 * minute + second.min(59)) })
    }

    /// The seconds ahead of UTC, or `Some(None)` if no offset follows.
    #[inline(always)]
    fn offset(&mut self, mail_zones: &[(&str, i64)]) -> Option<Option<i64>> {
        self.skip(b" ");
        let mut zones = [("z", 0), ("utc", 0), ("gmt", 0), ("ut", 0)].iter().chain(mail_zones);
        let named = self
            .word(|word| zones.find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes())))
            .map(|(_, hours)| 3600 * hours);
        let Some(sign) = self.one_of(b"+-") else { return Some(named) };
        let (hours, minutes) = match self.number()? {
            (both, 4) => (both / 100, both % 100),
            (hours, 1 | 2) if self.one_of(b":").is_some() => (hours, self.two_digits()?),
            (hours, 1 | 2) => (hours, 0),
            _ => return None,
        };
        let seconds = if self.one_of(b":").is_some() { self.two_digits()? } else { 0 };
        let size = (hours < 24 && minutes < 60).then_some(3600 * hours + 60 * minutes + seconds)?;
        Some(Some(if sign == b'-' { -size } else { size }))
    }

    /// After an offset the zone's name may follow: `(CET)`, `[Europe/Paris]` or `CET`.
    fn is_done(mut self, has_offset: bool) -> bool {
        self.skip(b" ");
        match self.0 {
            [] => true,
            [b'(', .., b')'] | [b'[', .., b']'] => has_offset,
            name => has_offset && name.len() > 2 && name.iter().all(u8::is_ascii_uppercase),
        }
    }
}

/// A decimal mark and digits, in billionths, and what follows. Zero if `text` starts with no such thing.
#[inline(always)]
pub(super) fn fraction(text: &[u8]) -> (u32, &[u8]) {
    let [b'.' | b',', b'0'..=b'9', ..] = text else { return (0, text) };
    let mut cursor = Cursor(&text[1..]);
    let digits = cursor.take_while(u8::is_ascii_digit);
    let scales = [100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
    (digits.iter().zip(scales).map(|(digit, scale)| u32::from(digit - b'0') * scale).sum(), cursor.0)
}

/// Reads what may follow the seconds of an ISO time.
pub(super) fn fraction_and_offset(text: &[u8], moment: Moment) -> Option<Moment> {
    let (nanos, rest) = fraction(text);
    let mut cursor = Cursor(rest);
    let offset = if rest == b"Z" { cursor.one_of(b"Z").map(|_| 0) } else { cursor.offset(&[])? };
    cursor.0.is_empty().then_some(Moment { nanos, ..moment }.at_offset(offset))
}

pub(super) fn parse(text: &[u8], order: Option<DayOrder>) -> Result<Moment, TimeFault> {
    // An access log has `[31/Jan/2024:13:05:00 +0100]`, of which a word is the part before the blank.
    let text = text.strip_prefix(b"[").map_or(text, |inner| inner.strip_suffix(b"]").unwrap_or(inner));
    let mut cursor = Cursor(text);
    if cursor.name(&WEEKDAYS).is_some() {
        cursor.skip(b"., ");
    }
    if let Some(moment) = ctime(cursor) {
        return Ok(moment);
    }
    let (midnight, has_month_name) = date(&mut cursor, order).ok_or(TimeFault::Unreadable)??;
    if cursor.0.is_empty() {
        return Ok(Moment::local(midnight));
    }
    let mut rest = || {
        cursor.skip(b" ,:Tt_").then_some(())?;
        let moment = cursor.clock(midnight)?;
        let offset = cursor.offset(if has_month_name { &MAIL_ZONES } else { &[] })?;
        cursor.is_done(offset.is_some()).then_some(moment.at_offset(offset))
    };
    rest().ok_or(TimeFault::Unreadable)
}

/// `Jan 31 13:05:00 UTC 2024`, as `date` prints it.
fn ctime(mut cursor: Cursor) -> Option<Moment> {
    let month = cursor.name(&MONTHS)?;
    cursor.skip(b" ");
    let day = cursor.two_digits()?;
    cursor.skip(b" ");
    let (clock, offset) = (cursor.clock(0)?, cursor.offset(&[])?);
    cursor.skip(b" ");
    let (year, 4) = cursor.number()? else { return None };
    cursor
        .0
        .is_empty()
        .then_some(Moment { seconds: midnight(year, month, day)? + clock.seconds, ..clock }.at_offset(offset))
}

/// The date's midnight, and whether its month has a name. `None` if there is no date.
fn date(cursor: &mut Cursor, order: Option<DayOrder>) -> Option<Result<(i64, bool), TimeFault>> {
    const BETWEEN_WORDS: &[u8] = b" ,./-";
    let found = |year, month, day, has_name| midnight(year, month, day).map(|midnight| Ok((midnight, has_name)));
    if let Some(month) = cursor.name(&MONTHS) {
        cursor.skip(BETWEEN_WORDS);
        let day = cursor.two_digits()?;
        cursor.skip(BETWEEN_WORDS);
        return found(cursor.year()?, month, day, true);
    }
    let (first, length) = cursor.number()?;
    if length == 8 {
        return found(first / 10_000, first / 100 % 100, first % 100, false);
    }
    let mut named = *cursor;
    named.skip(BETWEEN_WORDS);
    if let Some(month) = named.name(&MONTHS) {
        *cursor = named;
        cursor.skip(BETWEEN_WORDS);
        return if length == 4 {
            found(first, month, cursor.two_digits()?, true)
        } else {
            found(cursor.year()?, month, first, true)
        };
    }
    let separator = cursor.one_of(b"/.-")?;
    let second = cursor.two_digits()?;
    cursor.one_of(&[separator])?;
    if length == 4 {
        return found(first, second, cursor.two_digits()?, false);
    }
    let has_short_year = { *cursor }.number()?.1 == 2;
    let year = cursor.year().filter(|_| length <= 2)?;
    Some(match (midnight(year, second, first), midnight(year, first, second), order) {
        (None, None, _) => return None,
        (Some(midnight), _, Some(DayOrder::DayFirst)) | (_, Some(midnight), Some(DayOrder::MonthFirst)) => {
            Ok((midnight, false))
        }
        (_, _, Some(_)) => Err(TimeFault::OtherOrder),
        (None, Some(midnight), None) => Ok((midnight, false)),
        // With a year of two digits, the first number could be the year as well.
        (Some(midnight), other, None) if !has_short_year && other.is_none_or(|other| other == midnight) => {
            Ok((midnight, false))
        }
        _ => Err(TimeFault::AmbiguousOrder),
    })
}
