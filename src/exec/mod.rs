//! Runs a query, from the splits of its inputs to finished [`Groups`].
//!
//! - A [`Run`] opens the [`files`] of a [`Job`], and the [`scheduler`] shares them out among its
//!   [`worker`]s.
//! - For each batch, [`evaluate`] applies the plan: it has [`prepare`] make the slots ready, runs
//!   each [`filter`], and makes the [`outputs`]. [`mod@derive`] cuts, folds and buckets columns,
//!   and [`unnest`] takes lists apart.
//! - The [`grouper`] finds each row's group ([`group_finder`]) and feeds the counters, in a
//!   [`table`] of its own or in the [`shared_groups`].
//! - An [`Observer`] may watch all this.
//! - For a tracked file, a [`LastLine`] without a line end is kept out of the groups.
//! - A [`Survey`] looks at the same files for a plan, and counts nothing.
//!
//! Saved sketches are merged into [`SavedGroups`] instead, which end as [`Groups`] too.
//!
//! A group's *key* is a tuple, with one *member* for each `--by`. Its *index* is its number in its
//! table or, in [`Groups`], among those of all tables. Its *position* is its number once they are
//! sorted.

mod admission;
mod dense_counts;
mod derive;
mod evaluate;
mod file;
mod files;
mod filter;
mod frequent;
mod group_finder;
mod group_record;
mod grouper;
mod groups;
mod job;
mod last_line;
mod location;
mod observer;
mod outbox;
mod outputs;
mod pair_filter;
mod prepare;
mod repeats;
mod run;
mod saved_groups;
mod scheduler;
mod schema;
mod shared_groups;
mod survey;
mod table;
mod times;
mod tools;
mod unnest;
mod value_filter;
mod worker;

pub(crate) use groups::{Groups, OnDiskSketches};
pub(crate) use job::{Job, Mode, recorded_value_type};
pub(crate) use last_line::{LastLine, LooseGroup};
pub(crate) use location::{CountId, Location, SeriesNumbers};
pub(crate) use observer::{MergeScope, Observer, RowObserver, RunOutcome};
pub(crate) use run::Run;
pub(crate) use saved_groups::{OpenGroup, SavedGroups};
pub(crate) use schema::{Property, Schema};
pub(crate) use survey::Survey;
pub(crate) use worker::ScanStats;
