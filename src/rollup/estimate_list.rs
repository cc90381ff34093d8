//! A list of estimates that is small while most are exact.

use crate::distinct::sketch::Estimate;

/// Estimates by index.
#[derive(Default)]
pub(super) struct EstimateList {
    pub(super) distinct: Vec<u64>,
    /// Those that are not exact, in the order of their indexes.
    pub(super) inexact: Vec<Inexact>,
}

/// An estimate that has bounds of its own.
#[derive(Clone, Copy)]
pub(super) struct Inexact {
    pub(super) index: usize,
    pub(super) estimate: Estimate,
}

impl EstimateList {
    pub(super) fn exact(distinct: Vec<u64>) -> Self {
        Self {
            distinct,
            inexact: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Estimate {
        let found = self
            .inexact
            .binary_search_by_key(&index, |inexact| inexact.index);
        match found {
            Ok(position) => self.inexact[position].estimate,
            Err(_) => Estimate::exact(self.distinct[index]),
        }
    }
}

/// Fills a part of a list that starts at `first_index`, in order. Returns the estimates that are
/// not exact.
#[inline]
pub(super) fn fill(
    distinct: &mut [u64],
    first_index: usize,
    mut estimate_at: impl FnMut(usize) -> Estimate,
) -> Vec<Inexact> {
    let mut inexact = Vec::new();
    for (index, distinct) in (first_index..).zip(distinct) {
        let estimate = estimate_at(index);
        *distinct = estimate.distinct;
        if !estimate.is_exact() {
            inexact.push(Inexact { index, estimate });
        }
    }
    inexact
}
