//! Makes the bytes that are counted.

use crate::base::bytes::trim;
use crate::base::findings::Kind;
use crate::column::{Batch, Column, Recorder, TextColumn};
use crate::plan::{Plan, ValueType};

/// Knows which slots of one file are counted.
pub(super) struct ValueStage<'p> {
    plan: &'p Plan,
    /// Each once, although several counts may take it.
    counted_slots: Vec<usize>,
}

/// Where the values of one slot are.
#[derive(Clone, Copy)]
pub(super) struct ValueColumn {
    /// An index into the columns of the rows.
    pub(super) column: usize,
    /// Some are empty, and those do not count.
    pub(super) has_gaps: bool,
    /// Some have blanks around them.
    pub(super) is_padded: bool,
}

impl<'p> ValueStage<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        let mut counted_slots = plan.counted.concat();
        counted_slots.sort_unstable();
        counted_slots.dedup();
        Self {
            plan,
            counted_slots,
        }
    }

    /// Returns an entry for each slot. Only those of counted slots mean anything.
    pub(super) fn apply(&self, rows: &mut Batch, recorder: &mut Recorder) -> Vec<ValueColumn> {
        let slots = 0..self.plan.slots.len();
        let mut values: Vec<_> = slots
            .map(|column| ValueColumn {
                column,
                has_gaps: false,
                is_padded: false,
            })
            .collect();
        if self.plan.value_type != ValueType::Text {
            for &slot in &self.counted_slots {
                values[slot].column = self.add_typed(slot, rows, recorder);
            }
        }
        for &slot in &self.counted_slots {
            if let Column::Text(text) = &rows.columns[slot]
                && !text.all_have_plain_ends()
            {
                values[slot].is_padded = self.plan.keeps_padding()
                    && text.cells.iter().any(|cell| trim(cell).len() != cell.len());
                values[slot].has_gaps =
                    !self.plan.keep_empty && text.cells.iter().any(|cell| cell.is_empty());
            }
        }
        values
    }

    /// Adds a column of the bytes that `--value-type` makes of a slot's cells, and returns its
    /// index.
    fn add_typed(&self, slot: usize, rows: &mut Batch, recorder: &mut Recorder) -> usize {
        let Plan {
            value_type,
            value_form,
            ..
        } = *self.plan;
        let arena = rows.arena;
        let typed = arena.alloc_slice_fill_copy(rows.len(), &[][..]);
        let mut bad_rows = Vec::new();
        for (row, value) in typed.iter_mut().enumerate() {
            let cell = rows.columns[slot].cell(row);
            match value_type.encode(cell, value_form, arena) {
                Some(encoded) => *value = encoded,
                None if cell.is_empty() => {}
                None => {
                    bad_rows.push(row);
                    recorder.add(Kind::BAD_ROW, rows.ids[row], || {
                        let cell = self.plan.slots[slot].describe(cell);
                        format!(
                            "{cell} is not a valid {}; see --value-type",
                            value_type.name()
                        )
                    });
                }
            }
        }
        rows.columns.push(Column::Text(TextColumn::new(typed)));
        rows.remove(bad_rows.into_iter());
        rows.columns.len() - 1
    }
}
