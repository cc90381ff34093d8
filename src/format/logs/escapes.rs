//! Undoes backslash escapes, so that a value counts alike however it was written.

use bumpalo::Bump;

use super::syntax::find_any;
use crate::base::bytes::hex_value;

/// Which escapes a format has. All have `\\` and `\xhh`. Any other backslash is data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Escapes {
    /// Only those, as Zeek writes.
    Hex,
    /// Also `\"`, control characters such as `\n`, and code points such as `\u00e9`.
    C,
}

/// What one escape stands for.
enum Unescaped {
    Byte(u8),
    Character(char),
}

/// An escape that was read.
struct LogEscape {
    meaning: Unescaped,
    /// How many bytes it is written with.
    length: usize,
}

impl Escapes {
    /// The value that `field` stands for. Only one with a backslash is copied.
    #[inline(always)]
    pub(super) fn decode<'a>(self, field: &'a [u8], arena: &'a Bump) -> &'a [u8] {
        if find_any(field, [b'\\']).is_none() {
            return field;
        }
        self.rewrite(field, arena)
    }

    #[inline(never)]
    fn rewrite<'a>(self, mut field: &[u8], arena: &'a Bump) -> &'a [u8] {
        // No escape is shorter than what it stands for.
        let value = arena.alloc_slice_fill_copy(field.len(), 0);
        let mut length = 0;
        while let Some(&first) = field.first() {
            let escape = self.read(field).unwrap_or(LogEscape {
                meaning: Unescaped::Byte(first),
                length: 1,
            });
            match escape.meaning {
                Unescaped::Byte(byte) => {
                    value[length] = byte;
                    length += 1;
                }
                Unescaped::Character(c) => length += c.encode_utf8(&mut value[length..]).len(),
            }
            field = &field[escape.length..];
        }
        &value[..length]
    }

    /// The escape that `text` starts with.
    fn read(self, text: &[u8]) -> Option<LogEscape> {
        let [b'\\', letter, digits @ ..] = text else {
            return None;
        };
        let byte = match letter {
            b'x' => {
                return Some(LogEscape {
                    meaning: Unescaped::Byte(hex_value(digits, 2)? as u8),
                    length: r"\xhh".len(),
                });
            }
            b'\\' => b'\\',
            _ if self == Self::Hex => return None,
            b'u' => return utf16_escape(digits),
            b'U' => return character(hex_value(digits, 8)?, r"\Uhhhhhhhh".len()),
            b'"' | b'/' => *letter,
            b'a' => 0x07,
            b'b' => 0x08,
            b't' => b'\t',
            b'n' => b'\n',
            b'v' => 0x0b,
            b'f' => 0x0c,
            b'r' => b'\r',
            _ => return None,
        };
        Some(LogEscape {
            meaning: Unescaped::Byte(byte),
            length: 2,
        })
    }
}

/// Reads what follows `\u`: a character, or a surrogate and the escape of its partner.
fn utf16_escape(text: &[u8]) -> Option<LogEscape> {
    const LENGTH: usize = r"\uhhhh".len();
    let first = hex_value(text, 4)?;
    if let Some(escape) = character(first, LENGTH) {
        return Some(escape);
    }
    let second = hex_value(text[4..].strip_prefix(b"\\u")?, 4)?;
    let pair = char::decode_utf16([first as u16, second as u16]).next()?;
    character(pair.ok()?.into(), 2 * LENGTH)
}

fn character(code_point: u32, length: usize) -> Option<LogEscape> {
    Some(LogEscape {
        meaning: Unescaped::Character(char::from_u32(code_point)?),
        length,
    })
}
