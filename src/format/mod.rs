//! Opens each file of an input as the kind of source that it is. This is the only module that knows
//! them all. Its errors leave naming the input or the file to the caller.

pub(crate) mod detect;
mod extracted;
mod header;
pub(crate) mod json;
mod logs;
mod outside;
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
use crate::storage::{self, Input, Member, Members, Text};
pub(crate) use extracted::{ExtractedColumn, Pattern};
pub(crate) use header::{Field, Header, Naming};
pub(crate) use outside::OutsideColumns;
pub(crate) use source::{
    Bounds, CellEnds, Extent, FieldRequest, Opened, Progress, Sample, Source, Wanted,
};

/// All that the flags say about reading.
#[derive(Clone, Debug)]
pub(crate) struct ReadOptions {
    pub(crate) input: storage::Options,
    pub(crate) text: TextOptions,
    /// For what does not fit in memory.
    pub(crate) temp_dir: PathBuf,
    /// The path whose columns standard input has.
    pub(crate) stdin_path: Option<PathBuf>,
    /// A column that a file lacks is empty there.
    pub(crate) allows_missing: bool,
}

/// The files of an input: the members of an archive, or else the input itself.
pub(crate) fn members(input: &Input, options: &ReadOptions) -> io::Result<Members> {
    Members::open(input, &options.input, options.text.max_record_bytes)
}

/// Opens one of the files from [`members`], which findings will know as `file`.
pub(crate) fn open<'o>(
    member: Member,
    file: FileId,
    options: &'o ReadOptions,
    wanted: Wanted,
) -> Result<Box<dyn Opened + 'o>> {
    let origin = member.origin.clone();
    let unpacked = member.unpack(&options.input).map_err(unreadable)?;
    #[cfg(feature = "parquet")]
    if storage::is_parquet(unpacked.start()) {
        let bytes = storage::Seekable::new(unpacked, &options.temp_dir).map_err(unreadable)?;
        let opened = parquet::OpenedParquet::open(bytes, file, &origin.name(), options, wanted)?;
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
