//! Cells that name a whole year, quarter, month, week or day, and no moment within it.

use std::ops::Range;

use super::calendar::{DAY, MINUTE, midnight};
use super::cursor::Cursor;
use super::offset::{HIGHEST_OFFSET, ZoneNames};
use super::unit::{Unit, start_of_week};

/// Four digits that make a later year are taken to be some other number.
const LAST_LIKELY_YEAR: i64 = 2999;
/// What databases write for "no end".
const LAST_YEAR: i64 = 9999;
/// What may stand between a year and a month's name, or a quarter.
const SEPARATORS: &[u8] = b" ,./-";

/// Reads one way to write a period, from the start of a text.
type PeriodLayout = fn(&mut Cursor) -> Option<Period>;

const LAYOUTS: [PeriodLayout; 6] = [
    iso_day,
    year_then_month,
    month_then_year,
    year_then_quarter,
    quarter_then_year,
    iso_week,
];

/// One bucket of the calendar. It belongs to no zone, so `--tz` does not move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Period {
    /// In days since 1970, which keeps a fault that holds a period small.
    first_day: i32,
    /// A day or longer.
    pub(super) unit: Unit,
}

/// A period as a text gives it.
pub(super) struct WrittenPeriod {
    pub(super) period: Period,
    /// The offset that XML Schema allows after it, in seconds ahead of UTC.
    pub(super) offset: Option<i64>,
}

impl Period {
    /// `start` is a local time at which a bucket of `unit` starts.
    pub(super) fn new(start: i64, unit: Unit) -> Self {
        Self {
            first_day: start.div_euclid(DAY) as i32,
            unit,
        }
    }

    /// The year that a number of four digits is, unless it is more likely something else.
    pub(super) fn likely_year(year: i64) -> Option<Self> {
        if year > LAST_LIKELY_YEAR && year != LAST_YEAR {
            return None;
        }
        Some(Self::new(midnight(year, 1, 1)?, Unit::Year))
    }

    fn month(year: i64, month: i64) -> Option<Self> {
        Some(Self::new(midnight(year, month, 1)?, Unit::Month))
    }

    fn quarter(year: i64, quarter: i64) -> Option<Self> {
        let start = midnight(year, 3 * quarter - 2, 1)?;
        Some(Self::new(start, Unit::Quarter))
    }

    /// Its first local time.
    pub(crate) fn start(self) -> i64 {
        i64::from(self.first_day) * DAY
    }

    /// All its local times.
    pub(super) fn times(self) -> Range<i64> {
        self.start()..self.unit.end_of_bucket(self.start())
    }
}

/// Matches all of `text` against the layouts. A year alone is left to the parser of numbers.
pub(super) fn parse(text: &[u8]) -> Option<WrittenPeriod> {
    LAYOUTS
        .into_iter()
        .find_map(|layout| parse_as(layout, text))
}

fn parse_as(layout: PeriodLayout, text: &[u8]) -> Option<WrittenPeriod> {
    let mut cursor = Cursor::new(text);
    let period = layout(&mut cursor)?;
    let offset = cursor.attempt(full_offset);
    cursor.expect_end()?;
    Some(WrittenPeriod { period, offset })
}

/// `Z`, `UTC`, `+01:00` or `-05:00`. After a dash, any shorter number could be another day.
fn full_offset(cursor: &mut Cursor) -> Option<i64> {
    cursor.skip(b" ");
    if cursor.rest.starts_with(b"-") && !matches!(cursor.rest, [_, _, _, b':', _, _]) {
        return None;
    }
    let offset = cursor.offset_of_clock(ZoneNames::Utc)?;
    if offset > HIGHEST_OFFSET || offset % MINUTE != 0 {
        return None;
    }
    Some(offset)
}

/// `2015-03-22`. Without an offset after it, another parser has read it as its midnight.
fn iso_day(cursor: &mut Cursor) -> Option<Period> {
    let year = cursor.number(4..=4)?;
    let month = cursor.number_after(b'-', 2..=2)?;
    let day = cursor.number_after(b'-', 2..=2)?;
    Some(Period::new(midnight(year, month, day)?, Unit::Day))
}

/// `2000-01`, `2000/01`, `2000M01` or `2000 Jan`.
fn year_then_month(cursor: &mut Cursor) -> Option<Period> {
    let year = cursor.number(4..=4)?;
    // One digit, as in `2000-1`, could be a term or a quarter.
    if let [b'-' | b'/', b'0'..=b'9', ..] = cursor.rest {
        cursor.one_of(b"-/");
        return Period::month(year, cursor.number(2..=2)?);
    }
    cursor.skip(SEPARATORS);
    if let Some(month) = cursor.attempt(Cursor::month_name) {
        return Period::month(year, month);
    }
    cursor.one_of(b"Mm")?;
    Period::month(year, cursor.number(1..=2)?)
}

/// `01/2000`, `1-2000` or `Jan 2000`.
fn month_then_year(cursor: &mut Cursor) -> Option<Period> {
    let month = if let Some(month) = cursor.attempt(Cursor::month_name) {
        cursor.skip(SEPARATORS);
        month
    } else {
        let month = cursor.number(1..=2)?;
        cursor.one_of(b"-/")?;
        month
    };
    let year = cursor.number(4..=4)?;
    Period::likely_year(year)?;
    Period::month(year, month)
}

/// `2000-Q1` or `2000Q1`.
fn year_then_quarter(cursor: &mut Cursor) -> Option<Period> {
    let year = cursor.number(4..=4)?;
    cursor.skip(SEPARATORS);
    cursor.one_of(b"Qq")?;
    Period::quarter(year, cursor.number(1..=1)?)
}

/// `Q1 2000`.
fn quarter_then_year(cursor: &mut Cursor) -> Option<Period> {
    cursor.one_of(b"Qq")?;
    let quarter = cursor.number(1..=1)?;
    cursor.skip(SEPARATORS);
    Period::quarter(cursor.number(4..=4)?, quarter)
}

/// `2024-W05` or `2024W05`, or a day of that week, as in `2024-W05-3`.
fn iso_week(cursor: &mut Cursor) -> Option<Period> {
    let year = cursor.number(4..=4).filter(|&year| year > 0)?;
    cursor.one_of(b"-");
    cursor.one_of(b"W")?;
    let monday = start_of_week(year, cursor.number(2..=2)?)?;
    match cursor.attempt(|ahead| ahead.number_after(b'-', 1..=1)) {
        None => Some(Period::new(monday, Unit::Week)),
        Some(weekday @ 1..=7) => Some(Period::new(monday + (weekday - 1) * DAY, Unit::Day)),
        Some(_) => None,
    }
}
