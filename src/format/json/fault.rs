//! The reasons for which a line of JSON is refused.

use std::fmt;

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
