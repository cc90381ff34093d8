//! A batch of rows, stored by column.

use bumpalo::Bump;

use super::recorder::RowId;
use super::values::{Column, retain};

/// Some rows of one source, with only the fields that were requested.
pub(crate) struct Batch<'a> {
    /// One for each row.
    pub(crate) ids: &'a mut [RowId],
    /// One for each requested field.
    pub(crate) columns: Vec<Column<'a>>,
    /// The text that the cells were cut from, in which a time may go on after its cell. It is empty
    /// if the source is no text.
    pub(crate) text: &'a [u8],
    /// Some cell may not be UTF-8, although the source should be.
    pub(crate) may_have_invalid_text: bool,
    /// Holds whatever is made of these rows, until the next batch.
    pub(crate) arena: &'a Bump,
}

impl<'a> Batch<'a> {
    /// A copy that can be changed by itself.
    pub(crate) fn duplicate(&self) -> Self {
        let arena: &'a Bump = self.arena;
        Self {
            ids: arena.alloc_slice_copy(self.ids),
            columns: self
                .columns
                .iter()
                .map(|column| column.duplicate(arena))
                .collect(),
            ..*self
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    /// Keeps the rows whose flag is set.
    pub(crate) fn retain(&mut self, keep: &[bool]) {
        if keep.contains(&false) {
            for column in &mut self.columns {
                column.retain(keep);
            }
            retain(&mut self.ids, keep);
        }
    }

    /// Drops the rows at these indexes.
    pub(crate) fn remove(&mut self, dropped: impl ExactSizeIterator<Item = usize>) {
        if dropped.len() > 0 {
            let keep = self.arena.alloc_slice_fill_copy(self.len(), true);
            for row in dropped {
                keep[row] = false;
            }
            self.retain(keep);
        }
    }
}

/// How many rows of so many columns make a batch: enough to pay for the calls between stages, and
/// few enough that their cells stay in the first-level cache.
pub(crate) fn batch_rows(columns: usize) -> usize {
    (4096 / columns.max(1)).clamp(64, 512)
}
