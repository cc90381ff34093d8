//! Other systems' sketches.
//!
//! Each system has a file for the layout of one sketch, and `system` chooses among them. `export`
//! and `import` handle whole tables of sketches.

mod datasketches;
mod export;
mod fields;
mod import;
mod postgres;
mod redis;
mod redis_commands;
mod registers;
mod starrocks;
mod system;
mod table;
mod table_format;
#[cfg(test)]
mod tests;

pub(crate) use export::{ExportOptions, export};
pub(crate) use import::import;
pub(crate) use postgres::{Cutoff, PostgresOptions};
pub(crate) use system::System;
pub(crate) use table::ImportOptions;
pub(crate) use table_format::FirstRow;
