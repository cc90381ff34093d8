//! The records of one partition, repeats and all.
//!
//! Looking each record up as it comes would miss the cache every time. Weeding a whole pile at once needs only a
//! short-lived table, of a size that the cache can hold.

use crate::partition::{Parcel, Record, Slots};
use crate::sys::prefetch;

/// The size of the parcels that weeding leaves, and so of the writes that spill them.
const PARCEL_BYTES: usize = 60 << 10;
const FIRST_WEEDING_BYTES: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Pile {
    parcels: Vec<Parcel>,
    bytes: usize,
    weed_at: usize,
}

impl Pile {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn parcels(&self) -> &[Parcel] {
        &self.parcels
    }

    pub(super) fn push(&mut self, parcel: Parcel) {
        self.bytes += parcel.capacity();
        self.parcels.push(parcel);
    }

    pub(super) fn is_overgrown(&self) -> bool {
        self.bytes > self.weed_at.max(FIRST_WEEDING_BYTES)
    }

    /// Drops the repeats. The fewer there were, the longer until the next time.
    pub(super) fn weed(&mut self) {
        let (mut weeded, mut parcel) = (Self::default(), Parcel::default());
        let (distinct, before) = (self.distinct(), self.parcels.iter().map(Parcel::len).sum::<usize>());
        let growth = if 4 * distinct.len() > 3 * before { 8 } else { 3 };
        // Smaller parcels for a small pile, so that the last one wastes little.
        let parcel_bytes = (self.bytes / 8).next_power_of_two().min(PARCEL_BYTES);
        for record in distinct {
            parcel.push(record.tag, &[], record.body, parcel_bytes).into_iter().for_each(|full| weeded.push(full));
        }
        weeded.push(parcel);
        *self = Self { weed_at: growth * weeded.bytes, ..weeded };
    }

    /// Each record once.
    pub(super) fn distinct(&self) -> Vec<Record<'_>> {
        let count = self.parcels.iter().map(Parcel::len).sum();
        let (mut slots, mut distinct) = (Slots::with_capacity(count), Vec::<Record>::with_capacity(count));
        let (mut batch, mut repeats) = (Vec::new(), Vec::new());
        for (parcel, next) in self.parcels.iter().zip(self.parcels.iter().cycle().skip(1)) {
            batch.clear();
            batch.extend(parcel.records().inspect(|record| slots.prefetch(record.tag)));
            for (number, &record) in batch.iter().enumerate() {
                next.prefetch_line(number);
                match slots.find_or_insert(record.tag, distinct.len() as u32, |_| true) {
                    None => distinct.push(record),
                    // Almost surely a repeat. The proof waits until its twin is in the cache.
                    Some(twin) => {
                        prefetch(&distinct, twin as usize);
                        repeats.push((record, twin as usize));
                    }
                }
            }
            for &(record, twin) in &repeats {
                prefetch(distinct[twin].body, 0);
                prefetch(distinct[twin].body, record.body.len() - 1);
            }
            for (record, twin) in repeats.drain(..) {
                let is_same = |known: u32| distinct[known as usize].body == record.body;
                if !is_same(twin as u32) && slots.find_or_insert(record.tag, distinct.len() as u32, is_same).is_none() {
                    distinct.push(record);
                }
            }
        }
        distinct
    }
}
