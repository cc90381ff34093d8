//! The groups of flags that several commands share.

mod filters;
mod global;
mod input;
mod job;
mod report;
mod saved;
mod streaming;
mod values;
mod words;

pub(super) use global::{GlobalArgs, color_among};
pub(super) use input::InputArgs;
pub(super) use job::{FoldingArgs, JobArgs, MachineFlags, MemoryArgs, QueryArgs};
pub(super) use report::{FormatArgs, PrintArgs, RollupArgs, SpanArgs};
pub(super) use saved::{DestinationArgs, OutputArgs, SelectionArgs, WithoutBy};
pub(super) use streaming::StreamArgs;
pub(super) use values::{SYSTEMS, VALUE_TYPES, buckets, interval, one_of, precision, size};
pub(super) use words::{query_of_words, query_words, result_words};
