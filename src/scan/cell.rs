//! A field's raw bytes become its value.

use bumpalo::Bump;

use super::{Cell, Dialect, is_line_end};

/// The field between two entries of an index, without the LF of a CRLF that may stand before it.
#[inline(always)]
pub(super) fn between(text: &[u8], before: u32, end: u32) -> &[u8] {
    let raw = &text[before.wrapping_add(1) as usize..end as usize];
    raw.strip_prefix(b"\n").unwrap_or(raw)
}

/// Field `position` of a record, still quoted. A field that the record lacks is empty.
#[inline]
pub(super) fn raw<'a>(dialect: &Dialect, text: &'a [u8], record: &[u32], position: usize) -> &'a [u8] {
    let Some(&[before, end]) = record.get(position..).and_then(<[u32]>::first_chunk) else { return &[] };
    let mut raw = between(text, before, end);
    if dialect.delimiter.len() > 1 && !is_line_end(text[end as usize]) {
        raw = &raw[..raw.len().saturating_sub(dialect.delimiter.len() - 1)];
    }
    while dialect.skips_blanks && position > 0 && raw.first() == Some(&b' ') {
        raw = &raw[1..];
    }
    raw
}

/// Removes quotes and escapes. Only a cell that has some inside it is copied.
#[inline]
pub(super) fn decode<'a>(dialect: &Dialect, raw: &'a [u8], arena: &'a Bump) -> Cell<'a> {
    let has = |mark: Option<u8>, text: &[u8]| mark.is_some_and(|mark| memchr::memchr(mark, text).is_some());
    let plain = match raw {
        [first, ..] if Some(*first) != dialect.quote => raw,
        [first, inner @ .., last] if first == last && !has(dialect.quote, inner) => inner,
        [] => return raw,
        _ => return rewrite(dialect, raw, arena),
    };
    if has(dialect.escape, plain) { rewrite(dialect, raw, arena) } else { plain }
}

fn rewrite<'a>(dialect: &Dialect, raw: &[u8], arena: &'a Bump) -> Cell<'a> {
    let value = arena.alloc_slice_fill_copy(raw.len(), 0);
    let mut length = 0;
    let mut push = |byte: u8| {
        value[length] = byte;
        length += 1;
    };
    let mut bytes = raw.iter().copied().peekable();
    let mut in_quotes = bytes.next_if(|&first| Some(first) == dialect.quote).is_some();
    while let Some(byte) = bytes.next() {
        if in_quotes && Some(byte) == dialect.quote {
            match bytes.next_if_eq(&byte) {
                Some(quote) => push(quote),
                None => in_quotes = false,
            }
        } else if Some(byte) == dialect.escape
            && let Some(meant) = bytes.peek().and_then(|&next| escaped(next))
        {
            push(meant);
            bytes.next();
        } else {
            push(byte);
        }
    }
    &value[..length]
}

/// What MySQL and PostgreSQL mean by an escaped byte. Other letters keep their backslash, as in `\N` and `C:\data`.
fn escaped(byte: u8) -> Option<u8> {
    match byte {
        b'0' => Some(0),
        b'b' => Some(8),
        b't' => Some(b'\t'),
        b'n' => Some(b'\n'),
        b'v' => Some(0x0b),
        b'f' => Some(0x0c),
        b'r' => Some(b'\r'),
        b'Z' => Some(0x1a),
        _ => (!byte.is_ascii_alphanumeric()).then_some(byte),
    }
}
