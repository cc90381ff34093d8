//! What each command does, from its checked request to its result.
//!
//! This is where a run is put together: the inputs are checked, threads are started, `exec` or
//! the store is called, and files are saved. Remarks go to [`Messages`](crate::report::Messages) as
//! they are known. Results go back to the caller, which prints them.

mod count;
mod freq;
mod live;
mod overlap;
mod retention;
mod saved;
mod setup;
mod shards;
mod sketch;
mod sketch_files;
mod update;

pub(crate) use count::{CountOutcome, count};
pub(crate) use freq::freq;
pub(crate) use overlap::{OverlapRequest, list_overlap, overlap};
pub(crate) use retention::retention;
pub(crate) use saved::{
    ImportRequest, Inspection, LoadRequest, estimate, export, import, inspect, merge,
};
pub(crate) use setup::{Context, JobRequest, prepare_process};
pub(crate) use shards::{PlanRequest, ShardRequest, plan, sketch_shard};
pub(crate) use sketch::{SketchOutcome, SketchRequest, Target, sketch};
pub(crate) use update::{UpdateKind, UpdateOutcome, UpdateRequest, update};
