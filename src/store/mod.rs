//! The sketch file.

pub(crate) mod interop;
