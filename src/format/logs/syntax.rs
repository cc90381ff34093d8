//! Words and quoted strings, as most logs have them, and the refusal of a line that lacks them.

use crate::base::bytes::matches_in;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::column::Recorder;
use crate::format::text::line_splitter::{Line, Parsed};

/// Some text, cut in two at a mark that neither part has.
#[derive(Clone, Copy)]
pub(super) struct Halves<'a> {
    pub(super) head: &'a [u8],
    pub(super) rest: &'a [u8],
}

/// The offset of the first of `marks` in `text`.
///
/// Fields are short, so this is inlined where `memchr` would be a call through a pointer.
#[inline(always)]
pub(super) fn find_any<const N: usize>(text: &[u8], marks: [u8; N]) -> Option<usize> {
    let (blocks, tail) = text.as_chunks::<16>();
    let mut offset = 0;
    for &block in blocks {
        let bits = matches_in(block, marks).to_bitmask();
        if bits != 0 {
            return Some(offset + bits.trailing_zeros() as usize);
        }
        offset += 16;
    }
    let in_tail = tail.iter().position(|byte| marks.contains(byte))?;
    Some(offset + in_tail)
}

/// Cuts at the first `mark`.
#[inline(always)]
pub(super) fn cut_at(text: &[u8], mark: u8) -> Option<Halves<'_>> {
    let at = find_any(text, [mark])?;
    Some(Halves {
        head: &text[..at],
        rest: &text[at + 1..],
    })
}

/// Cuts at the first blank. Without one, all of the text is the head.
#[inline(always)]
pub(super) fn cut_word(text: &[u8]) -> Halves<'_> {
    cut_at(text, b' ').unwrap_or(Halves {
        head: text,
        rest: &[],
    })
}

/// Cuts at the first quote that no backslash escapes. `text` follows the opening quote.
#[inline(always)]
pub(super) fn cut_string(text: &[u8]) -> Option<Halves<'_>> {
    let mut at = 0;
    loop {
        at += find_any(text.get(at..)?, [b'"', b'\\'])?;
        if text[at] == b'"' {
            return Some(Halves {
                head: &text[..at],
                rest: &text[at + 1..],
            });
        }
        at += 2;
    }
}

/// Empties a lone `-`, which stands for no value.
#[inline(always)]
pub(super) fn without_dash(field: &[u8]) -> &[u8] {
    if field == b"-" { &[] } else { field }
}

/// Whether `text` is one or more digits.
#[inline(always)]
pub(super) fn is_number(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

/// Whether `text` starts like `shape`, in which `0` stands for any digit.
pub(super) fn has_shape(text: &[u8], shape: &[u8]) -> bool {
    let fits =
        |(&byte, &wanted): (&u8, &u8)| byte == wanted || wanted == b'0' && byte.is_ascii_digit();
    text.len() >= shape.len() && text.iter().zip(shape).all(fits)
}

/// Records that `line` is a bad row.
#[cold]
pub(super) fn reject(
    line: &Line,
    cause: impl std::fmt::Display,
    recorder: &mut Recorder,
) -> Parsed {
    recorder.add(Kind::BAD_ROW, line.id, || {
        format!("{cause}: {}", quoted(line.text))
    });
    Parsed::Skipped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_mark_is_found_at_every_place_of_every_length() {
        for length in 0..50 {
            let mut text = vec![b'a'; length];
            assert_eq!(find_any(&text, [b' ', b',']), None);
            for at in (0..length).rev() {
                text[at] = b" ,"[at % 2];
                assert_eq!(find_any(&text, [b' ', b',']), Some(at), "{length}");
            }
        }
    }
}
