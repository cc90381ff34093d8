//! Times written as one number.

use std::ops::Range;

use super::calendar::{DAY, HOUR, MINUTE, NANOS_PER_SECOND, midnight};
use super::cursor::Cursor;
use super::fault::{Caveat, TimeFault};
use super::moment::Moment;
use super::period::Period;
use crate::base::bytes::{digits_value, has_any};

/// From the start of Windows file times to 1970.
pub(super) const SECONDS_FROM_1601: i64 = 11_644_473_600;
/// From the start of .NET ticks to 1970.
pub(super) const SECONDS_FROM_YEAR_1: i64 = 62_135_596_800;
const WINDOWS_TICKS_PER_SECOND: i64 = 10_000_000;

/// The most digits that always fit in a `u64`.
const MAX_DIGITS: usize = 19;
/// More seconds than lie between any two times that have labels.
const TOO_MANY_SECONDS: i64 = 10_000 * 366 * DAY;
/// A number that reads as a time in another year is taken to be something else.
pub(super) const PLAUSIBLE_YEARS: Range<i64> = 1800..2200;
/// Those years in seconds since 1970.
const PLAUSIBLE_SECONDS: Range<i64> = -5_364_662_400..7_258_118_400;
/// 9999-12-31, which databases write for "no end".
const END_OF_TIME: i64 = 99_991_231;

/// A number with up to [`MAX_DIGITS`] digits before its fraction.
struct WrittenNumber {
    is_negative: bool,
    /// How many digits `whole` is written with.
    digits: usize,
    /// Without the sign.
    whole: i64,
    /// In billionths.
    fraction: u32,
}

impl WrittenNumber {
    #[inline(always)]
    fn parse(cell: &[u8]) -> Option<Self> {
        let is_negative = cell.first() == Some(&b'-');
        let text = if is_negative { &cell[1..] } else { cell };
        if let Some(whole) = digits_value(text) {
            return Some(Self {
                is_negative,
                digits: text.len(),
                whole: whole.try_into().ok()?,
                fraction: 0,
            });
        }
        if !has_any(text, *b".,") {
            return None;
        }
        let mut whole = 0u64;
        let mut digits = 0;
        while digits < MAX_DIGITS
            && let Some(digit @ b'0'..=b'9') = text.get(digits)
        {
            whole = 10 * whole + u64::from(digit - b'0');
            digits += 1;
        }
        if digits == 0 {
            return None;
        }
        let mut cursor = Cursor::new(&text[digits..]);
        let fraction = cursor.fraction();
        cursor.expect_end()?;
        Some(Self {
            is_negative,
            digits,
            whole: whole.try_into().ok()?,
            fraction,
        })
    }

    /// Whether it is written `0` or `0.0`, but not `00`.
    #[inline(always)]
    fn is_plain_zero(&self) -> bool {
        self.digits == 1 && self.whole == 0 && self.fraction == 0
    }

    /// Why a number that is too small for an epoch time is no moment. It may be a year, also as
    /// the `1963.0` that a column of floats has.
    fn fault_of_small(&self) -> TimeFault {
        if self.digits != 4 || self.fraction != 0 {
            return TimeFault::SmallNumber;
        }
        Period::likely_year(self.whole).map_or(TimeFault::SmallNumber, TimeFault::Period)
    }

    /// The number as ticks since 1970.
    #[inline(always)]
    fn as_ticks(&self, per_second: i64) -> Option<Moment> {
        let seconds = self.whole / per_second;
        if seconds >= TOO_MANY_SECONDS {
            return None;
        }
        let nanos_per_tick = NANOS_PER_SECOND / per_second;
        let leftover_ticks = self.whole % per_second;
        let nanos = leftover_ticks * nanos_per_tick + i64::from(self.fraction) / per_second;
        if self.is_negative {
            let total = i128::from(seconds) * i128::from(NANOS_PER_SECOND) + i128::from(nanos);
            return Some(Moment::from_utc_nanos(-total));
        }
        Some(Moment::utc(seconds).with_nanos(nanos as u32))
    }

    /// The number as days since 1970, to the nearest second. A whole number is a date.
    fn as_days(&self) -> Option<Moment> {
        if self.whole >= TOO_MANY_SECONDS / DAY {
            return None;
        }
        let nanos_of_day = i64::from(self.fraction) * DAY;
        let seconds = self.whole * DAY + (nanos_of_day + NANOS_PER_SECOND / 2) / NANOS_PER_SECOND;
        let seconds = if self.is_negative { -seconds } else { seconds };
        Some(if self.fraction == 0 {
            Moment::date(seconds)
        } else {
            Moment::local(seconds)
        })
    }

    /// The number as `20240131`, followed by `clock_digits` of hours, minutes and seconds.
    fn as_compact(&self, clock_digits: u32) -> Option<Moment> {
        if self.is_negative {
            return None;
        }
        let date = self.whole / 10i64.pow(clock_digits);
        let year = date / 10_000;
        if !PLAUSIBLE_YEARS.contains(&year) && date != END_OF_TIME {
            return None;
        }
        let midnight = midnight(year, date / 100 % 100, date % 100)?;
        if clock_digits == 0 {
            return Some(Moment::date(midnight));
        }

        let written_clock = self.whole % 10i64.pow(clock_digits);
        let six_digit_clock = written_clock * 10i64.pow(6 - clock_digits);
        let hour = six_digit_clock / 10_000;
        let minute = six_digit_clock / 100 % 100;
        let second = six_digit_clock % 100;
        if hour >= 24 || minute >= 60 || second >= 60 {
            return None;
        }
        let seconds = midnight + HOUR * hour + MINUTE * minute + second;
        Some(Moment::local(seconds).with_nanos(self.fraction))
    }
}

/// The fast path of [`parse_without_unit`], for whole seconds and milliseconds since 2001.
#[inline(always)]
pub(super) fn parse_usual(cell: &[u8]) -> Option<Moment> {
    match cell.len() {
        10 => Some(Moment::utc(digits_value(cell)? as i64)),
        13 => {
            let millis = digits_value(cell)?;
            let nanos = millis % 1_000 * 1_000_000;
            Some(Moment::utc((millis / 1_000) as i64).with_nanos(nanos as u32))
        }
        _ => None,
    }
}

/// Reads a number whose unit is not given, by telling the unit from the number of digits. That
/// works from 1973 to 2286. `None` if the cell is no number.
#[inline]
pub(super) fn parse_without_unit(cell: &[u8]) -> Option<Result<Moment, TimeFault>> {
    let number = WrittenNumber::parse(cell)?;
    let moment = match number.digits {
        9 | 10 => number.as_ticks(1),
        12 => number.as_compact(4).or_else(|| number.as_ticks(1_000)),
        13 => number.as_ticks(1_000),
        14 => number.as_compact(6),
        15 | 16 => number.as_ticks(1_000_000),
        18 | 19 => number.as_ticks(NANOS_PER_SECOND),
        11 | 17 => None,
        // A shorter number might be a spreadsheet's date, but none of those is negative. And zero
        // is the start of 1970 in any unit.
        _ if number.is_negative || number.is_plain_zero() => number.as_ticks(1),
        // In `20240131.1305` the fraction could be a clock, or a part of the day.
        8 if number.fraction > 0 => return Some(Err(TimeFault::Unreadable)),
        8 => return Some(number.as_compact(0).ok_or(TimeFault::Unreadable)),
        _ => return Some(Err(number.fault_of_small())),
    };
    Some(moment.ok_or(TimeFault::UnclearEpochUnit))
}

/// [`parse_without_unit`] takes 18 digits for nanoseconds before 2001. This gives a caveat if they
/// are a plausible time as Windows or .NET counts, which is more likely what they are.
#[inline(always)]
pub(super) fn caveat(cell: &[u8]) -> Option<Caveat> {
    if cell.len() != 18 {
        return None;
    }
    let number = WrittenNumber::parse(cell)?;
    // Nanoseconds that come to a whole day are a date, as pandas stores it.
    if number.digits != 18 || number.whole % (DAY * NANOS_PER_SECOND) == 0 {
        return None;
    }
    let seconds = number.whole / WINDOWS_TICKS_PER_SECOND;
    if PLAUSIBLE_SECONDS.contains(&(seconds - SECONDS_FROM_1601)) {
        Some(Caveat::FileTime)
    } else if PLAUSIBLE_SECONDS.contains(&(seconds - SECONDS_FROM_YEAR_1)) {
        Some(Caveat::Ticks)
    } else {
        None
    }
}

/// Reads ticks since 1970.
pub(super) fn parse_ticks(cell: &[u8], per_second: i64) -> Option<Moment> {
    WrittenNumber::parse(cell)?.as_ticks(per_second)
}

/// Reads ticks of 100 ns that start some time before 1970.
pub(super) fn parse_windows_ticks(cell: &[u8], seconds_to_1970: i64) -> Option<Moment> {
    let number = WrittenNumber::parse(cell)?;
    if number.is_negative {
        return None;
    }
    let mut moment = number.as_ticks(WINDOWS_TICKS_PER_SECOND)?;
    moment.seconds -= seconds_to_1970;
    Some(moment)
}

/// Reads a spreadsheet's serial date: a number of days, whose fraction is the time of day.
pub(super) fn parse_serial(cell: &[u8]) -> Option<Moment> {
    const SERIAL_OF_1970: i64 = 25_569;
    /// From 1 March 1900 to beyond the year 9999. Spreadsheets count a 29 February 1900 that never
    /// was, so earlier numbers may be a day off.
    const SERIALS: Range<i64> = 61..3_000_000;

    let serial = WrittenNumber::parse(cell)?;
    if serial.is_negative || !SERIALS.contains(&serial.whole) {
        return None;
    }
    let mut moment = serial.as_days()?;
    moment.seconds -= SERIAL_OF_1970 * DAY;
    Some(moment)
}

/// Reads days since 1970. A fraction is the time of day.
pub(super) fn parse_days(cell: &[u8]) -> Option<Moment> {
    WrittenNumber::parse(cell)?.as_days()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_fast_path_reads_as_the_general_one_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for digits in [10, 13].repeat(500) {
            let cell: Vec<_> = (0..digits).map(|_| rng.u8(b'0'..=b'9')).collect();
            let general = super::parse_without_unit(&cell).unwrap();
            assert_eq!(super::parse_usual(&cell), Some(general.unwrap()));
        }
    }
}
