//! The registers of a sliding window.
//!
//! Registers cannot forget a bucket, so the window is kept in two parts, and a register of the
//! whole is the higher of the two. Buckets enter the *newer* part. The *older* part was built from
//! its last bucket back to its first, with a log of what each one raised, so undoing the log drops
//! buckets from the front. When the older part runs out, the whole window becomes the older part.
//!
//! A register can be raised only a few times, so the log stays short however long the window is.
//! The histogram of ranks follows each change, so a small bucket costs no pass over the registers.

use std::ops::Range;

use crate::distinct::sketch::estimator::{Deviations, Histogram, RankCounts, count_ranks};
use crate::distinct::sketch::view::Buckets;
use crate::distinct::sketch::{Estimate, SketchParams, SketchView};

/// A bucket that raises more than one register in this many is undone from a copy of all of them.
/// A log entry takes four bytes, so at this share the log would be half the size of the copy.
const SNAPSHOT_SHARE: usize = 8;
/// This many registers are compared at once, and skipped together if a bucket raises none.
const BLOCK: usize = 16;

/// Neighbouring registers that fit one vector.
type RegisterBlock = [u8; BLOCK];

/// The registers of a range of buckets.
pub(super) struct RegisterWindow {
    params: SketchParams,
    buckets: Range<usize>,
    older: Box<[u8]>,
    newer: Box<[u8]>,
    /// One for each bucket of the older part. The last is for the window's first bucket.
    undos: Vec<Undo>,
    /// The registers that the buckets of the older part raised.
    log: Vec<Raised>,
    /// The histogram of the whole window. `None` after a change to many registers at once.
    rank_counts: Option<RankCounts>,
    /// `None` after any change.
    estimate: Option<Estimate>,
    deviations: Deviations,
}

/// How to take a bucket out of the older part.
enum Undo {
    /// Undo the log from this entry on.
    Log(usize),
    /// Go back to these registers.
    Snapshot(Box<[u8]>),
}

/// A register that was raised. The low byte is the rank that it had before, and the rest its index.
#[derive(Clone, Copy)]
struct Raised(u32);

impl Raised {
    fn new(index: usize, old_rank: u8) -> Self {
        Self(((index as u32) << 8) | u32::from(old_rank))
    }

    fn index(self) -> usize {
        (self.0 >> 8) as usize
    }

    fn old_rank(self) -> u8 {
        self.0 as u8
    }
}

impl RegisterWindow {
    pub(super) fn new(params: SketchParams) -> Self {
        Self {
            params,
            buckets: 0..0,
            older: vec![0; params.registers()].into(),
            newer: vec![0; params.registers()].into(),
            undos: Vec::new(),
            log: Vec::new(),
            rank_counts: None,
            estimate: None,
            deviations: Deviations::default(),
        }
    }

    /// Neither end of `window` may lie before where it was in the last call.
    pub(super) fn slide_to(&mut self, window: &Range<usize>, buckets: &impl Buckets) {
        let leaving = window.start - self.buckets.start;
        if leaving <= self.undos.len() {
            for _ in 0..leaving {
                self.pop_older();
            }
            for position in self.buckets.end..window.end {
                buckets.read(position, |bucket| self.push_newer(bucket));
            }
        } else {
            self.clear(buckets);
            for position in window.clone().rev() {
                buckets.read(position, |bucket| self.push_older(bucket));
            }
        }
        self.buckets = window.clone();
    }

    /// How many registers are not zero.
    pub(super) fn in_use(&mut self) -> usize {
        self.params.registers() - self.rank_counts()[0] as usize
    }

    pub(super) fn estimate(&mut self) -> Estimate {
        if let Some(estimate) = self.estimate {
            return estimate;
        }
        let params = self.params;
        let histogram = Histogram::from_counts(self.rank_counts(), params);
        let estimate = histogram.estimate_again(&mut self.deviations);
        self.estimate = Some(estimate);
        estimate
    }

    fn rank_counts(&mut self) -> &RankCounts {
        self.rank_counts
            .get_or_insert_with(|| count_ranks_of_union(&self.older, &self.newer))
    }

    /// Records that a register of the whole window went from one rank to another.
    fn note_change(&mut self, from: u8, to: u8) {
        if from == to {
            return;
        }
        self.estimate = None;
        if let Some(counts) = &mut self.rank_counts {
            counts[usize::from(from)] -= 1;
            counts[usize::from(to)] += 1;
        }
    }

    /// Records that the histogram must be counted afresh.
    fn note_many_changes(&mut self) {
        self.estimate = None;
        self.rank_counts = None;
    }

    /// Empties both parts.
    fn clear(&mut self, buckets: &impl Buckets) {
        let newer_buckets = self.buckets.start + self.undos.len()..self.buckets.end;
        while !self.undos.is_empty() {
            self.pop_older();
        }
        // A short window is cleared every few steps. If its buckets are small, resetting only the
        // registers of their hashes is far cheaper than resetting all.
        for position in newer_buckets {
            let Some(hashes) = buckets.hashes(position) else {
                self.newer.fill(0);
                self.note_many_changes();
                return;
            };
            for &hash in hashes {
                let old_rank = std::mem::take(&mut self.newer[self.params.index(hash)]);
                self.note_change(old_rank, 0);
            }
        }
    }

    /// Adds a bucket at the end of the window.
    fn push_newer(&mut self, bucket: SketchView) {
        if let Some(theirs) = bucket.registers() {
            self.params
                .merge_registers(&mut self.newer, theirs, self.params);
            self.note_many_changes();
            return;
        }
        for &hash in bucket.held_hashes() {
            let index = self.params.index(hash);
            let old_rank = self.newer[index];
            self.params.record(&mut self.newer, &[hash]);
            let older = self.older[index];
            self.note_change(older.max(old_rank), older.max(self.newer[index]));
        }
    }

    /// Adds a bucket at the front of the window. The newer part must be empty.
    fn push_older(&mut self, bucket: SketchView) {
        if let Some(theirs) = bucket.registers() {
            self.push_older_registers(theirs);
            return;
        }
        self.undos.push(Undo::Log(self.log.len()));
        for &hash in bucket.held_hashes() {
            let index = self.params.index(hash);
            let old_rank = self.older[index];
            self.params.record(&mut self.older, &[hash]);
            if self.older[index] != old_rank {
                self.log.push(Raised::new(index, old_rank));
                self.note_change(old_rank, self.older[index]);
            }
        }
    }

    fn push_older_registers(&mut self, theirs: &[u8]) {
        let raised: usize = block_pairs(&self.older, theirs)
            .map(|(ours, theirs)| count_raised(ours, theirs))
            .sum();
        if raised > theirs.len() / SNAPSHOT_SHARE {
            self.undos.push(Undo::Snapshot(self.older.clone()));
        } else {
            self.undos.push(Undo::Log(self.log.len()));
            self.log_raised_by(theirs);
        }
        self.params
            .merge_registers(&mut self.older, theirs, self.params);
        self.note_many_changes();
    }

    /// Logs each register of the older part that `theirs` is about to raise.
    fn log_raised_by(&mut self, theirs: &[u8]) {
        for (block, (ours, theirs)) in block_pairs(&self.older, theirs).enumerate() {
            if count_raised(ours, theirs) == 0 {
                continue;
            }
            for offset in 0..BLOCK {
                if theirs[offset] > ours[offset] {
                    self.log
                        .push(Raised::new(block * BLOCK + offset, ours[offset]));
                }
            }
        }
    }

    /// Drops the bucket at the front of the window.
    fn pop_older(&mut self) {
        match self.undos.pop() {
            Some(Undo::Snapshot(registers)) => {
                self.older = registers;
                self.note_many_changes();
            }
            Some(Undo::Log(start)) => {
                for entry in (start..self.log.len()).rev() {
                    self.restore(self.log[entry]);
                }
                self.log.truncate(start);
            }
            None => {}
        }
    }

    /// Gives a register of the older part the rank that it had before it was raised.
    #[inline]
    fn restore(&mut self, raised: Raised) {
        let index = raised.index();
        let rank = std::mem::replace(&mut self.older[index], raised.old_rank());
        let newer = self.newer[index];
        self.note_change(newer.max(rank), newer.max(raised.old_rank()));
    }

    /// The memory that the registers and the means to undo them take now.
    #[cfg(test)]
    pub(super) fn register_bytes(&self) -> usize {
        let snapshots = self
            .undos
            .iter()
            .filter(|undo| matches!(undo, Undo::Snapshot(_)))
            .count();
        (2 + snapshots) * self.params.registers() + size_of_val(&self.log[..])
    }
}

fn count_ranks_of_union(older: &[u8], newer: &[u8]) -> RankCounts {
    let union: Vec<u8> = older
        .iter()
        .zip(newer)
        .map(|(&older, &newer)| older.max(newer))
        .collect();
    count_ranks(&union)
}

/// Each block of `ours` with the same block of `theirs`.
fn block_pairs<'r>(
    ours: &'r [u8],
    theirs: &'r [u8],
) -> impl Iterator<Item = (&'r RegisterBlock, &'r RegisterBlock)> {
    let (our_blocks, _) = ours.as_chunks();
    let (their_blocks, _) = theirs.as_chunks();
    our_blocks.iter().zip(their_blocks)
}

/// How many registers of `ours` are lower than their counterpart in `theirs`.
fn count_raised(ours: &RegisterBlock, theirs: &RegisterBlock) -> usize {
    // A sum of bytes lets the compiler compare the whole block at once.
    let raised: u8 = ours
        .iter()
        .zip(theirs)
        .map(|(ours, theirs)| u8::from(theirs > ours))
        .sum();
    raised.into()
}
