//! Turns fields into group keys and values.

pub(crate) mod columns;
pub(crate) mod filter;
pub(crate) mod fold;
pub(crate) mod number;
pub(crate) mod time;
pub(crate) mod tuple;
