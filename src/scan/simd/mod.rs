//! The back ends, which turn 64 bytes into bit masks and a mask into offsets.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::{Dialect, Index, vector};

pub(super) const BLOCK: usize = 64;

/// Bit `n` is about byte `n`.
pub(super) struct Masks {
    pub(super) delimiter: u64,
    pub(super) quote: u64,
    pub(super) lf: u64,
    pub(super) cr: u64,
    /// Non-zero if any byte is not ASCII.
    pub(super) high: u64,
}

#[inline(always)]
pub(super) fn shifted_prefix_xor(mut bits: u64) -> u64 {
    for shift in [1, 2, 4, 8, 16, 32] {
        bits ^= bits << shift;
    }
    bits
}

/// A value of such a type is proof that the CPU has its instructions.
pub(super) trait Lanes: Copy {
    fn masks(self, block: &[u8; BLOCK], delimiter: u8, quote: u8) -> Masks;

    /// Bit `n` of the result is the parity of bits 0 to `n`.
    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        shifted_prefix_xor(bits)
    }

    /// Writes `base + n` for each set bit `n`, and returns how many. The rest of `out[..BLOCK]` is scratch space.
    #[inline(always)]
    fn list(self, mut bits: u64, base: u32, out: &mut [u32]) -> usize {
        let count = bits.count_ones() as usize;
        // Writing a fixed number at a time trades a few wasted stores for a branch that is rarely mispredicted.
        let mut write = |slots: &mut [u32]| {
            for slot in slots {
                *slot = base + bits.trailing_zeros();
                bits &= bits.wrapping_sub(1);
            }
        };
        let out = &mut out[..BLOCK];
        write(&mut out[..4]);
        if count > 4 {
            write(&mut out[4..8]);
            let mut done = 8;
            while done < count {
                write(&mut out[done..done + 8]);
                done += 8;
            }
        }
        count
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    Portable,
    /// No masks: the byte-at-a-time machine does everything.
    Scalar,
}

impl Backend {
    /// Those this CPU can run, fastest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let special = [x86::Avx512::detect().map(Self::Avx512), x86::Avx2::detect().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let special: [Option<Self>; 0] = [];
        special.into_iter().flatten().chain([Self::Portable, Self::Scalar])
    }

    pub(crate) fn fastest() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            Self::Portable => "portable",
            Self::Scalar => "scalar",
        }
    }

    /// Returns false if this back end leaves the work to the machine.
    pub(super) fn index(self, dialect: &Dialect, text: &[u8], start: usize, after_cr: bool, index: &mut Index) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.index(dialect, text, start, after_cr, index),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.index(dialect, text, start, after_cr, index),
            Self::Portable => vector::index(portable::Portable, dialect, text, start, after_cr, index),
            Self::Scalar => return false,
        }
        true
    }
}
