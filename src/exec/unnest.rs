//! Gives each element of a row's lists a row of its own, as SQL's `UNNEST` does.
//!
//! Slots that lie in one list, such as `items[].sku` and `items[].price`, stay side by side. The
//! elements of different lists come in every combination. That may be very many rows, so they come in
//! batches.

use bumpalo::Bump;

use super::prepare::Preparation;
use super::tools::Tools;
use crate::base::error::{Error, Result};
use crate::column::{Batch, Column, Recorder, Selection, Validity};
use crate::plan::Plan;

const MAX_BATCH_ROWS: usize = 2048;
/// So many elements of a list are taken at once.
const STEP: usize = 8;

/// Takes apart the lists of some slots.
pub(super) struct Unnester<'p> {
    /// Each comes after its parent.
    lists: Vec<NestedList>,
    /// So many of the first are those of the group's key.
    key_lists: usize,
    /// Each slot, and the *layer* of its values: 0 is the rows, and `n + 1` the elements of list `n`.
    slots: Vec<(usize, usize)>,
    /// The slots that have no list, and are repeated for each element.
    repeated_slots: Vec<usize>,
    preparation: Preparation<'p>,
    arena: Bump,
}

/// One `[]` of some slots.
struct NestedList {
    /// The layer that it is in.
    parent: usize,
    /// One of those slots, and the level that the list has there.
    slot: usize,
    level: usize,
}

/// Rows that are made of elements.
pub(super) struct Elements<'a> {
    pub(super) batch: Batch<'a>,
    /// Those whose values are not bad.
    pub(super) good_rows: Selection<'a>,
    /// For each, the row that it is made of.
    pub(super) origins: &'a [u32],
    /// Whether it is the first that its origin gives to its group.
    pub(super) is_first: Validity<'a>,
}

/// For each layer so far, the index that each of some rows has in it.
type Indexes = Vec<Vec<u32>>;

impl<'p> Unnester<'p> {
    /// `None` if no slot has a list. Other slots than these are left empty.
    pub(super) fn new(plan: &'p Plan, key_slots: &[usize], other_slots: &[usize]) -> Option<Self> {
        let mut names = Vec::new();
        let mut lists = Vec::new();
        let mut slots = Vec::new();
        let mut repeated_slots = Vec::new();
        let mut key_lists = 0;
        for (place, &slot) in key_slots.iter().chain(other_slots).enumerate() {
            let mut layer = 0;
            for (level, name) in plan.slots[slot].lists.iter().enumerate() {
                let known = names.iter().position(|&known| known == name);
                if known.is_none() {
                    names.push(name);
                    lists.push(NestedList {
                        parent: layer,
                        slot,
                        level,
                    });
                }
                layer = known.map_or(lists.len(), |index| index + 1);
            }
            if layer == 0 {
                repeated_slots.push(slot);
            } else if !slots.contains(&(slot, layer)) {
                slots.push((slot, layer));
            }
            if place < key_slots.len() {
                key_lists = lists.len();
            }
        }
        (!lists.is_empty()).then(|| Self {
            preparation: Preparation::new(plan, slots.iter().map(|&(slot, _)| slot).collect()),
            lists,
            key_lists,
            slots,
            repeated_slots,
            arena: Bump::new(),
        })
    }

    /// Gives `visit` the elements of the selected `rows`.
    pub(super) fn unnest(
        &mut self,
        source: &Batch,
        rows: Selection,
        tools: &mut Tools,
        recorder: &mut Recorder,
        mut visit: impl FnMut(Elements, &mut Tools, &mut Recorder) -> Result<()>,
    ) -> Result<()> {
        let list_of = |slot: usize| {
            source.lists[slot].ok_or_else(|| Error::internal("a slot lacks its list"))
        };
        let mut levels = Vec::new();
        for list in &self.lists {
            levels.push(Level {
                parent: list.parent,
                starts: list_of(list.slot)?.starts[list.level],
            });
        }
        for &(slot, layer) in &self.slots {
            let elements = levels[layer - 1].starts.last();
            if list_of(slot)?
                .starts
                .last()
                .and_then(|starts| starts.last())
                != elements
            {
                return Err(Error::input(
                    "two fields of one list differ in their number of elements",
                ));
            }
        }

        let rows = (0..rows.len())
            .map(|index| rows.row(index) as u32)
            .collect();
        expand(&levels, &vec![rows], &mut |indexes| {
            self.arena.reset();
            let arena = &self.arena;
            let origins = Selection::Rows(&indexes[0]);
            let mut batch = Batch {
                ids: origins.take(source.ids, arena),
                columns: vec![Column::missing(origins.len()); source.columns.len()],
                lists: Vec::new(),
                arena,
                ..*source
            };
            for &slot in &self.repeated_slots {
                batch.columns[slot] = source.columns[slot].take(origins, arena);
            }
            for &(slot, layer) in &self.slots {
                batch.columns[slot] = list_of(slot)?
                    .values
                    .take(Selection::Rows(&indexes[layer]), arena);
            }
            let is_good = self
                .preparation
                .apply(&mut batch, &mut tools.times, recorder);
            let elements = Elements {
                good_rows: batch.all_rows().narrow_to(is_good, arena),
                batch,
                origins: &indexes[0],
                is_first: find_firsts(&levels, self.key_lists, indexes, arena),
            };
            visit(elements, tools, recorder)
        })
    }
}

/// A list in one batch.
struct Level<'a> {
    parent: usize,
    starts: &'a [u32],
}

/// Adds a layer to `indexes` for each level that they lack, and gives `visit` the results.
fn expand(
    levels: &[Level],
    indexes: &Indexes,
    visit: &mut dyn FnMut(&Indexes) -> Result<()>,
) -> Result<()> {
    let Some(level) = levels.get(indexes.len() - 1) else {
        return visit(indexes);
    };
    let mut origins = Vec::with_capacity(MAX_BATCH_ROWS);
    let mut elements = Vec::with_capacity(MAX_BATCH_ROWS);
    let mut flush = |origins: &mut Vec<u32>, elements: &mut Vec<u32>| {
        let repeat = |layer: &Vec<u32>| {
            origins
                .iter()
                .map(|&origin| layer[origin as usize])
                .collect()
        };
        let mut expanded: Indexes = indexes.iter().map(repeat).collect();
        expanded.push(elements.clone());
        origins.clear();
        elements.clear();
        expand(levels, &expanded, visit)
    };
    for (origin, &parent) in (0..).zip(&indexes[level.parent]) {
        let mut next = level.starts[parent as usize];
        let end = level.starts[parent as usize + 1];
        // A step of a fixed size takes most lists whole, so that their lengths need not be predicted.
        while next < end {
            let taken = (end - next).min(STEP as u32);
            let len = elements.len() + taken as usize;
            origins.extend_from_slice(&[origin; STEP]);
            elements.extend_from_slice(&std::array::from_fn::<_, STEP, _>(|offset| {
                next.wrapping_add(offset as u32)
            }));
            origins.truncate(len);
            elements.truncate(len);
            next += taken;
            if len + STEP > MAX_BATCH_ROWS {
                flush(&mut origins, &mut elements)?;
            }
        }
    }
    if elements.is_empty() {
        return Ok(());
    }
    flush(&mut origins, &mut elements)
}

/// Which rows have the first element of each level after the `skipped` ones.
fn find_firsts<'a>(
    levels: &[Level],
    skipped: usize,
    indexes: &Indexes,
    arena: &'a Bump,
) -> Validity<'a> {
    if skipped == levels.len() {
        return None;
    }
    let is_first = arena.alloc_slice_fill_copy(indexes[0].len(), true);
    for (level, elements) in levels.iter().zip(&indexes[1..]).skip(skipped) {
        for ((is_first, &element), &parent) in is_first
            .iter_mut()
            .zip(elements)
            .zip(&indexes[level.parent])
        {
            *is_first &= element == level.starts[parent as usize];
        }
    }
    Some(is_first)
}
