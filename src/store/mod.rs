//! Sketch files: their format, how they are read into one union, and how they are replaced without loss.

mod format;
pub(crate) mod interop;
#[cfg(any(test, feature = "unstable-internals"))]
pub(crate) mod oracle;
mod reader;
mod replace;
#[cfg(test)]
mod tests;
mod union;
mod writer;

pub(crate) use reader::{Group, Reader};
pub(crate) use replace::{Claim, Destination};
pub(crate) use union::{Union, check_compatible, load, load_side_by_side};
pub(crate) use writer::write;
