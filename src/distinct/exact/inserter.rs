//! Sends one worker's values to their partitions.

use super::entry::{Entry, Series, Value};
use super::sets::{ExactSets, Purpose};
use crate::base::error::Result;
use crate::base::partition::{TableHasher, WriteBuffers, table_hasher};

/// How many values ahead the place of a text's record is prefetched.
const LOOK_AHEAD: usize = 8;
/// Integers that differ only in this many low bits go to one partition. They are the span of one
/// container in a Roaring bitmap, which is small only if it has them all.
const CONTAINER_BITS: u32 = 16;

/// Adds one worker's values to the sets. They are all there only after [`Inserter::finish`].
pub(crate) struct Inserter<'a> {
    sets: &'a ExactSets,
    hasher: &'static TableHasher,
    texts: WriteBuffers,
    integers: WriteBuffers,
}

/// An entry, and where it goes.
#[derive(Clone, Copy)]
struct Route<'v> {
    entry: Entry<'v>,
    partition: u32,
    tag: u32,
}

impl<'v> Route<'v> {
    #[inline(always)]
    fn of(entry: Entry<'v>, purpose: Purpose, hasher: &TableHasher) -> Self {
        let value_hash = entry.value.table_hash(hasher);
        let entry_hash = hasher.pair(entry.series, value_hash);
        let hash = match (purpose, entry.value) {
            (Purpose::Unions, _) => value_hash,
            (Purpose::Counts, Value::Text(_)) => entry_hash,
            (Purpose::Counts, Value::Integer(integer)) => {
                hasher.pair(entry.series, hasher.integer(integer >> CONTAINER_BITS))
            }
        };
        Self {
            entry,
            partition: hash.partition() as u32,
            tag: entry_hash.tag(),
        }
    }
}

impl<'a> Inserter<'a> {
    pub(crate) fn new(sets: &'a ExactSets) -> Self {
        Self {
            sets,
            hasher: table_hasher(),
            texts: WriteBuffers::new(sets.budget()),
            integers: WriteBuffers::new(sets.budget()),
        }
    }

    /// Adds values, each to its series.
    #[inline]
    pub(crate) fn insert<'v>(
        &mut self,
        values: impl Iterator<Item = (Series, &'v [u8])>,
    ) -> Result<()> {
        // Hashing all values first lets the CPU overlap the hashes, and tells what to prefetch.
        let purpose = self.sets.purpose();
        let mut routes = Vec::with_capacity(values.size_hint().1.unwrap_or(0));
        for (series, text) in values {
            let value = Value::of(text);
            routes.push(Route::of(Entry { series, value }, purpose, self.hasher));
        }
        self.send(&routes)
    }

    fn send(&mut self, routes: &[Route]) -> Result<()> {
        for (index, route) in routes.iter().enumerate() {
            let partition = route.partition as usize;
            if let Value::Integer(_) = route.entry.value {
                if let Some(full) = self.integers.push(partition, route.tag, route.entry) {
                    self.sets.receive_integers(partition, full)?;
                }
                continue;
            }
            if let Some(later) = routes.get(index + LOOK_AHEAD) {
                self.texts.prefetch(later.partition as usize);
            }
            if let Some(full) = self.texts.push(partition, route.tag, route.entry) {
                self.sets.receive_texts(partition, full)?;
            }
        }
        Ok(())
    }

    /// Hands over what is still in the buffers.
    pub(crate) fn finish(self) -> Result<()> {
        for (partition, buffer) in self.texts.into_remaining() {
            self.sets.receive_texts(partition, buffer)?;
        }
        for (partition, buffer) in self.integers.into_remaining() {
            self.sets.receive_integers(partition, buffer)?;
        }
        Ok(())
    }
}
