//! Plain integers as compressed bitmaps.
//!
//! A Roaring bitmap holds 32-bit values, so there is one for each series and high half of an
//! integer, and it holds the low halves.

use roaring::RoaringBitmap;

use super::entry::{Entry, Series, SeriesCount, Value, series_of};
use crate::base::bytes::same_bytes;
use crate::base::error::Result;
use crate::base::partition::{KeySet, RecordBuffer, table_hasher};

/// About what an integer costs as a record. Bitmaps that cost more for each are given up.
const RECORD_BYTES: u64 = 24;
/// Any set looks sparse at first, so none is given up for that before it has this many values.
const MIN_VALUES_TO_JUDGE: u64 = 2048;
/// Or before it has this many bitmaps, each of which costs several allocations.
const MIN_BITMAPS_TO_JUDGE: usize = 256;
/// Pending values are flushed at this size, or at half that of the bitmaps if that is less.
const MAX_PENDING_BYTES: usize = 256 << 10;
/// The size of the buffers in which the integers leave when the bitmaps are given up.
const BUFFER_BYTES: usize = 16 << 10;

/// About what a bitmap takes besides its containers, with its room for three more.
const BITMAP_BYTES: usize = 160;
/// About what each container in a bitmap takes, besides its values.
const CONTAINER_BYTES: usize = 64;
/// A dense container has a bit for each of 65,536 values.
const BITSET_BYTES: usize = 8192;
/// A sparse container has two bytes for each value, and on average half as much spare capacity.
const ARRAY_VALUE_BYTES: usize = 3;

/// The integers of one partition.
#[derive(Default)]
pub(super) struct Bitmaps {
    /// A key is an integer's record without its last four bytes, which are the low half.
    keys: KeySet,
    /// One for each key.
    bitmaps: Vec<RoaringBitmap>,
    /// Inserted one by one, each value would miss the cache. In a burst, most find it warm.
    pending: Vec<PendingValue>,
    /// The number of values in the bitmaps.
    len: u64,
    /// Their memory when that was last measured, and their number at which that is due again.
    measured_bytes: usize,
    next_measured_len: u64,
}

/// A value that is not yet in its bitmap.
struct PendingValue {
    /// The id of the bitmap's key.
    id: u32,
    low_half: u32,
}

/// A bitmap, with what its values have in common.
struct KeyedBitmap<'a> {
    series: Series,
    high_half: u32,
    low_halves: &'a RoaringBitmap,
}

impl<'a> KeyedBitmap<'a> {
    fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.low_halves.iter().map(move |low_half| Entry {
            series: self.series,
            value: Value::Integer(u64::from(self.high_half) << 32 | u64::from(low_half)),
        })
    }
}

fn bitmap_bytes(bitmap: &RoaringBitmap) -> usize {
    let statistics = bitmap.statistics();
    BITMAP_BYTES
        + CONTAINER_BYTES * statistics.n_containers as usize
        + BITSET_BYTES * statistics.n_bitset_containers as usize
        + ARRAY_VALUE_BYTES * statistics.n_values_array_containers as usize
}

impl Bitmaps {
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// The memory that they take, as of the last measurement.
    pub(super) fn bytes(&self) -> usize {
        self.measured_bytes + self.pending.capacity() * size_of::<PendingValue>()
    }

    /// Adds records whose values are all integers.
    pub(super) fn insert(&mut self, buffer: &RecordBuffer) {
        // No key is empty, so the first record is always looked up.
        let mut last_key: &[u8] = &[];
        let mut id = 0;
        let keys_before = self.keys.len();
        self.pending.reserve_exact(buffer.record_count());
        for record in buffer.records() {
            let Some((key, &low_half)) = record.body.split_last_chunk() else {
                continue;
            };
            if !same_bytes(key, last_key) {
                last_key = key;
                id = self.keys.intern(key, table_hasher().bytes(key).tag());
                self.bitmaps
                    .resize_with(self.keys.len(), RoaringBitmap::new);
            }
            let low_half = u32::from_be_bytes(low_half);
            self.pending.push(PendingValue { id, low_half });
        }
        // A new bitmap takes its memory at once, and is measured only when it has values.
        let has_new_bitmaps = self.keys.len() > keys_before;
        let most_pending_bytes = (self.measured_bytes / 2).min(MAX_PENDING_BYTES);
        if has_new_bitmaps || size_of_val(&self.pending[..]) >= most_pending_bytes {
            self.flush();
        }
    }

    /// Puts the pending values in their bitmaps. It must come before values are counted or read.
    pub(super) fn flush(&mut self) {
        for PendingValue { id, low_half } in self.pending.drain(..) {
            let is_new = self.bitmaps[id as usize].insert(low_half);
            self.len += u64::from(is_new);
        }
    }

    /// Whether the bitmaps are smaller than records would be. Measuring reads them all, so it is
    /// done only when they may have grown by a quarter. In between, the answer is yes.
    pub(super) fn check_compactness(&mut self) -> bool {
        if self.len < self.next_measured_len {
            return true;
        }
        let all_bitmaps: usize = self.bitmaps.iter().map(bitmap_bytes).sum();
        self.measured_bytes = self.keys.bytes() + all_bitmaps;
        // However dense the values have been, each further one may need a container of its own.
        self.next_measured_len = self.len + (self.measured_bytes / 4 / CONTAINER_BYTES) as u64;
        let is_too_early = self.len < MIN_VALUES_TO_JUDGE && self.keys.len() < MIN_BITMAPS_TO_JUDGE;
        is_too_early || self.measured_bytes as u64 <= RECORD_BYTES * self.len
    }

    fn iter(&self) -> impl Iterator<Item = KeyedBitmap<'_>> {
        (0..self.keys.len() as u32).filter_map(|id| self.get(id))
    }

    fn get(&self, id: u32) -> Option<KeyedBitmap<'_>> {
        let (head, &high_half) = self.keys.key(id).split_last_chunk()?;
        Some(KeyedBitmap {
            series: series_of(head)?,
            high_half: u32::from_be_bytes(high_half),
            low_halves: &self.bitmaps[id as usize],
        })
    }

    /// The size of each bitmap. A series may have several.
    pub(super) fn counts(&self) -> impl Iterator<Item = SeriesCount> {
        self.iter().map(|bitmap| SeriesCount {
            series: bitmap.series,
            count: bitmap.low_halves.len(),
        })
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.iter().flat_map(KeyedBitmap::entries)
    }

    /// Turns every integer back into a record, and gives `receive` the buffers as they fill.
    pub(super) fn into_records(
        mut self,
        mut receive: impl FnMut(RecordBuffer) -> Result<()>,
    ) -> Result<()> {
        self.flush();
        let hasher = table_hasher();
        let mut buffer = RecordBuffer::default();
        for entry in self.entries() {
            if let Some(full) = buffer.push(entry.table_hash(hasher).tag(), entry, BUFFER_BYTES) {
                receive(full)?;
            }
        }
        receive(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_integers_after_dense_ones_are_charged_as_they_come() {
        let mut bitmaps = Bitmaps::default();
        let mut add = |integers: &mut dyn Iterator<Item = u64>| {
            let mut buffer = RecordBuffer::default();
            for integer in integers {
                let value = Value::Integer(integer);
                assert!(
                    buffer
                        .push(0, Entry { series: 0, value }, 4 << 20)
                        .is_none()
                );
            }
            bitmaps.insert(&buffer);
            bitmaps.check_compactness();
            bitmaps.bytes() - bitmaps.pending.capacity() * size_of::<PendingValue>()
        };
        let dense_bytes = add(&mut (0..65_536));
        let bytes = add(&mut (1..=300).map(|high_half| high_half << 32));
        assert!(bytes > dense_bytes + 300 * BITMAP_BYTES, "{bytes}");
    }
}
