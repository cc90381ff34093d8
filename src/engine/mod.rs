//! Runs a query: the workers, their group tables, and the roll-ups that turn groups into counts.
//!
//! Counting a file and reading saved sketches both end in sorted [`Groups`]. `--exact` builds the same groups
//! without sketches, so all three share the way from there to [`Counts`].

mod counts;
mod exact_counts;
mod file;
mod grouper;
mod groups;
mod job;
mod overlaps;
mod regroup;
mod rollup;
mod scan;
mod schema;
mod shared_groups;
mod similar_keys;
mod table;
mod worker;

pub(crate) use counts::{Counts, Question};
pub(crate) use groups::{Groups, KeyOrder};
pub(crate) use job::{DEFAULT_CHUNK_BYTES, Job, Mode, recorded_value_type};
pub(crate) use overlaps::Overlaps;
pub(crate) use regroup::{Regrouper, Selection};
pub(crate) use scan::Scan;
pub(crate) use schema::Schema;
pub(crate) use table::{GroupTable, Tally};
pub(crate) use worker::Effort;
