//! Makes the members of the group key. A time becomes the label of its bucket, and so does one
//! that is counted by a unit.

use bumpalo::Bump;

use super::entries::EntryCache;
use super::times::Times;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::column::{Batch, Cell, Column, Recorder, TextColumn};
use crate::plan::{Plan, Slot};
use crate::time::{Label, Labeller};

/// One worker's labellers for one file.
pub(super) struct KeyStage<'p> {
    plan: &'p Plan,
    /// For each key, if it is a time.
    labellers: Vec<Option<Labeller>>,
    /// For each key, the labels of the entries of its column's dictionary.
    labels: Vec<EntryCache<Label>>,
    /// The slots that are counted by a unit, each with its labeller.
    counted_times: Vec<(usize, Labeller)>,
}

impl<'p> KeyStage<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        let labeller_of =
            |(index, slot): (usize, &Slot)| Some((index, Labeller::new(slot.counted_unit?)));
        Self {
            plan,
            counted_times: plan
                .slots
                .iter()
                .enumerate()
                .filter_map(labeller_of)
                .collect(),
            labellers: plan
                .keys
                .iter()
                .map(|key| key.unit.map(Labeller::new))
                .collect(),
            labels: plan.keys.iter().map(|_| EntryCache::default()).collect(),
        }
    }

    /// Returns the column of `rows` that holds each member of the key.
    pub(super) fn apply(
        &mut self,
        rows: &mut Batch,
        times: &mut Times,
        recorder: &mut Recorder,
    ) -> Vec<usize> {
        let mut columns = Vec::with_capacity(self.labellers.len());
        for (number, key) in self.plan.keys.iter().enumerate() {
            let Some(labeller) = &mut self.labellers[number] else {
                rows.columns[key.slot].make_text(rows.arena);
                columns.push(key.slot);
                continue;
            };
            let cache = &mut self.labels[number];
            if let Some(labels) =
                label_entries(&rows.columns[key.slot], cache, labeller, times, rows.arena)
            {
                columns.push(rows.columns.len());
                rows.columns.push(Column::Text(TextColumn::new(labels)));
            } else {
                rows.columns[key.slot].make_text(rows.arena);
                columns.push(add_labels(
                    self.plan, key.slot, labeller, rows, times, recorder,
                ));
            }
        }
        for (slot, labeller) in &mut self.counted_times {
            rows.columns[*slot].make_text(rows.arena);
            let labels = add_labels(self.plan, *slot, labeller, rows, times, recorder);
            rows.columns.swap(*slot, labels);
        }
        columns
    }
}

/// The label of each row, if the column is a dictionary whose entries are all plainly times.
fn label_entries<'a>(
    column: &Column<'a>,
    cache: &mut EntryCache<Label>,
    labeller: &mut Labeller,
    times: &mut Times,
    arena: &'a Bump,
) -> Option<&'a mut [Cell<'a>]> {
    let Column::Dictionary { codes, dictionary } = column else {
        return None;
    };
    let labels = cache.look_up(codes, dictionary, arena, |entries| {
        let mut faults = Vec::new();
        let labels = labeller.label_cells(entries, &mut times.reader, &mut faults, arena);
        let has_caveats = !times.reader.take_caveats().is_empty();
        if has_caveats || !faults.is_empty() {
            return None;
        }
        labels.iter().map(|label| Label::new(label)).collect()
    })?;
    // Neighbours in one bucket share one slice, as those of the labeller do.
    let mut first_of_run = labels.first()?;
    Some(arena.alloc_slice_fill_iter(labels.iter().map(|label| {
        if label != first_of_run {
            first_of_run = label;
        }
        first_of_run.as_bytes()
    })))
}

/// Adds a column of labels, drops the rows that have no time, and returns the column's index.
fn add_labels(
    plan: &Plan,
    slot: usize,
    labeller: &mut Labeller,
    rows: &mut Batch,
    times: &mut Times,
    recorder: &mut Recorder,
) -> usize {
    let mut faults = Vec::new();
    let labels = match &rows.columns[slot] {
        Column::Text(text) => {
            labeller.label_cells(text.cells, &mut times.reader, &mut faults, rows.arena)
        }
        Column::Times(moments) => {
            labeller.label_moments(moments, &mut times.reader, &mut faults, rows.arena)
        }
        // The caller has made it text.
        Column::Dictionary { .. } | Column::Integers(_) => return slot,
    };
    rows.columns.push(Column::Text(TextColumn::new(labels)));

    times.report_caveats(plan, slot, rows, recorder);
    for &(row, fault) in &faults {
        let kind = if fault.is_fatal() {
            Kind::FATAL
        } else {
            Kind::BAD_ROW
        };
        let cell = rows.columns[slot].cell(row);
        recorder.add(kind, rows.ids[row], || {
            if let Column::Times(_) = rows.columns[slot] {
                let name = quoted(&plan.slots[slot].name);
                return format!("the time in column {name} lies outside the years 1 to 9999");
            }
            format!("{} {fault}", plan.slots[slot].describe(cell))
        });
    }
    rows.remove(faults.iter().map(|&(row, _)| row));
    rows.columns.len() - 1
}
