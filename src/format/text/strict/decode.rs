//! Removes a field's quotes or escapes, and refuses what its format does not allow.

use std::borrow::Cow;

use memchr::memchr;

use super::row::{Cell, Notation, TableFormat};

/// The value of a field, or what is wrong with it.
pub(super) fn cell(
    raw: &[u8],
    format: TableFormat,
    delimiter: u8,
) -> Result<Cell<'_>, &'static str> {
    match (format, raw) {
        (TableFormat::Csv, [b'"', rest @ ..]) => Ok(Cell {
            text: unquote(rest)?.into(),
            notation: Notation::Quoted,
        }),
        (TableFormat::Csv | TableFormat::Unaligned, _) => Ok(Cell::bare(raw)),
        (TableFormat::Text, b"\\N") => Ok(Cell {
            text: Cow::default(),
            notation: Notation::Null,
        }),
        (TableFormat::Text, _) => Ok(Cell {
            text: unescape(raw, delimiter)?.into(),
            notation: Notation::Bare,
        }),
    }
}

/// `rest` is a field after its opening quote. Only blanks may follow the closing one.
fn unquote(mut rest: &[u8]) -> Result<Vec<u8>, &'static str> {
    let mut text = Vec::new();
    loop {
        let quote = memchr(b'"', rest).ok_or("a quote is never closed")?;
        text.extend_from_slice(&rest[..quote]);
        rest = &rest[quote + 1..];
        let Some(after_pair) = rest.strip_prefix(b"\"") else {
            break;
        };
        text.push(b'"');
        rest = after_pair;
    }
    if !rest.trim_ascii().is_empty() {
        return Err("text follows a closing quote");
    }
    Ok(text)
}

fn unescape(mut rest: &[u8], delimiter: u8) -> Result<Vec<u8>, &'static str> {
    let mut text = Vec::with_capacity(rest.len());
    while let Some(backslash) = memchr(b'\\', rest) {
        text.extend_from_slice(&rest[..backslash]);
        let &next = rest.get(backslash + 1).ok_or("a backslash ends the line")?;
        if next == delimiter {
            text.push(delimiter);
        } else {
            text.push(escaped_byte(next).ok_or("a backslash starts no known escape")?);
        }
        rest = &rest[backslash + 2..];
    }
    text.extend_from_slice(rest);
    Ok(text)
}

/// The byte that a backslash and `letter` stand for. Only the escapes that servers write are known,
/// so that a table with any other is seen not to be in this format.
fn escaped_byte(letter: u8) -> Option<u8> {
    Some(match letter {
        b'\\' => b'\\',
        b'0' => 0,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        _ => return None,
    })
}
