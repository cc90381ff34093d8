//! Group keys and their sketches.

use crate::partition::{KeySet, Record, table_hasher};
use crate::sketch::{Estimate, Shape, Sketch};

/// What sorting and reporting will need for each group, on top of the table.
const REPORT_BYTES: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub(crate) sketch: Sketch,
    /// How many values went in, repeats included. No estimate can be higher.
    pub(super) values: u64,
}

impl Tally {
    pub(super) fn empty(shape: Shape) -> Self {
        Self { sketch: Sketch::empty(shape), values: 0 }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.sketch.merge(&other.sketch);
        self.values = self.values.saturating_add(other.values);
    }

    pub(super) fn estimate(&self) -> Estimate {
        self.sketch.estimate().at_most(self.values)
    }
}

pub(crate) struct GroupTable {
    keys: KeySet,
    /// `width` for each key.
    tallies: Vec<Tally>,
    width: usize,
    shape: Shape,
    sketch_bytes: usize,
}

impl GroupTable {
    pub(crate) fn new(width: usize, shape: Shape) -> Self {
        Self { keys: KeySet::default(), tallies: Vec::new(), width, shape, sketch_bytes: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&self.tallies[..]) + self.sketch_bytes + REPORT_BYTES * self.len()
    }

    /// Whether prefetching would be wasted on it.
    pub(super) fn fits_cache(&self) -> bool {
        self.bytes() < 768 << 10
    }

    pub(super) fn keys(&self) -> &KeySet {
        &self.keys
    }

    #[inline]
    pub(super) fn tallies(&self, group: u32) -> &[Tally] {
        &self.tallies[group as usize * self.width..][..self.width]
    }

    /// The key's group, which is made if it is new.
    pub(crate) fn group(&mut self, key: &[u8]) -> u32 {
        self.group_tagged(key, table_hasher().bytes(key).tag())
    }

    #[inline(always)]
    pub(super) fn group_tagged(&mut self, key: &[u8], tag: u32) -> u32 {
        let group = self.keys.intern(key, tag);
        while self.tallies.len() < self.keys.len() * self.width {
            self.tallies.push(Tally::empty(self.shape));
        }
        group
    }

    /// Starts loading what finding the groups of these records will read.
    pub(super) fn warm(&self, records: &[Record]) {
        KeySet::warm(records.iter().map(|record| (&self.keys, record.tag)), |_, group| self.prefetch_tallies(group));
    }

    #[inline(always)]
    pub(super) fn prefetch_tallies(&self, group: u32) {
        // A tally may lie across two cache lines.
        let first = group as usize * self.width;
        [first, first + 1].into_iter().for_each(|tally| crate::sys::prefetch(&self.tallies, tally));
    }

    #[inline(always)]
    fn update(&mut self, group: u32, column: usize, change: impl FnOnce(&mut Tally)) {
        let tally = &mut self.tallies[group as usize * self.width + column];
        let before = tally.sketch.heap_bytes();
        change(tally);
        self.sketch_bytes = self.sketch_bytes + tally.sketch.heap_bytes() - before;
    }

    #[inline(always)]
    pub(super) fn add(&mut self, group: u32, column: usize, hash: u64) {
        self.update(group, column, |tally| {
            tally.sketch.insert_hash(hash);
            tally.values += 1;
        });
    }

    pub(super) fn add_all(&mut self, group: u32, column: usize, hashes: &[u64]) {
        self.update(group, column, |tally| {
            tally.sketch.insert_hashes(hashes);
            tally.values += hashes.len() as u64;
        });
    }

    pub(super) fn absorb(&mut self, group: u32, column: usize, other: Tally) {
        self.update(group, column, |tally| match tally.values {
            0 => *tally = other,
            _ => tally.merge(&other),
        });
    }

    /// A sketch that was saved does not know how many values it has seen, so its estimate has no cap.
    pub(crate) fn merge_saved(&mut self, group: u32, column: usize, sketch: &Sketch) {
        self.update(group, column, |tally| {
            tally.sketch.merge(sketch);
            tally.values = u64::MAX;
        });
    }

    /// Folds every sketch down to `shape`.
    pub(crate) fn narrow(&mut self, shape: Shape) {
        self.shape = self.shape.common(shape);
        self.tallies.iter_mut().for_each(|tally| tally.sketch.narrow(shape));
        self.sketch_bytes = self.tallies.iter().map(|tally| tally.sketch.heap_bytes()).sum();
    }

    /// Empties the table, giving `each` every key and its tallies.
    pub(super) fn drain(&mut self, mut each: impl FnMut(&[u8], &mut dyn Iterator<Item = Tally>)) {
        let Self { keys, tallies, .. } = std::mem::replace(self, Self::new(self.width, self.shape));
        let mut tallies = tallies.into_iter();
        (0..keys.len() as u32).for_each(|group| each(keys.key(group), &mut tallies.by_ref().take(self.width)));
    }
}
