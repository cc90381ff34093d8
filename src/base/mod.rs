//! What all other modules build on: bytes, errors, findings, the platform, and hash tables within a
//! memory budget.

pub(crate) mod byte_strings;
pub(crate) mod bytes;
pub(crate) mod error;
pub(crate) mod findings;
pub(crate) mod ip;
pub(crate) mod partition;
pub(crate) mod sys;
pub(crate) mod tuple;
pub(crate) mod utf8;
pub(crate) mod varint;
pub(crate) mod word_cache;
