//! Tests a column against the operand of a `--where`.

use std::cmp::Ordering;

use bumpalo::Bump;

use super::times::Times;
use super::tools::Tools;
use crate::base::bytes::{compare_bytes, same_bytes, trim};
use crate::base::findings::Kind;
use crate::column::{
    Batch, Cell, Column, PerEntry, Recorder, ScalarType, Scalars, Selection, ValueRecorder, Values,
    validity_of,
};
use crate::format::FieldKind;
use crate::plan::{
    DecimalMark, Plan, Predicate, ScalarTests, Slot, ValueSet, Verdict, parse_decimals,
    stands_for_missing,
};
use crate::time::{NANOS_PER_SECOND, TimeFault, TimeReader};

const UNCLEAR_DECIMAL_MARK: Kind = Kind::warning("unclear decimal mark", "cells");
const NOT_TIME: Kind = Kind::warning("not time", "cells");
const NOT_NUMBER: Kind = Kind::warning("not number", "cells");
const MISSING_CELL: Kind = Kind::note("missing in filter", "cells");
const NOT_ADDRESS: Kind = Kind::note("not address", "cells");

/// Slots with their cells as numbers. Their text may still be needed, so it stays in the batch.
pub(super) type ParsedNumbers<'a> = Vec<(usize, Column<'a>)>;

/// One filter's test of values.
pub(super) struct ValueTest<'p> {
    plan: &'p Plan,
    /// Among the plan's filters.
    number: usize,
    slot: usize,
    /// A copy, since a regex is fastest with one for each thread.
    predicate: Predicate,
    scalar_tests: &'p ScalarTests,
}

impl<'p> ValueTest<'p> {
    pub(super) fn new(plan: &'p Plan, number: usize) -> Self {
        let filter = &plan.filters[number];
        Self {
            plan,
            number,
            slot: filter.slot,
            predicate: filter.predicate.clone(),
            scalar_tests: &filter.scalar_tests,
        }
    }

    /// Keeps the rows that pass. `verdicts` are those on the entries of a dictionary. A column of times
    /// that it parses stays parsed in `batch`, and one of numbers in `numbers`, but only in these rows.
    pub(super) fn narrow<'a>(
        &self,
        verdicts: &mut PerEntry<bool>,
        batch: &mut Batch<'a>,
        numbers: &mut ParsedNumbers<'a>,
        selection: Selection<'a>,
        Tools { times, observer }: &mut Tools,
        recorder: &mut Recorder,
    ) -> Selection<'a> {
        let arena = batch.arena;
        let slot = self.slot;
        let mut column = batch.columns[slot];
        if self.predicate.reads_numbers()
            && let Some(known) = numbers.iter().find(|known| known.0 == slot)
        {
            column = known.1;
        }
        let mut parsed = None;
        let stage = |values: Values<'a>, recorder: &mut ValueRecorder| {
            parsed = self.parse(values, times, recorder, arena);
            let values = parsed.map_or(values, Values::Scalars);
            let passes = self.run(values, times, recorder, arena);
            if let Some(observer) = observer {
                observer.see_verdicts(self.number, values, passes, batch, recorder);
            }
            passes
        };
        let mut recorder = ValueRecorder::new(recorder, batch.ids, selection);
        let mut selected = column.take(selection, arena);
        // Testing a scalar is quicker than finding out whether it has been tested.
        if !selected.pays_per_entry() && !self.predicate.operator.is_regex() {
            selected = Column::Flat(selected.flatten(arena));
        }
        let passes = verdicts.map(selected, &mut recorder, arena, stage);

        if let (Some(parsed), Column::Flat(_)) = (parsed, column) {
            let parsed = parsed.spread(selection, batch.len(), arena);
            let parsed = Column::Flat(Values::Scalars(parsed));
            if self.predicate.reads_times() {
                batch.columns[slot] = parsed;
            } else if !self.plan.is_mark_in_doubt {
                numbers.push((slot, parsed));
            }
        }
        selection.narrow(passes, arena)
    }

    fn slot(&self) -> &Slot {
        &self.plan.slots[self.slot]
    }

    /// Values as the numbers or times that the filter compares, if all plainly are.
    fn parse<'a>(
        &self,
        values: Values<'a>,
        times: &mut Times,
        recorder: &mut ValueRecorder,
        arena: &'a Bump,
    ) -> Option<Scalars<'a>> {
        let text = match values {
            Values::Text(text) => text,
            Values::Scalars(scalars) if self.predicate.reads_times() => {
                return scalars.to_times(times.reader_of(self.slot()), arena);
            }
            Values::Scalars(_) => return None,
        };
        if self.predicate.reads_times() {
            let reader = times.reader_of(self.slot());
            let parsed = parse_times(text.cells, reader, arena);
            if parsed.is_some() {
                times.report_caveats(self.plan, self.slot, text.cells, recorder);
            } else {
                // The cells will be read again.
                reader.take_caveats();
            }
            return parsed;
        }
        if !self.predicate.reads_numbers() {
            return None;
        }
        if self.plan.is_mark_in_doubt && self.slot().kind != FieldKind::Numbers {
            self.warn_of_unclear_marks(text.cells, recorder, arena);
        }
        if self.plan.decimal_mark_of(self.slot) == Some(DecimalMark::Comma) {
            return None;
        }
        parse_decimals(text, arena)
    }

    /// Whether each value passes.
    fn run<'a>(
        &self,
        values: Values<'a>,
        times: &mut Times,
        recorder: &mut ValueRecorder,
        arena: &'a Bump,
    ) -> &'a [bool] {
        let predicate = &self.predicate;
        let reader = times.reader_of(self.slot());
        if let Values::Scalars(scalars) = values
            && let Some(test) = self
                .scalar_tests
                .get(predicate, scalars.scalar_type, reader)
            && let Some(passes) = test.test(scalars, reader, arena)
        {
            return passes;
        }
        let cells = values.to_text(arena).cells;
        if let Some((operand, equal_passes)) = predicate.as_equality() {
            return test_equality(cells, operand, equal_passes, arena);
        }
        if let Some((list, found_passes)) = predicate.as_list() {
            if list.has_networks() {
                return arena.alloc_slice_fill_with(cells.len(), |index| {
                    self.find_address(list, cells[index], index, recorder) == found_passes
                });
            }
            let found = list.find_each(cells);
            return arena.alloc_slice_fill_iter(found.map(|is_found| is_found == found_passes));
        }
        if predicate.orders_bytes() {
            return test_order(cells, predicate, arena);
        }
        let mark = self.plan.decimal_mark_of(self.slot);
        let passes = arena.alloc_slice_fill_with(cells.len(), |index| {
            let verdict = predicate.test_cell(cells[index], reader, mark, arena);
            if let Verdict::NotNumber | Verdict::NotTime(_) = verdict {
                report_wrong_kind(self.slot(), cells[index], index, verdict, recorder);
            }
            verdict == Verdict::Pass
        });
        times.report_caveats(self.plan, self.slot, cells, recorder);
        passes
    }

    fn warn_of_unclear_marks(&self, cells: &[Cell], recorder: &mut ValueRecorder, arena: &Bump) {
        const CAUSE: &str =
            "may be a fraction or have thousands, which decides --where; give --decimal-mark";
        for (index, cell) in cells.iter().enumerate() {
            if self.predicate.depends_on_decimal_mark(trim(cell), arena) {
                recorder.add(UNCLEAR_DECIMAL_MARK, index, || {
                    format!("{} {CAUSE}", self.slot().describe(cell))
                });
            }
        }
    }

    /// Whether `cell`, which is the value at `index`, is in a list that has networks.
    #[inline]
    fn find_address(
        &self,
        list: &ValueSet,
        cell: Cell,
        index: usize,
        recorder: &mut ValueRecorder,
    ) -> bool {
        if let Some(is_found) = list.has_address(cell) {
            return is_found;
        }
        let is_found = list.has_text(cell);
        if !is_found && !cell.is_empty() && self.slot().part.is_none() {
            recorder.add(NOT_ADDRESS, index, || {
                format!(
                    "{} is no IP address, so it is in no network",
                    self.slot().describe(cell)
                )
            });
        }
        is_found
    }
}

#[cold]
pub(super) fn report_wrong_kind(
    slot: &Slot,
    cell: Cell,
    index: usize,
    verdict: Verdict,
    recorder: &mut ValueRecorder,
) {
    let kind = match verdict {
        Verdict::NotTime(fault) if fault.is_fatal() => Kind::FATAL,
        // SQL drops such a row too, so the count is right.
        _ if stands_for_missing(trim(cell)) => MISSING_CELL,
        Verdict::NotTime(TimeFault::AcrossLimit(_)) => Kind::BAD_ROW,
        Verdict::NotTime(_) => NOT_TIME,
        _ => NOT_NUMBER,
    };
    recorder.add(kind, index, || {
        let name = slot.describe(cell);
        let not_number = "fails --where: it cannot be read as a number";
        match (kind, verdict) {
            (MISSING_CELL, _) => {
                format!("{name} fails --where, as a missing value does; see --null")
            }
            (NOT_TIME, Verdict::NotTime(fault)) => format!("{name} fails --where: it {fault}"),
            (_, Verdict::NotTime(fault)) => format!("{name} {fault}"),
            _ if cell.iter().any(u8::is_ascii_digit) => {
                format!("{name} {not_number}; see --decimal-mark")
            }
            _ => format!("{name} {not_number}; see --null"),
        }
    });
}

/// The cells as a column of timestamps, if each is blank or a moment that a word can hold, and they
/// either all have an offset or all lack one.
pub(super) fn parse_times<'a>(
    cells: &[Cell],
    times: &mut TimeReader,
    arena: &'a Bump,
) -> Option<Scalars<'a>> {
    let words = arena.alloc_slice_fill_copy(cells.len(), 0);
    // Under `--input-tz` only dates lack an offset, and as timestamps they would be given one.
    let mut is_utc = times.has_input_zone().then_some(true);
    let mut has_blanks = false;
    for (cell, word) in cells.iter().zip(&mut *words) {
        let cell = trim(cell);
        if cell.is_empty() {
            has_blanks = true;
            continue;
        }
        let moment = times.read(cell).ok()?;
        if *is_utc.get_or_insert(moment.is_absolute) != moment.is_absolute {
            return None;
        }
        *word = moment.ticks(NANOS_PER_SECOND)?;
    }
    let mut validity = None;
    if has_blanks {
        validity = validity_of(cells.iter().map(|cell| !trim(cell).is_empty()), arena);
    }
    let scalar_type = ScalarType::Timestamp {
        ticks_per_second: NANOS_PER_SECOND,
        is_utc: is_utc.unwrap_or(false),
    };
    Some(Scalars {
        scalar_type,
        words,
        validity,
    })
}

/// Narrows by length and first byte without a branch, since which rows match is rarely predictable.
fn test_equality<'a>(
    cells: &[Cell],
    operand: &[u8],
    equal_passes: bool,
    arena: &'a Bump,
) -> &'a [bool] {
    let candidates = arena.alloc_slice_fill_copy(cells.len(), 0);
    let mut count = 0;
    for (row, cell) in cells.iter().enumerate() {
        candidates[count] = row;
        count += usize::from((cell.len() == operand.len()) & (cell.first() == operand.first()));
    }
    let passes = arena.alloc_slice_fill_copy(cells.len(), !equal_passes);
    for &row in &candidates[..count] {
        passes[row] = same_bytes(cells[row], operand) == equal_passes;
    }
    passes
}

/// Compares bytes, and looks the verdict up instead of branching on it.
fn test_order<'a>(cells: &[Cell], predicate: &Predicate, arena: &'a Bump) -> &'a [bool] {
    let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
    let verdicts = orders.map(|order| predicate.operator.passes(order));
    arena.alloc_slice_fill_iter(cells.iter().map(|cell| {
        let order = compare_bytes(cell, &predicate.operand);
        verdicts[(order as i8 + 1) as usize] & !trim(cell).is_empty()
    }))
}
