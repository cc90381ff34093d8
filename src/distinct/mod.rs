//! The ways to count distinct values.

pub(crate) mod exact;
pub(crate) mod sketch;
mod tallies;

pub(crate) use tallies::{Tallies, Tally};
