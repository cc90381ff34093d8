//! Many sketches in little memory, for the groups of a query.
//!
//! A [`Sketch`](super::Sketch) looks each hash up in a table, which among many groups is a cache miss
//! for each value. Here a hash is only appended to its sketch's buffer. When that is full it is
//! *settled*: its repeats are dropped, and if too many hashes are left it turns to registers.

mod dedup;
#[cfg(test)]
mod tests;

use self::dedup::Deduplicator;
use super::{Contents, HashKind, SketchParams, SketchView};
use crate::base::sys::{prefetch, with_wide_vectors};

/// What a sketch is charged apart from its hashes, of which the first two need no buffer.
const SKETCH_BYTES: usize = 24;
/// What a distinct hash is charged. A buffer has room for as many again.
const HASH_BYTES: usize = 2 * size_of::<u64>();
/// With the allocator's header, so many fill a cache line.
const MIN_BUFFER_HASHES: usize = 7;
/// From so many additions for each sketch on, sorting them pays.
const LEAST_TO_SORT: usize = 2;
/// So many entries, and so many bytes of sketches, stay in the second-level cache.
const CACHED_ENTRIES: usize = 1024;
const CACHED_BYTES: usize = 256 << 10;
/// How many sketches ahead one is prefetched.
const LOOK_AHEAD: usize = 8;

/// A hash for the sketch at an index.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Addition {
    pub(crate) index: u32,
    pub(crate) hash: u64,
}

/// Sketches with the same parameters, by index. They can be read only after [`SketchList::finish`].
pub(crate) struct SketchList {
    entries: Vec<Entry>,
    /// As in [`SketchView::values`].
    values: Vec<u64>,
    common: Common,
}

/// What the sketches of a list have in common.
struct Common {
    params: SketchParams,
    /// How many settled hashes they have.
    held: usize,
    /// How many have turned to registers.
    full: usize,
    deduplicator: Deduplicator,
}

/// One sketch.
enum Entry {
    /// Among many groups, most have no more distinct hashes than this.
    Few {
        hashes: [u64; 2],
        len: u8,
    },
    /// The first hashes are settled.
    Buffer {
        hashes: Vec<u64>,
        settled: usize,
    },
    Registers(Box<[u8]>),
}

impl Default for Entry {
    fn default() -> Self {
        Self::Few {
            hashes: [0; 2],
            len: 0,
        }
    }
}

impl Entry {
    /// It may have repeats among those that are not settled.
    #[inline(always)]
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::Few { hashes, len } => Contents::Hashes(&hashes[..usize::from(*len)]),
            Self::Buffer { hashes, .. } => Contents::Hashes(hashes),
            Self::Registers(registers) => Contents::Registers(registers),
        }
    }

    fn settled(&self) -> usize {
        match self {
            Self::Few { len, .. } => usize::from(*len),
            Self::Buffer { settled, .. } => *settled,
            Self::Registers(_) => 0,
        }
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Few { len: 0, .. })
    }
}

/// What a sketch with registers is charged: the most that it can have been on the way there.
fn full_sketch_bytes(params: SketchParams) -> usize {
    params.registers().max(HASH_BYTES * params.hash_limit())
}

impl SketchList {
    pub(crate) fn new(params: SketchParams) -> Self {
        Self {
            entries: Vec::new(),
            values: Vec::new(),
            common: Common {
                params,
                full: 0,
                held: 0,
                deduplicator: Deduplicator::default(),
            },
        }
    }

    pub(crate) fn params(&self) -> SketchParams {
        self.common.params
    }

    /// Adds empty sketches until there are `len`.
    #[inline]
    pub(crate) fn grow_to(&mut self, len: usize) {
        self.entries.resize_with(len, Entry::default);
        self.values.resize(len, 0);
    }

    /// The memory that the list is charged. Adding never lowers it, and once the list is finished
    /// it does not depend on the order of adding.
    pub(crate) fn bytes(&self) -> usize {
        SKETCH_BYTES * self.entries.len()
            + HASH_BYTES * self.common.held
            + full_sketch_bytes(self.params()) * self.common.full
    }

    /// By how much [`Self::bytes`] would fall if the sketches had the lower `params`.
    pub(crate) fn bytes_saved_by(&self, params: SketchParams) -> usize {
        let bytes_of = |entry: &Entry| match entry {
            Entry::Registers(_) => full_sketch_bytes(self.params()),
            _ => HASH_BYTES * entry.settled(),
        };
        let saving_of = |entry| bytes_of(entry).saturating_sub(full_sketch_bytes(params));
        self.entries.iter().map(saving_of).sum()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> SketchView<'_> {
        let entry = &self.entries[index];
        let contents = entry.contents();
        debug_assert!(
            !matches!(contents, Contents::Hashes(hashes) if hashes.len() > entry.settled())
        );
        SketchView {
            params: self.params(),
            contents,
            values: self.values[index],
        }
    }

    /// How many values a sketch has been shown.
    pub(crate) fn values(&self, index: usize) -> u64 {
        self.values[index]
    }

    /// Whether a sketch has turned to registers. The list need not be finished.
    #[inline(always)]
    pub(crate) fn has_registers(&self, index: usize) -> bool {
        matches!(self.entries[index], Entry::Registers(_))
    }

    /// Starts loading what [`Self::get`] reads.
    #[inline(always)]
    pub(crate) fn prefetch(&self, index: usize) {
        prefetch(&self.entries, index);
    }

    /// Notes that a sketch has been shown so many further values, whose hashes it has.
    #[inline(always)]
    pub(crate) fn count_values(&mut self, index: usize, values: u64) {
        self.values[index] = self.values[index].saturating_add(values);
    }

    /// Adds hashes, each to its own sketch.
    #[inline]
    pub(crate) fn add_each(&mut self, additions: impl Iterator<Item = Addition> + Clone) {
        // In passes of their own, the waits for memory overlap.
        if self.entries.len() > CACHED_ENTRIES {
            for addition in additions.clone() {
                prefetch(&self.entries, addition.index as usize);
                prefetch(&self.values, addition.index as usize);
            }
        }
        if self.bytes() > CACHED_BYTES {
            for addition in additions.clone() {
                self.prefetch_target(addition.index as usize, addition.hash);
            }
        }
        // With a constant for the usual hash, its loop has no `match` on that left in it.
        match self.params() {
            params @ SketchParams {
                hash: HashKind::Xxh3,
                ..
            } => with_wide_vectors(
                #[inline(always)]
                || {
                    self.add_each_as(
                        SketchParams {
                            hash: HashKind::Xxh3,
                            ..params
                        },
                        additions,
                    )
                },
            ),
            params => self.add_each_as(params, additions),
        }
    }

    #[inline(always)]
    fn add_each_as(&mut self, params: SketchParams, additions: impl Iterator<Item = Addition>) {
        let entries = &mut self.entries[..];
        let values = &mut self.values[..entries.len()];
        for Addition { index, hash } in additions {
            let index = index as usize;
            values[index] = values[index].saturating_add(1);
            match &mut entries[index] {
                Entry::Registers(registers) => params.record(registers, &[hash]),
                Entry::Buffer { hashes, .. } if hashes.len() < hashes.capacity() => {
                    hashes.push(hash)
                }
                Entry::Few { hashes, len } if *len == 0 => {
                    hashes[0] = hash;
                    *len = 1;
                    self.common.held += 1;
                }
                entry => self.common.add_all(entry, &[hash]),
            }
        }
    }

    /// Adds hashes to one sketch.
    #[inline]
    pub(crate) fn add_all(&mut self, index: usize, hashes: &[u64]) {
        self.count_values(index, hashes.len() as u64);
        self.common.add_all(&mut self.entries[index], hashes);
    }

    /// Adds hashes to sketches that are not in the cache. If there are several for each, they are
    /// sorted first, so that each sketch is visited once.
    pub(crate) fn add_scattered(&mut self, blocks: &[Vec<Addition>]) {
        let additions: usize = blocks.iter().map(Vec::len).sum();
        if additions < LEAST_TO_SORT * self.entries.len() {
            for block in blocks {
                self.add_each(block.iter().copied());
            }
            return;
        }
        let mut bounds = vec![0; self.entries.len() + 1];
        for addition in blocks.iter().flatten() {
            bounds[addition.index as usize] += 1;
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        // Each sketch's part is filled from its end, which leaves its bound at its start.
        let mut hashes = vec![0; additions];
        for block in blocks {
            for &Addition { index, hash } in block {
                let bound = &mut bounds[index as usize];
                *bound -= 1;
                hashes[*bound] = hash;
            }
        }
        for (index, &[start, end]) in bounds.array_windows().enumerate() {
            self.prefetch_target(index + LOOK_AHEAD, 0);
            let hashes = &hashes[start..end];
            if let Entry::Registers(registers) = &self.entries[index] {
                for &hash in hashes.iter().take(registers.len() / 32) {
                    prefetch(registers, self.params().index(hash));
                }
            }
            if !hashes.is_empty() {
                self.add_all(index, hashes);
            }
        }
    }

    /// Starts loading the place where `hash` would go.
    #[inline(always)]
    fn prefetch_target(&self, index: usize, hash: u64) {
        match self.entries.get(index) {
            Some(Entry::Registers(registers)) => prefetch(registers, self.params().index(hash)),
            Some(Entry::Buffer { hashes, .. }) => prefetch(hashes, hashes.len()),
            _ => {}
        }
    }

    /// Makes a sketch that of the union with `other`, which has at least the list's precision and
    /// rank limit.
    pub(crate) fn merge(&mut self, index: usize, other: SketchView) {
        self.count_values(index, other.values);
        let entry = &mut self.entries[index];
        match other.contents {
            // They have no repeats.
            Contents::Hashes(theirs)
                if entry.is_empty()
                    && (3..=self.common.params.hash_limit()).contains(&theirs.len()) =>
            {
                self.common.adopt(
                    entry,
                    Entry::Buffer {
                        hashes: theirs.to_vec(),
                        settled: theirs.len(),
                    },
                );
            }
            contents => self.common.merge(entry, contents, other.params),
        }
    }

    /// Moves a sketch out of a list with the same parameters, and merges it. Nothing else may be
    /// done with that list afterwards. It need not be finished.
    pub(crate) fn absorb(&mut self, index: usize, other: &mut Self, other_index: usize) {
        self.count_values(index, other.values[other_index]);
        let ours = &mut self.entries[index];
        let theirs = std::mem::take(&mut other.entries[other_index]);
        if ours.is_empty() {
            self.common.adopt(ours, theirs);
        } else {
            self.common.merge(ours, theirs.contents(), other.params());
        }
    }

    /// Settles all sketches, and frees what only adding needs.
    pub(crate) fn finish(&mut self) {
        for entry in &mut self.entries {
            self.common.settle(entry);
        }
        self.common.deduplicator = Deduplicator::default();
    }

    /// Lowers the precision and the rank limit to those of `limit`, where they are higher.
    pub(crate) fn lower_to(&mut self, limit: SketchParams) {
        let params = self.params().common(limit);
        if params == self.params() {
            return;
        }
        self.finish();
        let mut lowered = Self::new(params);
        lowered.grow_to(self.entries.len());
        for index in 0..self.entries.len() {
            lowered.merge(index, self.get(index));
            // Freed at once, it is never held twice.
            self.entries[index] = Entry::default();
        }
        lowered.finish();
        *self = lowered;
    }
}

impl Common {
    #[inline(never)]
    fn add_all(&mut self, entry: &mut Entry, mut new: &[u64]) {
        // Each settling goes through all hashes again, so at least as many come in between.
        if let Entry::Buffer { hashes, settled } = entry
            && hashes.len() + new.len() > hashes.capacity()
            && hashes.len() >= 2 * *settled
        {
            self.settle(entry);
        }
        match entry {
            Entry::Registers(registers) => with_wide_vectors(
                #[inline(always)]
                || self.params.record(registers, new),
            ),
            Entry::Buffer { hashes, settled } => {
                if hashes.len() + new.len() > hashes.capacity() {
                    let until_due = (2 * *settled).saturating_sub(hashes.len());
                    let step = (hashes.len() / 4).max(MIN_BUFFER_HASHES + 1).min(until_due);
                    hashes.reserve_exact(step.max(new.len()));
                }
                hashes.extend_from_slice(new);
            }
            Entry::Few { hashes, len } => {
                while let Some((&hash, rest)) = new.split_first() {
                    if !hashes[..usize::from(*len)].contains(&hash) {
                        let Some(free) = hashes.get_mut(usize::from(*len)) else {
                            *entry = buffer_of(*hashes, new);
                            return;
                        };
                        *free = hash;
                        *len += 1;
                        self.held += 1;
                    }
                    new = rest;
                }
            }
        }
    }

    fn merge(&mut self, entry: &mut Entry, contents: Contents, their_params: SketchParams) {
        let params = self.params;
        match contents {
            Contents::Hashes(theirs) => self.add_all(entry, theirs),
            Contents::Registers(theirs) => {
                self.turn_to_registers(entry);
                if let Entry::Registers(ours) = entry {
                    params.merge_registers(ours, theirs, their_params);
                }
            }
        }
    }

    /// Puts a sketch that is not yet charged in the place of an empty one.
    fn adopt(&mut self, entry: &mut Entry, sketch: Entry) {
        self.held += sketch.settled();
        self.full += usize::from(matches!(sketch, Entry::Registers(_)));
        *entry = sketch;
    }

    fn settle(&mut self, entry: &mut Entry) {
        let Entry::Buffer { hashes, settled } = entry else {
            return;
        };
        if hashes.len() == *settled {
            return;
        }
        if self
            .deduplicator
            .dedup(hashes, *settled, self.params.hash_limit())
        {
            self.held += hashes.len() - *settled;
            *settled = hashes.len();
        } else {
            self.turn_to_registers(entry);
        }
    }

    fn turn_to_registers(&mut self, entry: &mut Entry) {
        if let Contents::Hashes(hashes) = entry.contents() {
            let mut registers = vec![0; self.params.registers()];
            self.params.record(&mut registers, hashes);
            self.held -= entry.settled();
            self.adopt(entry, Entry::Registers(registers.into()));
        }
    }
}

fn buffer_of(settled: [u64; 2], new: &[u64]) -> Entry {
    let mut hashes = Vec::with_capacity(MIN_BUFFER_HASHES.max(settled.len() + new.len()));
    hashes.extend_from_slice(&settled);
    hashes.extend_from_slice(new);
    Entry::Buffer {
        hashes,
        settled: settled.len(),
    }
}
