//! Everything that the flags of `count` and `sketch` say.

use crate::base::findings::Tolerance;
use crate::base::partition::MemoryLimit;
use crate::catalog::Catalog;
use crate::distinct::sketch::{HashKind, SketchParams};
use crate::format::ReadOptions;
use crate::plan::{Query, ValueType};
use crate::rollup::RollupOptions;

/// Which counts are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Estimate,
    Exact,
    /// Both, from one read.
    Compare,
}

/// What to read, and what to count in it.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// Never empty once the job runs.
    pub(crate) inputs: Catalog,
    pub(crate) read: ReadOptions,
    pub(crate) query: Query,
    pub(crate) mode: Mode,
    pub(crate) rollup: RollupOptions,
    pub(crate) params: SketchParams,
    pub(crate) tolerance: Tolerance,
    pub(crate) memory: MemoryLimit,
    /// Is told what was detected in each file.
    pub(crate) on_detect: Option<fn(&str)>,
}

/// Types that a system hashes alike are recorded alike, so that their sketches merge.
pub(crate) fn recorded_value_type(hash: HashKind, value_type: ValueType) -> ValueType {
    match (hash, value_type) {
        (HashKind::Redis, _) | (HashKind::DataSketches, ValueType::Uuid) => ValueType::Text,
        (HashKind::DataSketches, ValueType::Int2 | ValueType::Int4) => ValueType::Int8,
        _ => value_type,
    }
}
