//! What the flags say about the punctuation of the input.

use super::index::{Backend, Dialect};

/// What the flags say. `None` leaves a matter to detection.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) delimiter: Option<Vec<u8>>,
    /// `Some(None)` turns quotes off.
    pub(crate) quote: Option<Option<u8>>,
    pub(crate) escape: Option<u8>,
    pub(crate) comment: Option<u8>,
    pub(crate) has_header: bool,
    pub(crate) skip_lines: Option<u64>,
    /// `--null '\N'` was given, a sign of a database's dump.
    pub(crate) has_null_marker: bool,
    pub(crate) keeps_blank_lines: bool,
    /// The path of the JSON array that holds the rows.
    pub(crate) records: Option<String>,
    pub(crate) backend: Backend,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            delimiter: None,
            quote: None,
            escape: None,
            comment: None,
            has_header: true,
            skip_lines: None,
            has_null_marker: false,
            keeps_blank_lines: false,
            records: None,
            backend: Backend::fastest(),
        }
    }
}

impl Options {
    /// Whether the splitter empties `\N` itself. Once escapes are decoded it could not be told from
    /// `\\N`.
    pub(crate) fn empties_null_marker(&self, dialect: &Dialect) -> bool {
        self.has_null_marker && dialect.escape == Some(b'\\')
    }
}
