//! The answer to a query, as `count`, `estimate` and `--exact` hand it to the report.

use super::KeySpec;

/// A count with its 95 % bounds. All three are equal when the count is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Figure {
    pub(crate) distinct: u64,
    pub(crate) lower: u64,
    pub(crate) upper: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row<'a> {
    /// The group's key as a tuple with one member for each of [`Counts::keys`]; `None` in a `--total` row.
    pub(crate) key: Option<&'a [u8]>,
    /// An index into [`Counts::columns`].
    pub(crate) column: usize,
    pub(crate) figure: Figure,
}

pub(crate) struct Counts<'a> {
    pub(crate) keys: &'a [KeySpec],
    pub(crate) columns: &'a [String],
    /// In the order they are printed.
    pub(crate) rows: Vec<Row<'a>>,
    /// The true count of each row, under `--compare`.
    pub(crate) exact: Option<Vec<u64>>,
}
