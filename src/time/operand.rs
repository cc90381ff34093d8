//! The time on the right side of a `--where`.

use std::cmp::Ordering;
use std::ops::Range;

use super::calendar::{DAY, MINUTE, midnight};
use super::cursor::Cursor;
use super::epoch::PLAUSIBLE_YEARS;
use super::fault::TimeFault;
use super::iso::has_date_shape;
use super::moment::Moment;
use super::options::TimeOptions;
use super::period::{self, Period};
use super::reader::TimeReader;
use super::unit::Unit;

/// The time that a filter compares cells with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub(crate) start: Moment,
    /// Set if the limit is written as a period, such as a month, and so stands for its start.
    period: Option<Period>,
}

/// Where a filter draws its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    /// Just before the limit, as `<` and `>=` do.
    Before,
    /// Just after the limit, as `<=` and `>` do.
    After,
}

impl Limit {
    fn at(start: Moment) -> Self {
        Self {
            start,
            period: None,
        }
    }

    /// `text` is how `period` was written.
    fn of_period(period: Period, text: &[u8]) -> Self {
        let offset = period::parse(text).and_then(|written| written.offset);
        Self {
            start: Moment::local(period.start()).at_offset(offset),
            period: Some(period),
        }
    }

    /// The New Year before or after the year in `text`, if that is a number such as `1990`.
    pub(crate) fn new_year(text: &[u8], cut: Cut) -> Option<Self> {
        let mut cursor = Cursor::new(text);
        let year = cursor.number(4..=4)?;
        cursor.expect_end()?;
        if !PLAUSIBLE_YEARS.contains(&year) {
            return None;
        }
        let start = match cut {
            Cut::Before => midnight(year, 1, 1)?,
            Cut::After => midnight(year + 1, 1, 1)?,
        };
        Some(Self::at(Moment::local(start)))
    }

    /// The unit of the period that it is written as, if any.
    pub(crate) fn unit(&self) -> Option<Unit> {
        self.period.map(|period| period.unit)
    }

    /// The order of a cell that is a whole period against this limit, unless the line runs through
    /// that period.
    pub(crate) fn order_of(
        &self,
        cell: Period,
        cut: Cut,
        times: &mut TimeReader,
    ) -> Result<Ordering, TimeFault> {
        let limit = self.times(times);
        let cell_times = cell.times();
        let order = (cell_times.start, 0).cmp(&(limit.start, self.start.nanos));
        let is_on_one_side = match cut {
            Cut::Before => order.is_ge() || cell_times.end <= limit.start,
            // All of June is at most `2000-06`, and at most `2000-06-30` too.
            Cut::After => order.is_gt() || cell_times.end <= limit.end,
        };
        if !is_on_one_side {
            return Err(TimeFault::AcrossLimit(cell.unit));
        }
        Ok(order)
    }

    /// The local times that it names: a period, a day, a minute or a second.
    pub(crate) fn times(&self, times: &mut TimeReader) -> Range<i64> {
        if let Some(period) = self.period {
            return period.times();
        }
        let start = times.localize(self.start);
        let length = [DAY, MINUTE].into_iter().find(|length| start % length == 0);
        start..start + length.unwrap_or(1)
    }
}

impl TimeOptions {
    /// Reads the right side of a `--where`. It may be written in the `--time-format`, or in any
    /// form that needs none.
    ///
    /// `None` if it is no time. An error says what is wrong with text that is meant to be one.
    pub(crate) fn read_operand(&self, text: &[u8]) -> Result<Option<Limit>, String> {
        let fault_with_format = match self.read_limit(text) {
            Ok(limit) => return Ok(Some(limit)),
            Err(fault) => fault,
        };
        let without_format = Self {
            format: None,
            ..self.clone()
        };
        let fault_without_format = match without_format.read_limit(text) {
            Ok(limit) => return Ok(Some(limit)),
            Err(fault) => fault,
        };

        let is_unclear_date = fault_with_format.is_fatal()
            || fault_without_format.is_fatal()
            || fault_without_format == TimeFault::OtherOrder;
        if is_unclear_date {
            return Err("write the date as YYYY-MM-DD".into());
        }
        if let TimeFault::UnknownZone | TimeFault::UnclearZone = fault_without_format {
            return Err("write the zone as an offset, or as a name such as Europe/Paris".into());
        }
        if has_date_shape(text) {
            return Err("there is no such date or time".into());
        }
        Ok(None)
    }

    fn read_limit(&self, text: &[u8]) -> Result<Limit, TimeFault> {
        match TimeReader::new(self).read_as_written(text) {
            Ok(moment) => Ok(Limit::at(moment)),
            Err(TimeFault::Period(period)) => Ok(Limit::of_period(period, text)),
            Err(fault) => Err(fault),
        }
    }
}
