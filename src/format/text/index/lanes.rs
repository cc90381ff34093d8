//! What the vector path needs from a CPU: 64 bytes as bit masks, and a mask as a list of offsets.

use crate::base::bytes::prefix_xor_by_shifts;

/// The number of bytes that are indexed at a time, one for each bit of a mask.
pub(super) const BLOCK: usize = 64;

/// Where a block has each kind of byte. Bit `n` is about byte `n`.
pub(super) struct Masks {
    pub(super) delimiter: u64,
    pub(super) quote: u64,
    pub(super) lf: u64,
    pub(super) cr: u64,
    /// Non-zero if any byte is not ASCII, or is NUL; which bits are set means nothing. As signed
    /// bytes, those are the ones below 1.
    pub(super) high_or_nul: u64,
}

/// A set of vector instructions. A value of such a type is proof that the CPU has them.
pub(super) trait Lanes: Copy {
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks;

    /// Bit `n` of the result is the parity of bits 0 to `n`.
    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        prefix_xor_by_shifts(bits)
    }

    /// Writes `base + n` for each set bit `n`, and returns how many. The rest of `out[..BLOCK]` is
    /// scratch space.
    #[inline(always)]
    fn list(self, mut bits: u64, base: u32, out: &mut [u32]) -> usize {
        let count = bits.count_ones() as usize;
        let out = &mut out[..BLOCK];
        // Writing a fixed number at a time trades a few wasted stores for a branch that is rarely
        // mispredicted.
        list_lowest(&mut bits, base, &mut out[..4]);
        if count > 4 {
            list_lowest(&mut bits, base, &mut out[4..8]);
            let mut done = 8;
            while done < count {
                list_lowest(&mut bits, base, &mut out[done..done + 8]);
                done += 8;
            }
        }
        count
    }
}

/// Fills `slots` with the offsets of the lowest set bits, and clears those bits. If the bits run
/// out, the remaining slots get a value that means nothing.
#[inline(always)]
fn list_lowest(bits: &mut u64, base: u32, slots: &mut [u32]) {
    for slot in slots {
        *slot = base + bits.trailing_zeros();
        *bits &= bits.wrapping_sub(1);
    }
}
