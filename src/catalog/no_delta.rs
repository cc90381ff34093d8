//! Stands in for the reader of Delta tables in a build without the feature `parquet`.

use super::partitions::PathColumn;
use crate::base::error::{Error, Result};
use crate::format::Contents;
use crate::storage::{Address, Object};

#[derive(Clone, Debug)]
pub(super) enum TableEntry {}

impl TableEntry {
    pub(super) fn contents(&self) -> Contents {
        match *self {}
    }

    pub(super) fn partitions(&self) -> Vec<PathColumn> {
        match *self {}
    }
}

pub(super) fn current_files(root: &Address, _: bool) -> Result<Vec<(Object, TableEntry)>> {
    let cause = "this is a Delta table, and this hllc was built without its feature `parquet`";
    Err(Error::at(root.name(), cause))
}
