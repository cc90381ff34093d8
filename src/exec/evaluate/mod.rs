//! Applies a plan to a batch of rows.
//!
//! Each stage runs over a whole column before the next starts: [`prepare`] folds the cells,
//! [`filter`] drops rows, [`keys`] labels times, and [`values`] makes the bytes that are counted.
//! What a stage makes joins the rows as a further column, so a bad row is dropped from all at once.
//! [`spellings`] and [`padding`] change nothing, and only look for what the user should be told.

mod coded_values;
mod entries;
mod filter;
mod keys;
mod padding;
mod prepare;
mod spellings;
#[cfg(test)]
mod tests;
mod times;
mod tuples;
mod values;

use bumpalo::Bump;
use coded_values::{Coded, CodedValues};
use filter::FilterStage;
use keys::KeyStage;
use padding::PaddingStage;
use spellings::SpellingStage;
use times::Times;
use tuples::EmptyMembers;
use values::ValueStage;

use crate::base::error::Result;
use crate::column::{Batch, Cell, Column, Dictionary, Recorder, TextColumn};
use crate::plan::{Plan, Side, Sides};

/// The rows that passed the filters. Every slice in it has one entry for each, unless
/// [`Values::repeats`] says otherwise.
pub(crate) struct EvaluatedBatch<'a> {
    pub(crate) rows: usize,
    /// Each row's key as a tuple; `None` if there is no `--by`.
    pub(crate) keys: Option<&'a [Cell<'a>]>,
    /// One for each count that is asked for.
    pub(crate) columns: Vec<Values<'a>>,
}

/// What one count takes from a batch.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub(crate) cells: &'a [Cell<'a>],
    /// Some cells are empty, and those do not count.
    pub(crate) has_gaps: bool,
    pub(crate) form: Form<'a>,
    /// How many values are left out because an earlier row had them. Only rows without keys are.
    pub(crate) repeats: usize,
}

/// What is known of values besides their text, and makes hashing them cheaper.
#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    Text,
    /// For each cell, its place in a dictionary.
    Codes {
        codes: &'a [u32],
        dictionary: &'a Dictionary,
    },
    /// These take the place of the cells, of which there are none. See [`Need::Hashes`].
    Integers(&'a [i64]),
}

/// What is done with the values of a batch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Text,
    /// They are only hashed, so integers need not be written out.
    Hashes,
}

impl<'a> EvaluatedBatch<'a> {
    /// The batch with a column for each count of either side. Those of the other side are empty.
    fn for_side(mut self, side: Side, plan: &Plan, arena: &'a Bump) -> Self {
        let per_side = plan.sides.counts_per_side(self.columns.len());
        let nothing = Values {
            cells: arena.alloc_slice_fill_copy(self.rows, &[][..]),
            has_gaps: true,
            form: Form::Text,
            repeats: 0,
        };
        if self.columns.len() == per_side {
            self.columns.extend_from_within(..);
        }
        match side {
            Side::A => self.columns[per_side..].fill(nothing),
            Side::B => self.columns[..per_side].fill(nothing),
        }
        self
    }
}

impl<'a> Values<'a> {
    /// How many rows have a value that counts.
    pub(crate) fn count(&self) -> usize {
        let listed = match self.form {
            Form::Integers(integers) => integers.len(),
            _ if self.has_gaps => self.cells.iter().filter(|cell| !cell.is_empty()).count(),
            _ => self.cells.len(),
        };
        listed + self.repeats
    }

    /// Whether the row has a value that counts.
    #[inline(always)]
    pub(crate) fn counts(&self, row: usize) -> bool {
        !self.has_gaps || !self.cells[row].is_empty()
    }

    /// The row's value, if it counts.
    #[inline(always)]
    pub(crate) fn get(&self, row: usize) -> Option<Cell<'a>> {
        let cell = self.cells[row];
        if self.has_gaps && cell.is_empty() {
            None
        } else {
            Some(cell)
        }
    }
}

/// One worker's state for one file.
pub(crate) struct Evaluator<'p> {
    plan: &'p Plan,
    times: Times,
    filters: FilterStage<'p>,
    keys: KeyStage<'p>,
    coded_values: CodedValues<'p>,
    values: ValueStage<'p>,
    spellings: SpellingStage<'p>,
    padding: PaddingStage<'p>,
}

impl<'p> Evaluator<'p> {
    pub(crate) fn new(plan: &'p Plan, need: Need) -> Self {
        Self {
            plan,
            times: Times::new(&plan.time),
            filters: FilterStage::new(plan),
            keys: KeyStage::new(plan),
            coded_values: CodedValues::new(plan, need),
            values: ValueStage::new(plan),
            spellings: SpellingStage::new(plan),
            padding: PaddingStage::new(plan),
        }
    }

    /// Gives `sink` the batch that the rows make, or one for each side. Returns how many rows
    /// passed the filters that hold for all.
    pub(crate) fn evaluate(
        &mut self,
        mut rows: Batch,
        recorder: &mut Recorder,
        mut sink: impl FnMut(&EvaluatedBatch) -> Result<()>,
    ) -> Result<usize> {
        prepare::apply(self.plan, &mut rows, recorder);
        self.times.start_batch();
        self.spellings.before_filters(&rows, recorder);
        self.filters
            .apply(None, &mut rows, &mut self.times, recorder);
        let arena = rows.arena;
        let batch = match self.plan.sides {
            Sides::None => self.make_batch(rows, recorder),
            Sides::One(side) => self
                .make_batch(rows, recorder)
                .for_side(side, self.plan, arena),
            Sides::Both { .. } => {
                for side in [Side::A, Side::B] {
                    let mut own = rows.duplicate();
                    self.filters
                        .apply(Some(side), &mut own, &mut self.times, recorder);
                    empty_other_side(self.plan, side, &mut own);
                    sink(
                        &self
                            .make_batch(own, recorder)
                            .for_side(side, self.plan, arena),
                    )?;
                }
                return Ok(rows.len());
            }
        };
        sink(&batch)?;
        Ok(batch.rows)
    }

    /// The keys and values of rows that have passed the filters.
    fn make_batch<'a>(
        &mut self,
        mut rows: Batch<'a>,
        recorder: &mut Recorder,
    ) -> EvaluatedBatch<'a> {
        let arena = rows.arena;
        let key_columns = self.keys.apply(&mut rows, &mut self.times, recorder);
        let coded = self.coded_values.apply(&mut rows);
        let value_columns = self.values.apply(&mut rows, recorder);
        self.spellings.after_filters(&rows, recorder);

        let count = rows.len();
        let columns: Vec<_> = rows.columns.into_iter().map(into_cells).collect();
        let mut batch = EvaluatedBatch {
            rows: count,
            keys: None,
            columns: Vec::with_capacity(self.plan.counted.len()),
        };
        if !key_columns.is_empty() {
            let members = key_columns.iter().map(|&column| columns[column]);
            batch.keys = Some(tuples::join(members, EmptyMembers::Kept, rows.text, arena));
        }
        for (slots, coded) in self.plan.counted.iter().zip(coded) {
            let form = match *coded {
                Coded::Cells(form) => form,
                Coded::Complete(values) => {
                    batch.columns.push(values);
                    continue;
                }
            };
            let has_gaps = slots.iter().any(|&slot| value_columns[slot].has_gaps);
            let empty_members = if has_gaps {
                EmptyMembers::EmptyTheTuple
            } else {
                EmptyMembers::Kept
            };
            let members = slots
                .iter()
                .map(|&slot| columns[value_columns[slot].column]);
            batch.columns.push(Values {
                cells: tuples::join(members, empty_members, rows.text, arena),
                has_gaps,
                form,
                repeats: 0,
            });
        }
        let is_padded = |slot: usize| value_columns[slot].is_padded;
        self.padding.apply(&batch, rows.ids, is_padded, recorder);
        batch
    }
}

/// Empties the columns that only the other side counts, so that a fault in them drops no row of
/// this one.
fn empty_other_side(plan: &Plan, side: Side, rows: &mut Batch) {
    let (of_a, of_b) = plan
        .counted
        .split_at(plan.sides.counts_per_side(plan.counted.len()));
    let (own, others) = match side {
        _ if of_b.is_empty() => return,
        Side::A => (of_a, of_b),
        Side::B => (of_b, of_a),
    };
    for &slot in others.iter().flatten() {
        let is_key = plan.keys.iter().any(|key| key.slot == slot);
        if !is_key && !own.iter().any(|slots| slots.contains(&slot)) {
            let cells = rows.arena.alloc_slice_fill_copy(rows.len(), &[][..]);
            rows.columns[slot] = Column::Text(TextColumn::new(cells));
        }
    }
}

/// Keys and values are always text by now. Any other column has served its purpose.
fn into_cells(column: Column<'_>) -> &[Cell<'_>] {
    match column {
        Column::Text(text) => text.cells,
        Column::Dictionary { .. } | Column::Integers(_) | Column::Times(_) => &[],
    }
}
