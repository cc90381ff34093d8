//! Applies a plan to a batch of rows.
//!
//! Each stage runs over a whole column before the next starts: the slots are supplied, the filters
//! narrow a selection, and the selected rows get their keys and values. A slot is cleaned just before
//! it is needed.

use std::collections::{BTreeMap, BTreeSet};

use super::filter::Filters;
use super::observer::RowObserver;
use super::outputs::{CountedRows, Outputs};
use super::prepare::Preparation;
use super::times::Times;
use super::tools::Tools;
use super::unnest::{Elements, Unnester};
use crate::base::error::{Result, quoted};
use crate::base::findings::Kind;
use crate::base::partition::Budget;
use crate::column::{Batch, Cell, Recorder, Selection, Validity};
use crate::plan::{Plan, Scope, Side, Sides};

/// One worker's state for one file.
pub(super) struct Evaluator<'p> {
    plan: &'p Plan,
    tools: Tools<'p>,
    preparation: Preparation<'p>,
    filters: Filters<'p>,
    passes: Vec<Pass<'p>>,
}

/// Some counts of one side, whose values come from the same lists or from none.
struct Pass<'p> {
    /// Set if its rows must pass that side's filters too.
    side: Option<Side>,
    unnester: Option<Unnester<'p>>,
    outputs: Outputs<'p>,
}

impl<'p> Pass<'p> {
    /// Counts of different lists are kept apart, so that those lists are not combined.
    fn all_of(plan: &'p Plan, side: Option<Side>, budget: &Budget) -> Vec<Self> {
        let key_slots: Vec<_> = plan.keys.iter().map(|key| key.slot).collect();
        let mut counts_by_lists: BTreeMap<BTreeSet<&String>, Vec<usize>> = BTreeMap::new();
        for count in plan.sides.counts_of(side, plan.counts.len()) {
            let slots = key_slots.iter().chain(&plan.counts[count].slots);
            let lists = slots.flat_map(|&slot| &plan.slots[slot].lists).collect();
            counts_by_lists.entry(lists).or_default().push(count);
        }
        let pass_of = |counts: Vec<usize>| {
            let slots = counts.iter().flat_map(|&count| &plan.counts[count].slots);
            Self {
                side,
                unnester: Unnester::new(plan, &key_slots, &Vec::from_iter(slots.copied())),
                outputs: Outputs::new(plan, side, counts, budget),
            }
        };
        counts_by_lists.into_values().map(pass_of).collect()
    }

    /// Gives `sink` the selected `rows`. `own_rows` are as for [`Outputs::make`].
    fn run(
        &mut self,
        batch: &Batch,
        rows: Selection,
        own_rows: Vec<Validity>,
        tools: &mut Tools,
        recorder: &mut Recorder,
        sink: &mut impl FnMut(&CountedRows) -> Result<()>,
    ) -> Result<()> {
        let outputs = &mut self.outputs;
        let Some(unnester) = &mut self.unnester else {
            return sink(&outputs.make(batch.clone(), rows, own_rows, None, tools, recorder));
        };
        unnester.unnest(batch, rows, tools, recorder, |elements, tools, recorder| {
            let Elements {
                batch,
                good_rows,
                origins,
                is_first,
            } = elements;
            let repeat = |flags| Selection::Rows(origins).take(flags, batch.arena);
            let own_rows = own_rows.iter().map(|rows| rows.map(repeat)).collect();
            sink(&outputs.make(batch, good_rows, own_rows, is_first, tools, recorder))
        })
    }
}

impl<'p> Evaluator<'p> {
    pub(super) fn new(
        plan: &'p Plan,
        budget: &Budget,
        observer: Option<Box<dyn RowObserver + 'p>>,
    ) -> Self {
        let sides = match plan.sides {
            Sides::None => vec![None],
            Sides::One(side) => vec![Some(side)],
            Sides::Both { .. } => vec![Some(Side::A), Some(Side::B)],
        };
        let has_no_list = |&slot: &usize| plan.slots[slot].lists.is_empty();
        Self {
            plan,
            tools: Tools {
                times: Times::new(&plan.time),
                observer,
            },
            preparation: Preparation::new(
                plan,
                (0..plan.slots.len()).filter(has_no_list).collect(),
            ),
            filters: Filters::new(plan),
            passes: sides
                .into_iter()
                .flat_map(|side| Pass::all_of(plan, side, budget))
                .collect(),
        }
    }

    /// Gives `sink` the rows of each pass. Returns how many rows passed the filters that hold for all.
    pub(super) fn evaluate(
        &mut self,
        source: Batch,
        recorder: &mut Recorder,
        mut sink: impl FnMut(&CountedRows) -> Result<()>,
    ) -> Result<usize> {
        let plan = self.plan;
        let tools = &mut self.tools;
        let filters = &mut self.filters;
        tools.times.start_batch();
        let (mut batch, misfits) = supply(plan, &source);
        let arena = batch.arena;
        let is_good = self
            .preparation
            .apply(&mut batch, &mut tools.times, recorder);
        if let Some(observer) = &mut tools.observer {
            observer.see_rows(&batch, recorder);
        }
        let (tested, counted): (Vec<_>, Vec<_>) = misfits
            .into_iter()
            .partition(|misfit| plan.is_tested(misfit.slot));
        let good_rows = batch.all_rows().narrow_to(is_good, arena);
        let good_rows = drop_misfits(&tested, plan, &batch, good_rows, recorder);
        let passed = filters.apply(Scope::Query, &mut batch, good_rows, tools, recorder)?;
        let passed = drop_misfits(&counted, plan, &batch, passed, recorder);

        let mut counted_rows = 0;
        let mut sink = |rows: &CountedRows| {
            counted_rows += rows.rows;
            sink(rows)
        };
        for passes in self.passes.chunk_by_mut(|a, b| a.side == b.side) {
            let mut batch = batch.clone();
            let mut rows = passed;
            if let Some(side) = passes[0].side {
                rows = filters.apply(Scope::Side(side), &mut batch, rows, tools, recorder)?;
            }
            for pass in passes {
                let own_rows_of =
                    |&count: &usize| own_rows(count, filters, &batch, rows, tools, recorder);
                let own_rows = pass
                    .outputs
                    .counts
                    .iter()
                    .map(own_rows_of)
                    .collect::<Result<_>>()?;
                pass.run(&batch, rows, own_rows, tools, recorder, &mut sink)?;
            }
        }
        Ok(match plan.sides {
            Sides::Both { .. } => passed.len(),
            Sides::None | Sides::One(_) => passed.len().min(counted_rows),
        })
    }
}

/// A cell that should be a list and is none.
struct Misfit<'a> {
    slot: usize,
    row: usize,
    cell: Cell<'a>,
}

/// A batch that has a column or a list for each slot.
fn supply<'a>(plan: &'a Plan, source: &Batch<'a>) -> (Batch<'a>, Vec<Misfit<'a>>) {
    let mut misfits = Vec::new();
    let mut lists = Vec::new();
    if plan.slots.iter().any(|slot| !slot.lists.is_empty()) {
        for (index, slot) in plan.slots.iter().enumerate() {
            let on_misfit = |row, cell| {
                misfits.push(Misfit {
                    slot: index,
                    row,
                    cell,
                });
            };
            lists.push(slot.supplied_list(source, on_misfit));
        }
    }
    let batch = Batch {
        columns: plan
            .slots
            .iter()
            .map(|slot| slot.supplied(source))
            .collect(),
        lists,
        ..*source
    };
    (batch, misfits)
}

/// Reports those of `rows` that have misfits, and returns the others.
fn drop_misfits<'a>(
    misfits: &[Misfit],
    plan: &Plan,
    batch: &Batch<'a>,
    rows: Selection<'a>,
    recorder: &mut Recorder,
) -> Selection<'a> {
    if misfits.is_empty() {
        return rows;
    }
    let is_kept = batch.arena.alloc_slice_fill_copy(batch.len(), false);
    rows.mark(is_kept);
    for &Misfit { slot, row, cell } in misfits {
        if std::mem::take(&mut is_kept[row]) {
            recorder.add(Kind::BAD_ROW, batch.ids[row], || {
                let name = quoted(&plan.slots[slot].name);
                format!(
                    "{name} needs a list such as [\"a\",\"b\"], but finds {}",
                    quoted(cell)
                )
            });
        }
    }
    rows.narrow_to(Some(is_kept), batch.arena)
}

/// Which of the batch's rows pass the filter of the count with this index, among `rows`.
fn own_rows<'a>(
    count: usize,
    filters: &mut Filters,
    batch: &Batch<'a>,
    rows: Selection<'a>,
    tools: &mut Tools,
    recorder: &mut Recorder,
) -> Result<Validity<'a>> {
    let scope = Scope::Count(count);
    if !filters.has_any(scope) {
        return Ok(None);
    }
    let flags = batch.arena.alloc_slice_fill_copy(batch.len(), false);
    filters
        .apply(scope, &mut batch.clone(), rows, tools, recorder)?
        .mark(flags);
    Ok(Some(flags))
}
