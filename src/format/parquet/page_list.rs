//! Where the pages of a column chunk are, which their headers tell without decompressing any.

use std::ops::Range;

use parquet::file::metadata::ColumnChunkMetaData;

use super::file::ParquetFile;
use super::page_header::{PageHeader, PageKind};
use super::{Checked, footer};

/// Most headers fit. One with long statistics is read again with more.
const FIRST_HEADER_BYTES: usize = 256;
const MAX_HEADER_BYTES: usize = 16 << 20;
const TOO_FEW_ROWS: &str = "a column has fewer rows than its row group";

/// The pages of one column chunk.
#[derive(Default)]
pub(super) struct PageList {
    pub(super) dictionary: Option<StoredPage>,
    /// Those that have rows. Together they have just the rows of the row group.
    pub(super) data: Vec<StoredPage>,
}

/// A page in the file.
pub(super) struct StoredPage {
    /// Of its header.
    pub(super) offset: u64,
    pub(super) header: PageHeader,
    /// Counted from the start of the row group.
    rows: Range<u64>,
}

impl PageList {
    /// No page may have more than `max_page_bytes` once it is decompressed.
    pub(super) fn read(
        file: &ParquetFile,
        chunk: &ColumnChunkMetaData,
        mut group_rows: u64,
        max_page_bytes: usize,
    ) -> Checked<Self> {
        // A page counts the entries of lists as its rows.
        let is_repeated = chunk.column_descr().max_rep_level() > 0;
        if is_repeated {
            group_rows = chunk.num_values() as u64;
        }
        let mut unread = footer::byte_range(chunk, file)?;
        let mut list = Self::default();
        let mut rows = 0;
        loop {
            let header = match first_header(file, &unread) {
                Ok(header) => header,
                // What follows the last page is not always a page, since some writers give too long
                // a size.
                Err(_) if rows == group_rows => return Ok(list),
                Err(cause) => return Err(cause),
            };
            let page = StoredPage {
                offset: unread.start,
                header,
                rows: rows..rows + header.values as u64,
            };
            unread.start += (header.size + header.stored_size) as u64;
            match header.kind {
                PageKind::Data if page.rows.end > group_rows => {
                    return Err("a column has more rows than its row group".into());
                }
                // Its levels take a byte for each.
                PageKind::Data if is_repeated && header.values > max_page_bytes => {
                    return Err(format!(
                        "a page claims {} values; if it has them, raise --max-record-size",
                        header.values
                    ));
                }
                PageKind::Data if header.values > 0 => {
                    rows = page.rows.end;
                    list.data.push(page.within(max_page_bytes)?);
                }
                PageKind::Dictionary if rows < group_rows => {
                    let earlier = list.dictionary.replace(page.within(max_page_bytes)?);
                    if earlier.is_some() {
                        return Err("a column has two dictionaries".into());
                    }
                }
                _ => {}
            }
        }
    }

    /// The index of the data page that has this row of the group, and the row's place in it.
    pub(super) fn find(&self, row: u64) -> Checked<(usize, usize)> {
        let index = self.data.partition_point(|page| page.rows.end <= row);
        let page = self.data.get(index).ok_or(TOO_FEW_ROWS)?;
        Ok((index, (row - page.rows.start) as usize))
    }

    /// About the most memory that one reader takes: the dictionary as a page and as entries, and the
    /// largest page before and after it is decompressed.
    pub(super) fn most_bytes_at_once(&self) -> usize {
        let dictionary = self.dictionary.as_ref();
        let dictionary_bytes = dictionary.map_or(0, |page| 3 * page.header.decompressed_size);
        let bytes_of = |page: &StoredPage| page.header.stored_size + page.header.decompressed_size;
        dictionary_bytes + self.data.iter().map(bytes_of).max().unwrap_or(0)
    }
}

impl StoredPage {
    fn within(self, max_page_bytes: usize) -> Checked<Self> {
        let size = self.header.decompressed_size;
        if size > max_page_bytes {
            return Err(format!(
                "a page claims {size} bytes; if it has them, raise --max-record-size"
            ));
        }
        Ok(self)
    }
}

/// The header of the page that `bytes` start with.
fn first_header(file: &ParquetFile, bytes: &Range<u64>) -> Checked<PageHeader> {
    let available = usize::try_from(bytes.end - bytes.start).unwrap_or(usize::MAX);
    if available == 0 {
        return Err(TOO_FEW_ROWS.into());
    }
    let mut length = FIRST_HEADER_BYTES;
    loop {
        match PageHeader::parse(&file.read(bytes.start, length.min(available))?) {
            Some(header) if header.size + header.stored_size <= available => return Ok(header),
            Some(_) => return Err("a page runs past the end of its column".into()),
            None if length < available.min(MAX_HEADER_BYTES) => length *= 16,
            None => return Err("a page's header cannot be read".into()),
        }
    }
}
