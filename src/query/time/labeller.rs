//! Turns a column of times into a column of bucket labels.

use std::ops::Range;

use bumpalo::Bump;

use super::{DAY, TimeFault, TimeReader, Unit, iso};
use crate::query::fold::trim;

/// Remembers the labels it has made.
pub(crate) struct Labeller {
    unit: Unit,
    /// By the number of a minute, hour or day.
    by_step: Cache,
    /// By the text of an ISO date, which spares parsing it.
    by_date: Cache,
}

impl Labeller {
    pub(crate) fn new(unit: Unit) -> Self {
        Self { unit, by_step: Cache::default(), by_date: Cache::default() }
    }

    /// A cell that is empty, or is added to `faults`, gets an empty label.
    ///
    /// Neighbours in one bucket share one slice, which lets the grouping see a run at a glance.
    #[inline(never)]
    pub(crate) fn label_cells<'a>(
        &mut self,
        cells: &[&[u8]],
        times: &mut TimeReader,
        faults: &mut Vec<(usize, TimeFault)>,
        arena: &'a Bump,
    ) -> &'a mut [&'a [u8]] {
        let labels = arena.alloc_slice_fill_copy(cells.len(), &[][..]);
        let mut done = 0;
        if self.unit >= Unit::Day && times.format.is_none() {
            done = self.label_by_date(cells, times.offsets.is_utc(), labels, arena);
        }
        let (mut label, mut span) = (&[][..], 0..0);
        for (row, cell) in cells.iter().enumerate().skip(done).filter(|(_, cell)| !cell.is_empty()) {
            let local = times.read(cell).or_else(|_| times.read_padded(cell)).map(|moment| times.localize(moment));
            if !local.is_ok_and(|local| span.contains(&local)) {
                (label, span) = local
                    .and_then(|local| self.label(local, arena).ok_or(TimeFault::Unreadable))
                    .unwrap_or_else(|fault| {
                        faults.extend((!trim(cell).is_empty()).then_some((row, fault)));
                        (&[], 0..0)
                    });
            }
            labels[row] = label;
        }
        labels
    }

    /// Labels the cells up to the first whose day is not simply the one written. Returns how many those are.
    fn label_by_date<'a>(&mut self, cells: &[&[u8]], is_utc: bool, labels: &mut [&'a [u8]], arena: &'a Bump) -> usize {
        let (mut last_key, mut label) = (u128::MAX, &[][..]);
        for (row, (cell, slot)) in cells.iter().zip(labels).enumerate().filter(|(_, (cell, _))| !cell.is_empty()) {
            let Some(date @ &[start @ .., tens, ones]) = iso::unmoved_date(cell, is_utc) else { return row };
            let key = u128::from(u64::from_le_bytes(start)) | u128::from(u16::from_le_bytes([tens, ones])) << 64;
            if key != last_key {
                let pair = |at: usize| usize::from(10 * (date[at] & 15) + (date[at + 1] & 15));
                let place = pair(2) << 9 | pair(5) << 5 | pair(8);
                let Some(found) =
                    self.by_date.get(key, place, arena, || self.unit.label(Unit::Day.start_of_label(date)?))
                else {
                    return row;
                };
                (last_key, label) = (key, found);
            }
            *slot = label;
        }
        cells.len()
    }

    /// The label, and a span around `local` that has the same.
    #[inline]
    fn label<'a>(&mut self, local: i64, arena: &'a Bump) -> Option<(&'a [u8], Range<i64>)> {
        // Dividing by a constant is a multiplication.
        let step = match self.unit {
            Unit::Minute => local.div_euclid(Unit::Minute.step()),
            Unit::Hour => local.div_euclid(Unit::Hour.step()),
            _ => local.div_euclid(DAY),
        };
        let start = step * self.unit.step();
        Some((
            self.by_step.get((step as u64).into(), step as usize, arena, || self.unit.label(local))?,
            start..start + self.unit.step(),
        ))
    }
}

/// Room for a century of dates.
const MAX_CACHED: usize = 1 << 16;

/// Each key has one place, and takes it from whichever had it.
#[derive(Default)]
struct Cache {
    entries: Vec<Entry>,
    misses: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    key: u128,
    text: [u8; 16],
    length: u8,
}

impl Cache {
    /// Keys that are close in time have different `place`s.
    #[inline(always)]
    fn get<'a>(
        &mut self,
        key: u128,
        place: usize,
        arena: &'a Bump,
        make: impl FnOnce() -> Option<String>,
    ) -> Option<&'a [u8]> {
        let at = place & self.entries.len().wrapping_sub(1);
        let at = if self.entries.get(at).is_some_and(|entry| entry.key == key) {
            at
        } else {
            self.insert(key, place, &make()?)
        };
        let entry = &self.entries[at];
        arena.alloc(entry.text).get(..entry.length.into())
    }

    #[cold]
    fn insert(&mut self, key: u128, place: usize, label: &str) -> usize {
        let mut entry = Entry { key, text: [0; 16], length: label.len() as u8 };
        entry.text[..label.len()].copy_from_slice(label.as_bytes());
        // It grows with its misses, so a small file does not pay for a large cache.
        self.misses += 1;
        self.entries.resize((2 * self.misses).next_power_of_two().min(MAX_CACHED), entry);
        let at = place & (self.entries.len() - 1);
        self.entries[at] = entry;
        at
    }
}
