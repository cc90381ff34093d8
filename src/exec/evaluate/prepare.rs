//! Makes the cells what the later stages expect: checked, folded, and with each time whole.

use bumpalo::Bump;

use crate::base::bytes::is_utf8;
use crate::base::findings::Kind;
use crate::column::{Batch, Cell, Column, Recorder, RowId, TextColumn};
use crate::plan::{Folding, Plan, Slot};
use crate::time::text_after;

const NOT_UTF8: Kind = Kind::warning("not UTF-8", "cells");
const NOT_UTF8_IN_FILTER: Kind = Kind::note("not UTF-8 in filter", "cells");

pub(super) fn apply(plan: &Plan, rows: &mut Batch, recorder: &mut Recorder) {
    let arena = rows.arena;
    let folds = plan.folding != Folding::default() || !plan.nulls.is_empty();
    for (index, (column, slot)) in rows.columns.iter_mut().zip(&plan.slots).enumerate() {
        // The later stages make text of these only where they must.
        let can_stay = match column {
            Column::Dictionary { .. } => true,
            Column::Integers(_) => !plan.filters.iter().any(|filter| filter.slot == index),
            Column::Text(_) | Column::Times(_) => false,
        };
        if can_stay && !folds {
            continue;
        }
        let Some(column) = column.make_text(arena) else {
            continue;
        };
        if rows.may_have_invalid_text {
            check_utf8(plan, index, column.cells, rows.ids, recorder);
        }
        if folds {
            fold(plan, slot, column, arena);
        }
        if slot.request.is_time
            && let Some(mut next_words) = plan.time.next_words
        {
            next_words.takes_clock &= !slot.is_whole_day;
            for cell in column.cells.iter_mut() {
                *cell = next_words.join(cell, text_after(cell, rows.text), &plan.time, arena);
            }
        }
    }
}

fn check_utf8(plan: &Plan, slot: usize, cells: &[Cell], ids: &[RowId], recorder: &mut Recorder) {
    let spoils_filter = plan
        .filters
        .iter()
        .any(|filter| filter.slot == slot && filter.predicate.needs_utf8());
    let kind = if spoils_filter {
        Kind::FATAL
    } else if is_only_tested_for_equality(plan, slot) {
        // Such a cell differs from an operand of ASCII in any encoding.
        NOT_UTF8_IN_FILTER
    } else {
        NOT_UTF8
    };
    let effect = if spoils_filter {
        "--where cannot judge it"
    } else {
        "it is compared as bytes"
    };
    for (cell, &id) in cells.iter().zip(ids) {
        if !is_utf8(cell) {
            recorder.add(kind, id, || {
                format!(
                    "{} is not valid text, so {effect}; give --encoding",
                    plan.slots[slot].describe(cell)
                )
            });
        }
    }
}

fn is_only_tested_for_equality(plan: &Plan, slot: usize) -> bool {
    let is_counted = plan.counted.iter().any(|slots| slots.contains(&slot));
    let is_key = plan.keys.iter().any(|key| key.slot == slot);
    let mut filters = plan.filters.iter().filter(|filter| filter.slot == slot);
    !is_counted && !is_key && filters.all(|filter| filter.predicate.as_equality().is_some())
}

/// Folds the cells and empties those that `--null` names. A time stays as it is written.
fn fold<'a>(plan: &Plan, slot: &Slot, column: &mut TextColumn<'a>, arena: &'a Bump) {
    let is_time = slot.request.is_time;
    if is_time && plan.nulls.is_empty() {
        return;
    }
    column.has_plain_ends = false;
    for cell in column.cells.iter_mut() {
        let folded = plan.folding.apply(cell, arena);
        if plan.nulls.iter().any(|null| null == folded) {
            *cell = &[];
        } else if !is_time {
            *cell = folded;
        }
    }
}
