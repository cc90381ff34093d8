//! A hash table from group keys to their sketches.

use crate::base::partition::{KeySet, Record, table_hasher};
use crate::distinct::Tallies;
use crate::distinct::sketch::{Addition, PRECISIONS, SketchList, SketchParams, SketchView};

/// What sorting and reporting one count will need for each group, on top of the table.
const REPORT_BYTES: usize = 32;
/// A table whose keys take less than this is taken to stay in the second-level cache.
const CACHED_BYTES: usize = 256 << 10;

/// Groups and their sketches. Ids count from zero in the order that the groups first came.
pub(super) struct GroupTable {
    keys: KeySet,
    /// All those of the first group, then all of the second, and so on.
    sketches: SketchList,
    /// The number of sketches in a group, which is zero under `--exact`.
    columns: usize,
    pub(super) tallies: Tallies,
}

impl GroupTable {
    pub(super) fn new(columns: usize, params: SketchParams) -> Self {
        Self {
            keys: KeySet::default(),
            sketches: SketchList::new(params),
            columns,
            tallies: Tallies::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    pub(super) fn params(&self) -> SketchParams {
        self.sketches.params()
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

    #[inline(always)]
    fn index_of(&self, group: u32, column: usize) -> usize {
        group as usize * self.columns + column
    }

    /// Nothing may have been added since [`Self::finish`].
    #[inline]
    pub(super) fn sketch(&self, group: u32, column: usize) -> SketchView<'_> {
        self.sketches.get(self.index_of(group, column))
    }

    pub(super) fn has_registers(&self, group: u32, column: usize) -> bool {
        self.sketches.has_registers(self.index_of(group, column))
    }

    #[inline(always)]
    pub(super) fn prefetch_sketch(&self, group: u32, column: usize) {
        self.sketches.prefetch(self.index_of(group, column));
    }

    /// The id of the key's group, which is made if it is new.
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
            self.sketches.grow_to(self.keys.len() * self.columns);
            self.tallies.grow_to(self.keys.len());
        }
        group
    }

    /// Starts loading what finding the groups of these records will read.
    pub(super) fn prefetch_groups(&self, records: &[Record]) {
        self.keys
            .prefetch_lookups(records.iter().map(|record| record.tag));
    }

    /// What adds a hash to one of its sketches.
    #[inline(always)]
    pub(super) fn addition(&self, group: u32, column: usize, hash: u64) -> Addition {
        let index = self.index_of(group, column);
        Addition { index, hash }
    }

    /// Adds hashes to a table that is in the cache, and leaves `additions` in disorder.
    #[inline(never)]
    pub(super) fn add_each(&mut self, additions: &mut [Addition]) {
        self.sketches.add_each(additions);
    }

    /// Adds the first hash to a sketch of a group that has just been made.
    #[inline(always)]
    pub(super) fn add_first(&mut self, group: u32, column: usize, hash: u64) {
        self.sketches.add_first(self.index_of(group, column), hash);
    }

    /// Adds a hash to a table that is not in the cache.
    #[inline(always)]
    pub(super) fn add_later(&mut self, group: u32, column: usize, hash: u64) {
        self.sketches.add_later(self.index_of(group, column), hash);
    }

    /// `repeats` is how many further values were read that had been added before.
    pub(super) fn add_all(&mut self, group: u32, column: usize, hashes: &[u64], repeats: usize) {
        let index = self.index_of(group, column);
        self.sketches.add_all(index, hashes, repeats);
    }

    /// `sketch` has at least the table's precision and rank limit.
    pub(super) fn merge(&mut self, group: u32, column: usize, sketch: SketchView) {
        self.sketches.merge(self.index_of(group, column), sketch);
    }

    /// Must follow each batch of additions, which otherwise pile up uncharged.
    pub(super) fn end_batch(&mut self) {
        self.sketches.settle_if_due();
    }

    /// Makes the sketches readable. More can be added afterwards.
    pub(super) fn finish(&mut self) {
        self.sketches.finish();
    }

    /// Lowers the precision and the rank limit of every sketch to those of `params`, where those
    /// are lower.
    pub(super) fn lower_to(&mut self, params: SketchParams) {
        self.sketches.lower_to(params);
    }

    /// Drops the groups whose keys `is_kept` rejects. The table must be finished, and stays so.
    pub(super) fn retain(&mut self, is_kept: impl Fn(&[u8]) -> bool) {
        let old = self.take();
        for old_group in 0..old.len() as u32 {
            let key = old.keys.key(old_group);
            if is_kept(key) {
                let group = self.group(key);
                self.merge_group(group, &old, old_group);
            }
        }
        self.finish();
    }

    /// Merges a group of a finished table with the same columns into `group`.
    pub(super) fn merge_group(&mut self, group: u32, other: &Self, other_group: u32) {
        for column in 0..self.columns {
            self.merge(group, column, other.sketch(other_group, column));
        }
        self.tallies.merge(group, &other.tallies, other_group);
        self.end_batch();
    }

    /// Moves the groups out, and leaves the table empty.
    pub(super) fn take(&mut self) -> Self {
        let mut empty = Self::new(self.columns, self.params());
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
        self.saved_bytes += table.sketches.bytes_saved_by(SketchParams {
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
            table.add_later(group, 0, params.hash.of(&row.to_le_bytes()));
            table.end_batch();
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
                let table = table_of(params, (part..=5000).step_by(7));
                for group in 0..table.len() as u32 {
                    let target = joined.group(table.keys().key(group));
                    joined.merge(target, 0, table.sketch(group, 0));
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
