//! Picks out the few cells that need a closer look, by first byte and length alone.

/// For each first byte, a bit for each length modulo 64.
#[derive(Clone)]
pub(super) struct Screen([u64; 256]);

impl Screen {
    pub(super) fn new() -> Self {
        Self([0; 256])
    }

    pub(super) fn doubt_start(&mut self, first: u8) {
        self.0[usize::from(first)] = u64::MAX;
    }

    pub(super) fn doubt_cell(&mut self, cell: &[u8]) {
        self.0[usize::from(cell.first().copied().unwrap_or(0))] |= 1 << (cell.len() % 64);
    }

    /// The answer is in bit 0, so that many can be joined with OR and tested once.
    #[inline(always)]
    pub(super) fn doubts(&self, first: u8, length: usize) -> u64 {
        self.0[usize::from(first)] >> (length % 64)
    }

    #[inline(always)]
    pub(super) fn suspects(&self, cell: &[u8]) -> bool {
        self.doubts(cell.first().copied().unwrap_or(0), cell.len()) & 1 != 0
    }
}
