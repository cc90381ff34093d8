//! A list of sums that all threads add to at once.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::sys::prefetch;

/// With up to this many sums, threads would contend for them, so each adds up a copy of its own
/// first. A copy then takes 128 KiB at most.
const MAX_COPIED_SUMS: usize = 1 << 14;
/// With more, an addition is put off by this many others, while its sum is prefetched. An atomic
/// addition that misses the cache would stall the thread.
const QUEUE_LENGTH: usize = 16;

/// Sums that start at zero, and wrap.
pub(super) struct Sums(Vec<AtomicU64>);

/// Makes one thread's additions. They are all in the sums only once it is dropped.
pub(super) struct Adder<'s> {
    sums: &'s Sums,
    pending: Pending,
}

/// The additions that an [`Adder`] has not yet made.
#[expect(clippy::large_enum_variant, reason = "it lives on the stack")]
enum Pending {
    /// One amount for each sum.
    Subtotals(Vec<u64>),
    /// A ring of the latest additions.
    Queue {
        additions: [Addition; QUEUE_LENGTH],
        oldest: usize,
    },
}

/// An amount for the sum at an index.
#[derive(Clone, Copy, Default)]
struct Addition {
    index: usize,
    amount: u64,
}

impl Sums {
    pub(super) fn new(len: usize) -> Self {
        Self((0..len).map(|_| AtomicU64::new(0)).collect())
    }

    pub(super) fn adder(&self) -> Adder<'_> {
        let pending = if self.0.len() <= MAX_COPIED_SUMS {
            Pending::Subtotals(vec![0; self.0.len()])
        } else {
            Pending::Queue {
                additions: [Addition::default(); QUEUE_LENGTH],
                oldest: 0,
            }
        };
        Adder {
            sums: self,
            pending,
        }
    }

    #[inline]
    fn apply(&self, addition: Addition) {
        if addition.amount != 0 {
            self.0[addition.index].fetch_add(addition.amount, Relaxed);
        }
    }

    pub(super) fn into_vec(self) -> Vec<u64> {
        self.0.into_iter().map(AtomicU64::into_inner).collect()
    }
}

impl Adder<'_> {
    #[inline]
    pub(super) fn add(&mut self, index: usize, amount: u64) {
        match &mut self.pending {
            Pending::Subtotals(subtotals) => {
                subtotals[index] = subtotals[index].wrapping_add(amount);
            }
            Pending::Queue { additions, oldest } => {
                prefetch(&self.sums.0, index);
                self.sums.apply(additions[*oldest]);
                additions[*oldest] = Addition { index, amount };
                *oldest = (*oldest + 1) % QUEUE_LENGTH;
            }
        }
    }

    #[inline]
    pub(super) fn subtract(&mut self, index: usize, amount: u64) {
        self.add(index, amount.wrapping_neg());
    }
}

impl Drop for Adder<'_> {
    fn drop(&mut self) {
        match &self.pending {
            Pending::Subtotals(subtotals) => {
                for (index, &amount) in subtotals.iter().enumerate() {
                    self.sums.apply(Addition { index, amount });
                }
            }
            Pending::Queue { additions, .. } => {
                for &addition in additions {
                    self.sums.apply(addition);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_against_plain_sums(len: usize) {
        let sums = Sums::new(len);
        let mut expected = vec![0; len];
        for additions in [3, 100] {
            let mut adder = sums.adder();
            for number in 0..additions {
                let index = number * 1009 % len;
                adder.subtract(index, 2);
                adder.add(index, 5);
                expected[index] += 3;
            }
        }
        assert_eq!(sums.into_vec(), expected);
    }

    #[test]
    fn few_sums_get_every_addition() {
        check_against_plain_sums(7);
    }

    #[test]
    fn many_sums_get_every_addition() {
        check_against_plain_sums(MAX_COPIED_SUMS + 1);
    }
}
