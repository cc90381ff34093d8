//! JSON whose rows are not lines: an array of objects, indented objects, or objects with nothing
//! between them.
//!
//! Line ends say nothing here, so the records of a chunk are found by its brackets. A worker lists
//! those on a guess at whether the chunk starts within a string ([`brackets`]). At its turn
//! ([`seam`]) it learns the truth, and cuts the chunk into runs of whole records ([`framer`]). Only
//! what lies around the arrays of rows is read during the turn ([`outline`]). The runs are parsed
//! after it, side by side ([`parser`]).

mod brackets;
mod framer;
mod outline;
mod parser;
mod run;
mod seam;
#[cfg(any(test, feature = "unstable-internals"))]
mod tests;

pub(super) use outline::{RECORD_SEPARATOR, arrays_of_objects};
pub(crate) use parser::{DocumentParser, records_in_sample, sample_as_lines};
pub(crate) use seam::DocumentSeam;
#[cfg(feature = "unstable-internals")]
pub(crate) use tests::oracle;
