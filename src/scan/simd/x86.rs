//! AVX-512 and AVX2. Only `detect` makes a value of either type, and only on a CPU with the features it uses.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{BLOCK, Lanes, Masks};
use crate::scan::{Dialect, Index, vector};

macro_rules! back_end {
    ($name:ident, $($feature:tt),+) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }

            pub(super) fn index(self, dialect: &Dialect, text: &[u8], start: usize, after_cr: bool, index: &mut Index) {
                $(#[target_feature(enable = $feature)])+
                fn compiled(lanes: $name, dialect: &Dialect, text: &[u8], start: usize, after_cr: bool, index: &mut Index) {
                    vector::index(lanes, dialect, text, start, after_cr, index);
                }
                // SAFETY: `self` exists, so the CPU has the features.
                unsafe { compiled(self, dialect, text, start, after_cr, index) }
            }
        }
    };
}

back_end!(Avx512, "avx512f", "avx512bw", "avx512vbmi2", "avx512vpopcntdq", "pclmulqdq", "bmi1", "bmi2", "popcnt");
back_end!(Avx2, "avx2", "pclmulqdq", "bmi1", "bmi2", "popcnt");

/// A carry-less multiplication by all ones.
#[inline]
#[target_feature(enable = "pclmulqdq")]
fn prefix_xor(bits: u64) -> u64 {
    _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(bits as i64), _mm_set1_epi8(-1))) as u64
}

static BYTE_OFFSETS: [u8; BLOCK] = {
    let (mut offsets, mut at) = ([0; BLOCK], 0);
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
                high: _mm512_movepi8_mask(bytes),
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
        // SAFETY: the CPU has the features. The load covers exactly the table, and the four unaligned stores of
        // 16 offsets each stay within the 64 that the slicing above checked.
        unsafe {
            let offsets = _mm512_maskz_compress_epi8(bits, _mm512_loadu_si512(BYTE_OFFSETS.as_ptr().cast()));
            let base = _mm512_set1_epi32(base as i32);
            macro_rules! store {
                ($quarter:literal) => {
                    let widened = _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32::<$quarter>(offsets));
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
            let (low, high) = (_mm256_loadu_si256(halves), _mm256_loadu_si256(halves.add(1)));
            macro_rules! equal {
                ($byte:expr) => {{
                    let byte = _mm256_set1_epi8($byte as i8);
                    u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(low, byte)) as u32)
                        | u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(high, byte)) as u32) << 32
                }};
            }
            Masks {
                delimiter: equal!(delimiter),
                quote: equal!(quote),
                lf: equal!(b'\n'),
                cr: equal!(b'\r'),
                high: u64::from(_mm256_movemask_epi8(_mm256_or_si256(low, high)) as u32),
            }
        }
    }

    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        // SAFETY: the CPU has the feature.
        unsafe { prefix_xor(bits) }
    }
}
