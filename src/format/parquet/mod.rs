//! Parquet as a source.
//!
//! The `parquet` crate reads the footer, checks pages, and handles the rare codecs and encodings.
//! The hot path is here: [`snappy`], definition levels and dictionary codes ([`rle`]), and plain
//! values ([`plain`]). They stay numbers, times and codes in the batch ([`convert`]).
//!
//! Each worker reads a row group of its own, a page of each wanted column at a time. When none is
//! left, it takes half of what another still has to read ([`source`]).
//!
//! A path into a list or a map is a [`route`] to a leaf. Its entries are read as whole rows
//! ([`repeated`]), and put together again ([`nested`]).
//!
//! A file of a Delta table is read in the same way, but has the columns of its table ([`delta`]).

mod adjustment;
mod chunk;
mod columns;
mod convert;
mod decompressor;
pub(crate) mod delta;
mod divider;
mod field;
mod file;
mod footer;
mod guard;
mod nested;
mod opened;
mod page;
mod page_header;
mod page_list;
mod plain;
mod rare;
mod repeated;
mod rle;
mod route;
mod row_groups;
mod sample;
mod schema;
mod snappy;
mod source;
mod statistics;
#[cfg(any(test, feature = "unstable-internals"))]
mod tests;

pub(super) use opened::OpenedParquet;
#[cfg(feature = "unstable-internals")]
pub(crate) use tests::oracle;

/// What is wrong with a file, in words that follow "the Parquet file is damaged".
type Checked<T> = Result<T, String>;
