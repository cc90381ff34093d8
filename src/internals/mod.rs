//! Entry points for the benchmarks and fuzz targets. Not a stable interface.

pub mod csv;
pub mod import;
pub mod jsonl;
pub mod store;
