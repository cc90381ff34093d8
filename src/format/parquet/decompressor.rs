//! Has the crate check the pages that hllc has chosen to read, and decompress them unless they are
//! Snappy.
//!
//! The crate's page reader wants to walk a whole column chunk. It is shown the chosen pages as if
//! they lay end to end, so one reader, with its codec's state, serves for all of them.

use std::io::Cursor;
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use super::file::ParquetFile;
use super::page_list::StoredPage;
use super::{Checked, snappy};
use crate::base::sys::lock;

/// The length that the pages are said to have together. No file comes near it.
const ENDLESS: i64 = i64::MAX / 2;

/// Serves one column chunk.
pub(super) struct Decompressor {
    reader: SerializedPageReader<Feed>,
    feed: Arc<Feed>,
    is_snappy: bool,
}

/// What the crate takes for the file.
#[derive(Default)]
struct Feed(Mutex<FedPage>);

/// The one page of the feed that can be read, with its header.
#[derive(Default)]
struct FedPage {
    /// The length of all pages before it.
    start: u64,
    bytes: Bytes,
}

impl Decompressor {
    pub(super) fn new(chunk: &ColumnChunkMetaData) -> Result<Self> {
        let is_snappy = chunk.compression() == Compression::SNAPPY;
        let compression = if is_snappy {
            Compression::UNCOMPRESSED
        } else {
            chunk.compression()
        };
        let endless_chunk = ColumnChunkMetaData::builder(chunk.column_descr_ptr())
            .set_compression(compression)
            .set_data_page_offset(0)
            .set_total_compressed_size(ENDLESS)
            .build()?;
        let feed = Arc::new(Feed::default());
        let reader = SerializedPageReader::new(Arc::clone(&feed), &endless_chunk, 0, None)?;
        Ok(Self {
            reader,
            feed,
            is_snappy,
        })
    }

    pub(super) fn read(&mut self, file: &ParquetFile, stored: &StoredPage) -> Checked<Page> {
        let header = stored.header;
        let bytes = file.read(stored.offset, header.size + header.stored_size)?;
        let page = file.guard.call(|| self.feed_crate(bytes))?;
        let mut page = page.ok_or("a page does not fit its header")?;
        if self.is_snappy {
            decompress_snappy(&mut page, header.decompressed_size)
                .ok_or("a page is not valid Snappy")?;
        }
        Ok(page)
    }

    /// `stored` is a page with its header.
    fn feed_crate(&mut self, stored: Vec<u8>) -> Result<Option<Page>> {
        let length = stored.len() as u64;
        lock(&self.feed.0).bytes = stored.into();
        let page = self.reader.get_next_page();
        let mut current = lock(&self.feed.0);
        current.start += length;
        current.bytes = Bytes::new();
        page
    }
}

/// Gives the page the `size` bytes that its own stand for.
fn decompress_snappy(page: &mut Page, size: usize) -> Option<()> {
    // Version 2 leaves the levels as they are, and perhaps the values too.
    let (stored, level_bytes) = match page {
        Page::DataPageV2 {
            is_compressed: false,
            ..
        } => return Some(()),
        Page::DataPageV2 {
            buf,
            rep_levels_byte_len,
            def_levels_byte_len,
            ..
        } => (
            buf,
            *rep_levels_byte_len as usize + *def_levels_byte_len as usize,
        ),
        Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
    };
    let mut bytes = vec![0; size];
    let (stored_levels, stored_values) = stored.split_at_checked(level_bytes)?;
    let (levels, values) = bytes.split_at_mut_checked(level_bytes)?;
    levels.copy_from_slice(stored_levels);
    if !values.is_empty() {
        snappy::decompress(stored_values, values)?;
    }
    *stored = bytes.into();
    Some(())
}

impl Feed {
    fn bytes_from(&self, offset: u64) -> Result<Bytes> {
        let page = lock(&self.0);
        match offset.checked_sub(page.start) {
            Some(at) if at <= page.bytes.len() as u64 => Ok(page.bytes.slice(at as usize..)),
            _ => Err(ParquetError::General(
                "a page does not fit its header".into(),
            )),
        }
    }
}

impl Length for Feed {
    fn len(&self) -> u64 {
        ENDLESS as u64
    }
}

impl ChunkReader for Feed {
    type T = Cursor<Bytes>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(Cursor::new(self.bytes_from(start)?))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        self.bytes_from(start)?.get_bytes(0, length)
    }
}
