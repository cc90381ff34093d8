//! Calendar buckets. A bucket's label is its group key: labels of one unit sort in time order as plain bytes.

use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::{DateTime, ISOWeekDate, Weekday};

use super::{DAY, EPOCH, midnight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unit {
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

fn civil(local: i64) -> Option<DateTime> {
    EPOCH.at(0, 0, 0, 0).checked_add(SignedDuration::from_secs(local)).ok().filter(|time| time.year() > 0)
}

impl Unit {
    pub(crate) const ALL: [Self; 7] =
        [Self::Minute, Self::Hour, Self::Day, Self::Week, Self::Month, Self::Quarter, Self::Year];

    pub(crate) fn name(self) -> &'static str {
        ["minute", "hour", "day", "week", "month", "quarter", "year"][self as usize]
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let name = if name.eq_ignore_ascii_case("date") { "day" } else { name };
        Self::ALL.into_iter().find(|unit| name.eq_ignore_ascii_case(unit.name()))
    }

    /// Whether each bucket of this unit lies within one of `coarser`.
    pub(crate) fn rolls_up_to(self, coarser: Self) -> bool {
        self == coarser || self < coarser && self != Self::Week
    }

    /// The label of the bucket that holds a local time, from year 1 to 9999.
    pub(crate) fn label(self, local: i64) -> Option<String> {
        let time = civil(local)?;
        let (year, month, day, hour) = (time.year(), time.month(), time.day(), time.hour());
        Some(match self {
            Self::Minute => format!("{year:04}-{month:02}-{day:02} {hour:02}:{:02}", time.minute()),
            Self::Hour => format!("{year:04}-{month:02}-{day:02} {hour:02}:00"),
            Self::Day => format!("{year:04}-{month:02}-{day:02}"),
            Self::Week => format!("{:04}-W{:02}", time.iso_week_date().year(), time.iso_week_date().week()),
            Self::Month => format!("{year:04}-{month:02}"),
            Self::Quarter => format!("{year:04}-Q{}", (month + 2) / 3),
            Self::Year => format!("{year:04}"),
        })
    }

    /// The local time at which the bucket called `label` starts. `None` if this unit has no such label.
    pub(crate) fn start_of_label(self, label: &[u8]) -> Option<i64> {
        let number = |range: Range<usize>| str::from_utf8(label.get(range)?).ok()?.parse::<u16>().ok().map(i64::from);
        let year = number(0..4)?;
        let start = match self {
            Self::Minute | Self::Hour => {
                midnight(year, number(5..7)?, number(8..10)?)? + 3600 * number(11..13)? + 60 * number(14..16)?
            }
            Self::Day => midnight(year, number(5..7)?, number(8..10)?)?,
            Self::Week => {
                let monday = ISOWeekDate::new(year as i16, number(6..8)? as i8, Weekday::Monday).ok()?;
                monday.date().duration_since(EPOCH).as_secs()
            }
            Self::Month => midnight(year, number(5..7)?, 1)?,
            Self::Quarter => midnight(year, 3 * number(6..7)? - 2, 1)?,
            Self::Year => midnight(year, 1, 1)?,
        };
        (self.label(start)?.as_bytes() == label).then_some(start)
    }

    /// The label of the bucket after the one that starts at a local time.
    pub(crate) fn label_after(self, start: i64) -> Option<String> {
        let most_steps = [1, 1, 1, 7, 31, 92, 366][self as usize];
        self.label(start + most_steps * self.step())
    }

    /// Numbers the buckets so that neighbours in the calendar differ by one.
    pub(crate) fn ordinal_of_label(self, label: &[u8]) -> Option<i64> {
        let start = self.start_of_label(label)?;
        let months = civil(start).map(|time| 12 * i64::from(time.year()) + i64::from(time.month() - 1))?;
        Some(match self {
            Self::Minute | Self::Hour | Self::Day => start.div_euclid(self.step()),
            Self::Week => start.div_euclid(7 * DAY),
            Self::Month => months,
            Self::Quarter => months / 3,
            Self::Year => months / 12,
        })
    }

    /// The longest fixed span, in seconds, that never crosses from one bucket to the next.
    pub(super) fn step(self) -> i64 {
        match self {
            Self::Minute => 60,
            Self::Hour => 3600,
            _ => DAY,
        }
    }
}
