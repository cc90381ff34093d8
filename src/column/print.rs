//! The text that a scalar counts as. Saved sketches hold hashes of it, so it cannot change.
//!
//! One value has one text, whatever its scale, unit or size: `1.50` as a decimal and `1.5` as a
//! float are both `1.5`. `docs/parquet.md` has the table.

use std::io::Write;

use bumpalo::Bump;

use super::scalar::{ScalarType, Scalars, TimeScale, flip_negative};
use super::text::Cell;
use crate::time::{DAY, Moment};

/// No real decimal has more places. A damaged schema could claim two billion.
const MAX_SCALE: u32 = 1_000;

/// The text of each value. That of a missing one is empty.
pub(super) fn print_all<'a>(scalars: Scalars, arena: &'a Bump) -> &'a [Cell<'a>] {
    let cells = match scalars.scalar_type {
        ScalarType::Integer => print_integers(scalars.words, arena),
        scalar_type => print_runs(scalar_type, scalars.words, arena),
    };
    for (cell, &is_valid) in cells.iter_mut().zip(scalars.validity.unwrap_or_default()) {
        *cell = &cell[..cell.len() * usize::from(is_valid)];
    }
    cells
}

/// Dates and times mostly come in runs, whose rows share one text.
fn print_runs<'a>(scalar_type: ScalarType, words: &[i64], arena: &'a Bump) -> &'a mut [Cell<'a>] {
    let mut buffer = Vec::new();
    let mut last_word = None;
    let mut last_text = Cell::default();
    arena.alloc_slice_fill_iter(words.iter().map(|&word| {
        if last_word != Some(word) {
            buffer.clear();
            scalar_type.write(word, &mut buffer);
            last_word = Some(word);
            last_text = arena.alloc_slice_copy(&buffer);
        }
        last_text
    }))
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

fn print_integers<'a>(values: &[i64], arena: &'a Bump) -> &'a mut [Cell<'a>] {
    const EIGHT_DIGITS: u64 = 100_000_000;
    let cells = arena.alloc_slice_fill_copy(values.len(), Cell::default());
    let texts = arena.alloc_slice_fill_copy(values.len(), [0; 8]);
    for ((cell, text), &value) in cells.iter_mut().zip(texts).zip(values) {
        *cell = if (value as u64) < EIGHT_DIGITS {
            let digits = eight_digits(value as u32);
            // Zero keeps its last digit.
            let leading_zeros = (digits | (1 << 56)).trailing_zeros() as usize / 8;
            *text = (digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes();
            &text[leading_zeros..]
        } else {
            arena.alloc_slice_copy(itoa::Buffer::new().format(value).as_bytes())
        };
    }
    cells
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

    #[test]
    fn integers_are_written_as_the_standard_library_writes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let around_powers =
            (0..19).flat_map(|power| [-1, 0, 1].map(|step| 10i64.pow(power) + step));
        let random = (0..20_000).map(|_| rng.i64(..) >> rng.u32(..64));
        let values: Vec<_> = around_powers.chain(random).chain([i64::MIN]).collect();
        for (cell, value) in super::print_integers(&values, &Bump::new())
            .iter()
            .zip(&values)
        {
            assert_eq!(*cell, value.to_string().as_bytes());
        }
    }
}
