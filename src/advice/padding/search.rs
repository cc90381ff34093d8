//! Finds the padded cells in a batch.

use std::sync::atomic::Ordering::Relaxed;

use ahash::AHashMap;

use super::values::{PaddedRow, PaddedValues, Padding, Sighting, hash_in_group};
use crate::base::bytes::{is_padded, trim};
use crate::base::findings::{Kind, Position};
use crate::base::sys::lock;
use crate::base::tuple;
use crate::column::{Batch, Cell, Column, Recorder, Selection, ValueRecorder, Values, tuple_texts};
use crate::plan::{BoundCount, Plan};

const PADDED_FILTER_CELL: Kind = Kind::warning("padded filter cell", "cells");

/// For some counts, a position from which on no padded row is wanted. It spares a worker the lock.
pub(in crate::advice) type Limits = AHashMap<usize, Position>;

/// The rows that are counted.
pub(in crate::advice) struct SeenRows<'r, 'a> {
    pub(in crate::advice) plan: &'r Plan,
    pub(in crate::advice) batch: &'r Batch<'a>,
    /// The rows that are in the head, if any are.
    pub(in crate::advice) head: Option<Selection<'a>>,
    /// Twins must agree in these.
    pub(in crate::advice) keys: &'r [Column<'a>],
    pub(in crate::advice) recorder: &'r Recorder<'r>,
}

impl<'a> SeenRows<'_, 'a> {
    /// Adds what they show to `seen`.
    pub(in crate::advice) fn search(&self, seen: &Padding, limits: &mut Limits) {
        let Self { plan, batch, .. } = *self;
        let is_all_recorded = self.head.is_some_and(|head| self.record_head(head, seen));
        if !is_all_recorded && !seen.has_more_than_head.load(Relaxed) {
            seen.has_more_than_head.store(true, Relaxed);
        }
        if !batch.columns.iter().any(|column| column.may_be_padded()) {
            return;
        }
        let start = self.recorder.position(batch.ids[0]);
        for (count, bound) in plan.counts.iter().enumerate() {
            if limits.get(&count).is_some_and(|&limit| limit <= start) {
                continue;
            }
            let padded = self.padded_rows(&bound.slots);
            if padded.is_empty() {
                continue;
            }
            let mut counts = lock(&seen.counts);
            let values = counts
                .entry(count)
                .or_insert_with(|| PaddedValues::new(count, plan));
            self.record_padded(bound, Selection::Rows(&padded), values);
            limits.insert(count, values.limit);
        }
    }

    /// The rows with a padded cell in any of `slots`, in order.
    fn padded_rows(&self, slots: &[usize]) -> Vec<u32> {
        let mut rows = Vec::new();
        let columns = slots.iter().map(|&slot| self.batch.columns[slot]);
        for column in columns.filter(|column| column.may_be_padded()) {
            let cells = (0..).zip(column.to_text(self.batch.arena).cells);
            rows.extend(cells.filter_map(|(row, cell)| is_padded(cell).then_some(row)));
        }
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    fn keys_of(&self, selection: Selection) -> &'a [Cell<'a>] {
        tuple_texts(self.keys, selection, self.batch.arena)
    }

    /// The tuples of the count that has these slots.
    fn values_of(&self, slots: &[usize], selection: Selection) -> &'a [Cell<'a>] {
        let batch = self.batch;
        let members: Vec<_> = slots.iter().map(|&slot| batch.columns[slot]).collect();
        tuple_texts(&members, selection, batch.arena)
    }

    /// Records the values in the `head` rows, where the twins of any padded value may be. Returns
    /// whether those are all that the batch has.
    fn record_head(&self, head: Selection, seen: &Padding) -> bool {
        // A sketch knows the values of a small dictionary, and scalars have no twins.
        let is_worth_it = |&slot: &usize| {
            let column = self.batch.columns[slot];
            column.may_be_padded() || matches!(column, Column::Flat(Values::Text(_)))
        };
        let mut keys = None;
        let mut hashes = Vec::new();
        for (count, BoundCount { slots, .. }) in self.plan.counts.iter().enumerate() {
            if !slots.iter().any(is_worth_it) {
                continue;
            }
            let keys = keys.get_or_insert_with(|| self.keys_of(head));
            let pairs = keys.iter().zip(self.values_of(slots, head));
            hashes.extend(pairs.map(|(key, value)| hash_in_group(count, key, value)));
        }
        let is_all = hashes.len() == self.batch.len() * self.plan.counts.len();
        lock(&seen.head).push(hashes);
        is_all
    }

    /// Records the values of one count in the `padded` rows.
    fn record_padded(&self, count: &BoundCount, padded: Selection, values: &mut PaddedValues) {
        let plan = self.plan;
        let slots = &count.slots;
        let keys = self.keys_of(padded);
        let mut rows = Vec::new();
        for (index, &value) in self.values_of(slots, padded).iter().enumerate() {
            let members = tuple::split(value, slots.len());
            let id = self.batch.ids[padded.row(index)];
            let position = self.recorder.position(id);
            let is_missing = !count.keeps_empty && members.clone().any(<[u8]>::is_empty);
            if is_missing || position >= values.limit {
                continue;
            }
            let mut drops_out = false;
            for (member, cell) in members.enumerate().filter(|(_, cell)| is_padded(cell)) {
                drops_out |= (trim(cell).is_empty() && !count.keeps_empty)
                    || would_drop_out(plan, slots[member], trim(cell));
                let cells = &mut values.cells[member];
                cells.count += 1;
                if cells
                    .first
                    .as_ref()
                    .is_none_or(|first| position < first.position)
                {
                    cells.first = Some(Sighting {
                        position,
                        place: self.recorder.place(id),
                        column: plan.slots[slots[member]].name.clone(),
                        cell: cell.to_vec(),
                    });
                }
            }
            rows.push(PaddedRow {
                position,
                key: keys[index].into(),
                value: value.into(),
                would_drop_out: drops_out,
            });
        }
        values.extend(rows);
    }
}

/// Whether a cell that counts would be a `--null` or filtered out if it were `trimmed`.
fn would_drop_out(plan: &Plan, slot: usize, trimmed: Cell) -> bool {
    let nulls = plan.slots[slot].cleaning.nulls();
    let mut filters = plan
        .filters
        .iter()
        .filter(|filter| filter.slot == slot && filter.clause.is_required());
    nulls.iter().any(|null| trim(null) == trimmed)
        || filters.any(|filter| filter.predicate.rejects_trimmed(trimmed))
}

/// Warns of the cells that would equal a filter's operand but for their blanks.
pub(in crate::advice) fn check_filter(
    plan: &Plan,
    number: usize,
    values: Values,
    batch: &Batch,
    recorder: &mut ValueRecorder,
) {
    let cells = match values {
        Values::Text(text) if text.may_be_padded => text.cells,
        _ => return,
    };
    let filter = &plan.filters[number];
    let mut warn = |index: usize| {
        let row = recorder.row(index);
        if !row.is_some_and(|row| fails_anyway(plan, batch, row)) {
            recorder.add(PADDED_FILTER_CELL, index, || {
                let cell = plan.slots[filter.slot].describe(cells[index]);
                format!("{cell} would equal the --where value but for its blanks; see --trim")
            });
        }
    };
    if let Some((operand, _)) = filter.predicate.as_equality() {
        // Most cells are ruled out by an end that is neither the operand's nor a blank.
        let fits = |ours: Option<&u8>, theirs: Option<&u8>| {
            (ours == theirs) | !ours.is_some_and(u8::is_ascii_graphic)
        };
        for (index, cell) in cells.iter().enumerate() {
            let may_match = (cell.len() > operand.len())
                & fits(cell.first(), operand.first())
                & fits(cell.last(), operand.last());
            if may_match && trim(cell) == operand {
                warn(index);
            }
        }
    } else if let Some((list, _)) = filter.predicate.as_list() {
        for (index, cell) in cells.iter().enumerate() {
            if is_padded(cell) && list.contains(trim(cell)) && !list.contains(cell) {
                warn(index);
            }
        }
    }
}

/// Whether some filter is known to drop the row both with `--trim` and without.
fn fails_anyway(plan: &Plan, batch: &Batch, row: usize) -> bool {
    let mut filters = plan
        .filters
        .iter()
        .filter(|filter| filter.clause.is_required());
    filters.any(|filter| {
        if !plan.slots[filter.slot].lists.is_empty() {
            return false;
        }
        let cell = batch.columns[filter.slot].cell(row, batch.arena);
        let predicate = &filter.predicate;
        !is_padded(cell) && !is_padded(&predicate.operand) && predicate.rejects_trimmed(cell)
    })
}
