//! What is read off the exact sets.

use super::bitmaps::Bitmaps;
use super::entry::{Entry, SeriesCount, Weighted};
use crate::base::partition::Record;

/// The distinct entries of one partition, or of a part of one.
pub(crate) struct Distinct<'a> {
    pub(super) records: Vec<Record<'a>>,
    /// For [`Frequencies`](super::Purpose::Frequencies), that of each record.
    pub(super) weights: Vec<u64>,
    pub(super) bitmaps: Option<&'a Bitmaps>,
}

impl Distinct<'_> {
    pub(crate) fn len(&self) -> u64 {
        self.records.len() as u64 + self.bitmaps.map_or(0, Bitmaps::len)
    }

    /// How many values each series has. A series may come many times, and its counts then add up.
    pub(crate) fn counts(&self) -> Vec<SeriesCount> {
        let mut counts = Vec::new();
        if let Some(bitmaps) = self.bitmaps {
            counts.extend(bitmaps.counts());
        }
        for Entry { series, .. } in self.entries() {
            match counts.last_mut() {
                Some(last) if last.series == series => last.count += 1,
                _ => counts.push(SeriesCount { series, count: 1 }),
            }
        }
        counts
    }

    pub(crate) fn bitmap_entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.bitmaps.into_iter().flat_map(Bitmaps::entries)
    }

    /// The entries that are not in bitmaps. For [`Unions`](super::Purpose::Unions), that is all of
    /// them.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.records
            .iter()
            .filter_map(|record| Entry::parse(record.body))
    }

    /// For [`Frequencies`](super::Purpose::Frequencies), all entries.
    pub(crate) fn weighted_entries(&self) -> impl Iterator<Item = Weighted<Entry<'_>>> {
        let pairs = self.entries().zip(&self.weights);
        pairs.map(|(entry, &weight)| Weighted { weight, entry })
    }
}
