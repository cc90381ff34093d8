//! Finds each row's group in a worker's own table.
//!
//! The table knows a group by the text of its key. But a [`Combiner`] mostly has a word for the key,
//! and a cache has the group of that word. Text is then made only in the first batch that has a key.

use bumpalo::Bump;

use super::evaluate::CountedRows;
use super::table::GroupTable;
use crate::base::partition::{TableHash, table_hasher};
use crate::base::word_cache::WordCache;
use crate::column::{Cell, CodeLimits, Column, Combiner, Selection, only_item, tuple_texts};
use crate::distinct::GroupIndexes;

/// With so many groups, a worker's table takes about 20 MB, which a last-level cache can hold.
pub(super) const MAX_LOCAL_GROUPS: usize = 1 << 17;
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

    /// Makes the groups that are new, for as long as `table` has room.
    pub(super) fn find<'a>(
        &mut self,
        rows: &CountedRows<'a>,
        table: &mut GroupTable,
    ) -> Routes<'a> {
        let arena = rows.arena;
        let all_rows = Selection::All(rows.rows);
        if rows
            .keys
            .iter()
            .all(|key| matches!(key, Column::Constant { .. }))
        {
            let key = tuple_texts(&rows.keys, Selection::Rows(&[0]), rows.text, arena)[0];
            return Routes::all_local(all_rows, GroupIndexes::One(table.group(key)));
        }

        let groups = arena.alloc_slice_fill_copy(rows.rows, UNKNOWN);
        let mut words: &[i64] = &[];
        if let Some(combined) = self.combiner.combine(&rows.keys, arena) {
            if combined.is_fresh_start {
                self.groups_by_word = WordCache::default();
            }
            words = combined.words;
            if self.groups_by_word.get_each(words, groups) {
                return Routes::of_groups(groups);
            }
        }

        let unknown = KeyedRows::of(rows, rows_where(groups, |group| group == UNKNOWN, arena));
        let found = unknown.find_in(table, arena);
        for (index, &group) in found.iter().enumerate() {
            let row = unknown.rows.row(index);
            groups[row] = group;
            if let Some(&word) = words.get(row)
                && group != UNKNOWN
            {
                self.groups_by_word.insert(word, group);
            }
        }
        if !found.contains(&UNKNOWN) {
            return Routes::of_groups(groups);
        }
        let local = rows_where(groups, |group| group != UNKNOWN, arena);
        Routes {
            local,
            groups: GroupIndexes::Each(local.take(groups, arena)),
            overflow: unknown.take(rows_where(found, |group| group == UNKNOWN, arena), arena),
        }
    }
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

    fn of_groups(groups: &'a [u32]) -> Self {
        let indexes = only_item(groups).map_or(GroupIndexes::Each(groups), GroupIndexes::One);
        Self::all_local(Selection::All(groups.len()), indexes)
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
        let keys = tuple_texts(&all.keys, rows, all.text, all.arena);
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

    /// The group of each key. One that is new is made, if there is room.
    #[inline(never)]
    fn find_in(self, table: &mut GroupTable, arena: &'a Bump) -> &'a [u32] {
        let tags = self.hashes.iter().map(|hash| hash.tag());
        if !table.fits_cache() {
            table.keys().prefetch_lookups(tags.clone());
        }
        arena.alloc_slice_fill_iter(self.keys.iter().zip(tags).map(|(key, tag)| {
            if table.len() < MAX_LOCAL_GROUPS {
                table.group_tagged(key, tag)
            } else {
                table.keys().find(key, tag).unwrap_or(UNKNOWN)
            }
        }))
    }
}
