//! The name of a bucket of time, held without an allocation.

use std::fmt;

/// A bucket's label, such as `2024-W05`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label {
    bytes: [u8; "2024-01-31 13:05".len()],
    length: u8,
}

impl Label {
    /// Starts a label with a year from 0 to 9999.
    #[inline(always)]
    pub(super) fn of_year(year: i16) -> Self {
        Self::default()
            .with_two_digits("", (year / 100) as i8)
            .with_two_digits("", (year % 100) as i8)
    }

    /// Appends a clock such as ` 13:05` to the label of a day.
    #[inline(always)]
    pub(super) fn with_clock(self, hour: i8, minute: i8) -> Self {
        self.with_two_digits(" ", hour).with_two_digits(":", minute)
    }

    /// Appends `before`, and then a number below 100.
    #[inline(always)]
    pub(super) fn with_two_digits(self, before: &str, number: i8) -> Self {
        self.with_digit(before, number / 10)
            .with_digit("", number % 10)
    }

    /// Appends `before`, and then a number below 10.
    #[inline(always)]
    pub(super) fn with_digit(mut self, before: &str, number: i8) -> Self {
        for byte in before.bytes() {
            self = self.with_byte(byte);
        }
        self.with_byte(b'0' + number as u8)
    }

    /// In one word, since bytes that are written singly are slow to read back together.
    #[inline(always)]
    fn with_byte(self, byte: u8) -> Self {
        let word = u128::from_le_bytes(self.bytes) | u128::from(byte) << (8 * self.length);
        Self {
            bytes: word.to_le_bytes(),
            length: self.length + 1,
        }
    }

    #[inline(always)]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_bytes().escape_ascii().fmt(formatter)
    }
}
