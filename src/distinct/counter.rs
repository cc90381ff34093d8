//! What every way of counting implements.

use bumpalo::Bump;

use crate::base::error::Result;
use crate::column::Selection;

/// The group of each of some values.
#[derive(Clone, Copy)]
pub(crate) enum GroupIndexes<'a> {
    /// All are in this group.
    One(u32),
    /// One for each value.
    Each(&'a [u32]),
}

impl<'a> GroupIndexes<'a> {
    /// The groups of the selected values.
    pub(crate) fn take(self, selection: Selection, arena: &'a Bump) -> Self {
        match self {
            Self::One(_) => self,
            Self::Each(groups) => Self::Each(selection.take(groups, arena)),
        }
    }

    /// The same values, with each group under the index that `indexes` has for it.
    pub(crate) fn translate<'t>(self, indexes: &[u32], arena: &'t Bump) -> GroupIndexes<'t> {
        match self {
            Self::One(group) => GroupIndexes::One(indexes[group as usize]),
            Self::Each(groups) => GroupIndexes::Each(
                arena.alloc_slice_fill_iter(groups.iter().map(|&group| indexes[group as usize])),
            ),
        }
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> u32 {
        match self {
            Self::One(group) => group,
            Self::Each(groups) => groups[index],
        }
    }
}

/// Keeps the state of all groups, for each count that a query asks for.
pub(crate) trait Counter {
    /// What it needs of a value: its hash, or the value itself.
    type Value<'v>;

    /// Adds values, each to the `count` of its group.
    fn add(&mut self, groups: GroupIndexes, count: usize, values: &[Self::Value<'_>])
    -> Result<()>;
}

/// A counter that lies in a table of groups. Each worker has its own, and they are merged.
///
/// The exact sets are no such counter: all workers share them, and they spill by themselves.
pub(crate) trait TableCounter {
    /// Adds empty groups until there are so many.
    fn grow_to(&mut self, groups: usize);

    /// Whether the group has been given nothing.
    fn is_blank(&self, group: u32) -> bool;

    /// Adds the state of a group in `other`, which may lose it.
    fn absorb_group(&mut self, group: u32, other: &mut Self, other_group: u32);

    /// The memory that it is charged.
    fn bytes(&self) -> usize;
}
