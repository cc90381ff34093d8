//! Turns a column of times into a column of bucket labels.

use std::ops::Range;

use bumpalo::Bump;

use super::calendar::{DAY, HOUR, MINUTE};
use super::fault::TimeFault;
use super::iso::{self, DateText};
use super::label_cache::LabelCache;
use super::moment::Moment;
use super::reader::TimeReader;
use super::unit::Unit;
use crate::base::bytes::trim;

/// Labels times with their buckets of one unit, and remembers the labels that it has made.
pub(crate) struct Labeller {
    unit: Unit,
    /// Keyed by the number of a day since 1970. For minutes and hours, both have the day's label.
    by_day: LabelCache,
    /// Keyed by the text of an ISO date, which spares parsing it.
    by_date: LabelCache,
}

/// A minute, hour or day, all of whose local times have one label.
#[derive(Default)]
struct Step<'a> {
    times: Range<i64>,
    label: &'a [u8],
}

impl Labeller {
    pub(crate) fn new(unit: Unit) -> Self {
        Self {
            unit,
            by_day: LabelCache::default(),
            by_date: LabelCache::default(),
        }
    }

    /// A label for each cell. A cell that is no time is added to `faults` with its row. Such a
    /// cell gets an empty label, as does one that is empty or blank.
    ///
    /// Neighbours in one minute, hour or day share one slice, so that the grouping can tell that
    /// their labels are equal from the addresses alone.
    #[inline(never)]
    pub(crate) fn label_cells<'a>(
        &mut self,
        cells: &[&[u8]],
        times: &mut TimeReader,
        faults: &mut Vec<(usize, TimeFault)>,
        arena: &'a Bump,
    ) -> &'a mut [&'a [u8]] {
        let labels = arena.alloc_slice_fill_copy(cells.len(), &[][..]);
        let mut done = 0;
        if times.options.format.is_none() {
            let is_zone_utc = times.offsets.is_utc();
            done = if self.unit.is_finer_than_day() {
                self.label_by_clock(cells, is_zone_utc, labels, arena)
            } else {
                self.label_by_date(cells, is_zone_utc, labels, arena)
            };
        }
        let mut step = Step::default();
        for (row, cell) in cells.iter().enumerate().skip(done) {
            if cell.is_empty() {
                continue;
            }
            let local = match times.read(cell) {
                Ok(moment) => times.localize(moment),
                Err(fault) => match self.time_in_bucket(cell, fault, times) {
                    Ok(Some(local)) => local,
                    Ok(None) => continue,
                    Err(fault) => {
                        faults.push((row, fault));
                        continue;
                    }
                },
            };
            match self.label(local, &mut step, arena) {
                Some(label) => labels[row] = label,
                None => faults.push((row, TimeFault::Unreadable)),
            }
        }
        labels
    }

    /// Some local time in the bucket of a cell that gave `fault` when it was read as a moment.
    /// `None` if the cell is blank.
    #[cold]
    #[inline(never)]
    fn time_in_bucket(
        &self,
        cell: &[u8],
        fault: TimeFault,
        times: &mut TimeReader,
    ) -> Result<Option<i64>, TimeFault> {
        let unit = self.unit;
        match fault {
            TimeFault::Period(period) if period.unit.rolls_up_to(unit) => Ok(Some(period.start())),
            TimeFault::Period(period) => Err(TimeFault::TooCoarse {
                cell: period.unit,
                key: unit,
            }),
            // Padded cells are rare, so a cell is trimmed only after it has failed.
            _ if trim(cell).is_empty() => Ok(None),
            _ if trim(cell).len() < cell.len() => match times.read(trim(cell)) {
                Ok(moment) => Ok(Some(times.localize(moment))),
                Err(fault) => self.time_in_bucket(trim(cell), fault, times),
            },
            TimeFault::AmbiguousOrder => {
                let bucket_of =
                    |moment, times: &mut TimeReader| unit.start_of_bucket(times.localize(moment));
                let start = times.in_every_order(cell, bucket_of)?;
                start.map(Some).ok_or(TimeFault::Unreadable)
            }
            _ => Err(fault),
        }
    }

    /// Like [`Labeller::label_cells`], for times that need no parsing.
    pub(crate) fn label_moments<'a>(
        &mut self,
        moments: &[Option<Moment>],
        times: &mut TimeReader,
        faults: &mut Vec<(usize, TimeFault)>,
        arena: &'a Bump,
    ) -> &'a mut [&'a [u8]] {
        let labels = arena.alloc_slice_fill_copy(moments.len(), &[][..]);
        let mut step = Step::default();
        for (row, moment) in moments.iter().enumerate() {
            let Some(moment) = *moment else { continue };
            match self.label(times.localize(moment), &mut step, arena) {
                Some(label) => labels[row] = label,
                None => faults.push((row, TimeFault::Unreadable)),
            }
        }
        labels
    }

    /// The fast path for days and longer units, which labels ISO times by the text of their dates.
    ///
    /// It stops at the first cell that has another form, or an offset that could change its day.
    /// Returns the number of cells before that one.
    fn label_by_date<'a>(
        &mut self,
        cells: &[&[u8]],
        is_zone_utc: bool,
        labels: &mut [&'a [u8]],
        arena: &'a Bump,
    ) -> usize {
        // No date has this key.
        let mut last_key = u128::MAX;
        let mut last_label = &[][..];
        for (row, (cell, label)) in cells.iter().zip(labels).enumerate() {
            if cell.is_empty() {
                continue;
            }
            let Some(date) = iso::local_date(cell, is_zone_utc) else {
                return row;
            };
            let key = date_key(date);
            if key != last_key {
                let make = || self.unit.label(Unit::Day.start_of_label(date)?);
                let Some(found) = self.by_date.get(key, date_hash(date), make) else {
                    return row;
                };
                last_key = key;
                last_label = arena.alloc(found).as_bytes();
            }
            *label = last_label;
        }
        cells.len()
    }

    /// Like [`Self::label_by_date`] for minutes and hours, whose labels are the starts of such times.
    fn label_by_clock<'a>(
        &mut self,
        cells: &[&[u8]],
        is_zone_utc: bool,
        labels: &mut [&'a [u8]],
        arena: &'a Bump,
    ) -> usize {
        let unused_bytes = if self.unit == Unit::Hour {
            ":05".len()
        } else {
            0
        };
        let mask = u128::MAX >> (8 * unused_bytes);
        // No time has this key.
        let mut last_key = u128::MAX;
        let mut last_label = &[][..];
        for (row, (cell, label)) in cells.iter().zip(labels).enumerate() {
            if cell.is_empty() {
                continue;
            }
            let (Some(date), Some(&start)) =
                (iso::local_date(cell, is_zone_utc), cell.first_chunk())
            else {
                return row;
            };
            let key = u128::from_le_bytes(start) & mask;
            if key != last_key {
                let make = || Unit::Day.label(Unit::Day.start_of_label(date)?);
                let Some(day) = self.by_date.get(date_key(date), date_hash(date), make) else {
                    return row;
                };
                // The low four bits of an ASCII digit are its value.
                let digits = key.to_le_bytes().map(|digit| digit & 15);
                let hour = 10 * digits[11] + digits[12];
                let minute = 10 * digits[14] + digits[15];
                last_key = key;
                last_label = arena.alloc(day.with_clock(hour, minute)).as_bytes();
            }
            *label = last_label;
        }
        cells.len()
    }

    /// The label of a local time. `step` is that of the time before, and becomes that of this one.
    #[inline(always)]
    fn label<'a>(&mut self, local: i64, step: &mut Step<'a>, arena: &'a Bump) -> Option<&'a [u8]> {
        if !step.times.contains(&local) {
            *step = self.step_around(local, arena)?;
        }
        Some(step.label)
    }

    #[inline]
    fn step_around<'a>(&mut self, local: i64, arena: &'a Bump) -> Option<Step<'a>> {
        let day = local.div_euclid(DAY);
        let day_unit = if self.unit.is_finer_than_day() {
            Unit::Day
        } else {
            self.unit
        };
        let make = || day_unit.label(local);
        let label = self
            .by_day
            .get(u128::from(day as u64), day as usize, make)?;
        let into_day = local - day * DAY;
        let hour = (into_day / HOUR) as u8;
        let (label, into_step) = match self.unit {
            Unit::Minute => {
                let minute = (into_day % HOUR / MINUTE) as u8;
                (label.with_clock(hour, minute), into_day % MINUTE)
            }
            Unit::Hour => (label.with_clock(hour, 0), into_day % HOUR),
            Unit::Day | Unit::Week | Unit::Month | Unit::Quarter | Unit::Year => (label, into_day),
        };
        let start = local - into_step;
        Some(Step {
            times: start..start + self.unit.step(),
            label: arena.alloc(label).as_bytes(),
        })
    }
}

/// The ten bytes of a date as one number.
#[inline(always)]
fn date_key(date: &DateText) -> u128 {
    let [year_and_month @ .., day_tens, day_ones] = *date;
    let low = u64::from_le_bytes(year_and_month);
    let high = u16::from_le_bytes([day_tens, day_ones]);
    u128::from(low) | (u128::from(high) << 64)
}

/// A number that differs for all the dates of a century: five bits of day, four of month, and the
/// year's last two digits above them.
#[inline(always)]
fn date_hash(date: &DateText) -> usize {
    // The low four bits of an ASCII digit are its value.
    let two_digits = |start: usize| usize::from(10 * (date[start] & 15) + (date[start + 1] & 15));
    let year = two_digits(2);
    let month = two_digits(5);
    let day = two_digits(8);
    (year << 9) | (month << 5) | day
}
