//! What a line may be wrapped in, as a web server's is when syslog or a container runtime has stored
//! it.

use bumpalo::Bump;

use crate::column::Cell;

/// No envelope has more columns.
pub(crate) const MAX_COLUMNS: usize = 4;

/// One way to wrap a line.
pub(crate) struct Envelope {
    /// For `--verbose`.
    pub(crate) name: &'static str,
    pub(crate) columns: &'static [&'static str],
    /// `None` if the line has no such envelope.
    pub(crate) open: for<'a> fn(&'a [u8], &'a Bump) -> Option<Contents<'a>>,
}

/// What a line's envelope says and holds.
pub(crate) struct Contents<'a> {
    /// One for each of the envelope's columns, and then empty ones.
    pub(crate) cells: [Cell<'a>; MAX_COLUMNS],
    pub(crate) line: &'a [u8],
    /// The line goes on in the next envelope.
    pub(crate) is_partial: bool,
}

impl<'a> Contents<'a> {
    pub(crate) fn new<const N: usize>(own_cells: [Cell<'a>; N], line: &'a [u8]) -> Self {
        let mut cells = [Cell::default(); MAX_COLUMNS];
        cells[..N].copy_from_slice(&own_cells);
        Self {
            cells,
            line,
            is_partial: false,
        }
    }
}
