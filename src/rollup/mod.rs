//! Turns finished groups into the rows of a result: counts, totals, windows, cohorts,
//! overlaps and lists of values, in order.

mod checks;
mod cohorts;
mod count_fields;
mod counts;
mod estimate_list;
mod estimates;
mod exact_counts;
mod figure;
mod fill;
mod layer;
mod listing;
mod member_order;
mod notes;
mod occurrences;
mod options;
mod overlaps;
mod parallelism;
mod retention;
mod rows;
mod sort;
mod sorted_groups;
mod span;
mod sums;
#[cfg(test)]
mod tests;
mod top;
mod window_estimates;
mod windows;

pub(crate) use checks::{Check, Checks};
pub(crate) use count_fields::CountFields;
pub(crate) use counts::Counts;
pub(crate) use figure::Figure;
pub(crate) use listing::{ListPage, Listing, Region};
pub(crate) use options::RollupOptions;
pub(crate) use overlaps::Overlaps;
pub(crate) use parallelism::sort_by_key;
pub(crate) use retention::Retention;
pub(crate) use rows::{Row, Rows};
pub(crate) use sort::{KeyOrder, Sorter};
pub(crate) use sorted_groups::SortedGroups;
pub(crate) use span::Span;
