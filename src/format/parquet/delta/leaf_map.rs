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
use crate::format::parquet::route::{Hop, Node, Step};
use crate::format::parquet::row_groups::RowGroups;
use crate::format::parquet::schema::Meaning;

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
        let leaf = wanted.leaves[0];
        if let Some(value) = file.partition_value(leaf) {
            return Ok(replaced(Selected::new(Vec::new(), Reading::Flat), value, 0));
        }
        let leaves: Option<Vec<_>> = wanted.leaves.iter().map(|&leaf| self.find(leaf)).collect();
        let unlike_table = || {
            let name = quoted(&file.schema.logical.column(leaf).path().parts()[0]);
            Error::input(format!(
                "it stores {name} otherwise than its table does, so whole rows cannot be compared; name the columns"
            ))
        };
        let Some(leaves) = leaves else {
            return match wanted.reading {
                Reading::Flat => Ok(self.absent(leaf, &[], groups)),
                Reading::Steps(steps) => Ok(self.absent(leaf, &steps, groups)),
                Reading::Whole => Err(unlike_table()),
            };
        };
        let reading = wanted.reading;
        let mut selected = groups.select(Located { leaves, reading });
        let widening_of = |index: usize| match (
            selected.leaves[index].value_type.meaning,
            file.schema.meaning(wanted.leaves[index]),
        ) {
            (Meaning::Scalar(stored), Meaning::Scalar(wanted)) => Widening::between(stored, wanted),
            _ => None,
        };
        if selected.reading == Reading::Whole
            && (0..wanted.leaves.len()).any(|index| widening_of(index).is_some())
        {
            return Err(unlike_table());
        }
        selected.adjustment = widening_of(0).map(Adjustment::Widen);
        Ok(selected)
    }

    fn find(&self, leaf: usize) -> Option<usize> {
        self.of_file.get(self.of_table.get(&leaf)?).copied()
    }

    /// A leaf that the file lacks is null. Where it lies within lists that the file has, there must be
    /// a null for each element, so the nearest leaf of the file is read for their lengths.
    fn absent(&self, leaf: usize, steps: &[Step], groups: &RowGroups) -> Selected {
        let wanted = self.of_table.get(&leaf).map_or(&[][..], Vec::as_slice);
        let shared_lists = |marks: &[Mark]| {
            let shared = marks
                .iter()
                .zip(wanted)
                .take_while(|(ours, theirs)| ours == theirs);
            shared
                .filter(|(mark, _)| matches!(mark, Mark::Element | Mark::MapValue))
                .count()
        };
        let nearest = self
            .of_file
            .iter()
            .map(|(marks, &leaf)| (shared_lists(marks), leaf))
            .max();
        let (depth, neighbour) = nearest.unwrap_or_default();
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
        let mut null = Dictionary::default();
        null.push(b"");
        replaced(selected, null, further_lists)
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
    let mark_of = |hop: &Hop| match hop {
        Hop::Member(field) if is_by_id && field.get_basic_info().has_id() => {
            Mark::Id(field.get_basic_info().id())
        }
        Hop::Member(field) => Mark::Name(field.name().to_lowercase()),
        Hop::Element => Mark::Element,
        Hop::MapKey => Mark::MapKey,
        Hop::MapValue => Mark::MapValue,
    };
    let mut leaves = Vec::new();
    let mut add = |leaf, hops: &[Hop]| leaves.push((leaf, hops.iter().map(mark_of).collect()));
    Node::root_of(schema).visit_leaves(&mut Vec::new(), &mut add);
    leaves
}
