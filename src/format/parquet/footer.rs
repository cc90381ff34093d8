//! Reads a file's metadata, and checks what the rest of the reader relies on.

use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};

use super::Checked;
use super::file::ParquetFile;

const MAGIC: &[u8; 4] = b"PAR1";
/// Ends a file whose footer is encrypted.
const ENCRYPTED_MAGIC: &[u8; 4] = b"PARE";
/// The footer's length and the magic.
const TAIL_BYTES: usize = 8;

const ENCRYPTED: &str = "the Parquet file is encrypted, which hllc cannot read";
const JOINED: &str = "this is several Parquet files in one, as `cat` makes it; name each by itself";

/// The error is a whole message.
pub(super) fn read(file: &ParquetFile) -> Result<ParquetMetaData, String> {
    const CUT: &str = "the Parquet file is cut short or still being written: it has no footer";
    let tail_start = file.len().checked_sub(TAIL_BYTES as u64).ok_or(CUT)?;
    let tail = file
        .read(tail_start, TAIL_BYTES)
        .map_err(|cause| file.explain(&cause))?;
    let length = match tail.split_first_chunk() {
        Some((&length, magic)) if magic == MAGIC => u32::from_le_bytes(length),
        Some((_, magic)) if magic == ENCRYPTED_MAGIC => return Err(ENCRYPTED.to_owned()),
        _ => return Err(CUT.to_owned()),
    };
    let metadata = decode(file, tail_start, length).map_err(|cause| file.explain(&cause))?;
    if follows_another_file(file, &metadata, tail_start - u64::from(length)) {
        return Err(JOINED.to_owned());
    }
    Ok(metadata)
}

/// Whether the footer belongs to a file that was joined to the end of another. Its offsets then
/// fall short of it by the length of what came before, and two magics meet at that place.
fn follows_another_file(file: &ParquetFile, metadata: &ParquetMetaData, footer_start: u64) -> bool {
    let groups = metadata.row_groups().iter();
    let chunks = groups.flat_map(|group| group.columns());
    let ends = chunks.map(|chunk| end_of(chunk, file));
    let declared_end = ends.max().unwrap_or(MAGIC.len() as u64);
    let Some(joint) = footer_start.checked_sub(declared_end + MAGIC.len() as u64) else {
        return false;
    };
    let bytes = file.read(joint, 2 * MAGIC.len());
    bytes.is_ok_and(|bytes| bytes.chunks(MAGIC.len()).all(|half| half == MAGIC))
}

/// Where the last ends of a chunk's pages, its indexes and its Bloom filter.
fn end_of(chunk: &ColumnChunkMetaData, file: &ParquetFile) -> u64 {
    let mut end = byte_range(chunk, file).map_or(0, |pages| pages.end);
    for (offset, length) in [
        (chunk.column_index_offset(), chunk.column_index_length()),
        (chunk.offset_index_offset(), chunk.offset_index_length()),
        (chunk.bloom_filter_offset(), chunk.bloom_filter_length()),
    ] {
        let part_end = offset
            .unwrap_or(0)
            .saturating_add(length.unwrap_or(0).into());
        end = end.max(part_end.try_into().unwrap_or(0));
    }
    end
}

fn decode(file: &ParquetFile, end: u64, length: u32) -> Checked<ParquetMetaData> {
    let start = end
        .checked_sub(length.into())
        .ok_or("its footer is longer than it is")?;
    let footer = file.read(start, length as usize)?;
    let metadata = file
        .guard
        .call(|| ParquetMetaDataReader::decode_metadata(&footer))?;

    let columns = metadata.file_metadata().schema_descr().num_columns();
    let mut rows = 0i64;
    for group in metadata.row_groups() {
        if group.num_rows() < 0 || group.num_columns() != columns {
            return Err("a row group does not fit the schema".into());
        }
        rows = rows.saturating_add(group.num_rows());
    }
    // Some old writers leave the total at zero.
    let declared_rows = metadata.file_metadata().num_rows();
    if declared_rows > rows {
        return Err(format!(
            "it claims {declared_rows} rows, but its row groups have {rows}"
        ));
    }
    Ok(metadata)
}

/// Where a column chunk's pages are in the file.
pub(super) fn byte_range(
    chunk: &ColumnChunkMetaData,
    file: &ParquetFile,
) -> Checked<std::ops::Range<u64>> {
    if chunk.file_path().is_some() {
        return Err("it only describes other files, as a _metadata file does".into());
    }
    // Some writers give a dictionary's offset as 0 where there is none.
    let start = chunk
        .dictionary_page_offset()
        .filter(|&offset| offset != 0)
        .unwrap_or(chunk.data_page_offset());
    match (u64::try_from(start), u64::try_from(chunk.compressed_size())) {
        (Ok(start), Ok(length)) if start + length <= file.len() => Ok(start..start + length),
        _ => Err("a column lies outside the file".into()),
    }
}
