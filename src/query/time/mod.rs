//! Cells become times, and times become the labels of calendar buckets.
//!
//! A time without an offset is taken as written. One with an offset, or an epoch number, is converted to the
//! query's zone. From there on a time is *local*: seconds since 1970-01-01 00:00 on that zone's wall clock.

mod epoch;
mod iso;
mod labeller;
#[cfg(test)]
mod tests;
mod unit;
mod written;
mod zone;

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

pub(super) use epoch::is_hour_stamp;
pub(super) use iso::has_date_shape;
use jiff::civil::{Date, Weekday};
use jiff::fmt::strtime::BrokenDownTime;
pub(super) use labeller::Labeller;
pub(crate) use unit::Unit;
use zone::Offsets;
pub(crate) use zone::Zone;

const DAY: i64 = 86_400;
const EPOCH: Date = Date::constant(1970, 1, 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    seconds: i64,
    nanos: u32,
    /// The seconds are UTC, not a wall clock's.
    is_absolute: bool,
}

impl Moment {
    fn local(seconds: i64) -> Self {
        Self { seconds, nanos: 0, is_absolute: false }
    }

    /// The local time, if it is the start of a day on the wall clock.
    pub(super) fn as_midnight(self) -> Option<i64> {
        (!self.is_absolute && self.nanos == 0 && self.seconds % DAY == 0).then_some(self.seconds)
    }

    /// Takes the seconds for a wall clock that is `offset` seconds ahead of UTC.
    fn at_offset(self, offset: Option<i64>) -> Self {
        Self { seconds: self.seconds - offset.unwrap_or(0), is_absolute: offset.is_some(), ..self }
    }
}

/// The start of a day, if there is such a day from year 1 to 9999.
#[inline]
fn midnight(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = Date::new(i16::try_from(year).ok()?, i8::try_from(month).ok()?, i8::try_from(day).ok()?).ok()?;
    (year > 0).then(|| date.duration_since(EPOCH).as_secs())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DayOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeFault {
    Unreadable,
    AmbiguousOrder,
    /// A date only in the order that the file was found not to have.
    OtherOrder,
    SmallNumber,
    UnclearEpochUnit,
}

impl fmt::Display for TimeFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unreadable => "cannot be read as a time; see --time-format and --null",
            Self::AmbiguousOrder => "can be read in several orders; give --day-first or --month-first, or --time-format if the year is first",
            Self::OtherOrder => {
                "has day and month in the other order than this file; see --day-first and --month-first"
            }
            Self::SmallNumber => {
                "is too small for an epoch time; leave out the unit, or give --time-format excel or epoch-s"
            }
            Self::UnclearEpochUnit => {
                "is in no clear epoch unit; give --time-format epoch-s, epoch-ms, epoch-us or epoch-ns"
            }
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    /// With this many ticks to a second.
    Epoch(i64),
    /// Days since 1899-12-30, as spreadsheets count them.
    Serial,
    Strptime(String),
}

impl FromStr for TimeFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(match text {
            "epoch-s" | "%s" => Self::Epoch(1),
            "epoch-ms" => Self::Epoch(1_000),
            "epoch-us" => Self::Epoch(1_000_000),
            "epoch-ns" => Self::Epoch(1_000_000_000),
            "excel" => Self::Serial,
            _ if text.contains('%') => Self::Strptime(text.to_owned()),
            _ => {
                return Err(
                    "expected a format such as '%d/%m/%y %H:%M', or epoch-s, epoch-ms, epoch-us, epoch-ns or excel"
                        .into(),
                );
            }
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TimeOptions {
    pub(crate) zone: Zone,
    pub(crate) format: Option<TimeFormat>,
    pub(crate) order: Option<DayOrder>,
}

impl TimeOptions {
    /// Reads the right side of a `--where`. `None` if it is no time.
    pub(super) fn read_operand(&self, text: &[u8]) -> Result<Option<Moment>, String> {
        let read = |format: Option<TimeFormat>| TimeReader::new(&Self { format, ..self.clone() }).read(text);
        let as_bucket = || Unit::ALL.into_iter().find_map(|unit| unit.start_of_label(text)).map(Moment::local);
        match read(self.format.clone()).or_else(|_| read(None)) {
            Ok(moment) => Ok(Some(moment)),
            Err(TimeFault::AmbiguousOrder | TimeFault::OtherOrder) => Err("write the date as YYYY-MM-DD".into()),
            Err(_) if as_bucket().is_none() && has_date_shape(text) => Err("there is no such date or time".into()),
            Err(_) => Ok(as_bucket()),
        }
    }

    /// If `cell` is a date with day and month as numbers before the year: the order that it proves, if any.
    pub(super) fn order_shown_by(cell: &[u8]) -> Option<Option<DayOrder>> {
        if cell.len() > 4 && cell[..4].iter().all(u8::is_ascii_digit) {
            return None;
        }
        let read = |order| written::parse(cell, Some(order)).ok();
        match (read(DayOrder::DayFirst), read(DayOrder::MonthFirst)) {
            (None, None) => None,
            // `24/01/31` is a day-first date too, but may well start with its year.
            (Some(_), None) if written::parse(cell, None).is_ok() => Some(Some(DayOrder::DayFirst)),
            (None, Some(_)) => Some(Some(DayOrder::MonthFirst)),
            _ => Some(None),
        }
    }
}

/// Reads times for one worker. It remembers the last date, which neighbouring rows mostly share.
pub(crate) struct TimeReader {
    format: Option<TimeFormat>,
    order: Option<DayOrder>,
    last_date: iso::LastDate,
    offsets: Offsets,
}

impl TimeReader {
    pub(crate) fn new(options: &TimeOptions) -> Self {
        let TimeOptions { zone, format, order } = options.clone();
        Self { format, order, last_date: iso::LastDate::default(), offsets: Offsets::new(zone) }
    }

    /// `cell` has no blanks around it.
    #[inline(always)]
    pub(crate) fn read(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        if self.format.is_none()
            && let Some(moment) = iso::parse(cell, &mut self.last_date)
        {
            return Ok(moment);
        }
        self.read_other(cell)
    }

    #[cold]
    fn read_padded(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        self.read(super::fold::trim(cell))
    }

    fn read_other(&self, cell: &[u8]) -> Result<Moment, TimeFault> {
        match &self.format {
            None => epoch::parse_unlabelled(cell).unwrap_or_else(|| written::parse(cell, self.order)),
            Some(TimeFormat::Epoch(ticks)) => epoch::parse_ticks(cell, *ticks).ok_or(TimeFault::Unreadable),
            Some(TimeFormat::Serial) => epoch::parse_serial(cell).ok_or(TimeFault::Unreadable),
            Some(TimeFormat::Strptime(format)) => strptime(format, cell).ok_or(TimeFault::Unreadable),
        }
    }

    #[inline(always)]
    pub(crate) fn localize(&mut self, moment: Moment) -> i64 {
        if moment.is_absolute { moment.seconds + self.offsets.at(moment.seconds) } else { moment.seconds }
    }

    pub(super) fn compare(&mut self, a: Moment, b: Moment) -> Ordering {
        // Two absolute times keep their order through the hour that a wall clock repeats.
        if a.is_absolute == b.is_absolute {
            return (a.seconds, a.nanos).cmp(&(b.seconds, b.nanos));
        }
        (self.localize(a), a.nanos).cmp(&(self.localize(b), b.nanos))
    }
}

fn strptime(format: &str, cell: &[u8]) -> Option<Moment> {
    let mut parts = BrokenDownTime::parse(format, cell).ok()?;
    if parts.offset().is_some() || parts.timestamp().is_some() || parts.iana_time_zone().is_some() {
        let time = parts.to_timestamp().or_else(|_| parts.to_zoned_datetime().map(|zoned| zoned.timestamp())).ok()?;
        return Some(epoch::from_nanos(time.as_nanosecond()));
    }
    // A format such as %Y%m or %G-W%V names a span by its first day.
    if parts.iso_week().or(parts.monday_based_week()).is_some() {
        parts.set_weekday(parts.weekday().or(Some(Weekday::Monday)));
    } else if parts.sunday_based_week().is_some() {
        parts.set_weekday(parts.weekday().or(Some(Weekday::Sunday)));
    } else if parts.day().is_none() && parts.day_of_year().is_none() {
        parts.set_month(parts.month().or(Some(1))).ok()?;
        parts.set_day(Some(1)).ok()?;
    }
    let since_epoch = parts.to_datetime().ok()?.duration_since(EPOCH.at(0, 0, 0, 0));
    Some(epoch::from_nanos(since_epoch.as_nanos()).at_offset(None))
}
