//! The hashes that have been added to a list's sketches, but are not yet in them.

/// So many additions are remembered, which takes 64 KiB.
const RECENT_SLOTS: usize = 4096;

/// A hash for the sketch at an index.
#[derive(Clone, Copy, Default)]
pub(super) struct Addition {
    pub(super) index: usize,
    pub(super) hash: u64,
}

/// Additions in the order that they came.
#[derive(Default)]
pub(super) struct Log {
    additions: Vec<Addition>,
    /// The last addition for each slot. Empty until [`Log::push_unless_recent`] is called.
    recent: Vec<Addition>,
}

/// The hashes of a log, by sketch.
pub(super) struct SortedLog {
    hashes: Vec<u64>,
    /// Those of sketch `n` lie between bounds `n` and `n + 1`.
    bounds: Vec<usize>,
}

impl Log {
    pub(super) fn len(&self) -> usize {
        self.additions.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, index: usize, hash: u64) {
        self.additions.push(Addition { index, hash });
    }

    /// Leaves out most repeats in a column with few values. `on_each` gets each addition's index, and
    /// whether it was left out.
    #[inline(always)]
    pub(super) fn push_unless_recent(
        &mut self,
        additions: impl ExactSizeIterator<Item = Addition>,
        mut on_each: impl FnMut(usize, bool),
    ) {
        if self.recent.is_empty() && additions.len() > 0 {
            self.start_remembering();
        }
        let Some(recent) = self.recent.first_chunk_mut::<RECENT_SLOTS>() else {
            return;
        };
        let mut end = self.additions.len();
        self.additions
            .resize(end + additions.len(), Addition::default());
        let log = &mut self.additions[..];
        for addition in additions {
            let slot = (addition.hash as usize ^ addition.index) % RECENT_SLOTS;
            let last = std::mem::replace(&mut recent[slot], addition);
            // There is no branch on it, since a CPU could not predict one.
            let is_repeat = (last.hash == addition.hash) & (last.index == addition.index);
            log[end] = addition;
            end += usize::from(!is_repeat);
            on_each(addition.index, is_repeat);
        }
        self.additions.truncate(end);
    }

    #[cold]
    fn start_remembering(&mut self) {
        let to_no_sketch = Addition {
            index: usize::MAX,
            hash: 0,
        };
        self.recent = vec![to_no_sketch; RECENT_SLOTS];
    }

    /// Empties the log by a counting sort. All indexes are below `sketches`.
    pub(super) fn take_sorted(&mut self, sketches: usize) -> SortedLog {
        let mut bounds = vec![0; sketches + 1];
        for addition in &self.additions {
            bounds[addition.index] += 1;
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        // Each sketch's part is filled from its end, which leaves its bound at its start.
        let mut hashes = vec![0; total];
        for Addition { index, hash } in self.additions.drain(..) {
            bounds[index] -= 1;
            hashes[bounds[index]] = hash;
        }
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
