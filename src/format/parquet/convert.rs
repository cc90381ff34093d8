//! Turns stored values into those of a column: scalars where a word can hold them, and else text.

use bumpalo::Bump;
use half::f16;
use num_bigint::{BigInt, Sign};

use super::schema::Meaning;
use crate::column::{
    Cell, ScalarType, Scalars, Text, TimeScale, Values, flip_negative, write_float, write_moment,
    write_scaled,
};
use crate::time::{DAY, Moment, NANOS_PER_SECOND};

const MICROS_PER_SECOND: i64 = 1_000_000;
/// NumPy's missing time, which fastparquet stores as it is in a column that has no nulls.
const NOT_A_TIME: i64 = i64::MIN;

/// `stored` has values of `size` bytes each, end to end.
pub(super) fn scalars<'a>(
    scalar_type: ScalarType,
    size: usize,
    stored: &[u8],
    arena: &'a Bump,
) -> Values<'a> {
    let narrow = stored.as_chunks().0.iter().copied().map(i32::from_le_bytes);
    let wide = stored.as_chunks().0.iter().copied().map(i64::from_le_bytes);
    let words = match (scalar_type, size) {
        (ScalarType::Unsigned, 4) => {
            let words = arena.alloc_slice_fill_iter(narrow.map(|bits| (bits as u32).into()));
            return of_words(ScalarType::Integer, words);
        }
        (ScalarType::Unsigned, _) => arena.alloc_slice_fill_iter(wide.map(|bits| bits ^ i64::MIN)),
        (ScalarType::Float32, _) => arena
            .alloc_slice_fill_iter(narrow.map(|bits| flip_negative(bits.into(), i32::MAX.into()))),
        (ScalarType::Float64, _) => {
            arena.alloc_slice_fill_iter(wide.map(|bits| flip_negative(bits, i64::MAX)))
        }
        (_, 1) => arena.alloc_slice_fill_iter(stored.iter().map(|&byte| byte.into())),
        (_, 4) => arena.alloc_slice_fill_iter(narrow.map(i64::from)),
        _ => arena.alloc_slice_fill_iter(wide),
    };
    if matches!(scalar_type, ScalarType::Timestamp { .. }) && words.contains(&NOT_A_TIME) {
        return print_without_missing_times(scalar_type, words, arena);
    }
    of_words(scalar_type, words)
}

/// As text, since a dictionary of words has no missing entry but its last.
#[cold]
fn print_without_missing_times<'a>(
    scalar_type: ScalarType,
    words: &'a [i64],
    arena: &'a Bump,
) -> Values<'a> {
    let validity = arena.alloc_slice_fill_iter(words.iter().map(|&word| word != NOT_A_TIME));
    let times = Values::Scalars(Scalars {
        scalar_type,
        words,
        validity: Some(validity),
    });
    Values::Text(times.to_text(arena))
}

fn of_words(scalar_type: ScalarType, words: &[i64]) -> Values<'_> {
    Values::Scalars(Scalars {
        scalar_type,
        words,
        validity: None,
    })
}

/// Converts values that have been cut apart, each to its stored bytes.
pub(super) fn cells<'a>(meaning: Meaning, stored: Text<'a>, arena: &'a Bump) -> Values<'a> {
    let cells = stored.cells;
    match meaning {
        Meaning::Bytes | Meaning::Scalar(_) => Values::Text(stored),
        Meaning::HalfFloat => print_each(cells, write_half, arena),
        Meaning::Uuid => print_uuids(cells, arena),
        Meaning::WideDecimal { scale } => match words_of(cells, decimal_word, arena) {
            Some(words) => of_words(ScalarType::Decimal { scale }, words),
            None => print_each(
                cells,
                |stored, out| write_decimal(stored, scale, out),
                arena,
            ),
        },
        Meaning::Int96 => int96_values(cells, arena),
    }
}

/// `None` unless each value has a word.
fn words_of<'a>(
    cells: &[Cell],
    word_of: impl Fn(Cell) -> Option<i64>,
    arena: &'a Bump,
) -> Option<&'a [i64]> {
    let words = arena.alloc_slice_fill_copy(cells.len(), 0);
    for (word, cell) in words.iter_mut().zip(cells) {
        *word = word_of(cell)?;
    }
    Some(words)
}

fn print_each<'a>(
    stored: &[Cell],
    write: impl Fn(Cell, &mut Vec<u8>),
    arena: &'a Bump,
) -> Values<'a> {
    let mut buffer = Vec::new();
    let cells = arena.alloc_slice_fill_iter(stored.iter().map(|stored| {
        buffer.clear();
        write(stored, &mut buffer);
        &*arena.alloc_slice_copy(&buffer)
    }));
    Values::Text(Text {
        may_be_empty: false,
        may_be_padded: false,
        ..Text::new(cells)
    })
}

/// It takes a third of the time of the `uuid` crate, which would need a copy of each text.
fn print_uuids<'a>(stored: &[Cell], arena: &'a Bump) -> Values<'a> {
    /// Where the two digits of each byte go.
    const PLACES: [usize; 16] = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
    let hex_digit = |value: usize| b"0123456789abcdef"[value];
    let pairs: [_; 256] = std::array::from_fn(|byte| [hex_digit(byte / 16), hex_digit(byte % 16)]);
    let texts = arena.alloc_slice_fill_copy(stored.len(), [b'-'; 36]);
    for (text, &stored) in texts.iter_mut().zip(stored) {
        let bytes: [u8; 16] = stored.try_into().unwrap_or_default();
        for (place, byte) in PLACES.into_iter().zip(bytes) {
            text[place..][..2].copy_from_slice(&pairs[usize::from(byte)]);
        }
    }
    let texts = &*texts;
    Values::Text(Text {
        cells: arena.alloc_slice_fill_iter(texts.iter().map(|text| &text[..])),
        may_be_empty: false,
        may_be_padded: false,
        region: texts.as_flattened(),
    })
}

/// The value of a big-endian integer of up to 16 bytes.
#[inline]
fn big_endian(stored: Cell) -> Option<i128> {
    if let Ok(bytes) = stored.try_into() {
        return Some(i128::from_be_bytes(bytes));
    }
    let is_negative = stored.first().is_some_and(|&first| first >= 0x80);
    let sign = -i128::from(is_negative);
    let value = stored
        .iter()
        .fold(sign, |value, &byte| value << 8 | i128::from(byte));
    (stored.len() < size_of::<i128>()).then_some(value)
}

fn decimal_word(stored: Cell) -> Option<i64> {
    big_endian(stored)?.try_into().ok()
}

fn write_decimal(stored: Cell, scale: u32, out: &mut Vec<u8>) {
    if let Some(value) = big_endian(stored) {
        let mut digits = itoa::Buffer::new();
        return write_scaled(value < 0, digits.format(value.unsigned_abs()), scale, out);
    }
    let value = BigInt::from_signed_bytes_be(stored);
    write_scaled(
        value.sign() == Sign::Minus,
        &value.magnitude().to_string(),
        scale,
        out,
    );
}

/// A word has the range for microseconds, or for nanoseconds up to the year 2262.
fn int96_values<'a>(cells: &[Cell], arena: &'a Bump) -> Values<'a> {
    for ticks_per_second in [MICROS_PER_SECOND, NANOS_PER_SECOND] {
        let word_of = |stored: Cell| int96(stored).ticks(ticks_per_second);
        if let Some(words) = words_of(cells, word_of, arena) {
            return of_words(
                ScalarType::Timestamp {
                    ticks_per_second,
                    is_utc: true,
                },
                words,
            );
        }
    }
    print_each(cells, |stored, out| write_moment(int96(stored), out), arena)
}

/// Spark computes the day with wrapping arithmetic, which is undone in the same way.
#[inline(always)]
fn int96(stored: Cell) -> Moment {
    const JULIAN_DAY_OF_1970: i64 = 2_440_588;
    const MICROS: TimeScale = TimeScale::Ticks {
        per_second: MICROS_PER_SECOND,
        is_utc: true,
    };
    let nanos_of_day = stored
        .first_chunk()
        .map_or(0, |&bytes| i64::from_le_bytes(bytes));
    let julian_day = stored
        .last_chunk()
        .map_or(0, |&bytes| i32::from_le_bytes(bytes));
    let micros = (i64::from(julian_day) - JULIAN_DAY_OF_1970)
        .wrapping_mul(DAY * MICROS_PER_SECOND)
        .wrapping_add(nanos_of_day.div_euclid(1_000));
    let mut time = MICROS.moment(micros);
    time.nanos += nanos_of_day.rem_euclid(1_000) as u32;
    time
}

fn write_half(stored: Cell, out: &mut Vec<u8>) {
    let bytes = stored.first_chunk().copied().unwrap_or_default();
    write_float(shorten(f16::from_le_bytes(bytes)), out);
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
