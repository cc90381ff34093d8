//! Puts what the workers learn from their pieces back in the order of the input.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard};

use crate::base::sys::lock;
use crate::format::text::layout::Records;
use crate::format::text::lines::count_line_ends;

/// A state that takes in a summary of each piece, first to last. No worker waits for another: a
/// summary that comes early is kept until those before it have come.
pub(super) struct InOrder<State, Summary>(Mutex<Queue<State, Summary>>);

/// The state, and the summaries that it has yet to take in.
pub(super) struct Queue<State, Summary> {
    pub(super) state: State,
    /// The line on which the next piece starts.
    next_line: u64,
    /// By their first lines.
    waiting: BTreeMap<u64, Waiting<Summary>>,
}

/// A summary that has come early.
struct Waiting<Summary> {
    summary: Summary,
    /// The line after its piece.
    end_line: u64,
}

impl<State, Summary> InOrder<State, Summary> {
    /// `first_line` is the line on which the first piece starts.
    pub(super) fn new(state: State, first_line: u64) -> Self {
        Self(Mutex::new(Queue {
            state,
            next_line: first_line,
            waiting: BTreeMap::new(),
        }))
    }

    /// Hands in the summary of `records`, and calls `advance` for each whose turn has come.
    pub(super) fn submit(
        &self,
        records: Records,
        summary: Summary,
        mut advance: impl FnMut(&mut State, Summary),
    ) {
        let Records { piece, index, .. } = records;
        let first_line = piece.line_at(index.bounds()[0].wrapping_add(1) as usize);
        let unfinished = &piece.bytes[index.end..];
        let end_line = first_line + index.line_ends - count_line_ends(unfinished, false);

        let queue = &mut *self.lock();
        queue
            .waiting
            .insert(first_line, Waiting { summary, end_line });
        while let Some(next) = queue.waiting.remove(&queue.next_line) {
            queue.next_line = next.end_line;
            advance(&mut queue.state, next.summary);
        }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Queue<State, Summary>> {
        lock(&self.0)
    }
}
