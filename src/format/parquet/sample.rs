//! The first rows of a Parquet file, for the query to learn how its strings write dates and numbers.

use std::sync::Arc;

use bumpalo::Bump;

use super::chunk::Pass;
use super::field::Selected;
use super::source::{GroupCursor, ParquetTable, RowSpan};
use crate::base::findings::Findings;
use crate::column::{Batch, Column, Recorder};
use crate::format::source::{CellEnds, Extent, Sample};

/// About as many as the sample of a text has.
const SAMPLE_ROWS: u64 = 16 << 10;
const HEAD_ROWS: u64 = 64;

/// Reads only the columns that the query will look at.
#[derive(Clone)]
pub(super) struct FirstRows {
    pub(super) table: Arc<ParquetTable>,
    pub(super) selected: Vec<Selected>,
    /// Where each of `selected` stands among the requested fields.
    pub(super) places: Vec<usize>,
    pub(super) field_count: usize,
}

impl FirstRows {
    /// Puts each column in its place, and leaves the others empty.
    fn arrange(&self, rows: &mut Batch) {
        let mut columns = vec![Column::missing(rows.len()); self.field_count];
        let mut lists = vec![None; self.field_count];
        for (index, &place) in self.places.iter().enumerate() {
            columns[place] = rows.columns[index];
            lists[place] = rows.lists.get(index).copied().flatten();
        }
        rows.columns = columns;
        rows.lists = lists;
    }
}

impl Sample for FirstRows {
    fn read(&self, extent: Extent, visit: &mut dyn FnMut(&Batch)) {
        let mut sink = |mut rows: Batch, _: &mut Recorder| {
            self.arrange(&mut rows);
            visit(&rows);
            Ok(())
        };
        let mut wanted = match extent {
            Extent::Head => HEAD_ROWS,
            Extent::Whole => SAMPLE_ROWS,
        };
        for (group, metadata) in self.table.metadata.row_groups().iter().enumerate() {
            let rows = wanted.min(metadata.num_rows() as u64);
            if rows == 0 {
                continue;
            }
            let span = RowSpan {
                group,
                rows: 0..rows,
            };
            let mut cursor = GroupCursor::new(&self.table, &self.selected, &span);
            let outcome = cursor.open(&span, Pass::Sample).and_then(|()| {
                cursor.read(rows, &mut Bump::new(), &mut Findings::default(), &mut sink)
            });
            // The workers will come to any damage again, and report it then.
            if outcome.is_err() {
                return;
            }
            wanted -= rows;
        }
    }

    fn is_short(&self) -> bool {
        self.table.metadata.file_metadata().num_rows() as u64 <= HEAD_ROWS
    }

    fn is_complete(&self) -> bool {
        self.table.metadata.file_metadata().num_rows() as u64 <= SAMPLE_ROWS
    }

    fn cell_ends(&self) -> CellEnds<'_> {
        CellEnds::Exact
    }

    fn may_hold(&self, _: u8) -> bool {
        true
    }

    fn may_hold_comma_in_number(&self) -> bool {
        true
    }

    fn to_owned(&self) -> Box<dyn Sample + Send + Sync> {
        Box::new(self.clone())
    }
}
