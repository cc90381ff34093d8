//! What the caller knows of a table before it is read.

use crate::format::text::strict::TableFormat;

/// Recognises the cells that hold sketches. They are the one thing known to be in the table, so
/// they show which reading of it is right.
pub(crate) trait CellEvidence {
    /// Whether a cell in the place of a sketch says NULL.
    fn is_null(&self, text: &[u8]) -> bool;

    /// Whether a cell is a whole sketch.
    fn is_sketch(&self, text: &[u8]) -> bool;

    /// Whether a cell is a sketch, whole or damaged.
    fn resembles_sketch(&self, text: &[u8]) -> bool;

    /// Whether a cell that is as it stands in the file is a sketch with a backslash escape.
    fn is_escaped_sketch(&self, raw: &[u8]) -> bool;

    /// Whether a cell whose escapes were undone is a sketch that must have had some.
    fn was_escaped_sketch(&self, text: &[u8]) -> bool;
}

/// What the first row of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FirstRow {
    Header,
    Data,
}

/// What the flags say about a table. `None` leaves a matter to detection.
pub(crate) struct Given<'a> {
    pub(crate) format: Option<TableFormat>,
    pub(crate) first_row: Option<FirstRow>,
    /// The positions of the sketch fields that were given by number.
    pub(crate) sketch_fields: &'a [usize],
    pub(crate) cells: &'a dyn CellEvidence,
}
