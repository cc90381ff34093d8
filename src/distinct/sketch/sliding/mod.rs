//! The union of a window that slides along a sequence of sketches, which are called *buckets*.
//!
//! Each estimate is the one that merging the window's buckets would give. But a step costs only as
//! much as the buckets that enter and leave, and memory does not grow with the window's length.
//!
//! Like a sketch, the union has two forms: `hashes` while it is small, and `registers` after that.
//! Each is brought up to date only when it is needed, so small windows never touch a register.

mod hashes;
mod registers;
#[cfg(test)]
mod tests;

use std::ops::Range;

use hashes::HashWindow;
use registers::RegisterWindow;

use super::view::Buckets;
use super::{Estimate, SketchParams, estimator};

/// The union of a range of buckets.
pub(crate) struct SlidingUnion<'b, B> {
    params: SketchParams,
    buckets: &'b B,
    /// The buckets before this position have been checked for registers.
    checked: usize,
    /// The position of the last of those that has registers.
    last_with_registers: Option<usize>,
    hashes: HashWindow,
    /// `None` until a window is too large for hashes.
    registers: Option<RegisterWindow>,
    /// Whether the last window was.
    was_large: bool,
}

/// About the most memory that a sliding union takes, over buckets that take `bucket_bytes` in all.
pub(crate) fn sliding_union_bytes(params: SketchParams, bucket_bytes: usize) -> usize {
    // There are two sets of registers and an undo log, and none of them outgrows the buckets.
    let limit_by_buckets = 3 * bucket_bytes;
    // However many buckets there are, the log has only a few snapshots, and four bytes for each of
    // the few times that a register is raised.
    let limit_by_registers = 32 * params.registers();
    limit_by_buckets.min(limit_by_registers)
}

impl<'b, B: Buckets> SlidingUnion<'b, B> {
    pub(crate) fn new(params: SketchParams, buckets: &'b B) -> Self {
        Self {
            params,
            buckets,
            checked: 0,
            last_with_registers: None,
            hashes: HashWindow::default(),
            registers: None,
            was_large: false,
        }
    }

    /// Neither end of `window` may lie before where it was in the last call.
    pub(crate) fn estimate(&mut self, window: Range<usize>) -> Estimate {
        if self.may_hold_hashes(&window) {
            let limit = self.params.hash_limit();
            if let Some(held) = self.hashes.count(&window, limit, self.buckets) {
                self.was_large = false;
                return estimator::from_hashes(held, self.params.hash);
            }
        }
        self.was_large = true;
        let registers = self
            .registers
            .get_or_insert_with(|| RegisterWindow::new(self.params));
        registers.slide_to(&window, self.buckets);
        registers.estimate()
    }

    /// Whether the union of `window` may be small enough to hold hashes. This is a quick test that
    /// counts none of them.
    fn may_hold_hashes(&mut self, window: &Range<usize>) -> bool {
        let overlaps_last_window = window.start < self.checked;
        for position in self.checked.max(window.start)..window.end {
            if self.buckets.hashes(position).is_none() {
                self.last_with_registers = Some(position);
            }
        }
        self.checked = window.end;
        if let Some(position) = self.last_with_registers
            && position >= window.start
        {
            return false;
        }
        match &mut self.registers {
            Some(registers) if self.was_large && overlaps_last_window => {
                registers.slide_to(window, self.buckets);
                // There are at least as many hashes as registers in use.
                registers.in_use() <= self.params.hash_limit()
            }
            _ => true,
        }
    }
}
