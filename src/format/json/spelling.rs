//! Spells a key that is not UTF-8 as text, so that a path can name it.

use std::fmt::Write;

use bumpalo::Bump;

use crate::base::utf8::{as_text, text_chunks};

/// Appends `key` to `path`, with each byte that is not UTF-8 as `\xHH`.
pub(super) fn spell(key: &[u8], path: &mut String, arena: &Bump) {
    for chunk in text_chunks(arena.alloc_slice_copy(key)) {
        path.push_str(chunk.valid());
        for byte in chunk.invalid() {
            write!(path, "\\x{byte:02x}").ok();
        }
    }
}

/// The key that [`spell`] writes as `name`, if that key is not UTF-8.
pub(super) fn unspell(name: &str) -> Option<Vec<u8>> {
    let mut parts = name.split("\\x");
    let mut key = parts.next()?.as_bytes().to_vec();
    for part in parts {
        if let Some(digits) = part.get(..2)
            && let Ok(byte @ 0x80..) = u8::from_str_radix(digits, 16)
        {
            key.push(byte);
            key.extend_from_slice(&part.as_bytes()[2..]);
        } else {
            key.extend_from_slice(b"\\x");
            key.extend_from_slice(part.as_bytes());
        }
    }
    if as_text(&mut key).is_ok() {
        return None;
    }
    Some(key)
}
