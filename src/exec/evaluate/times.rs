//! Reads times for the filters and the keys alike, and reports on each only once.

use crate::base::bytes::trim;
use crate::column::{Batch, Recorder};
use crate::plan::Plan;
use crate::time::{TimeOptions, TimeReader};

/// A worker's reader of times.
pub(super) struct Times {
    pub(super) reader: TimeReader,
    /// The slots whose caveats have been reported for this batch.
    reported_slots: Vec<usize>,
}

impl Times {
    pub(super) fn new(options: &TimeOptions) -> Self {
        Self {
            reader: TimeReader::new(options),
            reported_slots: Vec::new(),
        }
    }

    pub(super) fn start_batch(&mut self) {
        self.reported_slots.clear();
    }

    /// Reports on the times of `slot`, which were just read.
    pub(super) fn report_caveats(
        &mut self,
        plan: &Plan,
        slot: usize,
        rows: &Batch,
        recorder: &mut Recorder,
    ) {
        let counts = self.reader.take_caveats();
        if counts.is_empty() || self.reported_slots.contains(&slot) {
            return;
        }
        self.reported_slots.push(slot);
        for counted in counts {
            let is_first =
                |&row: &usize| trim(rows.columns[slot].cell(row)) == trim(&counted.first_cell);
            let row = (0..rows.len()).find(is_first).unwrap_or(0);
            recorder.add_many(counted.caveat.kind(), counted.count, rows.ids[row], || {
                format!(
                    "{} {}",
                    plan.slots[slot].describe(&counted.first_cell),
                    counted.caveat
                )
            });
        }
    }
}
