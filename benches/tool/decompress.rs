//! Only decompresses the pages of some Parquet columns, as the `parquet` crate does.

use std::fs::File;
use std::hint::black_box;
use std::io;

use parquet::errors::Result;
use parquet::file::reader::{FileReader, SerializedFileReader};
use rayon::prelude::*;

/// Each thread takes a column of a row group at a time.
pub fn decompress(path: &str, columns: &[&str]) -> io::Result<()> {
    let file = SerializedFileReader::new(File::open(path)?)?;
    let mut chunks = Vec::new();
    for (group, metadata) in file.metadata().row_groups().iter().enumerate() {
        for (column, chunk) in metadata.columns().iter().enumerate() {
            if columns.contains(&chunk.column_descr().name()) {
                chunks.push((group, column));
            }
        }
    }
    if chunks.is_empty() {
        return Err(io::Error::other("the file has none of these columns"));
    }
    let open = || SerializedFileReader::new(File::open(path)?);
    // A reader moves its file's cursor, so each thread needs its own.
    chunks
        .into_iter()
        .par_bridge()
        .try_for_each_init(open, |file, (group, column)| match file {
            Ok(file) => read_pages(file, group, column).map_err(io::Error::from),
            Err(cause) => Err(io::Error::other(cause.to_string())),
        })
}

fn read_pages(file: &SerializedFileReader<File>, group: usize, column: usize) -> Result<()> {
    for page in file.get_row_group(group)?.get_column_page_reader(column)? {
        black_box(page?);
    }
    Ok(())
}
