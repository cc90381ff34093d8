//! Gives workers the batches of a Parquet file.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use bumpalo::Bump;
use parquet::file::metadata::ParquetMetaData;

use super::chunk::ChunkCursor;
use super::file::ParquetFile;
use super::page::WantedColumn;
use super::schedule::{Schedule, Span, Ticket};
use super::{Checked, footer};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind, Place, Position};
use crate::base::sys::lock;
use crate::column::{Batch, Locator, Recorder, RowId};
use crate::format::source::{Progress, Reader, Sink, Source};

/// How many rows a worker reads between two looks at the schedule.
const STEP_ROWS: u64 = 32 << 10;
/// More than for text, since a row of one or two columns costs so little that the calls between
/// stages would show.
const MAX_BATCH_ROWS: usize = 2048;

/// An open file, and what its footer says.
pub(super) struct Table {
    pub(super) id: FileId,
    pub(super) file: ParquetFile,
    pub(super) metadata: ParquetMetaData,
    /// How many rows come before each row group.
    pub(super) rows_before: Vec<u64>,
    pub(super) max_page_bytes: usize,
}

/// A wanted column, and the crate's number for it.
#[derive(Clone)]
pub(super) struct Selected {
    pub(super) leaf: usize,
    pub(super) column: WantedColumn,
}

/// What all readers of one file share.
pub(super) struct ParquetSource {
    pub(super) table: Arc<Table>,
    pub(super) selected: Vec<Selected>,
    pub(super) schedule: Mutex<Schedule>,
}

/// Reads on from some row of a row group, in all wanted columns at once.
pub(super) struct GroupCursor<'t> {
    table: &'t Table,
    selected: &'t [Selected],
    chunks: Vec<ChunkCursor<'t>>,
    /// The next row, counted from the start of the file.
    next: RowNumbers,
}

/// Why a cursor stopped early.
pub(super) enum Stop {
    /// The file is damaged at the cursor's row, with this message.
    Damaged(String),
    Sink(Error),
}

/// Numbers the rows of a batch from that of its first.
#[derive(Clone, Copy)]
struct RowNumbers {
    file: FileId,
    first: u64,
}

impl Locator for RowNumbers {
    fn position(&self, row: RowId) -> Position {
        Position {
            file: self.file,
            offset: self.first + u64::from(row),
        }
    }

    fn place(&self, row: RowId) -> Place {
        Place::Row(self.first + u64::from(row) + 1)
    }
}

fn in_column<T>(selected: &Selected, outcome: Checked<T>) -> Result<T, Stop> {
    outcome.map_err(|cause| {
        let name = quoted(selected.column.descriptor.path().string());
        Stop::Damaged(footer::damaged(&format!("in column {name}: {cause}")))
    })
}

impl<'t> GroupCursor<'t> {
    pub(super) fn new(table: &'t Table, selected: &'t [Selected], span: &Span) -> Self {
        let next = RowNumbers {
            file: table.id,
            first: table.rows_before[span.group] + span.rows.start,
        };
        Self {
            table,
            selected,
            chunks: Vec::new(),
            next,
        }
    }

    /// Goes to the start of `span`, which is the one that the cursor was made for.
    pub(super) fn open(&mut self, span: &Span) -> Result<(), Stop> {
        let table = self.table;
        for selected in self.selected {
            let metadata = table.metadata.row_group(span.group).column(selected.leaf);
            let chunk = ChunkCursor::open(
                &table.file,
                &selected.column,
                metadata,
                table.max_page_bytes,
                span.rows.start,
            );
            self.chunks.push(in_column(selected, chunk)?);
        }
        Ok(())
    }

    /// Gives `sink` the next rows, in batches that end wherever some column's page does.
    pub(super) fn read(
        &mut self,
        mut rows: u64,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<(), Stop> {
        let most = (MAX_BATCH_ROWS / self.chunks.len().max(1)).max(MAX_BATCH_ROWS / 8);
        while rows > 0 {
            let mut count = most.min(rows as usize);
            for (chunk, selected) in self.chunks.iter_mut().zip(self.selected) {
                count = count.min(in_column(selected, chunk.rows_at_hand())?);
            }
            arena.reset();
            let mut columns = Vec::with_capacity(self.chunks.len());
            for (chunk, selected) in self.chunks.iter_mut().zip(self.selected) {
                columns.push(in_column(selected, chunk.take(count, arena))?);
            }
            let ids = arena.alloc_slice_fill_with(count, |row| row as RowId);
            let batch = Batch {
                ids,
                columns,
                text: &[],
                may_have_invalid_text: false,
                arena,
            };
            sink(batch, &mut Recorder::new(&self.next, findings)).map_err(Stop::Sink)?;
            self.next.first += count as u64;
            rows -= count as u64;
        }
        Ok(())
    }

    fn expect_end(&mut self) -> Result<(), Stop> {
        for (chunk, selected) in self.chunks.iter_mut().zip(self.selected) {
            in_column(selected, chunk.expect_end())?;
        }
        Ok(())
    }
}

impl Source for ParquetSource {
    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(ParquetReader {
            source: self,
            arena: Bump::new(),
        })
    }

    fn finish(&self, _: &mut Findings) {}

    fn has_seen(&self, _: usize) -> bool {
        true
    }
}

/// One worker's way into the file.
struct ParquetReader<'s> {
    source: &'s ParquetSource,
    arena: Bump,
}

impl ParquetReader<'_> {
    fn read_span(
        &mut self,
        ticket: Ticket,
        span: &Span,
        cursor: &mut GroupCursor,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<(), Stop> {
        let table = &self.source.table;
        let group = table.metadata.row_group(span.group);
        let group_rows = group.num_rows() as u64;
        let bytes_per_row = group.compressed_size() as f64 / group_rows as f64;
        cursor.open(span)?;
        while let Some(Range { start, end }) = self.next_step(ticket) {
            cursor.read(end - start, &mut self.arena, findings, sink)?;
            table
                .file
                .bytes
                .count_as_read(((end - start) as f64 * bytes_per_row) as u64);
            if end == group_rows {
                cursor.expect_end()?;
            }
        }
        Ok(())
    }

    fn next_step(&self, ticket: Ticket) -> Option<Range<u64>> {
        lock(&self.source.schedule).advance(ticket, STEP_ROWS)
    }
}

impl Reader for ParquetReader<'_> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let source = self.source;
        let Some((ticket, span)) = lock(&source.schedule).claim() else {
            return Ok(Progress::Exhausted);
        };
        let mut cursor = GroupCursor::new(&source.table, &source.selected, &span);
        match self.read_span(ticket, &span, &mut cursor, findings, sink) {
            Ok(()) => {}
            Err(Stop::Sink(error)) => return Err(error),
            Err(Stop::Damaged(message)) => {
                lock(&source.schedule).abandon(ticket);
                // Where damage first shows depends on where a worker started, so no row is named.
                findings.add(Kind::FATAL, cursor.next.position(0), || {
                    (Place::WholeFile, message)
                });
            }
        }
        Ok(Progress::Advanced)
    }
}
