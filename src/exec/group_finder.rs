//! Finds each row's group in a worker's own table.
//!
//! The table knows a group by the text of its key. But while groups are few, each member of the key
//! gets a small code, the codes combine by arithmetic, and an array gives the group. Text is then
//! made only in the first batch that has a combination.

use bumpalo::Bump;

use super::evaluate::CountedRows;
use super::table::GroupTable;
use crate::base::partition::{TableHash, table_hasher};
use crate::column::{Cell, Column, Encoder, Selection, Values, only_item, tuple_texts};
use crate::distinct::GroupIndexes;

/// With so many groups, a local table stays in the second-level cache while the groups are small.
pub(super) const MAX_LOCAL_GROUPS: usize = 8192;
/// Codes combine into so many bits at most, which makes an array of 1 MiB.
const MAX_COMBINED_BITS: u32 = 18;
/// In place of the group of a combination that no row has had.
const UNKNOWN: u32 = u32::MAX;

/// Where the rows of a batch go.
pub(super) struct Routes<'a> {
    /// The rows whose groups are in the worker's table, and the group of each.
    pub(super) local: Selection<'a>,
    pub(super) groups: GroupIndexes<'a>,
    pub(super) overflow: &'a [OverflowRow<'a>],
}

/// A row whose group is not in the worker's table.
#[derive(Clone, Copy, Default)]
pub(super) struct OverflowRow<'a> {
    pub(super) row: usize,
    pub(super) key: Cell<'a>,
    pub(super) key_hash: TableHash,
}

/// What is remembered of the groups in one table. It must be replaced when that is emptied.
#[derive(Default)]
pub(super) struct GroupFinder {
    /// One for each member of the key.
    encoders: Vec<Encoder>,
    /// For each member, the dictionary and the number of bits that `groups` goes by.
    layout: Vec<(u64, u32)>,
    /// The group of each combination of codes.
    groups: Vec<u32>,
    has_too_many_combinations: bool,
}

impl GroupFinder {
    /// Makes the groups that are new, for as long as `table` has room.
    pub(super) fn find<'a>(
        &mut self,
        rows: &CountedRows<'a>,
        table: &mut GroupTable,
    ) -> Routes<'a> {
        let arena = rows.arena;
        let all_local = |groups| Routes {
            local: Selection::All(rows.rows),
            groups,
            overflow: &[],
        };
        let is_constant = |key: &Column| matches!(key, Column::Constant { .. });
        if rows.keys.is_empty() {
            return all_local(GroupIndexes::One(table.group(&[])));
        } else if rows.keys.iter().all(is_constant) {
            let key = key_texts(rows, Selection::Rows(&[0]))[0];
            return all_local(GroupIndexes::One(table.group(key)));
        }

        // Finding the code of a lone text would take as long as finding its group.
        let is_lone_text = matches!(rows.keys[..], [Column::Flat(Values::Text(_))]);
        if !is_lone_text
            && table.len() < MAX_LOCAL_GROUPS
            && let Some(combinations) = self.combine(rows)
        {
            let groups = self.find_by_codes(combinations, rows, table);
            return all_local(
                only_item(groups).map_or(GroupIndexes::Each(groups), GroupIndexes::One),
            );
        }
        find_by_text(key_texts(rows, Selection::All(rows.rows)), table, arena)
    }

    /// Each row's codes as one number, unless those have grown too large.
    fn combine<'a>(&mut self, rows: &CountedRows<'a>) -> Option<&'a [u32]> {
        if self.has_too_many_combinations {
            return None;
        }
        let arena = rows.arena;
        self.encoders.resize_with(rows.keys.len(), Encoder::default);
        let combinations = arena.alloc_slice_fill_copy(rows.rows, 0);
        let mut layout = Vec::with_capacity(rows.keys.len());
        let mut used_bits = 0;
        for (&key, encoder) in rows.keys.iter().zip(&mut self.encoders) {
            // Several keys get codes anew, which are fewer and outlast their source's dictionaries.
            let (codes, dictionary) = match rows.keys[..] {
                [Column::Coded { dictionary, codes }] => (codes, dictionary),
                _ => (encoder.encode_as_is(key, arena), encoder.dictionary()),
            };
            let bits = dictionary.len().next_power_of_two().ilog2();
            layout.push((dictionary.id(), bits));
            if used_bits + bits > MAX_COMBINED_BITS || encoder.is_wasteful() {
                *self = Self {
                    has_too_many_combinations: true,
                    ..Self::default()
                };
                return None;
            }
            for (combination, &code) in combinations.iter_mut().zip(codes) {
                *combination |= code << used_bits;
            }
            used_bits += bits;
        }
        if layout != self.layout {
            self.layout = layout;
            self.groups = vec![UNKNOWN; 1 << used_bits];
        }
        Some(combinations)
    }

    fn find_by_codes<'a>(
        &mut self,
        combinations: &[u32],
        rows: &CountedRows<'a>,
        table: &mut GroupTable,
    ) -> &'a [u32] {
        let arena = rows.arena;
        let groups = self.look_up(combinations, arena);
        if !groups.contains(&UNKNOWN) {
            return groups;
        }
        let is_unknown = arena.alloc_slice_fill_iter(groups.iter().map(|&group| group == UNKNOWN));
        let unknown = Selection::All(rows.rows).narrow(is_unknown, arena);
        for (index, key) in key_texts(rows, unknown).iter().enumerate() {
            let group = &mut self.groups[combinations[unknown.row(index)] as usize];
            if *group == UNKNOWN {
                *group = table.group(key);
            }
        }
        self.look_up(combinations, arena)
    }

    fn look_up<'a>(&self, combinations: &[u32], arena: &'a Bump) -> &'a [u32] {
        let groups = &self.groups[..];
        arena.alloc_slice_fill_iter(
            combinations
                .iter()
                .map(|&combination| groups[combination as usize]),
        )
    }
}

/// Sends all rows past the worker's table, which is not worth a look.
pub(super) fn overflow_all<'a>(rows: &CountedRows<'a>) -> Routes<'a> {
    let hasher = table_hasher();
    let keys = key_texts(rows, Selection::All(rows.rows))
        .iter()
        .enumerate();
    let overflow = keys.map(|(row, &key)| OverflowRow {
        row,
        key,
        key_hash: hasher.bytes(key),
    });
    Routes {
        local: Selection::Rows(&[]),
        groups: GroupIndexes::Each(&[]),
        overflow: rows.arena.alloc_slice_fill_iter(overflow),
    }
}

/// The keys of the selected rows, as tuples.
fn key_texts<'a>(rows: &CountedRows<'a>, selection: Selection) -> &'a [Cell<'a>] {
    tuple_texts(&rows.keys, selection, rows.text, rows.arena)
}

#[inline(never)]
fn find_by_text<'a>(keys: &[Cell<'a>], table: &mut GroupTable, arena: &'a Bump) -> Routes<'a> {
    let hasher = table_hasher();
    // In a pass of their own, the hashes overlap. Rows with one entry of a dictionary share its text.
    let hashes = arena.alloc_slice_fill_with(keys.len(), |row| {
        let is_repeat = row > 0 && std::ptr::eq(keys[row], keys[row - 1]);
        (!is_repeat).then(|| hasher.bytes(keys[row]))
    });
    let local_rows = arena.alloc_slice_fill_copy(keys.len(), 0);
    let groups = arena.alloc_slice_fill_copy(keys.len(), 0);
    let mut local = 0;
    let may_overflow = table.len() + keys.len() > MAX_LOCAL_GROUPS;
    let overflow = arena.alloc_slice_fill_default(if may_overflow { keys.len() } else { 0 });
    let mut key_hash = TableHash::default();
    let mut group = None;
    for (row, (&key, &hash)) in keys.iter().zip(&*hashes).enumerate() {
        if let Some(hash) = hash {
            key_hash = hash;
            group = table.keys().find(key, hash.tag());
            if group.is_none() && table.len() < MAX_LOCAL_GROUPS {
                group = Some(table.group(key));
            }
        }
        if let Some(group) = group {
            local_rows[local] = row as u32;
            groups[local] = group;
            local += 1;
        } else {
            overflow[row - local] = OverflowRow { row, key, key_hash };
        }
    }
    Routes {
        local: if local == keys.len() {
            Selection::All(local)
        } else {
            Selection::Rows(&local_rows[..local])
        },
        groups: GroupIndexes::Each(&groups[..local]),
        overflow: &overflow[..keys.len() - local],
    }
}
