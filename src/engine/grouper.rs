//! Takes batches into per-group sketches.
//!
//! Each worker has a small table of its own, which is all that a query with few groups ever touches. Rows whose
//! group finds no room there go to the shared, partitioned table, and so does the worker's table in the end.

use super::{GroupTable, Tally};
use crate::error::{Error, Result};
use crate::partition::{Budget, Outbox, Parcel, Partitions, TableHash, table_hasher};
use crate::query::{Batch, Values};
use crate::sketch::Shape;

/// A worker's own table stays within the second-level cache while its groups are small.
const LOCAL_GROUPS: usize = 4096;
/// A full table that has taken this many rows per group has served well, and is started afresh.
const WORTHWHILE_ROWS: usize = 8;
/// One that has not gets another chance after this many rows, in case the input has changed its habits.
const RETRY_ROWS: usize = 256 * LOCAL_GROUPS;
/// Sketches that take more than this together are not counted on to stay in the cache.
const CACHED_BYTES: usize = 384 << 10;
/// In a record, the column of a row that only shows that its group exists.
const NO_COLUMN: u32 = u32::MAX;
const ELSEWHERE: u32 = u32::MAX;

pub(super) struct SharedGroups<'b> {
    tables: Partitions<GroupTable>,
    budget: &'b Budget,
    /// The number of sketches per group, which is zero under `--exact`.
    width: usize,
    shape: Shape,
}

impl<'b> SharedGroups<'b> {
    pub(super) fn new(width: usize, shape: Shape, budget: &'b Budget) -> Self {
        Self { tables: Partitions::new(|| GroupTable::new(width, shape)), budget, width, shape }
    }

    pub(super) fn into_tables(self) -> Vec<GroupTable> {
        self.tables.into_vec()
    }

    fn charge(&self, before: usize, after: usize) -> Result<()> {
        if self.budget.resize_groups(before, after) {
            return Ok(());
        }
        let (limit, precision) = (indicatif::BinaryBytes(self.budget.limit() as u64), self.shape.precision);
        let remedy = if self.width == 0 { String::new() } else { format!("a --precision lower than {precision}, ") };
        Err(Error::input(format!(
            "the groups need more than {limit} of memory; try {remedy}fewer groups, or a higher --memory"
        )))
    }

    /// A record is a key, a column and a value's hash.
    #[inline(never)]
    fn receive(&self, table: &mut GroupTable, parcel: &Parcel) -> Result<()> {
        let before = table.bytes();
        table.warm(parcel.tags());
        let mut additions = Vec::with_capacity(parcel.tags().len());
        for ((_, record), &tag) in parcel.records().zip(parcel.tags()) {
            let Some((key, &[a, b, c, d, ref hash @ ..])) = record.split_last_chunk::<12>() else { continue };
            let (group, column, hash) =
                (table.group_tagged(key, tag), u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*hash));
            if column != NO_COLUMN {
                table.tallies(group)[column as usize].sketch.prefetch(hash);
                additions.push((group, column, hash));
            }
        }
        additions.into_iter().for_each(|(group, column, hash)| table.add(group, column as usize, hash));
        self.charge(before, table.bytes())
    }
}

pub(super) struct Grouper<'a> {
    shared: &'a SharedGroups<'a>,
    local: GroupTable,
    charged: usize,
    /// Since the local table was last emptied: all rows, and those it had no room for.
    rows: usize,
    rows_elsewhere: usize,
    outbox: Outbox,
    hashes: Vec<u64>,
    groups: Vec<u32>,
    /// The rows of the batch that are not in the local table, with their keys' hashes.
    strays: Vec<(usize, TableHash)>,
}

impl<'a> Grouper<'a> {
    pub(super) fn new(shared: &'a SharedGroups<'a>) -> Self {
        let (local, outbox) = (GroupTable::new(shared.width, shared.shape), Outbox::new(shared.budget));
        let (hashes, groups, strays) = Default::default();
        Self { shared, local, charged: 0, rows: 0, rows_elsewhere: 0, outbox, hashes, groups, strays }
    }

    pub(super) fn add(&mut self, batch: &Batch) -> Result<()> {
        let columns = &batch.columns[..self.shared.width];
        match batch.keys {
            _ if batch.rows == 0 => return Ok(()),
            None => self.add_to_one_group(&[], columns),
            Some(keys) if keys.iter().all(|key| std::ptr::eq(*key, keys[0])) => self.add_to_one_group(keys[0], columns),
            Some(keys) => self.add_row_by_row(keys, columns)?,
        }
        if batch.keys.is_none() {
            return Ok(());
        }
        self.rows += batch.rows;
        let has_served = self.rows - self.rows_elsewhere >= WORTHWHILE_ROWS * LOCAL_GROUPS || self.rows >= RETRY_ROWS;
        let is_stale = self.local.len() >= LOCAL_GROUPS && has_served && self.rows_elsewhere > 0;
        if is_stale || self.local.bytes() > self.shared.budget.local_group_bytes() {
            return self.hand_over();
        }
        let size = self.local.bytes();
        self.shared.charge(std::mem::replace(&mut self.charged, size), size)
    }

    fn add_to_one_group(&mut self, key: &[u8], columns: &[Values]) {
        let group = self.local.group(key);
        for (column, values) in columns.iter().enumerate() {
            self.shared.shape.hash.of_each(values.cells, &mut self.hashes);
            if values.has_gaps {
                let mut kept = 0;
                for (row, cell) in values.cells.iter().enumerate() {
                    self.hashes[kept] = self.hashes[row];
                    kept += usize::from(!cell.is_empty());
                }
                self.hashes.truncate(kept);
            }
            self.local.add_all(group, column, &self.hashes);
        }
    }

    fn add_row_by_row(&mut self, keys: &[&[u8]], columns: &[Values]) -> Result<()> {
        self.find_groups(keys);
        self.rows_elsewhere += self.strays.len();
        if columns.is_empty() {
            return self.send_strays(keys, |_| (NO_COLUMN, 0));
        }
        let mut hashes = std::mem::take(&mut self.hashes);
        for (column, values) in columns.iter().enumerate() {
            self.shared.shape.hash.of_each(values.cells, &mut hashes);
            if self.local.bytes() > CACHED_BYTES {
                let present = self.groups.iter().zip(&hashes).filter(|(group, _)| **group != ELSEWHERE);
                present.for_each(|(&group, &hash)| self.local.tallies(group)[column].sketch.prefetch(hash));
            }
            for (row, (&group, &hash)) in self.groups.iter().zip(&hashes).enumerate() {
                if group != ELSEWHERE && values.get(row).is_some() {
                    self.local.add(group, column, hash);
                }
            }
            self.send_strays(keys, |row| (values.get(row).map_or(NO_COLUMN, |_| column as u32), hashes[row]))?;
        }
        self.hashes = hashes;
        Ok(())
    }

    fn find_groups(&mut self, keys: &[&[u8]]) {
        self.groups.clear();
        self.strays.clear();
        let hasher = table_hasher();
        for (row, &key) in keys.iter().enumerate() {
            let group = match self.groups.last() {
                Some(&last) if std::ptr::eq(key, keys[row - 1]) && last != ELSEWHERE => last,
                _ if self.local.len() < LOCAL_GROUPS => self.local.group_tagged(key, hasher.bytes(key).tag()),
                _ => {
                    let hash = hasher.bytes(key);
                    self.local.keys().find(key, hash.tag()).unwrap_or_else(|| {
                        self.strays.push((row, hash));
                        ELSEWHERE
                    })
                }
            };
            self.groups.push(group);
        }
    }

    fn send_strays(&mut self, keys: &[&[u8]], value_of: impl Fn(usize) -> (u32, u64)) -> Result<()> {
        let shared = self.shared;
        for &(row, key_hash) in &self.strays {
            let (column, hash) = value_of(row);
            let mut tail = [0; 12];
            tail[..4].copy_from_slice(&column.to_le_bytes());
            tail[4..].copy_from_slice(&hash.to_le_bytes());
            let write = |parcel: &mut Parcel| parcel.push(key_hash.tag(), keys[row], &tail);
            self.outbox
                .send((&shared.tables, key_hash.partition(0)), write, |table, parcel| shared.receive(table, parcel))?;
        }
        Ok(())
    }

    /// Moves the local groups to the shared table.
    fn hand_over(&mut self) -> Result<()> {
        let (mut before, mut after) = (std::mem::take(&mut self.charged), 0);
        (self.rows, self.rows_elsewhere) = (0, 0);
        let mut is_grouped = false;
        self.local.drain(|key, tallies: &mut dyn Iterator<Item = Tally>| {
            let hash = table_hasher().bytes(key);
            let mut table = self.shared.tables.lock(hash.partition(0));
            before += table.bytes();
            let group = table.group_tagged(key, hash.tag());
            tallies.enumerate().for_each(|(column, tally)| table.absorb(group, column, tally));
            after += table.bytes();
            is_grouped |= !key.is_empty();
        });
        // Without groups the memory is fixed by the precision, and no budget applies.
        self.shared.charge(before, after).or_else(|error| if is_grouped { Err(error) } else { Ok(()) })
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.hand_over()?;
        self.outbox.finish(&self.shared.tables, |table, parcel| self.shared.receive(table, parcel))
    }
}
