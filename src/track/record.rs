//! All that a tracked file knows of its data, as the JSON that `docs/file-format.md` specifies.

use serde::{Deserialize, Serialize};

use super::recipe::Recipe;
use crate::base::error::{Error, Result};
use crate::catalog::{Catalog, Name, checksum_of};
use crate::format::Header;
use crate::storage::Object;
use crate::store::Tracking;

/// A file is known by so many first bytes, whatever its name.
pub(super) const START_BYTES: usize = 4 << 10;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Record {
    pub(crate) recipe: Recipe,
    /// The first that was read. It gives the flags the same meaning in every update.
    pub(crate) header: Option<Header>,
    /// Those that the last update found.
    pub(crate) files: Vec<SeenFile>,
    pub(crate) tables: Vec<SeenTable>,
}

/// A file as it was when its rows were read.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SeenFile {
    pub(super) name: Name,
    pub(super) size: Option<u64>,
    /// That of its object. In a table, whose files never change, it is its deletion vector.
    pub(super) version: Option<String>,
    /// For a local file, the checksum of its first [`START_BYTES`].
    pub(super) start: Option<String>,
    /// The root of its table.
    pub(super) table: Option<Name>,
    /// No input names it, but it has the rows of a log that one does.
    pub(super) is_rotated_copy: bool,
    /// It was being written, so some of it may not have been counted.
    pub(super) was_growing: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SeenTable {
    pub(crate) root: Name,
    pub(crate) version: u64,
    /// Rows that it no longer has may still be counted.
    pub(crate) has_deleted_rows: bool,
}

impl Record {
    /// Of a file that has read nothing.
    pub(crate) fn new(recipe: Recipe) -> Self {
        Self {
            recipe,
            header: None,
            files: Vec::new(),
            tables: Vec::new(),
        }
    }

    /// `file` is what messages call the sketch file.
    pub(crate) fn parse(tracking: &Tracking, file: &str) -> Result<Self> {
        let unreadable = |cause: &str| {
            Error::at(
                file,
                format!("its recipe is damaged, or a newer hllc wrote it ({cause})"),
            )
        };
        let record: Self = serde_json::from_slice(&tracking.record)
            .map_err(|cause| unreadable(&cause.to_string()))?;
        if tracking
            .last_lines
            .iter()
            .any(|line| line.file >= record.files.len())
        {
            return Err(unreadable("a last line is of no file"));
        }
        if record.recipe.inputs.is_empty() && record.recipe.files_from.is_none() {
            return Err(unreadable("it has no input"));
        }
        Ok(record)
    }

    pub(crate) fn to_json(&self) -> Result<Vec<u8>> {
        serde_json::to_vec(self).map_err(Error::internal)
    }

    /// For `--rebuild`. It keeps only the names of rotated copies, to which no input would lead.
    pub(crate) fn forget_reading(mut self) -> Self {
        self.recipe.lists.clear();
        self.files.retain(|file| file.is_rotated_copy);
        for file in &mut self.files {
            file.size = None;
            file.version = None;
        }
        Self {
            files: self.files,
            ..Self::new(self.recipe)
        }
    }
}

impl SeenFile {
    /// What a listing says of an input. Its start is still to be set.
    pub(super) fn listed(catalog: &Catalog, input: usize) -> Self {
        let object = &catalog.objects[input];
        let mut file = Self {
            name: Name::of(object.address()),
            size: object.size(),
            version: object.version().map(str::to_owned),
            start: None,
            table: None,
            is_rotated_copy: false,
            was_growing: false,
        };
        if let Some(id) = catalog.table_file(input) {
            file.table = Some(Name::of(id.root));
            file.version = id.deletion_vector;
        }
        file
    }

    pub(super) fn to_object(&self) -> Object {
        Object::new(self.name.to_address(), self.size, self.version.clone())
    }

    /// Whether it is on a disk and in no table. Only such a file can be renamed or rotated.
    pub(super) fn is_loose(&self) -> bool {
        self.table.is_none() && !self.name.to_address().is_remote()
    }

    /// Whether a listing shows that `now`, which has its name, has the same rows.
    pub(super) fn is_same_as(&self, now: &Self) -> bool {
        let can_tell = self.version.is_some() || self.table.is_some();
        can_tell && self.size == now.size && self.version == now.version && self.table == now.table
    }

    /// How many bytes its start has.
    pub(super) fn start_length(&self) -> usize {
        self.size.unwrap_or(0).min(START_BYTES as u64) as usize
    }

    /// The checksum that its start would have, if these were its first bytes.
    pub(super) fn start_in(&self, bytes: &[u8]) -> Option<String> {
        checksum_of(bytes.get(..self.start_length())?).ok()
    }

    pub(super) fn is_start_of(&self, bytes: &[u8]) -> bool {
        self.start.is_some() && self.start == self.start_in(bytes)
    }
}
