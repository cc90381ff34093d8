//! `--tz`.

use std::str::FromStr;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::{Moment, written};

#[derive(Clone, Debug)]
pub(crate) struct Zone {
    zone: TimeZone,
    /// The one spelling that a sketch file stores.
    name: String,
}

impl Default for Zone {
    fn default() -> Self {
        Self { zone: TimeZone::UTC, name: "UTC".to_owned() }
    }
}

impl Zone {
    pub(crate) fn name(&self) -> &str {
        &self.name
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unknown = || "expected an IANA name such as Europe/Paris, or an offset such as +05:30".to_owned();
        let as_offset =
            written::fraction_and_offset(text.as_bytes(), Moment::local(0)).filter(|moment| moment.is_absolute);
        match as_offset.map(|moment| -moment.seconds as i32) {
            Some(0) => Ok(Self::default()),
            Some(seconds) if seconds % 60 == 0 => {
                let (sign, minutes) = (if seconds < 0 { '-' } else { '+' }, seconds.abs() / 60);
                let zone = TimeZone::fixed(Offset::from_seconds(seconds).map_err(|_| unknown())?);
                Ok(Self { zone, name: format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60) })
            }
            _ => {
                let zone = TimeZone::get(text).map_err(|_| unknown())?;
                match zone.iana_name().ok_or_else(unknown)? {
                    "Etc/UTC" | "Etc/GMT" => Ok(Self::default()),
                    name => Ok(Self { name: name.to_owned(), zone }),
                }
            }
        }
    }
}

/// Spans of 2^16 seconds, about 18 hours. No zone changes its offset and back within one.
const SPAN_BITS: u32 = 16;
/// Covers four years of rows in any order.
const CACHED_SPANS: usize = 2048;

/// A zone's offsets from UTC, remembered by span of time.
pub(super) struct Offsets {
    zone: TimeZone,
    fixed: Option<i64>,
    /// A span's number and its offset.
    spans: Vec<(i64, i64)>,
}

impl Offsets {
    pub(super) fn new(Zone { zone, .. }: Zone) -> Self {
        Self { fixed: zone.to_fixed_offset().ok().map(|offset| offset.seconds().into()), zone, spans: Vec::new() }
    }

    pub(super) fn is_utc(&self) -> bool {
        self.fixed == Some(0)
    }

    #[inline(always)]
    pub(super) fn at(&mut self, utc: i64) -> i64 {
        if let Some(offset) = self.fixed {
            return offset;
        }
        match self.spans.get((utc >> SPAN_BITS) as usize % CACHED_SPANS) {
            Some(&(span, offset)) if span == utc >> SPAN_BITS => offset,
            _ => self.look_up(utc),
        }
    }

    fn look_up(&mut self, utc: i64) -> i64 {
        let offset_at = |utc: i64| {
            let nearest = if utc < 0 { Timestamp::MIN } else { Timestamp::MAX };
            i64::from(self.zone.to_offset(Timestamp::from_second(utc).unwrap_or(nearest)).seconds())
        };
        let span = utc >> SPAN_BITS;
        let at_start = offset_at(span << SPAN_BITS);
        if at_start != offset_at((span + 1) << SPAN_BITS) {
            return offset_at(utc);
        }
        self.spans.resize(CACHED_SPANS, (i64::MIN, 0));
        self.spans[span as usize % CACHED_SPANS] = (span, at_start);
        at_start
    }
}
