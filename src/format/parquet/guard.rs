//! Calls the `parquet` crate, which panics on some damaged files.

use std::sync::Arc;

use parquet::errors::ParquetError;

use super::Checked;
use crate::base::error::printable;
use crate::base::sys;

/// The message for a file that fails a check.
pub(super) fn damaged(cause: &str) -> String {
    format!("the Parquet file is damaged ({cause})")
}

/// Knows which file to blame.
pub(super) struct Guard {
    panic_message: Arc<str>,
}

impl Guard {
    /// `name` is what messages call the file.
    pub(super) fn new(name: &str) -> Self {
        let cause = damaged("it cannot be decoded");
        Self {
            panic_message: format!("{name}: {cause}").into(),
        }
    }

    /// A panic in `call` ends the run with one line that names the file.
    pub(super) fn call<T>(&self, call: impl FnOnce() -> parquet::errors::Result<T>) -> Checked<T> {
        sys::panics::explained(&self.panic_message, call).map_err(|fault| match fault {
            ParquetError::General(cause) | ParquetError::EOF(cause) => printable(cause.as_bytes()),
            other => printable(other.to_string().as_bytes()),
        })
    }
}
