//! Shows the values that have blanks around them to the run's log of padding.

use super::EvaluatedBatch;
use crate::base::bytes::trim;
use crate::base::tuple;
use crate::column::{Cell, Recorder, RowId};
use crate::plan::{Padding, Plan, Sighting};

/// What one worker has seen of padding in one file. It goes to the log when this is dropped.
pub(super) struct PaddingStage<'p> {
    plan: &'p Plan,
    /// One for each count. It stays empty for as long as there is nothing to see.
    counts: Vec<Padding>,
    /// The buffer in which a key and a value are joined.
    entry: Vec<u8>,
}

impl<'p> PaddingStage<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            counts: Vec::new(),
            entry: Vec::new(),
        }
    }

    /// `is_padded` tells whether a slot has a padded cell in this batch.
    pub(super) fn apply(
        &mut self,
        batch: &EvaluatedBatch,
        ids: &[RowId],
        is_padded: impl Fn(usize) -> bool,
        recorder: &Recorder,
    ) {
        let plan = self.plan;
        for (count, slots) in plan.counted.iter().enumerate() {
            if plan.watch.is_watched(count) || slots.iter().any(|&slot| is_padded(slot)) {
                self.look_at_count(count, batch, ids, recorder);
            }
        }
    }

    #[cold]
    fn look_at_count(
        &mut self,
        count: usize,
        batch: &EvaluatedBatch,
        ids: &[RowId],
        recorder: &Recorder,
    ) {
        let plan = self.plan;
        if self.counts.is_empty() {
            self.counts = new_counts(plan);
        }
        let padding = &mut self.counts[count];
        let slots = &plan.counted[count];
        let counts_before: Vec<_> = padding.cells.iter().map(|cells| cells.count).collect();
        for (row, &id) in ids.iter().enumerate() {
            let Some(value) = batch.columns[count].get(row) else {
                continue;
            };
            let mut is_padded = false;
            for (member, cell) in tuple::split(value, slots.len()).enumerate() {
                padding.record_alignment(member, cell);
                let trimmed = trim(cell);
                if trimmed.len() == cell.len() {
                    continue;
                }
                is_padded = true;
                if would_drop_out(plan, slots[member], trimmed) {
                    padding.record_dropped(value);
                }
                let cells = &mut padding.cells[member];
                // Rows are in order within a batch, so only its first can be the earliest.
                if cells.count == counts_before[member] && cells.is_earliest(recorder.position(id))
                {
                    cells.first = Some(Sighting {
                        position: recorder.position(id),
                        place: recorder.place(id),
                        column: plan.slots[slots[member]].name.clone(),
                        cell: cell.to_vec(),
                    });
                }
                cells.count += 1;
            }
            if is_padded {
                let key = batch.keys.map_or(Cell::default(), |keys| keys[row]);
                self.entry.clear();
                tuple::join([key, value], &mut self.entry);
                padding.record_entry(&self.entry);
            }
        }
    }
}

impl Drop for PaddingStage<'_> {
    fn drop(&mut self) {
        if !self.counts.is_empty() {
            let counts = std::mem::take(&mut self.counts);
            self.plan.watch.padding.merge(counts);
        }
    }
}

fn new_counts(plan: &Plan) -> Vec<Padding> {
    let mut counts = Vec::new();
    for (count, slots) in plan.counted.iter().enumerate() {
        let mut padding = Padding::new(slots.len(), plan.counted.len());
        if plan.watch.is_watched(count) {
            padding.watch();
        }
        counts.push(padding);
    }
    counts
}

/// Whether a cell that counts would be empty, a `--null` or filtered out if it were `trimmed`.
fn would_drop_out(plan: &Plan, slot: usize, trimmed: Cell) -> bool {
    let mut filters = plan.filters.iter().filter(|filter| filter.slot == slot);
    (trimmed.is_empty() && !plan.keep_empty)
        || plan.nulls.iter().any(|null| trim(null) == trimmed)
        || filters.any(|filter| filter.predicate.rejects_trimmed(trimmed))
}
