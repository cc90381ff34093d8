//! Everything that the flags of `count` and `sketch` say.

use std::path::PathBuf;

use crate::findings::Tolerance;
use crate::query::{Query, ValueType};
use crate::sketch::{HashKind, Shape};
use crate::source::Input;
use crate::{scan, source};

/// A chunk and its index stay in the second-level cache from indexing to hashing.
pub(crate) const DEFAULT_CHUNK_BYTES: usize = 256 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Estimate,
    Exact,
    Compare,
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// Never empty.
    pub(crate) inputs: Vec<Input>,
    pub(crate) source: source::Options,
    pub(crate) scan: scan::Options,
    pub(crate) query: Query,
    pub(crate) shape: Shape,
    pub(crate) tolerance: Tolerance,
    pub(crate) max_record: usize,
    pub(crate) chunk_bytes: usize,
    pub(crate) memory: usize,
    pub(crate) temp_dir: PathBuf,
    pub(crate) warns_of_table_as_lines: bool,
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
