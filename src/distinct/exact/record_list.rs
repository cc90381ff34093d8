//! The records of one partition, repeats and all.
//!
//! Looking each record up as it comes would miss the cache every time. Deduplicating a whole list
//! at once needs only a short-lived table, of a size that the cache can hold.

use super::distinct::Distinct;
use super::entry::{Purpose, Weighted};
use crate::base::partition::{Record, RecordBuffer, Slots};
use crate::base::sys::prefetch;

/// The size of the buffers that deduplication leaves, and so of the writes that spill them.
const MAX_BUFFER_BYTES: usize = 60 << 10;
/// A list that is smaller than this is not worth deduplicating.
const FIRST_DEDUP_BYTES: usize = 64 << 10;
/// By what factor a list may grow until it is deduplicated again, if at least a quarter of its
/// records were repeats the last time.
const GROWTH_AFTER_MANY_REPEATS: usize = 3;
/// The same if fewer were, so that another pass is unlikely to free much.
const GROWTH_AFTER_FEW_REPEATS: usize = 8;

/// Records in the buffers that they came in. Repeats are dropped only now and then.
#[derive(Default)]
pub(super) struct RecordList {
    buffers: Vec<RecordBuffer>,
    /// The capacity of all buffers.
    bytes: usize,
    next_dedup_bytes: usize,
}

impl RecordList {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn buffers(&self) -> &[RecordBuffer] {
        &self.buffers
    }

    fn record_count(&self) -> usize {
        self.buffers.iter().map(RecordBuffer::record_count).sum()
    }

    pub(super) fn push(&mut self, buffer: RecordBuffer) {
        self.bytes += buffer.capacity();
        self.buffers.push(buffer);
    }

    pub(super) fn is_due_for_dedup(&self) -> bool {
        self.bytes > self.next_dedup_bytes.max(FIRST_DEDUP_BYTES)
    }

    /// Drops the repeats. The fewer there were, the longer until it is due again.
    pub(super) fn dedup(&mut self, purpose: Purpose) {
        let Distinct {
            records, weights, ..
        } = self.distinct(purpose);
        let growth = if 4 * records.len() > 3 * self.record_count() {
            GROWTH_AFTER_FEW_REPEATS
        } else {
            GROWTH_AFTER_MANY_REPEATS
        };
        // A small list gets smaller buffers, so that the last one wastes little.
        let buffer_bytes = (self.bytes / 8).next_power_of_two().min(MAX_BUFFER_BYTES);

        let mut deduped = Self::default();
        let mut buffer = RecordBuffer::default();
        for (id, Record { tag, body: entry }) in records.into_iter().enumerate() {
            let full = match weights.get(id) {
                Some(&weight) => buffer.push(tag, Weighted { weight, entry }, buffer_bytes),
                None => buffer.push(tag, entry, buffer_bytes),
            };
            if let Some(full) = full {
                deduped.push(full);
            }
        }
        deduped.push(buffer);
        deduped.next_dedup_bytes = growth * deduped.bytes;
        *self = deduped;
    }

    /// Each record once.
    pub(super) fn distinct(&self, purpose: Purpose) -> Distinct<'_> {
        match purpose {
            Purpose::Counts | Purpose::Unions => self.find_distinct::<false>(),
            Purpose::Frequencies => self.find_distinct::<true>(),
        }
    }

    fn find_distinct<const IS_WEIGHTED: bool>(&self) -> Distinct<'_> {
        let mut set = RecordSet::<IS_WEIGHTED>::with_capacity(self.record_count());
        let mut batch = Vec::new();
        for (index, buffer) in self.buffers.iter().enumerate() {
            batch.clear();
            for record in buffer.records() {
                set.slots.prefetch(record.tag);
                batch.push(record);
            }
            let next_buffer = self.buffers.get(index + 1).unwrap_or(buffer);
            for (line, &record) in batch.iter().enumerate() {
                next_buffer.prefetch_line(line);
                set.insert_by_tag(record);
            }
            set.check_candidates();
        }
        Distinct {
            records: set.distinct,
            weights: set.weights,
            bitmaps: None,
        }
    }
}

/// The short-lived table that finds the repeats.
///
/// A record with a new tag is new. One with a known tag is almost surely a repeat, but proving
/// that reads the earlier record, which is seldom in the cache. So those proofs are put off, and
/// made for a whole buffer at once.
struct RecordSet<'a, const IS_WEIGHTED: bool> {
    /// Its ids are indexes into `distinct`.
    slots: Slots,
    /// Their weights have been taken off.
    distinct: Vec<Record<'a>>,
    /// The sum of the weights for each of those, if they are weighted.
    weights: Vec<u64>,
    candidates: Vec<Candidate<'a>>,
}

/// A record that is likely a repeat.
struct Candidate<'a> {
    record: Record<'a>,
    /// The id of an earlier record with the same tag.
    earlier: u32,
}

impl<'a, const IS_WEIGHTED: bool> RecordSet<'a, IS_WEIGHTED> {
    fn with_capacity(records: usize) -> Self {
        Self {
            slots: Slots::with_capacity(records),
            distinct: Vec::with_capacity(records),
            weights: Vec::with_capacity(if IS_WEIGHTED { records } else { 0 }),
            candidates: Vec::new(),
        }
    }

    #[inline(always)]
    fn split(record: Record<'a>) -> Weighted<&'a [u8]> {
        if IS_WEIGHTED {
            return Weighted::split(record.body);
        }
        Weighted {
            weight: 1,
            entry: record.body,
        }
    }

    #[inline(always)]
    fn push(&mut self, record: Record<'a>) {
        let Weighted { weight, entry } = Self::split(record);
        self.distinct.push(Record {
            tag: record.tag,
            body: entry,
        });
        if IS_WEIGHTED {
            self.weights.push(weight);
        }
    }

    /// Adds the record if its tag is new, and otherwise makes it a candidate.
    #[inline(always)]
    fn insert_by_tag(&mut self, record: Record<'a>) {
        let new_id = self.distinct.len() as u32;
        match self.slots.find_or_insert(record.tag, new_id, |_| true) {
            None => self.push(record),
            Some(earlier) => {
                prefetch(&self.distinct, earlier as usize);
                self.candidates.push(Candidate { record, earlier });
            }
        }
    }

    /// Compares the candidates' bytes, and adds those that are no repeats after all.
    #[inline(always)]
    fn check_candidates(&mut self) {
        for candidate in &self.candidates {
            let earlier_body = self.distinct[candidate.earlier as usize].body;
            prefetch(earlier_body, 0);
            prefetch(earlier_body, candidate.record.body.len() - 1);
        }
        let mut candidates = std::mem::take(&mut self.candidates);
        for Candidate { record, earlier } in candidates.drain(..) {
            let Weighted { weight, entry } = Self::split(record);
            let is_same = |id: u32| self.distinct[id as usize].body == entry;
            let found = if is_same(earlier) {
                Some(earlier)
            } else {
                let new_id = self.distinct.len() as u32;
                self.slots.find_or_insert(record.tag, new_id, is_same)
            };
            match found {
                Some(id) if IS_WEIGHTED => self.weights[id as usize] += weight,
                Some(_) => {}
                None => self.push(record),
            }
        }
        self.candidates = candidates;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_that_share_a_tag_are_told_apart() {
        let mut buffer = RecordBuffer::default();
        for body in [b"a", b"b", b"a", b"c", b"b"] {
            assert!(buffer.push(7, &body[..], 1024).is_none());
        }
        let mut list = RecordList::default();
        list.push(buffer.clone());
        list.push(buffer);
        let records = list.distinct(Purpose::Counts).records;
        let bodies: Vec<_> = records.iter().map(|record| record.body).collect();
        assert_eq!(bodies, [b"a", b"b", b"c"]);
    }

    #[test]
    fn the_weights_of_repeats_add_up_though_all_share_a_tag() {
        let mut buffer = RecordBuffer::default();
        for (weight, entry) in [(1, b"a"), (100, b"b"), (2, b"a"), (300, b"b")] {
            assert!(
                buffer
                    .push(
                        7,
                        Weighted {
                            weight,
                            entry: &entry[..]
                        },
                        1024
                    )
                    .is_none()
            );
        }
        let mut list = RecordList::default();
        list.push(buffer.clone());
        list.dedup(Purpose::Frequencies);
        list.push(buffer);
        assert_eq!(list.distinct(Purpose::Frequencies).weights, [6, 800]);
    }
}
