//! The days of the week.

const NAMES: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
const LABELS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// A day of the week. The default is Monday, which has the number 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Weekday(u8);

impl Weekday {
    pub(crate) const MONDAY: Self = Self(0);

    /// That of the day with this number, counted from 1970, which began on a Thursday.
    #[inline]
    pub(crate) fn of_day(day: i64) -> Self {
        Self((day + 3).rem_euclid(7) as u8)
    }

    /// The day that has this name, or a start of it of three letters or more, in any case.
    pub(crate) fn from_name(name: &[u8]) -> Option<Self> {
        let is_meant = |known: &&str| {
            let start = known.as_bytes().get(..name.len());
            name.len() >= 3 && start.is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        let number = NAMES.iter().position(is_meant)?;
        Some(Self(number as u8))
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES[usize::from(self.0)]
    }

    /// Its text as a key or a value.
    #[inline]
    pub(crate) fn label(self) -> &'static str {
        LABELS[usize::from(self.0)]
    }

    /// From 0 to 6: its place in a week that starts on `first`.
    pub(crate) fn days_after(self, first: Self) -> u8 {
        (self.0 + 7 - first.0) % 7
    }

    /// The days of a week that starts on this one.
    pub(crate) fn week(self) -> impl Iterator<Item = Self> {
        (0..7).map(move |days| Self((self.0 + days) % 7))
    }
}
