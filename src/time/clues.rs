//! What one cell of a sample shows about how its file writes times: the order of day and month, a
//! missing year, or a date and a clock that look like an epoch number, such as `2024013113`.

use std::ops::Range;

use jiff::fmt::strtime::BrokenDownTime;

use super::fields::DayOrder;
use super::options::{TimeFormat, TimeOptions};
use super::year::Year;
use super::{epoch, written};

/// What a cell shows about the order of day and month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OrderClue {
    /// It does not have them as two numbers before its year.
    None,
    /// It has them as two numbers, but does not show which is which.
    Ambiguous,
    /// It is a date in this order only.
    Proves(DayOrder),
}

impl TimeOptions {
    pub(crate) fn order_clue(&self, cell: &[u8]) -> OrderClue {
        // The first bytes rule out the commonest forms, which spares parsing them.
        let is_iso_or_epoch = matches!(cell, [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..]);
        let is_access_log = matches!(cell, [b'[', _, _, b'/', b'A'..=b'Z', ..]);
        if is_iso_or_epoch || is_access_log {
            return OrderClue::None;
        }
        let Some(fields) = written::parse(cell) else {
            return OrderClue::None;
        };
        if !fields.needs_order() {
            return OrderClue::None;
        }
        match fields.order_shown(&self.years) {
            Some(order) => OrderClue::Proves(order),
            None => OrderClue::Ambiguous,
        }
    }

    /// Whether `cell` is a time without a year.
    pub(crate) fn lacks_year(&self, cell: &[u8]) -> bool {
        let lacks_it_in = |order| self.month_without_year(cell, Some(order)).is_some();
        lacks_it_in(DayOrder::DayFirst) || lacks_it_in(DayOrder::MonthFirst)
    }

    /// The month of `cell`, if it is a time without a year.
    pub(crate) fn month_without_year(&self, cell: &[u8], order: Option<DayOrder>) -> Option<i64> {
        match &self.format {
            None => {
                let fields = written::parse(cell)?;
                if fields.year != Year::Missing {
                    return None;
                }
                let day = fields.month_day(order, &self.years).ok()?;
                Some(day.month)
            }
            Some(TimeFormat::Strptime(format)) => {
                let parts = format.parse(cell).ok()?;
                if parts.year() != Year::Missing {
                    return None;
                }
                parts.month()
            }
            Some(
                TimeFormat::Epoch { .. }
                | TimeFormat::Windows { .. }
                | TimeFormat::Days
                | TimeFormat::Serial,
            ) => None,
        }
    }
}

/// A format of a date and a clock without separators, which has as many digits as an epoch number.
#[derive(Clone, Debug)]
pub(crate) struct CompactFormat {
    /// The `--time-format` that reads it.
    pub(crate) format: &'static str,
    /// The `--time-format` of the epoch numbers that it looks like.
    pub(crate) epoch_format: &'static str,
    digits: usize,
    /// The range of its first two digits. It leaves out the epoch numbers from 1983 to 2030.
    starts: Range<&'static [u8]>,
}

/// If all the times of a sample fit one of these, the user is asked which reading is meant.
pub(crate) static COMPACT_FORMATS: [CompactFormat; 6] = [
    CompactFormat {
        format: "%Y%m%d%H",
        epoch_format: "epoch-s",
        digits: 10,
        starts: b"19"..b"22",
    },
    CompactFormat {
        format: "%y%m%d%H%M",
        epoch_format: "epoch-s",
        digits: 10,
        starts: b"19"..b"40",
    },
    CompactFormat {
        format: "%d%m%Y%H%M",
        epoch_format: "epoch-ms",
        digits: 12,
        starts: b"01"..b"32",
    },
    CompactFormat {
        format: "%m%d%Y%H%M",
        epoch_format: "epoch-ms",
        digits: 12,
        starts: b"01"..b"13",
    },
    CompactFormat {
        format: "%y%m%d%H%M%S",
        epoch_format: "epoch-ms",
        digits: 12,
        starts: b"00"..b"40",
    },
    CompactFormat {
        format: "%Y%m%d%H%M%S%f",
        epoch_format: "epoch-us",
        digits: 16,
        starts: b"19"..b"22",
    },
];

impl CompactFormat {
    /// Whether `cell` would be read as an epoch number, but reads this way too.
    pub(crate) fn fits(&self, cell: &[u8]) -> bool {
        cell.len() == self.digits
            && self.starts.contains(&&cell[..2])
            && is_read_as_epoch_number(cell)
            && self.gives_plausible_time(cell)
    }

    fn gives_plausible_time(&self, cell: &[u8]) -> bool {
        let Ok(parts) = BrokenDownTime::parse(self.format, cell) else {
            return false;
        };
        let Ok(time) = parts.to_datetime() else {
            return false;
        };
        (1900..2200).contains(&time.year())
    }
}

fn is_read_as_epoch_number(cell: &[u8]) -> bool {
    // The other numbers that can be read, such as `202401311305`, give local times.
    matches!(epoch::parse_without_unit(cell), Some(Ok(moment)) if moment.is_absolute)
}
