//! The groups that saved sketches are merged into, by any number of threads at once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::groups::Groups;
use super::last_line::LooseGroup;
use super::location::{CountId, Location};
use super::schema::Schema;
use super::table::{GroupTable, PrecisionSaving};
use crate::base::error::Result;
use crate::base::partition::{PARTITIONS, Partitions, table_hasher};
use crate::distinct::sketch::{SketchParams, SketchView};

/// Groups that are still being added to.
pub(crate) struct SavedGroups {
    tables: Partitions<GroupTable>,
    /// What all tables are charged.
    bytes: AtomicUsize,
}

/// One group, while no other thread can change it.
pub(crate) struct OpenGroup<'t> {
    table: &'t mut GroupTable,
    location: Location,
}

impl OpenGroup<'_> {
    pub(crate) fn count_id(&self, column: usize) -> CountId {
        CountId {
            group: self.location,
            column,
        }
    }

    pub(crate) fn has_registers(&self, column: usize) -> bool {
        let sketches = &self.table.sketches;
        sketches
            .list
            .has_registers(sketches.index_of(self.location.group(), column))
    }

    /// `sketch` has at least the precision and the rank limit of the groups.
    pub(crate) fn merge(&mut self, column: usize, sketch: SketchView) {
        self.table
            .sketches
            .merge(self.location.group(), column, sketch);
    }
}

impl SavedGroups {
    /// `columns` is the number of sketches in a group.
    pub(crate) fn new(columns: usize, params: SketchParams) -> Self {
        Self {
            tables: Partitions::new(|| GroupTable::new(columns, params)),
            bytes: AtomicUsize::new(0),
        }
    }

    pub(crate) fn of(groups: Groups) -> Self {
        Self {
            bytes: AtomicUsize::new(groups.bytes()),
            tables: Partitions::of(groups.into_tables()),
        }
    }

    /// A copy of each of `sets`, with their columns side by side. They have the same keys and number
    /// of columns, and the result has the first's names.
    pub(crate) fn side_by_side(sets: &[&Groups]) -> Result<Groups> {
        let mut schema = sets[0].schema.clone();
        for set in sets {
            schema.params = schema.params.common(set.schema.params);
        }
        let columns = schema.columns.len();
        let copy = Self::new(sets.len() * columns, schema.params);
        for (side, set) in sets.iter().enumerate() {
            set.par_locations().for_each(|group| {
                copy.update(set.key(group), |target| {
                    for column in 0..columns {
                        target.merge(
                            side * columns + column,
                            set.sketch(CountId { group, column }),
                        );
                    }
                });
            });
        }
        Ok(copy.take_groups(schema)?.within(sets[0].limit()))
    }

    /// Merges `loose` groups, which have the same hash and columns, into `groups`.
    pub(crate) fn add_loose(groups: Groups, loose: &[LooseGroup]) -> Result<Groups> {
        let mut schema = groups.schema.clone();
        for sketch in loose.iter().flat_map(|group| &group.sketches) {
            schema.params = schema.params.common(sketch.params());
        }
        let limit = groups.limit();
        let all = Self::of(groups);
        all.lower_to(schema.params);
        let mut hashes = Vec::new();
        for group in loose {
            all.update(&group.key, |target| {
                for (column, sketch) in group.sketches.iter().enumerate() {
                    target.merge(column, sketch.view(&mut hashes));
                }
            });
        }
        Ok(all.take_groups(schema)?.within(limit))
    }

    /// The memory that they are charged. After [`Self::finish`] it may be somewhat more.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// Lends `change` the key's group, which is made if it is new.
    pub(crate) fn update(&self, key: &[u8], change: impl FnOnce(&mut OpenGroup)) {
        let hash = table_hasher().bytes(key);
        self.update_table(hash.partition(), |table| {
            let group = table.group_tagged(key, hash.tag());
            let location = Location::new(hash.partition(), group);
            change(&mut OpenGroup { table, location });
        });
    }

    fn update_table(&self, partition: usize, change: impl FnOnce(&mut GroupTable)) {
        let mut table = self.tables.lock(partition);
        let before = table.bytes();
        change(&mut table);
        // A needless write would take the cache line away from the other threads.
        if table.bytes() != before {
            // With wrapping, the one addition serves for shrinking too.
            let change = table.bytes().wrapping_sub(before);
            self.bytes.fetch_add(change, Relaxed);
        }
    }

    /// Lowers the precision and the rank limit of every sketch to those of `params`, where those
    /// are lower.
    pub(crate) fn lower_to(&self, params: SketchParams) {
        for partition in 0..PARTITIONS {
            self.update_table(partition, |table| table.sketches.list.lower_to(params));
        }
    }

    /// Takes in all that has been merged, so that [`Self::bytes`] is final.
    pub(crate) fn finish(&self) {
        (0..PARTITIONS)
            .into_par_iter()
            .for_each(|partition| self.update_table(partition, GroupTable::finish));
    }

    /// Their precision, if a lower one would save enough memory to be worth suggesting.
    pub(crate) fn costly_precision(&self) -> Option<u8> {
        let mut saving = PrecisionSaving::default();
        for partition in 0..PARTITIONS {
            saving.add(&self.tables.lock(partition));
        }
        let precision = self.tables.lock(0).params().precision;
        saving.is_worthwhile().then_some(precision)
    }

    /// Moves the groups out, with their sketches lowered to the parameters of `schema`.
    pub(crate) fn take_groups(&self, schema: Schema) -> Result<Groups> {
        self.lower_to(schema.params);
        self.finish();
        let take_table = |partition| self.tables.lock(partition).take();
        let tables = (0..PARTITIONS).map(take_table).collect();
        Groups::new(schema, tables)
    }
}
