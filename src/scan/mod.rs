//! Chunks of bytes become rows of cells.
//!
//! The answer is always that of a serial parse by the rules of the `csv` crate:
//!
//! - A quote opens a field only at the field's start. Elsewhere it is data.
//! - In a quoted field `""` is a quote. After the closing quote, the rest of the field is data.
//! - LF, CRLF and a lone CR each end a record, and the last record needs no end.
//!
//! It departs from that crate in three ways: a quote still open at the end of input is an error, an escape
//! character also works outside quotes, and rows of nothing but blanks and delimiters are skipped.
//!
//! A chunk is first *indexed*: [`index`] lists where its fields end, with bit masks where it can and with
//! [`machine`] where it cannot. [`seam`] then proves where the chunk's first record starts, and only after that
//! does a [`Splitter`] cut out the wanted cells.

mod cell;
mod detect;
mod dialect;
mod header;
mod index;
mod json;
mod lines;
mod machine;
mod odd_rows;
#[cfg(any(test, feature = "unstable-internals"))]
pub(crate) mod oracle;
mod piece;
mod rows;
mod screen;
mod seam;
mod simd;
mod table;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use detect::{Format, Layout, Options, Wanted};
pub(crate) use dialect::Dialect;
pub(crate) use header::{Field, Header, Naming};
pub(crate) use index::{Index, Indexer};
pub(crate) use piece::{Piece, Recorder};
pub(crate) use rows::{Cell, Rows, Splitter};
pub(crate) use seam::Seam;
pub(crate) use simd::Backend;

#[inline(always)]
fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The offset just past the first line end, which may be a CRLF.
fn after_line(text: &[u8]) -> Option<usize> {
    let end = memchr::memchr2(b'\n', b'\r', text)?;
    Some(end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 })
}

/// The number of line ends, CRLF being one. `after_cr` says that a CR came just before `text`.
fn count_line_ends(text: &[u8], after_cr: bool) -> u64 {
    let follows_cr = |at: usize| at.checked_sub(1).map_or(after_cr, |before| text[before] == b'\r');
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| text[at] == b'\r' || !follows_cr(at)).count() as u64
}
