//! Many sketches in little memory, for the groups of a query.
//!
//! A [`Sketch`](super::Sketch) looks each hash up in a table, which among many groups is a cache miss
//! for each value. Here a hash is only appended to its sketch's buffer. When that is full it is
//! *settled*: its repeats are dropped, or its hashes go to the sketch's registers.

mod dedup;
#[cfg(test)]
mod tests;

use self::dedup::Deduplicator;
use super::{Contents, SketchParams, SketchView};
use crate::base::sys::prefetch;

/// What a sketch is charged apart from its hashes, of which the first two need no buffer.
const SKETCH_BYTES: usize = 24;
/// What a distinct hash is charged. A buffer has room for as many again.
const HASH_BYTES: usize = 2 * size_of::<u64>();
/// With the allocator's header, so many fill a cache line.
const MIN_BUFFER_HASHES: usize = 7;
/// From so many additions for each sketch on, sorting them pays.
const LEAST_TO_SORT: usize = 2;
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
    store: Store,
}

/// All that is needed to add to an entry.
struct Store {
    params: SketchParams,
    registers: Vec<Box<[u8]>>,
    /// How many distinct hashes the sketches without registers are known to have.
    held: usize,
    deduplicator: Deduplicator,
}

/// One sketch.
enum Entry {
    /// Among many groups, most have no more distinct hashes than this.
    Few {
        hashes: [u64; 2],
        len: u8,
    },
    Many(Buffer),
}

struct Buffer {
    hashes: Vec<u64>,
    /// So many of the first are settled.
    settled: u32,
    /// An index into [`Store::registers`], or [`NO_REGISTERS`].
    registers: u32,
}

const NO_REGISTERS: u32 = u32::MAX;

impl Default for Entry {
    fn default() -> Self {
        Self::Few {
            hashes: [0; 2],
            len: 0,
        }
    }
}

impl Entry {
    /// Those that are not in its registers.
    #[inline(always)]
    fn hashes(&self) -> &[u64] {
        match self {
            Self::Few { hashes, len } => &hashes[..usize::from(*len)],
            Self::Many(buffer) => &buffer.hashes,
        }
    }

    fn settled(&self) -> usize {
        match self {
            Self::Few { len, .. } => usize::from(*len),
            Self::Many(buffer) => buffer.settled as usize,
        }
    }

    #[inline(always)]
    fn registers(&self) -> Option<usize> {
        match self {
            Self::Many(buffer) if buffer.registers != NO_REGISTERS => {
                Some(buffer.registers as usize)
            }
            _ => None,
        }
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Few { len: 0, .. })
    }

    /// Its buffer, which is made with room for so many more if it has none.
    fn buffer(&mut self, room: usize) -> &mut Buffer {
        match self {
            Self::Many(buffer) => buffer,
            Self::Few { .. } => {
                let mut hashes = Vec::with_capacity(MIN_BUFFER_HASHES.max(self.settled() + room));
                hashes.extend_from_slice(self.hashes());
                *self = Self::Many(Buffer {
                    settled: hashes.len() as u32,
                    hashes,
                    registers: NO_REGISTERS,
                });
                self.buffer(room)
            }
        }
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
            store: Store {
                params,
                registers: Vec::new(),
                held: 0,
                deduplicator: Deduplicator::default(),
            },
        }
    }

    pub(crate) fn params(&self) -> SketchParams {
        self.store.params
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
            + HASH_BYTES * self.store.held
            + full_sketch_bytes(self.params()) * self.store.registers.len()
    }

    /// By how much [`Self::bytes`] would fall if the sketches had the lower `params`.
    pub(crate) fn bytes_saved_by(&self, params: SketchParams) -> usize {
        let bytes_of = |entry: &Entry| match entry.registers() {
            None => HASH_BYTES * entry.settled(),
            Some(_) => full_sketch_bytes(self.params()),
        };
        let saving_of = |entry| bytes_of(entry).saturating_sub(full_sketch_bytes(params));
        self.entries.iter().map(saving_of).sum()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> SketchView<'_> {
        let entry = &self.entries[index];
        debug_assert_eq!(entry.settled(), entry.hashes().len());
        let contents = match entry.registers() {
            None => Contents::Hashes(entry.hashes()),
            Some(registers) => Contents::Registers(&self.store.registers[registers]),
        };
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
        self.entries[index].registers().is_some()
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

    /// Adds a hash to one sketch.
    #[inline(always)]
    pub(crate) fn add(&mut self, index: usize, hash: u64) {
        self.count_values(index, 1);
        self.store.add(&mut self.entries[index], hash);
    }

    /// Adds hashes to one sketch.
    #[inline]
    pub(crate) fn add_all(&mut self, index: usize, hashes: &[u64]) {
        self.count_values(index, hashes.len() as u64);
        self.store.add_all(&mut self.entries[index], hashes);
    }

    /// Adds hashes to sketches that are not in the cache. If there are several for each, they are
    /// sorted first, so that each sketch is visited once.
    pub(crate) fn add_scattered(&mut self, blocks: &[Vec<Addition>]) {
        let additions: usize = blocks.iter().map(Vec::len).sum();
        if additions < LEAST_TO_SORT * self.entries.len() {
            for block in blocks {
                self.add_unsorted(block);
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
            self.prefetch_buffer(index + LOOK_AHEAD);
            if start < end {
                self.add_all(index, &hashes[start..end]);
            }
        }
    }

    fn add_unsorted(&mut self, additions: &[Addition]) {
        for (position, &Addition { index, hash }) in additions.iter().enumerate() {
            if let Some(later) = additions.get(position + 2 * LOOK_AHEAD) {
                prefetch(&self.entries, later.index as usize);
                prefetch(&self.values, later.index as usize);
                self.prefetch_buffer(additions[position + LOOK_AHEAD].index as usize);
            }
            self.add(index as usize, hash);
        }
    }

    #[inline(always)]
    fn prefetch_buffer(&self, index: usize) {
        if let Some(Entry::Many(buffer)) = self.entries.get(index) {
            prefetch(&buffer.hashes, buffer.hashes.len());
        }
    }

    /// Makes a sketch that of the union with `other`, which has at least the list's precision and
    /// rank limit.
    pub(crate) fn merge(&mut self, index: usize, other: SketchView) {
        self.count_values(index, other.values);
        let entry = &mut self.entries[index];
        match other.contents {
            Contents::Hashes(theirs) => self.store.add_distinct(entry, theirs),
            Contents::Registers(theirs) => {
                let params = self.store.params;
                let ours = self.store.registers_of(entry.buffer(0));
                params.merge_registers(ours, theirs, other.params);
            }
        }
    }

    /// Moves a sketch out of a list with the same parameters, and merges it. Nothing else may be
    /// done with that list afterwards. It need not be finished.
    pub(crate) fn absorb(&mut self, index: usize, other: &mut Self, other_index: usize) {
        self.count_values(index, other.values[other_index]);
        let store = &mut self.store;
        let ours = &mut self.entries[index];
        let mut theirs = std::mem::take(&mut other.entries[other_index]);
        if let Some(registers) = theirs.registers() {
            let registers = std::mem::take(&mut other.store.registers[registers]);
            store.absorb_registers(ours.buffer(0), registers);
        } else if ours.is_empty() {
            store.held += theirs.settled();
            std::mem::swap(ours, &mut theirs);
        }
        store.add_all(ours, theirs.hashes());
    }

    /// Settles all sketches, and frees what only adding needs.
    pub(crate) fn finish(&mut self) {
        for entry in &mut self.entries {
            if let Entry::Many(buffer) = entry {
                self.store.settle(buffer);
            }
        }
        self.store.deduplicator = Deduplicator::default();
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
            if let Some(registers) = std::mem::take(&mut self.entries[index]).registers() {
                self.store.registers[registers] = Box::default();
            }
        }
        lowered.finish();
        *self = lowered;
    }
}

impl Store {
    #[inline(always)]
    fn add(&mut self, entry: &mut Entry, hash: u64) {
        match entry {
            Entry::Many(Buffer { hashes, .. }) if hashes.len() < hashes.capacity() => {
                hashes.push(hash)
            }
            Entry::Few { hashes, len } if *len == 0 => {
                *hashes = [hash; 2];
                *len = 1;
                self.held += 1;
            }
            // While there is only one, it is in both places.
            Entry::Few { hashes, len } if *len == 1 || hashes.contains(&hash) => {
                if *len == 1 && hashes[0] != hash {
                    hashes[1] = hash;
                    *len = 2;
                    self.held += 1;
                }
            }
            _ => self.append(entry.buffer(1), &[hash]),
        }
    }

    #[inline]
    fn add_all(&mut self, entry: &mut Entry, mut hashes: &[u64]) {
        while let Entry::Few { .. } = entry {
            let Some(&hash) = hashes.split_off_first() else {
                return;
            };
            self.add(entry, hash);
        }
        self.append(entry.buffer(0), hashes);
    }

    /// Like [`Self::add_all`], for hashes that have no repeats.
    fn add_distinct(&mut self, entry: &mut Entry, hashes: &[u64]) {
        if !entry.is_empty() || !(3..=self.params.hash_limit()).contains(&hashes.len()) {
            return self.add_all(entry, hashes);
        }
        let buffer = entry.buffer(hashes.len());
        buffer.hashes.extend_from_slice(hashes);
        buffer.settled = hashes.len() as u32;
        self.held += hashes.len();
    }

    #[inline(never)]
    fn append(&mut self, buffer: &mut Buffer, hashes: &[u64]) {
        // Each settling goes through all hashes again, so at least as many come in between.
        let is_due = |buffer: &Buffer| buffer.hashes.len() >= 2 * buffer.settled as usize;
        let lacks_room =
            |buffer: &Buffer| buffer.hashes.len() + hashes.len() > buffer.hashes.capacity();
        if lacks_room(buffer) && is_due(buffer) {
            self.settle(buffer);
        }
        if let Some(registers) = self.registers.get_mut(buffer.registers as usize) {
            return self.params.record(registers, hashes);
        }
        if lacks_room(buffer) {
            let len = buffer.hashes.len();
            let until_due = (2 * buffer.settled as usize).saturating_sub(len);
            let step = (len / 4).max(MIN_BUFFER_HASHES + 1).min(until_due);
            buffer.hashes.reserve_exact(step.max(hashes.len()));
        }
        buffer.hashes.extend_from_slice(hashes);
    }

    fn settle(&mut self, buffer: &mut Buffer) {
        let settled = buffer.settled as usize;
        if buffer.hashes.len() == settled {
            return;
        }
        let limit = self.params.hash_limit();
        if buffer.registers == NO_REGISTERS
            && self.deduplicator.dedup(&mut buffer.hashes, settled, limit)
        {
            self.held += buffer.hashes.len() - settled;
            buffer.settled = buffer.hashes.len() as u32;
        } else {
            self.registers_of(buffer);
        }
    }

    /// Turns a sketch to registers, if it has none, and empties its buffer into them.
    fn registers_of(&mut self, buffer: &mut Buffer) -> &mut [u8] {
        if buffer.registers == NO_REGISTERS {
            self.absorb_registers(buffer, vec![0; self.params.registers()].into());
        }
        let registers = &mut self.registers[buffer.registers as usize];
        self.params.record(registers, &buffer.hashes);
        buffer.hashes.clear();
        registers
    }

    fn absorb_registers(&mut self, buffer: &mut Buffer, mut registers: Box<[u8]>) {
        let params = self.params;
        if let Some(ours) = self.registers.get_mut(buffer.registers as usize) {
            return params.merge_registers(ours, &registers, params);
        }
        params.record(&mut registers, &buffer.hashes);
        self.held -= buffer.settled as usize;
        *buffer = Buffer {
            // A thirty-second of the registers' size, for enough hashes that their waits overlap.
            hashes: Vec::with_capacity(params.registers() / 256),
            settled: 0,
            registers: self.registers.len() as u32,
        };
        self.registers.push(registers);
    }
}
