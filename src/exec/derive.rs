//! Makes one column of another: a part of each cell, its folded text, or its time's bucket.

use crate::base::bytes::trim;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::base::sys::with_wide_vectors;
use crate::column::{
    Batch, Cell, Column, Encoder, Recorder, ScalarType, Scalars, Text, TimeScale, ValueRecorder,
    Values,
};
use crate::format::FieldKind;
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
    /// Makes a dictionary of scalars that take long to print, so that each is printed once.
    Intern,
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
        let is_idle = match self.function {
            Function::Clean(cleaning) => {
                let is_trimmed = cleaning.only_trims() && !input.may_be_padded();
                is_trimmed || !cleaning.may_change(input.scalar_type())
            }
            Function::Intern => {
                self.encoder.is_wasteful()
                    || input.scalar_type().is_none_or(ScalarType::prints_quickly)
            }
            _ => false,
        };
        if is_idle {
            return;
        }
        // Buckets repeat, so even those of a flat column are worth a dictionary.
        let may_repeat = matches!(self.function, Function::Bucket(_) | Function::Intern)
            || !matches!(input, Column::Flat(_));
        let mut recorder = ValueRecorder::new(recorder, batch.ids, batch.all_rows());
        let mut call = Call {
            plan: self.plan,
            slot: self.slot,
            batch,
            times,
        };
        let mut stage =
            |values, recorder: &mut ValueRecorder| call.apply(&mut self.function, values, recorder);
        let output = if may_repeat && !self.encoder.is_wasteful() {
            let codes = self.encoder.encode(input, &mut recorder, arena, stage);
            self.encoder.column(codes)
        } else {
            Column::Flat(stage(input.flatten(arena), &mut recorder))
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

/// What a function is applied within: one slot of one batch.
struct Call<'c, 'a> {
    plan: &'c Plan,
    slot: usize,
    batch: &'c Batch<'a>,
    times: &'c mut Times,
}

impl<'a> Call<'_, 'a> {
    fn apply(
        &mut self,
        function: &mut Function,
        values: Values<'a>,
        recorder: &mut ValueRecorder,
    ) -> Values<'a> {
        let Batch { arena, text, .. } = *self.batch;
        let cells = || values.to_text(arena).cells;
        let results = match function {
            Function::Cut(cutter) => cutter.cut(cells(), arena),
            Function::Clean(cleaning) => {
                if let Values::Scalars(scalars) = values
                    && scalars.scalar_type == ScalarType::Integer
                {
                    return Values::Scalars(cleaning.apply_to_integers(scalars, arena));
                }
                return Values::Text(cleaning.apply_to_all(values.to_text(arena), arena));
            }
            Function::JoinWords(words) => {
                let options = &self.plan.time;
                let join =
                    |cell: &Cell<'a>| words.join(cell, text_after(cell, text), options, arena);
                arena.alloc_slice_fill_iter(cells().iter().map(join))
            }
            Function::Intern => return values,
            Function::Encode => self.encode(cells(), recorder),
            Function::Bucket(bucketer) => return self.bucket(bucketer, values, recorder),
        };
        Values::Text(Text::new(results))
    }

    fn bucket(
        &mut self,
        bucketer: &mut Bucketer,
        mut values: Values<'a>,
        recorder: &mut ValueRecorder,
    ) -> Values<'a> {
        let arena = self.batch.arena;
        let slot = &self.plan.slots[self.slot];
        let times = self.times.reader_of(slot);
        if let Values::Scalars(scalars) = &mut values {
            *scalars = scalars.epochs_to_times(times, arena).unwrap_or(*scalars);
        }
        let steps = arena.alloc_slice_fill_copy(values.len(), 0);
        let validity = if let Values::Scalars(scalars) = values
            && let Some(scale) = scalars.scalar_type.time_scale()
        {
            let name = || quoted(&slot.name);
            let cause = || {
                format!(
                    "the time in column {} lies outside the years 1 to 9999",
                    name()
                )
            };
            if divide_into_steps(bucketer, scalars, times, steps).is_none() {
                for (index, (step, &word)) in steps.iter_mut().zip(scalars.words).enumerate() {
                    match bucketer.step_of(times.localize(scale.moment(word))) {
                        Some(found) => *step = found,
                        None => recorder.add(Kind::BAD_ROW, index, cause),
                    }
                }
            }
            scalars.validity
        } else {
            let cells = values.to_text(arena).cells;
            let mut validity = None;
            bucketer.find_steps(cells, times, steps, |index, fault| {
                let all_valid = || arena.alloc_slice_fill_copy(cells.len(), true);
                validity.get_or_insert_with(all_valid)[index] = false;
                if let Some(fault) = fault {
                    let cause = || format!("{} {fault}", slot.describe(cells[index]));
                    recorder.add(kind_of(fault), index, cause);
                }
            });
            self.times
                .report_caveats(self.plan, self.slot, cells, recorder);
            validity.map(|flags| &*flags)
        };
        Values::Scalars(Scalars {
            scalar_type: ScalarType::Bucket(bucketer.unit()),
            words: steps,
            validity,
        })
    }

    /// The bytes that `--value-type` makes of each cell.
    fn encode(&self, cells: &[Cell<'a>], recorder: &mut ValueRecorder) -> &'a [Cell<'a>] {
        let plan = self.plan;
        let arena = self.batch.arena;
        arena.alloc_slice_fill_with(cells.len(), |index| {
            let encoded = plan.value_type.encode(cells[index], plan.value_form, arena);
            if encoded.is_none() && !cells[index].is_empty() {
                recorder.add(Kind::BAD_ROW, index, || {
                    let cell = plan.slots[self.slot].describe(cells[index]);
                    let name = plan.value_type.name();
                    format!("{cell} is not a valid {name}; see --value-type")
                });
            }
            encoded.unwrap_or_default()
        })
    }
}

/// The fast path for timestamps that need no zone and all have a step.
fn divide_into_steps(
    bucketer: &Bucketer,
    times: Scalars,
    reader: &TimeReader,
    steps: &mut [i64],
) -> Option<()> {
    let scale @ TimeScale::Ticks { per_second, is_utc } = times.scalar_type.time_scale()? else {
        return None;
    };
    if is_utc && !reader.is_zone_utc() {
        return None;
    }
    // Missing values have words too.
    let bounds = Scalars {
        validity: None,
        ..times
    }
    .bounds()?;
    let first = bucketer.step_of(scale.moment(*bounds.start()).seconds)?;
    let last = bucketer.step_of(scale.moment(*bounds.end()).seconds)?;
    if first == last {
        steps.fill(first);
        return Some(());
    }
    let step_ticks = bucketer.step_seconds() * per_second;
    let start = first.checked_mul(step_ticks)?;
    // Floats divide faster. Below 2^52, no quotient is rounded up to a whole number.
    let shift = step_ticks.trailing_zeros();
    let divisor = (step_ticks >> shift) as f64;
    if bounds.end().abs_diff(start) >> shift >= 1 << (f64::MANTISSA_DIGITS - 1) {
        return None;
    }
    with_wide_vectors(
        #[inline(always)]
        || {
            for (step, &word) in steps.iter_mut().zip(times.words) {
                let dividend = (word.abs_diff(start) >> shift) as i64 as f64;
                *step = first + (dividend / divisor) as i64;
            }
        },
    );
    Some(())
}

fn kind_of(fault: TimeFault) -> Kind {
    if fault.is_fatal() {
        Kind::FATAL
    } else {
        Kind::BAD_ROW
    }
}

/// A worker's reader of times. It serves filters and keys alike, and reports on each cell only once.
pub(super) struct Times {
    reader: TimeReader,
    /// Set if there is a `--time-format`, which that reader goes by and this one does not.
    plain_reader: Option<TimeReader>,
    /// The slots whose caveats have been reported for this batch.
    reported_slots: Vec<usize>,
}

impl Times {
    pub(super) fn new(options: &TimeOptions) -> Self {
        let without_format = || TimeOptions {
            format: None,
            ..options.clone()
        };
        let has_format = options.format.is_some();
        Self {
            reader: TimeReader::new(options),
            plain_reader: has_format.then(|| TimeReader::new(&without_format())),
            reported_slots: Vec::new(),
        }
    }

    /// A stored time that fits no word comes as its text, to which `--time-format` does not apply.
    pub(super) fn reader_of(&mut self, slot: &Slot) -> &mut TimeReader {
        match &mut self.plain_reader {
            Some(reader) if slot.kind == FieldKind::Times => reader,
            _ => &mut self.reader,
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
                let cell = plan.slots[slot].describe(&counted.first_cell);
                format!("{cell} {}", counted.caveat)
            });
        }
    }
}
