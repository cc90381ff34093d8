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
//! [`index`] finds the records in each chunk, for all formats whose records are lines. A format
//! provides what [`layout`] asks for, and [`source`] puts the two together.
//!
//! The formats here are [`delimited`], whose guesses are in [`guess`], [`words`] and [`pattern`].
//! `import` reads its tables whole instead, with [`strict`].

pub(super) mod delimited;
pub(super) mod envelope;
pub(super) mod guess;
pub(super) mod index;
pub(super) mod layout;
pub(super) mod line_splitter;
pub(super) mod lines;
pub(super) mod pattern;
pub(super) mod sample;
pub(super) mod source;
pub(crate) mod strict;
pub(super) mod unwrapper;
pub(super) mod words;

pub(crate) use index::Backend;
#[cfg(feature = "unstable-internals")]
pub(crate) use index::{Dialect, Index, Indexer, oracle as csv_oracle};
pub(crate) use layout::{Format, Options};
