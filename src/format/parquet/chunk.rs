//! Reads one column of one row group, which Parquet calls a *column chunk*, page by page.

use std::ops::Range;

use bumpalo::Bump;
use parquet::column::page::Page;
use parquet::file::metadata::ColumnChunkMetaData;

use super::decompressor::Decompressor;
use super::file::ParquetFile;
use super::page::{DataPage, WantedColumn, read_dictionary};
use super::page_header::{PageHeader, PageKind};
use super::{Checked, footer};
use crate::column::{Column, Dictionary};

/// Most headers fit. One with long statistics is read again with more.
const FIRST_HEADER_BYTES: usize = 256;
const MAX_HEADER_BYTES: usize = 16 << 20;
/// How many rows are skipped at a time.
const SKIP_ROWS: usize = 4096;

/// A place in a column chunk.
pub(super) struct ChunkCursor<'f> {
    file: &'f ParquetFile,
    column: &'f WantedColumn,
    decompressor: Decompressor,
    /// No page may be larger once it is decompressed.
    max_page_bytes: usize,
    /// The pages that are still to come.
    unread: Range<u64>,
    dictionary: Option<Page>,
    /// Those of `dictionary`, once a page has needed them.
    entries: Option<Dictionary>,
    page: Option<DataPage>,
}

impl<'f> ChunkCursor<'f> {
    /// A cursor at the row `first_row` of the chunk.
    pub(super) fn open(
        file: &'f ParquetFile,
        column: &'f WantedColumn,
        metadata: &ColumnChunkMetaData,
        max_page_bytes: usize,
        first_row: u64,
    ) -> Checked<Self> {
        let unread = footer::byte_range(metadata, file)?;
        let mut cursor = Self {
            file,
            column,
            decompressor: file.guard.call(|| Decompressor::new(metadata))?,
            max_page_bytes,
            unread,
            dictionary: None,
            entries: None,
            page: None,
        };
        let mut rows_before = cursor.load_page(first_row)?;
        // Within a page, the way to a row leads through those before it.
        let mut arena = Bump::new();
        while rows_before > 0 {
            let rows = rows_before.min(SKIP_ROWS);
            cursor.take(rows, &arena)?;
            arena.reset();
            rows_before -= rows;
        }
        Ok(cursor)
    }

    /// How many rows can be taken at once. It is at least 1; a chunk that has ended is an error.
    pub(super) fn rows_at_hand(&mut self) -> Checked<usize> {
        if self.rows_left_in_page() == 0 {
            self.load_page(0)?;
        }
        Ok(self.rows_left_in_page())
    }

    fn rows_left_in_page(&self) -> usize {
        self.page.as_ref().map_or(0, |page| page.rows_left)
    }

    /// The next rows, of which [`ChunkCursor::rows_at_hand`] has promised at least so many.
    pub(super) fn take<'a>(&'a mut self, rows: usize, arena: &'a Bump) -> Checked<Column<'a>> {
        let page = self.page.as_mut().ok_or("a column has no pages")?;
        page.take(
            rows,
            self.column,
            self.entries.as_ref(),
            &self.file.guard,
            arena,
        )
    }

    /// Fails if there are rows beyond the last that was taken. They would not be counted.
    pub(super) fn expect_end(&mut self) -> Checked<()> {
        let mut has_rows = self.rows_left_in_page() > 0;
        // What follows the last page is not always a page, since some writers give too long a size.
        while !has_rows && let Ok(header) = self.next_header() {
            has_rows = header.kind == PageKind::Data && header.values > 0;
            self.skip_page(header);
        }
        if has_rows {
            Err("a column has more rows than its row group".into())
        } else {
            Ok(())
        }
    }

    /// Loads the page that has the row `rows_ahead` from here. Returns that row's place in it.
    fn load_page(&mut self, mut rows_ahead: u64) -> Checked<usize> {
        // The last page's memory can then serve the next.
        self.page = None;
        let page = loop {
            let header = self.next_header()?;
            match header.kind {
                PageKind::Data if header.values as u64 > rows_ahead => {
                    break self.read_page(header)?;
                }
                PageKind::Data => rows_ahead -= header.values as u64,
                PageKind::Dictionary if self.dictionary.is_some() => {
                    return Err("a column has two dictionaries".into());
                }
                PageKind::Dictionary => {
                    self.dictionary = Some(self.read_page(header)?);
                    continue;
                }
                PageKind::Other => {}
            }
            self.skip_page(header);
        };
        if !page.is_data_page() || page.num_values() as u64 <= rows_ahead {
            return Err("a page does not fit its header".into());
        }

        let page = DataPage::new(self.column, page, self.dictionary.as_ref())?;
        if page.has_codes()
            && self.entries.is_none()
            && let Some(dictionary) = &self.dictionary
        {
            self.entries = Some(read_dictionary(self.column.value_type, dictionary)?);
        }
        self.page = Some(page);
        Ok(rows_ahead as usize)
    }

    fn next_header(&self) -> Checked<PageHeader> {
        let available = usize::try_from(self.unread.end - self.unread.start).unwrap_or(usize::MAX);
        if available == 0 {
            return Err("a column has fewer rows than its row group".into());
        }
        let mut length = FIRST_HEADER_BYTES;
        loop {
            match PageHeader::parse(&self.file.read(self.unread.start, length.min(available))?) {
                Some(header) if header.size + header.stored_size <= available => return Ok(header),
                Some(_) => return Err("a page runs past the end of its column".into()),
                None if length < available.min(MAX_HEADER_BYTES) => length *= 16,
                None => return Err("a page's header cannot be read".into()),
            }
        }
    }

    fn skip_page(&mut self, header: PageHeader) {
        self.unread.start += (header.size + header.stored_size) as u64;
    }

    /// Has the crate check and decompress the next page.
    fn read_page(&mut self, header: PageHeader) -> Checked<Page> {
        let size = header.decompressed_size;
        if size > self.max_page_bytes {
            return Err(format!(
                "a page claims {size} bytes; if it has them, raise --max-record-size"
            ));
        }
        let stored = self
            .file
            .read(self.unread.start, header.size + header.stored_size)?;
        self.skip_page(header);
        let page = self.file.guard.call(|| self.decompressor.read(stored))?;
        Ok(page.ok_or("a page does not fit its header")?)
    }
}
