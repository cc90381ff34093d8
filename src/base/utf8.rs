//! The only ways from borrowed bytes to text. `clippy.toml` denies the others.
//!
//! The standard library reads a `str` without checks, trusting that it is still UTF-8, and another
//! process can change a mapped file at any time. Any `&[u8]` may lie in one. A `&mut [u8]` cannot,
//! since files are mapped read-only. So each function here either copies, or asks for that.

#![expect(clippy::disallowed_methods)]

use std::borrow::Cow;
use std::str::{Utf8Chunks, Utf8Error};

use encoding_rs::Encoding;

/// A copy of `bytes` as text, with U+FFFD for what is not UTF-8.
pub(crate) fn to_text(bytes: &[u8]) -> String {
    match String::from_utf8(bytes.to_vec()) {
        Ok(text) => text,
        Err(invalid) => String::from_utf8_lossy(invalid.as_bytes()).into_owned(),
    }
}

#[inline]
pub(crate) fn as_text(bytes: &mut [u8]) -> Result<&str, Utf8Error> {
    str::from_utf8(bytes)
}

/// Each stretch of valid text, with the invalid bytes after it.
#[inline]
pub(crate) fn text_chunks(bytes: &mut [u8]) -> Utf8Chunks<'_> {
    bytes.utf8_chunks()
}

/// The text, with U+FFFD for what is malformed, and whether anything is. A byte-order mark is data.
pub(crate) fn decode<'b>(encoding: &'static Encoding, bytes: &'b mut [u8]) -> (Cow<'b, str>, bool) {
    encoding.decode_without_bom_handling(bytes)
}
