//! Steps over numbers, keywords, punctuation and blanks. Each function takes the offset at which
//! to start, and returns the one that it has reached, or the reason for which the JSON is refused.

use std::fmt;

/// The offset that a step has reached, or the fault that stopped it.
pub(super) type Step = Result<usize, Fault>;

/// Past the end of `text` this is a NUL, which stops every loop.
#[inline(always)]
pub(super) fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

/// Skips spaces, tabs and line ends.
#[inline(always)]
pub(super) fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while matches!(byte_at(text, at), b' ' | b'\t' | b'\n' | b'\r') {
        at += 1;
    }
    at
}

/// The offset of `wanted`, which must be the next byte that is not blank.
#[inline(always)]
pub(super) fn expect(text: &[u8], at: usize, wanted: u8) -> Step {
    if byte_at(text, at) == wanted {
        return Ok(at);
    }
    let at = skip_blanks(text, at);
    if byte_at(text, at) == wanted {
        Ok(at)
    } else {
        Err(Fault::Syntax(at))
    }
}

/// Skips `true`, `false` or `null`.
#[inline(always)]
pub(super) fn skip_keyword(text: &[u8], at: usize, keyword: &[u8]) -> Step {
    if text[at..].starts_with(keyword) {
        Ok(at + keyword.len())
    } else {
        Err(Fault::Syntax(at))
    }
}

#[inline(always)]
pub(super) fn skip_number(text: &[u8], mut at: usize) -> Step {
    at += usize::from(byte_at(text, at) == b'-');
    // No digit may follow a leading zero.
    if byte_at(text, at) == b'0' {
        at += 1;
    } else {
        at = skip_digits(text, at)?;
    }
    if byte_at(text, at) == b'.' {
        at = skip_digits(text, at + 1)?;
    }
    if matches!(byte_at(text, at), b'e' | b'E') {
        let has_sign = matches!(byte_at(text, at + 1), b'+' | b'-');
        at = skip_digits(text, at + 1 + usize::from(has_sign))?;
    }
    Ok(at)
}

/// Skips one digit or more, eight at a time so that the length of a number costs no mispredicted
/// branch.
#[inline(always)]
fn skip_digits(text: &[u8], start: usize) -> Step {
    /// Multiplying a byte by this repeats it in all eight bytes of a word.
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let mut at = start;
    while let Some(&word) = text.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        // A digit becomes its value, and any other byte 10 or more.
        let values = u64::from_le_bytes(word) ^ (EACH_BYTE * u64::from(b'0'));
        // A byte of 10 or more has its top bit set either after this addition or before it. A
        // carry can spoil only the bytes after the first such one.
        let raised = values.wrapping_add(EACH_BYTE * (0x80 - 10));
        let not_digits = (raised | values) & (EACH_BYTE * 0x80);
        if not_digits != 0 {
            at += not_digits.trailing_zeros() as usize / 8;
            return require_digits(start, at);
        }
        at += 8;
    }
    while byte_at(text, at).is_ascii_digit() {
        at += 1;
    }
    require_digits(start, at)
}

/// Returns `end`, unless the run of digits from `start` to there is empty.
#[inline(always)]
fn require_digits(start: usize, end: usize) -> Step {
    if end > start {
        Ok(end)
    } else {
        Err(Fault::Syntax(end))
    }
}

/// Arrays and objects nested deeper than this are refused, which bounds the recursion.
pub(crate) const MAX_DEPTH: usize = 128;

/// Why a line is not one JSON object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// It starts with neither `{` nor `[`.
    NotAnObject,
    /// It starts with `[`.
    Array,
    /// It is nested deeper than [`MAX_DEPTH`].
    TooDeep,
    /// The byte at this offset in the line cannot stand there.
    Syntax(usize),
}

impl Fault {
    /// The offset of the byte that is wrong, if one is.
    pub(crate) fn offset(self) -> Option<usize> {
        match self {
            Self::Syntax(at) => Some(at),
            Self::NotAnObject | Self::Array | Self::TooDeep => None,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnObject => {
                f.write_str("the line is not a JSON object; for comments see --comment")
            }
            Self::Array => f.write_str(
                "a JSON array starts here; --input-format json reads its objects as rows",
            ),
            Self::TooDeep => write!(f, "the JSON is nested more than {MAX_DEPTH} deep"),
            Self::Syntax(at) => write!(
                f,
                "invalid JSON at byte {} of the line; each line must be one whole object, unless \
                 --input-format json is given",
                at + 1
            ),
        }
    }
}
