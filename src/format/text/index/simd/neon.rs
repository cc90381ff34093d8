//! NEON, which every 64-bit ARM CPU has.
//!
//! It has no instruction that makes a mask of a vector. The portable back end pays for that four
//! times in each mask, with a sum across the lanes. Here the block is loaded so that shifts merge
//! its four vectors first, which takes about half the instructions.

#![allow(unsafe_code)]

use std::arch::aarch64::{
    uint8x16_t, uint8x16x4_t, vceqq_u8, vdupq_n_u8, vget_lane_u64, vld4q_u8, vminq_s8, vminvq_s8,
    vreinterpret_u64_u8, vreinterpretq_s8_u8, vreinterpretq_u16_u8, vshrn_n_u16, vsriq_n_u8,
};

use crate::format::text::index::lanes::{BLOCK, Lanes, Masks};

/// The instructions. Every target that this module is compiled for has them.
#[derive(Clone, Copy)]
pub(super) struct Neon;

impl Lanes for Neon {
    #[inline(always)]
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks {
        // SAFETY: the target has NEON, and the load reads the 64 bytes of the block.
        unsafe { masks(vld4q_u8(block.as_ptr()), delimiter, quote) }
    }
}

/// Lane `n` of vector `k` in `block` is byte `4n + k`.
#[inline]
#[target_feature(enable = "neon")]
fn masks(block: uint8x16x4_t, delimiter: u8, quote: u8) -> Masks {
    let signed = |bytes: uint8x16_t| vreinterpretq_s8_u8(bytes);
    let first_half = vminq_s8(signed(block.0), signed(block.1));
    let second_half = vminq_s8(signed(block.2), signed(block.3));
    let smallest = vminvq_s8(vminq_s8(first_half, second_half));
    Masks {
        delimiter: equal(block, delimiter),
        quote: equal(block, quote),
        lf: equal(block, b'\n'),
        cr: equal(block, b'\r'),
        high_or_nul: u64::from(smallest < 1),
    }
}

/// The mask of the bytes of a block that equal `byte`.
#[inline]
#[target_feature(enable = "neon")]
fn equal(block: uint8x16x4_t, byte: u8) -> u64 {
    let wanted = vdupq_n_u8(byte);
    // Each step shifts one result in below another, until a lane has its four in both halves.
    let low_pair = vsriq_n_u8::<1>(vceqq_u8(block.1, wanted), vceqq_u8(block.0, wanted));
    let high_pair = vsriq_n_u8::<1>(vceqq_u8(block.3, wanted), vceqq_u8(block.2, wanted));
    let four = vsriq_n_u8::<2>(high_pair, low_pair);
    let doubled = vsriq_n_u8::<4>(four, four);
    // The middle byte of two lanes has half of each.
    let bits = vshrn_n_u16::<4>(vreinterpretq_u16_u8(doubled));
    vget_lane_u64::<0>(vreinterpret_u64_u8(bits))
}
