//! Times written as one number.

use super::{DAY, Moment, TimeFault, midnight, written};

const NANOS: i64 = 1_000_000_000;
/// 9999-12-31, which databases write for "no end".
const FAR_FUTURE: i64 = 99_991_231;

/// Takes nanoseconds since 1970 in UTC.
pub(super) fn from_nanos(nanos: i128) -> Moment {
    let (seconds, nanos) = (nanos.div_euclid(NANOS.into()), nanos.rem_euclid(NANOS.into()));
    Moment { seconds: seconds as i64, nanos: nanos as u32, is_absolute: true }
}

struct Decimal {
    is_negative: bool,
    digits: usize,
    whole: i64,
    /// In billionths.
    fraction: u32,
}

#[inline(always)]
fn decimal(cell: &[u8]) -> Option<Decimal> {
    let (is_negative, text) = cell.strip_prefix(b"-").map_or((false, cell), |text| (true, text));
    let (mut whole, mut digits) = (0u64, 0);
    while let Some(digit @ b'0'..=b'9') = text.get(digits).filter(|_| digits < 19) {
        (whole, digits) = (10 * whole + u64::from(digit - b'0'), digits + 1);
    }
    let (fraction, rest) = written::fraction(&text[digits..]);
    (digits > 0 && rest.is_empty()).then_some(Decimal { is_negative, digits, whole: whole.try_into().ok()?, fraction })
}

impl Decimal {
    #[inline(always)]
    fn as_ticks(&self, per_second: i64) -> Option<Moment> {
        let nanos = self.whole % per_second * (NANOS / per_second) + i64::from(self.fraction) / per_second;
        let seconds = Some(self.whole / per_second).filter(|&seconds| seconds < 10_000 * 366 * DAY)?;
        Some(match self.is_negative {
            true => from_nanos(-(i128::from(seconds) * i128::from(NANOS) + i128::from(nanos))),
            false => Moment { seconds, nanos: nanos as u32, is_absolute: true },
        })
    }

    /// `20240131`, or that followed by `clock_digits` of hours, minutes and seconds.
    fn as_compact(&self, clock_digits: u32) -> Option<Moment> {
        let (date, clock) =
            (self.whole / 10i64.pow(clock_digits), self.whole % 10i64.pow(clock_digits) * 10i64.pow(6 - clock_digits));
        let (hour, minute, second) = (clock / 10_000, clock / 100 % 100, clock % 100);
        let is_plausible = (1800..2200).contains(&(date / 10_000)) || date == FAR_FUTURE;
        let seconds = midnight(date / 10_000, date / 100 % 100, date % 100)? + 3600 * hour + 60 * minute + second;
        (is_plausible && !self.is_negative && hour < 24 && minute < 60 && second < 60)
            .then_some(Moment { nanos: self.fraction, ..Moment::local(seconds) })
    }
}

pub(super) fn parse_ticks(cell: &[u8], per_second: i64) -> Option<Moment> {
    decimal(cell)?.as_ticks(per_second)
}

pub(super) fn parse_serial(cell: &[u8]) -> Option<Moment> {
    const DAYS_BEFORE_1970: i64 = 25_569;
    // Spreadsheets count a 29 February 1900 that never was, so the days before it are in doubt.
    let serial = decimal(cell).filter(|serial| !serial.is_negative && (61..3_000_000).contains(&serial.whole))?;
    let seconds = (i64::from(serial.fraction) * DAY + NANOS / 2) / NANOS;
    Some(Moment::local((serial.whole - DAYS_BEFORE_1970) * DAY + seconds))
}

/// Whether it reads as `2024013113`, an hour of a day, as well as an epoch from 2030 on.
pub(crate) fn is_hour_stamp(cell: &[u8]) -> bool {
    cell.len() == 10 && cell >= b"19".as_slice() && decimal(cell).and_then(|number| number.as_compact(2)).is_some()
}

/// Tells the unit from the number of digits, which works from 1973 to 2286. `None` if the cell is no number.
#[inline]
pub(super) fn parse_unlabelled(cell: &[u8]) -> Option<Result<Moment, TimeFault>> {
    let number = decimal(cell)?;
    let moment = match number.digits {
        9 | 10 => number.as_ticks(1),
        12 => number.as_compact(4).or_else(|| number.as_ticks(1_000)),
        13 => number.as_ticks(1_000),
        15 | 16 => number.as_ticks(1_000_000),
        18 | 19 => number.as_ticks(NANOS),
        14 => number.as_compact(6),
        11 | 17 => None,
        // No serial date is negative, and zero is the epoch in any unit.
        _ if number.is_negative || number.whole == 0 && number.fraction == 0 && number.digits == 1 => {
            number.as_ticks(1)
        }
        8 => return Some(number.as_compact(0).ok_or(TimeFault::Unreadable)),
        _ => return Some(Err(TimeFault::SmallNumber)),
    };
    Some(moment.ok_or(TimeFault::UnclearEpochUnit))
}
