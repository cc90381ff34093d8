//! Takes batches into their groups: each counter gets a group index and a value for each row.
//!
//! Each worker has a small *local* table, which is all that a query with few groups ever touches.
//! Once that is full, the rows of further groups *overflow* to the shared, partitioned table. The
//! local table is flushed to the shared one at the end, and whenever it has grown too large or no
//! longer holds the groups that the rows have.

use std::time::Duration;

use bumpalo::Bump;

use super::evaluate::{Count, CountedRows};
use super::group_finder::{GroupFinder, MAX_LOCAL_GROUPS, OverflowRow, overflow_all};
use super::group_record::{GroupRecord, PreparedValues};
use super::shared_groups::SharedGroups;
use super::table::GroupTable;
use crate::base::error::Result;
use crate::base::partition::WriteBuffers;
use crate::column::{
    Column, PerEntry, ScalarType, Scalars, Selection, UsedEntries, ValueRecorder, Values,
};
use crate::distinct::exact::{Inserter, Series};
use crate::distinct::sketch::HashKind;
use crate::distinct::{Counter, GroupIndexes};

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
    finder: GroupFinder,
    /// Unless the mode is to estimate.
    exact: Option<Inserter<'a>>,
    /// If there are exact sets, the first series of each local group.
    series: Vec<Series>,
    /// Whether the rows have keys.
    is_grouped: bool,
    rows_since_flush: usize,
    /// How many of those rows overflowed.
    overflows_since_flush: usize,
    buffers: WriteBuffers,
    /// One for each count.
    memos: Vec<CountMemo>,
}

/// What is remembered of the dictionary in which one count's values come.
#[derive(Default)]
struct CountMemo {
    hashes: PerEntry<u64>,
    counted: UsedEntries,
}

impl<'a> Grouper<'a> {
    pub(super) fn new(shared: &'a SharedGroups, exact: Option<Inserter<'a>>) -> Self {
        Self {
            shared,
            local: shared.new_table(),
            finder: GroupFinder::default(),
            exact,
            series: Vec::new(),
            is_grouped: false,
            rows_since_flush: 0,
            overflows_since_flush: 0,
            buffers: WriteBuffers::new(&shared.budget),
            memos: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, rows: &CountedRows) -> Result<()> {
        if rows.rows == 0 {
            return Ok(());
        }
        self.is_grouped = !rows.keys.is_empty();
        self.memos
            .resize_with(rows.counts.len(), CountMemo::default);
        let routes = if self.mostly_overflows() {
            overflow_all(rows)
        } else {
            self.finder.find(rows, &mut self.local)
        };
        self.number_new_groups()?;

        self.local
            .tallies
            .add_rows(routes.groups, routes.local.len());
        let mut counts = Vec::with_capacity(rows.counts.len());
        for (number, &count) in rows.counts.iter().enumerate() {
            if !self.is_grouped
                && let GroupIndexes::One(group) = routes.groups
                && let Column::Coded { .. } | Column::Constant { .. } = count.column
            {
                self.add_new_entries(group, number, count, rows)?;
                continue;
            }
            let values = self.prepare(number, count, rows.arena);
            self.add_local(routes.groups, routes.local, number, values, rows.arena)?;
            counts.push(values);
        }
        self.local.end_batch();
        self.send_overflow(routes.overflow, &counts)?;

        self.rows_since_flush += rows.rows;
        self.overflows_since_flush += routes.overflow.len();
        let mostly_overflowed = routes.overflow.len() > rows.rows / 8 * 7;
        if (mostly_overflowed && self.has_local_paid()) || self.is_local_too_large() {
            self.flush_local()?;
        }
        Ok(())
    }

    /// Whether the local table may make way for the groups that overflow.
    fn has_local_paid(&self) -> bool {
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

    /// What the counters need of each value.
    fn prepare<'v>(
        &mut self,
        number: usize,
        count: Count<'v>,
        arena: &'v Bump,
    ) -> PreparedValues<'v> {
        let parts = self.shared.parts;
        let kind = self.shared.params.hash;
        let hash = |values, _: &mut ValueRecorder| hash_values(kind, values, arena);
        let memo = &mut self.memos[number].hashes;
        PreparedValues {
            validity: count.validity,
            hashes: parts
                .has_hashes
                .then(|| memo.map(count.column, &mut ValueRecorder::discarding(), arena, hash)),
            texts: parts.has_texts.then(|| count.column.to_text(arena).cells),
        }
    }

    /// Adds the values of the `local` rows, whose `groups` are in the local table.
    fn add_local<'v>(
        &mut self,
        mut groups: GroupIndexes<'v>,
        mut local: Selection<'v>,
        number: usize,
        values: PreparedValues,
        arena: &'v Bump,
    ) -> Result<()> {
        if let Some(validity) = values.validity {
            let is_valid = local.take(validity, arena);
            let valid = Selection::All(local.len()).narrow(is_valid, arena);
            groups = groups.take(valid, arena);
            local = match local {
                Selection::All(_) => valid,
                Selection::Rows(_) => local.narrow(is_valid, arena),
            };
        }
        self.local
            .tallies
            .add(groups, number, &vec![(); local.len()])?;
        if let Some(hashes) = values.hashes {
            self.local
                .sketches
                .add(groups, number, local.take(hashes, arena))?;
        }
        if let (Some(exact), Some(texts)) = (&mut self.exact, values.texts) {
            let series_of = |index| self.series[groups.get(index) as usize];
            let series = match groups {
                GroupIndexes::One(group) => GroupIndexes::One(self.series[group as usize]),
                _ => GroupIndexes::Each(arena.alloc_slice_fill_with(local.len(), series_of)),
            };
            exact.add(series, number, local.take(texts, arena))?;
        }
        Ok(())
    }

    /// Without keys, a row adds nothing if an earlier one had its entry.
    fn add_new_entries(
        &mut self,
        group: u32,
        number: usize,
        count: Count,
        rows: &CountedRows,
    ) -> Result<()> {
        let arena = rows.arena;
        let mut valid = Selection::All(rows.rows);
        if let Some(validity) = count.validity {
            valid = valid.narrow(validity, arena);
        }
        let counted = &mut self.memos[number].counted;
        let new = counted.new_values(count.column.take(valid, arena), arena);
        let repeats = valid.len() - new.len();
        self.local.add_repeats(group, number, repeats);
        let count = Count {
            column: Column::Flat(new),
            validity: None,
        };
        let values = self.prepare(number, count, arena);
        let all = Selection::All(new.len());
        self.add_local(GroupIndexes::One(group), all, number, values, arena)
    }

    /// Under `--exact`, finds the series of the local groups that have none yet.
    fn number_new_groups(&mut self) -> Result<()> {
        if self.exact.is_none() {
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

    /// Sends a record for each row that overflows.
    #[inline(never)]
    fn send_overflow(&mut self, overflow: &[OverflowRow], counts: &[PreparedValues]) -> Result<()> {
        for (position, &OverflowRow { row, key, key_hash }) in overflow.iter().enumerate() {
            if let Some(later) = overflow.get(position + LOOK_AHEAD) {
                self.buffers.prefetch(later.key_hash.partition());
            }
            let record = GroupRecord { key, row, counts };
            let partition = key_hash.partition();
            if let Some(full) = self.buffers.push(partition, key_hash.tag(), record) {
                self.shared.receive(partition, full, self.exact.as_mut())?;
            }
        }
        Ok(())
    }

    /// Moves the local groups to the shared table.
    fn flush_local(&mut self) -> Result<()> {
        self.rows_since_flush = 0;
        self.overflows_since_flush = 0;
        self.series.clear();
        self.finder = GroupFinder::default();
        let growth = self.shared.merge(self.local.take());
        self.charge(growth)
    }

    fn charge(&self, growth: usize) -> Result<()> {
        let charged = self.shared.charge(growth);
        // Without keys, the columns and the precision fix the memory, and it is never refused.
        if self.is_grouped { charged } else { Ok(()) }
    }

    /// Hands all that it still holds to the shared table. Returns the time that the exact sets have taken.
    pub(super) fn finish(mut self) -> Result<Duration> {
        self.flush_local()?;
        for (partition, buffer) in self.buffers.into_remaining() {
            self.shared
                .receive(partition, buffer, self.exact.as_mut())?;
        }
        self.exact.map_or(Ok(Duration::ZERO), Inserter::finish)
    }
}

/// The hash of each value's text. Integers are hashed without writing that out.
fn hash_values<'a>(kind: HashKind, values: Values<'a>, arena: &'a Bump) -> &'a [u64] {
    let Scalars {
        words, validity, ..
    } = match values {
        Values::Scalars(scalars) if scalars.scalar_type == ScalarType::Integer => scalars,
        _ => return kind.of_each(values.to_text(arena).cells, arena),
    };
    let hashes = arena.alloc_slice_fill_copy(words.len(), 0);
    kind.of_integers(words, hashes);
    if let Some(validity) = validity {
        let of_missing = kind.of(&[]);
        for (hash, &is_valid) in hashes.iter_mut().zip(validity) {
            *hash = std::hint::select_unpredictable(is_valid, *hash, of_missing);
        }
    }
    hashes
}
