//! Finds the records and fields in chunks of text, on all threads, with the answer of a serial
//! parse.
//!
//! An [`Indexer`] lists where a chunk's fields end: with bit masks where it can ([`vector`], on a
//! back end from [`simd`]), and byte by byte where it cannot ([`machine`]). It has to guess where
//! the chunk's first record starts. The [`Seam`] then proves that guess or corrects it, and only
//! after that may a row count. [`cell`] cuts values out of the text by the finished [`Index`].

pub(crate) mod cell;
mod divider;
mod field_ends;
mod indexer;
mod lanes;
mod machine;
mod nul_runs;
mod piece;
mod seam;
mod simd;
#[cfg(any(test, feature = "unstable-internals"))]
mod tests;
mod turns;
mod unfinished;
mod vector;

pub(crate) use divider::TextDivider;
pub(crate) use field_ends::Index;
pub(crate) use indexer::Indexer;
pub(crate) use machine::Dialect;
pub(crate) use nul_runs::report_nuls_in_sample;
pub(crate) use piece::Piece;
pub(crate) use seam::{Seam, SeamBuffers};
pub(crate) use simd::Backend;
#[cfg(feature = "unstable-internals")]
pub(crate) use tests::oracle;
pub(crate) use turns::Turns;
