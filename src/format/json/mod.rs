//! Picks fields out of a JSON object in one pass, checking all of its syntax and building nothing.
//!
//! A string is decoded. A number, `true`, `false`, an array or an object is its text as written.
//! `null` and an absent field are empty. If a key is repeated, its last value counts.
//!
//! The [`reader`] walks a line beside the wanted [`paths`], and leaves single values to [`token`]
//! and [`string`]. [`names`] lists the paths that some lines have. [`formats`] recognises JSON,
//! and [`document`] finds the rows where they are not lines. [`lists`] and [`canonical`] work on cells.

mod canonical;
mod document;
mod formats;
mod lists;
mod names;
mod paths;
mod reader;
mod string;
#[cfg(any(test, feature = "unstable-internals"))]
mod tests;
mod token;

pub(crate) use canonical::canonical_rows;
#[cfg(feature = "unstable-internals")]
pub(crate) use document::oracle as document_oracle;
pub(super) use document::{DocumentParser, DocumentSeam, sample_as_lines};
pub(crate) use formats::{JSON, JSON_LINES};
pub(crate) use lists::ListPath;
pub(crate) use names::first_part;
#[cfg(feature = "unstable-internals")]
pub(crate) use tests::oracle;
