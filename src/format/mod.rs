//! Opens each file as the kind of source that it is. This is the only module that knows them all.
//! Its errors leave naming the file to the caller.

pub(crate) mod detect;
mod header;
pub(crate) mod json;
mod logs;
#[cfg(feature = "parquet")]
mod parquet;
mod source;
pub(crate) mod text;

use std::io;
use std::path::PathBuf;

#[cfg(all(feature = "parquet", feature = "unstable-internals"))]
pub(crate) use self::parquet::oracle as parquet_oracle;
use crate::base::error::{Error, Result};
use crate::base::findings::FileId;
use crate::format::detect::{OpenedText, TextOptions};
use crate::storage::{self, Body, Origin, Text};
pub(crate) use header::{EACH, ExtractedName, Field, Header, IfMissing, Naming, WHOLE_ROW};
pub(crate) use source::{CellEnds, Extent, FieldKind, Opened, Progress, Sample, Source, Wanted};

/// All that the flags say about reading.
#[derive(Clone, Debug)]
pub(crate) struct ReadOptions {
    pub(crate) input: storage::InputOptions,
    pub(crate) text: TextOptions,
    /// For what does not fit in memory.
    pub(crate) temp_dir: PathBuf,
    /// A column that a file lacks is empty there.
    pub(crate) allows_missing: bool,
}

/// Opens the file at `origin`, which findings will know as `file`.
pub(crate) fn open<'o>(
    origin: &Origin,
    body: Body,
    file: FileId,
    options: &'o ReadOptions,
    wanted: Wanted,
) -> Result<Box<dyn Opened + 'o>> {
    let unpacked = body.unpack(&options.input).map_err(unreadable)?;
    #[cfg(feature = "parquet")]
    if storage::is_parquet(unpacked.start()) {
        let bytes = unpacked
            .into_ranges(&options.temp_dir)
            .map_err(unreadable)?;
        let max_page_bytes = options.text.max_record_bytes;
        let opened =
            parquet::OpenedParquet::open(bytes, file, &origin.name(), max_page_bytes, wanted)?;
        return Ok(Box::new(opened));
    }
    let text = Text::new(unpacked, &options.input)
        .map_err(|cause| origin.with_advice(unreadable(cause)))?;
    let opened = OpenedText::detect(text, file, origin.extension(), &options.text, wanted)?;
    Ok(Box::new(opened))
}

fn unreadable(cause: io::Error) -> Error {
    Error::input(cause.to_string())
}
