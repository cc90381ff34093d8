//! Cells become times, and times become the labels of calendar buckets.
//!
//! A time with an offset, or an epoch number, is converted to the query's zone. So is a time without
//! one, if `--input-tz` gives its zone; otherwise it is taken as written. From there on a time is
//! *local*: seconds since 1970-01-01 00:00 on the wall clock of the query's zone.
//!
//! A [`TimeReader`] turns a cell into a [`Moment`], as the [`TimeOptions`] say. With a
//! `--time-format` it uses that alone. Otherwise it tries these in turn:
//!
//! | Module | Reads |
//! |---|---|
//! | `iso` | `2024-01-31 13:05:00`, quickly |
//! | `access_log` | `[31/Jan/2024:13:05:00 +0100]`, quickly |
//! | `epoch` | Numbers |
//! | `written` | All other moments, and those of the two fast paths too |
//! | `period` | `2000-01`, `Q1 2000` and other whole periods |
//!
//! Two kinds of cell are times, but not one moment: a whole period, and a date whose order of day
//! and month is unknown. The reader gives a [`TimeFault`] for them, which keeps them off the path
//! of other times. Keys and filters take them up from there, if all that they could mean comes to
//! the same.
//!
//! A [`Bucketer`] then finds each time's bucket, whose label is `2024-01` if the [`Unit`] is the
//! month.

mod access_log;
mod bucketer;
mod calendar;
mod clock;
mod clues;
mod cursor;
mod directives;
mod epoch;
mod fault;
mod fields;
mod hour_cache;
mod iso;
mod label;
mod moment;
mod offset;
mod operand;
mod options;
mod period;
mod reader;
mod strptime;
mod suffix;
#[cfg(test)]
mod tests;
mod unit;
mod weekday;
mod written;
mod year;
mod zone;
mod zone_name;

pub(crate) use bucketer::Bucketer;
pub(crate) use calendar::{DAY, LOCAL_TIMES, NANOS_PER_SECOND};
pub(crate) use clues::{COMPACT_FORMATS, CompactFormat, OrderClue};
pub(crate) use fault::TimeFault;
pub(crate) use fields::DayOrder;
pub(crate) use iso::has_date_shape;
pub(crate) use label::Label;
pub(crate) use moment::Moment;
pub(crate) use operand::{Cut, Limit};
pub(crate) use options::{DeferredOrder, NextWords, TimeFormat, TimeOptions};
pub(crate) use reader::TimeReader;
pub(crate) use suffix::{TimeSuffix, text_after};
pub(crate) use unit::Unit;
pub(crate) use weekday::Weekday;
pub(crate) use zone::Zone;
