//! Searches the first rows of a file for spellings that deserve a note.

use crate::base::sys::lock;
use crate::column::{Batch, Recorder};
use crate::plan::{Number, Plan, Spellings, ValueType, WholeNumber};

/// What one worker has found in one file. It goes to the run's watch when this is dropped.
pub(super) struct SpellingStage<'p> {
    plan: &'p Plan,
    /// One for each of the plan's counted columns. It stays empty until a row is searched.
    columns: Vec<Spellings>,
}

impl<'p> SpellingStage<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            columns: Vec::new(),
        }
    }

    /// Looks for cells that have the number of a `--where COL=NUMBER` in another form.
    pub(super) fn before_filters(&self, rows: &Batch, recorder: &Recorder) {
        if self.plan.filters.is_empty() {
            return;
        }
        let searched = self.searched_rows(rows, recorder);
        if searched == 0 {
            return;
        }
        for filter in &self.plan.filters {
            let Some((operand, _)) = filter.predicate.as_equality() else {
                continue;
            };
            let Some(wanted) = Number::parse(operand) else {
                continue;
            };
            let wanted_whole = WholeNumber::parse(operand);
            for row in 0..searched {
                let cell = rows.columns[filter.slot].cell(row);
                let is_equal = |number: Number| number.compare(&wanted).is_eq();
                if cell == operand || !Number::parse(cell).is_some_and(is_equal) {
                    continue;
                }
                if wanted_whole.is_some() && WholeNumber::parse(cell).is_some() {
                    filter.predicate.lint.record_other_form(cell);
                } else {
                    filter.predicate.lint.record_equal_number(cell);
                }
            }
        }
    }

    /// Looks at the cells that count.
    pub(super) fn after_filters(&mut self, rows: &Batch, recorder: &Recorder) {
        let plan = self.plan;
        let searched = self.searched_rows(rows, recorder);
        if searched == 0 || plan.value_type != ValueType::Text {
            return;
        }
        self.columns
            .resize_with(plan.counted_columns.len(), Spellings::default);
        for (spellings, column) in self.columns.iter_mut().zip(plan.counted_columns.iter()) {
            let cells = &rows.columns[plan.counted[column.count][column.member]];
            for row in 0..searched {
                spellings.record(cells.cell(row));
            }
        }
    }

    /// How many rows at the start of the batch are searched. In nearly all batches that is none.
    fn searched_rows(&self, rows: &Batch, recorder: &Recorder) -> usize {
        let is_searched = |&id: &_| self.plan.watch.is_searched(recorder.position(id));
        if rows.ids.first().is_some_and(is_searched) {
            rows.ids.partition_point(is_searched)
        } else {
            0
        }
    }
}

impl Drop for SpellingStage<'_> {
    fn drop(&mut self) {
        if self.columns.is_empty() {
            return;
        }
        let mut known = lock(&self.plan.watch.spellings);
        if known.is_empty() {
            *known = std::mem::take(&mut self.columns);
        }
        for (ours, theirs) in known.iter_mut().zip(self.columns.drain(..)) {
            ours.merge(theirs);
        }
    }
}
