//! Dates and times as people and programs spell them.
//!
//! A cell must match one of [`LAYOUTS`] from its first byte to its last. That gives its
//! [`DateFields`] as they are written. What they leave open, the order of day and month or the
//! year, is filled in afterwards.
//!
//! To read another form, write a function for it and add it to the list.

use super::calendar::{HOUR, MINUTE};
use super::clock::{Clock, ClockPart};
use super::cursor::Cursor;
use super::fields::{DateFields, Day, MonthDay};
use super::offset::ZoneNames;
use super::year::Year;

/// Reads one way to write a time. It gives the fields only if all of the text matches.
type TimeLayout = fn(Cursor) -> Option<DateFields>;

/// No text matches two of them, so the order matters only for speed.
const LAYOUTS: [TimeLayout; 8] = [
    year_first,
    year_last,
    compact,
    named_month_then_year,
    year_then_named_month,
    clock_then_year,
    named_month_without_year,
    numbers_without_year,
];

/// What may stand between the numbers of a date.
const NUMBER_SEPARATORS: &[u8] = b"/.-";
/// What may stand between the parts of a date whose month has a name.
const WORD_SEPARATORS: &[u8] = b" ,./-";

/// Matches `text` against the layouts. Any of them may be in square brackets, and may start with a
/// weekday.
pub(super) fn parse(text: &[u8]) -> Option<DateFields<'_>> {
    let mut cursor = Cursor::new(strip_brackets(text));
    if cursor.attempt(Cursor::weekday).is_some() {
        cursor.skip(b"., ");
    }
    LAYOUTS.iter().find_map(|layout| layout(cursor))
}

/// The closing bracket may be missing, as when the cell is only the first word between the two.
fn strip_brackets(text: &[u8]) -> &[u8] {
    match text {
        [b'[', inner @ .., b']'] | [b'[', inner @ ..] => inner,
        _ => text,
    }
}

/// `2024-01-31` or `2024/1/31`, perhaps with a clock.
fn year_first(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let year = Year::Full(cursor.number(4..=4)?);
    let separator = cursor.one_of(NUMBER_SEPARATORS)?;
    let month = cursor.number(1..=2)?;
    let day = cursor.number_after(separator, 1..=2)?;
    let day = Day::Known(MonthDay { month, day });
    finish(cursor, year, day, ZoneNames::Utc)
}

/// `31.01.2024` or `1/31/24`, perhaps with a clock.
fn year_last(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let first = cursor.number(1..=2)?;
    let separator = cursor.one_of(NUMBER_SEPARATORS)?;
    let second = cursor.number(1..=2)?;
    cursor.one_of(&[separator])?;
    let year = cursor.year()?;
    let day = Day::EitherOrder { first, second };
    finish(cursor, year, day, ZoneNames::Utc)
}

/// `20240131`, perhaps with a clock.
fn compact(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let date = cursor.number(8..=8)?;
    let year = Year::Full(date / 10_000);
    let day = Day::Known(MonthDay {
        month: date / 100 % 100,
        day: date % 100,
    });
    finish(cursor, year, day, ZoneNames::Utc)
}

/// `31 Jan 2024`, `31-JAN-24` or `January 31, 2024`, perhaps with a clock.
fn named_month_then_year(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let start = cursor;
    let day = day_and_named_month(&mut cursor)?;
    let day_text = cursor.read_since(start);
    let gap = cursor.skip(WORD_SEPARATORS);
    let year = cursor.year()?;
    // Two digits need not be a year.
    if matches!(year, Year::Short(_))
        && (is_hour(gap, cursor) || is_second_day(day_text, gap, cursor))
    {
        return None;
    }
    finish(cursor, year, Day::Known(day), ZoneNames::Mail)
}

/// `2024-Jan-31`, perhaps with a clock.
fn year_then_named_month(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let year = Year::Full(cursor.number(4..=4)?);
    cursor.skip(WORD_SEPARATORS);
    let month = cursor.month_name()?;
    let gap = cursor.skip(WORD_SEPARATORS);
    let day = cursor.number(1..=2)?;
    if is_hour(gap, cursor) {
        return None;
    }
    let day = Day::Known(MonthDay { month, day });
    finish(cursor, year, day, ZoneNames::Mail)
}

/// `Jan 31 13:05:00 UTC 2024` or `31 Jan 13:05:00 2024`, as `date` prints them.
fn clock_then_year(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let day = day_and_named_month(&mut cursor)?;
    cursor.skip(b" ");
    let clock = cursor.clock()?;
    let offset = cursor.offset_of_clock(ZoneNames::Utc);
    // In `Jan 31 2024 1305` the year comes first.
    if clock.is_bare() && clock.last_part != ClockPart::Second && offset.is_none() {
        return None;
    }
    cursor.skip(b" ");
    let mut zone = None;
    if offset.is_none() {
        zone = cursor.attempt(Cursor::zone_name);
        cursor.skip(b" ");
    }
    let year = Year::Full(cursor.number(4..=4)?);
    cursor.expect_end()?;
    Some(DateFields {
        year,
        day: Day::Known(day),
        clock: Some(clock),
        offset,
        zone,
    })
}

/// `Jan 31 13:05:00` as syslog writes it, or `31 Jan`.
fn named_month_without_year(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    // `Jan-24` is no day: spreadsheets write January 2024 so.
    if let [b'A'..=b'z', .., b'-' | b'/', _, _] = cursor.rest {
        return None;
    }
    let day = day_and_named_month(&mut cursor)?;
    let fields = finish(cursor, Year::Missing, Day::Known(day), ZoneNames::Mail)?;
    // In `Jan 31 2024` the number is a year, not 20:24.
    if fields.clock.is_some_and(|clock| clock.is_bare()) {
        return None;
    }
    Some(fields)
}

/// `01-31 13:05:00`, as Android's log has it.
fn numbers_without_year(mut cursor: Cursor<'_>) -> Option<DateFields<'_>> {
    let first = cursor.number(1..=2)?;
    cursor.one_of(NUMBER_SEPARATORS)?;
    let second = cursor.number(1..=2)?;
    // Two numbers could be anything. Only a space and a clock with colons show them to be a date.
    if !cursor.rest.starts_with(b" ") {
        return None;
    }
    let day = Day::EitherOrder { first, second };
    let fields = finish(cursor, Year::Missing, day, ZoneNames::Utc)?;
    if fields.clock?.separator != Some(b':') {
        return None;
    }
    Some(fields)
}

/// `31 Jan` or `Jan 31`.
fn day_and_named_month(cursor: &mut Cursor) -> Option<MonthDay> {
    if let Some(day) = cursor.attempt(|ahead| ahead.number(1..=2)) {
        cursor.skip(WORD_SEPARATORS);
        let month = cursor.month_name()?;
        return Some(MonthDay { month, day });
    }
    let month = cursor.month_name()?;
    cursor.skip(WORD_SEPARATORS);
    let day = cursor.number(1..=2)?;
    Some(MonthDay { month, day })
}

/// Whether the number between `gap` and `after` starts a clock, as `09` does in `Mar 1 09:05:00`.
fn is_hour(gap: &[u8], after: Cursor) -> bool {
    gap.contains(&b' ') && after.rest.starts_with(b":")
}

/// Whether the number between `gap` and `after` may be another day, as `12` is in `March 10-12`, in
/// `March 10, 12, 2024` and in `10 March 12 2024`.
fn is_second_day(first_day: &[u8], gap: &[u8], mut after: Cursor) -> bool {
    let is_month_space_day = first_day[0].is_ascii_alphabetic() && first_day.contains(&b' ');
    after.skip(b" ,");
    let is_year_next = matches!(
        after.rest,
        [b'1', b'9', _, b'0'..=b'9'] | [b'2', b'0', b'0'..=b'9', b'0'..=b'9']
    );
    if is_month_space_day {
        return gap.contains(&b'-') || is_year_next;
    }
    gap.contains(&b' ') && is_year_next
}

/// What may stand between a date and its clock.
const BEFORE_CLOCK: &[u8] = b" ,:Tt_";

/// Reads all that follows a date: nothing, or a clock, or a clock and an offset or a zone.
#[inline(always)]
fn finish(
    mut cursor: Cursor<'_>,
    year: Year,
    day: Day,
    names: ZoneNames,
) -> Option<DateFields<'_>> {
    let mut fields = DateFields {
        year,
        day,
        clock: None,
        offset: None,
        zone: None,
    };
    if cursor.is_at_end() {
        return Some(fields);
    }
    let gap = cursor.skip(BEFORE_CLOCK);
    if gap.is_empty() {
        return None;
    }
    let clock_text = cursor.rest;
    let clock = cursor.clock()?;
    fields.clock = Some(clock);
    if clock.last_part != ClockPart::Second
        && let [b'-', end @ ..] = cursor.rest
        && (is_hour_dash_number(clock, end) || (gap != b"T" && is_span(clock, clock_text, end)))
    {
        return None;
    }

    fields.offset = cursor.offset_of_clock(names);
    cursor.skip(b" ");
    if cursor.is_at_end() || (fields.offset.is_some() && is_zone_comment(cursor)) {
        return Some(fields);
    }
    if fields.offset.is_some() {
        return None;
    }
    fields.zone = Some(cursor.zone_name()?);
    cursor.expect_end()?;
    Some(fields)
}

/// Whether `clock`, a dash and `end` are like `13-05`. That is more likely a clock or a span of
/// hours than an hour with an offset.
fn is_hour_dash_number(clock: Clock, end: &[u8]) -> bool {
    clock.last_part == ClockPart::Hour
        && clock.is_bare()
        && matches!(end, [_] | [_, _] | [_, _, b' ', ..])
}

/// Whether `start`, a dash and `end_text` are a span such as `9:00-10:00`, by something that
/// programs do not do when they write an offset. `09:00-10:00` shows nothing of the kind.
fn is_span(start: Clock, start_text: &[u8], end_text: &[u8]) -> bool {
    let Some(end) = Cursor::new(end_text).clock() else {
        return false;
    };
    if let [_, b':', ..] = end_text {
        // The end may be in the afternoon, as in `11:00-1:00`.
        return start.seconds < 13 * HOUR;
    }
    if end.seconds <= start.seconds {
        return false;
    }
    let is_start_informal =
        matches!(start_text, [_, b':', ..]) || start.has_meridiem || start.separator == Some(b'.');
    (is_start_informal && !end_text.starts_with(b"0")) || !is_western_offset(end.seconds)
}

/// Whether some zone of this century is so many seconds behind UTC.
fn is_western_offset(seconds: i64) -> bool {
    let is_half_past = seconds % HOUR == 30 * MINUTE;
    seconds % HOUR == 0 || (is_half_past && matches!(seconds / HOUR, 2 | 3 | 4 | 9))
}

/// Whether the rest is a zone's name as it may follow an offset: `(CET)`, `CET`, `[Europe/Paris]`
/// or `Europe/Paris`. The offset alone gives the time.
fn is_zone_comment(mut cursor: Cursor) -> bool {
    match cursor.rest {
        [b'(', .., b')'] | [b'[', .., b']'] => true,
        name if name.len() > 2 && name.iter().all(u8::is_ascii_uppercase) => true,
        _ => cursor.zone_name().is_some() && cursor.is_at_end(),
    }
}
