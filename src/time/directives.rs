//! Compiles a `strptime` format into the items that a cell must have, one after the other, and says
//! which of them a cell lacks.

use std::fmt;
use std::ops::RangeInclusive;

use crate::base::utf8::to_text;

/// The most digits that a width can ask for. They always fit in an `i64`.
const MAX_WIDTH: usize = 18;

/// One step of a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FormatItem {
    Literal(char),
    /// Any amount of white space, even none.
    Blanks,
    Number {
        field: Component,
        max_digits: usize,
    },
    MonthName,
    WeekdayName,
    /// AM or PM.
    Meridiem,
    /// The digits after a decimal mark.
    Fraction,
    /// A dot and digits, or nothing.
    OptionalFraction,
    /// Seconds since 1970.
    Epoch,
    Offset,
    /// `%Z`: an abbreviation, an IANA name or an offset.
    Zone,
    /// `%Q`: an IANA name or an offset.
    IanaZone,
}

/// What a number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Component {
    Year,
    ShortYear,
    Century,
    IsoYear,
    ShortIsoYear,
    Month,
    Day,
    DayOfYear,
    IsoWeek,
    WeekFromSunday,
    WeekFromMonday,
    WeekdayFromSunday,
    WeekdayFromMonday,
    Hour,
    HourOfTwelve,
    Minute,
    Second,
}

impl FormatItem {
    pub(super) fn reads(self, wanted: Component) -> bool {
        matches!(self, Self::Number { field, .. } if field == wanted)
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Number { .. })
    }

    pub(super) fn is_zone(self) -> bool {
        matches!(self, Self::Offset | Self::Zone | Self::IanaZone)
    }

    /// The character that it stands for, unless it is a directive.
    pub(super) fn as_text(self) -> Option<char> {
        match self {
            Self::Literal(character) => Some(character),
            Self::Blanks => Some(' '),
            _ => None,
        }
    }
}

impl Component {
    fn of_letter(letter: char) -> Option<Self> {
        Some(match letter {
            'Y' => Self::Year,
            'y' => Self::ShortYear,
            'C' => Self::Century,
            'G' => Self::IsoYear,
            'g' => Self::ShortIsoYear,
            'm' => Self::Month,
            'd' | 'e' => Self::Day,
            'j' => Self::DayOfYear,
            'V' => Self::IsoWeek,
            'U' => Self::WeekFromSunday,
            'W' => Self::WeekFromMonday,
            'w' => Self::WeekdayFromSunday,
            'u' => Self::WeekdayFromMonday,
            'H' | 'k' => Self::Hour,
            'I' | 'l' => Self::HourOfTwelve,
            'M' => Self::Minute,
            'S' => Self::Second,
            _ => return None,
        })
    }

    pub(super) fn range(self) -> RangeInclusive<i64> {
        match self {
            Self::Year | Self::IsoYear => 0..=9999,
            Self::ShortYear | Self::ShortIsoYear | Self::Century => 0..=99,
            Self::Month | Self::HourOfTwelve => 1..=12,
            Self::Day => 1..=31,
            Self::DayOfYear => 1..=366,
            Self::IsoWeek => 1..=53,
            Self::WeekFromSunday | Self::WeekFromMonday => 0..=53,
            Self::WeekdayFromSunday => 0..=6,
            Self::WeekdayFromMonday => 1..=7,
            Self::Hour => 0..=23,
            Self::Minute => 0..=59,
            // C has room for two leap seconds.
            Self::Second => 0..=61,
        }
    }

    /// How many digits it has when it is padded.
    pub(super) fn digits(self) -> usize {
        match self {
            Self::Year | Self::IsoYear => 4,
            Self::DayOfYear => 3,
            Self::WeekdayFromSunday | Self::WeekdayFromMonday => 1,
            _ => 2,
        }
    }
}

/// An error says what is wrong with the format.
pub(super) fn compile(format: &str) -> Result<Vec<FormatItem>, String> {
    let mut items = Vec::new();
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        if character == '%' {
            characters = add_directive(characters.as_str(), &mut items)?.chars();
        } else if character.is_ascii_whitespace() {
            items.push(FormatItem::Blanks);
        } else {
            items.push(FormatItem::Literal(character));
        }
    }
    Ok(items)
}

/// Compiles the directive that `text`, which follows a `%`, starts with. Returns the rest.
fn add_directive<'f>(text: &'f str, items: &mut Vec<FormatItem>) -> Result<&'f str, String> {
    // Flags, colons and the modifiers E and O say how to write, and change nothing in reading.
    let after_flags = text.trim_start_matches(['_', '-', '0', '^', '#', '+']);
    let after_dot = after_flags.strip_prefix('.');
    let at_width = after_dot.unwrap_or(after_flags);
    let after_width = at_width.trim_start_matches(|c: char| c.is_ascii_digit());
    let width = &at_width[..at_width.len() - after_width.len()];
    let mut characters = after_width.trim_start_matches([':', 'E', 'O']).chars();
    let Some(letter) = characters.next() else {
        return Err("the last % has no letter; write %% for a percent sign".into());
    };
    let rest = characters.as_str();

    if let Some(field) = Component::of_letter(letter) {
        let max_digits = width.parse().unwrap_or(0).clamp(field.digits(), MAX_WIDTH);
        items.push(FormatItem::Number { field, max_digits });
    } else if let Some(expansion) = expansion_of(letter) {
        items.extend(compile(expansion)?);
    } else if letter == 'f' && after_dot.is_some() {
        items.push(FormatItem::OptionalFraction);
    } else if let Some(item) = item_of(letter) {
        items.push(item);
    } else {
        let directive = &text[..text.len() - rest.len()];
        return Err(format!("%{directive} is no directive of strptime"));
    }
    Ok(rest)
}

/// The format that a directive is short for.
fn expansion_of(letter: char) -> Option<&'static str> {
    Some(match letter {
        'c' => "%a %b %e %H:%M:%S %Y",
        'D' | 'x' => "%m/%d/%y",
        'F' => "%Y-%m-%d",
        'r' => "%I:%M:%S %p",
        'R' => "%H:%M",
        'T' | 'X' => "%H:%M:%S",
        _ => return None,
    })
}

fn item_of(letter: char) -> Option<FormatItem> {
    Some(match letter {
        '%' => FormatItem::Literal('%'),
        'n' | 't' => FormatItem::Blanks,
        'b' | 'B' | 'h' => FormatItem::MonthName,
        'a' | 'A' => FormatItem::WeekdayName,
        'p' | 'P' => FormatItem::Meridiem,
        'f' | 'N' => FormatItem::Fraction,
        's' => FormatItem::Epoch,
        'z' => FormatItem::Offset,
        'Z' => FormatItem::Zone,
        'Q' => FormatItem::IanaZone,
        _ => return None,
    })
}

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
    Number(Component),
    /// A number that directly follows another has too few digits.
    PaddedNumber(Component),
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

fn describe(field: Component) -> &'static str {
    match field {
        Component::Year | Component::IsoYear => "a year",
        Component::ShortYear | Component::ShortIsoYear => "a year from 00 to 99",
        Component::Century => "a century",
        Component::Month => "a month from 1 to 12",
        Component::Day => "a day from 1 to 31",
        Component::DayOfYear => "a day from 1 to 366",
        Component::IsoWeek => "a week from 1 to 53",
        Component::WeekFromSunday | Component::WeekFromMonday => "a week from 0 to 53",
        Component::WeekdayFromSunday => "a weekday from 0 to 6",
        Component::WeekdayFromMonday => "a weekday from 1 to 7",
        Component::Hour => "an hour from 0 to 23",
        Component::HourOfTwelve => "an hour from 1 to 12",
        Component::Minute => "a minute from 0 to 59",
        Component::Second => "a second from 0 to 60",
    }
}
