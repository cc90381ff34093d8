//! Has the crate decode a page in one of the rare encodings, and hands its values on as PLAIN.

use std::sync::Arc;

use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{AsBytes, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type};

/// So many rows are decoded at a time on the way to a later one.
const SKIP_ROWS: usize = 2048;

/// A place in one data page. The crate's reader cannot be copied, so a clone decodes its way there
/// when it is first read.
pub(super) struct RarePage {
    column: ColumnDescPtr,
    /// The data page and, before it, the dictionary that it may need.
    pages: Vec<Page>,
    next_row: usize,
    /// It is at that row.
    decoder: Option<RareDecoder>,
}

impl Clone for RarePage {
    fn clone(&self) -> Self {
        Self {
            next_row: self.next_row,
            ..Self::new(self.column.clone(), self.pages.clone())
        }
    }
}

impl RarePage {
    pub(super) fn new(column: ColumnDescPtr, pages: Vec<Page>) -> Self {
        Self {
            column,
            pages,
            next_row: 0,
            decoder: None,
        }
    }

    pub(super) fn skip(&mut self, rows: usize) {
        self.next_row += rows;
        self.decoder = None;
    }

    /// Reads so many rows, which the result then has.
    pub(super) fn read(&mut self, rows: usize) -> Result<&RareDecoder> {
        let decoder = match self.decoder.take() {
            Some(decoder) => decoder,
            None => self.start()?,
        };
        let decoder = self.decoder.insert(decoder);
        decoder.read(rows)?;
        self.next_row += rows;
        Ok(decoder)
    }

    fn start(&self) -> Result<RareDecoder> {
        let mut decoder = RareDecoder::new(self.column.clone(), self.pages.clone());
        for done in (0..self.next_row).step_by(SKIP_ROWS) {
            decoder.read(SKIP_ROWS.min(self.next_row - done))?;
        }
        Ok(decoder)
    }
}

/// The crate's reader, and the rows that it last read.
pub(super) struct RareDecoder {
    reader: ColumnReader,
    /// The column has 32-bit integers, which are read as 64-bit ones.
    is_widened: bool,
    /// Definition levels, which a required column does not have.
    pub(super) levels: Vec<i16>,
    pub(super) plain: Vec<u8>,
}

impl RareDecoder {
    fn new(column: ColumnDescPtr, pages: Vec<Page>) -> Self {
        let has_deltas = |page: &Page| page.encoding() == Encoding::DELTA_BINARY_PACKED;
        let mut wide_column = None;
        if column.physical_type() == Physical::INT32 && pages.iter().any(has_deltas) {
            wide_column = widened(&column);
        }
        Self {
            is_widened: wide_column.is_some(),
            reader: get_column_reader(
                wide_column.unwrap_or(column),
                Box::new(Pages(pages.into_iter())),
            ),
            levels: Vec::new(),
            plain: Vec::new(),
        }
    }

    fn read(&mut self, rows: usize) -> Result<()> {
        self.levels.clear();
        self.plain.clear();
        let levels = &mut self.levels;
        let plain = &mut self.plain;
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                plain.extend(read_values(reader, rows, levels)?.into_iter().map(u8::from));
            }
            ColumnReader::Int32ColumnReader(reader) => {
                plain.extend(
                    read_values(reader, rows, levels)?
                        .into_iter()
                        .flat_map(i32::to_le_bytes),
                );
            }
            ColumnReader::Int64ColumnReader(reader) if self.is_widened => {
                for value in read_values(reader, rows, levels)? {
                    plain.extend((value as i32).to_le_bytes());
                }
            }
            ColumnReader::Int64ColumnReader(reader) => {
                plain.extend(
                    read_values(reader, rows, levels)?
                        .into_iter()
                        .flat_map(i64::to_le_bytes),
                );
            }
            ColumnReader::FloatColumnReader(reader) => {
                plain.extend(
                    read_values(reader, rows, levels)?
                        .into_iter()
                        .flat_map(f32::to_le_bytes),
                );
            }
            ColumnReader::DoubleColumnReader(reader) => {
                plain.extend(
                    read_values(reader, rows, levels)?
                        .into_iter()
                        .flat_map(f64::to_le_bytes),
                );
            }
            ColumnReader::Int96ColumnReader(reader) => {
                for value in read_values(reader, rows, levels)? {
                    plain.extend(value.data().iter().flat_map(|word| word.to_le_bytes()));
                }
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                for value in read_values(reader, rows, levels)? {
                    plain.extend_from_slice(&(value.len() as u32).to_le_bytes());
                    plain.extend_from_slice(value.data());
                }
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                for value in read_values(reader, rows, levels)? {
                    plain.extend_from_slice(value.as_bytes());
                }
            }
        }
        Ok(())
    }
}

/// The same column with 64-bit integers. DuckDB writes deltas of 33 bits for 32-bit integers, which
/// the crate refuses. Deltas look alike at both sizes, and the low half of their sum is right.
fn widened(column: &ColumnDescriptor) -> Option<ColumnDescPtr> {
    let builder = Type::primitive_type_builder(column.name(), Physical::INT64);
    Some(Arc::new(ColumnDescriptor::new(
        Arc::new(builder.build().ok()?),
        column.max_def_level(),
        column.max_rep_level(),
        column.path().clone(),
    )))
}

/// The values of the rows that are not null.
fn read_values<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
) -> Result<Vec<T::T>> {
    let mut values = Vec::new();
    let (rows_read, _, _) = reader.read_records(rows, Some(levels), None, &mut values)?;
    if rows_read < rows {
        return Err(ParquetError::General(
            "a page has fewer values than its header says".into(),
        ));
    }
    Ok(values)
}

/// Pages that are in memory already.
struct Pages(std::vec::IntoIter<Page>);

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Ok)
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        Ok(self.0.next())
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        Ok(self.0.as_slice().first().map(|page| PageMetadata {
            num_rows: Some(page.num_values() as usize),
            num_levels: Some(page.num_values() as usize),
            is_dict: page.is_dictionary_page(),
        }))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.0.next();
        Ok(())
    }
}
