//! Calendar buckets. A bucket's label is its group key: labels of one unit sort in time order as
//! plain bytes.

use std::fmt;
use std::ops::Range;

use jiff::civil::{self, ISOWeekDate};

use super::calendar::{DAY, EPOCH, HOUR, LOCAL_TIMES, MINUTE, date_time, midnight};
use super::label::Label;
use super::weekday::Weekday;

/// A bucket of so many minutes may be as long as a year.
const MAX_MINUTES: u32 = 366 * 24 * 60;

/// The size of the buckets that times are grouped in. Each variant shows one of its labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unit {
    /// `2024-01-31 13:05`
    Minute,
    /// `2024-01-31 13:00`
    Hour,
    /// `2024-01-31 13:15`, the start of a run of so many minutes, other than 1 or 60. Runs are counted
    /// from 1970, so one whose length divides a day starts at each midnight.
    Minutes(u32),
    /// `2024-01-31`
    Day,
    /// `2024-W05`, a week of ISO 8601, which starts on Monday.
    Week,
    /// `2024-01-28`, the first day of a week that does not start on Monday.
    WeekFrom(Weekday),
    /// `2024-01`
    Month,
    /// `2024-Q1`
    Quarter,
    /// `2024`
    Year,
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Minute => f.write_str("minute"),
            Self::Hour => f.write_str("hour"),
            Self::Minutes(minutes) if minutes % 60 == 0 => write!(f, "{}h", minutes / 60),
            Self::Minutes(minutes) => write!(f, "{minutes}min"),
            Self::Day => f.write_str("day"),
            Self::Week => f.write_str("week"),
            Self::WeekFrom(first) => write!(f, "{}-week", first.name()),
            Self::Month => f.write_str("month"),
            Self::Quarter => f.write_str("quarter"),
            Self::Year => f.write_str("year"),
        }
    }
}

impl Unit {
    /// The units that a sketch file can hold, from the shortest to the longest.
    pub(crate) const BASIC: [Self; 7] = [
        Self::Minute,
        Self::Hour,
        Self::Day,
        Self::Week,
        Self::Month,
        Self::Quarter,
        Self::Year,
    ];

    pub(crate) fn is_basic(self) -> bool {
        Self::BASIC.contains(&self)
    }

    /// The unit called `name`, in any case. A day may be called a date too.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        if name == "date" {
            return Some(Self::Day);
        }
        let is_named = |unit: &Self| unit.to_string() == name;
        let basic = Self::BASIC.into_iter().find(is_named);
        basic.or_else(|| Self::from_multiple(&name))
    }

    /// For names such as `15min` and `6h`.
    fn from_multiple(name: &str) -> Option<Self> {
        let (digits, word) = name.split_at(name.find(|c: char| !c.is_ascii_digit())?);
        let factor = match word {
            "min" | "mins" | "minute" | "minutes" => 1,
            "h" | "hr" | "hour" | "hours" => 60,
            _ => return None,
        };
        match digits.parse::<u32>().ok()?.checked_mul(factor)? {
            1 => Some(Self::Minute),
            60 => Some(Self::Hour),
            minutes @ 2..=MAX_MINUTES => Some(Self::Minutes(minutes)),
            _ => None,
        }
    }

    /// So many buckets, in words: `1 day`, `7 days` or `4 x 15min`.
    pub(crate) fn describe_many(self, count: u64) -> String {
        match self {
            Self::Minutes(_) => format!("{count} x {self}"),
            _ if count == 1 => format!("1 {self}"),
            _ => format!("{count} {self}s"),
        }
    }

    /// The week that starts on this day.
    pub(crate) fn week_from(first: Weekday) -> Self {
        if first == Weekday::MONDAY {
            Self::Week
        } else {
            Self::WeekFrom(first)
        }
    }

    /// The unit that has such a label. `2024-01-31 13:00` is taken for a minute, not an hour.
    pub(crate) fn of_label(label: &[u8]) -> Option<Self> {
        Self::BASIC
            .into_iter()
            .find(|unit| unit.start_of_label(label).is_some())
    }

    /// Whether a time's date alone does not decide its bucket.
    #[inline]
    pub(crate) fn is_finer_than_day(self) -> bool {
        matches!(self, Self::Minute | Self::Hour | Self::Minutes(_))
    }

    /// Whether each bucket of this unit lies within one of `coarser`.
    pub(crate) fn rolls_up_to(self, coarser: Self) -> bool {
        match self {
            Self::Minute | Self::Hour | Self::Minutes(_) | Self::Day => {
                coarser.step() % self.step() == 0
            }
            // A week may have days of two months, and even of two years.
            Self::Week | Self::WeekFrom(_) | Self::Year => coarser == self,
            Self::Month => matches!(coarser, Self::Month | Self::Quarter | Self::Year),
            Self::Quarter => matches!(coarser, Self::Quarter | Self::Year),
        }
    }

    /// The label of the bucket that holds a local time, from year 1 to 9999.
    pub(crate) fn label(self, local: i64) -> Option<Label> {
        let time = match self {
            Self::Minutes(_) | Self::WeekFrom(_) => date_time(self.start_of_bucket(local)?)?,
            _ => date_time(local)?,
        };
        let year = Label::of_year(time.year());
        let month = year.with_two_digits("-", time.month());
        let day = month.with_two_digits("-", time.day());
        Some(match self {
            Self::Minute | Self::Minutes(_) => day.with_clock(time.hour(), time.minute()),
            Self::Hour => day.with_clock(time.hour(), 0),
            Self::Day | Self::WeekFrom(_) => day,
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
        self.label((step * self.step()).max(LOCAL_TIMES.start))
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
            Self::Minute | Self::Hour | Self::Minutes(_) => {
                let day = midnight(year, number(5..7)?, number(8..10)?)?;
                day + HOUR * number(11..13)? + MINUTE * number(14..16)?
            }
            Self::Day | Self::WeekFrom(_) => midnight(year, number(5..7)?, number(8..10)?)?,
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
        let weekday = Weekday::of_day(local.div_euclid(DAY));
        let start_of_week = |first| start_of_step - DAY * i64::from(weekday.days_after(first));
        let start = match self {
            Self::Minute | Self::Hour | Self::Minutes(_) | Self::Day => start_of_step,
            Self::Week => start_of_week(Weekday::MONDAY),
            Self::WeekFrom(first) => start_of_week(first),
            Self::Month => midnight(year, month, 1)?,
            Self::Quarter => midnight(year, month - (month - 1) % 3, 1)?,
            Self::Year => midnight(year, 1, 1)?,
        };
        // The calendar may begin within a bucket.
        Some(start.max(LOCAL_TIMES.start))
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
            Self::Minute | Self::Hour | Self::Minutes(_) | Self::Day => {
                start()?.div_euclid(self.step())
            }
            Self::Week | Self::WeekFrom(_) => start()?.div_euclid(7 * DAY),
            Self::Month => 12 * year + number_at(label, 5..7)? - 1,
            Self::Quarter => 4 * year + number_at(label, 6..7)? - 1,
            Self::Year => year,
        })
    }

    /// The length of a *step*, in seconds: that of a bucket, or a day if buckets are made of days.
    pub(crate) fn step(self) -> i64 {
        if self.is_finer_than_day() {
            self.longest_bucket()
        } else {
            DAY
        }
    }

    /// The most seconds that a bucket has.
    pub(crate) fn longest_bucket(self) -> i64 {
        match self {
            Self::Minute => MINUTE,
            Self::Hour => HOUR,
            Self::Minutes(minutes) => MINUTE * i64::from(minutes),
            Self::Day => DAY,
            Self::Week | Self::WeekFrom(_) => 7 * DAY,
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
    let monday = ISOWeekDate::new(year as i16, week as i8, civil::Weekday::Monday).ok()?;
    Some(monday.date().duration_since(EPOCH).as_secs())
}
