//! Why a cell does not fit a format.

use std::fmt;

use super::items::Field;
use crate::base::utf8::to_text;

/// Why a cell does not fit a format. Its text is a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mismatch {
    reason: Reason,
    /// The cell's character at which matching stopped, counted from 1.
    position: Option<u16>,
}

/// What a cell lacks, or what is wrong with the time that it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Literal(char),
    Number(Field),
    /// A number that directly follows another has too few digits.
    PaddedNumber(Field),
    MonthName,
    WeekdayName,
    Meridiem,
    Digits,
    Epoch,
    Offset,
    Zone,
    End,
    NoSuchDay,
    OtherWeekday,
    NoDate,
    DayWithoutMonth,
    PartOfIsoWeek,
    GapInClock,
}

impl Mismatch {
    /// A mismatch of the cell as a whole.
    pub(super) fn new(reason: Reason) -> Self {
        Self {
            reason,
            position: None,
        }
    }

    /// A mismatch that follows the text `matched`.
    #[cold]
    pub(super) fn after(matched: &[u8], reason: Reason) -> Self {
        let characters = to_text(matched).chars().count();
        Self {
            reason,
            position: u16::try_from(characters + 1).ok(),
        }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--time-format {}", self.reason)?;
        match self.position {
            Some(position) => write!(f, " at character {position}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::Literal(character) => return write!(f, "expects {character:?}"),
            Self::Number(field) => return write!(f, "expects {}", describe(field)),
            Self::PaddedNumber(field) => {
                let digits = field.digits();
                return write!(f, "expects {} in {digits} digits", describe(field));
            }
            Self::MonthName => "expects an English month",
            Self::WeekdayName => "expects an English weekday",
            Self::Meridiem => "expects AM or PM",
            Self::Digits => "expects the digits of a fraction",
            Self::Epoch => "expects seconds since 1970",
            Self::Offset => "expects an offset such as +0100, +01:00 or Z",
            Self::Zone => "expects a zone such as Europe/Paris",
            Self::End => "does not cover the text that starts",
            Self::NoSuchDay => "gives a day that does not exist",
            Self::OtherWeekday => "gives a date that falls on another weekday",
            Self::NoDate => "gives neither a year nor a month",
            Self::DayWithoutMonth => "gives a day but no month, which is %m or %b",
            Self::PartOfIsoWeek => "needs both %G and %V for an ISO week, or else neither",
            Self::GapInClock => "gives a part of a clock without the larger parts of %H:%M:%S.%f",
        })
    }
}

fn describe(field: Field) -> &'static str {
    match field {
        Field::Year | Field::IsoYear => "a year",
        Field::ShortYear | Field::ShortIsoYear => "a year from 00 to 99",
        Field::Century => "a century",
        Field::Month => "a month from 1 to 12",
        Field::Day => "a day from 1 to 31",
        Field::DayOfYear => "a day from 1 to 366",
        Field::IsoWeek => "a week from 1 to 53",
        Field::WeekFromSunday | Field::WeekFromMonday => "a week from 0 to 53",
        Field::WeekdayFromSunday => "a weekday from 0 to 6",
        Field::WeekdayFromMonday => "a weekday from 1 to 7",
        Field::Hour => "an hour from 0 to 23",
        Field::HourOfTwelve => "an hour from 1 to 12",
        Field::Minute => "a minute from 0 to 59",
        Field::Second => "a second from 0 to 60",
    }
}
