//! Takes batches into per-group sketches.
//!
//! Each worker has a small table of its own, which is all that a query with few groups ever touches. Rows whose
//! group finds no room there go to the shared, partitioned table, and so does the worker's table in the end.

use super::GroupTable;
use super::shared_groups::{SharedGroups, record_tail};
use crate::error::Result;
use crate::partition::{Outbox, TableHash, table_hasher};
use crate::query::{Batch, Values};

/// A worker's own table stays within the second-level cache while its groups are small.
const LOCAL_GROUPS: usize = 4096;
/// A full table that has taken this many rows per group has served well, and is started afresh.
const WORTHWHILE_ROWS: usize = 8;
/// One that has not gets another chance after this many rows, in case the input has changed its habits.
const RETRY_ROWS: usize = 256 * LOCAL_GROUPS;
const ELSEWHERE: u32 = u32::MAX;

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
            return self.send_strays(keys, |_| None);
        }
        let mut hashes = std::mem::take(&mut self.hashes);
        for (column, values) in columns.iter().enumerate() {
            self.shared.shape.hash.of_each(values.cells, &mut hashes);
            if !self.local.fits_cache() && self.strays.len() < keys.len() {
                let present = self.groups.iter().zip(&hashes).filter(|(group, _)| **group != ELSEWHERE);
                present.for_each(|(&group, &hash)| self.local.tallies(group)[column].sketch.prefetch(hash));
            }
            for (row, (&group, &hash)) in self.groups.iter().zip(&hashes).enumerate() {
                if group != ELSEWHERE && values.get(row).is_some() {
                    self.local.add(group, column, hash);
                }
            }
            self.send_strays(keys, |row| values.get(row).map(|_| (column, hashes[row])))?;
        }
        self.hashes = hashes;
        Ok(())
    }

    fn find_groups(&mut self, keys: &[&[u8]]) {
        self.groups.clear();
        self.strays.clear();
        let hasher = table_hasher();
        // A table that next to no row is found in is not worth a look.
        if self.rows_elsewhere > LOCAL_GROUPS && self.rows_elsewhere > self.rows / 8 * 7 {
            return self.strays.extend(keys.iter().map(|key| hasher.bytes(key)).enumerate());
        }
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

    fn send_strays(&mut self, keys: &[&[u8]], value_of: impl Fn(usize) -> Option<(usize, u64)>) -> Result<()> {
        for &(row, hash) in &self.strays {
            if let Some(full) = self.outbox.send(hash.partition(0), hash.tag(), keys[row], &record_tail(value_of(row)))
            {
                self.shared.receive(hash.partition(0), full)?;
            }
        }
        Ok(())
    }

    /// Moves the local groups to the shared table.
    fn hand_over(&mut self) -> Result<()> {
        let (mut before, mut after) = (std::mem::take(&mut self.charged), 0);
        (self.rows, self.rows_elsewhere) = (0, 0);
        let mut is_grouped = false;
        self.local.drain(|key, tallies| {
            let sizes = self.shared.absorb(key, tallies);
            (before, after, is_grouped) = (before + sizes.0, after + sizes.1, is_grouped || !key.is_empty());
        });
        // Without groups the memory is fixed by the precision, and no budget applies.
        self.shared.charge(before, after).or_else(|error| if is_grouped { Err(error) } else { Ok(()) })
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.hand_over()?;
        self.outbox.into_parcels().try_for_each(|(partition, parcel)| self.shared.receive(partition, parcel))
    }
}
