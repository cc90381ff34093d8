//! Spares most times the general parser, whatever their form.
//!
//! Times in one hour differ only in their minutes and seconds. So a cell with those set to zero is
//! a key to the start of its hour, which has to be parsed only once.

use xxhash_rust::xxh3::xxh3_64;

use super::calendar::MINUTE;
use super::moment::Moment;

/// No longer cell is remembered.
const KEY_BYTES: usize = 40;
/// Enough for a year of hours in any order.
const SLOTS: usize = 1 << 15;
/// A small file is not worth the slots.
const UNCACHED_CELLS: usize = 2000;

/// A direct-mapped cache of the starts of hours.
#[derive(Default)]
pub(super) struct HourCache {
    /// For each slot, zero or one more than an index into `entries`.
    slots: Vec<u16>,
    entries: Vec<HourEntry>,
    lookups: usize,
    /// How many lookups found no start.
    misses: usize,
}

/// A key, and the start of its hour if the key proved to have one.
struct HourEntry {
    key: HourKey,
    start: Option<Moment>,
}

/// A cell whose minutes and seconds are zero.
#[derive(Clone, Copy, PartialEq, Eq)]
struct HourKey {
    bytes: [u8; KEY_BYTES],
    length: u8,
}

/// A cell, taken apart.
pub(super) struct HourLookup {
    key: HourKey,
    /// Where the minutes are, and then the seconds, as far as the cell has them.
    places: [Option<usize>; 2],
    seconds_into_hour: i64,
}

/// What the cache knows of a cell.
pub(super) enum Known {
    Time(Moment),
    /// The caller should [`HourCache::insert`] it.
    New(HourLookup),
    Nothing,
}

impl HourLookup {
    /// The minutes are taken to follow the first colon. If they do not, [`Self::start`] shows it.
    #[inline(always)]
    fn of(cell: &[u8]) -> Option<Self> {
        let mut lookup = Self {
            key: HourKey {
                bytes: [0; KEY_BYTES],
                length: cell.len() as u8,
            },
            places: [None; 2],
            seconds_into_hour: 0,
        };
        let bytes = lookup.key.bytes.get_mut(..cell.len())?;
        bytes.copy_from_slice(cell);
        let Some(mut colon) = memchr::memchr(b':', cell) else {
            return Some(lookup);
        };
        for (place, unit) in lookup.places.iter_mut().zip([MINUTE, 1]) {
            let [b':', tens @ b'0'..=b'5', ones @ b'0'..=b'9', ..] = cell[colon..] else {
                break;
            };
            lookup.seconds_into_hour += unit * i64::from(10 * (tens - b'0') + (ones - b'0'));
            bytes[colon + 1..colon + 3].fill(b'0');
            *place = Some(colon + 1);
            colon += 3;
        }
        // With a fraction, no two cells would have one key.
        let has_fraction = matches!(cell[colon..], [b'.' | b',' | b':', b'0'..=b'9', ..]);
        (!has_fraction).then_some(lookup)
    }

    /// The start of the hour, if `read` gives its first time and a late one as far apart as they look.
    pub(super) fn start(&self, mut read: impl FnMut(&[u8]) -> Option<Moment>) -> Option<Moment> {
        let length = usize::from(self.key.length);
        let start = read(&self.key.bytes[..length])?;
        let mut last_text = self.key.bytes;
        let mut last = start;
        // The two numbers differ, which shows up a format that has the seconds first.
        let probes = [(b"59", 59 * MINUTE), (b"58", 58)];
        for (place, (digits, seconds)) in self.places.into_iter().flatten().zip(probes) {
            last_text[place..place + 2].copy_from_slice(digits);
            last.seconds += seconds;
        }
        (read(&last_text[..length])? == last).then_some(start)
    }
}

impl HourKey {
    #[inline(always)]
    fn slot(&self) -> usize {
        xxh3_64(&self.bytes) as usize % SLOTS
    }
}

impl HourCache {
    #[inline]
    pub(super) fn get(&mut self, cell: &[u8]) -> Known {
        self.lookups += 1;
        // A miss costs two more parses, so times that seldom share an hour are better off without.
        if self.lookups < UNCACHED_CELLS || self.misses > SLOTS + self.lookups / 4 {
            return Known::Nothing;
        }
        let Some(lookup) = HourLookup::of(cell) else {
            self.misses += 1;
            return Known::Nothing;
        };
        let entry = self.entry_in(lookup.key.slot());
        let Some(entry) = entry.filter(|entry| entry.key == lookup.key) else {
            self.misses += 1;
            return Known::New(lookup);
        };
        let Some(mut moment) = entry.start else {
            self.misses += 1;
            return Known::Nothing;
        };
        moment.seconds += lookup.seconds_into_hour;
        Known::Time(moment)
    }

    #[inline(always)]
    fn entry_in(&self, slot: usize) -> Option<&HourEntry> {
        let number = usize::from(*self.slots.get(slot)?);
        self.entries.get(number.checked_sub(1)?)
    }

    /// `start` is what [`HourLookup::start`] gave.
    pub(super) fn insert(&mut self, lookup: &HourLookup, start: Option<Moment>) {
        self.slots.resize(SLOTS, 0);
        let entry = HourEntry {
            key: lookup.key,
            start,
        };
        let slot = &mut self.slots[lookup.key.slot()];
        if let Some(index) = usize::from(*slot).checked_sub(1) {
            self.entries[index] = entry;
        } else {
            self.entries.push(entry);
            *slot = self.entries.len() as u16;
        }
    }
}
