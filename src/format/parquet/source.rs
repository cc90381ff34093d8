//! Gives workers the batches of a Parquet file.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use ahash::AHashMap;
use bumpalo::Bump;
use parquet::file::metadata::ParquetMetaData;
use roaring::RoaringTreemap;

use super::Checked;
use super::chunk::{ChunkCursor, ColumnChunk, Pass};
use super::field::{FieldCursor, Reading, Selected};
use super::file::ParquetFile;
use super::footer;
use super::page_list::PageList;
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind, Place, Position};
use crate::base::partition::Budget;
use crate::base::sys::lock;
use crate::column::{Batch, Column, Locator, Recorder, RowId};
use crate::format::source::{Progress, Reader, Sink, Source};
use crate::storage::Pieces;

/// How many rows a worker reads between two looks at what is unread. A row group is divided only at
/// multiples of it, so that its batches are the same on any number of threads.
const STEP_ROWS: u64 = 32 << 10;
/// Starting in the middle of a group costs the way there in each column's page, and each stage must
/// learn the dictionaries anew. That pays from about this many rows on.
const LEAST_ROWS_TO_DIVIDE: u64 = 4 * STEP_ROWS;
/// More than for text, since a row of one or two columns costs so little that the calls between
/// stages would show.
const MAX_BATCH_ROWS: usize = 2048;
/// A batch has fewer rows if their lists would have more elements than this on average.
const MAX_BATCH_ENTRIES: usize = 8192;

/// An open file, and what its footer says.
pub(super) struct ParquetTable {
    pub(super) id: FileId,
    pub(super) file: ParquetFile,
    pub(super) metadata: ParquetMetaData,
    /// How many rows come before each row group.
    pub(super) rows_before: Vec<u64>,
    /// The rows that its table has deleted, counted from the start of the file.
    pub(super) deleted: RoaringTreemap,
    pub(super) max_page_bytes: usize,
    /// The column chunks that are being read, by row group and leaf.
    pub(super) open_chunks: Mutex<AHashMap<(usize, usize), Arc<ColumnChunk>>>,
}

impl ParquetTable {
    /// How many rows of `span` are not deleted.
    pub(super) fn live_rows(&self, span: &RowSpan) -> u64 {
        let first = self.rows_before[span.group];
        span.len()
            - self
                .deleted
                .range_cardinality(first + span.rows.start..first + span.rows.end)
    }

    /// Takes the deleted rows out of a batch that starts at the row `first`.
    fn drop_deleted(&self, batch: &mut Batch, first: u64) {
        if self.deleted.is_empty() {
            return;
        }
        let is_live = batch.arena.alloc_slice_fill_copy(batch.len(), true);
        let mut deleted = self.deleted.iter();
        deleted.advance_to(first);
        for row in deleted.take_while(|&row| row < first + batch.len() as u64) {
            is_live[(row - first) as usize] = false;
        }
        batch.retain(batch.all_rows().narrow(is_live, batch.arena));
    }

    /// If the file is remote, calls `action` for each stretch of a row group that has selected chunks.
    /// Returns how many bytes those have.
    pub(super) fn for_remote_chunks(
        &self,
        group: usize,
        selected: &[Selected],
        action: fn(&Pieces, Range<u64>),
    ) -> u64 {
        let Some(pieces) = self.file.bytes.pieces() else {
            return 0;
        };
        let metadata = self.metadata.row_group(group);
        let leaves = selected.iter().flat_map(|selected| &selected.leaves);
        // A chunk that lies outside the file is left to its reader.
        let chunks =
            leaves.flat_map(|column| footer::byte_range(metadata.column(column.leaf), &self.file));
        let mut stretches: Vec<_> = chunks.collect();
        stretches.sort_by_key(|chunk| chunk.start);
        stretches.dedup_by(|next, stretch| {
            let is_adjacent = next.start <= stretch.end;
            if is_adjacent {
                stretch.end = stretch.end.max(next.end);
            }
            is_adjacent
        });
        let mut bytes = 0;
        for stretch in stretches {
            bytes += stretch.end - stretch.start;
            action(pieces, stretch);
        }
        bytes
    }

    fn chunk(&self, group: usize, leaf: usize) -> Checked<Arc<ColumnChunk>> {
        if let Some(chunk) = lock(&self.open_chunks).get(&(group, leaf)) {
            return Ok(Arc::clone(chunk));
        }
        let metadata = self.metadata.row_group(group);
        let rows = metadata.num_rows() as u64;
        let list = PageList::read(&self.file, metadata.column(leaf), rows, self.max_page_bytes)?;
        // Another reader may have been quicker.
        let mut open_chunks = lock(&self.open_chunks);
        let chunk = open_chunks.entry((group, leaf));
        Ok(Arc::clone(
            chunk.or_insert_with(|| Arc::new(ColumnChunk::new(list))),
        ))
    }
}

/// What all readers of one file share.
pub(super) struct ParquetSource {
    pub(super) table: Arc<ParquetTable>,
    pub(super) selected: Vec<Selected>,
    pub(super) unread: Mutex<UnreadRows>,
    pub(super) has_skipped_rows: bool,
}

/// Rows of one row group.
#[derive(Clone)]
pub(super) struct RowSpan {
    pub(super) group: usize,
    /// Counted from the start of the group.
    pub(super) rows: Range<u64>,
}

impl RowSpan {
    fn len(&self) -> u64 {
        self.rows.end - self.rows.start
    }
}

/// The rows that no reader has come to. A reader keeps to one span, so that the readers
/// decompress different pages.
pub(super) struct UnreadRows {
    spans: Vec<RowSpan>,
    /// So many of the first spans have a reader.
    claimed: usize,
    /// Within lists, the way to a row leads through all before it.
    is_divisible: bool,
}

impl UnreadRows {
    pub(super) fn new(spans: Vec<RowSpan>, selected: &[Selected]) -> Self {
        Self {
            spans,
            claimed: 0,
            is_divisible: selected.iter().all(|field| field.reading == Reading::Flat),
        }
    }

    /// The row group in which the next claim is likely to be.
    fn next_group(&self) -> Option<usize> {
        let longest = || {
            self.spans
                .iter()
                .max_by_key(|span| span.len())
                .filter(|span| span.len() > 0)
        };
        Some(self.spans.get(self.claimed).or_else(longest)?.group)
    }

    /// A span that has no reader, with its index. If all have one, the longest gives up its later
    /// half.
    fn claim(&mut self) -> Option<(usize, RowSpan)> {
        let index = self.claimed;
        if index == self.spans.len() {
            let longest = self.spans.iter_mut().max_by_key(|span| span.len())?;
            if longest.len() < LEAST_ROWS_TO_DIVIDE || !self.is_divisible {
                return None;
            }
            let mut later = longest.clone();
            later.rows.start += longest.len() / 2 / STEP_ROWS * STEP_ROWS;
            longest.rows.end = later.rows.start;
            self.spans.push(later);
        }
        self.claimed += 1;
        Some((index, self.spans[index].clone()))
    }

    /// Takes a step of rows off the start of the span at `index`.
    fn next_step(&mut self, index: usize) -> Option<Range<u64>> {
        let rows = &mut self.spans[index].rows;
        let step = rows.start..rows.end.min(rows.start + STEP_ROWS);
        rows.start = step.end;
        (!step.is_empty()).then_some(step)
    }
}

/// Reads on from some row of a row group, in all wanted columns at once.
pub(super) struct GroupCursor<'t> {
    table: &'t ParquetTable,
    selected: &'t [Selected],
    fields: Vec<FieldCursor<'t>>,
    /// That of a batch.
    most_rows: usize,
    /// The next row, counted from the start of the file.
    next: RowNumbers,
}

/// Why a cursor stopped early.
pub(super) enum Stop {
    /// The file cannot be read at the cursor's row, for this cause.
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
        let name = quoted(selected.leaves[0].descriptor.path().string());
        Stop::Damaged(format!("in column {name}: {cause}"))
    })
}

impl<'t> GroupCursor<'t> {
    pub(super) fn new(table: &'t ParquetTable, selected: &'t [Selected], span: &RowSpan) -> Self {
        let next = RowNumbers {
            file: table.id,
            first: table.rows_before[span.group] + span.rows.start,
        };
        Self {
            table,
            selected,
            fields: Vec::new(),
            most_rows: (MAX_BATCH_ROWS / selected.len().max(1)).max(MAX_BATCH_ROWS / 8),
            next,
        }
    }

    /// Goes to the start of `span`, which is the one that the cursor was made for.
    pub(super) fn open(&mut self, span: &RowSpan, pass: Pass) -> Result<(), Stop> {
        let table = self.table;
        let group = table.metadata.row_group(span.group);
        table.for_remote_chunks(span.group, self.selected, Pieces::fetch);
        for selected in self.selected {
            let mut chunks = Vec::new();
            for column in &selected.leaves {
                let metadata = group.column(column.leaf);
                let chunk = in_column(selected, table.chunk(span.group, column.leaf))?;
                let cursor =
                    ChunkCursor::new(&table.file, column, chunk, metadata, span.rows.start, pass);
                chunks.push(in_column(selected, cursor)?);

                let entries_per_row = (metadata.num_values() / group.num_rows()).max(1) as usize;
                self.most_rows = self
                    .most_rows
                    .min(MAX_BATCH_ENTRIES.div_ceil(entries_per_row));
            }
            self.fields.push(FieldCursor::new(selected, chunks));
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
        while rows > 0 {
            let mut count = self.most_rows.min(rows as usize);
            for (field, selected) in self.fields.iter_mut().zip(self.selected) {
                count = count.min(in_column(selected, field.rows_at_hand())?);
            }
            arena.reset();
            let mut columns = Vec::with_capacity(self.selected.len());
            let mut lists = Vec::new();
            for (field, selected) in self.fields.iter_mut().zip(self.selected) {
                let list = in_column(selected, field.take(count, arena))?;
                if list.starts.is_empty() {
                    columns.push(list.values);
                } else {
                    lists.resize(self.selected.len(), None);
                    lists[columns.len()] = Some(list);
                    columns.push(Column::missing(count));
                }
            }
            let ids = arena.alloc_slice_fill_with(count, |row| row as RowId);
            let mut batch = Batch {
                ids,
                columns,
                lists,
                text: &[],
                may_have_invalid_text: false,
                arena,
            };
            self.table.drop_deleted(&mut batch, self.next.first);
            if batch.len() > 0 {
                sink(batch, &mut Recorder::new(&self.next, findings)).map_err(Stop::Sink)?;
            }
            self.next.first += count as u64;
            rows -= count as u64;
        }
        Ok(())
    }
}

impl ParquetSource {
    /// About the most memory that reading the next span will take. Damage is left to its reader.
    fn page_bytes_of_next_claim(&self) -> usize {
        let Some(group) = lock(&self.unread).next_group() else {
            return 0;
        };
        let fetched_bytes = self
            .table
            .for_remote_chunks(group, &self.selected, Pieces::fetch);
        let leaves = self.selected.iter().flat_map(|selected| &selected.leaves);
        let chunks = leaves.flat_map(|column| self.table.chunk(group, column.leaf));
        let page_bytes: usize = chunks.map(|chunk| chunk.most_bytes_at_once()).sum();
        fetched_bytes as usize + page_bytes
    }
}

impl Source for ParquetSource {
    fn reader<'s>(&'s self, budget: &'s Budget) -> Box<dyn Reader + 's> {
        Box::new(ParquetReader {
            source: self,
            budget,
            arena: Bump::new(),
        })
    }

    fn finish(&self, _: &mut Findings) {}

    fn has_seen(&self, field: usize) -> bool {
        self.has_skipped_rows || self.selected[field].is_seen.load(Relaxed)
    }
}

/// One worker's way into the file.
struct ParquetReader<'s> {
    source: &'s ParquetSource,
    budget: &'s Budget,
    arena: Bump,
}

impl ParquetReader<'_> {
    fn read_span(
        &mut self,
        index: usize,
        span: &RowSpan,
        cursor: &mut GroupCursor,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<(), Stop> {
        let table = &self.source.table;
        let group = table.metadata.row_group(span.group);
        let group_rows = group.num_rows() as u64;
        let bytes_per_row = group.compressed_size() as f64 / group_rows as f64;
        cursor.open(span, Pass::Count)?;
        let mut rows_read = 0;
        while let Some(Range { start, end }) = self.next_step(index) {
            cursor.read(end - start, &mut self.arena, findings, sink)?;
            table
                .file
                .bytes
                .count_as_read(((end - start) as f64 * bytes_per_row) as u64);
            rows_read += end - start;
        }
        // Row groups are divided only near the end of the file, and those are closed with it.
        if rows_read == group_rows {
            lock(&table.open_chunks).retain(|&(group, _), _| group != span.group);
            table.for_remote_chunks(span.group, &self.source.selected, Pieces::release);
        }
        Ok(())
    }

    fn next_step(&self, index: usize) -> Option<Range<u64>> {
        lock(&self.source.unread).next_step(index)
    }
}

impl Reader for ParquetReader<'_> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let source = self.source;
        // A reader that has to wait claims nothing yet, so that the others keep the rows in order.
        let _reservation = self.budget.reserve_pages(source.page_bytes_of_next_claim());
        let Some((index, span)) = lock(&source.unread).claim() else {
            return Ok(Progress::Exhausted);
        };
        let mut cursor = GroupCursor::new(&source.table, &source.selected, &span);
        match self.read_span(index, &span, &mut cursor, findings, sink) {
            Ok(()) => {}
            Err(Stop::Sink(error)) => return Err(error),
            Err(Stop::Damaged(cause)) => {
                lock(&source.unread).spans[index].rows = 0..0;
                // Where damage first shows depends on where a worker started, so no row is named.
                findings.add(Kind::FATAL, cursor.next.position(0), || {
                    (Place::WholeFile, source.table.file.explain(&cause))
                });
            }
        }
        Ok(Progress::Advanced)
    }
}

#[cfg(test)]
mod tests {
    use super::{RowSpan, STEP_ROWS, UnreadRows};

    #[test]
    fn a_row_group_is_read_in_the_same_steps_by_any_number_of_readers() {
        let rows = 31 * STEP_ROWS + 5;
        let step_at = |start| start..rows.min(start + STEP_ROWS);
        let expected: Vec<_> = (0..rows).step_by(STEP_ROWS as usize).map(step_at).collect();
        for readers in 1..=8 {
            let mut unread = UnreadRows::new(
                vec![RowSpan {
                    group: 0,
                    rows: 0..rows,
                }],
                &[],
            );
            let mut steps = Vec::new();
            for reader in 0..readers {
                assert_eq!(unread.claim().unwrap().0, reader);
                steps.extend(unread.next_step(reader));
            }
            for reader in 0..readers {
                steps.extend(std::iter::from_fn(|| unread.next_step(reader)));
            }
            steps.sort_by_key(|step| step.start);
            assert_eq!(steps, expected);
        }
    }
}
