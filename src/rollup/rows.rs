//! What every result looks like to those who check or print it.

use super::figure::Figure;

/// One row of a result. It is reused from row to row, to save allocations.
#[derive(Default)]
pub(crate) struct Row<'a> {
    /// The members of the key, joined by [`tuple::join`](crate::base::tuple::join). `None` in a
    /// `--total` row.
    pub(crate) key: Option<&'a [u8]>,
    /// The index of the counted column, and that of the window.
    pub(crate) column: usize,
    pub(crate) window: usize,
    /// One for each field.
    pub(crate) figures: Vec<Figure>,
}

/// Rows that are made on demand, by any thread.
pub(crate) trait Rows: Sync {
    fn len(&self) -> usize;

    /// Fills `row`, which has no figures yet, with the row that has this number.
    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>);
}

impl<R: Rows> Rows for &R {
    fn len(&self) -> usize {
        R::len(self)
    }

    #[inline]
    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        R::read(self, number, row);
    }
}
