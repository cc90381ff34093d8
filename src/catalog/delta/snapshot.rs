//! Replays the actions of a log into the state of its table.

use std::collections::BTreeMap;

use serde_json::{Deserializer, Value};

use super::segment::Segment;
use super::{DeltaTable, TableEntry, paths, protocol};
use crate::base::error::printable;
use crate::catalog::description::{Name, TableDescription};
use crate::catalog::tables::DELTA_LOG;
use crate::format::delta::read_checkpoint;
use crate::storage::{Address, MAX_REQUESTS, Object, side_by_side};

/// What is read of a checkpoint. Its `remove` actions are of files that it does not add.
const CHECKPOINT_FIELDS: [&str; 10] = [
    "add.path",
    "add.size",
    "add.partitionValues",
    "add.deletionVector",
    "metaData.format.provider",
    "metaData.schemaString",
    "metaData.partitionColumns",
    "metaData.configuration",
    "protocol",
    "sidecar.path",
];
const STATISTICS_FIELDS: [&str; 4] = [
    "add.stats",
    "add.stats_parsed.numRecords",
    "add.stats_parsed.minValues",
    "add.stats_parsed.maxValues",
];
/// So many parts of a checkpoint are held at once. Each may be large.
const PARTS_AT_ONCE: usize = 4;

pub(super) struct Snapshot<'r> {
    root: &'r Address,
    wants_statistics: bool,
    protocol: Value,
    metadata: Value,
    /// A log may name one file by a relative path and by an absolute one, so the keys start with this.
    canonical_root: Address,
    files: BTreeMap<Address, AddedFile>,
    /// The files in which a V2 checkpoint keeps its `add` actions, and which are still to be read.
    sidecars: Vec<Address>,
}

/// The newest `add` action of a file. It is taken apart only once the schema is known.
struct AddedFile {
    /// It starts as the user has written the table.
    address: Address,
    size: u64,
    /// As JSON, which takes a fraction of the memory of a [`Value`].
    partition_values: String,
    deletion_vector: Value,
    statistics: Option<String>,
}

impl<'r> Snapshot<'r> {
    pub(super) fn replay(
        root: &'r Address,
        segment: &Segment,
        wants_statistics: bool,
    ) -> Result<Self, String> {
        let mut snapshot = Self {
            root,
            wants_statistics,
            protocol: Value::Null,
            metadata: Value::Null,
            canonical_root: root.canonical().unwrap_or_else(|| root.clone()),
            files: BTreeMap::new(),
            sidecars: Vec::new(),
        };
        snapshot.read_all(&segment.checkpoint, PARTS_AT_ONCE)?;
        let sidecars = std::mem::take(&mut snapshot.sidecars);
        snapshot.read_all(&sidecars, PARTS_AT_ONCE)?;
        snapshot.read_all(&segment.commits, MAX_REQUESTS)?;
        Ok(snapshot)
    }

    fn read_all(&mut self, files: &[Address], at_once: usize) -> Result<(), String> {
        for some in files.chunks(at_once) {
            for (file, bytes) in some.iter().zip(side_by_side(some, Address::read_all)) {
                let outcome = bytes
                    .map_err(|cause| cause.to_string())
                    .and_then(|bytes| self.read(file, bytes));
                outcome.map_err(|cause| format!("{}: {cause}", printable(file.file_name())))?;
            }
        }
        Ok(())
    }

    fn read(&mut self, file: &Address, bytes: Vec<u8>) -> Result<(), String> {
        if !file.file_name().ends_with(b".json") {
            let mut fields = CHECKPOINT_FIELDS.to_vec();
            if self.wants_statistics {
                fields.extend(STATISTICS_FIELDS);
            }
            return read_checkpoint(bytes, &file.name(), &fields, &mut |action| {
                self.apply(action)
            });
        }
        if bytes.trim_ascii().is_empty() {
            return Err("it is empty".to_owned());
        }
        for action in Deserializer::from_slice(&bytes).into_iter() {
            self.apply(action.map_err(|cause| format!("it is cut short or damaged ({cause})"))?)?;
        }
        Ok(())
    }

    /// Actions of other kinds do not bear on the rows.
    fn apply(&mut self, action: Value) -> Result<(), String> {
        let Value::Object(action) = action else {
            return Err("it has a line that is no action".to_owned());
        };
        for (kind, details) in action {
            match kind.as_str() {
                _ if details.is_null() => {}
                "protocol" => self.protocol = details,
                "metaData" => self.metadata = details,
                "add" => self.add(&details)?,
                "remove" => self.remove(&details)?,
                "sidecar" => {
                    let folder = self.root.subfolder(DELTA_LOG).subfolder("_sidecars");
                    self.sidecars.push(address_in(&details, &folder)?);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add(&mut self, action: &Value) -> Result<(), String> {
        let statistics = match (&action["stats"], &action["stats_parsed"]) {
            _ if !self.wants_statistics => None,
            (Value::String(text), _) => Some(text.clone()),
            (_, Value::Null) => None,
            (_, parsed) => Some(parsed.to_string()),
        };
        let file = AddedFile {
            address: address_in(action, self.root)?,
            size: action["size"]
                .as_u64()
                .ok_or("it adds a file without a size")?,
            partition_values: action["partitionValues"].to_string(),
            deletion_vector: action["deletionVector"].clone(),
            statistics,
        };
        self.files
            .insert(address_in(action, &self.canonical_root)?, file);
        Ok(())
    }

    /// A commit that deletes rows removes a file and adds it with another vector, in either order.
    fn remove(&mut self, action: &Value) -> Result<(), String> {
        let address = address_in(action, &self.canonical_root)?;
        let removed_vector = paths::vector_id(&action["deletionVector"]);
        let is_removed =
            |file: &AddedFile| paths::vector_id(&file.deletion_vector) == removed_vector;
        if self.files.get(&address).is_some_and(is_removed) {
            self.files.remove(&address);
        }
        Ok(())
    }

    pub(super) fn into_files(self) -> Result<Vec<(Object, TableEntry)>, String> {
        let column_mapping = protocol::check(&self.protocol, &self.metadata)?;
        let partition_names = self.metadata["partitionColumns"]
            .as_array()
            .into_iter()
            .flatten();
        let schema = self.metadata["schemaString"]
            .as_str()
            .ok_or("its metadata has no schema")?;
        let description = TableDescription {
            root: Name::of(self.root),
            schema: schema.to_owned(),
            partition_columns: partition_names
                .filter_map(Value::as_str)
                .map(str::to_owned)
                .collect(),
            column_mapping,
        };
        let table = DeltaTable::new(description, self.root.clone())?;
        if self.files.is_empty() {
            return Ok(vec![(
                Object::new(self.root.clone(), Some(0), None),
                table.entry_without_file(),
            )]);
        }
        let mut files = Vec::with_capacity(self.files.len());
        for added in self.files.into_values() {
            let partition_values =
                serde_json::from_str(&added.partition_values).unwrap_or_default();
            let entry = table.entry(&partition_values, added.deletion_vector, added.statistics)?;
            files.push((Object::new(added.address, Some(added.size), None), entry));
        }
        Ok(files)
    }
}

fn address_in(action: &Value, folder: &Address) -> Result<Address, String> {
    paths::resolve(
        folder,
        action["path"]
            .as_str()
            .ok_or("it has an action without a path")?,
    )
}
