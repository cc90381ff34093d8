//! Takes batches into their groups: each counter gets a group index and a value for each row.
//!
//! Each worker has a *local* table of the groups that its rows mostly have, and all share a
//! partitioned one. A value goes one of three ways:
//!
//! - While a batch has few groups, into a local sketch.
//! - If their sketches would outgrow the cache, as a hash to its group's shared sketch.
//! - If its group is not local, with its whole row. That row *overflows*.
//!
//! The local table is flushed to the shared one at the end, and whenever it has grown too large or no
//! longer holds the groups that the rows have.

use std::time::Duration;

use bumpalo::Bump;

use super::admission::{Access, Admission};
use super::frequent::FrequentValues;
use super::group_finder::{GroupFinder, KeyedRows, Routes};
use super::group_record::PreparedValues;
use super::location::Location;
use super::outbox::Outbox;
use super::outputs::{Count, CountedRows};
use super::repeats::{GroupedValues, RepeatFilter};
use super::shared_groups::SharedGroups;
use super::table::GroupTable;
use crate::base::error::Result;
use crate::base::sys::with_wide_vectors;
use crate::column::{
    Column, PerEntry, ScalarType, Validity, ValueRecorder, join_columns, take_each,
};
use crate::distinct::exact::{Inserter, Series, Value};
use crate::distinct::sketch::Addition;
use crate::distinct::{Counter, GroupIndexes};

/// The registers of so many groups take 10 MiB. Up to there, raising them at once was measured to
/// be quicker than sorting their hashes first.
const MAX_CACHED_GROUPS: u32 = 160;
/// What a worker's filters of repeats may take together.
const MAX_FILTER_BYTES: usize = 8 << 20;
/// A table of groups is flushed at this size, however much memory there is.
const MAX_LOCAL_BYTES: usize = 64 << 20;

/// Adds one worker's rows to the groups. They are all there only after [`Grouper::finish`].
pub(super) struct Grouper<'a> {
    shared: &'a SharedGroups,
    outbox: Outbox<'a>,
    local: LocalGroups,
    /// Whether the rows have keys.
    is_grouped: bool,
    /// For each count, the hashes of its dictionary's entries.
    entry_hashes: Vec<PerEntry<u64>>,
    /// If repeats are counted, it takes the place of the filters of repeats.
    frequent: Option<FrequentValues<'a>>,
}

/// A worker's table, with all that goes by the indexes of its groups.
struct LocalGroups {
    table: GroupTable,
    finder: GroupFinder,
    admission: Admission,
    /// Where the groups are in the shared table, as far as that has been needed.
    locations: Vec<Location>,
    /// If there are exact sets, the first series of each group.
    series: Vec<Series>,
    /// One for each count.
    filters: Vec<RepeatFilter>,
}

impl LocalGroups {
    fn new(shared: &SharedGroups) -> Self {
        Self {
            table: shared.new_table(),
            finder: GroupFinder::new(),
            admission: Admission::default(),
            locations: Vec::new(),
            series: Vec::new(),
            filters: Vec::new(),
        }
    }
}

/// Which sketches the hashes of a batch's local groups go to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Local,
    Shared,
}

impl Way {
    /// Groups whose indexes lie close together are either all that there are, or the latest of sorted
    /// input.
    fn for_groups(groups: GroupIndexes) -> Self {
        let GroupIndexes::Each(groups) = groups else {
            return Self::Local;
        };
        let widen = |(least, most): (u32, u32), &group: &u32| (least.min(group), most.max(group));
        let (least, most) = with_wide_vectors(
            #[inline(always)]
            || groups.iter().fold((u32::MAX, 0), widen),
        );
        if most.saturating_sub(least) < MAX_CACHED_GROUPS {
            Self::Local
        } else {
            Self::Shared
        }
    }
}

impl<'a> Grouper<'a> {
    pub(super) fn new(shared: &'a SharedGroups, exact: Option<Inserter<'a>>) -> Self {
        Self {
            shared,
            outbox: Outbox::new(shared, exact),
            local: LocalGroups::new(shared),
            is_grouped: false,
            entry_hashes: Vec::new(),
            frequent: shared.counts_repeats.then(|| FrequentValues::new(shared)),
        }
    }

    pub(super) fn add(&mut self, rows: &CountedRows) -> Result<()> {
        if rows.rows == 0 {
            return Ok(());
        }
        self.prepare_for(rows);
        let local = &mut self.local;
        let routes = match local.admission.access() {
            Access::Bypass => Routes::all_overflowing(rows),
            access => local.finder.find(rows, &mut local.table, access),
        };
        let overflows = routes.overflow.rows.len();
        local
            .admission
            .record(rows.rows, overflows, local.table.len());

        if overflows < rows.rows {
            let way = Way::for_groups(routes.groups);
            if way == Way::Shared || self.outbox.exact.is_some() {
                self.locate_groups()?;
            }
            for number in 0..rows.counts.len() {
                self.add_local(&routes, way, number, rows)?;
            }
        }
        if overflows > 0 {
            self.send_overflow(routes.overflow, rows)?;
        }
        if self.local.admission.should_make_way() || self.is_local_too_large() {
            self.flush_local()?;
        }
        Ok(())
    }

    fn prepare_for(&mut self, rows: &CountedRows) {
        let shared = self.shared;
        let counts = rows.counts.len();
        self.is_grouped = !rows.keys.is_empty();
        self.entry_hashes.resize_with(counts, PerEntry::default);
        self.local.filters.resize_with(counts, || {
            let bytes = MAX_FILTER_BYTES.min(shared.budget.local_group_bytes() / 2);
            RepeatFilter::new(bytes / counts, shared.parts)
        });
    }

    fn is_local_too_large(&self) -> bool {
        let bytes = self.local.table.bytes();
        bytes > self.shared.budget.local_group_bytes()
            || (self.is_grouped && bytes > MAX_LOCAL_BYTES)
    }

    /// Finds where the local groups are in the shared table.
    fn locate_groups(&mut self) -> Result<()> {
        let local = &mut self.local;
        if local.locations.len() == local.table.len() {
            return Ok(());
        }
        let growth = self.shared.locate(&local.table, &mut local.locations);
        if self.outbox.exact.is_some() {
            let numbers = self.shared.series_numbers();
            for &location in &local.locations[local.series.len()..] {
                local.series.push(numbers.first_of(location)?);
            }
        }
        self.charge(growth)
    }

    /// Adds the values of the count with this number, in the rows whose groups are local.
    fn add_local<'v>(
        &mut self,
        routes: &Routes<'v>,
        way: Way,
        number: usize,
        rows: &CountedRows<'v>,
    ) -> Result<()> {
        let arena = rows.arena;
        let has_hashes = self.shared.parts.has_hashes;
        let table = &mut self.local.table;
        let count = rows.counts[number];
        if self.shared.parts.has_tallies {
            let own = local_values(routes, &[], count.rows, arena);
            table.tallies.add_rows(own.groups, number, own.len);
        }
        let values = local_values(routes, count.members, count.validity, arena);
        table.tallies.add_values(values.groups, number, values.len);
        if let (Some(frequent), Some(exact)) = (&mut self.frequent, &mut self.outbox.exact) {
            let groups = values.groups.translate(&self.local.series, arena);
            return frequent.add(
                GroupedValues { groups, ..values },
                self.is_grouped,
                exact,
                arena,
            );
        }
        let on_repeats =
            |groups: GroupIndexes, repeats| table.sketches.add_repeats(groups, number, repeats);
        let filter = &mut self.local.filters[number];
        let values = filter.drop_repeats(values, has_hashes.then_some(on_repeats), arena);
        if values.len == 0 {
            return Ok(());
        }

        let column = join_columns(values.members, arena);
        let mut hashes: &[u64] = &[];
        if has_hashes {
            hashes = self.hashes_of(number, column, arena);
            if way == Way::Shared {
                self.send_hashes(values.groups, number, hashes)?;
            } else {
                self.local
                    .table
                    .sketches
                    .add(values.groups, number, hashes)?;
            }
        }
        if let Some(exact) = &mut self.outbox.exact {
            let series = values.groups.translate(&self.local.series, arena);
            if self.shared.parts.has_texts {
                exact.add(series, number, Value::of_each(column, arena))?;
            } else {
                exact.add_hashes(series, number, hashes)?;
            }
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
        self.entry_hashes[number].map(column, &mut ValueRecorder::discarding(), arena, hash)
    }

    /// Sends hashes to the shared sketches of their local `groups`.
    #[inline(never)]
    fn send_hashes(&mut self, groups: GroupIndexes, number: usize, hashes: &[u64]) -> Result<()> {
        let local = &self.local;
        for (row, &hash) in hashes.iter().enumerate() {
            let location = local.locations[groups.get(row) as usize];
            let index = local.table.sketches.index_of(location.group(), number) as u32;
            self.outbox
                .send_hash(location.table(), Addition { index, hash })?;
        }
        Ok(())
    }

    fn send_overflow<'v>(&mut self, overflow: KeyedRows<'v>, rows: &CountedRows<'v>) -> Result<()> {
        let arena = rows.arena;
        let parts = self.shared.parts;
        let prepare = |(number, count): (usize, &Count<'v>)| {
            let members = take_each(count.members, overflow.rows, arena);
            let column = join_columns(members, arena);
            PreparedValues {
                rows: count.rows.map(|flags| overflow.rows.take(flags, arena)),
                validity: count.validity.map(|flags| overflow.rows.take(flags, arena)),
                hashes: parts
                    .has_hashes
                    .then(|| self.hashes_of(number, column, arena)),
                texts: parts.has_texts.then(|| column.to_text(arena).cells),
            }
        };
        let counts = arena.alloc_slice_fill_iter(rows.counts.iter().enumerate().map(prepare));
        self.outbox.send_rows(overflow, counts)
    }

    /// Moves the local groups to the shared table.
    fn flush_local(&mut self) -> Result<()> {
        let local = std::mem::replace(&mut self.local, LocalGroups::new(self.shared));
        self.charge(self.shared.merge(local.table, local.locations))
    }

    fn charge(&self, growth: usize) -> Result<()> {
        let charged = self.shared.charge(growth);
        // Without keys, the columns and the precision fix the memory, and it is never refused.
        if self.is_grouped { charged } else { Ok(()) }
    }

    /// Hands all that it still holds to the shared table. Returns the time that the exact sets have taken.
    pub(super) fn finish(mut self) -> Result<Duration> {
        self.flush_local()?;
        if let (Some(frequent), Some(exact)) = (&mut self.frequent, &mut self.outbox.exact) {
            frequent.flush(exact)?;
        }
        self.outbox.finish()
    }
}

/// The tuples of `members` that are valid, in the rows whose groups are local.
fn local_values<'a>(
    routes: &Routes<'a>,
    members: &[Column<'a>],
    validity: Validity,
    arena: &'a Bump,
) -> GroupedValues<'a> {
    let values = GroupedValues {
        len: routes.local.len(),
        groups: routes.groups,
        members: take_each(members, routes.local, arena),
    };
    match validity {
        Some(validity) => values.retain(routes.local.take(validity, arena), arena),
        None => values,
    }
}
