//! A date and a time as they are written, and how what they leave open is filled in.

use super::calendar::midnight;
use super::clock::Clock;
use super::fault::TimeFault;
use super::moment::Moment;
use super::year::{Year, Years};
use super::zone_name::ZoneName;

/// How to read `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DayOrder {
    DayFirst,
    MonthFirst,
}

/// The parts of a date and a time, as a cell writes them.
#[derive(Clone, Copy, Debug)]
pub(super) struct DateFields<'a> {
    pub(super) year: Year,
    pub(super) day: Day,
    /// `None` if the cell is no finer than a day.
    pub(super) clock: Option<Clock>,
    /// In seconds ahead of UTC.
    pub(super) offset: Option<i64>,
    /// Set only if there is a clock and no offset.
    pub(super) zone: Option<ZoneName<'a>>,
}

/// A day of some year, as it is written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Day {
    Known(MonthDay),
    /// Two numbers, of which either could be the month.
    EitherOrder {
        first: i64,
        second: i64,
    },
}

/// A day of some year. There may be no such day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MonthDay {
    pub(super) month: i64,
    pub(super) day: i64,
}

impl MonthDay {
    const LEAP_DAY: Self = Self { month: 2, day: 29 };

    /// `None` if `year` has no such day.
    fn in_year(year: i64, month: i64, day: i64) -> Option<Self> {
        midnight(year, month, day)?;
        Some(Self { month, day })
    }
}

impl DateFields<'_> {
    /// Whether day and month are numbers that could be in either order.
    pub(super) fn needs_order(&self) -> bool {
        matches!(self.day, Day::EitherOrder { .. })
    }

    /// The order that the date proves, by existing in that one only.
    pub(super) fn order_shown(&self, years: &Years) -> Option<DayOrder> {
        // A date that cannot be read without an order proves none. `24/01/31` exists only with the
        // day first, but may well start with its year.
        self.month_day(None, years).ok()?;
        let exists = |order| self.month_day(Some(order), years).is_ok();
        match (exists(DayOrder::DayFirst), exists(DayOrder::MonthFirst)) {
            (true, false) => Some(DayOrder::DayFirst),
            (false, true) => Some(DayOrder::MonthFirst),
            _ => None,
        }
    }

    /// Tells the month from the day. Without an `order`, the date must have only one reading.
    pub(super) fn month_day(
        &self,
        order: Option<DayOrder>,
        years: &Years,
    ) -> Result<MonthDay, TimeFault> {
        let (first, second) = match self.day {
            Day::Known(known) => return Ok(known),
            Day::EitherOrder { first, second } => (first, second),
        };
        let year = years.or_leap_year(self.year);
        let day_first = MonthDay::in_year(year, second, first);
        let month_first = MonthDay::in_year(year, first, second);
        if day_first.is_none() && month_first.is_none() {
            return Err(TimeFault::Unreadable);
        }
        match order {
            Some(DayOrder::DayFirst) => day_first.ok_or(TimeFault::OtherOrder),
            Some(DayOrder::MonthFirst) => month_first.ok_or(TimeFault::OtherOrder),
            None => self
                .only_reading(day_first, month_first)
                .ok_or(TimeFault::AmbiguousOrder),
        }
    }

    /// The day, if the readings that exist leave no choice.
    fn only_reading(
        &self,
        day_first: Option<MonthDay>,
        month_first: Option<MonthDay>,
    ) -> Option<MonthDay> {
        if day_first.is_none() {
            return month_first;
        }
        // The second number can be a month, so if the last can be a day, the first can be the year.
        if matches!(self.year, Year::Short(..=31)) {
            return None;
        }
        if month_first.is_some() && month_first != day_first {
            return None;
        }
        day_first
    }

    /// The fields of `24/01/31` if its first number is the year, provided that there is such a day.
    fn with_year_first(&self, years: &Years) -> Option<Self> {
        let Day::EitherOrder { first, second } = self.day else {
            return None;
        };
        let Year::Short(last) = self.year else {
            return None;
        };
        let year = Year::Short(first);
        let day = MonthDay::in_year(years.or_leap_year(year), second, last)?;
        Some(Self {
            year,
            day: Day::Known(day),
            ..*self
        })
    }

    /// The fields with the day first, the month first and the year first, where such a day exists.
    pub(super) fn in_each_order(&self, years: &Years) -> [Option<Self>; 3] {
        [
            self.in_order(DayOrder::DayFirst, years),
            self.in_order(DayOrder::MonthFirst, years),
            self.with_year_first(years),
        ]
    }

    fn in_order(&self, order: DayOrder, years: &Years) -> Option<Self> {
        let day = Day::Known(self.month_day(Some(order), years).ok()?);
        Some(Self { day, ..*self })
    }

    /// The time, once the year and the day are known. A zone's name is not yet applied.
    pub(super) fn moment(&self, year: i64, date: MonthDay) -> Result<Moment, TimeFault> {
        let Some(midnight) = midnight(year, date.month, date.day) else {
            if self.year == Year::Missing && date == MonthDay::LEAP_DAY {
                return Err(TimeFault::NoLeapDay);
            }
            return Err(TimeFault::Unreadable);
        };
        let Some(clock) = self.clock else {
            return Ok(Moment::date(midnight));
        };
        // `Jan 31 1305 2024` is not 20:24 in the year 1305. The year 1 stands for "no date".
        if clock.is_bare() && (2..1800).contains(&year) {
            return Err(TimeFault::Unreadable);
        }
        let moment = Moment::local(midnight + clock.seconds).with_nanos(clock.nanos);
        Ok(moment.at_offset(self.offset))
    }
}
