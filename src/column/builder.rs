//! Collects rows into the columns of a batch, for sources that parse one row at a time.

use bumpalo::Bump;

use super::batch::Batch;
use super::recorder::RowId;
use super::values::{Cell, Column, TextColumn};

/// A batch of text that is being filled.
pub(crate) struct BatchBuilder<'a> {
    /// The cells of the next row, for the parser to set.
    pub(crate) row: &'a mut [Cell<'a>],
    ids: &'a mut [RowId],
    /// The columns lie end to end.
    cells: &'a mut [Cell<'a>],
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
        }
        self.count += 1;
    }

    /// The rows so far, whose cells were cut from `text`.
    #[inline(always)]
    pub(crate) fn finish(self, text: &'a [u8], may_have_invalid_text: bool) -> Batch<'a> {
        let count = self.count;
        let columns = self.cells.chunks_exact_mut(self.ids.len());
        Batch {
            ids: &mut self.ids[..count],
            columns: columns
                .map(|cells| Column::Text(TextColumn::new(&mut cells[..count])))
                .collect(),
            text,
            may_have_invalid_text,
            arena: self.arena,
        }
    }
}
