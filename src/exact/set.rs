//! A set of records, stored one after the other in the form in which they spill.

use super::Entry;
use crate::partition::{Parcel, Slots, split_record};

/// How many records ahead a slot is prefetched. The record it refers to is prefetched from half as far.
const LOOK_AHEAD: usize = 24;

#[derive(Default)]
pub(super) struct EntrySet {
    slots: Slots,
    records: Vec<u8>,
}

impl EntrySet {
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.slots.bytes() + self.records.capacity()
    }

    pub(super) fn records(&self) -> &[u8] {
        &self.records
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let mut rest = self.records();
        std::iter::from_fn(move || Entry::parse(split_record(&mut rest)?.1))
    }

    /// `record` has its length before it, so no record is the start of another.
    #[inline(always)]
    pub(super) fn insert(&mut self, record: &[u8], tag: u32) {
        let records = &self.records;
        if self
            .slots
            .find_or_insert(tag, records.len() as u32, |at| records[at as usize..].starts_with(record))
            .is_none()
        {
            self.records.extend_from_slice(record);
        }
    }

    /// Inserts the records that `divert` does not take.
    #[inline]
    pub(super) fn insert_parcel(&mut self, parcel: &Parcel, mut divert: impl FnMut(&[u8]) -> bool) {
        let tags = parcel.tags();
        tags.iter().take(LOOK_AHEAD).for_each(|&tag| self.slots.prefetch(tag));
        for (index, (record, body)) in parcel.records().enumerate() {
            if let Some(&tag) = tags.get(index + LOOK_AHEAD) {
                self.slots.prefetch(tag);
            }
            if let Some(at) = tags.get(index + LOOK_AHEAD / 2).and_then(|&tag| self.slots.peek(tag)) {
                crate::sys::prefetch(&self.records, at as usize);
                crate::sys::prefetch(&self.records, at as usize + record.len());
            }
            if !divert(body) {
                self.insert(record, tags[index]);
            }
        }
    }
}
