//! Sixteen bytes at a time through `wide`: SSE2 on x86-64, NEON on ARM.

use wide::u8x16;

use crate::format::text::index::lanes::{BLOCK, Lanes, Masks};

/// The instructions that every CPU of the target has.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Lanes for Portable {
    #[inline(always)]
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks {
        let quarters = block.as_chunks::<16>().0;
        let quarters = std::array::from_fn(|quarter| u8x16::from_array(quarters[quarter]));
        let [first, second, third, fourth] = quarters;

        let top_bit = u8x16::splat(0x80);
        let smallest = first.min(second).min(third.min(fourth));
        let nul = smallest.simd_eq(u8x16::splat(0));
        let top_bits = (first | second | third | fourth | nul) & top_bit;
        let high_or_nul = u64::from(top_bits.simd_eq(top_bit).to_bitmask());
        Masks {
            delimiter: equal(quarters, delimiter),
            quote: equal(quarters, quote),
            lf: equal(quarters, b'\n'),
            cr: equal(quarters, b'\r'),
            high_or_nul,
        }
    }
}

/// The mask of the bytes of a block that equal `byte`.
#[inline(always)]
fn equal([first, second, third, fourth]: [u8x16; 4], byte: u8) -> u64 {
    let mask = |quarter: u8x16| u64::from(quarter.simd_eq(u8x16::splat(byte)).to_bitmask());
    mask(first) | mask(second) << 16 | mask(third) << 32 | mask(fourth) << 48
}
