//! What a set of groups describes, and whether two such sets can be joined.

use crate::error::quoted;
use crate::query::{Folding, KeySpec, ValueType};
use crate::sketch::Shape;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Schema {
    pub(crate) keys: Vec<KeySpec>,
    /// Never empty.
    pub(crate) columns: Vec<String>,
    pub(crate) shape: Shape,
    pub(crate) value_type: ValueType,
    pub(crate) folding: Folding,
    /// The zone of the time keys. Empty if there are none.
    pub(crate) zone: String,
}

impl Schema {
    pub(crate) fn in_zone(self, zone: &str) -> Self {
        Self { zone: if self.has_time_key() { zone.to_owned() } else { String::new() }, ..self }
    }

    /// What to call each key. Where a column gives several, their units tell them apart.
    pub(crate) fn key_names(&self) -> Vec<String> {
        let is_shared = |key: &KeySpec| self.keys.iter().filter(|other| other.name == key.name).count() > 1;
        self.keys.iter().map(|key| if is_shared(key) { key.to_string() } else { key.name.clone() }).collect()
    }

    pub(crate) fn has_time_key(&self) -> bool {
        self.keys.iter().any(|key| key.unit.is_some())
    }

    /// The first thing that keeps the two from being joined: what it is, ours, and theirs.
    ///
    /// Names count only if `compare_names`. A sketch of an empty file has had no header to take them from.
    pub(crate) fn difference(&self, other: &Self, compare_names: bool) -> Option<(&'static str, String, String)> {
        let listed = |items: Vec<String>| if items.is_empty() { "none".to_owned() } else { items.join(", ") };
        let differ = |what, is_different: bool, show: &dyn Fn(&Self) -> String| {
            is_different.then(|| (what, show(self), show(other)))
        };
        let same_units = self.keys.iter().map(|key| key.unit).eq(other.keys.iter().map(|key| key.unit));
        let are_single = self.columns.len() == 1 && other.columns.len() == 1;
        let differences = [
            differ("hash", self.shape.hash != other.shape.hash, &|schema| schema.shape.hash.name().to_owned()),
            differ("value type", self.value_type != other.value_type, &|schema| schema.value_type.name().to_owned()),
            differ("normalising flags", self.folding != other.folding, &|schema| {
                listed(schema.folding.flags().into_iter().map(str::to_owned).collect())
            }),
            differ("keys", !same_units || compare_names && self.keys != other.keys, &|schema| {
                listed(schema.keys.iter().map(|key| quoted(key.to_string())).collect())
            }),
            differ("time zone", self.zone != other.zone, &|schema| quoted(&schema.zone)),
            differ("columns", compare_names && !are_single && self.columns != other.columns, &|schema| {
                listed(schema.columns.iter().map(quoted).collect())
            }),
        ];
        differences.into_iter().flatten().next()
    }
}
