//! Approximate distinct counting with HyperLogLog: the sketch behind the `hllc` command.
//!
//! A [`Sketch`] counts the values that a program gives it. A [`SketchFile`] has the groups that the command has
//! saved, to merge and to estimate.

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

mod library;

#[cfg(feature = "unstable-internals")]
#[doc(hidden)]
pub mod internals;

pub use distinct::sketch::{Estimate, PrecisionError, Sketch};
pub use library::{Group, SavedSketch, SketchFile, SketchFileError};

#[doc(hidden)]
pub use base::sys::allocator::ExitOnFailure;
#[doc(hidden)]
pub use cli::run_command_line;
