//! Chunks of bytes become fields.

pub(crate) mod json;
