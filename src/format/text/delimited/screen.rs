//! Picks out the few cells that need a closer look, by first byte and length alone.

/// A set of cells that may report one that was never added, but misses none that was.
///
/// For each first byte it has a bit for each length modulo 64.
#[derive(Clone)]
pub(super) struct Screen([u64; 256]);

impl Screen {
    pub(super) fn new() -> Self {
        Self([0; 256])
    }

    /// Adds every cell that starts with this byte.
    pub(super) fn add_start(&mut self, first: u8) {
        self.0[usize::from(first)] = u64::MAX;
    }

    pub(super) fn add_cell(&mut self, cell: &[u8]) {
        self.0[usize::from(first_byte(cell))] |= 1 << (cell.len() % 64);
    }

    /// Bit 0 is set if such a cell may have been added; the other bits mean nothing. The answers
    /// for many cells can be joined with OR and tested once.
    #[inline(always)]
    pub(super) fn flag_bit(&self, first: u8, length: usize) -> u64 {
        self.0[usize::from(first)] >> (length % 64)
    }

    #[inline(always)]
    pub(super) fn flags(&self, cell: &[u8]) -> bool {
        self.flag_bit(first_byte(cell), cell.len()) & 1 != 0
    }
}

/// An empty cell is filed under NUL.
#[inline(always)]
fn first_byte(cell: &[u8]) -> u8 {
    cell.first().copied().unwrap_or(0)
}
