//! The finished groups, in order.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::{GroupTable, Schema, Tally};
use crate::error::{Error, Result};
use crate::partition::{KeySet, table_hasher};
use crate::query::{Number, tuple};
use crate::sys::prefetch;

const LOOK_AHEAD: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyOrder {
    /// For people: a key whose values are all numbers sorts by value.
    Natural,
    /// For files, whose order must not depend on which other groups there are.
    Bytes,
}

/// A group's *rank* is its place in the order.
pub(crate) struct Groups {
    pub(crate) schema: Schema,
    /// One, or one for each partition.
    tables: Vec<GroupTable>,
    order: Vec<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    table: u32,
    group: u32,
}

fn key_at(tables: &[GroupTable], place: Place) -> &[u8] {
    tables[place.table as usize].keys().key(place.group)
}

fn places(tables: &[GroupTable]) -> impl ParallelIterator<Item = Place> {
    tables
        .par_iter()
        .zip(0..tables.len() as u32)
        .flat_map_iter(|(groups, table)| (0..groups.len() as u32).map(move |group| Place { table, group }))
}

impl Groups {
    /// Without keys there is always exactly one group.
    pub(crate) fn new(schema: Schema, mut tables: Vec<GroupTable>, order: KeyOrder) -> Self {
        let parts = schema.keys.len();
        if parts == 0 {
            let table = table_hasher().bytes(&[]).partition(0) % tables.len();
            let group = tables[table].group(&[]);
            return Self { schema, tables, order: vec![Place { table: table as u32, group }] };
        }
        let member =
            |place: Place, part: usize| tuple::split(key_at(&tables, place), parts).nth(part).unwrap_or_default();
        let is_numeric = |part: usize| {
            let is_number = |member: &[u8]| member.is_empty() || Number::parse(member).is_some();
            order == KeyOrder::Natural && places(&tables).all(|place| is_number(member(place, part)))
        };
        let numeric: Vec<_> = (0..parts).map(is_numeric).collect();

        // Most comparisons are settled by a prefix that sits beside the place, with no trip to the table.
        let mut sorted: Vec<_> =
            places(&tables).map(|place| (sort_prefix(member(place, 0), numeric[0]), place)).collect();
        sorted.par_sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| {
                let members = tuple::split(key_at(&tables, a.1), parts).zip(tuple::split(key_at(&tables, b.1), parts));
                let mut orders = members.zip(&numeric).map(|((a, b), &is_numeric)| compare(a, b, is_numeric));
                orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            })
        });
        let order = sorted.into_par_iter().map(|(_, place)| place).collect();
        Self { schema, tables, order }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether no value and no key was seen.
    pub(crate) fn is_nothing(&self) -> bool {
        self.len() == 0 || self.schema.keys.is_empty() && self.tallies(0).iter().all(|tally| tally.sketch.is_empty())
    }

    pub(crate) fn into_table(self) -> GroupTable {
        let mut whole = GroupTable::new(self.schema.columns.len(), self.schema.shape);
        for mut table in self.tables {
            table.drain(|key, tallies| {
                let group = whole.group(key);
                tallies.enumerate().for_each(|(column, tally)| whole.absorb(group, column, tally));
            });
        }
        whole
    }

    pub(crate) fn fold_to(&mut self, precision: u8) -> Result<()> {
        let shape = &mut self.schema.shape;
        if precision > shape.precision {
            return Err(Error::input(format!(
                "--precision can only be lowered, and the sketches have {}",
                shape.precision
            )));
        }
        shape.precision = precision;
        self.tables.par_iter_mut().for_each(|table| table.narrow(self.schema.shape));
        Ok(())
    }

    /// For a process that is about to exit: freeing a million sketches one by one takes as long as filling them.
    pub(crate) fn abandon(self) {
        std::mem::forget(self);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.tables.iter().map(GroupTable::bytes).sum()
    }

    /// Callers go from rank to rank, which is all over memory, so what they will ask for next is prefetched.
    pub(crate) fn key(&self, rank: usize) -> &[u8] {
        if let (Some(soon), Some(later)) = (self.order.get(rank + LOOK_AHEAD / 2), self.order.get(rank + LOOK_AHEAD)) {
            self.tables[soon.table as usize].keys().prefetch_key(soon.group);
            self.tables[later.table as usize].keys().prefetch_bounds(later.group);
        }
        key_at(&self.tables, self.order[rank])
    }

    pub(crate) fn members(&self, rank: usize) -> impl Iterator<Item = &[u8]> + Clone {
        tuple::split(self.key(rank), self.schema.keys.len())
    }

    pub(crate) fn tallies(&self, rank: usize) -> &[Tally] {
        if let Some(later) = self.order.get(rank + LOOK_AHEAD) {
            self.tables[later.table as usize].prefetch_tallies(later.group);
        }
        let Place { table, group } = self.order[rank];
        self.tables[table as usize].tallies(group)
    }

    /// Whether `test` holds for one part of every key. It goes in the order of memory, which is far quicker.
    pub(super) fn all_members(&self, part: usize, test: impl Fn(&[u8]) -> bool + Sync) -> bool {
        let parts = self.schema.keys.len();
        places(&self.tables).all(|place| tuple::split(key_at(&self.tables, place), parts).nth(part).is_none_or(&test))
    }

    pub(super) fn ranks(&self) -> Ranks<'_> {
        let mut ranks: Vec<_> = self.tables.iter().map(|table| vec![0; table.len()]).collect();
        self.order.iter().zip(0..).for_each(|(place, rank)| ranks[place.table as usize][place.group as usize] = rank);
        Ranks { tables: &self.tables, ranks }
    }
}

/// The way from a key to its rank.
pub(super) struct Ranks<'g> {
    tables: &'g [GroupTable],
    ranks: Vec<Vec<u32>>,
}

impl Ranks<'_> {
    /// Takes many keys, so that each step's waits for memory overlap.
    pub(super) fn of(&self, keys: &[&[u8]]) -> Vec<Option<usize>> {
        let place = |key: &&[u8]| {
            let hash = table_hasher().bytes(key);
            (hash.partition(0) % self.tables.len(), hash.tag())
        };
        let places: Vec<_> = keys.iter().map(place).collect();
        let probes = places.iter().map(|&(table, tag)| (self.tables[table].keys(), tag));
        KeySet::warm(probes, |at, group| prefetch(&self.ranks[places[at].0], group as usize));
        let rank = |(key, &(table, tag)): (&&[u8], &(usize, u32))| {
            Some(self.ranks[table][self.tables[table].keys().find(key, tag)? as usize] as usize)
        };
        keys.iter().zip(&places).map(rank).collect()
    }
}

fn sort_prefix(member: &[u8], is_numeric: bool) -> u64 {
    if is_numeric {
        return Number::parse(member).map_or(0, |number| number.sort_prefix());
    }
    u64::from_be_bytes(std::array::from_fn(|at| member.get(at).copied().unwrap_or(0)))
}

/// An empty member comes first. Equal numbers such as `007` and `7` are in the order of their bytes.
fn compare(a: &[u8], b: &[u8], is_numeric: bool) -> Ordering {
    let by_value = || Some(Number::parse(a)?.compare(&Number::parse(b)?));
    is_numeric.then(by_value).flatten().unwrap_or(Ordering::Equal).then_with(|| a.cmp(b))
}
