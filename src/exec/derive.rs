//! Makes one column of another: a part of each cell, its folded text, its time's bucket or its network.

use std::fmt::Display;

use bumpalo::Bump;

use super::times::{Times, find_stored_steps};
use crate::base::bytes::trim;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::base::ip::{Network, parse_ip};
use crate::column::{
    Batch, Cell, Column, Encoder, Recorder, ScalarType, Scalars, Text, Validity, ValueRecorder,
    Values,
};
use crate::format::json::canonical_rows;
use crate::plan::{Cleaning, Cutter, Part, Plan, stands_for_missing};
use crate::time::{Bucketer, NextWords, Unit, text_after};

const NO_PART: Kind = Kind::warning("no part in filter", "cells");
const MISSING_PART: Kind = Kind::note("missing part in filter", "cells");

/// What is done to each value.
pub(super) enum Function<'p> {
    /// `--extract`.
    Cut(Cutter),
    /// Gives a row of JSON one text however it is written, with each value cleaned.
    Canonical(&'p Cleaning),
    Clean(&'p Cleaning),
    /// Gives a time the parts of it that stand in the next words.
    JoinWords(NextWords),
    Bucket(Bucketer),
    /// The bucketer finds days.
    Weekday(Bucketer),
    /// The bucketer finds hours.
    HourOfDay(Bucketer),
    Network {
        bits: u8,
    },
    /// `--value-type`.
    Encode,
    /// Makes a dictionary of scalars that take long to print, so that each is printed once.
    Intern,
}

impl Function<'_> {
    pub(super) fn of_part(part: Part) -> Self {
        match part {
            Part::Bucket(unit) => Self::Bucket(Bucketer::new(unit)),
            Part::Weekday { .. } => Self::Weekday(Bucketer::new(Unit::Day)),
            Part::HourOfDay => Self::HourOfDay(Bucketer::new(Unit::Hour)),
            Part::Network { bits } => Self::Network { bits },
        }
    }

    /// Whether its results repeat so often that even those of a flat column are worth a dictionary.
    fn gives_repeats(&self) -> bool {
        matches!(
            self,
            Self::Bucket(_) | Self::Weekday(_) | Self::HourOfDay(_) | Self::Intern
        )
    }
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

    /// Whether it is known to have nothing to do, without a look at the values.
    fn leaves_as_it_is(&self, input: Column) -> bool {
        let scalar_type = input.scalar_type();
        match self.function {
            Function::Clean(cleaning) if cleaning.only_trims() => !input.may_be_padded(),
            Function::Clean(cleaning) => !cleaning.may_change(scalar_type),
            Function::Intern => {
                self.encoder.is_wasteful() || scalar_type.is_none_or(ScalarType::prints_quickly)
            }
            _ => false,
        }
    }

    /// `None` unless it cleans stored times that are read as times. Those do not go through the
    /// encoder, which keeps a value as its text.
    fn clean_stored_times<'a>(&self, input: Column<'a>, arena: &'a Bump) -> Option<Column<'a>> {
        let Function::Clean(cleaning) = self.function else {
            return None;
        };
        let has_stored_times = input.scalar_type()?.time_scale().is_some();
        if !has_stored_times || !self.plan.slots[self.slot].is_time {
            return None;
        }
        let Values::Scalars(times) = input.flatten(arena) else {
            return None;
        };
        let times = cleaning.apply_to_times(times, arena);
        Some(Column::Flat(Values::Scalars(times)))
    }

    /// Adds its column to `batch`. Returns the rows whose values are not bad.
    #[must_use]
    pub(super) fn apply<'a>(
        &'a mut self,
        batch: &mut Batch<'a>,
        times: &mut Times,
        recorder: &mut Recorder,
    ) -> Validity<'a> {
        let arena = batch.arena;
        let input = batch.columns[self.slot];
        if self.leaves_as_it_is(input) {
            return None;
        }
        if let Some(times) = self.clean_stored_times(input, arena) {
            batch.columns[self.slot] = times;
            return None;
        }
        let may_repeat = self.function.gives_repeats() || !matches!(input, Column::Flat(_));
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
        all_but(&bad_rows, batch.len(), arena)
    }
}

/// A flag for each of so many `rows`, which is set unless it is one of `bad_rows`.
fn all_but<'a>(bad_rows: &[usize], rows: usize, arena: &'a Bump) -> Validity<'a> {
    if bad_rows.is_empty() {
        return None;
    }
    let is_good = arena.alloc_slice_fill_copy(rows, true);
    for &row in bad_rows {
        is_good[row] = false;
    }
    Some(is_good)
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
            Function::Canonical(cleaning) => {
                canonical_rows(cells(), |cell| cleaning.apply(cell, arena), arena)
            }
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
            Function::Bucket(bucketer) => {
                return Values::Scalars(self.bucket(bucketer, values, recorder));
            }
            Function::Weekday(bucketer) => {
                let days = self.bucket(bucketer, values, recorder);
                return Values::Scalars(in_cycle::<7>(days, ScalarType::Weekday, arena));
            }
            Function::HourOfDay(bucketer) => {
                let hours = self.bucket(bucketer, values, recorder);
                return Values::Scalars(in_cycle::<24>(hours, ScalarType::Integer, arena));
            }
            Function::Network { bits } => {
                return Values::Text(self.networks(cells(), *bits, recorder));
            }
        };
        Values::Text(Text::new(results))
    }

    fn bucket(
        &mut self,
        bucketer: &mut Bucketer,
        mut values: Values<'a>,
        recorder: &mut ValueRecorder,
    ) -> Scalars<'a> {
        let arena = self.batch.arena;
        let slot = &self.plan.slots[self.slot];
        let times = self.times.reader_of(slot);
        if let Values::Scalars(scalars) = &mut values {
            *scalars = scalars.to_times(times, arena).unwrap_or(*scalars);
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
            let on_outside = |index| recorder.add(Kind::BAD_ROW, index, cause);
            find_stored_steps(bucketer, scalars, scale, times, steps, on_outside);
            scalars.validity
        } else {
            let cells = values.to_text(arena).cells;
            let mut validity = None;
            let no_part = NoPart {
                plan: self.plan,
                slot: self.slot,
            };
            bucketer.find_steps(cells, times, steps, |index, fault| {
                let all_valid = || arena.alloc_slice_fill_copy(cells.len(), true);
                validity.get_or_insert_with(all_valid)[index] = false;
                if let Some(fault) = fault {
                    no_part.report(cells[index], index, fault.is_fatal(), &fault, recorder);
                }
            });
            self.times
                .report_caveats(self.plan, self.slot, cells, recorder);
            validity.map(|flags| &*flags)
        };
        Scalars {
            scalar_type: ScalarType::Bucket(bucketer.unit()),
            words: steps,
            validity,
        }
    }

    /// The network of so many `bits` around the address in each cell.
    fn networks(&self, cells: &[Cell], bits: u8, recorder: &mut ValueRecorder) -> Text<'a> {
        const CAUSE: &str = "is not an IP address such as 10.1.2.3; see --null and --extract";
        let no_part = NoPart {
            plan: self.plan,
            slot: self.slot,
        };
        let arena = self.batch.arena;
        let mut text = Vec::with_capacity("255.255.255.255/32".len() * cells.len());
        let bounds = arena.alloc_slice_fill_with(cells.len(), |index| {
            let cell = trim(cells[index]);
            let start = text.len();
            match parse_ip(cell) {
                Some(address) => Network::around(address, bits).write(&mut text),
                None if cell.is_empty() => {}
                None => no_part.report(cell, index, false, &CAUSE, recorder),
            }
            start..text.len()
        });
        Text::copy_of(&text, bounds, arena)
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

/// The place of each step in a cycle of `LENGTH` steps.
fn in_cycle<'a, const LENGTH: i64>(
    steps: Scalars<'a>,
    scalar_type: ScalarType,
    arena: &'a Bump,
) -> Scalars<'a> {
    let places = steps.words.iter().map(|step| step.rem_euclid(LENGTH));
    Scalars {
        scalar_type,
        words: arena.alloc_slice_fill_iter(places),
        validity: steps.validity,
    }
}

/// Reports the cells of a slot whose part cannot be taken.
struct NoPart<'p> {
    plan: &'p Plan,
    slot: usize,
}

impl NoPart<'_> {
    /// A filter drops no row from the counts that it is not for. So there such a cell is empty, and no bad
    /// row.
    #[cold]
    fn report(
        &self,
        cell: Cell,
        index: usize,
        is_fatal: bool,
        cause: &dyn Display,
        recorder: &mut ValueRecorder,
    ) {
        const IN_FILTER: &str = "; --where takes it to be empty";
        let slot = &self.plan.slots[self.slot];
        let is_only_tested = slot.part.is_some() && !self.plan.is_counted(self.slot);
        let (kind, effect) = if is_fatal {
            (Kind::FATAL, "")
        } else if !is_only_tested {
            (Kind::BAD_ROW, "")
        } else if stands_for_missing(trim(cell)) {
            (MISSING_PART, IN_FILTER)
        } else {
            (NO_PART, IN_FILTER)
        };
        recorder.add(kind, index, || {
            format!("{} {cause}{effect}", slot.describe(cell))
        });
    }
}
