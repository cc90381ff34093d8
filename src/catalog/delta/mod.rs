//! Finds the current files of a Delta table, as Delta's `PROTOCOL.md` says.
//!
//! A [`segment`] of the log is the newest checkpoint and the commits after it. Their actions are
//! replayed into a [`snapshot`], whose [`protocol`] must ask for nothing that is not read here.

mod history;
mod paths;
mod protocol;
mod segment;
mod snapshot;

use std::sync::Arc;

use serde_json::Value;

pub(crate) use self::history::has_only_moved_rows;
use self::segment::Segment;
use self::snapshot::Snapshot;
use super::description::{TableDescription, TableFileDescription};
use super::partitions::{PathColumn, partitions_in};
use super::tables::DELTA_LOG;
use crate::base::error::{Error, Result};
use crate::format::Contents;
use crate::format::delta::{TableFile, TableSchema};
use crate::storage::{Address, Object};

/// One version of a table, without its files.
#[derive(Debug)]
pub(super) struct DeltaTable {
    description: TableDescription,
    root: Address,
    schema: Arc<TableSchema>,
    /// The partitions of the table's own path.
    outer_partitions: Vec<PathColumn>,
}

/// What the catalog keeps for a file of a table.
#[derive(Clone, Debug)]
pub(super) struct TableEntry {
    table: Arc<DeltaTable>,
    file: Arc<TableFile>,
    /// As the log describes it.
    deletion_vector: Option<Box<Value>>,
}

impl DeltaTable {
    /// `root` is the one that the description names, with any signature.
    pub(super) fn new(description: TableDescription, root: Address) -> Result<Arc<Self>, String> {
        let partition_names: Vec<_> = description
            .partition_columns
            .iter()
            .map(String::as_str)
            .collect();
        let schema = TableSchema::parse(
            &description.schema,
            &partition_names,
            description.column_mapping,
        )?;
        Ok(Arc::new(Self {
            description,
            schema: Arc::new(schema),
            outer_partitions: partitions_in(root.join(DELTA_LOG).path().unwrap_or_default()),
            root,
        }))
    }

    /// The entry of a file whose `add` action has these parts.
    pub(super) fn entry(
        self: &Arc<Self>,
        partition_values: &Value,
        deletion_vector: Value,
        statistics: Option<String>,
    ) -> Result<TableEntry, String> {
        let mut file = TableFile::new(&self.schema, partition_values)?;
        file.statistics = statistics;
        let deletion_vector = (!deletion_vector.is_null()).then(|| Box::new(deletion_vector));
        if let Some(descriptor) = &deletion_vector {
            file.deletions = Some(paths::deletion_vector(&self.root, descriptor)?);
        }
        Ok(TableEntry {
            table: Arc::clone(self),
            file: Arc::new(file),
            deletion_vector,
        })
    }

    /// Stands for the table if it has no file.
    fn entry_without_file(self: &Arc<Self>) -> TableEntry {
        TableEntry {
            table: Arc::clone(self),
            file: Arc::new(TableFile::none_of(&self.schema)),
            deletion_vector: None,
        }
    }
}

impl TableEntry {
    pub(super) fn contents(&self) -> Contents {
        Contents::OfTable(Arc::clone(&self.file))
    }

    pub(super) fn partitions(&self) -> Vec<PathColumn> {
        let mut columns = self.table.outer_partitions.clone();
        for (name, value, kind) in self.file.partitions() {
            columns.retain(|outer| outer.name != name);
            let name = name.to_owned();
            columns.push(PathColumn { name, value, kind });
        }
        columns
    }

    pub(super) fn root(&self) -> &Address {
        &self.table.root
    }

    pub(super) fn vector_id(&self) -> Option<String> {
        paths::vector_id(self.deletion_vector.as_deref()?)
    }

    pub(super) fn has_file(&self) -> bool {
        self.file.exists
    }

    /// Adds its table to `tables`, unless that is there already.
    pub(super) fn describe(&self, tables: &mut Vec<TableDescription>) -> TableFileDescription {
        let known = tables
            .iter()
            .rposition(|table| *table == self.table.description);
        let table = known.unwrap_or_else(|| {
            tables.push(self.table.description.clone());
            tables.len() - 1
        });
        TableFileDescription {
            table,
            partition_values: self.file.logged_partition_values(),
            deletion_vector: self.deletion_vector.as_deref().cloned().unwrap_or_default(),
        }
    }
}

/// The latest version of the table at `root`, and its files, of which there is at least one. Their
/// statistics take much memory, and are kept only if they are wanted.
pub(super) fn current_files(
    root: &Address,
    wants_statistics: bool,
) -> Result<(u64, Vec<(Object, TableEntry)>)> {
    let replay = || {
        let segment = Segment::find(&root.subfolder(DELTA_LOG))?;
        let files = Snapshot::replay(root, &segment, wants_statistics)?.into_files()?;
        Ok((segment.version, files))
    };
    replay().map_err(|cause: String| {
        Error::at(root.name(), format!("cannot read the Delta table: {cause}"))
    })
}
