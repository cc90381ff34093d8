//! What a system's sketches look like in a table. `scan` splits the table and detects its format.

use super::{System, spelling};
pub(crate) use crate::format::text::strict::TableFormat;
pub(super) use crate::format::text::strict::{Cell, Notation, Row};
use crate::format::text::table_format::CellEvidence;
pub(crate) use crate::format::text::table_format::FirstRow;

impl CellEvidence for System {
    fn is_null(&self, text: &[u8]) -> bool {
        spelling::is_null(text)
    }

    fn is_sketch(&self, text: &[u8]) -> bool {
        System::is_sketch(*self, text)
    }

    fn resembles_sketch(&self, text: &[u8]) -> bool {
        System::resembles_sketch(*self, text)
    }

    /// Text COPY doubles the backslash of PostgreSQL's `\x`.
    fn is_escaped_sketch(&self, raw: &[u8]) -> bool {
        raw.starts_with(b"\\\\x")
    }

    /// PostgreSQL's hex starts with a backslash, and its base64 is broken into lines.
    fn was_escaped_sketch(&self, text: &[u8]) -> bool {
        *self == Self::Postgres
            && System::resembles_sketch(*self, text)
            && (text.starts_with(b"\\") || text.contains(&b'\n'))
    }
}
