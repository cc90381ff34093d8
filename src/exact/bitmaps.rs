//! Plain integers as compressed bitmaps, one for each series and top half of the value.

use roaring::RoaringBitmap;

use super::entry::{Entry, Series, Value};
use crate::error::Result;
use crate::partition::{KeySet, Parcel, table_hasher};

/// About what an integer costs as a record with its slot. Bitmaps that cost more are given up.
const RECORD_BYTES: usize = 24;
/// Any set looks sparse at first.
const FIRST_AUDIT: u64 = 2048;
const BITMAP_BYTES: usize = 64;
const CONTAINER_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Bitmaps {
    /// A key is an integer's record less its last four bytes.
    keys: KeySet,
    bitmaps: Vec<RoaringBitmap>,
    last_used: u32,
    len: u64,
    audited_len: u64,
    audited_bytes: usize,
}

impl Bitmaps {
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// As of the last audit.
    pub(super) fn bytes(&self) -> usize {
        self.audited_bytes
    }

    /// Inserts the record if it is an integer's, and says so.
    #[inline(always)]
    pub(super) fn take(&mut self, record: &[u8]) -> bool {
        let Some((key, &low)) = record.split_last_chunk().filter(|_| record[0] % 2 == 1) else { return false };
        if self.bitmaps.is_empty() || self.keys.key(self.last_used) != key {
            self.last_used = self.keys.intern(key, table_hasher().bytes(key).tag());
            self.bitmaps.resize_with(self.keys.len(), RoaringBitmap::new);
        }
        self.len += u64::from(self.bitmaps[self.last_used as usize].insert(u32::from_be_bytes(low)));
        true
    }

    /// Measures the bitmaps whenever they have grown by a quarter.
    pub(super) fn is_worthwhile(&mut self) -> bool {
        if self.len < FIRST_AUDIT.max(self.audited_len + self.audited_len / 4) {
            return true;
        }
        let bytes = |bitmap: &RoaringBitmap| {
            let parts = bitmap.statistics();
            let arrays = 3 * parts.n_values_array_containers as usize;
            BITMAP_BYTES
                + CONTAINER_BYTES * parts.n_containers as usize
                + 8192 * parts.n_bitset_containers as usize
                + arrays
        };
        (self.audited_len, self.audited_bytes) =
            (self.len, self.keys.bytes() + self.bitmaps.iter().map(bytes).sum::<usize>());
        self.audited_bytes as u64 <= RECORD_BYTES as u64 * self.len
    }

    /// Each bitmap, after its series and the top half of its values.
    fn each(&self) -> impl Iterator<Item = (&[u8], u64, &RoaringBitmap)> {
        self.bitmaps.iter().zip(0..).filter_map(|(bitmap, id)| {
            let key = self.keys.key(id);
            let lowest = [key, &[0; 4]].concat();
            let Entry { series, value: Value::Integer(high) } = Entry::parse(&lowest)? else { return None };
            Some((&key[key.len() - 4 - series.len()..key.len() - 4], high, bitmap))
        })
    }

    pub(super) fn sizes(&self) -> impl Iterator<Item = (&[u8], u64)> {
        self.each().map(|(series, _, bitmap)| (series, bitmap.len()))
    }

    pub(super) fn into_parcels(self, mut receive: impl FnMut(&Parcel) -> Result<()>) -> Result<()> {
        const PARCEL_RECORDS: usize = 1024;
        let (mut series, mut parcel) = (Series::default(), Parcel::default());
        for (name, high, bitmap) in self.each() {
            series.set([name, &[]]);
            for low in bitmap {
                series.push_integer(high | u64::from(low), &mut parcel);
                if parcel.tags().len() == PARCEL_RECORDS {
                    receive(&std::mem::take(&mut parcel))?;
                }
            }
        }
        receive(&parcel)
    }
}
