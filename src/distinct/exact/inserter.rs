//! Sends one worker's values to their partitions.

use std::time::{Duration, Instant};

use super::entry::{Entry, Purpose, Series, Value, Weighted};
use super::sample::Sampler;
use super::sets::ExactSets;
use crate::base::error::Result;
use crate::base::partition::{Body, TableHasher, WriteBuffers, table_hasher};
use crate::distinct::counter::{Counter, GroupIndexes};

/// How many values ahead the place of a text's record is prefetched.
const LOOK_AHEAD: usize = 8;

/// Adds one worker's values to the sets. They are all there only after [`Inserter::finish`].
pub(crate) struct Inserter<'a> {
    sets: &'a ExactSets,
    hasher: &'static TableHasher,
    texts: WriteBuffers,
    integers: WriteBuffers,
    sampler: Option<Sampler<'a>>,
    elapsed: Duration,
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
        let (partition, tag) = purpose.place_of(entry, hasher);
        Self {
            entry,
            partition: partition as u32,
            tag,
        }
    }
}

/// A group's index is the series of its first count. Those of the others follow it.
impl Counter for Inserter<'_> {
    type Value<'v> = Value<'v>;

    fn add(&mut self, groups: GroupIndexes, count: usize, values: &[Value]) -> Result<()> {
        let started = Instant::now();
        self.add_entries(values.iter().enumerate().map(|(index, &value)| Entry {
            series: groups.get(index) + count as Series,
            value,
        }))?;
        self.elapsed += started.elapsed();
        Ok(())
    }
}

impl<'a> Inserter<'a> {
    pub(crate) fn new(sets: &'a ExactSets) -> Self {
        Self {
            sets,
            hasher: table_hasher(),
            texts: WriteBuffers::new(sets.budget()),
            integers: WriteBuffers::new(sets.budget()),
            sampler: sets.sample.as_ref().map(Sampler::new),
            elapsed: Duration::ZERO,
        }
    }

    /// Like [`Counter::add`], for sets that hold a sample. Others ignore it.
    pub(crate) fn add_hashes(
        &mut self,
        groups: GroupIndexes,
        count: usize,
        hashes: &[u64],
    ) -> Result<()> {
        let Some(sampler) = &mut self.sampler else {
            return Ok(());
        };
        let picked = sampler.pick(count, hashes);
        self.add_entries(picked.into_iter().map(|(index, value)| Entry {
            series: groups.get(index) + count as Series,
            value,
        }))
    }

    /// Like [`Counter::add`] for the first count, for sets that add up weights.
    pub(crate) fn add_weighted(
        &mut self,
        groups: GroupIndexes,
        values: &[Weighted<Value>],
    ) -> Result<()> {
        let routes = self.routes_of(values.iter().enumerate().map(|(index, value)| Entry {
            series: groups.get(index),
            value: value.entry,
        }));
        self.send(&routes, |index, entry| Weighted {
            weight: values[index].weight,
            entry,
        })
    }

    #[inline(always)]
    fn add_entries<'v>(&mut self, entries: impl Iterator<Item = Entry<'v>>) -> Result<()> {
        let routes = self.routes_of(entries);
        match self.sets.purpose() {
            Purpose::Counts | Purpose::Unions => self.send(&routes, |_, entry| entry),
            Purpose::Frequencies => self.send(&routes, |_, entry| Weighted { weight: 1, entry }),
        }
    }

    /// Hashing all values first lets the CPU overlap the hashes, and tells what to prefetch.
    #[inline(always)]
    fn routes_of<'v>(&self, entries: impl Iterator<Item = Entry<'v>>) -> Vec<Route<'v>> {
        let purpose = self.sets.purpose();
        entries
            .map(|entry| Route::of(entry, purpose, self.hasher))
            .collect()
    }

    /// `body_of` makes the record of the entry at an index.
    fn send<'v, B: Body>(
        &mut self,
        routes: &[Route<'v>],
        body_of: impl Fn(usize, Entry<'v>) -> B,
    ) -> Result<()> {
        for (index, route) in routes.iter().enumerate() {
            let partition = route.partition as usize;
            let body = body_of(index, route.entry);
            if let Value::Integer(_) = route.entry.value {
                if let Some(full) = self.integers.push(partition, route.tag, body) {
                    self.sets.receive_integers(partition, full)?;
                }
                continue;
            }
            if let Some(later) = routes.get(index + LOOK_AHEAD) {
                self.texts.prefetch(later.partition as usize);
            }
            if let Some(full) = self.texts.push(partition, route.tag, body) {
                self.sets.receive_texts(partition, full)?;
            }
        }
        Ok(())
    }

    /// Hands over what is still in the buffers. Returns the time that it has taken in all.
    pub(crate) fn finish(self) -> Result<Duration> {
        let started = Instant::now();
        if let Some(sampler) = self.sampler {
            sampler.finish();
        }
        for (partition, buffer) in self.texts.into_remaining() {
            self.sets.receive_texts(partition, buffer)?;
        }
        for (partition, buffer) in self.integers.into_remaining() {
            self.sets.receive_integers(partition, buffer)?;
        }
        Ok(self.elapsed + started.elapsed())
    }
}
