//! Why a cell is no time, or may not be the time that it was read as.

use std::fmt;

use super::directives::Mismatch;
use super::period::Period;
use super::unit::Unit;
use crate::base::findings::Kind;

const FAR_FUTURE: Kind = Kind::warning("far future", "cells");
const YEAR_AFTER: Kind = Kind::note("year after", "cells");
const WINDOWS_TIME: Kind = Kind::warning("windows time", "cells");

/// Why a cell cannot be read as one moment. Its text follows the quoted cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeFault {
    /// It has no known form, or there is no such date or time.
    Unreadable,
    /// Its numbers make a date in several orders, and nothing says which is meant.
    AmbiguousOrder,
    /// A date only in the order that the file was found not to have.
    OtherOrder,
    /// A number with too few digits for an epoch time.
    SmallNumber,
    /// A number whose count of digits fits no unit.
    UnclearEpochUnit,
    /// It has no year, and `--year` is not given.
    NoYear,
    /// `--year` is given, but the sample has no time without a year to count from.
    NoFirstMonth,
    /// 29 February, in a year that `--year` says has none.
    NoLeapDay,
    /// `%Y` met one or two digits.
    ShortYear,
    /// It does not fit `--time-format`.
    Mismatch(Mismatch),
    /// It names a zone that the database lacks.
    UnknownZone,
    /// It has an abbreviation for its zone that has several meanings, or no known one.
    UnclearZone,
    /// It is a whole period, which is enough for some keys and filters.
    Period(Period),
    /// It is a period that does not lie within one bucket of the key.
    TooCoarse { cell: Unit, key: Unit },
    /// It is a period of this unit, and a filter's limit lies within it.
    AcrossLimit(Unit),
}

impl TimeFault {
    /// Whether the row is sound and a flag is missing or wrong. Skipping such rows would leave out
    /// good data, such as the first twelve days of each month.
    pub(crate) fn is_fatal(self) -> bool {
        matches!(
            self,
            Self::AmbiguousOrder | Self::NoYear | Self::NoFirstMonth | Self::NoLeapDay
        )
    }

    /// Whether the cell is a time all the same, though not one that is fully known.
    pub(crate) fn is_of_time(self) -> bool {
        // Only a time can lack its year, or leave the order of day and month open.
        self.is_fatal() || matches!(self, Self::Period(_))
    }
}

impl fmt::Display for TimeFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unreadable => "cannot be read as a time; see --time-format and --null",
            Self::AmbiguousOrder => {
                "can be read in several orders; give --day-first or --month-first, \
                 or --time-format if the year is first"
            }
            Self::OtherOrder => {
                "has day and month in the other order than this file; \
                 see --day-first and --month-first"
            }
            Self::SmallNumber => {
                "is too small for an epoch time; \
                 leave out the unit, or give --time-format excel, days, epoch-s or one such as %Y%m"
            }
            Self::UnclearEpochUnit => {
                "is in no clear epoch unit; \
                 give --time-format epoch-s, epoch-ms, epoch-us or epoch-ns"
            }
            Self::NoYear => "has no year; give --year YYYY, the year of the file's first row",
            Self::NoFirstMonth => {
                "has no year, and the file's sample has no such time for --year to start from; \
                 see --skip-lines"
            }
            Self::NoLeapDay => {
                "is in a year without a 29 February; \
                 --year must be the year of the file's first row"
            }
            Self::ShortYear => {
                "has a short year where --time-format takes four digits; write %y for two"
            }
            Self::Mismatch(mismatch) => return write!(f, "cannot be read as a time: {mismatch}"),
            Self::UnknownZone => {
                "cannot be read as a time: its zone is no IANA name such as Europe/Paris"
            }
            Self::UnclearZone => {
                "cannot be read as a time: the abbreviation of its zone is ambiguous or unknown; \
                 give --input-tz with the zone that uses it, such as Asia/Kolkata for IST"
            }
            Self::Period(period) => return write!(f, "is a whole {}", period.unit),
            Self::TooCoarse { cell, key } => {
                return write!(
                    f,
                    "is a {cell}, which does not lie within one {key}; give :{cell} in --by"
                );
            }
            Self::AcrossLimit(unit) => {
                return write!(
                    f,
                    "is a {unit} that lies on both sides of the limit in --where; \
                     compare it with a whole {unit}"
                );
            }
        })
    }
}

/// What a user should know of how a cell was read. Its text follows the quoted cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Caveat {
    /// Two digits were taken for this year.
    FarFuture(i64),
    /// A time without a year was put in this one, which follows `--year`.
    YearAfter(i64),
    /// A number that was read as nanoseconds is more likely a Windows file time.
    FileTime,
    /// A number that was read as nanoseconds is more likely .NET ticks.
    Ticks,
}

impl Caveat {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::FarFuture(_) => FAR_FUTURE,
            Self::YearAfter(_) => YEAR_AFTER,
            Self::FileTime | Self::Ticks => WINDOWS_TIME,
        }
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const AS_NANOS: &str = "is read as nanoseconds before 2001, but is more likely";
        match self {
            Self::FarFuture(year) => write!(
                f,
                "is read as a day in {year}; for {} give --century, \
                 the first of the hundred years that two digits stand for",
                year - 100
            ),
            Self::YearAfter(year) => write!(
                f,
                "is taken to be in {year}, since the first row has a later month"
            ),
            Self::FileTime => write!(
                f,
                "{AS_NANOS} a Windows file time; give --time-format filetime or epoch-ns"
            ),
            Self::Ticks => write!(
                f,
                "{AS_NANOS} .NET ticks; give --time-format ticks or epoch-ns"
            ),
        }
    }
}
