//! Plain integers as compressed bitmaps, one for each series and top half of the value.

use roaring::RoaringBitmap;

use super::entry::{Entry, Series, Value};
use crate::bytes::same_bytes;
use crate::error::Result;
use crate::partition::{KeySet, Parcel, table_hasher};

/// About what an integer costs as a record in a pile. Bitmaps that cost more are given up.
const RECORD_BYTES: usize = 24;
/// Any set looks sparse at first.
const FIRST_AUDIT: u64 = 2048;
const MAX_WAITING_BYTES: usize = 256 << 10;
const BITMAP_BYTES: usize = 64;
const CONTAINER_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Bitmaps {
    /// A key is an integer's record less its last four bytes.
    keys: KeySet,
    bitmaps: Vec<RoaringBitmap>,
    /// A bitmap's number and a value for it. One by one, each would miss the cache; in a burst, most find it warm.
    waiting: Vec<(u32, u32)>,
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
        self.audited_bytes + self.waiting.capacity() * size_of::<(u32, u32)>()
    }

    /// All the records are integers'.
    pub(super) fn insert(&mut self, parcel: &Parcel) {
        let (mut last_key, mut id) = (&[][..], 0);
        self.waiting.reserve_exact(parcel.len());
        for (key, &low) in parcel.records().filter_map(|record| record.body.split_last_chunk()) {
            if !same_bytes(key, last_key) {
                (last_key, id) = (key, self.keys.intern(key, table_hasher().bytes(key).tag()));
                self.bitmaps.resize_with(self.keys.len(), RoaringBitmap::new);
            }
            self.waiting.push((id, u32::from_be_bytes(low)));
        }
        if size_of_val(&self.waiting[..]) >= (self.audited_bytes / 2).min(MAX_WAITING_BYTES) {
            self.settle();
        }
    }

    /// Must come before the values are counted or read.
    pub(super) fn settle(&mut self) {
        for (id, low) in self.waiting.drain(..) {
            self.len += u64::from(self.bitmaps[id as usize].insert(low));
        }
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

    pub(super) fn into_parcels(mut self, mut receive: impl FnMut(Parcel) -> Result<()>) -> Result<()> {
        const PARCEL_BYTES: usize = 16 << 10;
        self.settle();
        let (mut series, mut parcel) = (Series::default(), Parcel::default());
        for (name, high, bitmap) in self.each() {
            series.set([name, &[]]);
            for integer in bitmap.iter().map(|low| high | u64::from(low)) {
                let tag = series.tag(table_hasher().integer(integer));
                parcel
                    .push(tag, series.integer_head(), &integer.to_be_bytes(), PARCEL_BYTES)
                    .map(&mut receive)
                    .transpose()?;
            }
        }
        receive(parcel)
    }
}
