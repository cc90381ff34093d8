//! Goes through a folder and those below it, on a disk or in a bucket.

use std::vec;

use super::data_files::is_hidden_in_folder;
use super::tables::{DELTA_LOG, Table, TableKind};
use crate::base::error::{Error, Result};
use crate::storage::{Address, Child, ChildKind};

/// Gives what counts, in the order of the names.
pub(super) struct Walk {
    /// The folders from the first down to the current one, each with what is left of it.
    folders: Vec<(Address, vec::IntoIter<Child>)>,
    /// The folder that it starts with, if that is a Delta table.
    only_table: Option<Address>,
}

pub(super) enum Found {
    File(Address),
    DeltaTable(Address),
}

impl Found {
    pub(super) fn address(&self) -> &Address {
        match self {
            Self::File(address) | Self::DeltaTable(address) => address,
        }
    }
}

impl Walk {
    pub(super) fn new(folder: &Address) -> Result<Self> {
        let mut walk = Self {
            folders: Vec::new(),
            only_table: None,
        };
        let unreadable = |cause| Error::at(folder.name(), cause);
        // A table's folder may have millions of files, none of which need be listed.
        if folder
            .subfolder(DELTA_LOG)
            .is_folder()
            .map_err(unreadable)?
        {
            walk.only_table = Some(folder.clone());
            return Ok(walk);
        }
        refuse_part_of_table(folder)?;
        walk.only_table = walk.enter(folder.clone())?;
        Ok(walk)
    }

    pub(super) fn next(&mut self) -> Result<Option<Found>> {
        let mut table = self.only_table.take();
        while table.is_none()
            && let Some((_, children)) = self.folders.last_mut()
        {
            let Some(Child { address, kind }) = children.next() else {
                self.folders.pop();
                continue;
            };
            if is_hidden_in_folder(address.file_name()) {
                continue;
            }
            match kind.map_err(|cause| Error::at(address.name(), cause))? {
                ChildKind::File => return Ok(Some(Found::File(address))),
                ChildKind::LinkToFolder if self.is_within(&address) => {}
                ChildKind::Folder | ChildKind::LinkToFolder => table = self.enter(address)?,
                // To open a pipe that nobody writes to would hang.
                ChildKind::Other => {}
            }
        }
        Ok(table.map(Found::DeltaTable))
    }

    /// Gives the folder back instead if it is a Delta table.
    fn enter(&mut self, folder: Address) -> Result<Option<Address>> {
        let unreadable = |cause| Error::at(folder.name(), cause);
        let children = folder.children().map_err(unreadable)?;
        match Table::at(&folder).map_err(unreadable)? {
            Some(table) if table.kind == TableKind::Delta => return Ok(Some(folder)),
            table => refuse_table(table, &folder)?,
        }
        self.folders.push((folder, children.into_iter()));
        Ok(None)
    }

    fn is_within(&self, folder: &Address) -> bool {
        self.folders
            .iter()
            .any(|(outer, _)| outer.is_same_as(folder))
    }
}

/// Refuses the root of a table too, so it is for a folder that is not read through a log.
pub(super) fn refuse_part_of_table(folder: &Address) -> Result<()> {
    let Some(canonical) = folder.canonical() else {
        return Ok(());
    };
    let table = Table::around(&canonical).map_err(|cause| Error::at(folder.name(), cause))?;
    refuse_table(table, folder)
}

/// Refuses a `folder` that belongs to a table, and is not read through that table's log.
fn refuse_table(table: Option<Table>, folder: &Address) -> Result<()> {
    let Some(Table { root, kind }) = table else {
        return Ok(());
    };
    let cause = match kind {
        TableKind::Stream => return Ok(()),
        TableKind::Delta => format!(
            "this is a part of {}; name the table, {}, and pick partitions with --where",
            kind.describe(),
            root.name()
        ),
        TableKind::Hudi | TableKind::Iceberg => kind.objection(),
    };
    Err(Error::at(folder.name(), cause))
}
