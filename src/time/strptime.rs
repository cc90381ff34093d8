//! Times in a format such as `%d/%m/%y %H:%M`, as C's `strptime` reads them in the POSIX locale.
//!
//! [`directives`] compiles the format once, a [`Matcher`] matches a cell against it, and
//! [`TimeParts`] makes a time of what was matched. The parser of `jiff` is not used, since it lacks
//! `%Z` and `%c`, and takes only one spelling for each of `%b` and `%z`.
//!
//! Where C would give a wrong time, this refuses: text after the format's end, a day that does not
//! exist or has another weekday, two digits for `%Y`, and `130` for `%H%M`.

use super::calendar::{DAY, HOUR, MINUTE, NANOS_PER_SECOND, date_time, midnight};
use super::cursor::{Cursor, MONTHS, WEEKDAYS, value_of};
use super::directives::{self, Component, FormatItem, Mismatch, Reason};
use super::fault::TimeFault;
use super::moment::Moment;
use super::offset::ZoneNames;
use super::period::Period;
use super::unit::{Unit, start_of_week};
use super::year::{LEAP_YEAR, Year, Years};
use super::zone_name::ZoneName;

/// Text in a format that says that its clock is UTC, as `Z` does in `%FT%TZ`.
const UTC_LITERALS: [&str; 5] = ["Z", "UTC", "GMT", "+0000", "+00:00"];

/// A `strptime` format, with what it says about all cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Strptime {
    items: Vec<FormatItem>,
    /// The format spells out that the clock is UTC.
    is_utc: bool,
    /// How many words a cell has.
    pub(super) words: usize,
}

impl Strptime {
    /// Fails on an unknown directive, and on the usual mistakes of letter case, which would
    /// otherwise give wrong times.
    pub(super) fn new(format: &str) -> Result<Self, String> {
        if format.contains("%M:%s") {
            return Err("%s is a whole epoch time; write %S for the second".into());
        }
        let items = directives::compile(format)?;
        let count = |field| items.iter().filter(|item| item.reads(field)).count();
        let has_hour = count(Component::Hour) + count(Component::HourOfTwelve) > 0;
        if count(Component::Month) > 1 && has_hour && count(Component::Minute) == 0 {
            return Err("%m is the month; write %M for the minute".into());
        }
        let has_zone = items.iter().any(|item| item.is_zone());
        let words = items.split(|&item| item == FormatItem::Blanks);
        Ok(Self {
            is_utc: has_hour && !has_zone && has_utc_literal(&items),
            words: words.filter(|word| !word.is_empty()).count(),
            items,
        })
    }

    /// Matches all of `cell`.
    #[inline(never)]
    pub(super) fn parse<'a>(&self, cell: &'a [u8]) -> Result<TimeParts<'a>, TimeFault> {
        let mut parts = match_all(&self.items, cell)?;
        if self.is_utc {
            parts.offset = Some(0);
        }
        Ok(parts)
    }
}

/// Whether one of [`UTC_LITERALS`] ends the text after some directive.
fn has_utc_literal(items: &[FormatItem]) -> bool {
    for run in items.split(|item| item.as_text().is_none()).skip(1) {
        let text: String = run.iter().filter_map(|item| item.as_text()).collect();
        let text = text.trim_end_matches([' ', ']', ')']);
        if UTC_LITERALS.iter().any(|utc| text.ends_with(utc)) {
            return true;
        }
    }
    false
}

/// The start of the year 10000, in seconds since 1970.
const END_OF_TIME: i64 = 253_402_300_800;

/// A cell that is being matched.
struct Matcher<'a> {
    cell: &'a [u8],
    cursor: Cursor<'a>,
    parts: TimeParts<'a>,
    /// The field of the item before, if that was a number.
    last_number: Option<Component>,
}

/// What `cell` says, if all of it matches.
fn match_all<'a>(items: &[FormatItem], cell: &'a [u8]) -> Result<TimeParts<'a>, TimeFault> {
    let mut matcher = Matcher {
        cell,
        cursor: Cursor::new(cell),
        parts: TimeParts::default(),
        last_number: None,
    };
    for (index, &item) in items.iter().enumerate() {
        let next = items.get(index + 1).copied();
        if let FormatItem::Number { field, max_digits } = item {
            matcher.number(field, max_digits, next)?;
            matcher.last_number = Some(field);
        } else {
            let start = matcher.cursor;
            if let Err(reason) = matcher.other(item, next) {
                return Err(matcher.mismatch(start, reason));
            }
            matcher.last_number = None;
        }
    }
    if !matcher.cursor.is_at_end() {
        return Err(matcher.mismatch(matcher.cursor, Reason::End));
    }
    Ok(matcher.parts)
}

impl Matcher<'_> {
    fn mismatch(&self, place: Cursor, reason: Reason) -> TimeFault {
        let matched = place.read_since(Cursor::new(self.cell));
        TimeFault::Mismatch(Mismatch::after(matched, reason))
    }

    #[inline]
    fn number(
        &mut self,
        field: Component,
        max_digits: usize,
        next: Option<FormatItem>,
    ) -> Result<(), TimeFault> {
        let has_blanks = !self.cursor.take_while(u8::is_ascii_whitespace).is_empty();
        let adjoined = if has_blanks { None } else { self.last_number };
        let is_full_year = matches!(field, Component::Year | Component::IsoYear);
        if is_full_year {
            self.cursor.one_of(b"+");
        }
        let start = self.cursor;
        let mut digits = self.cursor.digits_up_to(max_digits);
        let range = field.range();
        // The first of several numbers may lack its zero, as the hour does in `930`.
        if adjoined.is_none()
            && next.is_some_and(FormatItem::is_number)
            && matches!(digits, [first, _] if 10 * i64::from(first - b'0') > *range.end())
        {
            self.cursor = start;
            digits = self.cursor.digits_up_to(1);
        }

        let value = value_of(digits);
        if digits.is_empty() || !range.contains(&value) {
            return Err(self.mismatch(start, Reason::Number(field)));
        }
        if digits.len() < field.digits() {
            // `%Y%j` would take `24061` for the first day of 2406.
            let lost_digits_to_year =
                field == Component::DayOfYear && adjoined == Some(Component::Year);
            if lost_digits_to_year || (is_full_year && value < 100) {
                return Err(TimeFault::ShortYear);
            }
            if adjoined.is_some() && is_always_padded(field) {
                return Err(self.mismatch(start, Reason::PaddedNumber(field)));
            }
        }
        self.parts.set(field, value);
        Ok(())
    }

    /// Matches any item but a number.
    #[inline]
    fn other(&mut self, item: FormatItem, next: Option<FormatItem>) -> Result<(), Reason> {
        let cursor = &mut self.cursor;
        let parts = &mut self.parts;
        match item {
            FormatItem::Literal(character) => {
                literal(cursor, character).ok_or(Reason::Literal(character))?;
            }
            FormatItem::Blanks => {
                cursor.take_while(u8::is_ascii_whitespace);
            }
            FormatItem::MonthName => {
                parts.month = Some(name(cursor, &MONTHS).ok_or(Reason::MonthName)?);
            }
            FormatItem::WeekdayName => {
                parts.weekday = Some(name(cursor, &WEEKDAYS).ok_or(Reason::WeekdayName)?);
            }
            FormatItem::Meridiem => {
                parts.added_hours = Some(meridiem(cursor).ok_or(Reason::Meridiem)?);
            }
            FormatItem::Fraction => {
                parts.nanos = Some(cursor.fraction_digits().ok_or(Reason::Digits)?);
            }
            FormatItem::OptionalFraction => {
                if cursor.one_of(b".").is_some() {
                    parts.nanos = Some(cursor.fraction_digits().ok_or(Reason::Digits)?);
                }
            }
            FormatItem::Epoch => parts.epoch = Some(epoch(cursor).ok_or(Reason::Epoch)?),
            FormatItem::Offset => parts.offset = Some(offset(cursor).ok_or(Reason::Offset)?),
            FormatItem::Zone if next == Some(FormatItem::Offset) => {
                // In `CET+0100` the name ends before the sign.
                cursor.take_while(|&byte| byte.is_ascii_alphabetic() || b"/_".contains(&byte));
            }
            FormatItem::Zone | FormatItem::IanaZone => self.zone(item)?,
            FormatItem::Number { field, .. } => return Err(Reason::Number(field)),
        }
        Ok(())
    }

    /// `%Z` may match nothing, which is what `strftime` writes for a time without a zone.
    fn zone(&mut self, item: FormatItem) -> Result<(), Reason> {
        self.cursor.take_while(u8::is_ascii_whitespace);
        if let Some(seconds) = self.cursor.attempt(offset) {
            // That of `%z` counts, wherever it stands.
            self.parts.offset = self.parts.offset.or(Some(seconds));
            return Ok(());
        }
        let start = self.cursor;
        let letters = self.cursor.take_while(u8::is_ascii_uppercase);
        let is_whole_word = !matches!(self.cursor.rest, [b'a'..=b'z' | b'/', ..]);
        if item == FormatItem::Zone && is_whole_word {
            if !letters.is_empty() {
                self.parts.zone = Some(ZoneName::Abbreviation(letters));
            }
            return Ok(());
        }
        self.cursor = start;
        let name = self.cursor.iana_name().ok_or(Reason::Zone)?;
        let is_lower_case_word = name.iter().all(u8::is_ascii_lowercase);
        // The database would take `cet` for a zone with summer time.
        self.parts.zone = Some(if item == FormatItem::Zone && is_lower_case_word {
            ZoneName::Abbreviation(name)
        } else {
            ZoneName::Iana(name)
        });
        Ok(())
    }
}

/// Whether programs pad `field` even where they pad nothing else. If it is short, the numbers
/// before it took one of its digits, as in the `130` that stands for 01:30.
fn is_always_padded(field: Component) -> bool {
    matches!(
        field,
        Component::Year | Component::ShortYear | Component::Minute | Component::Second
    )
}

#[inline]
fn literal(cursor: &mut Cursor, character: char) -> Option<()> {
    let mut buffer = [0; char::MAX_LEN_UTF8];
    for byte in character.encode_utf8(&mut buffer).bytes() {
        cursor.one_of(&[byte])?;
    }
    Some(())
}

/// The number, from 1, of a name in full or of its first three letters. Letters may follow it.
fn name(cursor: &mut Cursor, names: &[&str]) -> Option<i64> {
    let start = cursor.rest.first_chunk::<3>()?;
    let index = names
        .iter()
        .position(|name| name.as_bytes()[..3].eq_ignore_ascii_case(start))?;
    let full = names[index].as_bytes();
    cursor.rest = match cursor.rest.split_at_checked(full.len()) {
        Some((word, rest)) if word.eq_ignore_ascii_case(full) => rest,
        _ => &cursor.rest[start.len()..],
    };
    Some(index as i64 + 1)
}

/// AM or PM, as the hours that it adds.
fn meridiem(cursor: &mut Cursor) -> Option<i64> {
    let first = cursor.one_of(b"AaPp")?;
    cursor.one_of(b"Mm")?;
    match first {
        b'A' | b'a' => Some(0),
        _ => Some(12),
    }
}

fn epoch(cursor: &mut Cursor) -> Option<Epoch> {
    cursor.take_while(u8::is_ascii_whitespace);
    let is_negative = cursor.one_of(b"+-") == Some(b'-');
    let seconds = cursor.number(1..=18).filter(|&size| size < END_OF_TIME)?;
    Some(Epoch {
        is_negative,
        seconds,
    })
}

/// `+01`, `+0100`, `+01:00`, either of the last two with seconds, `Z` or `UTC`.
fn offset(cursor: &mut Cursor) -> Option<i64> {
    cursor.take_while(u8::is_ascii_whitespace);
    let Some(sign) = cursor.one_of(b"+-") else {
        return cursor.offset(ZoneNames::Utc);
    };
    let hours = cursor.digits_up_to(2);
    if hours.is_empty() || value_of(hours) > 24 {
        return None;
    }
    let minutes = cursor.attempt(sixtieths).unwrap_or(0);
    let seconds = cursor.attempt(sixtieths).unwrap_or(0);
    let size = HOUR * value_of(hours) + MINUTE * minutes + seconds;
    Some(if sign == b'-' { -size } else { size })
}

/// The minutes or seconds of an offset, with or without a colon.
fn sixtieths(cursor: &mut Cursor) -> Option<i64> {
    cursor.one_of(b":");
    match cursor.digits_up_to(2) {
        digits @ [b'0'..=b'5', _] => Some(value_of(digits)),
        _ => None,
    }
}

// Weekdays are numbered as in ISO 8601.
const MONDAY: i64 = 1;
const THURSDAY: i64 = 4;
const SUNDAY: i64 = 7;

/// What a cell says. Each number is within its range, but together they may be no time.
#[derive(Default)]
pub(super) struct TimeParts<'a> {
    /// That of `%Y` or `%y`.
    year: Option<Year>,
    /// That of `%G` or `%g`.
    iso_year: Option<Year>,
    century: Option<i64>,
    month: Option<i64>,
    day: Option<i64>,
    day_of_year: Option<i64>,
    iso_week: Option<i64>,
    week: Option<Week>,
    /// From 1 for Monday to 7 for Sunday.
    weekday: Option<i64>,
    hour: Option<i64>,
    /// 0 for AM and 12 for PM.
    added_hours: Option<i64>,
    minute: Option<i64>,
    second: Option<i64>,
    nanos: Option<u32>,
    epoch: Option<Epoch>,
    /// In seconds ahead of UTC.
    offset: Option<i64>,
    zone: Option<ZoneName<'a>>,
}

/// The number of `%s`. Its sign is kept apart, since it holds for a fraction too.
#[derive(Clone, Copy)]
struct Epoch {
    is_negative: bool,
    seconds: i64,
}

/// A week of `%U` or `%W`. Week 1 starts on the year's first `first_weekday`.
#[derive(Clone, Copy)]
struct Week {
    number: i64,
    first_weekday: i64,
}

impl<'a> TimeParts<'a> {
    #[inline]
    fn set(&mut self, field: Component, value: i64) {
        let week_from = |first_weekday| Week {
            number: value,
            first_weekday,
        };
        match field {
            Component::Year => self.year = Some(Year::Full(value)),
            Component::ShortYear => self.year = self.year.or(Some(Year::Short(value))),
            Component::IsoYear => self.iso_year = Some(Year::Full(value)),
            Component::ShortIsoYear => self.iso_year = self.iso_year.or(Some(Year::Short(value))),
            Component::Century => self.century = Some(value),
            Component::Month => self.month = Some(value),
            Component::Day => self.day = Some(value),
            Component::DayOfYear => self.day_of_year = Some(value),
            Component::IsoWeek => self.iso_week = Some(value),
            Component::WeekFromSunday => self.week = Some(week_from(SUNDAY)),
            Component::WeekFromMonday => self.week = Some(week_from(MONDAY)),
            Component::WeekdayFromSunday if value == 0 => self.weekday = Some(SUNDAY),
            Component::WeekdayFromSunday | Component::WeekdayFromMonday => {
                self.weekday = Some(value);
            }
            Component::Hour | Component::HourOfTwelve => self.hour = Some(value),
            Component::Minute => self.minute = Some(value),
            // A leap second belongs to the minute that it ends.
            Component::Second => self.second = Some(value.min(59)),
        }
    }

    /// The time, if the format has `%s`, which gives all of it.
    pub(super) fn epoch_time(&self) -> Option<Moment> {
        let epoch = self.epoch?;
        let whole = i128::from(epoch.seconds) * i128::from(NANOS_PER_SECOND);
        let size = whole + i128::from(self.nanos.unwrap_or(0));
        let nanos = if epoch.is_negative { -size } else { size };
        Some(Moment::from_utc_nanos(nanos))
    }

    /// The year as it is written.
    pub(super) fn year(&self) -> Year {
        match (self.year.or(self.iso_year), self.century) {
            (Some(Year::Short(digits)), Some(century)) => Year::Full(100 * century + digits),
            (Some(year), _) => year,
            (None, Some(century)) => Year::Full(100 * century),
            (None, None) => Year::Missing,
        }
    }

    pub(super) fn full_year(&self, years: &Years) -> Result<i64, TimeFault> {
        if self.year() != Year::Missing {
            return Ok(years.or_leap_year(self.year()));
        }
        let month = self.month().ok_or(mismatch(Reason::NoDate))?;
        years.complete(Year::Missing, month)
    }

    /// The month, even if the cell gives only the number of its day in the year.
    pub(super) fn month(&self) -> Option<i64> {
        if self.month.is_some() {
            return self.month;
        }
        let day = day_in_year(LEAP_YEAR.into(), self.day_of_year? - 1)?;
        Some(date_time(day)?.month().into())
    }

    /// The zone that the time is still to be placed in. An offset makes that needless.
    pub(super) fn zone(&self) -> Option<ZoneName<'a>> {
        if self.offset.is_some() {
            return None;
        }
        self.zone
    }

    /// The time, once the full year is known.
    pub(super) fn moment(&self, year: i64, years: &Years) -> Result<Moment, TimeFault> {
        let clock = self.clock()?;
        let date = self.date(year, years)?;
        if self.weekday.is_some_and(|day| day != weekday_of(date)) {
            return Err(mismatch(Reason::OtherWeekday));
        }
        if self.hour.is_none() && clock == 0 && self.nanos.is_none() {
            return Ok(Moment::date(date).at_offset(self.offset));
        }
        let moment = Moment::local(date + clock).with_nanos(self.nanos.unwrap_or(0));
        Ok(moment.at_offset(self.offset))
    }

    /// The start of the day. A week without a weekday gives its first day.
    fn date(&self, year: i64, years: &Years) -> Result<i64, TimeFault> {
        let is_iso_year_alone = self.iso_year.is_some() && self.year.is_none();
        let date =
            if let (Some(month), Some(day), false) = (self.month, self.day, is_iso_year_alone) {
                midnight(year, month, day)
            } else if let (Some(iso_year), Some(week)) = (self.iso_year, self.iso_week) {
                let iso_year = if is_iso_year_alone {
                    year
                } else {
                    years.or_leap_year(iso_year)
                };
                let days = self.weekday.unwrap_or(MONDAY) - MONDAY;
                start_of_week(iso_year, week).map(|monday| monday + days * DAY)
            } else if is_iso_year_alone {
                return Err(mismatch(Reason::PartOfIsoWeek));
            } else if let Some(day) = self.day_of_year {
                day_in_year(year, day - 1)
            } else if let Some(week) = self.week {
                week.day(year, self.weekday)
            } else {
                return Err(self.fault_without_day(year));
            };
        date.ok_or_else(|| self.fault_of_missing_day())
    }

    /// Why parts that name no day give no moment.
    fn fault_without_day(&self, year: i64) -> TimeFault {
        if self.iso_week.is_some() {
            return mismatch(Reason::PartOfIsoWeek);
        }
        if self.day.is_some() {
            return mismatch(Reason::DayWithoutMonth);
        }
        let Some(start) = midnight(year, self.month.unwrap_or(1), 1) else {
            return mismatch(Reason::NoSuchDay);
        };
        let unit = match self.month {
            Some(_) => Unit::Month,
            None => Unit::Year,
        };
        TimeFault::Period(Period::new(start, unit))
    }

    /// The fault of parts that name a day which does not exist.
    fn fault_of_missing_day(&self) -> TimeFault {
        if self.year() == Year::Missing && self.month == Some(2) && self.day == Some(29) {
            return TimeFault::NoLeapDay;
        }
        mismatch(Reason::NoSuchDay)
    }

    /// In seconds since midnight.
    fn clock(&self) -> Result<i64, TimeFault> {
        // A minute without an hour is mostly a `%M` that should be `%m`.
        let has_gap = (self.minute.is_some() && self.hour.is_none())
            || (self.second.is_some() && self.minute.is_none())
            || (self.nanos.is_some() && self.second.is_none());
        if has_gap {
            return Err(mismatch(Reason::GapInClock));
        }
        let hour = match (self.hour, self.added_hours) {
            (Some(hour), Some(added_hours)) => hour % 12 + added_hours,
            (hour, _) => hour.unwrap_or(0),
        };
        Ok(HOUR * hour + MINUTE * self.minute.unwrap_or(0) + self.second.unwrap_or(0))
    }
}

impl Week {
    /// The start of one of its days, by default the first that is in `year`.
    fn day(self, year: i64, weekday: Option<i64>) -> Option<i64> {
        let new_year = midnight(year, 1, 1)?;
        let days_to_week_1 = (self.first_weekday - weekday_of(new_year)).rem_euclid(7);
        let days_to_week = days_to_week_1 + 7 * (self.number - 1);
        let days = match weekday {
            Some(weekday) => days_to_week + (weekday - self.first_weekday).rem_euclid(7),
            None => days_to_week.max(0),
        };
        day_in_year(year, days)
    }
}

fn mismatch(reason: Reason) -> TimeFault {
    TimeFault::Mismatch(Mismatch::new(reason))
}

/// The start of the day that is so many days after New Year, if it is still in `year`.
fn day_in_year(year: i64, days: i64) -> Option<i64> {
    let day = midnight(year, 1, 1)? + days * DAY;
    if days < 0 || day > midnight(year, 12, 31)? {
        return None;
    }
    Some(day)
}

fn weekday_of(midnight: i64) -> i64 {
    // 1970 began on a Thursday.
    (midnight.div_euclid(DAY) + THURSDAY - MONDAY).rem_euclid(7) + MONDAY
}
