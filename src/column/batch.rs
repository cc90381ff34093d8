//! A batch of rows, stored by column.

use bumpalo::Bump;

use super::form::Column;
use super::list::List;
use super::recorder::RowId;
use super::selection::Selection;
use super::text::{Cell, Oddities};

/// Some rows of one source, with only the fields that were requested.
#[derive(Clone)]
pub(crate) struct Batch<'a> {
    /// One for each row.
    pub(crate) ids: &'a [RowId],
    pub(crate) columns: Vec<Column<'a>>,
    /// Empty, or one for each column. Where there is a list, the column has no values.
    pub(crate) lists: Vec<Option<List<'a>>>,
    /// The text that the cells were cut from, in which a time may go on after its cell. It is empty
    /// if the source is no text.
    pub(crate) text: &'a [u8],
    /// Some cell may not be UTF-8, although the source should be.
    pub(crate) may_have_invalid_text: bool,
    /// Holds whatever is made of these rows, until the next batch.
    pub(crate) arena: &'a Bump,
}

impl Batch<'_> {
    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(crate) fn all_rows(&self) -> Selection<'static> {
        Selection::All(self.len())
    }

    /// Drops the rows that are not selected.
    pub(crate) fn retain(&mut self, selection: Selection) {
        if let Selection::All(_) = selection {
            return;
        }
        self.ids = selection.take(self.ids, self.arena);
        for column in &mut self.columns {
            *column = column.take(selection, self.arena);
        }
        for list in self.lists.iter_mut().flatten() {
            *list = list.take(selection, self.arena);
        }
    }
}

/// How many rows of so many columns make a batch: enough to pay for the calls between stages, and
/// few enough that their cells stay in the first-level cache.
pub(crate) fn batch_rows(columns: usize) -> usize {
    (4096 / columns.max(1)).clamp(64, 512)
}

/// A batch of text that is being filled, for sources that parse one row at a time.
pub(crate) struct BatchBuilder<'a> {
    /// The cells of the next row, for the parser to set.
    pub(crate) row: &'a mut [Cell<'a>],
    ids: &'a mut [RowId],
    /// The columns lie end to end.
    cells: &'a mut [Cell<'a>],
    /// One for each column.
    oddities: &'a mut [Oddities],
    count: usize,
    arena: &'a Bump,
}

impl<'a> BatchBuilder<'a> {
    /// Makes room for `capacity` rows, which is at least one, of `width` cells.
    #[inline(always)]
    pub(crate) fn new(width: usize, capacity: usize, arena: &'a Bump) -> Self {
        Self {
            row: arena.alloc_slice_fill_copy(width, Cell::default()),
            ids: arena.alloc_slice_fill_copy(capacity, 0),
            cells: arena.alloc_slice_fill_copy(capacity * width, Cell::default()),
            oddities: arena.alloc_slice_fill_default(width),
            count: 0,
            arena,
        }
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.count == self.ids.len()
    }

    /// Adds [`Self::row`] to the batch.
    #[inline(always)]
    pub(crate) fn push(&mut self, id: RowId) {
        let capacity = self.ids.len();
        self.ids[self.count] = id;
        for (column, &cell) in self.row.iter().enumerate() {
            self.cells[column * capacity + self.count] = cell;
            self.oddities[column].add(cell);
        }
        self.count += 1;
    }

    /// The rows so far, whose cells were cut from `text`.
    #[inline(always)]
    pub(crate) fn finish(self, text: &'a [u8], may_have_invalid_text: bool) -> Batch<'a> {
        let count = self.count;
        let columns = self.cells.chunks_exact(self.ids.len());
        let columns = columns
            .zip(self.oddities)
            .map(|(cells, oddities)| oddities.describe(&cells[..count], text));
        Batch {
            ids: &self.ids[..count],
            columns: columns.map(Column::from).collect(),
            lists: Vec::new(),
            text,
            may_have_invalid_text,
            arena: self.arena,
        }
    }
}
