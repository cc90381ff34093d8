//! Batches of rows, stored by column, and the splitter that makes them from an index.

use bumpalo::Bump;

use super::lines::LineRecords;
use super::table::Table;
use super::{Field, Format, Index, Layout, Options, Recorder};
use crate::error::Result;
use crate::findings::Findings;

/// A cell borrows from the chunk or, if it had to be rewritten, from the batch's arena.
pub(crate) type Cell<'a> = &'a [u8];

pub(crate) struct Rows<'a> {
    /// Where each row starts in its piece.
    pub(crate) starts: &'a mut [u32],
    /// One for each wanted field, as long as `starts`.
    pub(crate) columns: Vec<&'a mut [Cell<'a>]>,
    /// For each field, whether all its cells are known to start and end with visible ASCII.
    pub(crate) is_plain: Vec<bool>,
    pub(crate) arena: &'a Bump,
}

impl<'a> Rows<'a> {
    pub(super) fn blank(rows: usize, columns: usize, arena: &'a Bump) -> Self {
        let column = |_| arena.alloc_slice_fill_copy(rows, Cell::default());
        Self {
            starts: arena.alloc_slice_fill_copy(rows, 0),
            columns: (0..columns).map(column).collect(),
            is_plain: vec![false; columns],
            arena,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn truncate(&mut self, rows: usize) {
        self.starts = &mut std::mem::take(&mut self.starts)[..rows];
        self.columns.iter_mut().for_each(|column| *column = &mut std::mem::take(column)[..rows]);
    }

    /// Keeps the rows whose flag is set.
    pub(crate) fn retain(&mut self, keep: &[bool]) {
        fn compact<T: Copy>(items: &mut [T], keep: &[bool]) -> usize {
            let mut kept = 0;
            // No branch: a filter that passes half of the rows would be mispredicted half of the time.
            for (row, &keep) in keep.iter().enumerate() {
                items[kept] = items[row];
                kept += usize::from(keep);
            }
            kept
        }
        if keep.contains(&false) {
            for column in &mut self.columns {
                compact(column, keep);
            }
            let kept = compact(self.starts, keep);
            self.truncate(kept);
        }
    }
}

/// Receives each batch.
pub(super) trait Consumer: FnMut(Rows, &mut Recorder) -> Result<()> {}

impl<F: FnMut(Rows, &mut Recorder) -> Result<()>> Consumer for F {}

/// Enough rows to pay for the calls between stages, and few enough that their cells stay in the first-level cache.
pub(super) fn batch_rows(columns: usize) -> usize {
    (4096 / columns.max(1)).clamp(64, 512)
}

/// Cuts the wanted fields out of one file's records.
pub(crate) enum Splitter {
    Table(Box<Table>),
    Lines(Box<LineRecords>),
}

impl Splitter {
    /// There is at least one field.
    pub(crate) fn new(layout: &Layout, options: &Options, fields: &[Field]) -> Self {
        if options.pattern.is_some() || matches!(layout.format, Format::Words | Format::Jsonl) {
            Self::Lines(Box::new(LineRecords::new(layout, options, fields)))
        } else {
            Self::Table(Box::new(Table::new(layout, options, fields.iter().map(Field::position).collect())))
        }
    }

    /// Passes the records of `index` to `consume`, a batch at a time. They are in `recorder`'s piece.
    pub(crate) fn split(
        &self,
        index: &Index,
        arena: &mut Bump,
        recorder: &mut Recorder,
        mut consume: impl FnMut(Rows, &mut Recorder) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Table(table) => table.split(index, arena, recorder, &mut consume),
            Self::Lines(lines) => lines.split(index, arena, recorder, &mut consume),
        }
    }

    /// Records what shows only once the whole file is read.
    pub(crate) fn finish(&self, findings: &mut Findings) {
        if let Self::Table(table) = self {
            table.finish(findings);
        }
    }

    /// Whether the file has had the field at this index. Only in JSON is that not known from the start.
    pub(crate) fn has_seen(&self, field: usize) -> bool {
        match self {
            Self::Table(_) => true,
            Self::Lines(lines) => lines.has_seen(field),
        }
    }
}
