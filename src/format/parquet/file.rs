//! The bytes of a Parquet file, which several threads read at their own offsets.

use std::sync::OnceLock;

use super::Checked;
use super::guard::{Guard, damaged};
use crate::storage::Ranges;

/// An open file.
pub(super) struct ParquetFile {
    pub(super) bytes: Ranges,
    pub(super) guard: Guard,
    /// Why a read has failed. That is no fault of the file.
    read_error: OnceLock<String>,
}

impl ParquetFile {
    /// `name` is what messages call it.
    pub(super) fn new(bytes: Ranges, name: &str) -> Self {
        Self {
            bytes,
            guard: Guard::new(name),
            read_error: OnceLock::new(),
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.bytes.len()
    }

    pub(super) fn read(&self, offset: u64, length: usize) -> Checked<Vec<u8>> {
        if offset.saturating_add(length as u64) > self.len() {
            return Err("an offset in it points past its end".into());
        }
        self.bytes
            .read_at(offset, length)
            .map_err(|cause| self.read_error.get_or_init(|| cause.to_string()).clone())
    }

    /// The whole message for a check that has failed.
    pub(super) fn explain(&self, cause: &str) -> String {
        self.read_error
            .get()
            .cloned()
            .unwrap_or_else(|| damaged(cause))
    }
}
