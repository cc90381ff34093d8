//! Shares out the rows of a file among the workers.
//!
//! A worker keeps to one row group, so that each page is decompressed once. When no group is left,
//! it takes the later half of what another worker still has to read.

use std::ops::Range;

/// Starting in the middle of a group costs a page and a dictionary for each column. That pays from
/// about this many rows on, a large page of integers.
const LEAST_ROWS_TO_SPLIT: u64 = 128 << 10;

/// Rows of one row group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) group: usize,
    /// Counted from the start of the group.
    pub(super) rows: Range<u64>,
}

/// Stands for the span that a worker is reading.
#[derive(Clone, Copy)]
pub(super) struct Ticket(usize);

/// Which rows are still to be read.
pub(super) struct Schedule {
    unclaimed: std::vec::IntoIter<Span>,
    /// By ticket, what is left of each span that a worker has.
    claimed: Vec<Option<Span>>,
}

impl Schedule {
    pub(super) fn new(groups: Vec<Span>) -> Self {
        Self {
            unclaimed: groups.into_iter(),
            claimed: Vec::new(),
        }
    }

    /// A span to read. Its end may still be taken over by another worker.
    pub(super) fn claim(&mut self) -> Option<(Ticket, Span)> {
        let span = self.unclaimed.next().or_else(|| self.split_longest())?;
        let slot = self
            .claimed
            .iter()
            .position(Option::is_none)
            .unwrap_or_else(|| {
                self.claimed.push(None);
                self.claimed.len() - 1
            });
        self.claimed[slot] = Some(span.clone());
        Some((Ticket(slot), span))
    }

    fn split_longest(&mut self) -> Option<Span> {
        let longest = self
            .claimed
            .iter_mut()
            .flatten()
            .max_by_key(|span| span.rows.end - span.rows.start)?;
        let length = longest.rows.end - longest.rows.start;
        if length < LEAST_ROWS_TO_SPLIT {
            return None;
        }
        let later_half = longest.rows.start + length / 2..longest.rows.end;
        longest.rows.end = later_half.start;
        Some(Span {
            group: longest.group,
            rows: later_half,
        })
    }

    /// Takes up to `most` rows off the start of a span. `None` ends the ticket.
    pub(super) fn advance(&mut self, ticket: Ticket, most: u64) -> Option<Range<u64>> {
        let slot = &mut self.claimed[ticket.0];
        slot.take_if(|span| span.rows.is_empty());
        let rows = &mut slot.as_mut()?.rows;
        let taken = rows.start..rows.end.min(rows.start + most);
        rows.start = taken.end;
        Some(taken)
    }

    /// Gives up what is left of a span, after a fault in it.
    pub(super) fn abandon(&mut self, ticket: Ticket) {
        self.claimed[ticket.0] = None;
    }
}
