//! Compares two columns of a row, as in `--where '{shipped}<{ordered}'`.
//!
//! `=` and `!=` compare texts. The others compare two numbers or two times by their values, and two
//! cells that are neither by their bytes. [`PairTest::order_of`] defines that, and whole columns of
//! scalars must agree with it.

use std::cmp::Ordering;

use bumpalo::Bump;

use super::times::Times;
use super::value_filter::{parse_times, report_wrong_kind};
use crate::base::bytes::{same_bytes, trim};
use crate::column::{
    Batch, Cell, Column, Recorder, ScalarType, Scalars, Selection, ValueRecorder, Values,
    flip_negative,
};
use crate::plan::{
    BoundPair, DecimalMark, Number, Plan, Verdict, parse_decimals, stands_for_missing,
};
use crate::time::TimeFault;

/// A decimal with up to 15 digits has a float of its own, which prints as it does.
const EXACT_IN_FLOAT: u64 = 10u64.pow(15);

pub(super) struct PairTest<'p> {
    pub(super) plan: &'p Plan,
    pub(super) pair: BoundPair,
}

/// A cell that cannot be compared with the other.
struct Misfit {
    /// 0 is the left one.
    side: usize,
    verdict: Verdict,
}

impl PairTest<'_> {
    pub(super) fn narrow<'a>(
        &self,
        batch: &Batch<'a>,
        selection: Selection<'a>,
        times: &mut Times,
        recorder: &mut Recorder,
    ) -> Selection<'a> {
        let arena = batch.arena;
        let recorder = &mut ValueRecorder::new(recorder, batch.ids, selection);
        let columns = self
            .pair
            .slots
            .map(|slot| batch.columns[slot].take(selection, arena));
        let mut scalars_of =
            |side: usize| self.scalars_of(side, columns[side], times, recorder, arena);
        let scalars = scalars_of(0).and_then(|left| Some([left, scalars_of(1)?]));
        let passes = match scalars.and_then(|scalars| self.test_scalars(scalars, arena)) {
            Some(passes) => passes,
            None => self.test_cells(
                columns.map(|column| column.to_text(arena).cells),
                times,
                recorder,
                arena,
            ),
        };
        selection.narrow(passes, arena)
    }

    fn compares_times(&self) -> bool {
        let mut slots = self.pair.slots.iter();
        slots.any(|&slot| self.plan.slots[slot].has_whole_times())
    }

    /// One side as the scalars that are compared, if all its values plainly are such.
    fn scalars_of<'a>(
        &self,
        side: usize,
        column: Column<'a>,
        times: &mut Times,
        recorder: &mut ValueRecorder,
        arena: &'a Bump,
    ) -> Option<Scalars<'a>> {
        let slot = self.pair.slots[side];
        if column.scalar_type().is_none() && !self.pair.operator.is_ordering() {
            return None;
        }
        let reader = times.reader_of(&self.plan.slots[slot]);
        match column.flatten(arena) {
            Values::Scalars(scalars) if self.compares_times() => {
                let scalars = scalars.to_times(reader, arena).unwrap_or(scalars);
                scalars.scalar_type.time_scale().map(|_| scalars)
            }
            Values::Scalars(scalars) => Some(scalars),
            Values::Text(text) if self.compares_times() => {
                let parsed = parse_times(text.cells, reader, arena);
                times.report_caveats(self.plan, slot, text.cells, recorder);
                parsed
            }
            Values::Text(_) if self.plan.decimal_mark_of(slot) == Some(DecimalMark::Comma) => None,
            Values::Text(text) => parse_decimals(text, arena),
        }
    }

    /// `None` if only their texts can tell.
    fn test_scalars<'a>(&self, [left, right]: [Scalars; 2], arena: &'a Bump) -> Option<&'a [bool]> {
        let operator = self.pair.operator;
        let verdicts = [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .map(|order| operator.passes(order));
        let verdict_on = |order: Ordering| verdicts[(order as i8 + 1) as usize];
        let is_float = matches!(left.scalar_type, ScalarType::Float32 | ScalarType::Float64);
        let passes = if left.scalar_type == right.scalar_type && !is_float {
            let pairs = left.words.iter().zip(right.words);
            arena.alloc_slice_fill_iter(pairs.map(|(left, right)| verdict_on(left.cmp(right))))
        } else {
            let pairs = floats_of(left, arena)?.iter().zip(floats_of(right, arena)?);
            arena
                .alloc_slice_fill_iter(pairs.map(|(left, right)| verdict_on(left.total_cmp(right))))
        };
        if left.validity.is_some() || right.validity.is_some() {
            for (row, passes) in passes.iter_mut().enumerate() {
                let [has_left, has_right] = [left.is_valid(row), right.is_valid(row)];
                if !(has_left && has_right) {
                    *passes = !operator.is_ordering() && verdict_on(has_left.cmp(&has_right));
                }
            }
        }
        Some(passes)
    }

    fn test_cells<'a>(
        &self,
        [left, right]: [&[Cell]; 2],
        times: &mut Times,
        recorder: &mut ValueRecorder,
        arena: &'a Bump,
    ) -> &'a [bool] {
        let BoundPair {
            slots, operator, ..
        } = self.pair;
        if !operator.is_ordering() {
            let equal_passes = operator.passes(Ordering::Equal);
            let pairs = left.iter().zip(right);
            return arena.alloc_slice_fill_iter(
                pairs.map(|(left, right)| same_bytes(left, right) == equal_passes),
            );
        }
        let passes = arena.alloc_slice_fill_with(left.len(), |index| {
            let cells = [left[index], right[index]];
            if cells.iter().any(|cell| trim(cell).is_empty()) {
                return false;
            }
            let order = self.order_of(cells, times, arena);
            if let Err(Misfit { side, verdict }) = order {
                report_wrong_kind(
                    &self.plan.slots[slots[side]],
                    cells[side],
                    index,
                    verdict,
                    recorder,
                );
            }
            order.is_ok_and(|order| operator.passes(order))
        });
        times.report_caveats(self.plan, slots[0], left, recorder);
        passes
    }

    fn order_of(
        &self,
        cells: [Cell; 2],
        times: &mut Times,
        arena: &Bump,
    ) -> Result<Ordering, Misfit> {
        let slots = self.pair.slots;
        let mut misfit = None;
        if !self.compares_times() {
            let number_in = |side: usize| {
                Number::parse_written(
                    trim(cells[side]),
                    self.plan.decimal_mark_of(slots[side]),
                    arena,
                )
            };
            misfit = match [0, 1].map(number_in) {
                [Some(left), Some(right)] => return Ok(left.compare(&right)),
                [None, None] => cells.iter().position(|cell| stands_for_missing(trim(cell))),
                [left, _] => Some(usize::from(left.is_some())),
            };
        }
        if let Some(side) = misfit {
            let verdict = Verdict::NotNumber;
            return Err(Misfit { side, verdict });
        }

        let moment_in = |side: usize| {
            times
                .reader_of(&self.plan.slots[slots[side]])
                .read(trim(cells[side]))
        };
        let not_time = |side, fault: TimeFault| Misfit {
            side,
            verdict: Verdict::NotTime(fault),
        };
        match [0, 1].map(moment_in) {
            [Ok(left), Ok(right)] => Ok(times
                .reader_of(&self.plan.slots[slots[0]])
                .compare(left, right)),
            [Err(left), Err(right)]
                if !self.compares_times() && !left.is_fatal() && !right.is_fatal() =>
            {
                Ok(cells[0].cmp(cells[1]))
            }
            [Err(fault), _] => Err(not_time(0, fault)),
            [_, Err(fault)] => Err(not_time(1, fault)),
        }
    }
}

/// Numbers as floats that are in the order of their texts' values. `None` if some has no such float.
fn floats_of<'a>(numbers: Scalars, arena: &'a Bump) -> Option<&'a [f64]> {
    let words = numbers.words.iter();
    let divisor = match numbers.scalar_type {
        ScalarType::Float64 => {
            // Adding zero turns -0 into 0.
            let float_of = |&word: &i64| f64::from_bits(flip_negative(word, i64::MAX) as u64) + 0.0;
            let floats = &*arena.alloc_slice_fill_iter(words.map(float_of));
            return (!floats.iter().any(|float| float.is_nan())).then_some(floats);
        }
        ScalarType::Integer => 1.0,
        ScalarType::Decimal { scale } => 10u64.checked_pow(scale)? as f64,
        _ => return None,
    };
    let are_exact = words
        .clone()
        .all(|word| word.unsigned_abs() < EXACT_IN_FLOAT);
    are_exact.then(|| &*arena.alloc_slice_fill_iter(words.map(|&word| word as f64 / divisor)))
}
