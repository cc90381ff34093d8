//! The text that a scalar counts as. Saved sketches hold hashes of it, so it cannot change.
//!
//! One value has one text, whatever its scale, unit or size: `1.50` as a decimal and `1.5` as a
//! float are both `1.5`. `docs/input.md` has the table.

use std::io::Write;

use bumpalo::Bump;

use super::digits::{ShortTexts, ZEROS, eight_digits, print_in_slots};
use super::scalar::{ScalarType, Scalars, TimeScale, flip_negative};
use super::text::Text;
use crate::base::bytes::{append, has_any};
use crate::time::{DAY, Moment, Weekday};

/// No real decimal has more places. A damaged schema could claim two billion.
const MAX_SCALE: u32 = 1_000;

/// The text of each value. That of a missing one is empty.
pub(super) fn print_all<'a>(scalars: Scalars<'a>, arena: &'a Bump) -> Text<'a> {
    let text = match ShortTexts::of(scalars, arena) {
        Some(short) => {
            let cells = short.cells(arena);
            let misfits = short.misfits(arena);
            misfits.put(print_long(scalars.take(misfits, arena), arena).cells, cells);
            Text {
                region: short.words.as_flattened(),
                ..Text::new(cells)
            }
        }
        None => print_long(scalars, arena),
    };
    Text {
        may_be_empty: scalars.validity.is_some(),
        may_be_padded: false,
        ..text
    }
}

fn print_long<'a>(scalars: Scalars, arena: &'a Bump) -> Text<'a> {
    let Scalars {
        scalar_type,
        words,
        validity,
    } = scalars;
    let in_slots = print_in_slots(scalars, arena);
    let mut text = in_slots.unwrap_or_else(|| print_runs(scalar_type, words, arena));
    if let Some(validity) = validity {
        let cells = text.cells.iter().zip(validity);
        text.cells = arena.alloc_slice_fill_iter(
            cells.map(|(cell, &is_valid)| &cell[..cell.len() * usize::from(is_valid)]),
        );
    }
    text
}

/// Dates and times mostly come in runs, whose rows share one text, or at least one date.
fn print_runs<'a>(scalar_type: ScalarType, words: &[i64], arena: &'a Bump) -> Text<'a> {
    const USUAL_BYTES: usize = 24;
    let mut texts = Vec::with_capacity(USUAL_BYTES * words.len());
    let mut last_day = None;
    let mut date = Vec::new();
    let mut write = |word, texts: &mut Vec<u8>| {
        let ScalarType::Timestamp {
            ticks_per_second,
            is_utc,
        } = scalar_type
        else {
            return scalar_type.write(word, texts);
        };
        let time = moment_of(word, ticks_per_second, is_utc);
        let day = time.seconds.div_euclid(DAY);
        if last_day.replace(day) != Some(day) {
            date.clear();
            write_date(day, &mut date);
        }
        append(texts, &date);
        write_after_date(time, texts);
    };
    let mut last_word = None;
    let mut start = 0;
    let bounds = arena.alloc_slice_fill_iter(words.iter().map(|&word| {
        if last_word.replace(word) != Some(word) {
            start = texts.len();
            write(word, &mut texts);
        }
        start..texts.len()
    }));
    Text::copy_of(&texts, bounds, arena)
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
            Self::Weekday => out.extend_from_slice(Weekday::of_day(word).label().as_bytes()),
        }
    }

    /// Whether some word may have this text, in any case. It errs towards yes.
    pub(crate) fn may_print(self, text: &[u8]) -> bool {
        let words: &[&[u8]] = match self {
            Self::Weekday => return true,
            Self::Boolean => &[b"true", b"false"],
            Self::Float32 | Self::Float64 => &[b"nan", b"inf", b"-inf"],
            Self::Date | Self::Timestamp { .. } if text.len() < "1970-01-01".len() => return false,
            _ => &[],
        };
        matches!(text, [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
            || words.iter().any(|word| word.eq_ignore_ascii_case(text))
    }

    /// Whether printing a word is about as quick as looking its text up.
    pub(crate) fn prints_quickly(self) -> bool {
        self.scale().is_some() || self == Self::Unsigned
    }

    /// Whether some text has a capital, as in `NaN`, a week's `W` or the `Z` of UTC.
    pub(crate) fn prints_capitals(self) -> bool {
        matches!(
            self,
            Self::Float32
                | Self::Float64
                | Self::Bucket(_)
                | Self::Weekday
                | Self::Timestamp { is_utc: true, .. }
        )
    }
}

fn moment_of(ticks: i64, per_second: i64, is_utc: bool) -> Moment {
    TimeScale::Ticks { per_second, is_utc }.moment(ticks)
}

pub(crate) fn write_moment(time: Moment, out: &mut Vec<u8>) {
    write_date(time.seconds.div_euclid(DAY), out);
    write_after_date(time, out);
}

#[inline(always)]
fn write_after_date(time: Moment, out: &mut Vec<u8>) {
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
        text if has_any(text.as_bytes(), *b"e") => {
            _ = write!(out, "{}", text.parse::<f64>().unwrap_or_default());
        }
        text => append(out, text.as_bytes()),
    }
}

fn write_integer(value: impl itoa::Integer, out: &mut Vec<u8>) {
    append(out, itoa::Buffer::new().format(value).as_bytes());
}

/// Any day of the Gregorian calendar, far beyond the years that `jiff` has.
fn write_date(days_since_1970: i64, out: &mut Vec<u8>) {
    // The calendar repeats every 400 years. Counted from March, a leap day is the last of its year.
    const DAYS_PER_CYCLE: i64 = 146_097;
    const DAYS_PER_FOUR_YEARS: u32 = 1461;
    const MARCH_OF_YEAR_0: i64 = -719_468;
    let days = days_since_1970 - MARCH_OF_YEAR_0;
    let quarter_days = 4 * days.rem_euclid(DAYS_PER_CYCLE) as u32 + 3;
    let century = quarter_days / DAYS_PER_CYCLE as u32;
    let quarter_days = (quarter_days % DAYS_PER_CYCLE as u32) | 3;
    let year_of_cycle = 100 * century + quarter_days / DAYS_PER_FOUR_YEARS;
    let day_of_year = quarter_days % DAYS_PER_FOUR_YEARS / 4;
    // Five months have 153 days.
    let months_after_march = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * months_after_march + 2) / 5 + 1;
    let month = (months_after_march + 2) % 12 + 1;
    let year =
        400 * days.div_euclid(DAYS_PER_CYCLE) + i64::from(year_of_cycle + u32::from(month < 3));

    if year < 0 {
        out.push(b'-');
    }
    write_padded(year.abs() / 100, out);
    let year_of_century = (year.abs() % 100) as u32;
    out.extend_from_slice(&three_pairs([year_of_century, month, day], b'-'));
}

#[inline(always)]
fn write_clock(seconds: i64, nanos: u32, out: &mut Vec<u8>) {
    if let 0..DAY = seconds {
        let seconds = seconds as u32;
        out.extend_from_slice(&three_pairs(
            [seconds / 3600, seconds / 60 % 60, seconds % 60],
            b':',
        ));
    } else {
        write_padded(seconds / 3600, out);
        for part in [seconds / 60 % 60, seconds % 60] {
            out.push(b':');
            write_padded(part, out);
        }
    }
    if nanos > 0 {
        let later_digits = eight_digits(nanos % 100_000_000);
        out.extend_from_slice(&[b'.', b'0' + (nanos / 100_000_000) as u8]);
        out.extend_from_slice(&(later_digits | ZEROS).to_le_bytes());
        out.truncate(out.len() - later_digits.leading_zeros() as usize / 8);
    }
}

/// Three numbers below 100, with a separator between them. It is made as one word, since bytes that are
/// written apart stall the load that copies them.
#[inline(always)]
fn three_pairs([first, second, third]: [u32; 3], separator: u8) -> [u8; 8] {
    let digits = eight_digits(1_000_000 * first + 1000 * second + third);
    let zeros = u64::from_le_bytes([b'0', b'0', separator, b'0', b'0', separator, b'0', b'0']);
    (digits | zeros).to_le_bytes()
}

/// Writes at least two digits.
#[inline(always)]
fn write_padded(value: i64, out: &mut Vec<u8>) {
    match value {
        0..100 => out.extend_from_slice(&[b'0' + value as u8 / 10, b'0' + value as u8 % 10]),
        _ => write_integer(value, out),
    }
}

/// `out` ends in a point and digits. The point goes too if all of those are zeros.
pub(crate) fn drop_trailing_zeros(out: &mut Vec<u8>) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timestamps_are_written_as_jiff_writes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        // One whole cycle of the calendar, and some of the next.
        for day in -100_000..50_000 {
            let nanos = rng.u32(..1_000_000_000);
            let nanos = nanos - nanos % 10u32.pow(rng.u32(..10));
            let seconds = day * DAY + rng.i64(0..DAY);
            let mut text = Vec::new();
            write_moment(Moment::stored(seconds, nanos, true), &mut text);
            let expected = jiff::Timestamp::new(seconds, nanos as i32)
                .unwrap()
                .to_string();
            assert_eq!(text, expected.replace('T', " ").as_bytes());
        }
    }
}
