//! Runs a query: the workers, their group tables, the merge and the roll-ups.

mod counts;
mod schema;

pub(crate) use counts::{Counts, Figure, Row};
pub(crate) use schema::KeySpec;
