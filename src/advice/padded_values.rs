//! Warns of blanks around values, unless trimming them provably changes no count.
//!
//! The query has kept the padded values. What is left is to find out whether any has a twin: a
//! value of its group that is the same once both are trimmed.

use std::sync::Mutex;

use ahash::{AHashMap, AHashSet};

use crate::base::error::{Result, quoted};
use crate::base::findings::{Findings, Kind};
use crate::base::sys::lock;
use crate::base::tuple;
use crate::distinct::exact::{ExactSets, Value};
use crate::distinct::sketch::Presence;
use crate::exec::{CountId, Groups, SeriesNumbers};
use crate::plan::{Outlook, PaddedCells, PaddedValue, Padding, ResolvedQuery};

const PADDED_VALUE: Kind = Kind::warning("padded value", "cells");
const PADDED_VALUE_SAVED: Kind = Kind::note("padded value saved", "cells");

/// Which other values a value is counted together with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MergeScope {
    OwnGroup,
    /// All groups are counted together too.
    Total,
    /// Groups are counted together with earlier ones, and perhaps in a total.
    Windows,
    /// The groups go to a new file, which can be rolled up and merged.
    NewFile,
    /// The values meet others that are not at hand: saved ones, or those of an overlap's other side.
    Others,
}

/// What trimming would do to one count.
enum Effect<'a> {
    None,
    /// These values would no longer count by themselves.
    Removes(Vec<&'a [u8]>),
    Unknown,
}

/// The padded values of one count whose bare twins are looked for.
struct Search<'a> {
    count: usize,
    values: Vec<PaddedValue<'a>>,
}

pub(crate) fn check(
    query: &ResolvedQuery,
    groups: &Groups,
    exact: Option<&mut ExactSets>,
    scope: MergeScope,
    findings: &mut Findings,
) -> Result<()> {
    let counts = query.watch.padding.counts();
    if counts.is_empty() {
        return Ok(());
    }
    let effects = effects(&counts, groups, exact, scope)?;

    // A column may be in several counts, and is reported once, for the one that fares worst.
    let mut reported = AHashSet::new();
    let mut pairs: Vec<_> = counts.iter().zip(&effects).collect();
    pairs.sort_by_key(|(_, effect)| matches!(effect, Effect::None));
    for (padding, effect) in pairs {
        for (member, cells) in padding.cells.iter().enumerate() {
            let Some(first) = &cells.first else {
                continue;
            };
            if !reported.insert(&first.column) {
                continue;
            }
            match effect {
                Effect::None if scope == MergeScope::NewFile => {
                    const ENDING: &str = ", so that it matches other data in a merge";
                    report(PADDED_VALUE_SAVED, cells, ENDING, findings);
                }
                Effect::None => {}
                Effect::Removes(values) => {
                    let ending = describe_removal(values, padding.cells.len(), member, &first.cell);
                    report(PADDED_VALUE, cells, &ending, findings);
                }
                Effect::Unknown => report(PADDED_VALUE, cells, "", findings),
            }
        }
    }
    Ok(())
}

fn report(kind: Kind, cells: &PaddedCells, ending: &str, findings: &mut Findings) {
    let Some(first) = &cells.first else {
        return;
    };
    let cause = format!(
        "{} in column {} has blanks around it, which count as part of it; --trim strips \
         them{ending}",
        quoted(&first.cell),
        quoted(&first.column)
    );
    findings.add_many(kind, cells.count, first.position, || (first.place, cause));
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

/// One for each count.
fn effects<'a>(
    counts: &'a [Padding],
    groups: &Groups,
    exact: Option<&mut ExactSets>,
    scope: MergeScope,
) -> Result<Vec<Effect<'a>>> {
    let mut effects = Vec::new();
    let mut searches = Vec::new();
    for (count, padding) in counts.iter().enumerate() {
        effects.push(match padding.outlook() {
            Outlook::Drops(value) => Effect::Removes(vec![value]),
            _ if scope == MergeScope::Others => Effect::Unknown,
            Outlook::Harmless => Effect::None,
            Outlook::Unknown => Effect::Unknown,
            Outlook::DependsOn(mut values) => {
                arrange(&mut values, scope);
                let twins = padded_twins(&values);
                if twins.is_empty() {
                    searches.push(Search { count, values });
                }
                Effect::Removes(twins)
            }
        });
    }
    if searches.is_empty() {
        return Ok(effects);
    }
    let found = match exact {
        Some(sets) => search_exact(&searches, sets, groups, scope)?,
        None => search_sketches(&searches, groups, scope),
    };
    for (search, effect) in searches.iter().zip(found) {
        effects[search.count] = effect;
    }
    Ok(effects)
}

/// Sorts the values so that twins are neighbours. Keys that make no difference are emptied.
fn arrange(values: &mut Vec<PaddedValue>, scope: MergeScope) {
    if scope != MergeScope::OwnGroup {
        for value in values.iter_mut() {
            value.key = &[];
        }
    }
    values.sort_unstable();
    values.dedup();
}

/// The values whose twins are padded too.
fn padded_twins<'a>(sorted: &[PaddedValue<'a>]) -> Vec<&'a [u8]> {
    sorted
        .chunk_by(|a, b| a.key == b.key && a.trimmed == b.trimmed)
        .filter(|twins| twins.len() > 1)
        .flatten()
        .map(|twin| twin.value)
        .collect()
}

impl<'a> Effect<'a> {
    fn removing(values: Vec<&'a [u8]>) -> Self {
        if values.is_empty() {
            Self::None
        } else {
            Self::Removes(values)
        }
    }
}

/// The exact sets always know. It takes one more pass over them.
fn search_exact<'a>(
    searches: &[Search<'a>],
    sets: &mut ExactSets,
    groups: &Groups,
    scope: MergeScope,
) -> Result<Vec<Effect<'a>>> {
    let columns = groups.columns();
    let mut padded = AHashMap::new();
    let mut wanted = AHashSet::new();
    for search in searches {
        for value in &search.values {
            let twin = Value::of(&value.trimmed);
            padded.insert((search.count, value.key, twin), value.value);
            wanted.insert(twin);
        }
    }
    let removed = Mutex::new(vec![AHashSet::new(); columns]);
    sets.visit(|distinct| {
        for entry in distinct.find(&wanted) {
            let CountId { group, column } = SeriesNumbers { columns }.count_of(entry.series);
            let key = match scope {
                MergeScope::OwnGroup => groups.key(group),
                _ => &[],
            };
            if let Some(&value) = padded.get(&(column, key, entry.value)) {
                lock(&removed)[column].insert(value);
            }
        }
    })?;
    let removed = lock(&removed);
    let values_of = |search: &Search| removed[search.count].iter().copied().collect();
    let effects = searches.iter().map(values_of).map(Effect::removing);
    Ok(effects.collect())
}

/// A sketch knows while it is small. After that it can still rule some values out.
fn search_sketches<'a>(
    searches: &[Search<'a>],
    groups: &Groups,
    scope: MergeScope,
) -> Vec<Effect<'a>> {
    let mut effects = Vec::new();
    for search in searches {
        let presences = if scope == MergeScope::OwnGroup {
            presences_in_own_group(search, groups)
        } else {
            presences_in_any_group(search, groups)
        };
        let mut removed = Vec::new();
        for (value, &presence) in search.values.iter().zip(&presences) {
            if presence == Presence::Present {
                removed.push(value.value);
            }
        }
        if removed.is_empty() && presences.contains(&Presence::Possible) {
            effects.push(Effect::Unknown);
        } else {
            effects.push(Effect::removing(removed));
        }
    }
    effects
}

/// For each value, whether its group has its twin.
fn presences_in_own_group(search: &Search, groups: &Groups) -> Vec<Presence> {
    let column = search.count;
    let presence_of = |value: &PaddedValue| {
        let Some(group) = groups.find(value.key) else {
            return Presence::Absent;
        };
        let hash = groups.schema.params.hash.of(&value.trimmed);
        groups.sketch(CountId { group, column }).presence_of(hash)
    };
    search.values.iter().map(presence_of).collect()
}

/// For each value, whether any group has its twin.
fn presences_in_any_group(search: &Search, groups: &Groups) -> Vec<Presence> {
    let hash_of = |value: &PaddedValue| groups.schema.params.hash.of(&value.trimmed);
    let hashes: Vec<_> = search.values.iter().map(hash_of).collect();
    let mut presences: AHashMap<_, _> = hashes
        .iter()
        .map(|&hash| (hash, Presence::Absent))
        .collect();
    let mut is_in_doubt = false;
    let column = search.count;
    for group in groups.locations() {
        let sketch = groups.sketch(CountId { group, column });
        for hash in sketch.held_hashes() {
            if let Some(presence) = presences.get_mut(hash) {
                *presence = Presence::Present;
            }
        }
        // One doubt is enough for a warning, so later registers are spared the search.
        if is_in_doubt || sketch.registers().is_none() {
            continue;
        }
        for (&hash, presence) in &mut presences {
            if *presence == Presence::Absent {
                *presence = sketch.presence_of(hash);
                is_in_doubt |= *presence == Presence::Possible;
            }
        }
    }
    hashes.iter().map(|hash| presences[hash]).collect()
}
