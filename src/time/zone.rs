//! `--tz`, the names of zones in sketch files, and a cache of a zone's offsets from UTC.

use std::ops::Range;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::tz::{self, AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};

use super::calendar::{DAY, date_time};
use super::cursor::Cursor;
use super::offset::ZoneNames;

/// Files in a system's database that are no zones, or that differ from one machine to the next.
const NOT_ZONES: [&str; 3] = ["localtime", "posixrules", "Factory"];
/// 2100-01-01. By then every zone only repeats its yearly rule.
const END_OF_HISTORY: Timestamp = Timestamp::constant(4_102_444_800, 0);

/// The time zone whose days and hours a query groups by. The default is UTC.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    rules: TimeZone,
    /// The spelling that a sketch file stores.
    name: String,
}

impl Default for Zone {
    fn default() -> Self {
        Self {
            rules: TimeZone::UTC,
            name: "UTC".to_owned(),
        }
    }
}

impl Zone {
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn rules(&self) -> &TimeZone {
        &self.rules
    }

    /// Whether its clocks jump over all of these local times.
    pub(crate) fn skips_all(&self, times: Range<i64>) -> bool {
        self.skips(times.start) && self.skips(times.end - 1)
    }

    fn skips(&self, local: i64) -> bool {
        let offset = date_time(local).map(|time| self.rules.to_ambiguous_timestamp(time).offset());
        matches!(offset, Some(AmbiguousOffset::Gap { .. }))
    }

    /// Reads `--tz`. Unlike [`FromStr`], which reads whatever a sketch file may hold, it takes only
    /// real zones.
    pub(crate) fn from_flag(text: &str) -> Result<Self, String> {
        if !Self::is_portable(text) {
            let message = "that is no zone that all machines agree on; \
                           give an IANA name such as Europe/Paris";
            return Err(message.into());
        }
        text.parse()
    }

    /// Whether `name` means the same on every machine.
    pub(crate) fn is_portable(name: &str) -> bool {
        !NOT_ZONES
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name))
    }

    /// Whether two stored names are those of one zone, as Asia/Calcutta and Asia/Kolkata are.
    pub(crate) fn are_same(ours: &str, theirs: &str) -> bool {
        // The bundled database answers alike on every machine, and the system's knows newer names.
        ours == theirs
            || Self::are_same_in(ours, theirs, &TimeZoneDatabase::bundled())
            || Self::are_same_in(ours, theirs, tz::db())
    }

    fn are_same_in(ours: &str, theirs: &str, database: &TimeZoneDatabase) -> bool {
        match (Self::find(ours, database), Self::find(theirs, database)) {
            (Some(ours), Some(theirs)) => history(&ours.rules) == history(&theirs.rules),
            _ => false,
        }
    }

    /// Which of two names of one zone a merged file gets. The order of merging makes no difference.
    pub(crate) fn preferred_name<'n>(ours: &'n str, theirs: &'n str) -> &'n str {
        std::cmp::min_by_key(ours, theirs, |&name| name_order(name))
    }

    /// The zone that `text` gives as an offset, or names in `database`. All spellings of UTC give
    /// the default zone.
    fn find(text: &str, database: &TimeZoneDatabase) -> Option<Self> {
        let mut cursor = Cursor::new(text.trim().as_bytes());
        if let Some(seconds) = cursor.offset(ZoneNames::Utc)
            && cursor.is_at_end()
        {
            return Self::fixed(seconds as i32);
        }
        let rules = database.get(text).ok()?;
        let name = rules.iana_name()?.to_owned();
        let is_utc = rules.to_offset(Timestamp::MIN) == Offset::UTC && history(&rules).len() == 1;
        if is_utc {
            return Some(Self::default());
        }
        Some(Self { rules, name })
    }

    /// The zone that is always `seconds` ahead of UTC, if those are whole minutes.
    fn fixed(seconds: i32) -> Option<Self> {
        if seconds == 0 {
            return Some(Self::default());
        }
        if seconds % 60 != 0 {
            return None;
        }
        let sign = if seconds < 0 { '-' } else { '+' };
        let minutes = seconds.abs() / 60;
        Some(Self {
            rules: TimeZone::fixed(Offset::from_seconds(seconds).ok()?),
            name: format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        })
    }
}

impl FromStr for Zone {
    type Err = String;

    /// The system's database comes first, since it gets updates.
    fn from_str(text: &str) -> Result<Self, String> {
        const EXPECTED: &str =
            "expected an IANA name such as Europe/Paris, or an offset such as +05:30";
        Self::find(text, tz::db())
            .or_else(|| Self::find(text, &TimeZoneDatabase::bundled()))
            .ok_or_else(|| EXPECTED.to_owned())
    }
}

/// Sorts portable names first. Among those comes `UTC`, then the names with a region, such as
/// `Asia/Tokyo`, and then the rest, such as `Japan`. The alphabet breaks ties.
fn name_order(name: &str) -> impl Ord {
    let is_portable = Zone::is_portable(name);
    let has_region = name.contains('/');
    (!is_portable, name != "UTC", !has_region, name)
}

/// A time from which a zone has had an offset.
#[derive(PartialEq)]
struct OffsetChange {
    start: Timestamp,
    offset: Offset,
}

/// Each change of a zone's offset, after the offset that it had at first.
fn history(rules: &TimeZone) -> Vec<OffsetChange> {
    let mut changes = vec![OffsetChange {
        start: Timestamp::MIN,
        offset: rules.to_offset(Timestamp::MIN),
    }];
    for transition in rules.following(Timestamp::MIN) {
        if transition.timestamp() >= END_OF_HISTORY {
            break;
        }
        changes.push(OffsetChange {
            start: transition.timestamp(),
            offset: transition.offset(),
        });
    }
    // A transition may change no more than the zone's abbreviation.
    changes.dedup_by_key(|change| change.offset);
    changes
}

/// Time is cut into spans of 2^16 seconds, about 18 hours. No zone changes its offset and changes
/// it back within one, so a span that starts and ends with one offset has it throughout.
const SPAN_BITS: u32 = 16;
/// Covers four years of rows in any order.
const CACHED_SPANS: usize = 2048;

/// A zone's offsets from UTC, in seconds, remembered by span of time. That spares most rows a
/// search of its rules.
pub(super) struct OffsetCache {
    zone: TimeZone,
    /// The offset, if the zone has only one.
    fixed: Option<i64>,
    /// A span's number gives its slot. Empty until the first span is stored.
    spans: Vec<OffsetSpan>,
}

/// A span of time that has one offset throughout.
#[derive(Clone, Copy)]
struct OffsetSpan {
    /// Counted from 1970.
    number: i64,
    offset: i64,
}

impl OffsetSpan {
    /// Fills an unused slot. No time is in it.
    const UNUSED: Self = Self {
        number: i64::MIN,
        offset: 0,
    };
}

impl OffsetCache {
    pub(super) fn new(zone: TimeZone) -> Self {
        let fixed = zone.to_fixed_offset().ok();
        Self {
            zone,
            fixed: fixed.map(|offset| offset.seconds().into()),
            spans: Vec::new(),
        }
    }

    pub(super) fn is_utc(&self) -> bool {
        self.fixed == Some(0)
    }

    /// The offset at a time in UTC.
    #[inline(always)]
    pub(super) fn at(&mut self, utc: i64) -> i64 {
        if let Some(offset) = self.fixed {
            return offset;
        }
        let number = utc >> SPAN_BITS;
        if let Some(span) = self.spans.get(number as usize % CACHED_SPANS)
            && span.number == number
        {
            return span.offset;
        }
        self.look_up_and_store(utc)
    }

    /// The offset at a time on the zone's wall clock. A time that the clock skips or repeats has the
    /// offset from before the change, as in RFC 5545.
    #[inline]
    pub(super) fn at_local(&mut self, local: i64) -> i64 {
        let before = self.at(local - DAY);
        if self.at(local - before) == before {
            return before;
        }
        let after = self.at(local + DAY);
        if self.at(local - after) == after {
            after
        } else {
            before
        }
    }

    fn look_up_and_store(&mut self, utc: i64) -> i64 {
        let number = utc >> SPAN_BITS;
        let offset = self.look_up(number << SPAN_BITS);
        let offset_at_end = self.look_up((number + 1) << SPAN_BITS);
        if offset != offset_at_end {
            // The clocks change within this span, so it cannot be stored.
            return self.look_up(utc);
        }
        self.spans.resize(CACHED_SPANS, OffsetSpan::UNUSED);
        self.spans[number as usize % CACHED_SPANS] = OffsetSpan { number, offset };
        offset
    }

    /// A time beyond the range of [`Timestamp`] gets the offset at the nearer end of it.
    fn look_up(&self, utc: i64) -> i64 {
        let time = match Timestamp::from_second(utc) {
            Ok(time) => time,
            Err(_) if utc < 0 => Timestamp::MIN,
            Err(_) => Timestamp::MAX,
        };
        self.zone.to_offset(time).seconds().into()
    }
}
