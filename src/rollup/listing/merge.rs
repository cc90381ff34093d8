//! Reads sorted runs as one.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::order::{ListOrder, Listed, SortKey};
use crate::base::error::Result;
use crate::distinct::exact::{RunReader, RunStore, SortedRun};

/// The values of some runs, in order.
pub(super) struct Merge<'a> {
    cursors: BinaryHeap<Box<Cursor<'a>>>,
}

/// A run that has a current value. The one whose value comes first is the greatest.
struct Cursor<'a> {
    key: SortKey,
    reader: RunReader<'a>,
    order: &'a ListOrder,
}

impl<'a> Merge<'a> {
    /// If there are more `runs` than can be read at once, some are first merged into longer ones.
    pub(super) fn new(
        mut runs: Vec<SortedRun>,
        store: &'a RunStore,
        order: &'a ListOrder,
    ) -> Result<Self> {
        while runs.len() > store.max_readers() {
            let shortest = runs.drain(..store.max_readers()).collect();
            let mut merge = Self::new(shortest, store, order)?;
            let mut writer = store.writer();
            while let Some(listed) = merge.current() {
                writer.push(listed)?;
                merge.advance()?;
            }
            runs.push(writer.finish()?);
        }
        let mut cursors = BinaryHeap::with_capacity(runs.len());
        for run in runs {
            let mut reader = store.reader(run);
            if let Some(key) = reader.advance()?.map(|first| order.key_of(first)) {
                cursors.push(Box::new(Cursor { key, reader, order }));
            }
        }
        Ok(Self { cursors })
    }

    /// `None` at the end.
    #[inline]
    pub(super) fn current(&self) -> Option<Listed<'_>> {
        self.cursors.peek()?.reader.current()
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Result<()> {
        let Some(mut first) = self.cursors.peek_mut() else {
            return Ok(());
        };
        let order = first.order;
        match first.reader.advance()?.map(|next| order.key_of(next)) {
            Some(key) => first.key = key,
            None => drop(PeekMut::pop(first)),
        }
        Ok(())
    }
}

impl Ord for Cursor<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_values = || match (other.reader.current(), self.reader.current()) {
            (Some(a), Some(b)) => self.order.compare_values(a.entry.value, b.entry.value),
            _ => Ordering::Equal,
        };
        other.key.cmp(&self.key).then_with(by_values)
    }
}

impl PartialOrd for Cursor<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cursor<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cursor<'_> {}
