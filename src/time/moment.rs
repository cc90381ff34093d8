//! A time that has been read, but not yet converted to the query's zone.

use super::calendar::{DAY, NANOS_PER_SECOND};

/// A point in time, counted from 1970-01-01 00:00.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub(crate) seconds: i64,
    /// The fraction of a second that follows `seconds`.
    pub(crate) nanos: u32,
    /// The seconds are UTC, not a wall clock's.
    pub(crate) is_absolute: bool,
    /// It is a date without a clock, which no zone moves.
    is_date: bool,
}

impl Moment {
    /// A time that a file stores as a number: in UTC, or else on a wall clock.
    #[inline]
    pub(crate) fn stored(seconds: i64, nanos: u32, is_utc: bool) -> Self {
        let whole = if is_utc {
            Self::utc(seconds)
        } else {
            Self::local(seconds)
        };
        whole.with_nanos(nanos)
    }

    /// A time on a wall clock.
    #[inline]
    pub(super) fn local(seconds: i64) -> Self {
        Self {
            seconds,
            nanos: 0,
            is_absolute: false,
            is_date: false,
        }
    }

    /// The day that starts at `midnight`.
    #[inline]
    pub(crate) fn date(midnight: i64) -> Self {
        Self {
            is_date: true,
            ..Self::local(midnight)
        }
    }

    /// Whether it has a clock, but nothing says in which zone.
    #[inline]
    pub(crate) fn lacks_zone(self) -> bool {
        !self.is_absolute && !self.is_date
    }

    /// A time in UTC.
    #[inline]
    pub(super) fn utc(seconds: i64) -> Self {
        Self {
            seconds,
            nanos: 0,
            is_absolute: true,
            is_date: false,
        }
    }

    /// A time in UTC, from nanoseconds since 1970.
    pub(super) fn from_utc_nanos(nanos: i128) -> Self {
        let seconds = nanos.div_euclid(NANOS_PER_SECOND.into());
        let fraction = nanos.rem_euclid(NANOS_PER_SECOND.into());
        Self::utc(seconds as i64).with_nanos(fraction as u32)
    }

    #[inline]
    pub(super) fn with_nanos(self, nanos: u32) -> Self {
        Self { nanos, ..self }
    }

    /// Takes the seconds to be those of a wall clock that is `offset` seconds ahead of UTC. With an
    /// offset the result is absolute, and without one it is local.
    #[inline]
    pub(super) fn at_offset(self, offset: Option<i64>) -> Self {
        Self {
            seconds: self.seconds - offset.unwrap_or(0),
            is_absolute: offset.is_some(),
            ..self
        }
    }

    /// The ticks since 1970, if an `i64` holds the time exactly in that unit.
    #[inline(always)]
    pub(crate) fn ticks(self, per_second: i64) -> Option<i64> {
        let nanos = i64::from(self.nanos);
        let tick = NANOS_PER_SECOND / per_second;
        let ticks = self
            .seconds
            .checked_mul(per_second)?
            .checked_add(nanos / tick)?;
        (nanos % tick == 0).then_some(ticks)
    }

    /// The local time, if it is the start of a day on the wall clock.
    pub(crate) fn as_midnight(self) -> Option<i64> {
        if self.is_absolute || self.nanos != 0 || self.seconds % DAY != 0 {
            return None;
        }
        Some(self.seconds)
    }
}
