//! Applies a plan to a batch of rows.
//!
//! Each stage runs over a whole column before the next starts: the slots are supplied, the filters
//! narrow a selection, and the selected rows get their keys and values. A slot is cleaned just before
//! it is needed.

use bumpalo::Bump;

use super::derive::{Derivation, Function};
use super::filter::{Filters, Tools};
use super::observer::RowObserver;
use super::times::Times;
use crate::base::bytes::is_utf8;
use crate::base::error::{Result, quoted};
use crate::base::findings::Kind;
use crate::base::partition::Budget;
use crate::column::{Batch, Column, Recorder, RowId, Selection, Validity};
use crate::format::FieldKind;
use crate::plan::{Plan, Side, Sides, Supply, ValueType};

const NOT_UTF8: Kind = Kind::warning("not UTF-8", "cells");
const PARTIAL_TUPLE: Kind = Kind::note("partial tuple", "tuples");
const NOT_UTF8_IN_FILTER: Kind = Kind::note("not UTF-8 in filter", "cells");

/// A worker interns so many slots at most, and one for so many bytes of its share of the budget.
const MAX_INTERNED_SLOTS: usize = 4;
const BYTES_PER_INTERNED_SLOT: usize = 16 << 20;

/// The rows that passed the filters.
pub(super) struct CountedRows<'a> {
    pub(super) rows: usize,
    ids: &'a [RowId],
    /// A column for each member of the key.
    pub(super) keys: Vec<Column<'a>>,
    /// One for each count that is asked for.
    pub(super) counts: Vec<Count<'a>>,
    pub(super) arena: &'a Bump,
}

/// The values of one count.
#[derive(Clone, Copy)]
pub(super) struct Count<'a> {
    /// A column for each member of the tuple.
    pub(super) members: &'a [Column<'a>],
    /// Which of them count. Under `--keep-empty` the missing ones do.
    pub(super) validity: Validity<'a>,
}

/// One worker's state for one file.
pub(super) struct Evaluator<'p> {
    plan: &'p Plan,
    tools: Tools<'p>,
    /// They make the columns of `--extract`.
    cuts: Vec<Derivation<'p>>,
    /// They make the values what the filters expect: folded, and with each time whole.
    cleanings: Vec<Derivation<'p>>,
    filters: Filters<'p>,
    outputs: Outputs<'p>,
}

/// Makes the keys and values of rows that have passed the filters.
struct Outputs<'p> {
    plan: &'p Plan,
    derivations: Vec<Derivation<'p>>,
    /// Whether each slot is a key or is counted.
    is_used: Vec<bool>,
    /// The column that holds each member of the key, once the derivations have run.
    key_columns: Vec<usize>,
    /// Likewise for the value that each slot is counted as.
    value_columns: Vec<usize>,
}

impl<'p> Evaluator<'p> {
    pub(super) fn new(
        plan: &'p Plan,
        budget: &Budget,
        observer: Option<Box<dyn RowObserver + 'p>>,
    ) -> Self {
        let mut cuts = Vec::new();
        let mut cleanings = Vec::new();
        let mut late_cleanings = Vec::new();
        for (index, slot) in plan.slots.iter().enumerate() {
            let in_place = |function| Derivation::new(plan, index, index, function);
            for cutter in &slot.cutters {
                cuts.push(in_place(Function::Cut(cutter.clone())));
            }

            if slot.cleaning.may_change(None) {
                let is_needed_early = slot.is_time || plan.filters_on(index).next().is_some();
                let list = if is_needed_early {
                    &mut cleanings
                } else {
                    &mut late_cleanings
                };
                list.push(in_place(Function::Clean(&slot.cleaning)));
            }
            if slot.is_time
                && let Some(mut next_words) = plan.time.next_words
            {
                next_words.takes_clock &= !slot.is_whole_day;
                cleanings.push(in_place(Function::JoinWords(next_words)));
            }
        }
        Self {
            plan,
            tools: Tools {
                times: Times::new(&plan.time),
                observer,
            },
            cuts,
            cleanings,
            filters: Filters::new(plan),
            outputs: Outputs::new(plan, late_cleanings, budget),
        }
    }

    /// Gives `sink` the rows that count, or those of each side. Returns how many rows passed the
    /// filters that hold for all.
    pub(super) fn evaluate(
        &mut self,
        source: Batch,
        recorder: &mut Recorder,
        mut sink: impl FnMut(&CountedRows) -> Result<()>,
    ) -> Result<usize> {
        let plan = self.plan;
        let tools = &mut self.tools;
        tools.times.start_batch();

        let supplied = plan.slots.iter().map(|slot| slot.supplied(&source));
        let columns = supplied.collect();
        let mut batch = Batch { columns, ..source };
        for cut in &mut self.cuts {
            cut.apply(&mut batch, &mut tools.times, recorder);
        }
        if batch.may_have_invalid_text {
            check_utf8(plan, &batch, recorder);
        }
        for cleaning in &mut self.cleanings {
            cleaning.apply(&mut batch, &mut tools.times, recorder);
        }
        if let Some(observer) = &mut tools.observer {
            observer.see_rows(&batch, recorder);
        }

        let all_rows = batch.all_rows();
        let passed = self
            .filters
            .apply(None, &mut batch, all_rows, tools, recorder);
        let side = match plan.sides {
            Sides::None => None,
            Sides::One(side) => Some(side),
            Sides::Both { .. } => {
                for side in [Side::A, Side::B] {
                    let mut own = batch.clone();
                    let passed = self
                        .filters
                        .apply(Some(side), &mut own, passed, tools, recorder);
                    empty_other_side(plan, side, &mut own);
                    let rows = self.outputs.make(own, passed, tools, recorder);
                    let rows = rows.for_side(Some(side), plan);
                    rows.report_partial_tuples(plan, recorder);
                    sink(&rows)?;
                }
                return Ok(passed.len());
            }
        };
        let rows = self.outputs.make(batch, passed, tools, recorder);
        let rows = rows.for_side(side, plan);
        rows.report_partial_tuples(plan, recorder);
        sink(&rows)?;
        Ok(rows.rows)
    }
}

impl<'p> Outputs<'p> {
    /// `late_cleanings` are those that nothing has needed before.
    fn new(plan: &'p Plan, late_cleanings: Vec<Derivation<'p>>, budget: &Budget) -> Self {
        let mut derivations = late_cleanings;
        let slots = plan.slots.len();
        let mut is_used = vec![false; slots];
        for &slot in plan.counted.iter().flatten() {
            is_used[slot] = true;
        }
        let counted: Vec<_> = (0..slots).filter(|&slot| is_used[slot]).collect();
        // A slot that may have other uses keeps its column, and the result gets a further one.
        let mut next_column = slots;

        let mut key_columns = Vec::new();
        for key in &plan.keys {
            is_used[key.slot] = true;
            let Some(part) = key.part else {
                key_columns.push(key.slot);
                continue;
            };
            let function = Function::of_part(part);
            derivations.push(Derivation::new(plan, key.slot, next_column, function));
            key_columns.push(next_column);
            next_column += 1;
        }
        for (index, slot) in plan.slots.iter().enumerate() {
            if let Some(part) = slot.part {
                let function = Function::of_part(part);
                derivations.push(Derivation::new(plan, index, index, function));
            }
        }
        let mut value_columns: Vec<_> = (0..slots).collect();
        if plan.value_type == ValueType::Text {
            let most = MAX_INTERNED_SLOTS.min(budget.local_group_bytes() / BYTES_PER_INTERNED_SLOT);
            let is_typed = |&slot: &usize| plan.slots[slot].kind != FieldKind::Text;
            for slot in counted.into_iter().filter(is_typed).take(most) {
                derivations.push(Derivation::new(plan, slot, slot, Function::Intern));
            }
        } else {
            for (output, slot) in (next_column..).zip(counted) {
                derivations.push(Derivation::new(plan, slot, output, Function::Encode));
                value_columns[slot] = output;
            }
        }
        Self {
            plan,
            derivations,
            is_used,
            key_columns,
            value_columns,
        }
    }

    fn make<'a>(
        &'a mut self,
        mut batch: Batch<'a>,
        passed: Selection,
        tools: &mut Tools,
        recorder: &mut Recorder,
    ) -> CountedRows<'a> {
        // Only now are values moved, and only those that are still needed.
        for (column, &is_used) in batch.columns.iter_mut().zip(&self.is_used) {
            if !is_used {
                *column = Column::missing(batch.ids.len());
            }
        }
        batch.retain(passed);
        for derivation in &mut self.derivations {
            derivation.apply(&mut batch, &mut tools.times, recorder);
        }

        let keys = self.key_columns.iter().map(|&column| batch.columns[column]);
        let keys: Vec<_> = keys.collect();
        if let Some(observer) = &mut tools.observer {
            observer.see_counted(&batch, &keys, recorder);
        }
        let arena = batch.arena;
        let count_of = |slots: &Vec<usize>| {
            let column_of = |&slot: &usize| batch.columns[self.value_columns[slot]];
            let members = arena.alloc_slice_fill_iter(slots.iter().map(column_of));
            Count {
                members,
                validity: if self.plan.keep_empty {
                    None
                } else {
                    validity_of_all(members, arena)
                },
            }
        };
        CountedRows {
            rows: batch.len(),
            ids: batch.ids,
            counts: self.plan.counted.iter().map(count_of).collect(),
            keys,
            arena,
        }
    }
}

/// A tuple is missing if any of its members is.
fn validity_of_all<'a>(members: &[Column<'a>], arena: &'a Bump) -> Validity<'a> {
    let validities = members.iter().filter_map(|member| member.validity(arena));
    validities.reduce(|first, second| {
        arena.alloc_slice_fill_with(first.len(), |row| first[row] & second[row])
    })
}

/// Which rows have a value in any of the members.
fn validity_of_any<'a>(validities: &[Validity<'a>], arena: &'a Bump) -> Validity<'a> {
    let mut any = validities.first().copied()??;
    for &validity in &validities[1..] {
        let flags = validity?;
        any = arena.alloc_slice_fill_with(any.len(), |row| any[row] | flags[row]);
    }
    Some(any)
}

impl CountedRows<'_> {
    /// Records the tuples that are left out though some of their members have values.
    fn report_partial_tuples(&self, plan: &Plan, recorder: &mut Recorder) {
        // An overlap's second side may repeat the counts of its first.
        for (count, slots) in self.counts.iter().zip(plan.counted.iter().cycle()) {
            let is_tuple = count.members.len() > 1;
            if !is_tuple {
                continue;
            }
            let Some(is_whole) = count.validity else {
                continue;
            };
            let validities = count
                .members
                .iter()
                .map(|member| member.validity(self.arena));
            let validities: Vec<_> = validities.collect();
            let has_value = validity_of_any(&validities, self.arena);
            let is_partial =
                |&row: &usize| !is_whole[row] & has_value.is_none_or(|flags| flags[row]);
            let Some(row) = (0..self.rows).find(is_partial) else {
                continue;
            };
            let rows = (row..self.rows).filter(is_partial).count();
            recorder.add_many(PARTIAL_TUPLE, rows as u64, self.ids[row], || {
                let is_empty = |validity: &Validity| validity.is_some_and(|flags| !flags[row]);
                let member = validities.iter().position(is_empty).unwrap_or(0);
                format!(
                    "column {} is empty, so the tuple is not counted; --keep-empty counts it",
                    quoted(&plan.slots[slots[member]].name)
                )
            });
        }
    }

    /// In an overlap, a group has the counts of either side. Those of the other get no value.
    fn for_side(mut self, side: Option<Side>, plan: &Plan) -> Self {
        let Some(side) = side else {
            return self;
        };
        let per_side = plan.sides.counts_per_side(self.counts.len());
        let nothing = Count {
            members: self.arena.alloc([Column::missing(self.rows)]),
            validity: Some(self.arena.alloc_slice_fill_copy(self.rows, false)),
        };
        if self.counts.len() == per_side {
            self.counts.extend_from_within(..);
        }
        match side {
            Side::A => self.counts[per_side..].fill(nothing),
            Side::B => self.counts[..per_side].fill(nothing),
        }
        self
    }
}

/// Empties the columns that only the other side counts, so that a fault in them drops no row of
/// this one.
fn empty_other_side(plan: &Plan, side: Side, batch: &mut Batch) {
    let (of_a, of_b) = plan
        .counted
        .split_at(plan.sides.counts_per_side(plan.counted.len()));
    let (own, others) = match side {
        _ if of_b.is_empty() => return,
        Side::A => (of_a, of_b),
        Side::B => (of_b, of_a),
    };
    for &slot in others.iter().flatten() {
        if !plan.is_key(slot) && !own.iter().any(|slots| slots.contains(&slot)) {
            batch.columns[slot] = Column::missing(batch.len());
        }
    }
}

#[cold]
fn check_utf8(plan: &Plan, batch: &Batch, recorder: &mut Recorder) {
    for (index, slot) in plan.slots.iter().enumerate() {
        if !matches!(slot.supply, Supply::Field(_)) {
            continue;
        }
        let filters = || plan.filters_on(index);
        let is_only_tested_for_equality = !plan.is_counted(index)
            && !plan.is_key(index)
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
