//! Takes apart cells that are arrays of JSON, whichever format they were in.

use bumpalo::Bump;

use super::paths::Paths;
use super::reader::JsonReader;
use crate::column::{Cell, List, Oddities};
use crate::format::header::EACH;

/// A path into an array, such as `[].sku` or `[].tags[]`. All workers share it.
pub(crate) struct ListPath {
    /// For each `[]`, the path from an element to the next array, or to the value.
    levels: Vec<Paths>,
    ends_in_key: bool,
}

impl ListPath {
    pub(crate) fn new(path: &str) -> Self {
        let levels = path.split(EACH).skip(1);
        Self {
            levels: levels
                .map(|within| Paths::new(vec![within.to_owned()]))
                .collect(),
            ends_in_key: !path.ends_with(EACH),
        }
    }

    /// Whether some element has had its last key, if it ends in one.
    pub(crate) fn is_seen(&self) -> bool {
        !self.ends_in_key || self.levels.iter().all(|paths| paths.is_seen(0))
    }

    /// `on_misfit` gets the row and the text of each value that should be an array and is none.
    pub(crate) fn read<'a>(
        &self,
        mut cells: &'a [Cell<'a>],
        region: &'a [u8],
        arena: &'a Bump,
        mut on_misfit: impl FnMut(usize, Cell<'a>),
    ) -> List<'a> {
        let mut all_starts: Vec<&[u32]> = Vec::new();
        let mut oddities = Oddities::default();
        for paths in &self.levels {
            let mut reader = JsonReader::new(paths);
            let mut elements = Vec::with_capacity(4 * cells.len());
            let starts = arena.alloc_slice_fill_copy(cells.len() + 1, 0);
            for (index, &cell) in cells.iter().enumerate() {
                let start = elements.len();
                let push = |element| elements.push(element);
                if !cell.is_empty() && reader.read_elements(cell, arena, push).is_err() {
                    elements.truncate(start);
                    on_misfit(row_of(index, &all_starts), cell);
                }
                if elements.len() == start {
                    elements.push(&[]);
                }
                starts[index + 1] = elements.len() as u32;
            }
            all_starts.push(starts);
            cells = arena.alloc_slice_copy(&elements);
        }
        for cell in cells {
            oddities.add(cell);
        }
        List {
            values: oddities.describe(cells, region).into(),
            starts: arena.alloc_slice_copy(&all_starts),
        }
    }
}

/// The row that has the element at `index` of the innermost of these levels.
fn row_of(index: usize, levels: &[&[u32]]) -> usize {
    let parent_of =
        |index, starts: &&[u32]| starts.partition_point(|&start| start as usize <= index) - 1;
    levels.iter().rev().fold(index, parent_of)
}
