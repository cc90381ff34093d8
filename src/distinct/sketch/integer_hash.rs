//! Hashes integers as their decimal text, without writing that text out.
//!
//! For four to eight bytes, XXH3 is a few multiplications of one word. That word can be worked out
//! from the number, and with no branch, so that the compiler does several numbers at once. It was
//! measured to take a third of the time of printing and then hashing. Smaller numbers are looked up.

use std::array;
use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::LazyLock;

use bumpalo::Bump;

use super::hash::HashKind;
use crate::base::sys;

/// The numbers that have four to eight digits.
const SHORT: Range<i64> = 1_000..100_000_000;

/// The numbers that are looked up or [`SHORT`], and so need no printing.
const UNPRINTED: Range<i64> = 0..SHORT.end;

/// The XXH3 hashes of the numbers that have one to three digits.
static TINY_HASHES: LazyLock<[u64; SHORT.start as usize]> = LazyLock::new(|| {
    array::from_fn(|number| HashKind::Xxh3.of(itoa::Buffer::new().format(number).as_bytes()))
});

impl HashKind {
    /// The hashes of the texts of `values`. `None` if those had better be printed.
    pub(crate) fn of_integers<'a>(self, values: &[i64], arena: &'a Bump) -> Option<&'a mut [u64]> {
        if self != Self::Xxh3 || !UNPRINTED.contains(values.first()?) {
            return None;
        }
        let hashes = arena.alloc_slice_fill_copy(values.len(), 0);
        let are_all_short = sys::with_wide_vectors(
            #[inline(always)]
            || hash_as_short(values, hashes),
        );
        if !are_all_short {
            if !values.iter().all(|value| UNPRINTED.contains(value)) {
                return None;
            }
            look_up_tiny(values, hashes);
        }
        Some(hashes)
    }
}

fn is_tiny(value: &i64) -> bool {
    (0..SHORT.start).contains(value)
}

/// Sets the hashes of the values that have one to three digits, and keeps the others.
fn look_up_tiny(values: &[i64], hashes: &mut [u64]) {
    let table = &*TINY_HASHES;
    for (hash, value) in hashes.iter_mut().zip(values) {
        // Skewed ids mix lengths at random, so a branch would often be mispredicted.
        let looked_up = table[(*value as usize).min(table.len() - 1)];
        *hash = select_unpredictable(is_tiny(value), looked_up, *hash);
    }
}

/// Sets the hashes of the values that are [`SHORT`], and spoils the others. Returns whether all are.
///
/// Each step is a loop of its own, so that a vector holds as many numbers as that step allows.
#[inline(always)]
fn hash_as_short(values: &[i64], hashes: &mut [u64]) -> bool {
    const BLOCK: usize = 128;
    let mut others = 0;
    let mut numbers = [0; BLOCK];
    let mut halves = [[0; 2]; BLOCK];
    let mut digits = [[0; 2]; BLOCK];
    for (hashes, values) in hashes.chunks_mut(BLOCK).zip(values.chunks(BLOCK)) {
        for (number, &value) in numbers.iter_mut().zip(values) {
            // For any other value, one of the two differences is negative.
            others |= value.wrapping_sub(SHORT.start) | (SHORT.end - 1).wrapping_sub(value);
            *number = value as u32;
        }
        for (half, &number) in halves.iter_mut().zip(&numbers) {
            *half = [(number / 10_000) as u16, (number % 10_000) as u16];
        }
        for (four, &half) in digits
            .as_flattened_mut()
            .iter_mut()
            .zip(halves.as_flattened())
        {
            *four = four_digits(half);
        }
        for (hash, &[high, low]) in hashes.iter_mut().zip(&digits) {
            *hash = short_xxh3(u64::from(high) | (u64::from(low) << 32));
        }
    }
    others >= 0
}

/// `digits` has a decimal digit in each byte, the highest in the lowest.
#[inline(always)]
fn short_xxh3(digits: u64) -> u64 {
    // These are XXH3's own, for a seed of 0.
    const SECRET: u64 = 0xc73a_b174_c5ec_d5a2;
    const PRIME: u64 = 0x9fb2_1c65_1e98_df25;
    let leading_zeros = u64::from(digits.trailing_zeros() / 8 % 8);
    let text = digits | u64::from_le_bytes(*b"00000000");
    let first_four = text >> (8 * leading_zeros);
    let last_four = text >> 32;

    let mut hash = ((first_four << 32) | last_four) ^ SECRET;
    hash ^= hash.rotate_left(49) ^ hash.rotate_left(24);
    hash = hash.wrapping_mul(PRIME);
    hash ^= (hash >> 35) + (8 - leading_zeros);
    hash = hash.wrapping_mul(PRIME);
    hash ^ (hash >> 28)
}

/// The digits of a number below 10,000, one in each byte and the highest in the lowest.
#[inline(always)]
fn four_digits(value: u16) -> u32 {
    let two_digits = |pair: u16| u32::from((pair / 10) | ((pair % 10) << 8));
    two_digits(value / 100) | (two_digits(value % 100) << 16)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_hashed_as_text(values: &[i64]) {
        let of_text = |value: &i64| HashKind::Xxh3.of(value.to_string().as_bytes());
        let expected: Vec<_> = values.iter().map(of_text).collect();
        assert_eq!(
            HashKind::Xxh3.of_integers(values, &Bump::new()).unwrap(),
            expected
        );
    }

    #[test]
    fn short_numbers_have_the_hash_of_their_text() {
        assert_hashed_as_text(&Vec::from_iter(SHORT.step_by(997)));
    }

    #[test]
    fn tiny_numbers_have_the_hash_of_their_text() {
        assert_hashed_as_text(&Vec::from_iter(0..1_100));
    }

    #[test]
    fn a_number_of_any_length_may_stand_among_short_ones() {
        let around_powers = (0..19).flat_map(|power| [-1, 0].map(|step| 10i64.pow(power) + step));
        for value in around_powers
            .chain([i64::MAX, (1 << 32) + 5000])
            .flat_map(|value| [value, -value - 1])
        {
            let values = [1234, value, 5678];
            if UNPRINTED.contains(&value) {
                assert_hashed_as_text(&values);
            } else {
                assert_eq!(HashKind::Xxh3.of_integers(&values, &Bump::new()), None);
            }
        }
    }
}
