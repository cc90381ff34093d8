//! The settings of all formats together.

use std::path::PathBuf;

use super::detect::TextOptions;
use crate::storage;

/// All that the flags say about reading.
#[derive(Clone, Debug)]
pub(crate) struct ReadOptions {
    pub(crate) input: storage::InputOptions,
    pub(crate) text: TextOptions,
    /// What `--sheet` says.
    #[cfg_attr(not(feature = "workbooks"), allow(dead_code))]
    pub(crate) sheet: Option<String>,
    /// For what does not fit in memory.
    pub(crate) temp_dir: PathBuf,
    /// A column that a file lacks is empty there.
    pub(crate) allows_missing: bool,
}
