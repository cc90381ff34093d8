//! A field's raw bytes become its value.

use bumpalo::Bump;

use super::Dialect;
use crate::base::bytes::{first_block, mask_of};
use crate::column::Cell;
use crate::format::text::lines::is_line_end;

/// A part up to this long is copied with what follows it, so that no branch takes its length.
const WIDE_COPY_BYTES: usize = 48;

/// The field between two entries of an index, without the LF of a CRLF that may stand before it.
#[inline(always)]
pub(crate) fn between(text: &[u8], before: u32, end: u32) -> &[u8] {
    let raw = &text[before.wrapping_add(1) as usize..end as usize];
    raw.strip_prefix(b"\n").unwrap_or(raw)
}

/// Field `position` of a record, still quoted. A field that the record lacks is empty.
#[inline]
pub(crate) fn raw<'a>(
    dialect: &Dialect,
    text: &'a [u8],
    record: &[u32],
    position: usize,
) -> &'a [u8] {
    let Some(&[before, end]) = record.get(position..).and_then(<[u32]>::first_chunk) else {
        return &[];
    };
    let mut raw = between(text, before, end);
    // The index lists a delimiter's last byte, so its other bytes are still part of the field.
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
pub(crate) fn decode<'a>(dialect: &Dialect, raw: &'a [u8], arena: &'a Bump) -> Cell<'a> {
    let unquoted = match raw {
        [first, ..] if Some(*first) != dialect.quote => raw,
        // From here on, `first` is a quote.
        [first, inner @ .., last] if first == last && !contains(inner, dialect.quote) => inner,
        [] => return raw,
        [first, inner @ .., last] if first == last && !contains(inner, dialect.escape) => {
            return undouble(inner, *first, arena).unwrap_or_else(|| rewrite(dialect, raw, arena));
        }
        _ => return rewrite(dialect, raw, arena),
    };
    if contains(unquoted, dialect.escape) {
        rewrite(dialect, raw, arena)
    } else {
        unquoted
    }
}

/// Whether `text` has a punctuation mark, which a dialect may lack.
#[inline]
fn contains(text: &[u8], mark: Option<u8>) -> bool {
    mark.is_some_and(|mark| memchr::memchr(mark, text).is_some())
}

/// The text between a field's quotes, with each pair of quotes made one. `None` if one is alone.
fn undouble<'a>(inner: &[u8], quote: u8, arena: &'a Bump) -> Option<Cell<'a>> {
    // The copy ends in a whole block of bytes that are no quotes, so no read needs a bound.
    let padded = arena.alloc_slice_fill_copy(inner.len() + 64, !quote);
    padded[..inner.len()].copy_from_slice(inner);
    let value = arena.alloc_slice_fill_copy(inner.len() + WIDE_COPY_BYTES, 0);
    let mut length = 0;
    let mut copied = 0;
    for block in (0..inner.len()).step_by(64) {
        let mut quotes = mask_of(&first_block(&padded[block..], 0), [quote]);
        // The block may start with the second quote of a pair.
        quotes &= u64::MAX << usize::from(copied > block);
        while quotes != 0 {
            let second = block + quotes.trailing_zeros() as usize + 1;
            if padded[second] != quote {
                return None;
            }
            length += copy_start(&padded[copied..], second - copied, &mut value[length..]);
            copied = second + 1;
            // Clears both quotes. The second may be in the next block, and then no bit is left.
            quotes &= quotes - 1;
            quotes &= quotes.wrapping_sub(1);
        }
    }
    length += copy_start(
        &padded[copied..],
        inner.len() - copied,
        &mut value[length..],
    );
    Some(&value[..length])
}

/// Copies the first `length` bytes of `text`, and returns that length. It may spoil what follows
/// them in `out`.
#[inline(always)]
fn copy_start(text: &[u8], length: usize, out: &mut [u8]) -> usize {
    if length <= WIDE_COPY_BYTES {
        out[..WIDE_COPY_BYTES].copy_from_slice(&text[..WIDE_COPY_BYTES]);
    } else {
        std::hint::cold_path();
        out[..length].copy_from_slice(&text[..length]);
    }
    length
}

/// Copies the field's value into the arena, byte by byte.
fn rewrite<'a>(dialect: &Dialect, raw: &[u8], arena: &'a Bump) -> Cell<'a> {
    let value = arena.alloc_slice_fill_copy(raw.len(), 0);
    let mut length = 0;
    let mut bytes = raw.iter().copied().peekable();
    let opening_quote = bytes.next_if(|&first| Some(first) == dialect.quote);
    let mut in_quotes = opening_quote.is_some();
    while let Some(mut byte) = bytes.next() {
        if in_quotes && Some(byte) == dialect.quote {
            let is_doubled = bytes.next_if_eq(&byte).is_some();
            if !is_doubled {
                in_quotes = false;
                continue;
            }
        } else if Some(byte) == dialect.escape
            && let Some(&next) = bytes.peek()
            && let Some(meant) = unescape(next)
        {
            byte = meant;
            bytes.next();
        }
        value[length] = byte;
        length += 1;
    }
    &value[..length]
}

/// What MySQL and PostgreSQL mean by an escaped byte. Other letters and digits keep their
/// backslash, as in `\N` and `C:\data`.
fn unescape(byte: u8) -> Option<u8> {
    match byte {
        b'0' => Some(0),
        b'b' => Some(0x08),
        b't' => Some(b'\t'),
        b'n' => Some(b'\n'),
        b'v' => Some(0x0b),
        b'f' => Some(0x0c),
        b'r' => Some(b'\r'),
        b'Z' => Some(0x1a),
        _ if byte.is_ascii_alphanumeric() => None,
        _ => Some(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_of_quotes_become_one_at_every_place() {
        let mut random = fastrand::Rng::with_seed(1);
        let arena = Bump::new();
        for _ in 0..3000 {
            let mut value = String::new();
            for _ in 0..random.usize(..12) {
                value += &"x".repeat(random.usize(..50));
                value += &"\"".repeat(random.usize(..3));
            }
            let mut inner = value.replace('"', "\"\"").into_bytes();
            assert_eq!(undouble(&inner, b'"', &arena), Some(value.as_bytes()));
            inner.insert(random.usize(..=inner.len()), b'"');
            assert_eq!(undouble(&inner, b'"', &arena), None);
        }
    }
}
