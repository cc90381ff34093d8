//! The group table that all workers share, split by the keys' hashes.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bumpalo::Bump;
use rayon::prelude::*;

use super::group_record::{RecordParts, split_key};
use super::job::{Job, Mode};
use super::location::{Location, SeriesNumbers};
use super::table::{GroupTable, PrecisionSaving};
use crate::base::error::{Error, Result};
use crate::base::partition::{Budget, PARTITIONS, Partitions, RecordBuffer, table_hasher};
use crate::distinct::exact::{ExactSets, Inserter, Series, Value};
use crate::distinct::sketch::{Addition, SketchParams};
use crate::distinct::{Counter, GroupIndexes, Tallies};

/// A backlog is flushed when it is this many times as large as its table. Bringing a table into
/// the cache pays once there are several records for each of its groups.
const BACKLOG_PER_TABLE_BYTE: usize = 4;
/// Even the smallest table waits for this much, if the budget allows.
const MIN_BACKLOG_BYTES: usize = 64 << 10;
/// A table that fits the cache is taken to be in it after this many buffers.
const WARM_UP_BUFFERS: usize = 4;

/// All groups of a run, but for those that workers still hold.
pub(super) struct SharedGroups {
    partitions: Partitions<Partition>,
    pub(super) budget: Arc<Budget>,
    /// How many counts each group has.
    counts: usize,
    pub(super) parts: RecordParts,
    pub(super) params: SketchParams,
    /// Whether it matters how often a value comes.
    pub(super) counts_repeats: bool,
}

/// The groups whose keys hash to one partition.
struct Partition {
    table: GroupTable,
    /// These two are the *backlog*, which is not yet in the table.
    records: Vec<RecordBuffer>,
    hashes: Vec<Vec<Addition>>,
    backlog_bytes: usize,
}

/// What a worker hands to a partition.
pub(super) enum Delivery {
    /// Rows whose groups are still to be found.
    Records(RecordBuffer),
    /// For sketches that the partition has.
    Hashes(Vec<Addition>),
}

impl SharedGroups {
    pub(super) fn new(job: &Job, counts: usize, budget: Arc<Budget>) -> Self {
        let params = job.params;
        let parts = RecordParts {
            has_hashes: job.mode.has_sketches(),
            has_texts: job.mode.has_texts(),
            has_tallies: job.has_tallies,
        };
        let new_partition = || Partition {
            table: new_table(counts, parts, params),
            records: Vec::new(),
            hashes: Vec::new(),
            backlog_bytes: 0,
        };
        Self {
            partitions: Partitions::new(new_partition),
            budget,
            counts,
            parts,
            params,
            counts_repeats: job.mode == Mode::Frequencies,
        }
    }

    /// An empty table for a worker's own groups.
    pub(super) fn new_table(&self) -> GroupTable {
        new_table(self.counts, self.parts, self.params)
    }

    pub(super) fn series_numbers(&self) -> SeriesNumbers {
        SeriesNumbers {
            columns: self.counts,
        }
    }

    /// Flushes the backlogs and moves the groups out, one table for each partition. It fails if
    /// they do not fit, unless `must_fit` is false.
    pub(super) fn take_tables(
        &mut self,
        sets: Option<&ExactSets>,
        must_fit: bool,
    ) -> Result<Vec<GroupTable>> {
        let next_partition = AtomicUsize::new(0);
        let threads = (0..rayon::current_num_threads()).into_par_iter();
        threads.try_for_each(|_| {
            let mut exact = sets.map(Inserter::new);
            while let partition @ ..PARTITIONS = next_partition.fetch_add(1, Relaxed) {
                let growth = self.finish_partition(partition, exact.as_mut())?;
                if must_fit {
                    self.charge(growth)?;
                }
            }
            exact.map_or(Ok(()), |exact| exact.finish().map(drop))
        })?;
        let partitions = self.partitions.iter_mut();
        Ok(partitions.map(|partition| partition.table.take()).collect())
    }

    /// Returns by how many bytes the partition's table grew.
    fn finish_partition(&self, number: usize, exact: Option<&mut Inserter>) -> Result<usize> {
        let mut partition = self.partitions.lock(number);
        let before = partition.table.bytes();
        self.flush_backlog(number, &mut partition, exact)?;
        partition.table.finish();
        Ok(partition.table.bytes() - before)
    }

    /// Undoes [`SharedGroups::take_tables`].
    pub(super) fn put_back(&mut self, tables: Vec<GroupTable>) {
        for (partition, table) in self.partitions.iter_mut().zip(tables) {
            partition.table = table;
        }
    }

    /// Tells the budget that the tables grew by `bytes`, and fails if that growth does not fit.
    /// The caller must hold no partition's lock, since making the error takes each of them.
    pub(super) fn charge(&self, bytes: usize) -> Result<()> {
        if bytes == 0 || self.budget.grow_groups(bytes) {
            Ok(())
        } else {
            Err(self.too_large())
        }
    }

    #[cold]
    fn too_large(&self) -> Error {
        let mut saving = PrecisionSaving::default();
        for partition in 0..PARTITIONS {
            saving.add(&self.partitions.lock(partition).table);
        }
        let mut remedy = None;
        if saving.is_worthwhile() {
            let precision = self.params.precision;
            remedy = Some(format!("a --precision lower than {precision}"));
        }
        self.budget.limit().exceeded("the groups", remedy)
    }

    /// Extends `locations` to all groups of a worker's table, and makes those that are new. Returns
    /// by how many bytes the shared tables grew, which the caller is to charge.
    pub(super) fn locate(&self, local: &GroupTable, locations: &mut Vec<Location>) -> usize {
        let key_of = |group| local.keys().key(group);
        let unlocated = locations.len() as u32..local.len() as u32;
        let mut new: Vec<_> = unlocated
            .map(|group| (table_hasher().bytes(key_of(group)), group))
            .collect();
        locations.resize(local.len(), Location::default());
        // A partition at a time, so that it is locked once and the waits for its slots overlap.
        new.sort_unstable_by_key(|(hash, _)| hash.partition());
        let mut growth = 0;
        for groups in new.chunk_by(|a, b| a.0.partition() == b.0.partition()) {
            let number = groups[0].0.partition();
            let table = &mut self.partitions.lock(number).table;
            let before = table.bytes();
            for (hash, _) in groups {
                table.keys().prefetch_slot(hash.tag());
            }
            for &(hash, local_group) in groups {
                let group = table.group_tagged(key_of(local_group), hash.tag());
                locations[local_group as usize] = Location::new(number, group);
            }
            growth += table.bytes() - before;
        }
        growth
    }

    /// Takes in a worker's own table, of whose first groups the `locations` are known. Returns by how
    /// many bytes the shared tables grew, which the caller is to charge.
    pub(super) fn merge(&self, mut local: GroupTable, mut locations: Vec<Location>) -> usize {
        local.finish();
        let mut growth = self.locate(&local, &mut locations);
        let mut by_partition = vec![Vec::new(); PARTITIONS];
        for (location, local_group) in locations.iter().zip(0..) {
            if !local.is_blank(local_group) {
                by_partition[location.table()].push((location.group(), local_group));
            }
        }
        for (number, groups) in by_partition.iter().enumerate() {
            if groups.is_empty() {
                continue;
            }
            let table = &mut self.partitions.lock(number).table;
            let before = table.bytes();
            for &(group, local_group) in groups {
                table.absorb_group(group, &mut local, local_group);
            }
            growth += table.bytes() - before;
        }
        growth
    }

    /// Takes in what a worker has for one partition. The texts of records go on to `exact`.
    #[inline(never)]
    pub(super) fn receive(
        &self,
        number: usize,
        delivery: Delivery,
        exact: Option<&mut Inserter>,
    ) -> Result<()> {
        let mut partition = self.partitions.lock(number);
        match delivery {
            Delivery::Records(buffer) => {
                partition.backlog_bytes += buffer.capacity();
                partition.records.push(buffer);
            }
            Delivery::Hashes(block) => {
                partition.backlog_bytes += block.capacity() * size_of::<Addition>();
                partition.hashes.push(block);
            }
        }
        let before = partition.table.bytes();
        let flush_at = (BACKLOG_PER_TABLE_BYTE * before)
            .max(MIN_BACKLOG_BYTES)
            .min(self.budget.group_backlog_bytes());
        if partition.backlog_bytes < flush_at {
            return Ok(());
        }
        self.flush_backlog(number, &mut partition, exact)?;
        let growth = partition.table.bytes() - before;
        drop(partition);
        self.charge(growth)
    }

    /// Adds a partition's backlog to its table.
    fn flush_backlog(
        &self,
        number: usize,
        partition: &mut Partition,
        mut exact: Option<&mut Inserter>,
    ) -> Result<()> {
        let table = &mut partition.table;
        partition.backlog_bytes = 0;
        let mut arena = Bump::new();
        let mut buffers = partition.records.drain(..).enumerate().peekable();
        while let Some((position, buffer)) = buffers.next() {
            arena.reset();
            let mut records = Vec::with_capacity(buffer.record_count());
            records.extend(buffer.records());
            if position < WARM_UP_BUFFERS || !table.fits_cache() {
                table
                    .keys()
                    .prefetch_lookups(records.iter().map(|record| record.tag));
            }
            let next_buffer = buffers.peek().map_or(&buffer, |(_, next)| next);
            let first_new = table.len() as u32;
            let groups = arena.alloc_slice_fill_copy(records.len(), 0);
            for (line, record) in records.iter_mut().enumerate() {
                next_buffer.prefetch_line(line);
                let (key, values) = split_key(record.body).ok_or_else(damaged_record)?;
                groups[line] = table.group_tagged(key, record.tag);
                record.body = values;
            }

            for count in 0..self.counts {
                let values = self
                    .parts
                    .take_values(&mut records, groups, &arena)
                    .ok_or_else(damaged_record)?;
                let rows = values.row_groups;
                table
                    .tallies
                    .add_rows(GroupIndexes::Each(rows), count, rows.len());
                let indexes = GroupIndexes::Each(values.groups);
                table
                    .tallies
                    .add_values(indexes, count, values.groups.len());
                if self.parts.has_hashes {
                    let later =
                        table
                            .sketches
                            .add_firsts(values.groups, first_new, count, values.hashes);
                    partition.hashes.push(later);
                }
                if let Some(exact) = &mut exact {
                    let series = self.first_series_of(number, values.groups)?;
                    let series = GroupIndexes::Each(&series);
                    if self.parts.has_texts {
                        let texts = values.texts.iter().map(|text| Value::of(text));
                        exact.add(series, count, arena.alloc_slice_fill_iter(texts))?;
                    } else {
                        exact.add_hashes(series, count, values.hashes)?;
                    }
                }
            }
        }
        table.sketches.list.add_blocks(partition.hashes.drain(..));
        Ok(())
    }

    /// The first series of each of some groups in one partition.
    fn first_series_of(&self, partition: usize, groups: &[u32]) -> Result<Vec<Series>> {
        let numbers = self.series_numbers();
        let mut series = Vec::with_capacity(groups.len());
        for &group in groups {
            series.push(numbers.first_of(Location::new(partition, group))?);
        }
        Ok(series)
    }
}

#[cold]
fn damaged_record() -> Error {
    Error::internal("a record of the shared groups is cut short")
}

fn new_table(counts: usize, parts: RecordParts, params: SketchParams) -> GroupTable {
    let sketches_per_group = if parts.has_hashes { counts } else { 0 };
    let mut table = GroupTable::new(sketches_per_group, params);
    if parts.has_tallies {
        table.tallies = Tallies::for_counts(counts);
    }
    table
}
