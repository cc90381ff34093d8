//! What a set of groups describes, and whether two such sets can be joined.

use crate::base::error::{Error, Result, quoted};
use crate::distinct::sketch::SketchParams;
use crate::plan::{Folding, KeySpec, Part, ValueType};
use crate::time::{Unit, Zone};

/// The keys and columns of a set of groups, and how their values were hashed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Schema {
    pub(crate) keys: Vec<KeySpec>,
    /// Never empty.
    pub(crate) columns: Vec<String>,
    pub(crate) params: SketchParams,
    pub(crate) value_type: ValueType,
    pub(crate) folding: Folding,
    /// The zone of the time keys. Without any it is empty, unless the buckets of a time are counted
    /// in another zone than UTC.
    pub(crate) zone: String,
}

/// A respect in which two schemas must agree to be joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Property {
    Hash,
    ValueType,
    Folding,
    Keys,
    Zone,
    Columns,
}

impl Property {
    /// Completes "they differ in".
    pub(crate) fn contrast(self, ours: &Schema, theirs: &Schema) -> String {
        let name = self.name();
        format!(
            "{name}: {} against {}",
            self.describe(ours),
            self.describe(theirs)
        )
    }

    fn name(self) -> &'static str {
        match self {
            Self::Hash => "hash",
            Self::ValueType => "value type",
            Self::Folding => "normalising flags",
            Self::Keys => "keys",
            Self::Zone => "time zone",
            Self::Columns => "columns",
        }
    }

    /// What `schema` has for it, as a message shows it.
    fn describe(self, schema: &Schema) -> String {
        match self {
            Self::Hash => schema.params.hash.name().to_owned(),
            Self::ValueType => schema.value_type.name().to_owned(),
            Self::Folding => list(schema.folding.flags().into_iter().map(str::to_owned)),
            Self::Keys => list(schema.keys.iter().map(|key| quoted(key.to_string()))),
            Self::Zone if schema.zone.is_empty() => quoted("UTC"),
            Self::Zone => quoted(&schema.zone),
            Self::Columns => list(schema.columns.iter().map(quoted)),
        }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    if items.is_empty() {
        "none".to_owned()
    } else {
        items.join(", ")
    }
}

impl Schema {
    /// Sets the zone, if there is a time for it to apply to.
    pub(crate) fn in_zone(mut self, zone: &str) -> Self {
        let mut parts = self.keys.iter().filter_map(|key| key.part);
        self.zone = if parts.any(Part::is_of_time) || (zone != "UTC" && self.counts_buckets()) {
            zone.to_owned()
        } else {
            String::new()
        };
        self
    }

    /// The schema as a sketch file holds it, which knows only the basic units of time. A key with any
    /// other part becomes a plain one. Its name then has the part and the zone, so that it merges only
    /// with its like.
    pub(crate) fn to_stored(&self) -> Self {
        let mut stored = self.clone();
        for key in &mut stored.keys {
            let Some(part) = key
                .part
                .filter(|part| !part.unit().is_some_and(Unit::is_basic))
            else {
                continue;
            };
            key.name = key.to_string();
            key.part = None;
            if part.is_of_time() && !Zone::are_same(&self.zone, "UTC") {
                key.name = format!("{}@{}", key.name, self.zone);
            }
        }
        stored.in_zone(&self.zone)
    }

    /// What to call each key. Where a column gives several, their units tell them apart.
    pub(crate) fn key_names(&self) -> Vec<String> {
        self.keys.iter().map(|key| self.key_name(key)).collect()
    }

    fn key_name(&self, key: &KeySpec) -> String {
        let of_same_column = self.keys.iter().filter(|other| other.name == key.name);
        if of_same_column.count() > 1 {
            key.to_string()
        } else {
            key.name.clone()
        }
    }

    pub(crate) fn has_time_key(&self) -> bool {
        self.keys.iter().any(|key| key.unit().is_some())
    }

    /// Whether some column is named as those of `--col ts:day` are.
    pub(crate) fn counts_buckets(&self) -> bool {
        // The format of a sketch file knows no multiples, such as `15min`.
        let members = self.columns.iter().flat_map(|column| column.split(','));
        members
            .filter_map(|member| member.rsplit_once(':'))
            .filter(|(_, unit)| !unit.starts_with(|c: char| c.is_ascii_digit()))
            .any(|(_, unit)| Unit::from_name(unit).is_some())
    }

    /// The index of the one time key, along which a window can slide.
    pub(crate) fn window_key(&self) -> Result<usize> {
        Ok(self.only_time_key("--window and --cumulative need")?.0)
    }

    /// The zone of its time keys. It fails if this machine does not know that zone.
    pub(crate) fn time_zone(&self) -> Result<Zone> {
        let unknown = |_| Error::input(format!("unknown time zone {}", quoted(&self.zone)));
        self.zone.parse().map_err(unknown)
    }

    /// The index and the unit of the one time key. `who_needs` starts the error if there is none,
    /// or there are several.
    pub(crate) fn only_time_key(&self, who_needs: &str) -> Result<(usize, Unit)> {
        let keys = self.keys.iter().enumerate();
        let time_keys: Vec<_> = keys
            .filter_map(|(index, key)| Some((index, key.unit()?)))
            .collect();
        match time_keys[..] {
            [only] => Ok(only),
            _ => Err(Error::usage(format!(
                "{who_needs} exactly one time key, such as --by ts:day"
            ))),
        }
    }

    /// The first thing that keeps the two from being joined: what it is, ours, and theirs.
    ///
    /// Names count only if `compare_names`. A sketch of an empty file has had no header to take
    /// them from.
    pub(crate) fn difference(&self, other: &Self, compare_names: bool) -> Option<Property> {
        let property = if self.params.hash != other.params.hash {
            Property::Hash
        } else if self.value_type != other.value_type {
            Property::ValueType
        } else if self.folding != other.folding {
            Property::Folding
        } else if !self.has_same_parts(other) || (compare_names && self.keys != other.keys) {
            Property::Keys
        } else if !Zone::are_same(&self.zone, &other.zone) {
            Property::Zone
        } else if compare_names && !self.has_matching_columns(other) {
            Property::Columns
        } else {
            return None;
        };
        Some(property)
    }

    /// Fails unless `other` can be the second side of an overlap. The sides' names may differ.
    pub(crate) fn check_other_side(&self, other: &Self) -> Result<()> {
        let property = match self.difference(other, false) {
            Some(property) => property,
            None if self.columns.len() != other.columns.len() => Property::Columns,
            None => return Ok(()),
        };
        let contrast = property.contrast(self, other);
        Err(Error::input(format!("the two sides differ in {contrast}")))
    }

    fn has_same_parts(&self, other: &Self) -> bool {
        let ours = self.keys.iter().map(|key| key.part);
        let theirs = other.keys.iter().map(|key| key.part);
        ours.eq(theirs)
    }

    /// Two single columns match whatever they are called.
    fn has_matching_columns(&self, other: &Self) -> bool {
        let are_single = self.columns.len() == 1 && other.columns.len() == 1;
        are_single || self.columns == other.columns
    }
}
