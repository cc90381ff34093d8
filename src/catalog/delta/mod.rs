//! Finds the current files of a Delta table, as Delta's `PROTOCOL.md` says.
//!
//! A [`segment`] of the log is the newest checkpoint and the commits after it. Their actions are
//! replayed into a [`snapshot`], whose [`protocol`] must ask for nothing that is not read here.

mod paths;
mod protocol;
mod segment;
mod snapshot;

use std::sync::Arc;

use self::segment::Segment;
use self::snapshot::Snapshot;
use super::partitions::{PathColumn, partitions_in};
use super::tables::DELTA_LOG;
use crate::base::error::{Error, Result};
use crate::format::Contents;
use crate::format::delta::TableFile;
use crate::storage::{Address, Object};

/// What the catalog keeps for a file of a table.
#[derive(Clone, Debug)]
pub(super) struct TableEntry {
    file: Arc<TableFile>,
    /// The partitions of the table's own path.
    outer_partitions: Arc<[PathColumn]>,
}

impl TableEntry {
    pub(super) fn contents(&self) -> Contents {
        Contents::OfTable(Arc::clone(&self.file))
    }

    pub(super) fn partitions(&self) -> Vec<PathColumn> {
        let mut columns = self.outer_partitions.to_vec();
        for (name, value, kind) in self.file.partitions() {
            columns.retain(|outer| outer.name != name);
            let name = name.to_owned();
            columns.push(PathColumn { name, value, kind });
        }
        columns
    }
}

/// The files of the latest version of the table at `root`, of which there is at least one. Their
/// statistics take much memory, and are kept only if they are wanted.
pub(super) fn current_files(
    root: &Address,
    wants_statistics: bool,
) -> Result<Vec<(Object, TableEntry)>> {
    let replay = || {
        let segment = Segment::find(&root.subfolder(DELTA_LOG))?;
        Snapshot::replay(root, &segment, wants_statistics)?.into_files()
    };
    let files = replay()
        .map_err(|cause| Error::at(root.name(), format!("cannot read the Delta table: {cause}")))?;
    let outer_partitions: Arc<[_]> =
        partitions_in(root.join(DELTA_LOG).path().unwrap_or_default()).into();
    let entry_of = |file| TableEntry {
        file: Arc::new(file),
        outer_partitions: Arc::clone(&outer_partitions),
    };
    Ok(files
        .into_iter()
        .map(|(object, file)| (object, entry_of(file)))
        .collect())
}
