//! All that a tracked file knows of its data, as the JSON that `docs/file-format.md` specifies.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::recipe::Recipe;
use super::rotation::Rotation;
use super::start::Start;
use crate::base::error::{Error, Result};
use crate::catalog::{Catalog, Name};
use crate::format::Header;
use crate::storage::Object;
use crate::store::Tracking;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest {
    pub(crate) recipe: Recipe,
    /// The first that was read. It gives the flags the same meaning in every update.
    pub(crate) header: Option<Header>,
    /// Those that the last update found.
    pub(crate) files: Vec<SeenFile>,
    pub(crate) tables: Vec<SeenTable>,
    pub(super) rotations: Vec<Rotation>,
}

/// A file as it was when its rows were read.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SeenFile {
    pub(super) name: Name,
    pub(super) size: Option<u64>,
    /// That of its object. In a table, whose files never change, it is its deletion vector.
    pub(super) version: Option<String>,
    /// A remote file has one only if it has a last line.
    pub(super) start: Option<Start>,
    /// The root of its table.
    pub(super) table: Option<Name>,
    /// It was being written, so some of it may not have been counted. It is read again once it rests.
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

impl Manifest {
    /// Of a file that has read nothing.
    pub(crate) fn new(recipe: Recipe) -> Self {
        Self {
            recipe,
            header: None,
            files: Vec::new(),
            tables: Vec::new(),
            rotations: Vec::new(),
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
        let manifest: Self = serde_json::from_slice(&tracking.manifest)
            .map_err(|cause| unreadable(&cause.to_string()))?;
        if tracking
            .last_lines
            .iter()
            .any(|line| line.file >= manifest.files.len())
        {
            return Err(unreadable("a last line is of no file"));
        }
        if manifest.recipe.inputs.is_empty() && manifest.recipe.files_from.is_none() {
            return Err(unreadable("it has no input"));
        }
        Ok(manifest)
    }

    pub(crate) fn to_json(&self) -> Result<Vec<u8>> {
        serde_json::to_vec(self).map_err(Error::internal)
    }

    /// For `--rebuild`, which also takes the lists as they are now.
    pub(crate) fn forget_reading(mut self) -> Self {
        self.recipe.lists.clear();
        Self::new(self.recipe)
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
            was_growing: false,
        };
        if let Some(id) = catalog.table_file(input) {
            file.table = Some(Name::of(id.root));
            file.version = id.deletion_vector;
        }
        file
    }

    /// When a local file had last been written to.
    pub(super) fn modified(&self) -> Option<Timestamp> {
        Object::new(self.name.to_address(), self.size, self.version.clone()).modified()
    }

    /// Whether it is on a disk and in no table. Only such a file can be renamed or rotated.
    pub(super) fn is_local_file(&self) -> bool {
        self.table.is_none() && !self.name.to_address().is_remote()
    }

    /// Whether a listing shows that `now`, which has its name, has the same rows.
    pub(super) fn is_same_as(&self, now: &Self) -> bool {
        let can_tell = self.version.is_some() || self.table.is_some();
        can_tell && self.size == now.size && self.version == now.version && self.table == now.table
    }
}
