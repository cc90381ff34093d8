//! What a table's log says of one of its files.

use std::sync::Arc;

use serde_json::Value;

use super::deletions::DeletionVector;
use super::schema::TableSchema;
use super::value;
use crate::base::error::quoted;
use crate::column::Dictionary;
use crate::format::source::FieldKind;

#[derive(Debug)]
pub(crate) struct TableFile {
    pub(super) schema: Arc<TableSchema>,
    /// The value of each partition column, as the log writes it. Null is empty.
    partition_values: Vec<Box<str>>,
    /// As JSON.
    pub(crate) statistics: Option<String>,
    pub(crate) deletions: Option<DeletionVector>,
    /// Otherwise it stands for a table that has no file, but still has columns.
    pub(crate) exists: bool,
}

impl TableFile {
    /// `partition_values` is the map of the file's `add` action.
    pub(crate) fn new(schema: &Arc<TableSchema>, partition_values: &Value) -> Result<Self, String> {
        let mut file = Self::none_of(schema);
        file.exists = true;
        for (&leaf, slot) in schema.partitions.iter().zip(&mut file.partition_values) {
            let stored_name = schema.physical.columns()[leaf].name().to_lowercase();
            let mut values = partition_values.as_object().into_iter().flatten();
            let found = values.find(|(name, _)| name.to_lowercase() == stored_name);
            let text = match found.map(|(_, value)| value) {
                None | Some(Value::Null) => String::new(),
                Some(Value::String(text)) => text.clone(),
                Some(other) => other.to_string(),
            };
            if value::constant(schema.meaning(leaf), &text).is_none() {
                let name = quoted(schema.name(leaf));
                return Err(format!(
                    "{} is no value of the type of partition column {name}",
                    quoted(text)
                ));
            }
            *slot = text.into();
        }
        Ok(file)
    }

    pub(crate) fn none_of(schema: &Arc<TableSchema>) -> Self {
        Self {
            schema: Arc::clone(schema),
            partition_values: vec![Box::default(); schema.partitions.len()],
            statistics: None,
            deletions: None,
            exists: false,
        }
    }

    /// The map that [`Self::new`] takes.
    pub(crate) fn logged_partition_values(&self) -> Value {
        let stored_name = |&leaf: &usize| self.schema.physical.columns()[leaf].name();
        let names = self.schema.partitions.iter().map(stored_name);
        names
            .zip(self.partition_values.iter().map(|text| &**text))
            .collect()
    }

    /// The name, the text and the kind of each partition column's value.
    pub(crate) fn partitions(&self) -> impl Iterator<Item = (&str, Vec<u8>, FieldKind)> {
        self.schema.partitions.iter().filter_map(|&leaf| {
            let text = self.partition_value(leaf)?.texts().iter().next()?.to_vec();
            Some((
                self.schema.name(leaf),
                text,
                self.schema.meaning(leaf).kind(),
            ))
        })
    }

    /// `None` unless the leaf is a partition column.
    pub(super) fn partition_value(&self, leaf: usize) -> Option<Dictionary> {
        let index = self
            .schema
            .partitions
            .iter()
            .position(|&partition| partition == leaf)?;
        value::constant(self.schema.meaning(leaf), &self.partition_values[index])
    }
}
