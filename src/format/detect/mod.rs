//! Tells which format a text is in, and opens it as that.

mod choice;
mod opened;

#[cfg(test)]
pub(super) use choice::detect_layout;
pub(crate) use choice::{FORMATS, FormatChoice};
pub(crate) use opened::{DEFAULT_CHUNK_BYTES, OpenedText, TextOptions};
