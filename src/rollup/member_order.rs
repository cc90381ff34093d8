//! The order in which people expect the texts of one column.

use std::cmp::Ordering;

use crate::base::bytes::{first_word, plain_integer};
use crate::plan::{KeySpec, Number, Part};
use crate::time::Weekday;

/// How many bytes of a member make a digit.
pub(super) const DIGIT_BYTES: usize = 11;

/// How one member is compared. An empty one always comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MemberOrder {
    Bytes,
    /// All are plain integers, so a digit holds all of one.
    Integers,
    /// Equal numbers such as `007` and `7` are in the order of their bytes.
    Numbers,
    Weekdays {
        first: Weekday,
    },
}

impl MemberOrder {
    /// `all` tells whether a test holds for each of the member's texts.
    pub(super) fn of(key: &KeySpec, mut all: impl FnMut(fn(&[u8]) -> bool) -> bool) -> Self {
        if key.unit().is_some() {
            Self::Bytes
        } else if let Some(Part::Weekday { first }) = key.any_part() {
            Self::Weekdays { first }
        } else if all(|text| text.is_empty() || plain_integer(text).is_some()) {
            Self::Integers
        } else if all(|text| text.is_empty() || Number::parse(text).is_some()) {
            Self::Numbers
        } else {
            Self::Bytes
        }
    }

    /// The *digit* at the start of `text`: a number of 96 bits at most that sorts as the text does,
    /// except that texts may tie.
    #[inline(always)]
    pub(super) fn digit(self, text: &[u8]) -> u128 {
        match self {
            Self::Integers => plain_integer(text).map_or(0, Self::digit_of_integer),
            Self::Numbers => Number::parse(text).map_or(0, |number| number.sort_prefix().into()),
            Self::Weekdays { first } => {
                Weekday::from_name(text).map_or(0, |day| u128::from(day.days_after(first)) + 1)
            }
            Self::Bytes => {
                let first_eight = first_word(text).swap_bytes();
                let next_four = first_word(text.get(8..).unwrap_or_default()) as u32;
                // The last byte tells a text that ends from one that goes on with zeros.
                let length = text.len().min(DIGIT_BYTES + 1) as u32;
                let low = next_four.swap_bytes() & !0xff | length;
                u128::from(first_eight) << u32::BITS | u128::from(low)
            }
        }
    }

    /// Under [`Self::Integers`]. Zero is the digit of an empty text.
    #[inline(always)]
    pub(super) fn digit_of_integer(integer: u64) -> u128 {
        u128::from(integer) + 1
    }

    pub(super) fn compare(self, a: &[u8], b: &[u8]) -> Ordering {
        if let Self::Integers | Self::Weekdays { .. } = self {
            return self.digit(a).cmp(&self.digit(b)).then_with(|| a.cmp(b));
        }
        if self == Self::Numbers
            && let Some(a_number) = Number::parse(a)
            && let Some(b_number) = Number::parse(b)
        {
            return a_number.compare(&b_number).then_with(|| a.cmp(b));
        }
        a.cmp(b)
    }
}

/// Something while it is sorted: its digit, and in the low 32 bits a number that tells which it is.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item(u128);

impl Item {
    #[inline(always)]
    pub(super) fn new(digit: u128, id: u32) -> Self {
        Self(digit << u32::BITS | u128::from(id))
    }

    #[inline(always)]
    pub(super) fn digit(&self) -> u128 {
        self.0 >> u32::BITS
    }

    #[inline(always)]
    pub(super) fn id(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub(super) fn ties(&self, other: &Self) -> bool {
        self.digit() == other.digit()
    }
}
