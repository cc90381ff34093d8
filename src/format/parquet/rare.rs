//! Has the crate decode a page in one of the rare encodings, and hands its values on as PLAIN.

use std::sync::Arc;

use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{AsBytes, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type};

/// So many rows are decoded at a time, since the crate's form of a value is large.
const STEP_ROWS: usize = 4096;
/// A few bytes can claim any number of rows. No writer makes a page that holds more than this.
const MAX_DECODED_BYTES: usize = 1 << 31;

/// The rows of one data page.
#[derive(Default)]
pub(super) struct Decoded {
    /// The definition levels, which a required column does not have.
    pub(super) levels: Vec<i16>,
    pub(super) plain: Vec<u8>,
}

/// `pages` are a data page of so many `rows` and, before it, the dictionary that it may need.
pub(super) fn decode(column: ColumnDescPtr, pages: Vec<Page>, rows: usize) -> Result<Decoded> {
    let has_deltas = |page: &Page| page.encoding() == Encoding::DELTA_BINARY_PACKED;
    let stored_type = column.physical_type();
    let mut wide_column = None;
    if stored_type == Physical::INT32 && pages.iter().any(has_deltas) {
        wide_column = widened(&column);
    }
    let pages = Box::new(Pages(pages.into_iter()));
    let mut reader = get_column_reader(wide_column.unwrap_or(column), pages);
    let mut decoded = Decoded::default();
    for done in (0..rows).step_by(STEP_ROWS) {
        decoded.read(&mut reader, stored_type, STEP_ROWS.min(rows - done))?;
        if decoded.plain.len() + size_of_val(&decoded.levels[..]) > MAX_DECODED_BYTES {
            return Err(ParquetError::General("a page holds over 2 GiB".into()));
        }
    }
    Ok(decoded)
}

impl Decoded {
    fn read(
        &mut self,
        reader: &mut ColumnReader,
        stored_type: Physical,
        rows: usize,
    ) -> Result<()> {
        let Self { levels, plain } = self;
        match reader {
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
            ColumnReader::Int64ColumnReader(reader) if stored_type == Physical::INT32 => {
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
