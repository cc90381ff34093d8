//! Stands in for the reader of Delta tables in a build without the feature `parquet`.

use serde_json::Value;

use super::description::{TableDescription, TableFileDescription};
use super::partitions::PathColumn;
use crate::base::error::{Error, Result};
use crate::format::Contents;
use crate::storage::{Address, Object};

const REFUSAL: &str =
    "this is a Delta table, and this hllc was built without its feature `parquet`";

pub(super) enum DeltaTable {}

#[derive(Clone, Debug)]
pub(super) enum TableEntry {}

impl DeltaTable {
    pub(super) fn new(_: TableDescription, _: Address) -> Result<Self, String> {
        Err(REFUSAL.to_owned())
    }

    pub(super) fn entry(
        &self,
        _: &Value,
        _: Value,
        _: Option<String>,
    ) -> Result<TableEntry, String> {
        match *self {}
    }
}

impl TableEntry {
    pub(super) fn contents(&self) -> Contents {
        match *self {}
    }

    pub(super) fn partitions(&self) -> Vec<PathColumn> {
        match *self {}
    }

    pub(super) fn root(&self) -> &Address {
        match *self {}
    }

    pub(super) fn vector_id(&self) -> Option<String> {
        match *self {}
    }

    pub(super) fn has_file(&self) -> bool {
        match *self {}
    }

    pub(super) fn describe(&self, _: &mut Vec<TableDescription>) -> TableFileDescription {
        match *self {}
    }
}

pub(super) fn current_files(root: &Address, _: bool) -> Result<(u64, Vec<(Object, TableEntry)>)> {
    Err(Error::at(root.name(), REFUSAL))
}

pub(crate) fn has_only_moved_rows(_: &Address, _: u64, _: u64) -> bool {
    false
}
