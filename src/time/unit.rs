//! Calendar buckets. A bucket's label is its group key: labels of one unit sort in time order as
//! plain bytes.

use std::ops::Range;

use jiff::civil::{ISOWeekDate, Weekday};

use super::calendar::{DAY, EPOCH, HOUR, MINUTE, date_time, midnight};
use super::label::Label;

/// The size of the buckets that times are grouped in. Each variant shows one of its labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unit {
    /// `2024-01-31 13:05`
    Minute,
    /// `2024-01-31 13:00`
    Hour,
    /// `2024-01-31`
    Day,
    /// `2024-W05`, a week of ISO 8601, which starts on Monday.
    Week,
    /// `2024-01`
    Month,
    /// `2024-Q1`
    Quarter,
    /// `2024`
    Year,
}

impl Unit {
    /// From the shortest to the longest.
    pub(crate) const ALL: [Self; 7] = [
        Self::Minute,
        Self::Hour,
        Self::Day,
        Self::Week,
        Self::Month,
        Self::Quarter,
        Self::Year,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Minute => "minute",
            Self::Hour => "hour",
            Self::Day => "day",
            Self::Week => "week",
            Self::Month => "month",
            Self::Quarter => "quarter",
            Self::Year => "year",
        }
    }

    /// The unit called `name`, in any case. A day may be called a date too.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        if name.eq_ignore_ascii_case("date") {
            return Some(Self::Day);
        }
        Self::ALL
            .into_iter()
            .find(|unit| name.eq_ignore_ascii_case(unit.name()))
    }

    /// The unit that has such a label. `2024-01-31 13:00` is taken for a minute, not an hour.
    pub(crate) fn of_label(label: &[u8]) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|unit| unit.start_of_label(label).is_some())
    }

    /// Whether a time's date alone does not decide its bucket.
    #[inline]
    pub(crate) fn is_finer_than_day(self) -> bool {
        matches!(self, Self::Minute | Self::Hour)
    }

    /// Whether each bucket of this unit lies within one of `coarser`.
    pub(crate) fn rolls_up_to(self, coarser: Self) -> bool {
        match self {
            Self::Minute => true,
            Self::Hour => coarser != Self::Minute,
            Self::Day => !coarser.is_finer_than_day(),
            // A week may have days of two months, and even of two years.
            Self::Week => coarser == Self::Week,
            Self::Month => matches!(coarser, Self::Month | Self::Quarter | Self::Year),
            Self::Quarter => matches!(coarser, Self::Quarter | Self::Year),
            Self::Year => coarser == Self::Year,
        }
    }

    /// The label of the bucket that holds a local time, from year 1 to 9999.
    pub(crate) fn label(self, local: i64) -> Option<Label> {
        let time = date_time(local)?;
        let year = Label::of_year(time.year());
        let month = year.with_two_digits("-", time.month());
        let day = month.with_two_digits("-", time.day());
        Some(match self {
            Self::Minute => day.with_clock(time.hour(), time.minute()),
            Self::Hour => day.with_clock(time.hour(), 0),
            Self::Day => day,
            Self::Week => {
                let date = time.iso_week_date();
                Label::of_year(date.year()).with_two_digits("-W", date.week())
            }
            Self::Month => month,
            Self::Quarter => year.with_digit("-Q", (time.month() + 2) / 3),
            Self::Year => year,
        })
    }

    /// The label of the bucket that holds a step from a [`Bucketer`](super::Bucketer).
    pub(crate) fn label_of_step(self, step: i64) -> Option<Label> {
        self.label(step * self.step())
    }

    /// The local time at which the bucket called `label` starts. `None` if this unit has no such
    /// label.
    pub(crate) fn start_of_label(self, label: &[u8]) -> Option<i64> {
        let start = self.start_of_valid_label(label)?;
        // Only the numbers were read. Writing the label again checks the rest of it.
        if self.label(start)?.as_bytes() != label {
            return None;
        }
        Some(start)
    }

    /// Like [`Self::start_of_label`], but reads only the digits.
    fn start_of_valid_label(self, label: &[u8]) -> Option<i64> {
        let number = |range| number_at(label, range);
        let year = number(0..4)?;
        let start = match self {
            Self::Minute | Self::Hour => {
                let day = midnight(year, number(5..7)?, number(8..10)?)?;
                day + HOUR * number(11..13)? + MINUTE * number(14..16)?
            }
            Self::Day => midnight(year, number(5..7)?, number(8..10)?)?,
            Self::Week => start_of_week(year, number(6..8)?)?,
            Self::Month => midnight(year, number(5..7)?, 1)?,
            Self::Quarter => midnight(year, 3 * number(6..7)? - 2, 1)?,
            Self::Year => midnight(year, 1, 1)?,
        };
        Some(start)
    }

    /// The label of the bucket after the one that starts at a local time.
    pub(crate) fn label_after(self, start: i64) -> Option<Label> {
        self.label(start + self.longest_bucket())
    }

    /// The local time at which the bucket starts that holds a local time, from year 1 to 9999.
    pub(super) fn start_of_bucket(self, local: i64) -> Option<i64> {
        let time = date_time(local)?;
        let year = i64::from(time.year());
        let month = i64::from(time.month());
        let start_of_step = local - local.rem_euclid(self.step());
        match self {
            Self::Minute | Self::Hour | Self::Day => Some(start_of_step),
            Self::Week => {
                let days = time.weekday().to_monday_zero_offset();
                Some(start_of_step - DAY * i64::from(days))
            }
            Self::Month => midnight(year, month, 1),
            Self::Quarter => midnight(year, month - (month - 1) % 3, 1),
            Self::Year => midnight(year, 1, 1),
        }
    }

    /// The local time just after the bucket that starts at a local time.
    pub(crate) fn end_of_bucket(self, start: i64) -> i64 {
        let later = start + self.longest_bucket();
        if !matches!(self, Self::Month | Self::Quarter | Self::Year) {
            return later;
        }
        // A shorter bucket ended a few days before, when the month began. No time is after 9999.
        let days_over = date_time(later).map_or(0, |time| time.day() - 1);
        later - DAY * i64::from(days_over)
    }

    /// Numbers the buckets so that neighbours in the calendar differ by one.
    pub(crate) fn ordinal_of_label(self, label: &[u8]) -> Option<i64> {
        let start = || self.start_of_valid_label(label);
        let year = number_at(label, 0..4)?;
        Some(match self {
            Self::Minute | Self::Hour | Self::Day => start()?.div_euclid(self.step()),
            Self::Week => start()?.div_euclid(7 * DAY),
            Self::Month => 12 * year + number_at(label, 5..7)? - 1,
            Self::Quarter => 4 * year + number_at(label, 6..7)? - 1,
            Self::Year => year,
        })
    }

    /// The length of a *step*, in seconds: a minute, an hour or a day, whichever is the longest
    /// that never crosses from one bucket to the next.
    pub(super) fn step(self) -> i64 {
        match self {
            Self::Minute => MINUTE,
            Self::Hour => HOUR,
            Self::Day | Self::Week | Self::Month | Self::Quarter | Self::Year => DAY,
        }
    }

    /// The most seconds that a bucket has.
    pub(crate) fn longest_bucket(self) -> i64 {
        match self {
            Self::Minute => MINUTE,
            Self::Hour => HOUR,
            Self::Day => DAY,
            Self::Week => 7 * DAY,
            Self::Month => 31 * DAY,
            Self::Quarter => 92 * DAY,
            Self::Year => 366 * DAY,
        }
    }
}

fn number_at(label: &[u8], range: Range<usize>) -> Option<i64> {
    let mut number = 0;
    for &digit in label.get(range)? {
        number = number * 10 + i64::from(char::from(digit).to_digit(10)?);
    }
    Some(number)
}

/// The local time at which an ISO week starts. `year` has at most four digits, and `week` two.
pub(super) fn start_of_week(year: i64, week: i64) -> Option<i64> {
    let monday = ISOWeekDate::new(year as i16, week as i8, Weekday::Monday).ok()?;
    Some(monday.date().duration_since(EPOCH).as_secs())
}
