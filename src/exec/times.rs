//! What filters and keys share to read a column of times.

use crate::base::bytes::trim;
use crate::base::sys::with_wide_vectors;
use crate::column::{Cell, Scalars, TimeScale, ValueRecorder};
use crate::format::FieldKind;
use crate::plan::{Plan, Slot};
use crate::time::{Bucketer, TimeOptions, TimeReader};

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

/// Sets the step of each stored time, whose words have this `scale`. `on_outside` gets the index of
/// one that has none.
pub(super) fn find_stored_steps(
    bucketer: &Bucketer,
    times: Scalars,
    scale: TimeScale,
    reader: &mut TimeReader,
    steps: &mut [i64],
    mut on_outside: impl FnMut(usize),
) {
    if divide_into_steps(bucketer, times, reader, steps).is_some() {
        return;
    }
    for (index, (step, &word)) in steps.iter_mut().zip(times.words).enumerate() {
        match bucketer.step_of(reader.localize(scale.moment(word))) {
            Some(found) => *step = found,
            None => on_outside(index),
        }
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
    let step_ticks = bucketer.unit().step() * per_second;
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
