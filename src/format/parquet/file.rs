//! The bytes of a Parquet file, which several threads read at their own offsets.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Checked;
use super::guard::Guard;
use crate::storage::Seekable;

/// An open file.
pub(super) struct ParquetFile {
    pub(super) bytes: Seekable,
    pub(super) guard: Guard,
    /// For the progress bar.
    pub(super) bytes_read: Arc<AtomicU64>,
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

    /// Moves the progress bar on.
    pub(super) fn record_progress(&self, bytes: u64) {
        if !self.bytes.is_copy() {
            self.bytes_read.fetch_add(bytes, Ordering::Relaxed);
        }
    }
}
