//! The text that a stored value counts as. Saved sketches hold hashes of it, so it cannot change.
//!
//! One value has one text, whatever its scale, unit or physical type: `1.50` as a decimal and `1.5`
//! as a float are both `1.5`. `docs/parquet.md` has the table.

use std::io::Write;

use half::f16;
use num_bigint::{BigInt, Sign};

use super::schema::Meaning;
use crate::time::Moment;

const SECONDS_PER_DAY: i64 = 86_400;
const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// No real decimal has more places. A damaged schema could claim two billion.
const MAX_SCALE: u32 = 1_000;

/// Appends the text of a value, given as its stored bytes.
pub(super) fn write(meaning: Meaning, stored: &[u8], out: &mut Vec<u8>) {
    match meaning {
        Meaning::Bytes => out.extend_from_slice(stored),
        Meaning::Boolean => out.extend_from_slice(if stored == [0] { b"false" } else { b"true" }),
        Meaning::Signed => write_integer(signed(stored), out),
        Meaning::Unsigned => write_integer(unsigned(stored), out),
        Meaning::Float => write_float(stored, out),
        Meaning::Decimal {
            scale,
            is_big_endian,
        } => write_decimal(stored, scale, is_big_endian, out),
        Meaning::Uuid => {
            let uuid = uuid::Uuid::from_slice(stored).unwrap_or_default();
            out.extend_from_slice(
                uuid.hyphenated()
                    .encode_lower(&mut uuid::Uuid::encode_buffer())
                    .as_bytes(),
            );
        }
        Meaning::Date => write_date(signed(stored), out),
        Meaning::TimeOfDay { ticks_per_second } => {
            let time = Instant::from_ticks(signed(stored), ticks_per_second, false);
            write_clock(time.seconds, time.nanos, out);
        }
        Meaning::Timestamp { .. } | Meaning::Int96 => {
            let time = Instant::of(meaning, stored);
            write_date(time.seconds.div_euclid(SECONDS_PER_DAY), out);
            out.push(b' ');
            write_clock(time.seconds.rem_euclid(SECONDS_PER_DAY), time.nanos, out);
            if time.is_utc {
                out.push(b'Z');
            }
        }
    }
}

/// The time that a value is, if [`Meaning::is_moment`].
#[inline(always)]
pub(super) fn moment(meaning: Meaning, stored: &[u8]) -> Moment {
    let time = Instant::of(meaning, stored);
    Moment::stored(time.seconds, time.nanos, time.is_utc)
}

/// An integer of four or eight bytes.
#[inline(always)]
pub(super) fn signed(stored: &[u8]) -> i64 {
    match stored.first_chunk() {
        Some(&bytes) => i64::from_le_bytes(bytes),
        None => stored
            .first_chunk()
            .map_or(0, |&bytes| i32::from_le_bytes(bytes).into()),
    }
}

#[inline(always)]
pub(super) fn unsigned(stored: &[u8]) -> u64 {
    if stored.len() == 4 {
        u64::from(signed(stored) as u32)
    } else {
        signed(stored) as u64
    }
}

fn write_integer(value: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// A time since 1970-01-01 00:00.
struct Instant {
    seconds: i64,
    nanos: u32,
    is_utc: bool,
}

impl Instant {
    #[inline(always)]
    fn of(meaning: Meaning, stored: &[u8]) -> Self {
        match meaning {
            // With the divisor a constant, dividing is a multiplication.
            Meaning::Timestamp {
                ticks_per_second,
                is_utc,
            } => match ticks_per_second {
                1_000 => Self::from_ticks(signed(stored), 1_000, is_utc),
                1_000_000 => Self::from_ticks(signed(stored), 1_000_000, is_utc),
                _ => Self::from_ticks(signed(stored), NANOS_PER_SECOND, is_utc),
            },
            Meaning::Int96 => Self::from_int96(stored),
            _ => Self {
                seconds: signed(stored) * SECONDS_PER_DAY,
                nanos: 0,
                is_utc: false,
            },
        }
    }

    #[inline(always)]
    fn from_ticks(ticks: i64, per_second: i64, is_utc: bool) -> Self {
        let nanos = ticks.rem_euclid(per_second) * (NANOS_PER_SECOND / per_second);
        Self {
            seconds: ticks.div_euclid(per_second),
            nanos: nanos as u32,
            is_utc,
        }
    }

    /// Nanoseconds in 64 bits end in 2262, so this goes by way of microseconds. Spark computes the
    /// day with wrapping arithmetic, which is undone in the same way.
    fn from_int96(stored: &[u8]) -> Self {
        const JULIAN_DAY_OF_1970: i64 = 2_440_588;
        let nanos_of_day = signed(stored);
        let days = signed(stored.get(8..).unwrap_or_default()) - JULIAN_DAY_OF_1970;
        let micros = days
            .wrapping_mul(SECONDS_PER_DAY * 1_000_000)
            .wrapping_add(nanos_of_day.div_euclid(1_000));
        let mut time = Self::from_ticks(micros, 1_000_000, true);
        time.nanos += nanos_of_day.rem_euclid(1_000) as u32;
        time
    }
}

/// Any day of the Gregorian calendar, far beyond the years that `jiff` has.
fn write_date(days_since_1970: i64, out: &mut Vec<u8>) {
    // The calendar repeats every 400 years, so the day is looked up in the first such cycle.
    const DAYS_PER_CYCLE: i64 = 146_097;
    let cycles = days_since_1970.div_euclid(DAYS_PER_CYCLE);
    let seconds = days_since_1970.rem_euclid(DAYS_PER_CYCLE) * SECONDS_PER_DAY;
    let date = jiff::tz::Offset::UTC
        .to_datetime(jiff::Timestamp::from_second(seconds).unwrap_or_default());
    let year = i64::from(date.year()) + 400 * cycles;
    if year < 0 {
        out.push(b'-');
    }
    write_padded(year.abs(), 4, out);
    for part in [date.month(), date.day()] {
        out.push(b'-');
        write_padded(part.into(), 2, out);
    }
}

fn write_clock(seconds: i64, nanos: u32, out: &mut Vec<u8>) {
    write_padded(seconds / 3600, 2, out);
    for part in [seconds / 60 % 60, seconds % 60] {
        out.push(b':');
        write_padded(part, 2, out);
    }
    if nanos > 0 {
        out.push(b'.');
        write_padded(nanos.into(), 9, out);
        drop_trailing_zeros(out);
    }
}

fn write_padded(value: i64, width: usize, out: &mut Vec<u8>) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value).as_bytes();
    out.resize(out.len() + width.saturating_sub(digits.len()), b'0');
    out.extend_from_slice(digits);
}

/// `out` ends in a point and digits. The point goes too if all of those are zeros.
fn drop_trailing_zeros(out: &mut Vec<u8>) {
    while out.pop_if(|last| *last == b'0').is_some() {}
    out.pop_if(|last| *last == b'.');
}

fn write_decimal(stored: &[u8], scale: u32, is_big_endian: bool, out: &mut Vec<u8>) {
    if !is_big_endian {
        let value = signed(stored);
        return write_scaled(
            value < 0,
            itoa::Buffer::new().format(value.unsigned_abs()),
            scale,
            out,
        );
    }
    if stored.len() > size_of::<i128>() {
        let value = BigInt::from_signed_bytes_be(stored);
        return write_scaled(
            value.sign() == Sign::Minus,
            &value.magnitude().to_string(),
            scale,
            out,
        );
    }
    let is_negative = stored.first().is_some_and(|&first| first >= 0x80);
    let mut bytes = [if is_negative { 0xff } else { 0 }; size_of::<i128>()];
    bytes[size_of::<i128>() - stored.len()..].copy_from_slice(stored);
    write_scaled(
        is_negative,
        itoa::Buffer::new().format(i128::from_be_bytes(bytes).unsigned_abs()),
        scale,
        out,
    );
}

/// Writes `digits` with a point before the last `scale` of them.
fn write_scaled(is_negative: bool, digits: &str, scale: u32, out: &mut Vec<u8>) {
    let scale = scale.min(MAX_SCALE) as usize;
    let (whole, fraction) = digits
        .as_bytes()
        .split_at(digits.len().saturating_sub(scale));
    if is_negative {
        out.push(b'-');
    }
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    out.push(b'.');
    out.resize(out.len() + scale - fraction.len(), b'0');
    out.extend_from_slice(fraction);
    drop_trailing_zeros(out);
}

/// The fewest digits that read back as the same float of its own size, with no exponent.
fn write_float(stored: &[u8], out: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let shortest = match *stored {
        [low, high] => buffer.format(shorten(f16::from_le_bytes([low, high]))),
        [_, _, _, _] => buffer.format(f32::from_bits(unsigned(stored) as u32)),
        _ => buffer.format(f64::from_bits(unsigned(stored))),
    };
    match shortest.strip_suffix(".0").unwrap_or(shortest) {
        "-0" => out.push(b'0'),
        // The standard library is slower, but never writes an exponent.
        text if text.contains('e') => {
            _ = write!(out, "{}", text.parse::<f64>().unwrap_or_default());
        }
        text => out.extend_from_slice(text.as_bytes()),
    }
}

/// The number with the fewest digits that rounds to `half`.
fn shorten(half: f16) -> f64 {
    let value = half.to_f64();
    if !value.is_finite() || value == 0.0 {
        return value;
    }
    // Five significant digits tell any two halves apart.
    for places in 0..5 {
        let unit = 10f64.powi(value.abs().log10().floor() as i32 - places as i32);
        // At a power of two, the numbers that round to it reach further up than down.
        for near in [value, value + unit.copysign(value)] {
            let rounded = format!("{near:.places$e}").parse().unwrap_or(value);
            if rounds_to(rounded, half) {
                return rounded;
            }
        }
    }
    value
}

/// `f16::from_f64` may round twice, which is wrong close to the middle between two halves.
fn rounds_to(number: f64, half: f16) -> bool {
    let bits = half.to_bits();
    let distance = (number - half.to_f64()).abs();
    // The greatest half has infinity above it, and rounds as if the gaps were equal.
    let is_further_out = number.abs() > half.to_f64().abs();
    let mut neighbour = f16::from_bits(bits - 1);
    if is_further_out && f16::from_bits(bits + 1).is_finite() {
        neighbour = f16::from_bits(bits + 1);
    }
    let reach = (neighbour.to_f64() - half.to_f64()).abs() / 2.0;
    distance < reach || (distance == reach && bits.is_multiple_of(2))
}
