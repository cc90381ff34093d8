//! Sixteen bytes at a time through `wide`: SSE2 on x86-64, NEON on ARM.

use wide::u8x16;

use super::{BLOCK, Lanes, Masks};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Lanes for Portable {
    #[inline(always)]
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks {
        let quarters = block.as_chunks::<16>().0;
        let [a, b, c, d] = std::array::from_fn(|quarter| u8x16::from_array(quarters[quarter]));
        let equal = |byte: u8| {
            let mask = |quarter: u8x16| u64::from(quarter.simd_eq(u8x16::splat(byte)).to_bitmask());
            mask(a) | mask(b) << 16 | mask(c) << 32 | mask(d) << 48
        };
        let top_bit = u8x16::splat(0x80);
        let high = ((a | b | c | d) & top_bit).simd_eq(top_bit).to_bitmask().into();
        Masks { delimiter: equal(delimiter), quote: equal(quote), lf: equal(b'\n'), cr: equal(b'\r'), high }
    }
}
