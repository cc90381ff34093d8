//! Many sketches in little memory, for the groups of a query.
//!
//! A [`Sketch`](super::Sketch) keeps its hashes in a table of its own. For a million groups that
//! means a million allocations, and a cache miss for each value. Here the hashes of all sketches
//! share one *arena*, and new ones first go to a [`log`]. Now and then the log is *flushed*: it
//! is sorted by sketch, and each sketch that has additions is written anew at the arena's end,
//! without its repeats.

mod dedup;
mod log;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::dedup::Deduplicator;
pub(crate) use self::log::Addition;
use self::log::{Log, SortedLog};
use super::{Contents, HashKind, SketchParams, SketchView};
use crate::base::sys::{prefetch, with_wide_vectors};

/// What a held hash is charged: its own bytes, and as many again for the log and for the places
/// that sketches have left.
const HASH_BYTES: usize = 2 * size_of::<u64>();

/// Up to so many registers, prefetching them was measured to cost more than it saves.
const CACHED_REGISTERS: usize = 5 << 18;

/// A shorter log is not worth flushing.
const MIN_LOG_LENGTH: usize = 1024;

/// Sketches with the same parameters, by index. They can be read only after [`SketchList::finish`].
pub(crate) struct SketchList {
    params: SketchParams,
    entries: Vec<Entry>,
    arena: Vec<u64>,
    /// How many hashes in the arena belong to a sketch.
    held: usize,
    /// How many sketches have turned to registers.
    full: usize,
    log: Log,
    /// How many hashes the last flush of the log had to go through again.
    last_rework: usize,
}

/// One sketch.
#[derive(Default)]
struct Entry {
    state: State,
    /// As in [`SketchView::values`], but without those in the log.
    values: u64,
}

/// The two forms of a sketch.
enum State {
    Hashes(Span),
    Registers(Box<[u8]>),
}

impl Default for State {
    fn default() -> Self {
        Self::Hashes(Span::default())
    }
}

/// A range of the arena in one word, which keeps an [`Entry`] to three.
#[derive(Clone, Copy, Default)]
struct Span(u64);

impl Span {
    /// The low bits hold the length. No sketch holds more than 2^18 hashes.
    const LENGTH_BITS: u32 = 20;

    fn of(range: Range<usize>) -> Self {
        Self((range.start as u64) << Self::LENGTH_BITS | range.len() as u64)
    }

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 % (1 << Self::LENGTH_BITS)) as usize
    }

    #[inline(always)]
    fn range(self) -> Range<usize> {
        let start = (self.0 >> Self::LENGTH_BITS) as usize;
        start..start + self.len()
    }
}

/// What a sketch with registers is charged: the most that it can have been on the way there.
fn full_sketch_bytes(params: SketchParams) -> usize {
    params.registers().max(HASH_BYTES * params.hash_limit())
}

fn registers_of(params: SketchParams, hashes: &[u64]) -> Box<[u8]> {
    let mut registers = vec![0; params.registers()].into_boxed_slice();
    params.record(&mut registers, hashes);
    registers
}

impl SketchList {
    pub(crate) fn new(params: SketchParams) -> Self {
        Self {
            params,
            entries: Vec::new(),
            arena: Vec::new(),
            held: 0,
            full: 0,
            log: Log::default(),
            last_rework: 0,
        }
    }

    pub(crate) fn params(&self) -> SketchParams {
        self.params
    }

    /// Adds empty sketches until there are `len`.
    #[inline]
    pub(crate) fn grow_to(&mut self, len: usize) {
        self.entries.resize_with(len, Entry::default);
    }

    /// The memory that the list is charged. Adding never lowers it, and once the log is flushed
    /// it does not depend on the order of adding.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
            + HASH_BYTES * self.held
            + full_sketch_bytes(self.params) * self.full
    }

    /// By how much [`Self::bytes`] would fall if the sketches had the lower `params`.
    pub(crate) fn bytes_saved_by(&self, params: SketchParams) -> usize {
        let bytes_of = |entry: &Entry| match entry.state {
            State::Hashes(span) => HASH_BYTES * span.len(),
            State::Registers(_) => full_sketch_bytes(self.params),
        };
        let saving_of = |entry| bytes_of(entry).saturating_sub(full_sketch_bytes(params));
        self.entries.iter().map(saving_of).sum()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> SketchView<'_> {
        debug_assert_eq!(self.log.len(), 0);
        let entry = &self.entries[index];
        let contents = match &entry.state {
            State::Hashes(span) => Contents::Hashes(&self.arena[span.range()]),
            State::Registers(registers) => Contents::Registers(registers),
        };
        SketchView {
            params: self.params,
            contents,
            values: entry.values,
        }
    }

    /// Whether a sketch has turned to registers. The log need not be flushed.
    #[inline(always)]
    pub(crate) fn has_registers(&self, index: usize) -> bool {
        matches!(self.entries[index].state, State::Registers(_))
    }

    /// Starts loading what [`Self::get`] reads.
    #[inline(always)]
    pub(crate) fn prefetch(&self, index: usize) {
        prefetch(&self.entries, index);
    }

    /// How many values a sketch has been shown. The log must be empty.
    pub(crate) fn values(&self, index: usize) -> u64 {
        self.entries[index].values
    }

    /// Adds hashes, each to its own sketch. It suits sketches that are few enough to stay in the cache.
    #[inline]
    pub(crate) fn add_each(&mut self, additions: impl Iterator<Item = Addition> + Clone) {
        // In a pass of their own, the waits for memory overlap.
        if self.full * self.params.registers() > CACHED_REGISTERS {
            for Addition { index, hash } in additions.clone() {
                if let State::Registers(registers) = &self.entries[index as usize].state {
                    prefetch(registers, self.params.index(hash));
                }
            }
        }
        if self.params.hash == HashKind::Xxh3 {
            with_wide_vectors(
                #[inline(always)]
                || self.add_each_as(HashKind::Xxh3, additions),
            );
        } else {
            self.add_each_as(self.params.hash, additions);
        }
        self.flush_log_if_due();
    }

    /// `hash` is the list's own. Where it is a constant, the loop has no `match` on it.
    #[inline(always)]
    fn add_each_as(&mut self, hash: HashKind, additions: impl Iterator<Item = Addition>) {
        let params = SketchParams {
            hash,
            ..self.params
        };
        let entries = &mut self.entries[..];
        for addition in additions {
            let entry = &mut entries[addition.index as usize];
            if let State::Registers(registers) = &mut entry.state {
                params.record(registers, &[addition.hash]);
                entry.values += 1;
            } else {
                self.log.push(addition);
            }
        }
    }

    /// Adds the first hash to a sketch that is new. Among many groups, most get no other.
    #[inline(always)]
    pub(crate) fn add_first(&mut self, index: usize, hash: u64) {
        self.entries[index] = Entry {
            state: State::Hashes(Span::of(self.arena.len()..self.arena.len() + 1)),
            values: 1,
        };
        self.arena.push(hash);
        self.held += 1;
    }

    /// Adds hashes without a look at their sketches, which suits a list that is not in the cache.
    pub(crate) fn add_blocks(&mut self, blocks: impl IntoIterator<Item = Vec<Addition>>) {
        for block in blocks {
            self.log.push_block(block);
        }
        self.flush_log_if_due();
    }

    /// Notes that so many further values were read which a sketch had been given before.
    #[inline(always)]
    pub(crate) fn add_repeats(&mut self, index: usize, repeats: usize) {
        self.entries[index].values += repeats as u64;
    }

    /// Adds hashes to one sketch.
    #[inline]
    pub(crate) fn add_all(&mut self, index: usize, hashes: &[u64]) {
        let entry = &mut self.entries[index];
        if let State::Registers(registers) = &mut entry.state {
            let params = self.params;
            with_wide_vectors(
                #[inline(always)]
                || params.record(registers, hashes),
            );
            entry.values += hashes.len() as u64;
        } else {
            self.log.extend(index, hashes);
            self.flush_log_if_due();
        }
    }

    /// Merges a sketch of a finished list with the same parameters. It may take the registers, so
    /// that list is of no other use afterwards.
    pub(crate) fn absorb(&mut self, index: usize, other: &mut Self, other_index: usize) {
        if other.has_registers(other_index)
            && matches!(self.entries[index].state, State::Hashes(span) if span.len() == 0)
        {
            let theirs = std::mem::take(&mut other.entries[other_index]);
            let ours = &mut self.entries[index];
            ours.state = theirs.state;
            ours.values = ours.values.saturating_add(theirs.values);
            self.full += 1;
        } else {
            self.merge(index, other.get(other_index));
        }
    }

    /// Makes a sketch that of the union with `other`, which has at least the list's precision and
    /// rank limit.
    pub(crate) fn merge(&mut self, index: usize, other: SketchView) {
        let params = self.params;
        let entry = &mut self.entries[index];
        let mut values = other.values;
        match (&mut entry.state, other.contents) {
            (State::Registers(ours), Contents::Hashes(theirs)) => params.record(ours, theirs),
            (State::Registers(ours), Contents::Registers(theirs)) => {
                params.merge_registers(ours, theirs, other.params);
            }
            (State::Hashes(ours), Contents::Registers(theirs)) => {
                let mut registers = registers_of(params, &self.arena[ours.range()]);
                params.merge_registers(&mut registers, theirs, other.params);
                self.held -= ours.len();
                self.full += 1;
                entry.state = State::Registers(registers);
            }
            (State::Hashes(ours), Contents::Hashes(theirs))
                if ours.len() == 0 && theirs.len() <= params.hash_limit() =>
            {
                *ours = Span::of(self.arena.len()..self.arena.len() + theirs.len());
                self.arena.extend_from_slice(theirs);
                self.held += theirs.len();
            }
            (State::Hashes(_), Contents::Hashes(theirs)) => {
                self.log.extend(index, theirs);
                values -= theirs.len() as u64;
            }
        }
        entry.values = entry.values.saturating_add(values);
        self.flush_log_if_due();
    }

    /// Flushes the log if it is long enough to pay for it. So the work for each hash is
    /// constant on average, and the log takes less memory than the list is charged.
    #[inline]
    fn flush_log_if_due(&mut self) {
        if self.log.len() >= MIN_LOG_LENGTH + self.entries.len() / 2 + self.last_rework {
            self.flush_log();
        }
    }

    /// Puts the hashes of the log into their sketches.
    fn flush_log(&mut self) {
        if self.log.len() == 0 {
            return;
        }
        let log_length = self.log.len();
        let log = self.log.take_sorted(self.entries.len());
        self.last_rework = self.hashes_of_changed_sketches(&log);

        // Once half as many hashes lie unused as are held, all sketches move to a new arena.
        let unused = self.arena.len() - self.held + self.last_rework;
        let mut old_arena = None;
        if 2 * unused > self.held {
            let arena = Vec::with_capacity(self.held + log_length + 1);
            old_arena = Some(std::mem::replace(&mut self.arena, arena));
        }

        let mut deduplicator = Deduplicator::default();
        for (index, additions) in log.by_sketch().enumerate() {
            if old_arena.is_some() || !additions.is_empty() {
                self.rewrite(index, additions, old_arena.as_deref(), &mut deduplicator);
            }
        }
    }

    /// How many hashes those sketches hold that have additions in `log`.
    fn hashes_of_changed_sketches(&self, log: &SortedLog) -> usize {
        let mut hashes = 0;
        for (entry, additions) in self.entries.iter().zip(log.by_sketch()) {
            if let State::Hashes(span) = entry.state {
                hashes += usize::from(!additions.is_empty()) * span.len();
            }
        }
        hashes
    }

    /// Moves a sketch to the end of the arena, and adds to it. It lies in `old_arena`, if there is
    /// one.
    #[inline(always)]
    fn rewrite(
        &mut self,
        index: usize,
        additions: &[u64],
        old_arena: Option<&[u64]>,
        deduplicator: &mut Deduplicator,
    ) {
        let entry = &mut self.entries[index];
        entry.values = entry.values.saturating_add(additions.len() as u64);
        let span = match &mut entry.state {
            State::Hashes(span) => *span,
            State::Registers(registers) => {
                // By then, most of their cache lines have been asked for.
                for &hash in additions.iter().take(registers.len() / 32) {
                    prefetch(registers, self.params.index(hash));
                }
                return self.params.record(registers, additions);
            }
        };
        let start = self.arena.len();
        match old_arena {
            Some(old_arena) => self.arena.extend_from_slice(&old_arena[span.range()]),
            None => self.arena.extend_from_within(span.range()),
        }
        self.held -= span.len();

        let limit = self.params.hash_limit();
        if additions.is_empty() || deduplicator.extend(&mut self.arena, start, additions, limit) {
            entry.state = State::Hashes(Span::of(start..self.arena.len()));
            self.held += self.arena.len() - start;
        } else {
            let mut registers = registers_of(self.params, &self.arena[start..]);
            self.params.record(&mut registers, additions);
            entry.state = State::Registers(registers);
            self.arena.truncate(start);
            self.full += 1;
        }
    }

    /// Flushes the log, and frees what only adding needs.
    pub(crate) fn finish(&mut self) {
        self.flush_log();
        self.log = Log::default();
    }

    /// Lowers the precision and the rank limit to those of `limit`, where they are higher.
    pub(crate) fn lower_to(&mut self, limit: SketchParams) {
        let params = self.params.common(limit);
        if params == self.params {
            return;
        }
        self.flush_log();
        let mut lowered = Self::new(params);
        lowered.grow_to(self.entries.len());
        for index in 0..self.entries.len() {
            lowered.merge(index, self.get(index));
            // Freed at once, its registers are never held twice.
            self.entries[index] = Entry::default();
        }
        lowered.flush_log();
        *self = lowered;
    }
}
