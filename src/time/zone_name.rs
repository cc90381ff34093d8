//! The name of a zone in a cell, such as `Europe/Paris` or `CEST`, and the offset that it gives.

use ahash::AHashMap;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::calendar::{HOUR, MINUTE, date_time};
use super::cursor::Cursor;
use super::fault::TimeFault;
use super::moment::Moment;
use super::zone::Zone;
use crate::base::utf8::to_text;

/// More than there are zones. It bounds the memory that a column of rubbish can take.
const MAX_CACHED_NAMES: usize = 2048;
/// Longer than any zone's name.
const MAX_NAME_LENGTH: usize = 64;

/// A zone as a cell names it. There may be no such zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ZoneName<'a> {
    /// A name from the IANA database, whose offset depends on the date.
    Iana(&'a [u8]),
    /// The name of one offset, such as `CEST`.
    Abbreviation(&'a [u8]),
}

/// Turns times with a zone's name into UTC, and remembers the zones that it has looked up.
pub(super) struct ZoneLookup {
    /// That of `--input-tz` or else `--tz`, which decides what an abbreviation such as `IST` means.
    home_zone: TimeZone,
    /// `None` for a name that is no zone's.
    by_name: AHashMap<Box<[u8]>, Option<TimeZone>>,
}

impl<'a> Cursor<'a> {
    /// `Europe/Paris`, `[Europe/Paris]` or `CEST`.
    pub(super) fn zone_name(&mut self) -> Option<ZoneName<'a>> {
        if self.one_of(b"[").is_some() {
            return self.zone_name_in_brackets();
        }
        let name = self.iana_name()?;
        if name.contains(&b'/') {
            return Some(ZoneName::Iana(name));
        }
        if (3..=5).contains(&name.len()) && name.iter().all(u8::is_ascii_uppercase) {
            return Some(ZoneName::Abbreviation(name));
        }
        None
    }

    /// What follows the opening bracket in RFC 9557: `Europe/Paris]`, perhaps after a `!`, and
    /// perhaps before tags such as `[u-ca=hebrew]`, which do not change the time.
    fn zone_name_in_brackets(&mut self) -> Option<ZoneName<'a>> {
        self.one_of(b"!");
        let name = self.take_while(|&byte| is_name_byte(byte) || byte == b':');
        self.one_of(b"]")?;
        while self.one_of(b"[").is_some() {
            let tag = self.take_while(|&byte| byte != b']');
            self.one_of(b"]")?;
            if !tag.contains(&b'=') {
                return None;
            }
        }
        Some(ZoneName::Iana(name))
    }

    /// A word that has the shape of a name in the IANA database.
    pub(super) fn iana_name(&mut self) -> Option<&'a [u8]> {
        if !self.rest.first()?.is_ascii_alphabetic() {
            return None;
        }
        Some(self.take_while(|&byte| is_name_byte(byte)))
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'/' | b'_' | b'-' | b'+')
}

impl ZoneLookup {
    pub(super) fn new(home_zone: TimeZone) -> Self {
        Self {
            home_zone,
            by_name: AHashMap::new(),
        }
    }

    /// The time at which the wall clock of the zone called `name` shows `local`.
    pub(super) fn place(&mut self, local: Moment, name: ZoneName) -> Result<Moment, TimeFault> {
        let offset = match name {
            ZoneName::Iana(name) => self.offset_in(name, local.seconds)?,
            ZoneName::Abbreviation(name) => only_meaning(name)
                .or_else(|| self.meaning_in_home_zone(name, local.seconds))
                .ok_or(TimeFault::UnclearZone)?,
        };
        Ok(local.at_offset(Some(offset)))
    }

    fn offset_in(&mut self, name: &[u8], local: i64) -> Result<i64, TimeFault> {
        if let Some(rules) = self.by_name.get(name) {
            return offset_at(rules.as_ref(), local);
        }
        if name.len() > MAX_NAME_LENGTH {
            return Err(TimeFault::UnknownZone);
        }
        let rules = find_rules(name);
        let offset = offset_at(rules.as_ref(), local);
        if self.by_name.len() < MAX_CACHED_NAMES {
            self.by_name.insert(name.into(), rules);
        }
        offset
    }

    /// The offset that the home zone calls `name` at this local time, if it has one.
    fn meaning_in_home_zone(&self, name: &[u8], local: i64) -> Option<i64> {
        let time = date_time(local)?;
        for offset in offsets_around(&self.home_zone, local)? {
            let info = self
                .home_zone
                .to_offset_info(offset.to_timestamp(time).ok()?);
            if info.abbreviation().as_bytes() == name {
                return Some(info.offset().seconds().into());
            }
        }
        None
    }
}

fn find_rules(name: &[u8]) -> Option<TimeZone> {
    let name = to_text(name);
    let zone = Zone::from_flag(&name).ok()?;
    Some(zone.rules().clone())
}

/// A time that the clock skips or repeats has the offset from before the change, as in RFC 5545.
fn offset_at(rules: Option<&TimeZone>, local: i64) -> Result<i64, TimeFault> {
    let rules = rules.ok_or(TimeFault::UnknownZone)?;
    let [before, _] = offsets_around(rules, local).ok_or(TimeFault::Unreadable)?;
    Ok(before.seconds().into())
}

/// The offsets before and after a local time. They differ only while the clock is being changed.
fn offsets_around(rules: &TimeZone, local: i64) -> Option<[Offset; 2]> {
    let time = rules.to_ambiguous_timestamp(date_time(local)?);
    Some(match time.offset() {
        AmbiguousOffset::Unambiguous { offset } => [offset, offset],
        AmbiguousOffset::Gap { before, after } | AmbiguousOffset::Fold { before, after } => {
            [before, after]
        }
    })
}

/// The offset of an abbreviation that has had only one in the IANA database since 2000. That leaves
/// out `CST`, `CDT`, `IST` and `PST`, and also `AST` and `BST`, which have other common meanings.
fn only_meaning(abbreviation: &[u8]) -> Option<i64> {
    Some(match abbreviation {
        b"HST" => -10 * HOUR,
        b"AKST" => -9 * HOUR,
        b"AKDT" => -8 * HOUR,
        b"PDT" | b"MST" => -7 * HOUR,
        b"MDT" => -6 * HOUR,
        b"EST" => -5 * HOUR,
        b"EDT" => -4 * HOUR,
        b"WET" => 0,
        b"WEST" | b"CET" | b"WAT" => HOUR,
        b"CEST" | b"EET" | b"SAST" => 2 * HOUR,
        b"EEST" | b"EAT" => 3 * HOUR,
        b"PKT" => 5 * HOUR,
        b"WIB" => 7 * HOUR,
        b"HKT" | b"AWST" | b"WITA" => 8 * HOUR,
        b"JST" => 9 * HOUR,
        b"ACST" => 9 * HOUR + 30 * MINUTE,
        b"AEST" => 10 * HOUR,
        b"ACDT" => 10 * HOUR + 30 * MINUTE,
        b"AEDT" => 11 * HOUR,
        b"NZST" => 12 * HOUR,
        b"NZDT" => 13 * HOUR,
        _ => return None,
    })
}
