//! AVX-512 and AVX2. Only `detect` makes a value of either type, and only on a CPU with the
//! features it uses.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use crate::format::text::index::lanes::{BLOCK, Lanes, Masks};
use crate::format::text::index::{Dialect, Index, vector};

/// Defines a back end's type. One list of CPU features serves both to detect them and to compile
/// for them, so the two cannot differ.
macro_rules! back_end {
    ($name:ident, $($feature:tt),+) => {
        /// Proof that the CPU has this back end's features.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                if $(is_x86_feature_detected!($feature))&&+ {
                    Some(Self(()))
                } else {
                    None
                }
            }

            pub(super) fn index(
                self,
                dialect: &Dialect,
                text: &[u8],
                start: usize,
                after_cr: bool,
                index: &mut Index,
            ) {
                /// The whole vector path is inlined here, and so may use the features.
                $(#[target_feature(enable = $feature)])+
                fn with_features(
                    lanes: $name,
                    dialect: &Dialect,
                    text: &[u8],
                    start: usize,
                    after_cr: bool,
                    index: &mut Index,
                ) {
                    vector::index(lanes, dialect, text, start, after_cr, index);
                }
                // SAFETY: `self` exists, so the CPU has the features.
                unsafe { with_features(self, dialect, text, start, after_cr, index) }
            }
        }
    };
}

back_end!(
    Avx512,
    "avx512f",
    "avx512bw",
    "avx512vbmi2",
    "avx512vpopcntdq",
    "pclmulqdq",
    "bmi1",
    "bmi2",
    "popcnt"
);
back_end!(Avx2, "avx2", "pclmulqdq", "bmi1", "bmi2", "popcnt");

/// [`Lanes::prefix_xor`] in one instruction: a carry-less multiplication by all ones.
#[inline]
#[target_feature(enable = "pclmulqdq")]
fn prefix_xor(bits: u64) -> u64 {
    let bits = _mm_cvtsi64_si128(bits as i64);
    let product = _mm_clmulepi64_si128::<0>(bits, _mm_set1_epi8(-1));
    _mm_cvtsi128_si64(product) as u64
}

/// The numbers from 0 to 63. Compressing them by a mask leaves the offsets of its set bits.
static BYTE_OFFSETS: [u8; BLOCK] = {
    let mut offsets = [0; BLOCK];
    let mut at = 0;
    while at < BLOCK {
        offsets[at] = at as u8;
        at += 1;
    }
    offsets
};

impl Lanes for Avx512 {
    #[inline(always)]
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks {
        // SAFETY: the CPU has the features, and the unaligned load covers exactly the block.
        unsafe {
            let bytes = _mm512_loadu_si512(block.as_ptr().cast());
            Masks {
                delimiter: _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(delimiter as i8)),
                quote: _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(quote as i8)),
                lf: _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b'\n' as i8)),
                cr: _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b'\r' as i8)),
                high_or_nul: _mm512_cmplt_epi8_mask(bytes, _mm512_set1_epi8(1)),
            }
        }
    }

    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        // SAFETY: the CPU has the feature.
        unsafe { prefix_xor(bits) }
    }

    #[inline(always)]
    fn list(self, bits: u64, base: u32, out: &mut [u32]) -> usize {
        let count = bits.count_ones() as usize;
        let out = out[..BLOCK].as_mut_ptr().cast::<__m512i>();
        // SAFETY: the CPU has the features. The load covers exactly the table, and the four
        // unaligned stores of 16 offsets each stay within the 64 that the slicing above checked.
        unsafe {
            let all_offsets = _mm512_loadu_si512(BYTE_OFFSETS.as_ptr().cast());
            let offsets = _mm512_maskz_compress_epi8(bits, all_offsets);
            let base = _mm512_set1_epi32(base as i32);
            // Widens 16 of the offsets from bytes to `u32`, adds the base, and stores them.
            macro_rules! store {
                ($quarter:literal) => {
                    let bytes = _mm512_extracti32x4_epi32::<$quarter>(offsets);
                    let widened = _mm512_cvtepu8_epi32(bytes);
                    _mm512_storeu_si512(out.add($quarter), _mm512_add_epi32(widened, base));
                };
            }
            store!(0);
            if count > 16 {
                store!(1);
                if count > 32 {
                    store!(2);
                    store!(3);
                }
            }
        }
        count
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks {
        // SAFETY: the CPU has the features, and the two unaligned loads cover exactly the block.
        unsafe {
            let halves = block.as_ptr().cast::<__m256i>();
            let low = _mm256_loadu_si256(halves);
            let high = _mm256_loadu_si256(halves.add(1));
            // The mask of the bytes of the block that equal the given one.
            macro_rules! equal {
                ($byte:expr) => {{
                    let byte = _mm256_set1_epi8($byte as i8);
                    let low_bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(low, byte)) as u32;
                    let high_bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(high, byte)) as u32;
                    u64::from(low_bits) | u64::from(high_bits) << 32
                }};
            }
            let smallest = _mm256_min_epi8(low, high);
            let below_one = _mm256_cmpgt_epi8(_mm256_set1_epi8(1), smallest);
            Masks {
                delimiter: equal!(delimiter),
                quote: equal!(quote),
                lf: equal!(b'\n'),
                cr: equal!(b'\r'),
                high_or_nul: u64::from(_mm256_movemask_epi8(below_one) as u32),
            }
        }
    }

    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        // SAFETY: the CPU has the feature.
        unsafe { prefix_xor(bits) }
    }
}
