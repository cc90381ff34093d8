//! Sketch files: their format, how they are read into one union, and how they are replaced without
//! loss.

mod bucket_filters;
pub(crate) mod buckets;
mod destination;
mod format;
pub(crate) mod interop;
mod reader;
mod regroup;
mod replace;
#[cfg(any(test, feature = "unstable-internals"))]
mod tests;
mod union;
mod writer;

pub(crate) use destination::{Claim, Destination, FileType};
pub(crate) use format::{Features, LastLineGroup, Packing, Tracking};
pub(crate) use reader::{SketchFileReader, is_sketch_file};
pub(crate) use regroup::SavedSelection;
#[cfg(feature = "unstable-internals")]
pub(crate) use tests::oracle;
pub(crate) use union::{Operand, Union, check_compatible};
pub(crate) use writer::write;
