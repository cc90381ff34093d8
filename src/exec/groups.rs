//! The finished groups, in no order.

use rayon::prelude::*;

use super::location::{CountId, Location, SeriesNumbers};
use super::schema::Schema;
use super::table::GroupTable;
use crate::base::error::{Error, Result};
use crate::base::partition::{MemoryLimit, table_hasher};
use crate::base::tuple;
use crate::distinct::Tally;
use crate::distinct::sketch::{Sketch, SketchView};

/// Groups with their sketches, one table for each partition.
///
/// A group's *index* is its number in the order of memory. The counts have indexes too: all
/// columns of the first group, then all of the second, and so on.
pub(crate) struct Groups {
    pub(crate) schema: Schema,
    tables: Vec<GroupTable>,
    /// For each table the index of its first group, and then the number of groups.
    starts: Vec<usize>,
    /// Holds for the groups together with all that is made of them.
    limit: MemoryLimit,
    on_disk: Option<Box<dyn OnDiskSketches>>,
}

/// Parts of sketches that are not in memory. Each has registers. Only windows and totals look here.
pub(crate) trait OnDiskSketches: Send + Sync {
    fn has(&self, id: CountId) -> bool;

    /// Merges all that it has of one count into `sketch`.
    fn merge_into(&self, id: CountId, sketch: &mut Sketch) -> Result<()>;
}

impl Groups {
    /// The tables are finished. Without keys there is always exactly one group.
    pub(super) fn new(schema: Schema, mut tables: Vec<GroupTable>) -> Result<Self> {
        if schema.keys.is_empty() {
            tables[table_hasher().bytes(&[]).partition()].group(&[]);
        }
        Ok(Self {
            schema,
            starts: starts_of(&tables)?,
            tables,
            limit: MemoryLimit::NONE,
            on_disk: None,
        })
    }

    /// Adds a group with no rows for each key that has none. The others keep their locations.
    pub(crate) fn add_empty(&mut self, keys: impl Iterator<Item = Vec<u8>>) -> Result<()> {
        for key in keys {
            let hash = table_hasher().bytes(&key);
            self.tables[hash.partition()].group_tagged(&key, hash.tag());
        }
        self.tables.par_iter_mut().for_each(GroupTable::finish);
        self.starts = starts_of(&self.tables)?;
        Ok(())
    }

    pub(crate) fn within(self, limit: MemoryLimit) -> Self {
        Self { limit, ..self }
    }

    pub(crate) fn set_on_disk(&mut self, on_disk: Box<dyn OnDiskSketches>) {
        self.on_disk = Some(on_disk);
    }

    /// The sketches on disk, if they have a part of this count's sketch.
    #[inline]
    pub(crate) fn on_disk_of(&self, id: CountId) -> Option<&dyn OnDiskSketches> {
        self.on_disk.as_deref().filter(|on_disk| on_disk.has(id))
    }

    pub(crate) fn limit(&self) -> MemoryLimit {
        self.limit
    }

    pub(crate) fn bytes(&self) -> usize {
        self.tables.iter().map(GroupTable::bytes).sum()
    }

    /// Fails unless `bytes` fit beside the groups, and returns the memory that is then left. `what`
    /// names both together in the error. A query without keys is never refused.
    pub(crate) fn reserve(&self, bytes: usize, what: &str) -> Result<usize> {
        let needed = self.bytes().saturating_add(bytes);
        if needed > self.limit.bytes() && !self.schema.keys.is_empty() {
            return Err(self.limit.exceeded(what, None));
        }
        Ok(self.limit.working_bytes().saturating_sub(needed))
    }

    pub(crate) fn len(&self) -> usize {
        self.starts[self.tables.len()]
    }

    /// How many columns are counted, which is at least 1.
    #[inline]
    pub(crate) fn columns(&self) -> usize {
        self.schema.columns.len()
    }

    pub(crate) fn series_numbers(&self) -> SeriesNumbers {
        let columns = self.columns();
        SeriesNumbers { columns }
    }

    /// How many counts there are: one for each group and column.
    pub(crate) fn count_len(&self) -> usize {
        self.len() * self.columns()
    }

    /// How many sketches each group has.
    pub(crate) fn sketches_per_group(&self) -> usize {
        self.tables[0].sketches.counts
    }

    /// Whether no value and no key was seen.
    pub(crate) fn saw_no_data(&self) -> bool {
        if !self.schema.keys.is_empty() {
            return self.len() == 0;
        }
        let group = self.location_at(0);
        (0..self.sketches_per_group())
            .all(|column| self.sketch(CountId { group, column }).is_empty())
    }

    #[inline]
    pub(crate) fn index_of(&self, group: Location) -> usize {
        self.starts[group.table()] + group.group() as usize
    }

    #[inline]
    pub(super) fn location_at(&self, index: usize) -> Location {
        let table = self.starts.partition_point(|&start| start <= index) - 1;
        Location::new(table, (index - self.starts[table]) as u32)
    }

    #[inline]
    pub(crate) fn index_of_count(&self, id: CountId) -> usize {
        self.index_of(id.group) * self.columns() + id.column
    }

    #[inline]
    pub(crate) fn count_at(&self, index: usize) -> CountId {
        CountId {
            group: self.location_at(index / self.columns()),
            column: index % self.columns(),
        }
    }

    /// The count with the next index. There must be one.
    #[inline(always)]
    pub(crate) fn count_after(&self, id: CountId) -> CountId {
        if id.column + 1 < self.columns() {
            let column = id.column + 1;
            return CountId { column, ..id };
        }
        let table = id.group.table();
        let next = id.group.group() + 1;
        let group = if (next as usize) < self.tables[table].len() {
            Location::new(table, next)
        } else {
            self.location_at(self.starts[table + 1])
        };
        CountId { group, column: 0 }
    }

    /// All groups, in the order of their indexes.
    pub(crate) fn locations(&self) -> impl Iterator<Item = Location> + use<'_> {
        (0..self.tables.len()).flat_map(|table| self.locations_in(table))
    }

    /// Like [`Self::locations`], on all threads.
    pub(crate) fn par_locations(&self) -> impl ParallelIterator<Item = Location> + use<'_> {
        let tables = (0..self.tables.len()).into_par_iter();
        tables.flat_map_iter(|table| self.locations_in(table))
    }

    fn locations_in(&self, table: usize) -> impl Iterator<Item = Location> + use<> {
        let groups = 0..self.tables[table].len() as u32;
        groups.map(move |group| Location::new(table, group))
    }

    /// What `make` gives for each group, in the order of their indexes.
    pub(crate) fn map<T: Clone + Default + Send>(
        &self,
        make: impl Fn(Location) -> T + Sync,
    ) -> Vec<T> {
        let mut results = vec![T::default(); self.len()];
        let mut rest = &mut results[..];
        let take_part = |table: &GroupTable| rest.split_off_mut(..table.len());
        let parts: Vec<_> = self.tables.iter().filter_map(take_part).collect();
        parts.into_par_iter().enumerate().for_each(|(table, part)| {
            for (result, group) in part.iter_mut().zip(self.locations_in(table)) {
                *result = make(group);
            }
        });
        results
    }

    pub(crate) fn find(&self, key: &[u8]) -> Option<Location> {
        let hash = table_hasher().bytes(key);
        let group = self.tables[hash.partition()].keys().find(key, hash.tag())?;
        Some(Location::new(hash.partition(), group))
    }

    /// The group's key, as a tuple.
    #[inline]
    pub(crate) fn key(&self, group: Location) -> &[u8] {
        self.tables[group.table()].keys().key(group.group())
    }

    /// The members of the group's key.
    #[inline]
    pub(crate) fn members(&self, group: Location) -> impl Iterator<Item = &[u8]> + Clone {
        tuple::split(self.key(group), self.schema.keys.len())
    }

    /// The member at `index` in the group's key.
    #[inline(always)]
    pub(crate) fn member(&self, group: Location, index: usize) -> &[u8] {
        tuple::member(self.key(group), self.schema.keys.len(), index)
    }

    /// Whether `test` holds for the member at `index` in every key.
    pub(crate) fn all_members(&self, index: usize, test: impl Fn(&[u8]) -> bool + Sync) -> bool {
        let holds_in = |table| {
            let mut groups = self.locations_in(table);
            groups.all(|group| test(self.member(group, index)))
        };
        (0..self.tables.len()).into_par_iter().all(holds_in)
    }

    #[inline]
    pub(crate) fn sketch(&self, id: CountId) -> SketchView<'_> {
        self.tables[id.group.table()]
            .sketches
            .get(id.group.group(), id.column)
    }

    /// The rows and values of one count. They must have been tallied.
    pub(crate) fn tally(&self, id: CountId) -> Tally {
        let tallies = &self.tables[id.group.table()].tallies;
        tallies.get(id.group.group(), id.column)
    }

    /// Drops the groups whose keys `is_kept` rejects.
    pub(crate) fn retain(mut self, is_kept: impl Fn(&[u8]) -> bool + Sync) -> Result<Self> {
        let tables = self.tables.par_iter_mut();
        tables.for_each(|table| table.retain(&is_kept));
        Ok(Self::new(self.schema, self.tables)?.within(self.limit))
    }

    /// The first of two steps that start loading a key. The second should come some time later.
    #[inline(always)]
    pub(crate) fn prefetch_bounds(&self, group: Location) {
        let keys = self.tables[group.table()].keys();
        keys.prefetch_bounds(group.group());
    }

    #[inline(always)]
    pub(crate) fn prefetch_key(&self, group: Location) {
        let keys = self.tables[group.table()].keys();
        keys.prefetch_key(group.group());
    }

    #[inline(always)]
    pub(crate) fn prefetch_sketch(&self, id: CountId) {
        let sketches = &self.tables[id.group.table()].sketches;
        sketches
            .list
            .prefetch(sketches.index_of(id.group.group(), id.column));
    }

    /// The tables as they were given to [`Groups::new`].
    pub(super) fn into_tables(self) -> Vec<GroupTable> {
        self.tables
    }

    /// For a process that is about to exit: the system frees the tables sooner than it could.
    pub(crate) fn abandon(self) {
        std::mem::forget(self);
    }
}

/// See [`Groups::starts`].
fn starts_of(tables: &[GroupTable]) -> Result<Vec<usize>> {
    let mut starts = vec![0];
    let mut len = 0;
    for table in tables {
        if table.len() > Location::MAX_GROUPS {
            return Err(Error::input("there are over four billion groups"));
        }
        len += table.len();
        starts.push(len);
    }
    Ok(starts)
}
