//! Opens each file as the kind of source that it is. This is the only module that knows them all.
//! Its errors leave naming the file to the caller.

pub(crate) mod detect;
mod header;
pub(crate) mod json;
mod logs;
mod options;
#[cfg(feature = "parquet")]
mod parquet;
mod portion;
mod source;
pub(crate) mod text;
#[cfg(feature = "workbooks")]
mod workbook;

use std::borrow::Cow;

#[cfg(feature = "parquet")]
pub(crate) use self::parquet::delta;
#[cfg(all(feature = "parquet", feature = "unstable-internals"))]
pub(crate) use self::parquet::oracle as parquet_oracle;
#[cfg(feature = "workbooks")]
use self::workbook::open as open_workbook;
use crate::base::error::{Result, unreadable};
use crate::base::findings::FileId;
use crate::format::detect::OpenedText;
use crate::storage::{Body, Origin, Text, Workbook};
pub(crate) use header::{
    ColumnMapping, EACH, ExtractedName, Field, Header, IfMissing, Naming, WHOLE_ROW,
};
pub(crate) use options::ReadOptions;
pub(crate) use portion::{Cuts, Divider, Portion, misfit};
pub(crate) use source::{CellEnds, Extent, FieldKind, Opened, Progress, Sample, Source, Wanted};

/// What a file is opened from.
pub(crate) enum Contents {
    Bytes(Box<Body>),
    Workbook(Workbook),
    /// What its table's log says. Its bytes may never be needed.
    #[cfg(feature = "parquet")]
    OfTable(std::sync::Arc<delta::TableFile>),
}

impl From<Body> for Contents {
    fn from(body: Body) -> Self {
        Self::Bytes(Box::new(body))
    }
}

impl Contents {
    /// See [`Body::blocks_next`].
    pub(crate) fn blocks_next(&self) -> bool {
        matches!(self, Self::Bytes(body) if body.blocks_next())
    }
}

/// Opens the file at `origin`, which findings will know as `file`.
pub(crate) fn open<'o>(
    origin: &Origin,
    contents: Contents,
    file: FileId,
    options: &'o ReadOptions,
    wanted: Wanted,
) -> Result<Box<dyn Opened + 'o>> {
    let body = match contents {
        Contents::Bytes(body) => body,
        Contents::Workbook(workbook) => {
            return open_workbook(workbook, origin, file, options, wanted);
        }
        #[cfg(feature = "parquet")]
        Contents::OfTable(table_file) => {
            let opened =
                delta::OpenedTableFile::new(&origin.object, file, table_file, options, wanted)?;
            return Ok(Box::new(opened));
        }
    };
    let unpacked = body.unpack(&options.input).map_err(unreadable)?;
    #[cfg(feature = "parquet")]
    if crate::storage::is_parquet(unpacked.start()) {
        let bytes = unpacked
            .into_ranges(&options.temp_dir)
            .map_err(unreadable)?;
        let max_page_bytes = options.text.max_record_bytes;
        let opened =
            parquet::OpenedParquet::open(bytes, file, &origin.name(), max_page_bytes, wanted)?;
        return Ok(Box::new(opened));
    }
    if Workbook::may_be(unpacked.start()) {
        let workbook = Workbook::open(unpacked, &options.temp_dir);
        let workbook = workbook.map_err(|cause| origin.with_advice(unreadable(cause)))?;
        return open_workbook(workbook, origin, file, options, wanted);
    }
    let text = Text::new(unpacked, &options.input)
        .map_err(|cause| origin.with_advice(unreadable(cause)))?;
    let opened = OpenedText::detect(
        text,
        file,
        origin.extension(),
        Cow::Borrowed(&options.text),
        wanted,
    )?;
    Ok(Box::new(opened))
}

#[cfg(not(feature = "workbooks"))]
fn open_workbook(
    _: Workbook,
    _: &Origin,
    _: FileId,
    _: &ReadOptions,
    _: Wanted,
) -> Result<Box<dyn Opened>> {
    Err(crate::base::error::Error::input(
        "this is a workbook, and this hllc was built without its feature `workbooks`",
    ))
}
