//! Checks and decodes JSON strings.

use bumpalo::Bump;
use wide::u8x16;

use super::token::{Fault, Step, byte_at};
use crate::base::bytes::hex_value;

/// The length of an escape such as `\n`.
const SHORT_ESCAPE_BYTES: usize = 2;
/// The length of an escape such as `\u00e9`.
const UNICODE_ESCAPE_BYTES: usize = 6;

/// A string whose syntax has been checked.
#[derive(Clone, Copy)]
pub(super) struct CheckedString {
    /// The offset after its closing quote.
    pub(super) end: usize,
    has_escapes: bool,
}

impl CheckedString {
    /// The value of the string, whose opening quote is at `start`. Only one with escapes is copied.
    #[inline(always)]
    pub(super) fn decode<'a>(self, text: &'a [u8], start: usize, arena: &'a Bump) -> &'a [u8] {
        let raw = &text[start + 1..self.end - 1];
        if self.has_escapes {
            unescape(raw, arena)
        } else {
            raw
        }
    }
}

/// Checks the string whose opening quote is at `start`.
#[inline(always)]
pub(super) fn skip(text: &[u8], start: usize) -> Result<CheckedString, Fault> {
    let special = next_special(text, start + 1);
    if byte_at(text, special) == b'"' {
        Ok(CheckedString {
            end: special + 1,
            has_escapes: false,
        })
    } else {
        Ok(CheckedString {
            end: skip_escaped(text, special)?,
            has_escapes: true,
        })
    }
}

/// Checks the rest of a string from `at`, where [`next_special`] has stopped.
fn skip_escaped(text: &[u8], mut at: usize) -> Step {
    loop {
        let length = match (byte_at(text, at), byte_at(text, at + 1)) {
            (b'"', _) => return Ok(at + 1),
            (b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') => SHORT_ESCAPE_BYTES,
            (b'\\', b'u') if code_unit(&text[at..]).is_some() => UNICODE_ESCAPE_BYTES,
            _ => return Err(Fault::Syntax(at)),
        };
        at = next_special(text, at + length);
    }
}

/// The offset of the next quote, backslash or control character.
#[inline(always)]
fn next_special(text: &[u8], mut at: usize) -> usize {
    while let Some(&bytes) = text.get(at..at + 16).and_then(<[u8]>::first_chunk) {
        let bytes = u8x16::from_array(bytes);
        // A byte is at most 0x1f if it is the smaller of the two.
        let controls = bytes.min(u8x16::splat(0x1f)).simd_eq(bytes);
        let quotes = bytes.simd_eq(u8x16::splat(b'"'));
        let backslashes = bytes.simd_eq(u8x16::splat(b'\\'));
        let special = (quotes | backslashes | controls).to_bitmask();
        if special != 0 {
            return at + special.trailing_zeros() as usize;
        }
        at += 16;
    }
    while !matches!(byte_at(text, at), b'"' | b'\\' | 0..=0x1f) {
        at += 1;
    }
    at
}

/// The value of the `\uXXXX` that `text` starts with.
fn code_unit(text: &[u8]) -> Option<u32> {
    hex_value(text.strip_prefix(b"\\u")?, 4)
}

/// Decodes the inside of a string. An escape that [`skip`] would refuse stands for its letter.
pub(crate) fn unescape<'a>(mut raw: &[u8], arena: &'a Bump) -> &'a [u8] {
    // No escape is shorter than what it stands for.
    let value = arena.alloc_slice_fill_copy(raw.len(), 0);
    let mut length = 0;
    let mut push = |bytes: &[u8]| {
        value[length..length + bytes.len()].copy_from_slice(bytes);
        length += bytes.len();
    };
    while let Some(at) = memchr::memchr(b'\\', raw) {
        push(&raw[..at]);
        raw = &raw[at..];
        let escape = Escape::read(raw);
        match char::from_u32(escape.code_point) {
            Some(character) => push(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => push(&encode_surrogate(escape.code_point)),
        }
        raw = raw.get(escape.length..).unwrap_or_default();
    }
    push(raw);
    &value[..length]
}

/// An escape sequence, or the two that make a surrogate pair.
struct Escape {
    code_point: u32,
    /// How many bytes it is written with.
    length: usize,
}

impl Escape {
    /// Reads the escape that `text` starts with.
    #[inline(always)]
    fn read(text: &[u8]) -> Self {
        let first = code_unit(text);
        let second = text.get(UNICODE_ESCAPE_BYTES..).and_then(code_unit);
        match (first, second) {
            (Some(high @ 0xd800..0xdc00), Some(low @ 0xdc00..0xe000)) => Self {
                code_point: 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff)),
                length: 2 * UNICODE_ESCAPE_BYTES,
            },
            (Some(unit), _) => Self {
                code_point: unit,
                length: UNICODE_ESCAPE_BYTES,
            },
            (None, _) => Self {
                code_point: unescape_byte(byte_at(text, 1)).into(),
                length: SHORT_ESCAPE_BYTES,
            },
        }
    }
}

/// What `byte` means after a backslash.
#[inline(always)]
fn unescape_byte(byte: u8) -> u8 {
    match byte {
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        _ => byte,
    }
}

/// Encodes half a surrogate pair like a character. That is invalid UTF-8, but unlike a replacement
/// character it keeps different strings apart.
fn encode_surrogate(unit: u32) -> [u8; 3] {
    let middle = 0x80 | ((unit >> 6) & 0x3f) as u8;
    let last = 0x80 | (unit & 0x3f) as u8;
    [0xed, middle, last]
}
