//! Says what is lost when new groups replace a sketch file.

use std::collections::BTreeSet;

use super::reader::{Reader, StoredSketches};
use crate::base::tuple;
use crate::base::utf8::to_text;
use crate::exec::{Groups, Schema};
use crate::time::Unit;

/// A note, if the new file has no groups where the old one had some.
pub(crate) fn emptied(old: &Reader, new: &Groups) -> Option<String> {
    if old.groups == 0 || !new.saw_no_data() {
        return None;
    }
    Some(format!(
        "{} is now empty: what it held was replaced by a result with no values",
        old.name
    ))
}

/// A note, if the old file has time buckets that the new one lacks. It reads all of the old file.
pub(crate) fn lost_buckets(mut old: Reader, new: &Groups) -> Option<String> {
    let old_key = TimeKey::first_in(&old.schema)?;
    let mut lost = read_labels(&mut old, old_key)?;
    if let Some(kept) = Buckets::of(new) {
        lost.retain(|label| !kept.contain_start_of(old_key.unit, label));
    }

    let first = to_text(lost.first()?);
    let last = to_text(lost.last()?);
    let unit = old_key.unit.name();
    let buckets = match lost.len() {
        1 => format!("the {unit} {first}"),
        count => format!("{count} {unit}s, from {first} to {last},"),
    };
    Some(format!(
        "{} had {buckets} which it now lacks; `hllc sketch --append` adds to a file",
        old.name
    ))
}

/// The labels that `key` has in a file, except the empty one. `None` if the file is damaged.
fn read_labels(file: &mut Reader, key: TimeKey) -> Option<BTreeSet<Vec<u8>>> {
    let key_count = file.schema.keys.len();
    let mut labels = BTreeSet::new();
    let mut sketches = StoredSketches::default();
    while let Some(tuple) = file.read_group(&mut sketches).ok()? {
        sketches.clear();
        let label = tuple::split(tuple, key_count).nth(key.position)?;
        // Looking first saves a copy for each group whose label is known.
        if !label.is_empty() && !labels.contains(label) {
            labels.insert(label.to_vec());
        }
    }
    Some(labels)
}

/// A key whose values are time buckets.
#[derive(Clone, Copy)]
struct TimeKey {
    /// Its position among the schema's keys.
    position: usize,
    unit: Unit,
}

impl TimeKey {
    fn first_in(schema: &Schema) -> Option<Self> {
        for (position, key) in schema.keys.iter().enumerate() {
            if let Some(unit) = key.unit {
                return Some(Self { position, unit });
            }
        }
        None
    }
}

/// The buckets of the first time key of some groups.
struct Buckets<'g> {
    unit: Unit,
    labels: BTreeSet<&'g [u8]>,
}

impl<'g> Buckets<'g> {
    /// `None` if the groups have no time key.
    fn of(groups: &'g Groups) -> Option<Self> {
        let key = TimeKey::first_in(&groups.schema)?;
        let labels = groups
            .locations()
            .map(|group| groups.member(group, key.position))
            .collect();
        Some(Self {
            unit: key.unit,
            labels,
        })
    }

    /// Whether the bucket `label` of `unit` starts within one of these. The units may differ: a
    /// day is not lost if it was rolled up into its month.
    fn contain_start_of(&self, unit: Unit, label: &[u8]) -> bool {
        let Some(start) = unit.start_of_label(label) else {
            return false;
        };
        let Some(own_label) = self.unit.label(start) else {
            return false;
        };
        self.labels.contains(own_label.as_bytes())
    }
}
