//! A hash table from group keys to the state of their counters.

use crate::base::partition::{KeySet, table_hasher};
use crate::distinct::sketch::{PRECISIONS, SketchParams};
use crate::distinct::{Sketches, TableCounter, Tallies};

/// What sorting and reporting one count will need for each group, on top of the table.
const REPORT_BYTES: usize = 32;
/// A table whose keys take less than this is taken to stay in the second-level cache.
const CACHED_BYTES: usize = 256 << 10;

/// Groups and their counters. Indexes count from zero in the order that the groups first came.
pub(super) struct GroupTable {
    keys: KeySet,
    pub(super) sketches: Sketches,
    pub(super) tallies: Tallies,
}

impl GroupTable {
    pub(super) fn new(columns: usize, params: SketchParams) -> Self {
        Self {
            keys: KeySet::default(),
            sketches: Sketches::new(columns, params),
            tallies: Tallies::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn params(&self) -> SketchParams {
        self.sketches.list.params()
    }

    /// The memory that the table is charged. Adding to the table never lowers it, and after
    /// [`Self::finish`] the order of adding does not matter.
    pub(super) fn bytes(&self) -> usize {
        self.keys.bytes() + self.sketches.bytes() + self.tallies.bytes() + REPORT_BYTES * self.len()
    }

    /// Whether it is so small that prefetching would be wasted on it.
    pub(super) fn fits_cache(&self) -> bool {
        self.keys.bytes() < CACHED_BYTES
    }

    #[inline(always)]
    pub(super) fn keys(&self) -> &KeySet {
        &self.keys
    }

    /// The index of the key's group, which is made if it is new.
    #[inline(never)]
    pub(super) fn group(&mut self, key: &[u8]) -> u32 {
        self.group_tagged(key, table_hasher().bytes(key).tag())
    }

    /// Like [`Self::group`], for a key that has been hashed already.
    #[inline(always)]
    pub(super) fn group_tagged(&mut self, key: &[u8], tag: u32) -> u32 {
        let known_groups = self.keys.len();
        let group = self.keys.intern(key, tag);
        if self.keys.len() > known_groups {
            self.sketches.grow_to(self.keys.len());
            self.tallies.grow_to(self.keys.len());
        }
        group
    }

    /// Whether merging the group would add nothing but its key.
    pub(super) fn is_blank(&self, group: u32) -> bool {
        self.sketches.is_blank(group) && self.tallies.is_blank(group)
    }

    /// Makes the sketches readable. More can be added afterwards.
    pub(super) fn finish(&mut self) {
        self.sketches.list.finish();
    }

    /// Drops the groups whose keys `is_kept` rejects. The table must be finished, and stays so.
    pub(super) fn retain(&mut self, is_kept: impl Fn(&[u8]) -> bool) {
        let mut old = self.take();
        for old_group in 0..old.len() as u32 {
            let key = old.keys.key(old_group);
            if is_kept(key) {
                let group = self.group(key);
                self.absorb_group(group, &mut old, old_group);
            }
        }
        self.finish();
    }

    /// Moves a group of a finished table with the same columns into `group`. That table is of no other use
    /// afterwards.
    pub(super) fn absorb_group(&mut self, group: u32, other: &mut Self, other_group: u32) {
        self.sketches
            .absorb_group(group, &mut other.sketches, other_group);
        self.tallies
            .absorb_group(group, &mut other.tallies, other_group);
    }

    /// Moves the groups out, and leaves the table empty.
    pub(super) fn take(&mut self) -> Self {
        let mut empty = Self::new(self.sketches.counts, self.params());
        empty.tallies = self.tallies.emptied();
        std::mem::replace(self, empty)
    }
}

/// How much of some tables' memory the lowest precision would save.
#[derive(Default)]
pub(super) struct PrecisionSaving {
    bytes: usize,
    saved_bytes: usize,
}

impl PrecisionSaving {
    pub(super) fn add(&mut self, table: &GroupTable) {
        self.saved_bytes += table.sketches.list.bytes_saved_by(SketchParams {
            precision: *PRECISIONS.start(),
            ..table.params()
        });
        self.bytes += table.bytes();
    }

    /// Whether a lower precision could save over a quarter, and so is worth suggesting.
    pub(super) fn is_worthwhile(&self) -> bool {
        4 * self.saved_bytes > self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distinct::sketch::HashKind;

    /// Adds a value for each of `rows`, and asserts that the charge never falls. Each group is half
    /// as large as the one before.
    fn table_of(params: SketchParams, rows: impl Iterator<Item = u64>) -> GroupTable {
        let mut table = GroupTable::new(1, params);
        for row in rows {
            let before = table.bytes();
            let group = table.group(&row.trailing_zeros().to_le_bytes());
            table
                .sketches
                .list
                .add_all(group as usize, &[params.hash.of(&row.to_le_bytes())]);
            assert!(table.bytes() >= before);
        }
        table.finish();
        table
    }

    #[test]
    fn the_charge_does_not_depend_on_how_the_rows_were_divided() {
        for (hash, precision) in [
            (HashKind::Xxh3, 4),
            (HashKind::Xxh3, 12),
            (HashKind::Postgres, 11),
        ] {
            let params = SketchParams::new(hash, precision).unwrap();
            let mut joined = GroupTable::new(1, params);
            for part in 1..=7 {
                let mut table = table_of(params, (part..=5000).step_by(7));
                for group in 0..table.len() as u32 {
                    let target = joined.group(table.keys().key(group));
                    joined.absorb_group(target, &mut table, group);
                }
            }
            joined.finish();
            assert_eq!(joined.bytes(), table_of(params, 1..=5000).bytes());
        }
    }

    fn suggests_lower_precision(precision: u8, rows: u64) -> bool {
        let params = SketchParams::new(HashKind::Xxh3, precision).unwrap();
        let mut saving = PrecisionSaving::default();
        saving.add(&table_of(params, 1..=rows));
        saving.is_worthwhile()
    }

    #[test]
    fn a_lower_precision_is_suggested_for_large_sketches() {
        assert!(suggests_lower_precision(16, 5000));
    }

    #[test]
    fn a_lower_precision_is_not_suggested_for_few_values() {
        assert!(!suggests_lower_precision(16, 20));
    }

    #[test]
    fn a_lower_precision_is_not_suggested_if_it_is_low_already() {
        assert!(!suggests_lower_precision(4, 5000));
        assert!(!suggests_lower_precision(8, 5000));
    }
}
