//! Prints integers and decimals a batch at a time, with no branch on their lengths.
//!
//! A number has `scale` digits after its point. Here *digits* are a word with one in each byte, the
//! highest in the lowest, as they stand in the text.

use std::hint::select_unpredictable;

use bumpalo::Bump;

use super::scalar::{ScalarType, Scalars};
use super::selection::Selection;
use super::text::{Cell, Text};
use crate::base::bytes::WIDE_COPY_BYTES;
use crate::base::sys::with_wide_vectors;

const EIGHT_DIGITS: u64 = 100_000_000;
pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
/// A longer number has a *slot*: three words of digits, and one into which its fraction moves.
type Slot = [u8; 32];
const SLOT_DIGITS: usize = 24;

/// Texts of up to eight bytes, each at the start of a word.
#[derive(Clone, Copy)]
pub(crate) struct ShortTexts<'a> {
    /// A few spare ones may follow.
    pub(crate) words: &'a [[u8; 8]],
    /// Zero for a value that has no such text.
    pub(crate) lengths: &'a [u8],
}

impl ScalarType {
    /// How many digits an integer or a decimal has after its point.
    pub(super) fn scale(self) -> Option<usize> {
        match self {
            Self::Integer => Some(0),
            Self::Decimal { scale } => Some(scale as usize),
            _ => None,
        }
    }
}

impl<'a> ShortTexts<'a> {
    /// Those of the numbers that fit, and are neither negative nor missing. `None` if the first does
    /// not fit, since few others will then.
    pub(crate) fn of(scalars: Scalars, arena: &'a Bump) -> Option<Self> {
        let scale = scalars.scalar_type.scale().filter(|&scale| scale < 7)?;
        // The point takes the place of a digit.
        let limit = if scale == 0 {
            EIGHT_DIGITS
        } else {
            EIGHT_DIGITS / 10
        };
        let numbers = scalars.words;
        numbers.first().filter(|&&first| (first as u64) < limit)?;
        let words = arena.alloc_slice_fill_copy(numbers.len() + WIDE_COPY_BYTES / 8, [0; 8]);
        let lengths = arena.alloc_slice_fill_copy(numbers.len(), 0);
        with_wide_vectors(
            #[inline(always)]
            || {
                write_digits(numbers, words);
                let texts = words.iter_mut().zip(&mut *lengths);
                for ((word, length), &number) in texts.zip(numbers) {
                    let (text, text_length) = short_text(u64::from_le_bytes(*word), scale as u64);
                    *word = text.to_le_bytes();
                    *length = select_unpredictable((number as u64) < limit, text_length as u8, 0);
                }
            },
        );
        for (length, &is_valid) in lengths.iter_mut().zip(scalars.validity.unwrap_or_default()) {
            *length *= u8::from(is_valid);
        }
        Some(Self { words, lengths })
    }

    /// The values that have no text here.
    pub(crate) fn misfits(self, arena: &'a Bump) -> Selection<'a> {
        if self.lengths.iter().copied().min() != Some(0) {
            return Selection::Rows(&[]);
        }
        let is_misfit = arena.alloc_slice_fill_iter(self.lengths.iter().map(|&length| length == 0));
        Selection::All(self.lengths.len()).narrow(is_misfit, arena)
    }

    pub(super) fn cells(self, arena: &'a Bump) -> &'a mut [Cell<'a>] {
        let texts = self.lengths.iter().zip(self.words);
        arena
            .alloc_slice_fill_iter(texts.map(|(&length, word)| &word[..usize::from(length).min(8)]))
    }
}

/// The digits of the low 32 bits of each number. Those of one with over eight are wrong.
///
/// Each step is a loop of its own, so that a vector holds as many numbers as that step allows.
#[inline(always)]
fn write_digits(numbers: &[i64], digits: &mut [[u8; 8]]) {
    const BLOCK: usize = 128;
    let mut halves = [[0; 2]; BLOCK];
    for (digits, numbers) in digits.chunks_mut(BLOCK).zip(numbers.chunks(BLOCK)) {
        for (half, &number) in halves.iter_mut().zip(numbers) {
            *half = [
                (number as u32 / 10_000) as u16,
                (number as u32 % 10_000) as u16,
            ];
        }
        let fours = digits.as_flattened_mut().as_chunks_mut().0;
        for (four, &half) in fours.iter_mut().zip(halves.as_flattened()) {
            *four = four_digits(half).to_le_bytes();
        }
    }
}

#[inline(always)]
const fn four_digits(value: u16) -> u32 {
    two_digits(value / 100) | two_digits(value % 100) << 16
}

#[inline(always)]
const fn two_digits(value: u16) -> u32 {
    ((value / 10) | ((value % 10) << 8)) as u32
}

/// The text and its length. If there is a point, the first of the eight digits is zero.
#[inline(always)]
fn short_text(mut digits: u64, scale: u64) -> (u64, u64) {
    let mut text = digits | ZEROS;
    let mut whole_digits = 8;
    let mut end = 8;
    if scale > 0 {
        whole_digits = 7 - scale;
        let point = u64::from(b'.') << (8 * whole_digits);
        let whole_part = (text >> 8) & ((1 << (8 * whole_digits)) - 1);
        text = whole_part | point | text & (u64::MAX << (8 * (whole_digits + 1)));
        let trailing_zeros = u64::from(digits.leading_zeros() / 8);
        end = select_unpredictable(trailing_zeros >= scale, whole_digits, 8 - trailing_zeros);
        digits >>= 8;
    }
    // Zero keeps its last digit.
    let last_whole_digit = 1 << (8 * (whole_digits - 1));
    let leading_zeros = u64::from((digits | last_whole_digit).trailing_zeros() / 8);
    (text >> (8 * leading_zeros), end - leading_zeros)
}

/// For numbers of any length and sign. `None` if they are of another type.
pub(super) fn print_in_slots<'a>(scalars: Scalars, arena: &'a Bump) -> Option<Text<'a>> {
    let is_unsigned = scalars.scalar_type == ScalarType::Unsigned;
    let scale = if is_unsigned {
        0
    } else {
        scalars.scalar_type.scale().filter(|&scale| scale <= 8)?
    };
    let numbers = scalars.words;
    let spare_slots = WIDE_COPY_BYTES / size_of::<Slot>();
    let slots = arena.alloc_slice_fill_copy(numbers.len() + spare_slots, Slot::default());
    let bounds = arena.alloc_slice_fill_copy(numbers.len(), [0; 2]);
    with_wide_vectors(
        #[inline(always)]
        || {
            for ((slot, bounds), &word) in slots.iter_mut().zip(&mut *bounds).zip(numbers) {
                *bounds = if is_unsigned {
                    fill_slot(slot, (word ^ i64::MIN) as u64, false, 0)
                } else {
                    fill_slot(slot, word.unsigned_abs(), word < 0, scale)
                };
            }
        },
    );
    let slots = &*slots;
    let texts = bounds.iter().zip(slots);
    let cells = texts.map(|(&[start, end], slot)| &slot[start.into()..end.into()]);
    Some(Text {
        region: slots.as_flattened(),
        ..Text::new(arena.alloc_slice_fill_iter(cells))
    })
}

/// Writes all digits of a number. Returns where its text starts and ends, which leaves out the zeros
/// at either end.
#[inline(always)]
fn fill_slot(slot: &mut Slot, magnitude: u64, is_negative: bool, scale: usize) -> [u8; 2] {
    let upper = magnitude / EIGHT_DIGITS;
    let high = u64::from(FOUR_DIGITS[(upper / EIGHT_DIGITS) as usize]) << 32;
    let middle = eight_digits((upper % EIGHT_DIGITS) as u32);
    let low = eight_digits((magnitude % EIGHT_DIGITS) as u32);
    for (word, digits) in slot.as_chunks_mut().0.iter_mut().zip([high, middle, low]) {
        *word = (digits | ZEROS).to_le_bytes();
    }
    let point = SLOT_DIGITS - scale;
    let mut end = point;
    if scale > 0 {
        let fraction = low >> (8 * (8 - scale));
        slot[point] = b'.';
        slot[point + 1..][..8].copy_from_slice(&(fraction | ZEROS).to_le_bytes());
        let fraction_digits = 8 - fraction.leading_zeros() as usize / 8;
        end += fraction_digits + usize::from(fraction != 0);
    }
    // Zero keeps its last digit. No number fills its slot, so there is room for the sign.
    let zero_bits = select_unpredictable(
        middle == 0,
        64 + low.trailing_zeros(),
        middle.trailing_zeros(),
    );
    let zero_bits = select_unpredictable(high == 0, 64 + zero_bits, high.trailing_zeros());
    let first_digit = (zero_bits as usize / 8).clamp(1, point - 1);
    slot[first_digit - 1] = b'-';
    [(first_digit - usize::from(is_negative)) as u8, end as u8]
}

/// The digits of a number below 10^8.
#[inline(always)]
pub(super) fn eight_digits(value: u32) -> u64 {
    let high = FOUR_DIGITS[(value / 10_000) as usize];
    let low = FOUR_DIGITS[(value % 10_000) as usize];
    u64::from(high) | (u64::from(low) << 32)
}

/// For one number at a time, looking digits up takes two thirds of the time of working them out.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut value = 0;
    while value < table.len() {
        table[value] = four_digits(value as u16);
        value += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_a_batch_have_the_text_that_they_have_alone() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let scale = rng.u32(..1 << rng.clone().u32(..6));
            let scalar_type = if rng.u8(..8) == 0 {
                ScalarType::Unsigned
            } else {
                ScalarType::Decimal { scale }
            };
            let power = 10i64.pow(rng.u32(..19));
            let random = rng.i64(..) >> rng.u32(..64);
            let mut words = [
                0,
                i64::MIN,
                i64::MAX,
                power,
                power - 1,
                -power,
                random,
                random / power * power,
            ];
            rng.shuffle(&mut words);
            let validity = words.map(|_| rng.u8(..8) > 0);
            let scalars = Scalars {
                scalar_type,
                words: &words,
                validity: Some(&validity),
            };
            let arena = Bump::new();
            let cells = crate::column::print::print_all(scalars, &arena).cells;
            for (row, word) in words.into_iter().enumerate() {
                let mut alone = Vec::new();
                scalar_type.write(word, &mut alone);
                assert!(scalar_type.scale() != Some(0) || alone == word.to_string().as_bytes());
                assert_eq!(cells[row], if validity[row] { &alone[..] } else { &[] });
            }
        }
    }
}
