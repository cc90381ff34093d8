//! The hashes that have been added to a list's sketches, but are not yet in them.

/// A hash for the sketch at an index.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Addition {
    pub(crate) index: u32,
    pub(crate) hash: u64,
}

/// Additions in no order.
#[derive(Default)]
pub(super) struct Log {
    /// They stay in the blocks that they came in, whose memory serves further blocks afterwards.
    blocks: Vec<Vec<Addition>>,
    in_blocks: usize,
    /// Those that came one by one.
    singles: Vec<Addition>,
}

/// The hashes of a log, by sketch.
pub(super) struct SortedLog {
    hashes: Vec<u64>,
    /// Those of sketch `n` lie between bounds `n` and `n + 1`.
    bounds: Vec<usize>,
}

impl Log {
    pub(super) fn len(&self) -> usize {
        self.in_blocks + self.singles.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, addition: Addition) {
        self.singles.push(addition);
    }

    /// Adds hashes for one sketch.
    pub(super) fn extend(&mut self, index: usize, hashes: &[u64]) {
        let index = index as u32;
        self.singles
            .extend(hashes.iter().map(|&hash| Addition { index, hash }));
    }

    pub(super) fn push_block(&mut self, block: Vec<Addition>) {
        self.in_blocks += block.len();
        self.blocks.push(block);
    }

    /// Empties the log by a counting sort. All indexes are below `sketches`.
    pub(super) fn take_sorted(&mut self, sketches: usize) -> SortedLog {
        let mut bounds = vec![0; sketches + 1];
        let blocks = || self.blocks.iter().chain([&self.singles]);
        for block in blocks() {
            for addition in block {
                bounds[addition.index as usize] += 1;
            }
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        // Each sketch's part is filled from its end, which leaves its bound at its start.
        let mut hashes = vec![0; total];
        for block in blocks() {
            for &Addition { index, hash } in block {
                let bound = &mut bounds[index as usize];
                *bound -= 1;
                hashes[*bound] = hash;
            }
        }
        self.blocks.clear();
        self.in_blocks = 0;
        self.singles.clear();
        SortedLog { hashes, bounds }
    }
}

impl SortedLog {
    /// The hashes for each sketch in turn.
    pub(super) fn by_sketch(&self) -> impl Iterator<Item = &[u64]> {
        let bounds = self.bounds.array_windows();
        bounds.map(|&[start, end]| &self.hashes[start..end])
    }
}
