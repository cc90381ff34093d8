//! Values that are text.

use std::ops::Range;

use bumpalo::Bump;

use crate::base::bytes::{WIDE_COPY_BYTES, copy_wide, first_word_within, is_padded};

/// The text of one field of one row. It borrows from the input or, if it had to be rewritten, from
/// the batch's arena.
pub(crate) type Cell<'a> = &'a [u8];

/// Cells, of which the empty ones are missing. The flags are what their reader saw on its way, and
/// spare later stages a look at each cell.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(crate) cells: &'a [Cell<'a>],
    pub(crate) may_be_empty: bool,
    /// Some cell may have blanks around it.
    pub(crate) may_be_padded: bool,
    /// Bytes in which most cells lie, so that a copy may read beyond a cell. It may be empty.
    pub(crate) region: &'a [u8],
}

impl<'a> Text<'a> {
    /// The cells that lie at these `bounds` in `bytes`.
    pub(crate) fn copy_of(bytes: &[u8], bounds: &[Range<usize>], arena: &'a Bump) -> Self {
        let region = &*arena.alloc_slice_copy(bytes);
        let cells =
            arena.alloc_slice_fill_iter(bounds.iter().map(|bounds| &region[bounds.clone()]));
        Self {
            region,
            ..Self::new(cells)
        }
    }

    /// Cells of which nothing is known.
    pub(crate) fn new(cells: &'a [Cell<'a>]) -> Self {
        Self {
            cells,
            may_be_empty: true,
            may_be_padded: true,
            region: &[],
        }
    }

    /// A copy with the ASCII capitals made small, in one pass over all cells.
    pub(crate) fn to_ascii_lowercase(self, arena: &'a Bump) -> Self {
        let bytes: usize = self.cells.iter().map(|cell| cell.len()).sum();
        let region = arena.alloc_slice_fill_copy(bytes + WIDE_COPY_BYTES, 0);
        let mut end = 0;
        for cell in self.cells {
            copy_wide(cell, self.region, &mut region[end..]);
            end += cell.len();
        }
        region[bytes..].fill(0);
        region.make_ascii_lowercase();
        let region = &*region;
        let mut rest = region;
        let next_cell = |cell: &Cell| rest.split_off(..cell.len()).unwrap_or_default();
        let cells = arena.alloc_slice_fill_iter(self.cells.iter().map(next_cell));
        Self {
            cells,
            region,
            ..self
        }
    }

    /// Each cell with its length as one word, if all fit. Codes, flags and small numbers do.
    pub(super) fn short_words(self, arena: &'a Bump) -> Option<&'a [i64]> {
        const MAX_LENGTH: usize = size_of::<i64>() - 1;
        if self.cells.iter().any(|cell| cell.len() > MAX_LENGTH) {
            return None;
        }
        let word_of = |cell: &Cell| {
            (first_word_within(cell, self.region) | (cell.len() as u64) << (8 * MAX_LENGTH)) as i64
        };
        Some(arena.alloc_slice_fill_iter(self.cells.iter().map(word_of)))
    }
}

/// What a reader notices of a column's cells while it has them in the cache.
#[derive(Clone, Copy, Default)]
pub(crate) struct Oddities {
    pub(crate) has_empty: bool,
    pub(crate) has_padded: bool,
}

impl Oddities {
    #[inline(always)]
    pub(crate) fn add(&mut self, cell: Cell) {
        self.has_empty |= cell.is_empty();
        self.has_padded = self.has_padded || is_padded(cell);
    }

    /// `cells` are those that were added, or some of them.
    pub(crate) fn describe<'a>(self, cells: &'a [Cell<'a>], region: &'a [u8]) -> Text<'a> {
        Text {
            cells,
            may_be_empty: self.has_empty,
            may_be_padded: self.has_padded,
            region,
        }
    }
}
