//! The elements of a list in each row.

use bumpalo::Bump;

use super::form::Column;
use super::selection::Selection;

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

impl<'a> List<'a> {
    /// The lists of the selected rows.
    pub(super) fn take(self, rows: Selection, arena: &'a Bump) -> Self {
        let mut parents: Vec<_> = (0..rows.len())
            .map(|index| rows.row(index) as u32)
            .collect();
        let mut levels: Vec<&[u32]> = Vec::new();
        for starts in self.starts {
            let mut elements = Vec::new();
            let mut new_starts = vec![0];
            for parent in parents {
                elements.extend(starts[parent as usize]..starts[parent as usize + 1]);
                new_starts.push(elements.len() as u32);
            }
            levels.push(arena.alloc_slice_copy(&new_starts));
            parents = elements;
        }
        Self {
            values: self.values.take(Selection::Rows(&parents), arena),
            starts: arena.alloc_slice_copy(&levels),
        }
    }
}
