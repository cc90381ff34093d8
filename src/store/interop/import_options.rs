//! The options of `hllc import`.

use super::system::System;
use super::table::{FirstRow, TableFormat};
use crate::plan::{Folding, ValueType};
use crate::time::TimeOptions;

/// What to read, and from which system.
pub(crate) struct ImportOptions {
    pub(crate) system: System,
    /// The input is the bytes of one sketch.
    pub(crate) raw: bool,
    /// Detected if `None`.
    pub(crate) format: Option<TableFormat>,
    /// Detected if `None`.
    pub(crate) first_row: Option<FirstRow>,
    /// The fields that hold sketches. If none is named, it is the one called `sketch` or the last.
    pub(crate) columns: Vec<String>,
    /// The fields that are keys, as `COL[:UNIT]`. If none is named, all the other fields are.
    pub(crate) keys: Vec<String>,
    /// A field called `column` is a key, and does not name the counted columns.
    pub(crate) column_is_key: bool,
    /// What to strip from the start of Redis keys, if not the default.
    pub(crate) key_prefix: Option<Vec<u8>>,
    /// How the values were made into bytes, which no other system records.
    pub(crate) value_type: ValueType,
    /// How the values were normalised. It is recorded, and applied to the keys.
    pub(crate) folding: Folding,
    pub(crate) time: TimeOptions,
}
