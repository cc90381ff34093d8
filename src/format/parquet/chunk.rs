//! One column of one row group, which Parquet calls a *column chunk*.
//!
//! Several workers may read one chunk, each from another row. They share its dictionary and its
//! pages, so that each is decompressed once. A page is kept until all its rows have been counted.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use bumpalo::Bump;
use parquet::column::page::Page;
use parquet::file::metadata::ColumnChunkMetaData;

use super::Checked;
use super::decompressor::Decompressor;
use super::file::ParquetFile;
use super::page::{DataPage, Levels, WantedColumn, read_dictionary, split_levels};
use super::page_list::{PageList, StoredPage};
use crate::base::sys::lock;
use crate::column::{Column, Dictionary};

/// Within a page, the way to a row leads through those before it. So a worker that goes that way
/// leaves a bookmark after every so many rows.
const ROWS_PER_BOOKMARK: usize = 4096;

/// What the readers of a column chunk share.
pub(super) struct ColumnChunk {
    list: PageList,
    dictionary: OnceLock<Checked<Option<LoadedDictionary>>>,
    /// One for each data page.
    shared_pages: Vec<Mutex<SharedPage>>,
}

struct LoadedDictionary {
    page: Page,
    entries: Dictionary,
}

#[derive(Default)]
struct SharedPage {
    /// The page at its first row, and at some later ones. Empty while it is not in memory.
    bookmarks: Vec<DataPage>,
    counted_rows: usize,
}

/// Why rows are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    /// The workers will read them again.
    Sample,
    Count,
}

/// One reader's place in a column chunk.
pub(super) struct ChunkCursor<'f> {
    file: &'f ParquetFile,
    column: &'f WantedColumn,
    chunk: Arc<ColumnChunk>,
    decompressor: Decompressor,
    pass: Pass,
    /// The rows that it has taken from `page`. Its next row is their end.
    taken: Range<u64>,
    /// With its index.
    page: Option<(usize, DataPage)>,
}

impl ColumnChunk {
    pub(super) fn new(list: PageList) -> Self {
        Self {
            shared_pages: list.data.iter().map(|_| Mutex::default()).collect(),
            dictionary: OnceLock::new(),
            list,
        }
    }

    /// See [`PageList::most_bytes_at_once`].
    pub(super) fn most_bytes_at_once(&self) -> usize {
        self.list.most_bytes_at_once()
    }

    fn entries(&self) -> Option<&Dictionary> {
        let loaded = self.dictionary.get()?.as_ref().ok()?.as_ref()?;
        Some(&loaded.entries)
    }
}

impl<'f> ChunkCursor<'f> {
    /// A cursor at the row `first_row` of the chunk. It loads nothing yet.
    pub(super) fn new(
        file: &'f ParquetFile,
        column: &'f WantedColumn,
        chunk: Arc<ColumnChunk>,
        metadata: &ColumnChunkMetaData,
        first_row: u64,
        pass: Pass,
    ) -> Checked<Self> {
        Ok(Self {
            file,
            column,
            chunk,
            decompressor: file.guard.call(|| Decompressor::new(metadata))?,
            pass,
            taken: first_row..first_row,
            page: None,
        })
    }

    /// How many rows can be taken at once, which is at least 1. The chunk has a further row.
    pub(super) fn rows_at_hand(&mut self) -> Checked<usize> {
        if let Some((_, page)) = &self.page
            && page.rows_left > 0
        {
            return Ok(page.rows_left);
        }
        // The last page's memory can then serve the next.
        self.leave_page();
        let (index, page) = self.open_page()?;
        let rows = page.rows_left;
        self.page = Some((index, page));
        Ok(rows)
    }

    /// The next rows, of which [`ChunkCursor::rows_at_hand`] has promised at least so many.
    pub(super) fn take<'a>(&'a mut self, rows: usize, arena: &'a Bump) -> Checked<Column<'a>> {
        let (_, page) = self.page.as_mut().ok_or("a column has no pages")?;
        self.taken.end += rows as u64;
        page.take(
            rows,
            self.column,
            self.chunk.entries(),
            &self.file.guard,
            arena,
        )
    }

    /// The page that has the next row, at that row.
    fn open_page(&mut self) -> Checked<(usize, DataPage)> {
        let chunk = Arc::clone(&self.chunk);
        let (index, row) = chunk.list.find(self.taken.end)?;
        let bookmarks = &mut lock(&chunk.shared_pages[index]).bookmarks;
        if bookmarks.is_empty() {
            bookmarks.push(self.load(&chunk, &chunk.list.data[index])?);
        }
        let later_by = |page: &DataPage, rows| {
            page.later_by(rows, self.column, chunk.entries(), &self.file.guard)
        };
        let wanted = row / ROWS_PER_BOOKMARK;
        for last in bookmarks.len() - 1..wanted {
            bookmarks.push(later_by(&bookmarks[last], ROWS_PER_BOOKMARK)?);
        }
        let page = later_by(&bookmarks[wanted], row % ROWS_PER_BOOKMARK)?;
        Ok((index, page))
    }

    fn load(&mut self, chunk: &ColumnChunk, stored: &StoredPage) -> Checked<DataPage> {
        let (page, dictionary) = self.read_page(chunk, stored)?;
        DataPage::new(self.column, page, dictionary)
    }

    /// The data page with this index of a leaf within lists. `None` if there are no more.
    pub(super) fn load_repeated(
        &mut self,
        index: usize,
        wants_definitions: bool,
    ) -> Checked<Option<(DataPage, Levels)>> {
        let chunk = Arc::clone(&self.chunk);
        let Some(stored) = chunk.list.data.get(index) else {
            return Ok(None);
        };
        let (mut page, dictionary) = self.read_page(&chunk, stored)?;
        let levels = split_levels(&mut page, self.column, wants_definitions)?;
        Ok(Some((
            DataPage::new(self.column, page, dictionary)?,
            levels,
        )))
    }

    /// The next entries of a page from [`Self::load_repeated`].
    pub(super) fn take_from<'a>(
        &'a self,
        page: &'a mut DataPage,
        entries: usize,
        arena: &'a Bump,
    ) -> Checked<Column<'a>> {
        page.take(
            entries,
            self.column,
            self.chunk.entries(),
            &self.file.guard,
            arena,
        )
    }

    /// A data page, and the dictionary page that it may need.
    fn read_page<'c>(
        &mut self,
        chunk: &'c ColumnChunk,
        stored: &StoredPage,
    ) -> Checked<(Page, Option<&'c Page>)> {
        let dictionary = chunk.dictionary.get_or_init(|| self.load_dictionary(chunk));
        let dictionary = dictionary.as_ref()?.as_ref().map(|loaded| &loaded.page);
        let page = self.decompressor.read(self.file, stored)?;
        if !page.is_data_page() || page.num_values() as usize != stored.header.values {
            return Err("a page does not fit its header".into());
        }
        Ok((page, dictionary))
    }

    fn load_dictionary(&mut self, chunk: &ColumnChunk) -> Checked<Option<LoadedDictionary>> {
        let Some(stored) = &chunk.list.dictionary else {
            return Ok(None);
        };
        let page = self.decompressor.read(self.file, stored)?;
        let entries = read_dictionary(self.column.value_type, &page)?;
        Ok(Some(LoadedDictionary { page, entries }))
    }

    /// Frees the page, unless another reader is still to come to it.
    fn leave_page(&mut self) {
        let Some((index, page)) = self.page.take() else {
            return;
        };
        let mut shared = lock(&self.chunk.shared_pages[index]);
        let is_done = match self.pass {
            // A sample keeps only the page that it ends in, which may be large.
            Pass::Sample => page.rows_left == 0,
            Pass::Count => {
                shared.counted_rows += (self.taken.end - self.taken.start) as usize;
                shared.counted_rows >= self.chunk.list.data[index].header.values
            }
        };
        if is_done {
            shared.bookmarks = Vec::new();
        }
        self.taken.start = self.taken.end;
    }
}

impl Drop for ChunkCursor<'_> {
    fn drop(&mut self) {
        self.leave_page();
    }
}
