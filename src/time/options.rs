//! How to read times: `--time-format`, and what else the flags and the sample say.

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use super::epoch::{SECONDS_FROM_1601, SECONDS_FROM_YEAR_1};
use super::fields::DayOrder;
use super::strptime::Strptime;
use super::weekday::Weekday;
use super::year::Years;
use super::zone::Zone;

/// How to read times: what the flags say and, in a file's plan, what its sample adds.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeOptions {
    pub(crate) zone: Zone,
    /// Whether `--tz` is given.
    pub(crate) is_zone_given: bool,
    /// The zone of the cells that have a clock and no offset.
    pub(crate) input_zone: Option<Zone>,
    /// `None` has each cell read in whichever form it has.
    pub(crate) format: Option<TimeFormat>,
    /// The order of day and month, if a flag or the head of the sample shows it.
    pub(crate) order: Option<DayOrder>,
    /// Used if `order` is `None`.
    pub(crate) deferred_order: Option<Arc<DeferredOrder>>,
    pub(crate) years: Years,
    pub(crate) week_start: Weekday,
    /// Set if blanks split the file's lines, so that a time may have several words.
    pub(crate) next_words: Option<NextWords>,
}

/// The order that a file's sample proves, which is searched for only when a date first needs it.
pub(crate) type DeferredOrder =
    LazyLock<Option<DayOrder>, Box<dyn FnOnce() -> Option<DayOrder> + Send>>;

/// Which of the words after a cell belong to its time. [`NextWords::join`] applies it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NextWords {
    /// A date takes the clock after it even if no offset follows. Otherwise it stays a whole day.
    pub(crate) takes_clock: bool,
    /// Some times in the sample have no offset after them, so `-1000` is none either.
    pub(crate) has_times_without_offset: bool,
}

impl TimeOptions {
    /// The order of day and month, if it can be known. The first call may search the sample.
    pub(super) fn day_order(&self) -> Option<DayOrder> {
        if self.order.is_some() {
            return self.order;
        }
        let deferred = self.deferred_order.as_deref()?;
        *LazyLock::force(deferred)
    }
}

/// How the user says that times are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    /// Ticks since 1970.
    Epoch { ticks_per_second: i64 },
    /// Ticks of 100 ns, which start some time before 1970.
    Windows { seconds_to_1970: i64 },
    /// Days since 1970.
    Days,
    /// Days since 1899-12-30, as spreadsheets count them.
    Serial,
    /// A format such as `%d/%m/%y`.
    Strptime(Strptime),
}

impl TimeFormat {
    fn epoch(ticks_per_second: i64) -> Self {
        Self::Epoch { ticks_per_second }
    }

    fn windows(seconds_to_1970: i64) -> Self {
        Self::Windows { seconds_to_1970 }
    }
}

impl FromStr for TimeFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const EXPECTED: &str = "expected a format such as '%d/%m/%y %H:%M', or epoch-s, epoch-ms, \
                                epoch-us, epoch-ns, days, filetime, ticks or excel";
        Ok(match text {
            "epoch-s" | "%s" => Self::epoch(1),
            "epoch-ms" => Self::epoch(1_000),
            "epoch-us" => Self::epoch(1_000_000),
            "epoch-ns" => Self::epoch(1_000_000_000),
            "filetime" => Self::windows(SECONDS_FROM_1601),
            "ticks" => Self::windows(SECONDS_FROM_YEAR_1),
            "days" => Self::Days,
            "excel" => Self::Serial,
            _ if text.contains('%') => Self::Strptime(Strptime::new(text)?),
            _ => return Err(EXPECTED.into()),
        })
    }
}
