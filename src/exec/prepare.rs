//! Makes the cells of some slots what the filters expect.

use super::derive::{Derivation, Function};
use super::times::Times;
use crate::base::bytes::is_utf8;
use crate::base::findings::Kind;
use crate::column::{Batch, Recorder, Validity, valid_in_both};
use crate::plan::{Plan, Supply};

const NOT_UTF8: Kind = Kind::warning("not UTF-8", "cells");
const NOT_UTF8_IN_FILTER: Kind = Kind::note("not UTF-8 in filter", "cells");

/// What is done to some slots in all rows.
pub(super) struct Preparation<'p> {
    plan: &'p Plan,
    slots: Vec<usize>,
    /// They make the columns of `--extract`.
    cuts: Vec<Derivation<'p>>,
    /// They fold the values, make each time whole, and take the parts that are tested.
    cleanings: Vec<Derivation<'p>>,
}

/// What is done to a slot, in order: here, or only to the rows that pass the filters.
pub(super) struct Functions<'p> {
    early: Vec<Function<'p>>,
    pub(super) late: Vec<Function<'p>>,
}

impl<'p> Functions<'p> {
    pub(super) fn of(plan: &'p Plan, index: usize) -> Self {
        let slot = &plan.slots[index];
        let mut early = Vec::new();
        if plan.is_row_text(index) {
            early.push(Function::Canonical(&slot.cleaning));
        }
        if slot.cleaning.may_change(None) {
            early.push(Function::Clean(&slot.cleaning));
        }
        if slot.is_time
            && let Some(mut next_words) = plan.time.next_words
        {
            next_words.takes_clock &= !slot.is_whole_day;
            early.push(Function::JoinWords(next_words));
        }
        let mut late = Vec::from_iter(slot.part.map(Function::of_part));
        if plan.is_tested(index) {
            early.append(&mut late);
        } else if !slot.is_time {
            late.splice(..0, early.drain(..));
        }
        Self { early, late }
    }
}

impl<'p> Preparation<'p> {
    pub(super) fn new(plan: &'p Plan, slots: Vec<usize>) -> Self {
        let mut cuts = Vec::new();
        let mut cleanings = Vec::new();
        for &slot in &slots {
            let in_place = |function| Derivation::new(plan, slot, slot, function);
            let cutters = plan.slots[slot].cutters.iter().cloned();
            cuts.extend(cutters.map(Function::Cut).map(in_place));
            cleanings.extend(Functions::of(plan, slot).early.into_iter().map(in_place));
        }
        Self {
            plan,
            slots,
            cuts,
            cleanings,
        }
    }

    /// Returns the rows whose values are not bad.
    pub(super) fn apply<'a>(
        &'a mut self,
        batch: &mut Batch<'a>,
        times: &mut Times,
        recorder: &mut Recorder,
    ) -> Validity<'a> {
        let arena = batch.arena;
        let mut good_rows = None;
        for cut in &mut self.cuts {
            good_rows = valid_in_both(good_rows, cut.apply(batch, times, recorder), arena);
        }
        if batch.may_have_invalid_text {
            check_utf8(self.plan, &self.slots, batch, recorder);
        }
        for cleaning in &mut self.cleanings {
            good_rows = valid_in_both(good_rows, cleaning.apply(batch, times, recorder), arena);
        }
        good_rows
    }
}

#[cold]
fn check_utf8(plan: &Plan, slots: &[usize], batch: &Batch, recorder: &mut Recorder) {
    for &index in slots {
        let slot = &plan.slots[index];
        if !matches!(slot.supply, Supply::Field(_)) {
            continue;
        }
        let filters = || plan.filters_on(index);
        let is_only_tested_for_equality = !plan.is_counted(index)
            && !plan.is_key(index)
            && plan.pairs_on(index).next().is_none()
            && filters().all(|predicate| predicate.as_equality().is_some());
        let (kind, effect) = if filters().any(|predicate| predicate.needs_utf8()) {
            (Kind::FATAL, "--where cannot judge it")
        } else if is_only_tested_for_equality {
            // Such a cell differs from an operand of ASCII in any encoding.
            (NOT_UTF8_IN_FILTER, "it is compared as bytes")
        } else {
            (NOT_UTF8, "it is compared as bytes")
        };
        let cells = batch.columns[index].to_text(batch.arena).cells;
        for (cell, &id) in cells.iter().zip(batch.ids) {
            if !is_utf8(cell) {
                recorder.add(kind, id, || {
                    let cell = slot.describe(cell);
                    format!("{cell} is not valid text, so {effect}; give --encoding")
                });
            }
        }
    }
}
