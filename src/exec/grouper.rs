//! Takes batches into their groups: each counter gets a group index and a value for each row.
//!
//! Each worker has a *local* table, which is all that most queries ever touch.
//! Once that is full, the rows of further groups *overflow* to the shared, partitioned table. The
//! local table is flushed to the shared one at the end, and whenever it has grown too large or no
//! longer holds the groups that the rows have.

use std::time::Duration;

use bumpalo::Bump;

use super::evaluate::{Count, CountedRows};
use super::group_finder::{GroupFinder, KeyedRows, MAX_LOCAL_GROUPS, Routes};
use super::group_record::{GroupRecord, PreparedValues};
use super::hash_buffers::HashBuffers;
use super::location::Location;
use super::repeats::RepeatFilter;
use super::shared_groups::{Delivery, SharedGroups};
use super::table::GroupTable;
use crate::base::error::Result;
use crate::base::partition::WriteBuffers;
use crate::column::{
    Column, PerEntry, ScalarType, Scalars, Selection, UsedEntries, ValueRecorder, Values,
    join_columns, take_each,
};
use crate::distinct::exact::{Inserter, Series, Value};
use crate::distinct::sketch::Addition;
use crate::distinct::{Counter, GroupIndexes};

/// A full table that has taken this many rows for each group has repaid a flush. So when most rows
/// of a batch overflow, as they do in sorted input, it is emptied for their groups.
const MIN_ROWS_PER_GROUP: usize = 8;
/// A table that few rows are found in is still emptied after this many, in case the order of the
/// input has changed.
const RETRY_ROWS: usize = 128 * MAX_LOCAL_GROUPS;
/// The registers of so many groups take 8 MiB. Up to there, raising them at once was measured to
/// be quicker than sorting their hashes first.
const MAX_CACHED_GROUPS: usize = 128;
/// So many rows that overflow show whether a full table is worth a look.
const OVERFLOWS_TO_JUDGE: usize = 8192;
/// What a worker's filters of repeats may take together.
const MAX_FILTER_BYTES: usize = 8 << 20;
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
    /// Where the local groups are in the shared table, as far as that has been needed.
    locations: Vec<Location>,
    /// If there are exact sets, the first series of each local group.
    series: Vec<Series>,
    /// Whether the rows have keys.
    is_grouped: bool,
    rows_since_flush: usize,
    /// Those of them that came while the table was full, and those that overflowed.
    rows_while_full: usize,
    overflows_since_flush: usize,
    buffers: WriteBuffers,
    hash_buffers: HashBuffers,
    /// One for each count.
    memos: Vec<CountMemo>,
}

/// What is remembered of one count's values.
struct CountMemo {
    hashes: PerEntry<u64>,
    counted: UsedEntries,
    repeats: RepeatFilter,
}

impl<'a> Grouper<'a> {
    pub(super) fn new(shared: &'a SharedGroups, exact: Option<Inserter<'a>>) -> Self {
        Self {
            shared,
            local: shared.new_table(),
            finder: GroupFinder::new(),
            exact,
            locations: Vec::new(),
            series: Vec::new(),
            is_grouped: false,
            rows_since_flush: 0,
            rows_while_full: 0,
            overflows_since_flush: 0,
            buffers: WriteBuffers::new(&shared.budget),
            hash_buffers: HashBuffers::new(&shared.budget),
            memos: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, rows: &CountedRows) -> Result<()> {
        if rows.rows == 0 {
            return Ok(());
        }
        self.is_grouped = !rows.keys.is_empty();
        self.start_memos(rows.counts.len());
        let routes = if self.mostly_overflows() {
            Routes::all_overflowing(rows)
        } else {
            self.finder.find(rows, &mut self.local)
        };
        self.locate_groups(routes.groups)?;
        if routes.local.len() > 0 {
            self.local
                .tallies
                .add_rows(routes.groups, routes.local.len());
            for (number, &count) in rows.counts.iter().enumerate() {
                self.add_local(&routes, number, count, rows)?;
            }
        }
        let overflows = routes.overflow.rows.len();
        if overflows > 0 {
            self.send_overflow(routes.overflow, rows)?;
        }

        self.rows_since_flush += rows.rows;
        self.overflows_since_flush += overflows;
        if !self.finder.has_room(&self.local) {
            self.rows_while_full += rows.rows;
        }
        let mostly_overflowed = overflows > rows.rows / 8 * 7;
        if (mostly_overflowed && self.has_local_paid()) || self.is_local_too_large() {
            self.flush_local()?;
        }
        Ok(())
    }

    /// Whether the local table may make way for the groups that overflow.
    fn has_local_paid(&self) -> bool {
        let local_rows = self.rows_since_flush - self.overflows_since_flush;
        local_rows >= MIN_ROWS_PER_GROUP * self.local.len() || self.rows_since_flush >= RETRY_ROWS
    }

    fn is_local_too_large(&self) -> bool {
        let bytes = self.local.bytes();
        bytes > self.shared.budget.local_group_bytes()
            || (self.is_grouped && bytes > MAX_LOCAL_BYTES)
    }

    /// Whether over two in three rows overflow, so that the local table is not worth a look.
    fn mostly_overflows(&self) -> bool {
        self.overflows_since_flush > OVERFLOWS_TO_JUDGE
            && self.overflows_since_flush > self.rows_while_full / 3 * 2
    }

    fn start_memos(&mut self, counts: usize) {
        let budget = &self.shared.budget;
        self.memos.resize_with(counts, || CountMemo {
            hashes: PerEntry::default(),
            counted: UsedEntries::default(),
            repeats: RepeatFilter::new(
                MAX_FILTER_BYTES.min(budget.local_group_bytes() / 2) / counts,
                self.shared.parts,
            ),
        });
    }

    /// Adds one count's values in the rows whose groups are in the local table.
    fn add_local<'v>(
        &mut self,
        routes: &Routes<'v>,
        number: usize,
        count: Count<'v>,
        rows: &CountedRows<'v>,
    ) -> Result<()> {
        let arena = rows.arena;
        let mut valid = Selection::All(routes.local.len());
        if let Some(validity) = count.validity {
            valid = valid.narrow(routes.local.take(validity, arena), arena);
        }
        let mut len = valid.len();
        let mut groups = routes.groups.take(valid, arena);
        let mut members = take_each(count.members, routes.local.take_rows(valid, arena), arena);
        self.local.tallies.add_values(groups, number, len);

        let has_hashes = self.shared.parts.has_hashes;
        let memo = &mut self.memos[number];
        // Without keys, a row adds nothing if an earlier one had its entry.
        if !self.is_grouped
            && let &[only] = members
            && only.has_few_entries()
        {
            let values = memo.counted.new_values(only, arena);
            if has_hashes {
                self.local
                    .sketches
                    .add_repeats(groups, number, len - values.len());
            }
            len = values.len();
            members = arena.alloc([Column::Flat(values)]);
        }
        if len == 0 {
            return Ok(());
        }
        if let Some(is_new) = memo.repeats.find_new(groups, members, arena) {
            if has_hashes {
                let is_repeat = arena.alloc_slice_fill_iter(is_new.iter().map(|is_new| !is_new));
                let repeats = Selection::All(len).narrow(is_repeat, arena);
                self.local
                    .sketches
                    .add_repeats(groups.take(repeats, arena), number, repeats.len());
            }
            let new = Selection::All(len).narrow(is_new, arena);
            groups = groups.take(new, arena);
            members = take_each(members, new, arena);
        }
        let column = join_columns(members, rows.text, arena);
        if has_hashes {
            let hashes = self.hashes_of(number, column, arena);
            match groups {
                GroupIndexes::Each(groups) if self.has_many_groups() => {
                    self.send_hashes(groups, number, hashes)?;
                }
                _ => self.local.sketches.add(groups, number, hashes)?,
            }
        }
        if let Some(exact) = &mut self.exact {
            let series = match groups {
                GroupIndexes::One(group) => GroupIndexes::One(self.series[group as usize]),
                GroupIndexes::Each(groups) => {
                    GroupIndexes::Each(Selection::Rows(groups).take(&self.series, arena))
                }
            };
            exact.add(series, number, exact_values(column, arena))?;
        }
        Ok(())
    }

    fn hashes_of<'v>(
        &mut self,
        number: usize,
        mut column: Column<'v>,
        arena: &'v Bump,
    ) -> &'v [u64] {
        // Hashing a number is quicker than remembering its hash.
        if column.scalar_type().is_some_and(ScalarType::prints_quickly) {
            column = Column::Flat(column.flatten(arena));
        }
        let kind = self.shared.params.hash;
        let hash = |values, _: &mut ValueRecorder| kind.of_values(values, arena);
        self.memos[number]
            .hashes
            .map(column, &mut ValueRecorder::discarding(), arena, hash)
    }

    /// Whether the local sketches would outgrow the cache.
    fn has_many_groups(&self) -> bool {
        self.local.len() > MAX_CACHED_GROUPS
    }

    /// Finds where the local groups are in the shared table, if values are to go there.
    fn locate_groups(&mut self, groups: GroupIndexes) -> Result<()> {
        let sends_hashes = self.has_many_groups() && matches!(groups, GroupIndexes::Each(_));
        if self.locations.len() == self.local.len() || !(sends_hashes || self.exact.is_some()) {
            return Ok(());
        }
        let growth = self.shared.locate(&self.local, &mut self.locations);
        if self.exact.is_some() {
            for &location in &self.locations[self.series.len()..] {
                self.series
                    .push(self.shared.series_numbers().first_of(location)?);
            }
        }
        self.charge(growth)
    }

    /// Sends hashes to the shared sketches of their local `groups`.
    #[inline(never)]
    fn send_hashes(&mut self, groups: &[u32], count: usize, hashes: &[u64]) -> Result<()> {
        let sketches = &self.local.sketches;
        for (&group, &hash) in groups.iter().zip(hashes) {
            let location = self.locations[group as usize];
            let index = sketches.index_of(location.group(), count) as u32;
            if let Some(full) = self
                .hash_buffers
                .push(location.table(), Addition { index, hash })
            {
                self.shared.receive(
                    location.table(),
                    Delivery::Hashes(full),
                    self.exact.as_mut(),
                )?;
            }
        }
        Ok(())
    }

    /// Sends a record for each row that overflows.
    #[inline(never)]
    fn send_overflow<'v>(&mut self, overflow: KeyedRows<'v>, rows: &CountedRows<'v>) -> Result<()> {
        let arena = rows.arena;
        let parts = self.shared.parts;
        let prepare = |(number, count): (usize, &Count<'v>)| {
            let column = join_columns(
                take_each(count.members, overflow.rows, arena),
                rows.text,
                arena,
            );
            PreparedValues {
                validity: count.validity.map(|flags| overflow.rows.take(flags, arena)),
                hashes: parts
                    .has_hashes
                    .then(|| self.hashes_of(number, column, arena)),
                texts: parts.has_texts.then(|| column.to_text(arena).cells),
            }
        };
        let counts = &*arena.alloc_slice_fill_iter(rows.counts.iter().enumerate().map(prepare));

        for (row, (&key, key_hash)) in overflow.keys.iter().zip(overflow.hashes).enumerate() {
            if let Some(later) = overflow.hashes.get(row + LOOK_AHEAD) {
                self.buffers.prefetch(later.partition());
            }
            let record = GroupRecord { key, row, counts };
            let partition = key_hash.partition();
            if let Some(full) = self.buffers.push(partition, key_hash.tag(), record) {
                self.shared
                    .receive(partition, Delivery::Records(full), self.exact.as_mut())?;
            }
        }
        Ok(())
    }

    /// Moves the local groups to the shared table.
    fn flush_local(&mut self) -> Result<()> {
        self.rows_since_flush = 0;
        self.rows_while_full = 0;
        self.overflows_since_flush = 0;
        self.memos.clear();
        self.series.clear();
        self.finder = GroupFinder::new();
        let growth = self
            .shared
            .merge(self.local.take(), std::mem::take(&mut self.locations));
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
                .receive(partition, Delivery::Records(buffer), self.exact.as_mut())?;
        }
        for (partition, block) in self.hash_buffers.into_remaining() {
            self.shared
                .receive(partition, Delivery::Hashes(block), self.exact.as_mut())?;
        }
        self.exact.map_or(Ok(Duration::ZERO), Inserter::finish)
    }
}

/// The form in which the exact sets keep each value. Integers get there without being written out.
fn exact_values<'a>(column: Column<'a>, arena: &'a Bump) -> &'a [Value<'a>] {
    if column.scalar_type() == Some(ScalarType::Integer)
        && let Values::Scalars(Scalars {
            words,
            validity: None,
            ..
        }) = column.flatten(arena)
        && words.iter().all(|&word| word >= 0)
    {
        return arena.alloc_slice_fill_iter(words.iter().map(|&word| Value::Integer(word as u64)));
    }
    let cells = column.to_text(arena).cells;
    arena.alloc_slice_fill_iter(cells.iter().map(|cell| Value::of(cell)))
}
