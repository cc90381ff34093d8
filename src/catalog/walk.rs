//! Goes through a folder and those below it, on a disk or in a bucket.

use std::vec;

use super::data_files::is_hidden_in_folder;
use super::tables::{Table, TableKind};
use crate::base::error::{Error, Result};
use crate::storage::{Address, Child, ChildKind};

/// Gives the files that count, in the order of their names.
pub(super) struct Walk {
    /// The folders from the first down to the current one, each with what is left of it.
    folders: Vec<(Address, vec::IntoIter<Child>)>,
}

impl Walk {
    pub(super) fn new(folder: &Address) -> Result<Self> {
        if let Some(canonical) = folder.canonical() {
            refuse_table(Table::around(&canonical), folder)?;
        }
        let mut walk = Self {
            folders: Vec::new(),
        };
        walk.enter(folder.clone())?;
        Ok(walk)
    }

    pub(super) fn next_file(&mut self) -> Result<Option<Address>> {
        while let Some((_, children)) = self.folders.last_mut() {
            let Some(Child { address, kind }) = children.next() else {
                self.folders.pop();
                continue;
            };
            if is_hidden_in_folder(address.file_name()) {
                continue;
            }
            match kind.map_err(|cause| Error::at(address.name(), cause))? {
                ChildKind::File => return Ok(Some(address)),
                ChildKind::LinkToFolder if self.is_within(&address) => {}
                ChildKind::Folder | ChildKind::LinkToFolder => self.enter(address)?,
                // To open a pipe that nobody writes to would hang.
                ChildKind::Other => {}
            }
        }
        Ok(None)
    }

    fn enter(&mut self, folder: Address) -> Result<()> {
        let children = folder
            .children()
            .map_err(|cause| Error::at(folder.name(), cause))?;
        refuse_table(Table::at(&folder), &folder)?;
        self.folders.push((folder, children.into_iter()));
        Ok(())
    }

    fn is_within(&self, folder: &Address) -> bool {
        self.folders
            .iter()
            .any(|(outer, _)| outer.is_same_as(folder))
    }
}

/// Refuses a `folder` that belongs to a table whose log is not read.
fn refuse_table(table: Option<Table>, folder: &Address) -> Result<()> {
    match table {
        Some(Table { kind, .. }) if kind != TableKind::Stream => {
            Err(Error::at(folder.name(), kind.objection()))
        }
        _ => Ok(()),
    }
}
