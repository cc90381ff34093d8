//! Years that a cell gives only in part, or not at all: `--century` and `--year`.

use std::sync::LazyLock;

use jiff::Timestamp;
use jiff::tz::Offset;

use super::cursor::{Cursor, value_of};
use super::fault::{Caveat, TimeFault};

/// Stands in for an unknown year, since it has every day that any year has.
pub(super) const LEAP_YEAR: i16 = 2000;
/// Where POSIX starts the hundred years that two digits stand for.
const POSIX_CENTURY: i64 = 1969;
/// Cards and contracts end some years from now. Further ahead, a date of the last century is more
/// likely.
const PLAUSIBLE_YEARS_AHEAD: i64 = 10;

static THIS_YEAR: LazyLock<i64> =
    LazyLock::new(|| Offset::UTC.to_datetime(Timestamp::now()).year().into());

/// A year as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Year {
    Full(i64),
    /// Its last two digits.
    Short(i64),
    Missing,
}

/// What is needed to complete a year that is short or missing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Years {
    /// `--century`: the first of the hundred years that two digits stand for.
    pub(crate) century: Option<i64>,
    /// `--year`: the year of a file's first time that is written without one.
    pub(crate) first_year: Option<i64>,
    /// The month of that time. Earlier months are in the year after.
    pub(crate) first_month: Option<i64>,
}

impl Years {
    /// The full year of a time in `month`.
    pub(super) fn complete(&self, year: Year, month: i64) -> Result<i64, TimeFault> {
        if year != Year::Missing {
            return Ok(self.or_leap_year(year));
        }
        let first_year = self.first_year.ok_or(TimeFault::NoYear)?;
        let first_month = self.first_month.ok_or(TimeFault::NoFirstMonth)?;
        if month < first_month {
            return Ok(first_year + 1);
        }
        Ok(first_year)
    }

    /// The full year or, if it is missing, one that has every day.
    pub(super) fn or_leap_year(&self, year: Year) -> i64 {
        match year {
            Year::Full(year) => year,
            Year::Short(digits) => {
                let start = self.century.unwrap_or(POSIX_CENTURY);
                start + (digits - start).rem_euclid(100)
            }
            Year::Missing => LEAP_YEAR.into(),
        }
    }

    /// What to tell the user, if anything, when `written` was completed to `full`.
    pub(super) fn caveat(&self, written: Year, full: i64) -> Option<Caveat> {
        match written {
            Year::Short(_)
                if self.century.is_none() && full > *THIS_YEAR + PLAUSIBLE_YEARS_AHEAD =>
            {
                Some(Caveat::FarFuture(full))
            }
            Year::Missing if self.first_year != Some(full) => Some(Caveat::YearAfter(full)),
            _ => None,
        }
    }
}

impl Cursor<'_> {
    /// A year of four digits or of two.
    #[inline(always)]
    pub(super) fn year(&mut self) -> Option<Year> {
        let digits = self.take_while(u8::is_ascii_digit);
        match digits.len() {
            4 => Some(Year::Full(value_of(digits))),
            2 => Some(Year::Short(value_of(digits))),
            _ => None,
        }
    }
}
