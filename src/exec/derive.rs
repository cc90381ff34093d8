//! Makes one column of another: a part of each cell, its folded text, or its time's bucket.

use bumpalo::Bump;

use crate::base::bytes::trim;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::column::{
    Batch, Cell, Column, Encoder, Recorder, ScalarType, Scalars, Text, TimeScale, ValueRecorder,
    Values,
};
use crate::plan::{Cleaning, Cutter, Plan, Slot};
use crate::time::{Bucketer, NextWords, TimeFault, TimeOptions, TimeReader, text_after};

/// What is done to each value.
pub(super) enum Function<'p> {
    /// `--extract`.
    Cut(Cutter),
    Clean(&'p Cleaning),
    /// Gives a time the parts of it that stand in the next words.
    JoinWords(NextWords),
    Bucket(Bucketer),
    /// `--value-type`.
    Encode,
}

/// A function, and the columns of a batch that it reads and writes.
pub(super) struct Derivation<'p> {
    plan: &'p Plan,
    slot: usize,
    /// The slot itself, or the next column after the batch's last.
    output: usize,
    function: Function<'p>,
    encoder: Encoder,
}

impl<'p> Derivation<'p> {
    pub(super) fn new(plan: &'p Plan, slot: usize, output: usize, function: Function<'p>) -> Self {
        Self {
            plan,
            slot,
            output,
            function,
            encoder: Encoder::default(),
        }
    }

    /// Adds its column to `batch`, and drops the rows whose values are bad.
    pub(super) fn apply<'a>(
        &'a mut self,
        batch: &mut Batch<'a>,
        times: &mut Times,
        recorder: &mut Recorder,
    ) {
        let arena = batch.arena;
        let input = batch.columns[self.slot];
        if matches!(self.function, Function::Clean(cleaning) if !cleaning.may_change(input.scalar_type()))
        {
            return;
        }
        // Buckets repeat, so even those of a flat column are worth a dictionary.
        let has_repeats =
            matches!(self.function, Function::Bucket(_)) && !self.encoder.is_wasteful();
        let mut recorder = ValueRecorder::new(recorder, batch.ids, batch.all_rows());
        let mut stage = |values: Values<'a>, recorder: &mut ValueRecorder| {
            self.function
                .apply(self.plan, self.slot, values, batch, times, recorder)
        };
        let output = match input {
            Column::Flat(values) if !has_repeats => Column::Flat(stage(values, &mut recorder)),
            _ => {
                let codes = self.encoder.encode(input, &mut recorder, arena, stage);
                self.encoder.column(codes)
            }
        };
        let bad_rows = recorder.into_bad_rows();

        match batch.columns.get_mut(self.output) {
            Some(column) => *column = output,
            None => batch.columns.push(output),
        }
        if !bad_rows.is_empty() {
            let is_good = arena.alloc_slice_fill_copy(batch.len(), true);
            for row in bad_rows {
                is_good[row] = false;
            }
            batch.retain(batch.all_rows().narrow(is_good, arena));
        }
    }
}

impl Function<'_> {
    fn apply<'a>(
        &mut self,
        plan: &Plan,
        slot: usize,
        values: Values<'a>,
        batch: &Batch<'a>,
        times: &mut Times,
        recorder: &mut ValueRecorder,
    ) -> Values<'a> {
        let arena = batch.arena;
        if let Self::Bucket(bucketer) = self
            && let Values::Scalars(scalars) = values
            && let Some(scale) = scalars.scalar_type.time_scale()
        {
            let slot = &plan.slots[slot];
            return Values::Scalars(bucket_times(
                bucketer,
                scalars,
                scale,
                slot,
                &mut times.reader,
                recorder,
                arena,
            ));
        }
        let cells = values.to_text(arena).cells;
        let cells = match self {
            Self::Cut(cutter) => cutter.cut(cells, arena),
            Self::Clean(cleaning) => {
                arena.alloc_slice_fill_iter(cells.iter().map(|cell| cleaning.apply(cell, arena)))
            }
            Self::JoinWords(words) => arena.alloc_slice_fill_iter(
                cells
                    .iter()
                    .map(|cell| words.join(cell, text_after(cell, batch.text), &plan.time, arena)),
            ),
            Self::Encode => encode(plan, &plan.slots[slot], cells, recorder, arena),
            Self::Bucket(bucketer) => {
                let buckets = bucket_cells(
                    bucketer,
                    cells,
                    &plan.slots[slot],
                    &mut times.reader,
                    recorder,
                    arena,
                );
                times.report_caveats(plan, slot, cells, recorder);
                return Values::Scalars(buckets);
            }
        };
        Values::Text(Text::new(cells))
    }
}

fn bucket_cells<'a>(
    bucketer: &mut Bucketer,
    cells: &[Cell],
    slot: &Slot,
    times: &mut TimeReader,
    recorder: &mut ValueRecorder,
    arena: &'a Bump,
) -> Scalars<'a> {
    let words = arena.alloc_slice_fill_copy(cells.len(), 0);
    let mut validity = None;
    bucketer.find_steps(cells, times, words, |index, fault: Option<TimeFault>| {
        validity.get_or_insert_with(|| arena.alloc_slice_fill_copy(cells.len(), true))[index] =
            false;
        if let Some(fault) = fault {
            let kind = if fault.is_fatal() {
                Kind::FATAL
            } else {
                Kind::BAD_ROW
            };
            recorder.add(kind, index, || {
                format!("{} {fault}", slot.describe(cells[index]))
            });
        }
    });
    Scalars {
        scalar_type: ScalarType::Bucket(bucketer.unit()),
        words,
        validity: validity.map(|flags| &*flags),
    }
}

/// Like [`bucket_cells`], for times that need no parsing.
fn bucket_times<'a>(
    bucketer: &Bucketer,
    scalars: Scalars<'a>,
    scale: TimeScale,
    slot: &Slot,
    times: &mut TimeReader,
    recorder: &mut ValueRecorder,
    arena: &'a Bump,
) -> Scalars<'a> {
    let words = arena.alloc_slice_fill_with(scalars.words.len(), |index| {
        let local = times.localize(scale.moment(scalars.words[index]));
        bucketer.step_of(local).unwrap_or_else(|| {
            recorder.add(Kind::BAD_ROW, index, || {
                let name = quoted(&slot.name);
                format!("the time in column {name} lies outside the years 1 to 9999")
            });
            0
        })
    });
    Scalars {
        scalar_type: ScalarType::Bucket(bucketer.unit()),
        words,
        validity: scalars.validity,
    }
}

/// The bytes that `--value-type` makes of each cell.
fn encode<'a>(
    plan: &Plan,
    slot: &Slot,
    cells: &[Cell<'a>],
    recorder: &mut ValueRecorder,
    arena: &'a Bump,
) -> &'a [Cell<'a>] {
    arena.alloc_slice_fill_with(cells.len(), |index| {
        let cell = cells[index];
        let encoded = plan.value_type.encode(cell, plan.value_form, arena);
        if encoded.is_none() && !cell.is_empty() {
            recorder.add(Kind::BAD_ROW, index, || {
                let name = plan.value_type.name();
                format!(
                    "{} is not a valid {name}; see --value-type",
                    slot.describe(cell)
                )
            });
        }
        encoded.unwrap_or_default()
    })
}

/// A worker's reader of times. It serves filters and keys alike, and reports on each cell only once.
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

    /// Reports on the `cells` of `slot`, which were just read.
    pub(super) fn report_caveats(
        &mut self,
        plan: &Plan,
        slot: usize,
        cells: &[Cell],
        recorder: &mut ValueRecorder,
    ) {
        let counts = self.reader.take_caveats();
        if counts.is_empty() || self.reported_slots.contains(&slot) {
            return;
        }
        // After the entries of a dictionary, its rows are still to come.
        if recorder.row(0).is_some() {
            self.reported_slots.push(slot);
        }
        for counted in counts {
            let is_first = |cell: &Cell| trim(cell) == trim(&counted.first_cell);
            let index = cells.iter().position(is_first).unwrap_or(0);
            recorder.add_many(counted.caveat.kind(), counted.count, index, || {
                format!(
                    "{} {}",
                    plan.slots[slot].describe(&counted.first_cell),
                    counted.caveat
                )
            });
        }
    }
}
