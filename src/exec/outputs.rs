//! Makes the keys and the values of the rows that have passed the filters.

use bumpalo::Bump;

use super::derive::{Derivation, Function};
use super::prepare::Functions;
use super::tools::Tools;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::base::partition::Budget;
use crate::column::{Batch, Column, Recorder, Selection, Validity, valid_in_both};
use crate::format::FieldKind;
use crate::plan::{Plan, Side, ValueType};

const PARTIAL_TUPLE: Kind = Kind::note("partial tuple", "tuples");

/// A worker interns so many slots at most, and one for so many bytes of its share of the budget.
const MAX_INTERNED_SLOTS: usize = 4;
const BYTES_PER_INTERNED_SLOT: usize = 16 << 20;

/// The rows that passed the filters.
pub(super) struct CountedRows<'a> {
    pub(super) rows: usize,
    /// A column for each member of the key.
    pub(super) keys: Vec<Column<'a>>,
    /// One for each count that a group has.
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
    /// Which rows `--rows` tallies for it.
    pub(super) rows: Validity<'a>,
}

impl<'a> Count<'a> {
    /// One to which none of so many `rows` adds anything.
    fn nothing(rows: usize, arena: &'a Bump) -> Self {
        let none = Some(&*arena.alloc_slice_fill_copy(rows, false));
        Self {
            members: arena.alloc([Column::missing(rows)]),
            validity: none,
            rows: none,
        }
    }
}

/// Makes the keys, and the values of some counts. The other counts get none.
pub(super) struct Outputs<'p> {
    plan: &'p Plan,
    /// The indexes of its counts in the plan.
    pub(super) counts: Vec<usize>,
    /// For each count of a group, its place among `counts`.
    places: Vec<Option<usize>>,
    derivations: Vec<Derivation<'p>>,
    /// Whether each slot is a key or is counted. A fault in another drops no row.
    is_used: Vec<bool>,
    /// The column that holds each member of the key, once the derivations have run.
    key_columns: Vec<usize>,
    /// Likewise for the value that each slot is counted as.
    value_columns: Vec<usize>,
}

impl<'p> Outputs<'p> {
    /// In an overlap, a group has the counts of the first side and then those of the second.
    pub(super) fn new(
        plan: &'p Plan,
        side: Option<Side>,
        counts: Vec<usize>,
        budget: &Budget,
    ) -> Self {
        let per_side = plan.sides.counts_per_side(plan.counts.len());
        let first_of_side = if side == Some(Side::B) { per_side } else { 0 };
        let mut places = vec![None; per_side * plan.sides.per_group()];
        let slots = plan.slots.len();
        let mut is_used = vec![false; slots];
        for (place, &count) in counts.iter().enumerate() {
            places[first_of_side + count % per_side] = Some(place);
            for &slot in &plan.counts[count].slots {
                is_used[slot] = true;
            }
        }
        let counted: Vec<_> = (0..slots).filter(|&slot| is_used[slot]).collect();
        for key in &plan.keys {
            is_used[key.slot] = true;
        }

        let mut derivations = Vec::new();
        for slot in (0..slots).filter(|&slot| is_used[slot]) {
            let functions = Functions::of(plan, slot).late.into_iter();
            derivations
                .extend(functions.map(|function| Derivation::new(plan, slot, slot, function)));
        }

        // A slot that may have other uses keeps its column, and the result gets a further one.
        let mut next_column = slots;
        let mut key_columns = Vec::new();
        for key in &plan.keys {
            let Some(part) = key.part else {
                key_columns.push(key.slot);
                continue;
            };
            let function = Function::of_part(part);
            derivations.push(Derivation::new(plan, key.slot, next_column, function));
            key_columns.push(next_column);
            next_column += 1;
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
            counts,
            places,
            derivations,
            is_used,
            key_columns,
            value_columns,
        }
    }

    /// `own_rows` has, for each of its counts, the rows of the batch that pass that count's filter.
    /// Of those, `--rows` tallies only the ones that are `tallied`.
    pub(super) fn make<'a>(
        &'a mut self,
        mut batch: Batch<'a>,
        passed: Selection,
        mut own_rows: Vec<Validity<'a>>,
        mut tallied: Validity<'a>,
        tools: &mut Tools,
        recorder: &mut Recorder,
    ) -> CountedRows<'a> {
        let arena = batch.arena;
        let mut retain = |batch: &mut Batch<'a>, selection: Selection| {
            batch.retain(selection);
            for flags in own_rows.iter_mut().chain([&mut tallied]).flatten() {
                *flags = selection.take(flags, arena);
            }
        };
        // Only now are values moved, and only those that are still needed.
        for (column, &is_used) in batch.columns.iter_mut().zip(&self.is_used) {
            if !is_used {
                *column = Column::missing(batch.ids.len());
            }
        }
        retain(&mut batch, passed);
        for derivation in &mut self.derivations {
            if let Some(is_good) = derivation.apply(&mut batch, &mut tools.times, recorder) {
                let good_rows = batch.all_rows().narrow(is_good, arena);
                retain(&mut batch, good_rows);
            }
        }
        let keys = self.key_columns.iter().map(|&column| batch.columns[column]);
        let keys: Vec<_> = keys.collect();
        if let Some(observer) = &mut tools.observer {
            observer.see_counted(&batch, &keys, recorder);
        }

        let count_at = |&place: &Option<usize>| {
            let Some(place) = place else {
                return Count::nothing(batch.len(), arena);
            };
            let bound = &self.plan.counts[self.counts[place]];
            let column_of = |&slot: &usize| batch.columns[self.value_columns[slot]];
            let mut count = Count {
                members: arena.alloc_slice_fill_iter(bound.slots.iter().map(column_of)),
                validity: own_rows[place],
                rows: valid_in_both(own_rows[place], tallied, arena),
            };
            if !bound.keeps_empty {
                let name_of = |member: usize| &self.plan.slots[bound.slots[member]].name[..];
                count.validity = whole_tuples(count, name_of, &batch, recorder);
            }
            count
        };
        CountedRows {
            rows: batch.len(),
            counts: self.places.iter().map(count_at).collect(),
            keys,
            arena,
        }
    }
}

/// Those of a count's tuples that lack no member. It records the others that have some value.
fn whole_tuples<'a, 'n>(
    count: Count<'a>,
    name_of: impl Fn(usize) -> &'n str,
    batch: &Batch<'a>,
    recorder: &mut Recorder,
) -> Validity<'a> {
    let arena = batch.arena;
    let validities =
        arena.alloc_slice_fill_iter(count.members.iter().map(|member| member.validity(arena)));
    let both = |all, &validity| valid_in_both(all, validity, arena);
    let is_whole = validities.iter().fold(None, both);
    if let (Some(is_whole), 2..) = (is_whole, validities.len()) {
        let has_value = valid_in_both(count.validity, valid_in_any(validities, arena), arena);
        let is_partial = |&row: &usize| !is_whole[row] & has_value.is_none_or(|flags| flags[row]);
        if let Some(row) = (0..batch.len()).find(is_partial) {
            let rows = (row..batch.len()).filter(is_partial).count();
            recorder.add_many(PARTIAL_TUPLE, rows as u64, batch.ids[row], || {
                let is_empty = |validity: &Validity| validity.is_some_and(|flags| !flags[row]);
                let member = validities.iter().position(is_empty).unwrap_or(0);
                format!(
                    "column {} is empty, so the tuple is not counted; --keep-empty counts it",
                    quoted(name_of(member))
                )
            });
        }
    }
    valid_in_both(count.validity, is_whole, arena)
}

/// Which rows have a value in any of the members.
fn valid_in_any<'a>(validities: &[Validity<'a>], arena: &'a Bump) -> Validity<'a> {
    let mut any = validities.first().copied()??;
    for &validity in &validities[1..] {
        let flags = validity?;
        any = arena.alloc_slice_fill_with(any.len(), |row| any[row] | flags[row]);
    }
    Some(any)
}
