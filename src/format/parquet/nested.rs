//! Makes a column or a list of the entries that a nested column's leaves have for some rows.

use std::ops::Range;

use bumpalo::Bump;
use parquet::schema::types::SchemaDescriptor;

use super::Checked;
use super::repeated::Entries;
use super::route::{Hop, Node, Step, Within};
use crate::base::bytes::same_bytes;
use crate::column::{Column, List, Scalars, Selection, Text, Values};

/// In place of an element that a list or a map lacks.
const ABSENT: u32 = u32::MAX;

/// Follows `steps` in so many `rows`. The first of `leaves` has the values, and the others the keys of
/// the steps that take one. If no step takes each element, the list has no levels, and its values are a
/// plain column. `on_key` is called if all keys are found in some row.
pub(super) fn follow<'a>(
    steps: &[Step],
    leaves: &[Entries<'a>],
    rows: usize,
    arena: &'a Bump,
    on_key: impl FnOnce(),
) -> Checked<List<'a>> {
    let mut key_leaves = leaves[1..].iter();
    let mut levels: Vec<&[u32]> = Vec::new();
    // The elements that the steps so far lead to. `None` stands for all.
    let mut chosen: Option<Vec<u32>> = None;
    let mut parents = rows as u32;
    let mut has_keys = true;
    for (level, step) in (1..).zip(steps) {
        let starts = starts_at(level, leaves[0].repetitions, parents, arena);
        let elements = starts[parents as usize];
        let children = |parent: u32| match parent {
            ABSENT => 0..0,
            _ => starts[parent as usize]..starts[parent as usize + 1],
        };
        let pick = |pick_one: &dyn Fn(Range<u32>) -> Option<u32>| -> Vec<u32> {
            let child_of = |parent| pick_one(children(parent)).unwrap_or(ABSENT);
            match &chosen {
                Some(chosen) => chosen.iter().copied().map(child_of).collect(),
                None => (0..parents).map(child_of).collect(),
            }
        };
        match (step, &chosen) {
            (Step::Each, None) => levels.push(starts),
            (Step::Each, Some(parents)) => {
                let mut own_starts = vec![0];
                let mut own = Vec::new();
                for children in parents.iter().copied().map(children) {
                    own.extend(children.is_empty().then_some(ABSENT));
                    own.extend(children);
                    own_starts.push(own.len() as u32);
                }
                levels.push(arena.alloc_slice_copy(&own_starts));
                chosen = Some(own);
            }
            (&Step::Index(index), _) => chosen = Some(pick(&|mut children| children.nth(index))),
            (Step::Key { key, .. }, _) => {
                let keys = key_leaves
                    .next()
                    .filter(|keys| keys.repetitions.len() == elements as usize);
                let keys = keys.ok_or("a map has other numbers of keys and values")?;
                let is_key = find_key(keys.values, key.as_bytes(), arena);
                let found = pick(&|mut children| children.rfind(|&child| is_key[child as usize]));
                has_keys = found.iter().any(|&element| element != ABSENT);
                chosen = Some(found);
            }
        }
        parents = elements;
    }
    if has_keys {
        on_key();
    }
    let values = leaves[0].values;
    Ok(List {
        values: chosen.map_or(values, |chosen| take_present(values, &chosen, arena)),
        starts: arena.alloc_slice_copy(&levels),
    })
}

/// Where the elements at `level` start, for each of so many `parents` at the level before.
fn starts_at<'a>(level: u8, repetitions: &[u8], parents: u32, arena: &'a Bump) -> &'a [u32] {
    let starts = arena.alloc_slice_fill_copy(parents as usize + 1, 0);
    let mut parent = 0;
    let mut elements = 0;
    for &repetition in repetitions {
        starts[parent] = elements;
        parent += usize::from(repetition < level);
        elements += u32::from(repetition <= level);
    }
    starts[parent] = elements;
    starts
}

/// Whether each of `keys` is `key`.
fn find_key<'a>(keys: Column<'a>, key: &[u8], arena: &'a Bump) -> &'a [bool] {
    if let Column::Coded { dictionary, codes } = keys
        && dictionary.len() <= codes.len()
    {
        let verdicts: Vec<_> = dictionary.texts().iter().map(|text| text == key).collect();
        return arena.alloc_slice_fill_iter(codes.iter().map(|&code| verdicts[code as usize]));
    }
    let cells = keys.to_text(arena).cells;
    arena.alloc_slice_fill_iter(cells.iter().map(|cell| same_bytes(cell, key)))
}

/// The `chosen` values, of which the absent ones are missing.
fn take_present<'a>(values: Column<'a>, chosen: &[u32], arena: &'a Bump) -> Column<'a> {
    if let Column::Coded { dictionary, codes } = values {
        let null_code = dictionary.len() as u32 - 1;
        let code_of = |&index: &u32| codes.get(index as usize).copied().unwrap_or(null_code);
        let codes = arena.alloc_slice_fill_iter(chosen.iter().map(code_of));
        return Column::Coded { dictionary, codes };
    }
    Column::Flat(match values.flatten(arena) {
        Values::Text(text) => {
            let cell_of =
                |&index: &u32| text.cells.get(index as usize).copied().unwrap_or_default();
            Values::Text(Text {
                cells: arena.alloc_slice_fill_iter(chosen.iter().map(cell_of)),
                may_be_empty: true,
                ..text
            })
        }
        Values::Scalars(scalars) => {
            let any: Vec<_> = chosen
                .iter()
                .map(|&index| if index == ABSENT { 0 } else { index })
                .collect();
            let is_valid = |&index: &u32| index != ABSENT && scalars.is_valid(index as usize);
            Values::Scalars(Scalars {
                validity: Some(arena.alloc_slice_fill_iter(chosen.iter().map(is_valid))),
                ..scalars.take(Selection::Rows(&any), arena)
            })
        }
    })
}

/// For each definition level of a leaf, how many levels such an entry would lack if every field from its
/// column down were optional. So writers agree on it, whatever they declare as required.
pub(super) fn lacking_levels(schema: &SchemaDescriptor, leaf: usize) -> Vec<u8> {
    let mut lacking = None;
    Node::root_of(schema).visit_leaves(&mut Vec::new(), &mut |visited, hops| {
        if visited == leaf {
            lacking = Some(lacking_along(hops));
        }
    });
    // The leaves of a variant have one layout.
    lacking.unwrap_or_else(|| {
        (0..=schema.column(leaf).max_def_level() as u8)
            .rev()
            .collect()
    })
}

fn lacking_along(hops: &[Hop]) -> Vec<u8> {
    let is_member = |hop: &Hop| matches!(hop.to, Within::Member(_));
    let column_hops = hops.iter().take_while(|hop| is_member(hop)).count();
    // From the leaf up. A list that has an element is a level, and so is a value that is not null.
    let mut lacking = vec![0];
    let mut levels = 0u8;
    for (index, hop) in hops.iter().enumerate().rev() {
        // Within a struct that is null, the column is just null.
        if index + 1 >= column_hops {
            levels = levels.saturating_add(1);
        }
        if hop.is_optional {
            lacking.push(levels);
        }
        if !is_member(hop) {
            levels = levels.saturating_add(1);
            lacking.push(levels);
        }
    }
    lacking.reverse();
    lacking
}

/// What [`whole_values`] makes of a null, in a column whose leaves have these [`lacking_levels`].
pub(super) fn whole_null(lacking: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut text = Vec::new();
    for levels in lacking {
        write_entry(0, levels[0], b"", &mut text);
    }
    text
}

#[inline(always)]
fn write_entry(repetition: u8, lacking: u8, cell: &[u8], text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    for number in [repetition.into(), lacking.into(), cell.len()] {
        text.extend_from_slice(digits.format(number).as_bytes());
        text.push(b':');
    }
    text.extend_from_slice(cell);
    text.push(b';');
}

/// For each row, a text that differs wherever some leaf does. Each leaf comes with its [`lacking_levels`].
pub(super) fn whole_values<'a>(
    leaves: &[(Entries<'a>, &Vec<u8>)],
    rows: usize,
    arena: &'a Bump,
) -> Column<'a> {
    let texts: Vec<_> = leaves
        .iter()
        .map(|(leaf, _)| leaf.values.to_text(arena).cells)
        .collect();
    let mut next_entries = vec![0; leaves.len()];
    let mut text = Vec::new();
    let cells = arena.alloc_slice_fill_with(rows, |_| {
        text.clear();
        for (((leaf, lacking), cells), next) in leaves.iter().zip(&texts).zip(&mut next_entries) {
            let later = leaf.repetitions[*next + 1..].iter();
            let end = *next + 1 + later.take_while(|&&level| level > 0).count();
            for entry in std::mem::replace(next, end)..end {
                let lacking = lacking
                    .get(usize::from(leaf.definitions[entry]))
                    .copied()
                    .unwrap_or(0);
                write_entry(leaf.repetitions[entry], lacking, cells[entry], &mut text);
            }
        }
        &*arena.alloc_slice_copy(&text)
    });
    Text::new(cells).into()
}
