//! Finds the calendar bucket of each time in a column.
//!
//! A bucket is named by a *step* in it: the number of a local day, or of a shorter bucket, since 1970. So a
//! row costs no calendar arithmetic, and [`Unit::label_of_step`] runs once for each distinct step.

use super::calendar::{DAY, HOUR, LOCAL_TIMES, MINUTE};
use super::fault::TimeFault;
use super::iso::{self, DateText};
use super::reader::TimeReader;
use super::unit::Unit;
use crate::base::bytes::trim;
use crate::base::word_cache::WordCache;

/// Finds the steps of one unit.
pub(crate) struct Bucketer {
    unit: Unit,
    /// The days since the year 1 of each ISO date, by its text, which spares parsing it.
    days: WordCache,
}

impl Bucketer {
    pub(crate) fn new(unit: Unit) -> Self {
        Self {
            unit,
            days: WordCache::default(),
        }
    }

    pub(crate) fn unit(&self) -> Unit {
        self.unit
    }

    /// The step of a local time from year 1 to 9999.
    #[inline(always)]
    pub(crate) fn step_of(&self, local: i64) -> Option<i64> {
        // With the divisor a constant, dividing is a multiplication.
        let step = match self.unit {
            Unit::Minute => local.div_euclid(MINUTE),
            Unit::Hour => local.div_euclid(HOUR),
            Unit::Minutes(_) => local.div_euclid(self.unit.step()),
            _ => local.div_euclid(DAY),
        };
        LOCAL_TIMES.contains(&local).then_some(step)
    }

    /// Sets the step of each cell. `on_gap` gets the row of a cell that has none, with the fault
    /// unless the cell is empty or blank.
    #[inline(never)]
    pub(crate) fn find_steps(
        &mut self,
        cells: &[&[u8]],
        times: &mut TimeReader,
        steps: &mut [i64],
        mut on_gap: impl FnMut(usize, Option<TimeFault>),
    ) {
        let mut done = 0;
        if times.options.format.is_none() && times.options.input_zone.is_none() {
            done = self.find_iso_steps(cells, times.is_zone_utc(), steps, &mut on_gap);
        }
        for (row, cell) in cells.iter().enumerate().skip(done) {
            if cell.is_empty() {
                on_gap(row, None);
                continue;
            }
            let local = match times.read(cell) {
                Ok(moment) => Ok(Some(times.localize(moment))),
                Err(fault) => self.time_in_bucket(cell, fault, times),
            };
            match local {
                Ok(Some(local)) => match self.step_of(local) {
                    Some(step) => steps[row] = step,
                    None => on_gap(row, Some(TimeFault::Unreadable)),
                },
                Ok(None) => on_gap(row, None),
                Err(fault) => on_gap(row, Some(fault)),
            }
        }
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

    /// The fast path, which takes the step of an ISO time from its text.
    ///
    /// It stops at the first cell that has another form, or an offset that could change its day.
    /// Returns the number of cells before that one.
    #[inline(always)]
    fn find_iso_steps(
        &mut self,
        cells: &[&[u8]],
        is_zone_utc: bool,
        steps: &mut [i64],
        on_gap: &mut impl FnMut(usize, Option<TimeFault>),
    ) -> usize {
        let unit = self.unit;
        let mut last_key = None;
        let mut day = 0;
        for (row, (cell, step)) in cells.iter().zip(steps).enumerate() {
            if cell.is_empty() {
                on_gap(row, None);
                continue;
            }
            let Some(date) = iso::local_date(cell, is_zone_utc) else {
                return row;
            };
            let Some(key) = date_key(date) else {
                return row;
            };
            if Some(key) != last_key {
                let Some(found) = self.day_of(key, date) else {
                    return row;
                };
                last_key = Some(key);
                day = found;
            }
            *step = day;
            if unit.is_finer_than_day() {
                let Some(start) = cell.first_chunk::<{ "2024-01-31 13:05".len() }>() else {
                    return row;
                };
                *step = 24 * day + two_digits(start, 11);
                if unit != Unit::Hour {
                    *step = 60 * *step + two_digits(start, 14);
                }
                if let Unit::Minutes(minutes) = unit {
                    *step = step.div_euclid(minutes.into());
                }
            }
        }
        cells.len()
    }

    #[inline(always)]
    fn day_of(&mut self, key: i64, date: &DateText) -> Option<i64> {
        const FIRST_DAY: i64 = LOCAL_TIMES.start / DAY;
        let known = self.days.get(key);
        if known != WordCache::UNKNOWN {
            return Some(FIRST_DAY + i64::from(known));
        }
        let day = Unit::Day.start_of_label(date)? / DAY;
        self.days.insert(key, u32::try_from(day - FIRST_DAY).ok()?);
        Some(day)
    }
}

/// A date as one word, with the digits of its day in place of its dashes.
#[inline(always)]
fn date_key(date: &DateText) -> Option<i64> {
    const DASH_PLACES: u64 = u64::from_le_bytes(*b"\0\0\0\0\xff\0\0\xff");
    const DASHES: u64 = u64::from_le_bytes([b'-'; 8]) & DASH_PLACES;
    let [year_and_month @ .., day_tens, day_ones] = *date;
    let front = u64::from_le_bytes(year_and_month);
    let day = u64::from(day_tens) << 32 | u64::from(day_ones) << 56;
    (front & DASH_PLACES == DASHES).then_some((front & !DASH_PLACES | day) as i64)
}

#[inline(always)]
fn two_digits(text: &[u8], start: usize) -> i64 {
    // The low four bits of an ASCII digit are its value.
    i64::from(10 * (text[start] & 15) + (text[start + 1] & 15))
}
