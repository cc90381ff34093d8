//! JSON strings.

use bumpalo::Bump;
use wide::u8x16;

use super::{Fault, byte_at};

/// Checks the string whose quote is at `at`. Returns the offset after it, and whether it has escapes.
#[inline(always)]
pub(super) fn skip(text: &[u8], at: usize) -> Result<(usize, bool), Fault> {
    let stop = next_special(text, at + 1);
    if byte_at(text, stop) == b'"' { Ok((stop + 1, false)) } else { Ok((skip_escaped(text, stop)?, true)) }
}

fn skip_escaped(text: &[u8], mut at: usize) -> Result<usize, Fault> {
    loop {
        let length = match (byte_at(text, at), byte_at(text, at + 1)) {
            (b'"', _) => return Ok(at + 1),
            (b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') => 2,
            (b'\\', b'u') if code_unit(&text[at..]).is_some() => 6,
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
        let control = bytes.min(u8x16::splat(0x1f)).simd_eq(bytes);
        let special = (bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(u8x16::splat(b'\\')) | control).to_bitmask();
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
    let digits = text.strip_prefix(b"\\u")?.first_chunk::<4>()?;
    digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
}

/// Decodes the inside of a string that [`skip`] has checked.
///
/// Half a surrogate pair is encoded like a character. That is invalid UTF-8, but keeps different strings apart.
pub(super) fn unescape<'a>(mut raw: &[u8], arena: &'a Bump) -> &'a [u8] {
    let (value, mut length) = (arena.alloc_slice_fill_copy(raw.len(), 0), 0);
    let mut push = |bytes: &[u8]| {
        value[length..length + bytes.len()].copy_from_slice(bytes);
        length += bytes.len();
    };
    while let Some(at) = memchr::memchr(b'\\', raw) {
        push(&raw[..at]);
        raw = &raw[at..];
        let (code, used) = match (code_unit(raw), raw.get(6..).and_then(code_unit)) {
            (Some(high @ 0xd800..0xdc00), Some(low @ 0xdc00..0xe000)) => {
                (0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff), 12)
            }
            (Some(unit), _) => (unit, 6),
            (None, _) => match byte_at(raw, 1) {
                b'b' => (8, 2),
                b'f' => (12, 2),
                b'n' => (10, 2),
                b'r' => (13, 2),
                b't' => (9, 2),
                itself => (itself.into(), 2),
            },
        };
        match char::from_u32(code) {
            Some(character) => push(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => push(&[0xed, 0x80 | (code >> 6 & 0x3f) as u8, 0x80 | (code & 0x3f) as u8]),
        }
        raw = raw.get(used..).unwrap_or_default();
    }
    push(raw);
    &value[..length]
}
