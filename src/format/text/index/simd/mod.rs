//! The back ends. Each implements [`Lanes`](super::lanes::Lanes) for one set of instructions, and
//! has [`vector::index`] compiled for that set.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use portable::Portable;

use super::{Dialect, Index, vector};

/// The instructions with which text is indexed. All give the same index.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon,
    /// Runs on every CPU.
    Portable,
    /// No masks: the byte-at-a-time machine does everything.
    Scalar,
}

impl Backend {
    /// Those this CPU can run, fastest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let detected = [
            x86::Avx512::detect().map(Self::Avx512),
            x86::Avx2::detect().map(Self::Avx2),
        ];
        #[cfg(target_arch = "aarch64")]
        let detected = [Some(Self::Neon)];
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let detected: [Option<Self>; 0] = [];
        detected
            .into_iter()
            .flatten()
            .chain([Self::Portable, Self::Scalar])
    }

    pub(crate) fn fastest() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    /// As `HLLC_SIMD` spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon => "neon",
            Self::Portable => "portable",
            Self::Scalar => "scalar",
        }
    }

    /// Runs [`vector::index`]. Returns false if this back end leaves the work to the machine.
    pub(super) fn index(
        self,
        dialect: &Dialect,
        text: &[u8],
        start: usize,
        after_cr: bool,
        index: &mut Index,
    ) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.index(dialect, text, start, after_cr, index),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.index(dialect, text, start, after_cr, index),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => vector::index(neon::Neon, dialect, text, start, after_cr, index),
            Self::Portable => vector::index(Portable, dialect, text, start, after_cr, index),
            Self::Scalar => return false,
        }
        true
    }
}
