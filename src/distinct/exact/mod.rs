//! True distinct counts, from the values' own bytes, within a memory budget.
//!
//! A *series* is an opaque number for what is counted: a group and a column. An *entry* is a series
//! and one of its values, and each is kept once. Entries are partitioned by their hashes, so counts
//! add up across partitions. For unions of series to add up too, it is then the hash of the value
//! alone. A partition that outgrows its share of the budget is written to a temporary file, and
//! deduplicated on its own at the end.
//!
//! Each worker adds to the [`ExactSets`] through an [`Inserter`], and the result is read as
//! [`Distinct`] entries. The sets can also hold a [`sample`] of the values, by their hashes.
//! Entries that are to be listed in an order wait in [`runs`].

mod bitmaps;
mod distinct;
mod entry;
mod inserter;
mod record_list;
mod reload;
mod runs;
mod sample;
mod sets;
mod spill;
#[cfg(test)]
mod tests;

pub(crate) use distinct::Distinct;
pub(crate) use entry::{Entry, MAX_SERIES, Purpose, Series, Value, Weighted};
pub(crate) use inserter::Inserter;
pub(crate) use runs::{RunReader, RunStore, SortedRun};
pub(crate) use sample::Level;
pub(crate) use sets::ExactSets;
