//! Counts how often each of some integers comes, if they lie close together as ids do.
//!
//! Raising a byte in an array is far quicker than sending a record to the exact sets.

use crate::base::error::Result;
use crate::distinct::exact::{Value, Weighted};

/// With more, hardly any count would be in the cache.
const MAX_INTEGERS: usize = 1 << 24;

/// One worker's counts of the integers in a window.
pub(super) struct DenseCounts {
    first: u64,
    /// What each integer from `first` on has had, short of a full 256.
    counts: Vec<u8>,
}

impl DenseCounts {
    /// A window around `values` that takes `max_bytes` at most. `None` unless they are integers that span
    /// half of it at most, since later ones are likely to spread further.
    pub(super) fn around(values: &[Value], max_bytes: usize) -> Option<Self> {
        let mut least = u64::MAX;
        let mut most = 0;
        for &value in values {
            let Value::Integer(integer) = value else {
                return None;
            };
            least = least.min(integer);
            most = most.max(integer);
        }
        let len = MAX_INTEGERS.min(max_bytes);
        let margin = len as u64 / 4;
        (most.checked_sub(least)? <= 2 * margin).then(|| Self {
            first: least.saturating_sub(margin),
            // A page of zeros takes no memory until it is written.
            counts: vec![0; len],
        })
    }

    /// Counts the values that lie in the window. `others` gets the rest, and each count that is full.
    pub(super) fn add<'v>(&mut self, values: &[Value<'v>], others: &mut Vec<Weighted<Value<'v>>>) {
        for &value in values {
            let mut weight = 1;
            if let Value::Integer(integer) = value
                && let Ok(index) = usize::try_from(integer.wrapping_sub(self.first))
                && let Some(count) = self.counts.get_mut(index)
            {
                *count = count.wrapping_add(1);
                if *count != 0 {
                    continue;
                }
                weight = 1 << u8::BITS;
            }
            others.push(Weighted {
                weight,
                entry: value,
            });
        }
    }

    /// Gives `receive` all counts that are not zero, some at a time.
    pub(super) fn drain(
        self,
        mut receive: impl FnMut(&[Weighted<Value>]) -> Result<()>,
    ) -> Result<()> {
        const BLOCK: usize = 1024;
        let mut found = [Weighted {
            weight: 0,
            entry: Value::Integer(0),
        }; BLOCK];
        for (block, start) in self.counts.chunks(BLOCK).zip((self.first..).step_by(BLOCK)) {
            if block.iter().fold(0, |any, count| any | count) == 0 {
                continue;
            }
            // No branch: which counts are zero cannot be predicted.
            let mut len = 0;
            for (&count, integer) in block.iter().zip(start..) {
                found[len] = Weighted {
                    weight: count.into(),
                    entry: Value::Integer(integer),
                };
                len += usize::from(count != 0);
            }
            receive(&found[..len])?;
        }
        Ok(())
    }
}
