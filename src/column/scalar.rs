//! Numbers, times and booleans, each as one integer: its *word*.

use std::ops::RangeInclusive;

use bumpalo::Bump;

use super::selection::{Selection, Validity, are_all_set};
use crate::base::sys::with_wide_vectors;
use crate::time::{DAY, Moment, NANOS_PER_SECOND, TimeReader, Unit};

/// What a word stands for. Within a type, words are in the order of their values, and equal words
/// have equal texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub(crate) enum ScalarType {
    Integer,
    /// A `u64` with its top bit flipped.
    Unsigned,
    /// To be divided by ten to the power of `scale`.
    Decimal {
        scale: u32,
    },
    /// The float's bits, after [`flip_negative`].
    Float32,
    Float64,
    /// Zero or one.
    Boolean,
    /// Days since 1970, as many as an `i32` holds.
    Date,
    /// Ticks since midnight.
    TimeOfDay {
        ticks_per_second: i64,
    },
    /// Ticks since 1970, in UTC or on some wall clock.
    Timestamp {
        ticks_per_second: i64,
        is_utc: bool,
    },
    /// A step from a [`Bucketer`](crate::time::Bucketer).
    Bucket(Unit),
    /// Days since Thursday, from 0 to 6.
    Weekday,
}

/// Values of one type.
#[derive(Clone, Copy)]
pub(crate) struct Scalars<'a> {
    pub(crate) scalar_type: ScalarType,
    /// That of a missing value is that of some other value of the type, such as zero.
    pub(crate) words: &'a [i64],
    pub(crate) validity: Validity<'a>,
}

/// Turns a float's sign-extended bits into a word and back. Below zero, its bits rise as it falls.
#[inline(always)]
pub(crate) fn flip_negative(bits: i64, magnitude_mask: i64) -> i64 {
    bits ^ (bits >> 63 & magnitude_mask)
}

impl ScalarType {
    pub(crate) fn is_number(self) -> bool {
        matches!(
            self,
            Self::Integer | Self::Unsigned | Self::Decimal { .. } | Self::Float32 | Self::Float64
        )
    }

    /// How its words are points in time, if they are.
    pub(crate) fn time_scale(self) -> Option<TimeScale> {
        match self {
            Self::Date => Some(TimeScale::Days),
            Self::Timestamp {
                ticks_per_second,
                is_utc,
            } => Some(TimeScale::Ticks {
                per_second: ticks_per_second,
                is_utc,
            }),
            _ => None,
        }
    }
}

/// The unit of words that count from 1970.
#[derive(Clone, Copy)]
pub(crate) enum TimeScale {
    Days,
    /// Milliseconds, microseconds or nanoseconds.
    Ticks {
        per_second: i64,
        is_utc: bool,
    },
}

impl TimeScale {
    /// The word that is nearest to so many seconds since 1970, and not after them.
    pub(crate) fn word_at(self, seconds: i64) -> i64 {
        match self {
            Self::Days => seconds.div_euclid(DAY),
            Self::Ticks { per_second, .. } => seconds.saturating_mul(per_second),
        }
    }

    #[inline(always)]
    pub(crate) fn moment(self, word: i64) -> Moment {
        let Self::Ticks { per_second, is_utc } = self else {
            return Moment::date(word * DAY);
        };
        let split = |per_second: i64| {
            let nanos = word.rem_euclid(per_second) * (NANOS_PER_SECOND / per_second);
            Moment::stored(word.div_euclid(per_second), nanos as u32, is_utc)
        };
        // With the divisor a constant, dividing is a multiplication.
        match per_second {
            1_000 => split(1_000),
            1_000_000 => split(1_000_000),
            _ => split(NANOS_PER_SECOND),
        }
    }
}

impl<'a> Scalars<'a> {
    #[inline(always)]
    pub(crate) fn is_valid(&self, index: usize) -> bool {
        self.validity.is_none_or(|validity| validity[index])
    }

    pub(crate) fn take(self, selection: Selection, arena: &'a Bump) -> Self {
        let validity = self.validity.map(|flags| selection.take(flags, arena));
        Self {
            scalar_type: self.scalar_type,
            words: selection.take(self.words, arena),
            validity: validity.filter(|flags| !are_all_set(flags)),
        }
    }

    /// The least and the greatest word of the values that are not missing.
    pub(crate) fn bounds(self) -> Option<RangeInclusive<i64>> {
        let widen = |(least, greatest): (i64, i64), word| (least.min(word), greatest.max(word));
        let nothing = (i64::MAX, i64::MIN);
        let words = self.words.iter().copied();
        let (least, greatest) = match self.validity {
            None => with_wide_vectors(
                #[inline(always)]
                || words.fold(nothing, widen),
            ),
            Some(flags) => words
                .zip(flags)
                .filter(|pair| *pair.1)
                .map(|pair| pair.0)
                .fold(nothing, widen),
        };
        (least <= greatest).then_some(least..=greatest)
    }

    /// The times that `reader` would make of their texts. `None` if they are those already, or if only
    /// their texts can tell.
    pub(crate) fn to_times(self, reader: &mut TimeReader, arena: &'a Bump) -> Option<Self> {
        match self.scalar_type {
            ScalarType::Integer => self.epochs_to_times(reader, arena),
            ScalarType::Timestamp {
                ticks_per_second,
                is_utc: false,
            } if reader.has_input_zone() => {
                Some(self.in_input_zone(ticks_per_second, reader, arena))
            }
            _ => None,
        }
    }

    /// For timestamps on a wall clock.
    fn in_input_zone(
        self,
        ticks_per_second: i64,
        reader: &mut TimeReader,
        arena: &'a Bump,
    ) -> Self {
        let to_utc = |&word: &i64| {
            let seconds = word.div_euclid(ticks_per_second);
            let moment = reader.in_input_zone(Moment::stored(seconds, 0, false));
            word.saturating_add((moment.seconds - seconds) * ticks_per_second)
        };
        Self {
            scalar_type: ScalarType::Timestamp {
                ticks_per_second,
                is_utc: true,
            },
            words: arena.alloc_slice_fill_iter(self.words.iter().map(to_utc)),
            validity: self.validity,
        }
    }

    /// For integers, if all plainly count one unit since 1970.
    fn epochs_to_times(self, reader: &TimeReader, arena: &'a Bump) -> Option<Self> {
        const MILLIS_PER_SECOND: i64 = 1_000;
        let bounds = self.bounds()?;
        let per_second = reader.unit_of_epochs(bounds.clone())?;
        let factor = if per_second == 1 {
            MILLIS_PER_SECOND
        } else {
            1
        };
        let mut words = self.words;
        if factor > 1 || self.validity.is_some() {
            // The word of a missing value must be a time too.
            let ticks_of = |&word: &i64| factor * word.clamp(*bounds.start(), *bounds.end());
            words = arena.alloc_slice_fill_iter(words.iter().map(ticks_of));
        }
        Some(Self {
            scalar_type: ScalarType::Timestamp {
                ticks_per_second: factor * per_second,
                is_utc: true,
            },
            words,
            validity: self.validity,
        })
    }

    /// Undoes [`Self::take`] for a batch of so many `rows`.
    pub(crate) fn spread(self, selection: Selection<'a>, rows: usize, arena: &'a Bump) -> Self {
        Self {
            scalar_type: self.scalar_type,
            words: selection.spread(self.words, rows, arena),
            validity: self
                .validity
                .map(|flags| selection.spread(flags, rows, arena)),
        }
    }
}
