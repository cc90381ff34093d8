//! Between dates of the Gregorian calendar and seconds since 1970-01-01 00:00.

use std::ops::Range;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

/// In seconds.
pub(super) const MINUTE: i64 = 60;
/// In seconds.
pub(super) const HOUR: i64 = 3600;
/// In seconds.
pub(crate) const DAY: i64 = 86_400;
pub(crate) const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// From the start of year 1 to the end of 9999.
pub(crate) const LOCAL_TIMES: Range<i64> = -62_135_596_800..253_402_300_800;

pub(super) const EPOCH: Date = Date::constant(1970, 1, 1);

/// The start of a day, if there is such a day from year 1 to 9999.
#[inline]
pub(super) fn midnight(year: i64, month: i64, day: i64) -> Option<i64> {
    if year < 1 {
        return None;
    }
    let year = i16::try_from(year).ok()?;
    let month = i8::try_from(month).ok()?;
    let day = i8::try_from(day).ok()?;
    let date = Date::new(year, month, day).ok()?;
    Some(date.duration_since(EPOCH).as_secs())
}

/// The date and the time of day at a local time, if that is from year 1 to 9999.
#[inline]
pub(super) fn date_time(local: i64) -> Option<DateTime> {
    if !LOCAL_TIMES.contains(&local) {
        return None;
    }
    // jiff's timestamps end before its dates do, so the last two days are reached from earlier ones.
    if local >= LOCAL_TIMES.end - 2 * DAY {
        return date_time(local - DAY)?.tomorrow().ok();
    }
    Some(Offset::UTC.to_datetime(Timestamp::from_second(local).ok()?))
}
