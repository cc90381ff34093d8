//! The elements of a list in each row.

use super::form::Column;

/// The elements of lists, or of lists within lists.
///
/// Each row, and each element that is a list itself, has at least one element: a missing one stands in
/// for an empty or missing list. So taking the elements apart loses no row.
#[derive(Clone, Copy)]
pub(crate) struct List<'a> {
    /// The elements at the innermost level.
    pub(crate) values: Column<'a>,
    /// For each level, from the outermost in: where the elements of each row, or of each element of the
    /// level before, start. The number of all elements follows.
    pub(crate) starts: &'a [&'a [u32]],
}
