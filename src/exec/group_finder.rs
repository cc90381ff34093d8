//! Finds each row's group in a worker's own table.
//!
//! The table knows a group by the text of its key. But a [`Combiner`] mostly has a word for the key,
//! and a cache has the group of that word. Text is then made only in the first batch that has a key.

use bumpalo::Bump;

use super::admission::Access;
use super::outputs::CountedRows;
use super::table::GroupTable;
use crate::base::partition::{TableHash, table_hasher};
use crate::base::word_cache::WordCache;
use crate::column::{Cell, CodeLimits, Column, Combiner, Selection, only_item, tuple_texts};
use crate::distinct::GroupIndexes;

/// In place of a group that is not in the table.
const UNKNOWN: u32 = WordCache::UNKNOWN;

/// Where the rows of a batch go.
pub(super) struct Routes<'a> {
    /// The rows whose groups are in the worker's table, and the group of each.
    pub(super) local: Selection<'a>,
    pub(super) groups: GroupIndexes<'a>,
    pub(super) overflow: KeyedRows<'a>,
}

/// Some rows, with the text and the hash of each one's key.
#[derive(Clone, Copy)]
pub(super) struct KeyedRows<'a> {
    pub(super) rows: Selection<'a>,
    pub(super) keys: &'a [Cell<'a>],
    pub(super) hashes: &'a [TableHash],
}

/// What is remembered of the groups in one table. It must be replaced when that is emptied.
pub(super) struct GroupFinder {
    combiner: Combiner,
    groups_by_word: WordCache,
}

impl GroupFinder {
    pub(super) fn new() -> Self {
        Self {
            combiner: Combiner::new(CodeLimits::FOR_KEYS),
            groups_by_word: WordCache::default(),
        }
    }

    /// Makes the groups that are new, if `table` is open to them.
    pub(super) fn find<'a>(
        &mut self,
        rows: &CountedRows<'a>,
        table: &mut GroupTable,
        access: Access,
    ) -> Routes<'a> {
        let arena = rows.arena;
        let all_rows = Selection::All(rows.rows);
        let is_constant = |key: &Column| matches!(key, Column::Constant { .. });
        if rows.keys.iter().all(is_constant) {
            let key = tuple_texts(&rows.keys, Selection::Rows(&[0]), arena)[0];
            return Routes::all_local(all_rows, GroupIndexes::One(table.group(key)));
        }

        let Some(combined) = self.combiner.combine(&rows.keys, arena) else {
            let keyed = KeyedRows::of(rows, all_rows);
            let groups = keyed.find_in(table, access, arena);
            return Routes::new(groups, |overflow| keyed.take(overflow, arena), arena);
        };
        if combined.is_fresh_start {
            self.groups_by_word = WordCache::default();
        }
        let groups = arena.alloc_slice_fill_copy(rows.rows, UNKNOWN);
        if self.groups_by_word.get_each(combined.words, groups) {
            return Routes::all_local(all_rows, indexes_of(groups));
        }
        if access == Access::Open {
            self.make_groups(combined.words, groups, rows, table);
        }
        Routes::new(groups, |overflow| KeyedRows::of(rows, overflow), arena)
    }

    /// Finds or makes the groups that are unknown, with the text of one row for each word.
    fn make_groups(
        &mut self,
        words: &[i64],
        groups: &mut [u32],
        rows: &CountedRows,
        table: &mut GroupTable,
    ) {
        let arena = rows.arena;
        let unknown = rows_where(groups, |group| group == UNKNOWN, arena);
        // Until its group is known, the cache has the place of a word among the first rows.
        let mut first_rows = Vec::new();
        for row in (0..unknown.len()).map(|index| unknown.row(index)) {
            groups[row] = self.groups_by_word.get(words[row]);
            if groups[row] == UNKNOWN {
                groups[row] = first_rows.len() as u32;
                self.groups_by_word.insert(words[row], groups[row]);
                first_rows.push(row as u32);
            }
        }
        let first_rows = &*arena.alloc_slice_copy(&first_rows);
        let found =
            KeyedRows::of(rows, Selection::Rows(first_rows)).find_in(table, Access::Open, arena);
        for (&row, &group) in first_rows.iter().zip(found) {
            self.groups_by_word.insert(words[row as usize], group);
        }
        for row in (0..unknown.len()).map(|index| unknown.row(index)) {
            groups[row] = found[groups[row] as usize];
        }
    }
}

fn indexes_of(groups: &[u32]) -> GroupIndexes<'_> {
    only_item(groups).map_or(GroupIndexes::Each(groups), GroupIndexes::One)
}

fn rows_where<'a>(groups: &[u32], test: impl Fn(u32) -> bool, arena: &'a Bump) -> Selection<'a> {
    let passes = arena.alloc_slice_fill_iter(groups.iter().map(|&group| test(group)));
    Selection::All(groups.len()).narrow(passes, arena)
}

impl<'a> Routes<'a> {
    /// Sends all rows past the worker's table, which is not worth a look.
    pub(super) fn all_overflowing(rows: &CountedRows<'a>) -> Self {
        Self {
            local: Selection::Rows(&[]),
            groups: GroupIndexes::Each(&[]),
            overflow: KeyedRows::of(rows, Selection::All(rows.rows)),
        }
    }

    /// The rows whose `groups` are unknown overflow.
    fn new(
        groups: &'a [u32],
        keys_of: impl FnOnce(Selection<'a>) -> KeyedRows<'a>,
        arena: &'a Bump,
    ) -> Self {
        let local = rows_where(groups, |group| group != UNKNOWN, arena);
        if let Selection::All(_) = local {
            return Self::all_local(local, indexes_of(groups));
        }
        Self {
            local,
            groups: GroupIndexes::Each(local.take(groups, arena)),
            overflow: keys_of(rows_where(groups, |group| group == UNKNOWN, arena)),
        }
    }

    fn all_local(local: Selection<'a>, groups: GroupIndexes<'a>) -> Self {
        let overflow = KeyedRows {
            rows: Selection::Rows(&[]),
            keys: &[],
            hashes: &[],
        };
        Self {
            local,
            groups,
            overflow,
        }
    }
}

impl<'a> KeyedRows<'a> {
    #[inline(never)]
    fn of(all: &CountedRows<'a>, rows: Selection<'a>) -> Self {
        let keys = tuple_texts(&all.keys, rows, all.arena);
        // In a pass of their own, the hashes overlap.
        let hasher = table_hasher();
        let hashes = all
            .arena
            .alloc_slice_fill_iter(keys.iter().map(|key| hasher.bytes(key)));
        Self { rows, keys, hashes }
    }

    fn take(self, some: Selection<'a>, arena: &'a Bump) -> Self {
        Self {
            rows: self.rows.take_rows(some, arena),
            keys: some.take(self.keys, arena),
            hashes: some.take(self.hashes, arena),
        }
    }

    /// The group of each key. One that is new is made, if `table` is open to it.
    #[inline(never)]
    fn find_in(self, table: &mut GroupTable, access: Access, arena: &'a Bump) -> &'a [u32] {
        let tags = self.hashes.iter().map(|hash| hash.tag());
        if !table.fits_cache() {
            table.keys().prefetch_lookups(tags.clone());
        }
        arena.alloc_slice_fill_iter(self.keys.iter().zip(tags).map(|(key, tag)| {
            if access == Access::Open {
                table.group_tagged(key, tag)
            } else {
                table.keys().find(key, tag).unwrap_or(UNKNOWN)
            }
        }))
    }
}
