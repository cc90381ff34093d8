//! The bytes of a Parquet file, which several threads read at their own offsets.

use super::Checked;
use super::guard::Guard;
use crate::storage::Ranges;

/// An open file.
pub(super) struct ParquetFile {
    pub(super) bytes: Ranges,
    pub(super) guard: Guard,
}

impl ParquetFile {
    pub(super) fn len(&self) -> u64 {
        self.bytes.len()
    }

    pub(super) fn read(&self, offset: u64, length: usize) -> Checked<Vec<u8>> {
        if offset.saturating_add(length as u64) > self.len() {
            return Err("an offset in it points past its end".into());
        }
        self.bytes
            .read_at(offset, length)
            .map_err(|cause| cause.to_string())
    }
}
