//! The text that a scalar counts as. Saved sketches hold hashes of it, so it cannot change.
//!
//! One value has one text, whatever its scale, unit or size: `1.50` as a decimal and `1.5` as a
//! float are both `1.5`. `docs/parquet.md` has the table.

use std::io::Write;

use bumpalo::Bump;

use super::scalar::{ScalarType, Scalars, TimeScale, flip_negative};
use super::text::{Cell, Text};
use crate::base::bytes::WIDE_COPY_BYTES;
use crate::base::sys::with_wide_vectors;
use crate::time::{DAY, Moment};

/// No real decimal has more places. A damaged schema could claim two billion.
const MAX_SCALE: u32 = 1_000;

const EIGHT_DIGITS: u64 = 100_000_000;
/// A number of up to so many digits is printed in a slot of a fixed size.
const SLOT_DIGITS: usize = 16;
/// With a sign and a point.
const SLOT_BYTES: usize = SLOT_DIGITS + 2;

/// The text of each value. That of a missing one is empty.
pub(super) fn print_all<'a>(scalars: Scalars, arena: &'a Bump) -> Text<'a> {
    let Scalars {
        scalar_type,
        words,
        validity,
    } = scalars;
    let scale = match scalar_type {
        ScalarType::Integer => Some(0),
        ScalarType::Decimal { scale } => Some(scale as usize),
        _ => None,
    };
    let in_slots = scale.and_then(|scale| {
        with_wide_vectors(
            #[inline(always)]
            || print_in_slots(words, scale, arena),
        )
    });
    let Printed { cells, region } =
        in_slots.unwrap_or_else(|| print_runs(scalar_type, words, arena));
    for (cell, &is_valid) in cells.iter_mut().zip(validity.unwrap_or_default()) {
        *cell = &cell[..cell.len() * usize::from(is_valid)];
    }
    Text {
        cells,
        may_be_empty: validity.is_some(),
        may_be_padded: false,
        region,
    }
}

/// Texts, and the bytes in which they lie.
struct Printed<'a> {
    cells: &'a mut [Cell<'a>],
    region: &'a [u8],
}

/// Dates and times mostly come in runs, whose rows share one text.
fn print_runs<'a>(scalar_type: ScalarType, words: &[i64], arena: &'a Bump) -> Printed<'a> {
    const USUAL_BYTES: usize = 24;
    let mut texts = Vec::with_capacity(USUAL_BYTES * words.len());
    let mut last_word = None;
    let mut start = 0;
    let bounds = arena.alloc_slice_fill_iter(words.iter().map(|&word| {
        if last_word.replace(word) != Some(word) {
            start = texts.len();
            scalar_type.write(word, &mut texts);
        }
        start..texts.len()
    }));
    let region = &*arena.alloc_slice_copy(&texts);
    let cells = arena.alloc_slice_fill_iter(bounds.iter().map(|bounds| &region[bounds.clone()]));
    Printed { cells, region }
}

impl ScalarType {
    /// Appends the text of a word.
    pub(crate) fn write(self, word: i64, out: &mut Vec<u8>) {
        match self {
            Self::Integer => write_integer(word, out),
            Self::Unsigned => write_integer((word ^ i64::MIN) as u64, out),
            Self::Decimal { scale } => {
                let mut digits = itoa::Buffer::new();
                write_scaled(word < 0, digits.format(word.unsigned_abs()), scale, out);
            }
            Self::Float32 => {
                let bits = flip_negative(word, i32::MAX.into());
                write_float(f32::from_bits(bits as u32), out);
            }
            Self::Float64 => write_float(f64::from_bits(flip_negative(word, i64::MAX) as u64), out),
            Self::Boolean => out.extend_from_slice(if word == 0 { b"false" } else { b"true" }),
            Self::Date => write_date(word, out),
            Self::TimeOfDay { ticks_per_second } => {
                let time = moment_of(word, ticks_per_second, false);
                write_clock(time.seconds, time.nanos, out);
            }
            Self::Timestamp {
                ticks_per_second,
                is_utc,
            } => {
                write_moment(moment_of(word, ticks_per_second, is_utc), out);
            }
            Self::Bucket(unit) => {
                out.extend_from_slice(unit.label_of_step(word).unwrap_or_default().as_bytes());
            }
        }
    }

    /// Whether some word may have this text, in any case. It errs towards yes.
    pub(crate) fn may_print(self, text: &[u8]) -> bool {
        let words: &[&[u8]] = match self {
            Self::Boolean => &[b"true", b"false"],
            Self::Float32 | Self::Float64 => &[b"nan", b"inf", b"-inf"],
            _ => &[],
        };
        matches!(text, [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
            || words.iter().any(|word| word.eq_ignore_ascii_case(text))
    }

    /// Whether printing a word is about as quick as looking its text up.
    pub(crate) fn prints_quickly(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal { .. })
    }

    /// Whether some text has a capital, as in `NaN`, a week's `W` or the `Z` of UTC.
    pub(crate) fn prints_capitals(self) -> bool {
        matches!(
            self,
            Self::Float32 | Self::Float64 | Self::Bucket(_) | Self::Timestamp { is_utc: true, .. }
        )
    }
}

fn moment_of(ticks: i64, per_second: i64, is_utc: bool) -> Moment {
    TimeScale::Ticks { per_second, is_utc }.moment(ticks)
}

pub(crate) fn write_moment(time: Moment, out: &mut Vec<u8>) {
    write_date(time.seconds.div_euclid(DAY), out);
    out.push(b' ');
    write_clock(time.seconds.rem_euclid(DAY), time.nanos, out);
    if time.is_absolute {
        out.push(b'Z');
    }
}

/// The fewest digits that read back as the same float of its own size, with no exponent.
pub(crate) fn write_float(float: impl zmij::Float, out: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let shortest = buffer.format(float);
    match shortest.strip_suffix(".0").unwrap_or(shortest) {
        "-0" => out.push(b'0'),
        // The standard library is slower, but never writes an exponent.
        text if text.contains('e') => {
            _ = write!(out, "{}", text.parse::<f64>().unwrap_or_default());
        }
        text => out.extend_from_slice(text.as_bytes()),
    }
}

fn write_integer(value: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// Any day of the Gregorian calendar, far beyond the years that `jiff` has.
fn write_date(days_since_1970: i64, out: &mut Vec<u8>) {
    // The calendar repeats every 400 years, so the day is looked up in the first such cycle.
    const DAYS_PER_CYCLE: i64 = 146_097;
    let cycles = days_since_1970.div_euclid(DAYS_PER_CYCLE);
    let seconds = days_since_1970.rem_euclid(DAYS_PER_CYCLE) * DAY;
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

/// Writes `digits` with a point before the last `scale` of them.
pub(crate) fn write_scaled(is_negative: bool, digits: &str, scale: u32, out: &mut Vec<u8>) {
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

/// Prints numbers with a point before their last `scale` digits, with no branch on their lengths.
/// `None` unless all have at most [`SLOT_DIGITS`].
#[inline(always)]
fn print_in_slots<'a>(words: &[i64], scale: usize, arena: &'a Bump) -> Option<Printed<'a>> {
    let greatest = words.iter().map(|word| word.unsigned_abs()).max()?;
    if greatest >= 10u64.pow(SLOT_DIGITS as u32) || scale >= SLOT_DIGITS {
        return None;
    }
    let spare_slots = WIDE_COPY_BYTES.div_ceil(SLOT_BYTES);
    let slots = arena.alloc_slice_fill_copy(words.len() + spare_slots, [0; SLOT_BYTES]);
    let has_high_digits = greatest >= EIGHT_DIGITS;
    let bounds = arena.alloc_slice_fill_copy(words.len(), [0; 2]);
    for ((slot, bounds), &word) in slots.iter_mut().zip(&mut *bounds).zip(words) {
        let magnitude = word.unsigned_abs();
        let (high, low) = if has_high_digits {
            (
                eight_digits((magnitude / EIGHT_DIGITS) as u32),
                magnitude % EIGHT_DIGITS,
            )
        } else {
            (0, magnitude)
        };
        let digits = u128::from(high) | u128::from(eight_digits(low as u32)) << u64::BITS;
        *bounds = fill_slot(slot, digits, word < 0, scale);
    }
    let slots = &*slots;
    let texts = slots.iter().zip(&*bounds);
    let cells = texts.map(|(slot, &[start, end])| &slot[start.into()..end.into()]);
    Some(Printed {
        cells: arena.alloc_slice_fill_iter(cells),
        region: slots.as_flattened(),
    })
}

/// Writes a place for the sign, then all `digits` with their point. Returns where the text starts
/// and ends, which leaves out the zeros at either end.
#[inline(always)]
fn fill_slot(
    slot: &mut [u8; SLOT_BYTES],
    digits: u128,
    is_negative: bool,
    scale: usize,
) -> [u8; 2] {
    let whole_digits = SLOT_DIGITS - scale;
    let text = (digits | u128::from_le_bytes([b'0'; SLOT_DIGITS])).to_le_bytes();
    let mut end = 1 + whole_digits;
    if scale > 0 {
        // The same digits one place later, of which those after the point stay.
        slot[2..][..SLOT_DIGITS].copy_from_slice(&text);
        let whole_mask = (1 << (8 * whole_digits)) - 1;
        let text = u128::from_le_bytes(text);
        let with_gap = text & whole_mask | text << 8 & !whole_mask;
        slot[1..][..SLOT_DIGITS].copy_from_slice(&with_gap.to_le_bytes());
        slot[end] = b'.';
        let fraction_digits = scale.saturating_sub(digits.leading_zeros() as usize / 8);
        end += fraction_digits + usize::from(fraction_digits > 0);
    } else {
        slot[1..][..SLOT_DIGITS].copy_from_slice(&text);
    }
    // Zero keeps its last digit.
    let leading_zeros = (digits.trailing_zeros() as usize / 8).min(whole_digits - 1);
    slot[leading_zeros] = b'-';
    [(leading_zeros + usize::from(!is_negative)) as u8, end as u8]
}

/// The decimal digits of a number below 10^8, one in each byte and the highest in the lowest.
#[inline(always)]
fn eight_digits(value: u32) -> u64 {
    let high = FOUR_DIGITS[(value / 10_000) as usize];
    let low = FOUR_DIGITS[(value % 10_000) as usize];
    u64::from(high) | (u64::from(low) << 32)
}

/// Looking digits up was measured to take two thirds of the time of working them out.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut value = 0;
    while value < table.len() {
        let digits = (value / 1000)
            | ((value / 100 % 10) << 8)
            | ((value / 10 % 10) << 16)
            | ((value % 10) << 24);
        table[value] = digits as u32;
        value += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use bumpalo::Bump;

    use super::*;

    #[test]
    fn numbers_in_slots_have_the_text_that_they_have_alone() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut in_slots = 0;
        for _ in 0..20_000 {
            let scale = rng.u32(..18);
            let power = 10i64.pow(rng.u32(..19));
            let random = rng.i64(..) >> rng.u32(..64);
            let words = [0, power - 1, -power, random, random / power * power];
            let arena = Bump::new();
            let Some(printed) = print_in_slots(&words, scale as usize, &arena) else {
                continue;
            };
            for (cell, word) in printed.cells.iter().zip(words) {
                let mut alone = Vec::new();
                ScalarType::Decimal { scale }.write(word, &mut alone);
                assert_eq!(*cell, alone);
                assert!(scale > 0 || alone == word.to_string().as_bytes());
            }
            in_slots += 1;
        }
        assert!(in_slots > 10_000, "{in_slots}");
    }
}
