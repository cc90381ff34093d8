//! Runs a query: the workers, their group tables, and the roll-ups that turn groups into counts.
//!
//! Counting a file and reading saved sketches both end in [`Groups`]. `--exact` builds the
//! same groups without sketches, so all three share the way from there to [`Counts`].
//!
//! - Reading: a [`Run`] opens the [`files`] of a [`Job`], and the [`scheduler`] shares them out
//!   among its [`worker`]s. Each feeds a [`grouper`], which fills the [`shared_groups`], and under `--exact` an [`exact_feed`].
//! - Saved groups: a [`Regrouper`] filters them and gives them new keys, and they are merged
//!   into [`SavedGroups`].
//! - Counting: [`estimates`] or [`exact_counts`], over [`windows`] if those are asked for.
//! - Ordering: [`sort`] for all groups, or [`top`] for the largest counts.
//!
//! A group's *key* is a tuple, with one *member* for each `--by`. Its *id* is its number in one
//! table, its *index* is its number among all groups in memory, and its *position* is its number
//! once they are sorted.

mod evaluate;
mod exact_feed;
mod file;
mod files;
mod group_record;
mod grouper;
mod groups;
mod job;
mod location;
mod run;
mod saved_groups;
mod scheduler;
mod schema;
mod shared_groups;
mod table;
mod value_hasher;
mod worker;

pub(crate) use exact_feed::SeriesNumbers;
pub(crate) use groups::{Groups, OnDiskSketches};
pub(crate) use job::{Job, Mode, recorded_value_type};
pub(crate) use location::{CountId, Location};
pub(crate) use run::Run;
pub(crate) use saved_groups::{OpenGroup, SavedGroups};
pub(crate) use schema::{Property, Schema};
pub(crate) use worker::ScanStats;
