//! Values that are text.

use crate::base::bytes::is_padded;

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
    /// Bytes in which most cells lie, so that a copy may read beyond a cell. If it is empty, those
    /// are the batch's text.
    pub(crate) region: &'a [u8],
}

impl<'a> Text<'a> {
    /// Cells of which nothing is known.
    pub(crate) fn new(cells: &'a [Cell<'a>]) -> Self {
        Self {
            cells,
            may_be_empty: true,
            may_be_padded: true,
            region: &[],
        }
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
    pub(crate) fn describe<'a>(self, cells: &'a [Cell<'a>]) -> Text<'a> {
        Text {
            cells,
            may_be_empty: self.has_empty,
            may_be_padded: self.has_padded,
            region: &[],
        }
    }
}
