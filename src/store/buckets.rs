//! The time buckets that saved groups lose: by `--replace`, by `--keep`, or because their file is
//! replaced.

use std::collections::BTreeSet;

use super::format::LastLineGroup;
use super::reader::{SketchFileReader, StoredSketches};
use crate::base::error::Result;
use crate::base::tuple;
use crate::base::utf8::to_text;
use crate::exec::{Groups, Schema};
use crate::time::Unit;

/// A key whose values are time buckets.
#[derive(Clone, Copy)]
pub(crate) struct TimeKey {
    index: usize,
    unit: Unit,
    key_count: usize,
}

/// What has been dropped.
#[derive(Default)]
struct Dropped {
    labels: BTreeSet<Vec<u8>>,
    groups: u64,
}

/// The buckets of new data, which take the place of stored ones.
pub(crate) struct Replacement {
    time_key: TimeKey,
    new_labels: BTreeSet<Vec<u8>>,
    dropped: Dropped,
}

impl TimeKey {
    /// Fails unless there is just one. `flag` is the one that needs it.
    pub(crate) fn of(schema: &Schema, flag: &str) -> Result<Self> {
        let (index, unit) = schema.only_time_key(&format!("{flag} needs"))?;
        Ok(Self {
            index,
            unit,
            key_count: schema.keys.len(),
        })
    }

    fn first_in(schema: &Schema) -> Option<Self> {
        let index = schema.keys.iter().position(|key| key.unit().is_some())?;
        Some(Self {
            index,
            unit: schema.keys[index].unit()?,
            key_count: schema.keys.len(),
        })
    }

    fn label_in(self, key: &[u8]) -> &[u8] {
        tuple::member(key, self.key_count, self.index)
    }

    /// The labels of the groups' buckets. Rows without a time are in none.
    fn labels_of(self, groups: &Groups) -> BTreeSet<Vec<u8>> {
        let mut labels = BTreeSet::new();
        for group in groups.locations() {
            insert(&mut labels, groups.member(group, self.index));
        }
        labels.remove(&b""[..]);
        labels
    }
}

/// Looking first saves a copy for each label that is known.
fn insert(labels: &mut BTreeSet<Vec<u8>>, label: &[u8]) {
    if !labels.contains(label) {
        labels.insert(label.to_vec());
    }
}

/// Such as `2 days, from 2024-01-30 to 2024-01-31`. `None` if there are none.
fn describe(labels: &BTreeSet<Vec<u8>>, unit: Unit) -> Option<String> {
    let first = to_text(labels.first()?);
    let last = to_text(labels.last()?);
    Some(match labels.len() {
        1 => format!("the {unit} {first}"),
        count => format!(
            "{}, from {first} to {last}",
            unit.describe_many(count as u64)
        ),
    })
}

impl Dropped {
    /// Such as `the day 2024-01-30, with 40 groups`. `None` if nothing is.
    fn describe(&self, unit: Unit) -> Option<String> {
        let buckets = describe(&self.labels, unit)?;
        let plural = if self.groups == 1 { "" } else { "s" };
        Some(format!("{buckets}, with {} group{plural}", self.groups))
    }
}

impl Replacement {
    pub(crate) fn by(new: &Groups) -> Result<Self> {
        let time_key = TimeKey::of(&new.schema, "--replace")?;
        Ok(Self {
            time_key,
            new_labels: time_key.labels_of(new),
            dropped: Dropped::default(),
        })
    }

    /// Whether the stored group with this key gives way. If so, it is recorded as dropped.
    pub(super) fn drops(&mut self, key: &[u8]) -> bool {
        let label = self.time_key.label_in(key);
        if !self.new_labels.contains(label) {
            return false;
        }
        insert(&mut self.dropped.labels, label);
        self.dropped.groups += 1;
        true
    }

    /// Drops the groups of stored last lines that give way.
    pub(crate) fn apply_to(&self, last_lines: &mut Vec<LastLineGroup>) {
        last_lines.retain(|line| {
            !self
                .new_labels
                .contains(self.time_key.label_in(&line.group.key))
        });
    }

    /// A note, if any stored group gave way.
    pub(crate) fn note(&self) -> Option<String> {
        let dropped = self.dropped.describe(self.time_key.unit)?;
        Some(format!("--replace dropped what was stored for {dropped}"))
    }
}

/// The groups in the newest `count` buckets of the calendar, and a note if that drops any. The groups of
/// `last_lines` are among them.
///
/// The buckets are counted back from the newest one that has begun somewhere on Earth. So a wrong
/// date in the future cannot push out the real ones. `now` is in seconds since 1970.
pub(crate) fn keep_newest(
    groups: Groups,
    last_lines: &mut Vec<LastLineGroup>,
    count: u64,
    now: i64,
) -> Result<(Groups, Option<String>)> {
    const HIGHEST_OFFSET: i64 = 14 * 3600;
    let time_key = TimeKey::of(&groups.schema, "--keep")?;
    let unit = time_key.unit;
    let mut labels = time_key.labels_of(&groups);
    for line in last_lines.iter() {
        insert(&mut labels, time_key.label_in(&line.group.key));
    }
    labels.remove(&b""[..]);
    let has_begun = |label: &&Vec<u8>| unit.start_of_label(label) <= Some(now + HIGHEST_OFFSET);
    let newest = labels.iter().rfind(has_begun).or(labels.last());
    let Some(newest) = newest.and_then(|label| unit.ordinal_of_label(label)) else {
        return Ok((groups, None));
    };
    let first_kept = newest.saturating_sub_unsigned(count - 1);
    labels.retain(|label| unit.ordinal_of_label(label) < Some(first_kept));
    if labels.is_empty() {
        return Ok((groups, None));
    }

    let is_kept = |key: &[u8]| !labels.contains(time_key.label_in(key));
    let mut dropped_keys = BTreeSet::new();
    for line in last_lines.extract_if(.., |line| !is_kept(&line.group.key)) {
        if groups.find(&line.group.key).is_none() {
            dropped_keys.insert(line.group.key);
        }
    }
    let groups_before = groups.len() + dropped_keys.len();
    let kept = groups.retain(is_kept)?;
    let dropped = Dropped {
        labels,
        groups: (groups_before - kept.len()) as u64,
    };
    let note = dropped.describe(unit);
    Ok((
        kept,
        note.map(|dropped| format!("--keep {count} dropped {dropped}")),
    ))
}

/// A note, if the new file has no groups where the old one had some.
pub(crate) fn emptied(old: &SketchFileReader, new: &Groups) -> Option<String> {
    if !old.has_groups || !new.saw_no_data() {
        return None;
    }
    Some(format!(
        "{} is now empty: what it held was replaced by a result with no values",
        old.name
    ))
}

/// A note, if the old file has time buckets that the new one lacks. It reads all of the old file,
/// and says nothing of one that is damaged.
pub(crate) fn lost_buckets(mut old: SketchFileReader, new: &Groups) -> Option<String> {
    let old_key = TimeKey::first_in(&old.schema)?;
    let mut lost = BTreeSet::new();
    let mut sketches = StoredSketches::default();
    while let Some(key) = old.read_group(&mut sketches).ok()? {
        sketches.clear();
        insert(&mut lost, old_key.label_in(key));
    }
    lost.remove(&b""[..]);
    if let Some(new_key) = TimeKey::first_in(&new.schema) {
        let kept = new_key.labels_of(new);
        // The units may differ: a day is not lost if it was rolled up into its month.
        lost.retain(|label| {
            let start = old_key.unit.start_of_label(label);
            let new_label = start.and_then(|start| new_key.unit.label(start));
            !new_label.is_some_and(|label| kept.contains(label.as_bytes()))
        });
    }
    let buckets = describe(&lost, old_key.unit)?;
    let comma = if lost.len() > 1 { "," } else { "" };
    Some(format!(
        "{} had {buckets}{comma} which it now lacks; `hllc sketch --append` adds to a file",
        old.name
    ))
}
