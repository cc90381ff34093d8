//! Approximate distinct counting with HyperLogLog: the sketch behind the `hllc` command.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

// No module imports a later one. The blank lines keep rustfmt from sorting them.
mod base;

mod time;

mod column;

mod storage;

mod format;

mod catalog;

mod distinct;

mod plan;

mod exec;

mod rollup;

mod advice;

mod store;

mod shard;

mod track;

mod report;

mod commands;

mod cli;

#[cfg(feature = "unstable-internals")]
#[doc(hidden)]
pub mod internals;

pub use distinct::sketch::{Estimate, PrecisionError, Sketch};

#[doc(hidden)]
pub use base::sys::allocator::ExitOnFailure;
#[doc(hidden)]
pub use cli::run_command_line;
