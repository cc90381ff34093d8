//! Hashes texts of up to eight bytes that are given as words.
//!
//! For such a text, XXH3 is a few multiplications of one word. With no branch on the length, the
//! compiler does several texts at once.

use std::hint::select_unpredictable;

use bumpalo::Bump;

use crate::base::sys::with_wide_vectors;
use crate::column::ShortTexts;

/// XXH3 has another formula below this length.
const LEAST_MIDDLE_LENGTH: u8 = 4;

/// The XXH3 hash of each text. That of an empty one is wrong.
pub(super) fn xxh3_of_short<'a>(texts: ShortTexts, arena: &'a Bump) -> &'a mut [u64] {
    let hashes = arena.alloc_slice_fill_copy(texts.lengths.len(), 0);
    let pairs = || texts.words.iter().zip(texts.lengths);
    with_wide_vectors(
        #[inline(always)]
        || {
            for (hash, (&word, &length)) in hashes.iter_mut().zip(pairs()) {
                *hash = of_four_to_eight(u64::from_le_bytes(word), length.into());
            }
            if texts.lengths.iter().copied().min() >= Some(LEAST_MIDDLE_LENGTH) {
                return;
            }
            for (hash, (&word, &length)) in hashes.iter_mut().zip(pairs()) {
                let of_tiny = of_one_to_three(u64::from_le_bytes(word), length.into());
                *hash = select_unpredictable(length < LEAST_MIDDLE_LENGTH, of_tiny, *hash);
            }
        },
    );
    hashes
}

// The constants are XXH3's own, for a seed of 0.

#[inline(always)]
fn of_four_to_eight(text: u64, length: u64) -> u64 {
    const SECRET: u64 = 0xc73a_b174_c5ec_d5a2;
    const PRIME: u64 = 0x9fb2_1c65_1e98_df25;
    let last_four = (text >> (8 * (length.wrapping_sub(4) % 8))) as u32;
    let mut hash = ((text << 32) | u64::from(last_four)) ^ SECRET;
    hash ^= hash.rotate_left(49) ^ hash.rotate_left(24);
    hash = hash.wrapping_mul(PRIME);
    hash ^= (hash >> 35) + length;
    hash = hash.wrapping_mul(PRIME);
    hash ^ (hash >> 28)
}

#[inline(always)]
fn of_one_to_three(text: u64, length: u64) -> u64 {
    const SECRET: u64 = 0x8727_5a9b;
    const PRIMES: [u64; 2] = [0xc2b2_ae3d_27d4_eb4f, 0x1656_67b1_9e37_79f9];
    let byte_at = |index: u64| (text >> (8 * (index % 8))) & 0xff;
    let middle = byte_at(length / 2);
    let last = byte_at(length.wrapping_sub(1));
    let mut hash = (middle << 24 | byte_at(0) << 16 | length << 8 | last) ^ SECRET;
    hash = hash.wrapping_mul(PRIMES[0]);
    hash = (hash ^ (hash >> 29)).wrapping_mul(PRIMES[1]);
    hash ^ (hash >> 32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_has_the_hash_of_its_first_bytes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for shortest in 1..=8 {
            let words: Vec<_> = (0..500).map(|_| rng.u64(..).to_le_bytes()).collect();
            let lengths: Vec<_> = (0..500).map(|_| rng.u8(shortest..=8)).collect();
            let texts = words
                .iter()
                .zip(&lengths)
                .map(|(word, &length)| &word[..length.into()]);
            let expected: Vec<_> = texts.map(xxhash_rust::xxh3::xxh3_64).collect();
            let texts = ShortTexts {
                words: &words,
                lengths: &lengths,
            };
            assert_eq!(xxh3_of_short(texts, &Bump::new()), expected);
        }
    }
}
