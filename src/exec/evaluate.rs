//! Applies a plan to a batch of rows.
//!
//! Each stage runs over a whole column before the next starts: the slots are supplied, the filters
//! narrow a selection, and the selected rows get their keys and values. A slot is cleaned just before
//! it is needed.

use super::filter::Filters;
use super::observer::RowObserver;
use super::outputs::{CountedRows, Outputs};
use super::prepare::Preparation;
use super::times::Times;
use super::tools::Tools;
use crate::base::error::Result;
use crate::base::partition::Budget;
use crate::column::{Batch, Recorder, Selection, Validity};
use crate::plan::{Plan, Scope, Side, Sides};

/// One worker's state for one file.
pub(super) struct Evaluator<'p> {
    plan: &'p Plan,
    tools: Tools<'p>,
    preparation: Preparation<'p>,
    filters: Filters<'p>,
    passes: Vec<Pass<'p>>,
}

/// Some counts whose values come from the same rows.
struct Pass<'p> {
    /// Set if its rows must pass that side's filters too.
    side: Option<Side>,
    outputs: Outputs<'p>,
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
        let pass_of = |side| {
            let counts = plan.sides.counts_of(side, plan.counts.len()).collect();
            let outputs = Outputs::new(plan, side, counts, budget);
            Pass { side, outputs }
        };
        Self {
            plan,
            tools: Tools {
                times: Times::new(&plan.time),
                observer,
            },
            preparation: Preparation::new(plan, (0..plan.slots.len()).collect()),
            filters: Filters::new(plan),
            passes: sides.into_iter().map(pass_of).collect(),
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
        let supplied = plan.slots.iter().map(|slot| slot.supplied(&source));
        let columns = supplied.collect();
        let mut batch = Batch { columns, ..source };
        let good_rows = self
            .preparation
            .apply(&mut batch, &mut tools.times, recorder);
        if let Some(observer) = &mut tools.observer {
            observer.see_rows(&batch, recorder);
        }
        let good_rows = batch.all_rows().narrow_to(good_rows, batch.arena);
        let passed = filters.apply(Scope::Query, &mut batch, good_rows, tools, recorder);

        let mut passed_rows = passed.len();
        for pass in &mut self.passes {
            let mut batch = batch.clone();
            let mut rows = passed;
            if let Some(side) = pass.side {
                rows = filters.apply(Scope::Side(side), &mut batch, rows, tools, recorder);
            }
            let own_rows_of =
                |&count: &usize| own_rows(count, filters, &batch, rows, tools, recorder);
            let own_rows = pass.outputs.counts.iter().map(own_rows_of).collect();
            let counted = pass.outputs.make(batch, rows, own_rows, tools, recorder);
            if pass.side.is_none() {
                passed_rows = counted.rows;
            }
            sink(&counted)?;
        }
        Ok(passed_rows)
    }
}

/// Which of the batch's rows pass the filter of the count with this index, among `rows`.
fn own_rows<'a>(
    count: usize,
    filters: &mut Filters,
    batch: &Batch<'a>,
    rows: Selection<'a>,
    tools: &mut Tools,
    recorder: &mut Recorder,
) -> Validity<'a> {
    let scope = Scope::Count(count);
    if !filters.has_any(scope) {
        return None;
    }
    let flags = batch.arena.alloc_slice_fill_copy(batch.len(), false);
    filters
        .apply(scope, &mut batch.clone(), rows, tools, recorder)
        .mark(flags);
    Some(flags)
}
