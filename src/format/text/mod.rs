//! Text becomes rows of cells.
//!
//! The answer is always that of a serial parse by the rules of the `csv` crate:
//!
//! - A quote opens a field only at the field's start. Elsewhere it is data.
//! - In a quoted field `""` is a quote. After the closing quote, the rest of the field is data.
//! - LF, CRLF and a lone CR each end a record, and the last record needs no end.
//!
//! It departs from that crate in four ways: a quote still open at the end of input is an error, an
//! escape character also works outside quotes, rows of nothing but blanks and delimiters are
//! skipped, and so are runs of NULs.
//!
//! - [`formats`] has a file for each text format, which reads its header and cuts cells out of its
//!   records.
//! - [`detect`] holds the guesses about delimited files: the dialect, the header and odd rows.
//! - [`index`] finds the records in each chunk, for all formats whose records are lines.
//! - [`document`] finds them in JSON that is not one object a line.
//!
//! [`OpenedText`] puts these together as a [`Source`](crate::column::Source). `import` reads its
//! tables whole instead, with [`strict`] and [`table_format`].

mod detect;
mod document;
mod formats;
mod index;
mod lines;
mod opened;
mod options;
mod sample;
mod source;
pub(crate) mod strict;

pub(crate) use detect::table_format;
#[cfg(feature = "unstable-internals")]
pub(crate) use document::oracle as document_oracle;
#[cfg(feature = "unstable-internals")]
pub(crate) use formats::json_oracle;
pub(crate) use formats::{FORMATS, Format, FormatChoice, JSON};
pub(crate) use index::Backend;
#[cfg(feature = "unstable-internals")]
pub(crate) use index::{Dialect, Index, Indexer, oracle as csv_oracle};
pub(crate) use opened::{DEFAULT_CHUNK_BYTES, OpenedText, TextOptions};
pub(crate) use options::Options;
