//! Takes batches into their groups: hashes into the sketches, and texts into the exact sets.
//!
//! Each worker has a small *local* table, which is all that a query with few groups ever touches.
//! Once that is full, the rows of further groups *overflow* to the shared, partitioned table. The
//! local table is flushed to the shared one at the end, and whenever it has grown too large or no
//! longer holds the groups that the rows have.

use std::time::Duration;

use super::evaluate::{EvaluatedBatch, Values};
use super::exact_feed::ExactFeed;
use super::group_record::GroupRecord;
use super::shared_groups::SharedGroups;
use super::table::GroupTable;
use super::value_hasher::ValueHasher;
use crate::base::error::Result;
use crate::base::partition::{TableHash, WriteBuffers, table_hasher};
use crate::distinct::exact::Series;

/// With so many groups, a local table stays in the second-level cache while the groups are small.
const MAX_LOCAL_GROUPS: usize = 8192;
/// A full table that has taken this many rows has repaid the cost of a flush. So when most rows
/// of a batch overflow, as they do in sorted input, it is emptied for their groups.
const MIN_LOCAL_ROWS: usize = 8 * MAX_LOCAL_GROUPS;
/// A table that few rows are found in is still emptied after this many, in case the order of the
/// input has changed.
const RETRY_ROWS: usize = 128 * MAX_LOCAL_GROUPS;
/// How many rows ahead the place of a record is prefetched.
const LOOK_AHEAD: usize = 8;
/// A table of groups is flushed at this size, however much memory there is.
const MAX_LOCAL_BYTES: usize = 64 << 20;

/// Adds one worker's rows to the groups. They are all there only after [`Grouper::finish`].
pub(super) struct Grouper<'a> {
    shared: &'a SharedGroups,
    local: GroupTable,
    /// Unless the mode is to estimate.
    feed: Option<ExactFeed<'a>>,
    /// If there is a feed, the first series of each local group.
    series: Vec<Series>,
    /// Whether the rows have keys.
    is_grouped: bool,
    rows_since_flush: usize,
    /// How many of those rows overflowed.
    overflows_since_flush: usize,
    buffers: WriteBuffers,
    /// One for each column.
    hashers: Vec<ValueHasher>,
    /// For each column, the hash of each row's value. Without keys, the first serves all in turn.
    hashes: Vec<Vec<u64>>,
    local_rows: Vec<LocalRow>,
    overflow: Vec<OverflowRow>,
}

/// A row of the batch whose group is in the local table.
#[derive(Clone, Copy)]
struct LocalRow {
    row: u32,
    group: u32,
}

/// A row of the batch whose group is not in the local table.
struct OverflowRow {
    row: usize,
    key_hash: TableHash,
}

impl<'a> Grouper<'a> {
    pub(super) fn new(shared: &'a SharedGroups, feed: Option<ExactFeed<'a>>) -> Self {
        let local = shared.new_table();
        Self {
            shared,
            feed,
            series: Vec::new(),
            is_grouped: false,
            rows_since_flush: 0,
            overflows_since_flush: 0,
            buffers: WriteBuffers::new(&shared.budget),
            hashers: vec![ValueHasher::default(); local.columns()],
            hashes: vec![Vec::new(); local.columns()],
            local_rows: Vec::new(),
            overflow: Vec::new(),
            local,
        }
    }

    pub(super) fn needs_texts(&self) -> bool {
        self.feed.is_some()
    }

    pub(super) fn add(&mut self, batch: &EvaluatedBatch) -> Result<()> {
        if batch.rows == 0 {
            return Ok(());
        }
        self.is_grouped = batch.keys.is_some();
        self.overflow.clear();
        match batch.keys {
            None => self.add_to_one_group(&[], batch)?,
            Some(keys) if are_one_slice(keys) => self.add_to_one_group(keys[0], batch)?,
            Some(keys) => self.add_row_by_row(keys, &batch.columns)?,
        }
        self.local.end_batch();
        self.rows_since_flush += batch.rows;
        if self.is_local_stale(batch.rows) || self.is_local_too_large() {
            self.flush_local()?;
        }
        Ok(())
    }

    /// Whether the local table should make way for the groups that overflow. The last batch had
    /// `rows`.
    fn is_local_stale(&self, rows: usize) -> bool {
        if self.overflow.len() <= rows / 8 * 7 {
            return false;
        }
        let local_rows = self.rows_since_flush - self.overflows_since_flush;
        local_rows >= MIN_LOCAL_ROWS || self.rows_since_flush >= RETRY_ROWS
    }

    fn is_local_too_large(&self) -> bool {
        let bytes = self.local.bytes();
        bytes > self.shared.budget.local_group_bytes()
            || (self.is_grouped && bytes > MAX_LOCAL_BYTES)
    }

    /// Whether over seven in eight rows overflow, so that the local table is not worth a look.
    fn mostly_overflows(&self) -> bool {
        self.overflows_since_flush > MAX_LOCAL_GROUPS
            && self.overflows_since_flush > self.rows_since_flush / 8 * 7
    }

    fn add_to_one_group(&mut self, key: &[u8], batch: &EvaluatedBatch) -> Result<()> {
        let columns = &batch.columns;
        let group = self.local.group(key);
        if self.local.tallies.are_kept() {
            self.local.tallies.add_rows(group, batch.rows);
            for (column, values) in columns.iter().enumerate() {
                self.local.tallies.add_values(group, column, values.count());
            }
        }
        for (column, hasher) in self.hashers.iter_mut().enumerate() {
            let values = &columns[column];
            let hashes = &mut self.hashes[0];
            hasher.hash(self.shared.params.hash, values, hashes);
            if values.has_gaps {
                drop_empty(values.cells.iter().copied(), hashes);
            }
            self.local.add_all(group, column, hashes, values.repeats);
        }
        self.number_new_groups()?;
        let Some(feed) = &mut self.feed else {
            return Ok(());
        };
        for (series, values) in (self.series[group as usize]..).zip(columns) {
            let texts = (0..values.cells.len()).filter_map(|row| values.get(row));
            feed.add(texts.map(|text| (series, text)))?;
        }
        Ok(())
    }

    fn add_row_by_row(&mut self, keys: &[&[u8]], columns: &[Values]) -> Result<()> {
        self.find_groups(keys);
        self.overflows_since_flush += self.overflow.len();
        for (column, hasher) in self.hashers.iter_mut().enumerate() {
            let values = &columns[column];
            let hashes = &mut self.hashes[column];
            hasher.hash(self.shared.params.hash, values, hashes);
            let addition_of = |local: &LocalRow| {
                self.local
                    .addition(local.group, column, hashes[local.row as usize])
            };
            let mut additions: Vec<_> = self.local_rows.iter().map(addition_of).collect();
            if values.has_gaps {
                let cells = self.local_rows.iter();
                drop_empty(
                    cells.map(|local| values.cells[local.row as usize]),
                    &mut additions,
                );
            }
            self.local.add_each(&mut additions);
        }
        if self.local.tallies.are_kept() {
            self.tally_local_rows(columns);
        }
        self.number_new_groups()?;
        self.feed_local_rows(columns)?;
        self.send_overflow(keys, columns)
    }

    fn tally_local_rows(&mut self, columns: &[Values]) {
        let tallies = &mut self.local.tallies;
        for &LocalRow { row, group } in &self.local_rows {
            tallies.add_rows(group, 1);
            for (column, values) in columns.iter().enumerate() {
                tallies.add_values(group, column, values.counts(row as usize).into());
            }
        }
    }

    /// Under `--exact`, finds the series of the local groups that have none yet.
    fn number_new_groups(&mut self) -> Result<()> {
        if self.feed.is_none() {
            return Ok(());
        }
        let mut growth = 0;
        for group in self.series.len()..self.local.len() {
            let key = self.local.keys().key(group as u32);
            self.series
                .push(self.shared.first_series(key, &mut growth)?);
        }
        self.charge(growth)
    }

    fn feed_local_rows(&mut self, columns: &[Values]) -> Result<()> {
        let Some(feed) = &mut self.feed else {
            return Ok(());
        };
        for (column, values) in (0..).zip(columns) {
            feed.add(self.local_rows.iter().filter_map(|local| {
                let series = self.series[local.group as usize] + column;
                Some((series, values.get(local.row as usize)?))
            }))?;
        }
        Ok(())
    }

    /// Sorts the rows of a batch with these keys into `local_rows` and `overflow`.
    #[inline(never)]
    fn find_groups(&mut self, keys: &[&[u8]]) {
        self.local_rows.clear();
        let hasher = table_hasher();
        if self.mostly_overflows() {
            let rows = keys.iter().enumerate().map(|(row, key)| OverflowRow {
                row,
                key_hash: hasher.bytes(key),
            });
            self.overflow.extend(rows);
            return;
        }
        // In a pass of their own, the hashes overlap.
        let hash_of = |(row, key): (usize, &&[u8])| {
            let is_repeat = row > 0 && std::ptr::eq(*key, keys[row - 1]);
            (!is_repeat).then(|| hasher.bytes(key))
        };
        let hashes: Vec<_> = keys.iter().enumerate().map(hash_of).collect();
        let mut key_hash = TableHash::default();
        let mut group = None;
        for (row, (&key, hash)) in keys.iter().zip(hashes).enumerate() {
            if let Some(hash) = hash {
                key_hash = hash;
                group = self.local.keys().find(key, hash.tag());
                if group.is_none() && self.local.len() < MAX_LOCAL_GROUPS {
                    group = Some(self.local.group(key));
                }
            }
            if let Some(group) = group {
                let row = row as u32;
                self.local_rows.push(LocalRow { row, group });
            } else {
                self.overflow.push(OverflowRow { row, key_hash });
            }
        }
    }

    /// Sends a record for each row that overflows.
    #[inline(never)]
    fn send_overflow(&mut self, keys: &[&[u8]], columns: &[Values]) -> Result<()> {
        for (position, &OverflowRow { row, key_hash }) in self.overflow.iter().enumerate() {
            if let Some(later) = self.overflow.get(position + LOOK_AHEAD) {
                self.buffers.prefetch(later.key_hash.partition());
            }
            let record = GroupRecord {
                layout: self.shared.layout,
                key: keys[row],
                row,
                columns,
                hashes: &self.hashes,
            };
            let partition = key_hash.partition();
            if let Some(full) = self.buffers.push(partition, key_hash.tag(), record) {
                self.shared.receive(partition, full, self.feed.as_mut())?;
            }
        }
        Ok(())
    }

    /// Moves the local groups to the shared table.
    fn flush_local(&mut self) -> Result<()> {
        self.rows_since_flush = 0;
        self.overflows_since_flush = 0;
        self.series.clear();
        let growth = self.shared.merge(self.local.take());
        self.charge(growth)
    }

    fn charge(&self, growth: usize) -> Result<()> {
        let charged = self.shared.charge(growth);
        // Without keys, the columns and the precision fix the memory, and it is never refused.
        if self.is_grouped { charged } else { Ok(()) }
    }

    /// Hands all that it still holds to the shared table. Returns the time that its feed has taken.
    pub(super) fn finish(mut self) -> Result<Duration> {
        self.flush_local()?;
        for (partition, buffer) in self.buffers.into_remaining() {
            self.shared.receive(partition, buffer, self.feed.as_mut())?;
        }
        self.feed.map_or(Ok(Duration::ZERO), ExactFeed::finish)
    }
}

/// Whether all keys are the very same bytes in memory. Neighbouring rows in one time bucket share
/// its label, so this finds a batch of one group without comparing any bytes.
#[inline]
fn are_one_slice(keys: &[&[u8]]) -> bool {
    keys.iter().all(|key| std::ptr::eq(*key, keys[0]))
}

/// Drops the items whose cells are empty, without a branch that the CPU could not predict.
#[inline]
fn drop_empty<'c, T: Copy>(cells: impl Iterator<Item = &'c [u8]>, items: &mut Vec<T>) {
    let mut kept = 0;
    for (row, cell) in cells.enumerate() {
        items[kept] = items[row];
        kept += usize::from(!cell.is_empty());
    }
    items.truncate(kept);
}
