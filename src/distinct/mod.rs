//! The counters. Each takes a group index and a value for each row, and keeps the state of all
//! groups: [`Sketches`] estimate, the [`exact`] sets give true counts, and [`Tallies`] count rows.

mod counter;
pub(crate) mod exact;
pub(crate) mod sketch;
mod sketches;
mod tallies;

pub(crate) use counter::{Counter, GroupIndexes, TableCounter};
pub(crate) use sketches::Sketches;
pub(crate) use tallies::{Tallies, Tally};
