//! Finds the fields of a table in one of its files, which may be older than the table's schema.

use std::sync::Arc;

use ahash::AHashMap;
use parquet::schema::types::SchemaDescriptor;

use super::table_file::TableFile;
use crate::base::error::{Error, Result, quoted};
use crate::column::Dictionary;
use crate::format::parquet::adjustment::{Adjustment, Widening};
use crate::format::parquet::columns::Located;
use crate::format::parquet::field::{Reading, Selected};
use crate::format::parquet::nested::{lacking_levels, whole_null};
use crate::format::parquet::route::{Hop, Node, Step, Within};
use crate::format::parquet::row_groups::RowGroups;

/// A [`Hop`] in terms that the table and the file share.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Mark {
    Id(i32),
    /// In lower case, since a table's names ignore case.
    Name(String),
    Element,
    MapKey,
    MapValue,
}

impl Mark {
    fn is_member(&self) -> bool {
        matches!(self, Self::Id(_) | Self::Name(_))
    }
}

/// The leaves of a table and of a file, by the ways to them.
pub(super) struct LeafMap {
    of_table: AHashMap<usize, Vec<Mark>>,
    of_file: AHashMap<Vec<Mark>, usize>,
}

impl LeafMap {
    pub(super) fn new(file: &TableFile, stored: &SchemaDescriptor) -> Result<Self> {
        let is_by_id = file.schema.is_by_id;
        let mut fields = stored.root_schema().get_fields().iter();
        if is_by_id && !fields.any(|field| field.get_basic_info().has_id()) {
            return Err(Error::input(
                "its table maps columns by id, but its own have none",
            ));
        }
        let of_file = leaves_of(stored, is_by_id).into_iter();
        Ok(Self {
            of_table: leaves_of(&file.schema.physical, is_by_id)
                .into_iter()
                .collect(),
            of_file: of_file.map(|(leaf, marks)| (marks, leaf)).collect(),
        })
    }

    /// How the file gives the field that is at `wanted` in the table.
    pub(super) fn select(
        &self,
        wanted: Located,
        file: &TableFile,
        groups: &RowGroups,
    ) -> Result<Selected> {
        let schema = &*file.schema;
        let leaf = wanted.leaves[0];
        if let Some(value) = file.partition_value(leaf) {
            return Ok(replaced(Selected::new(Vec::new(), Reading::Flat), value, 0));
        }
        let refusal = |cause: &str| {
            let name = quoted(&schema.logical.column(leaf).path().parts()[0]);
            Error::input(format!("column {name} {cause}"))
        };
        let mut leaves = Vec::new();
        for table_leaf in &wanted.leaves {
            let marks = self.of_table.get(table_leaf);
            let marks = marks.ok_or_else(|| {
                refusal("has a variant, so whole rows cannot be compared; name the columns")
            })?;
            if self
                .of_file
                .keys()
                .any(|stored| are_in_conflict(marks, stored))
            {
                return Err(refusal("is stored with another type than its table has"));
            }
            leaves.extend(self.of_file.get(marks));
        }
        let has_changed = || {
            refusal(
                "has gained a field or a type since this file was written, and cannot be read so",
            )
        };
        if leaves.len() < wanted.leaves.len() {
            return match wanted.reading {
                Reading::Flat => Ok(self.absent(leaf, &[], groups)),
                Reading::Steps(steps) => Ok(self.absent(leaf, &steps, groups)),
                Reading::Whole if self.nearest(leaf).0 > 0 => Err(has_changed()),
                Reading::Whole => {
                    let lacking = wanted
                        .leaves
                        .iter()
                        .map(|&leaf| lacking_levels(&schema.logical, leaf));
                    Ok(replaced(
                        Selected::new(Vec::new(), Reading::Flat),
                        Dictionary::of_text(&whole_null(lacking)),
                        0,
                    ))
                }
            };
        }
        let reading = wanted.reading;
        let mut selected = groups.select(Located { leaves, reading });
        for (index, (stored, &table_leaf)) in selected.leaves.iter().zip(&wanted.leaves).enumerate()
        {
            match Widening::between(stored.value_type.meaning, schema.meaning(table_leaf)) {
                None => {}
                // Only the values are converted, and not the keys of maps or the text of a whole column.
                Some(_) if index > 0 || selected.reading == Reading::Whole => {
                    return Err(has_changed());
                }
                Some(widening) => selected.adjustment = Some(Adjustment::Widen(widening)),
            }
        }
        Ok(selected)
    }

    /// The leaf of the file that lies within most of the lists and maps of a table's leaf, after their number.
    fn nearest(&self, leaf: usize) -> (usize, usize) {
        let wanted = self.of_table.get(&leaf).map_or(&[][..], Vec::as_slice);
        let shared_lists = |stored: &[Mark]| {
            let shared = stored
                .iter()
                .zip(wanted)
                .take_while(|(ours, theirs)| ours == theirs);
            shared.filter(|(mark, _)| !mark.is_member()).count()
        };
        let candidates = self
            .of_file
            .iter()
            .map(|(marks, &leaf)| (shared_lists(marks), leaf));
        candidates.max().unwrap_or_default()
    }

    fn find(&self, leaf: usize) -> Option<usize> {
        self.of_file.get(self.of_table.get(&leaf)?).copied()
    }

    /// A leaf that the file lacks is null. Where it lies within lists that the file has, there must be
    /// a null for each element, so the nearest leaf of the file is read for their lengths.
    fn absent(&self, leaf: usize, steps: &[Step], groups: &RowGroups) -> Selected {
        let (depth, neighbour) = self.nearest(leaf);
        let (shared_steps, further_steps) = steps.split_at(depth.min(steps.len()));
        let mut selected = Selected::new(Vec::new(), Reading::Flat);
        if !shared_steps.is_empty() {
            let keys = shared_steps
                .iter()
                .filter_map(|step| self.find(step.key_leaf()?));
            selected = groups.select(Located {
                leaves: [neighbour].into_iter().chain(keys).collect(),
                reading: Reading::Steps(shared_steps.to_vec()),
            });
        }
        let further_lists = further_steps
            .iter()
            .filter(|&step| *step == Step::Each)
            .count();
        replaced(selected, Dictionary::of_text(b""), further_lists)
    }
}

/// Whether the two ways part where one goes into a struct, a list or a map, and the other does not.
fn are_in_conflict(ours: &[Mark], theirs: &[Mark]) -> bool {
    let is_of_map = |mark: &Mark| matches!(mark, Mark::MapKey | Mark::MapValue);
    match ours
        .iter()
        .zip(theirs)
        .find(|(ours, theirs)| ours != theirs)
    {
        Some((ours, theirs)) => {
            ours.is_member() != theirs.is_member() || is_of_map(ours) != is_of_map(theirs)
        }
        None => ours.len() != theirs.len(),
    }
}

fn replaced(mut selected: Selected, value: Dictionary, further_lists: usize) -> Selected {
    let value = Arc::new(value);
    selected.adjustment = Some(Adjustment::Replace {
        value,
        further_lists,
    });
    selected
}

/// Each leaf that can be read, with the way to it.
fn leaves_of(schema: &SchemaDescriptor, is_by_id: bool) -> Vec<(usize, Vec<Mark>)> {
    let mark_of = |hop: &Hop| match hop.to {
        Within::Member(field) if is_by_id && field.get_basic_info().has_id() => {
            Mark::Id(field.get_basic_info().id())
        }
        Within::Member(field) => Mark::Name(field.name().to_lowercase()),
        Within::Element => Mark::Element,
        Within::MapKey => Mark::MapKey,
        Within::MapValue => Mark::MapValue,
    };
    let mut leaves = Vec::new();
    let mut add = |leaf, hops: &[Hop]| leaves.push((leaf, hops.iter().map(mark_of).collect()));
    Node::root_of(schema).visit_leaves(&mut Vec::new(), &mut add);
    leaves
}
