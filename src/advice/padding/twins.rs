//! Looks for the twins of the padded values that were kept, and says what is found.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use ahash::{AHashMap, AHashSet};

use super::values::{PaddedValue, PaddedValues, Padding};
use crate::base::bytes::same_bytes;
use crate::base::error::{Result, quoted};
use crate::base::findings::{Findings, Kind};
use crate::base::sys::lock;
use crate::base::tuple;
use crate::distinct::exact::{Entry, ExactSets, Value};
use crate::exec::{CountId, Groups, Location, MergeScope, RunOutcome};

const PADDED_VALUE: Kind = Kind::warning("padded value", "cells");
const PADDED_VALUE_IN_DOUBT: Kind = Kind::note("padded value in doubt", "cells");

/// To look for a value in the exact sets is to read a partition of them. After a run of more than
/// [`SMALL_RUN_ROWS`], so many values are looked for, which is a thirtieth of one pass.
const EXACT_SEARCHES: usize = 8;
const SMALL_RUN_ROWS: u64 = 1_000_000;

/// Whether a value is among those that were counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Presence {
    Absent,
    Possible,
    Present,
}

/// What trimming would do to one count.
enum Effect<'a> {
    /// These values would no longer count by themselves.
    Removes(Vec<&'a [u8]>),
    Unknown,
    None,
}

pub(in crate::advice) fn report(
    seen: &Padding,
    run: &mut RunOutcome,
    scope: MergeScope,
    findings: &mut Findings,
) -> Result<()> {
    let counts = lock(&seen.counts);
    let mut effects = Vec::new();
    for values in counts.values() {
        if values.cells.iter().any(|cells| cells.first.is_some()) {
            effects.push((effect_on(values, seen, run, scope)?, values));
        }
    }
    // A column may be in several counts, and is reported once, for the one that fares worst.
    effects.sort_by_key(|(effect, _)| match effect {
        Effect::Removes(_) => 0,
        Effect::Unknown => 1,
        Effect::None => 2,
    });
    let mut reported = AHashSet::new();
    for (effect, values) in &effects {
        for (member, cells) in values.cells.iter().enumerate() {
            let Some(first) = &cells.first else {
                continue;
            };
            if first.position > values.limit || !reported.insert(&first.column) {
                continue;
            }
            let (kind, ending) = match (effect, scope) {
                (Effect::Removes(removed), _) => (
                    PADDED_VALUE,
                    describe_removal(removed, values.cells.len(), member, &first.cell),
                ),
                (_, MergeScope::NewFile) => (
                    PADDED_VALUE_IN_DOUBT,
                    ", so that it matches other data in a merge".to_owned(),
                ),
                (Effect::Unknown, _) | (_, MergeScope::Others) => {
                    (PADDED_VALUE_IN_DOUBT, String::new())
                }
                (Effect::None, _) => continue,
            };
            let cause = format!(
                "{} in column {} has blanks around it, which count as part of it; --trim strips \
                 them{ending}",
                quoted(&first.cell),
                quoted(&first.column)
            );
            // A number that is too low would mislead, so none is given.
            let count = if values.is_complete() { cells.count } else { 1 };
            findings.add_many(kind, count, first.position, || (first.place, cause));
        }
    }
    Ok(())
}

/// Names a value that matters, unless the cell that is `shown` already is the `member` of one.
fn describe_removal(values: &[&[u8]], members: usize, member: usize, shown: &[u8]) -> String {
    let is_shown = |value: &&[u8]| tuple::split(value, members).nth(member) == Some(shown);
    match values.iter().min() {
        Some(least) if !values.iter().any(is_shown) => {
            let cells: Vec<_> = tuple::split(least, members).collect();
            let example = quoted(cells.join(&b','));
            format!(", and {example} is then no value of its own")
        }
        _ => String::new(),
    }
}

fn effect_on<'a>(
    values: &'a PaddedValues,
    seen: &Padding,
    run: &mut RunOutcome,
    scope: MergeScope,
) -> Result<Effect<'a>> {
    let dropped = values.rows.iter().filter(|row| row.would_drop_out);
    if let Some(value) = dropped.map(|row| &*row.value).min() {
        return Ok(Effect::Removes(vec![value]));
    }
    let padded = values.sorted();
    let mut removed = padded_twins(&padded);
    if !removed.is_empty() {
        return Ok(Effect::Removes(removed));
    }

    let search = TwinSearch {
        groups: run.groups,
        scope,
        values,
    };
    let is_head_all = !seen.has_more_than_head.load(Relaxed) && scope != MergeScope::Others;
    let mut presences = match &mut run.exact {
        _ if is_head_all => vec![Presence::Absent; padded.len()],
        Some(sets) if run.rows_read <= SMALL_RUN_ROWS => search.in_exact_sets(&padded, sets)?,
        Some(sets) => search.in_exact_sets(&padded[..padded.len().min(EXACT_SEARCHES)], sets)?,
        None => search.in_sketches(&padded),
    };
    presences.resize(padded.len(), Presence::Possible);
    let wanted: AHashSet<_> = padded.iter().map(|value| value.twin_hash).collect();
    let head = lock(&seen.head);
    let head = head.iter().flatten();
    let in_head: AHashSet<_> = head.filter(|hash| wanted.contains(hash)).collect();
    for (value, &presence) in padded.iter().zip(&presences) {
        if presence == Presence::Present || in_head.contains(&value.twin_hash) {
            removed.push(value.value);
        }
    }
    Ok(if !removed.is_empty() {
        Effect::Removes(removed)
    } else if values.is_complete() && !presences.contains(&Presence::Possible) {
        Effect::None
    } else {
        Effect::Unknown
    })
}

/// The values whose twins are padded too.
fn padded_twins<'a>(sorted: &[PaddedValue<'a>]) -> Vec<&'a [u8]> {
    sorted
        .chunk_by(|a, b| a.twin_hash == b.twin_hash)
        .filter(|twins| twins.len() > 1)
        .flatten()
        .map(|twin| twin.value)
        .collect()
}

/// Tells for padded values of one count whether their bare twins have been counted.
struct TwinSearch<'g> {
    groups: &'g Groups,
    scope: MergeScope,
    values: &'g PaddedValues,
}

impl TwinSearch<'_> {
    /// The count's columns in a group. In an overlap, each side has one.
    fn columns(&self, per_group: usize) -> impl Iterator<Item = usize> + use<> {
        let per_side = self.groups.columns();
        (self.values.count % per_side..per_group).step_by(per_side)
    }

    /// The exact sets always know.
    fn in_exact_sets(&self, padded: &[PaddedValue], sets: &mut ExactSets) -> Result<Vec<Presence>> {
        let numbers = self.groups.series_numbers();
        let twins = padded.iter().map(|value| self.values.trimmed(value.value));
        let twins: Vec<_> = twins.collect();
        let mut entries = Vec::new();
        for (value, twin) in padded.iter().zip(&twins) {
            // In any other scope, an entry's series does not decide its partition.
            let group = self.groups.find(value.key).unwrap_or_default();
            let series = numbers.first_of(group)? + self.values.count as u32;
            entries.push(Entry {
                series,
                value: Value::of(twin),
            });
        }
        // In any other scope a twin may be in any group, and on either side.
        let place_of = |entry: &Entry| match self.scope {
            MergeScope::OwnGroup => entry.series as usize,
            _ => entry.series as usize % numbers.columns,
        };
        let sought = entries.iter().map(|entry| (place_of(entry), entry.value));
        let indexes: AHashMap<_, usize> = sought.zip(0..).collect();
        let presences = Mutex::new(vec![Presence::Absent; padded.len()]);
        sets.visit_around(&entries, |distinct| {
            for entry in distinct.entries().chain(distinct.bitmap_entries()) {
                if let Some(&index) = indexes.get(&(place_of(&entry), entry.value)) {
                    lock(&presences)[index] = Presence::Present;
                }
            }
        })?;
        Ok(lock(&presences).clone())
    }

    /// A sketch knows while it is small. After that it can still rule some values out.
    fn in_sketches(&self, padded: &[PaddedValue]) -> Vec<Presence> {
        let groups = self.groups;
        let mut presences = Vec::new();
        for of_one_key in padded.chunk_by(|a, b| same_bytes(a.key, b.key)) {
            let hash_of = |value: &PaddedValue| {
                let twin = self.values.trimmed(value.value);
                groups.schema.params.hash.of(&twin)
            };
            let hashes: Vec<_> = of_one_key.iter().map(hash_of).collect();
            let found = match self.scope {
                MergeScope::OwnGroup => {
                    self.in_groups(&hashes, groups.find(of_one_key[0].key).into_iter())
                }
                _ => self.in_groups(&hashes, groups.locations()),
            };
            presences.extend(hashes.iter().map(|hash| found[hash]));
        }
        presences
    }

    fn in_groups(
        &self,
        hashes: &[u64],
        groups: impl Iterator<Item = Location>,
    ) -> AHashMap<u64, Presence> {
        let absent = hashes.iter().map(|&hash| (hash, Presence::Absent));
        let mut presences: AHashMap<_, _> = absent.collect();
        let mut is_in_doubt = false;
        for group in groups {
            for column in self.columns(self.groups.sketches_per_group()) {
                let sketch = self.groups.sketch(CountId { group, column });
                for hash in sketch.held_hashes() {
                    if let Some(presence) = presences.get_mut(hash) {
                        *presence = Presence::Present;
                    }
                }
                // One doubt is enough for a note, so later registers are spared the search.
                if is_in_doubt || sketch.registers().is_none() {
                    continue;
                }
                for (&hash, presence) in &mut presences {
                    if *presence == Presence::Absent && sketch.may_have(hash) {
                        *presence = Presence::Possible;
                        is_in_doubt = true;
                    }
                }
            }
        }
        presences
    }
}
