//! What every way of counting implements.

use bumpalo::Bump;

use crate::base::error::Result;
use crate::column::Selection;

/// The group of each of some values.
#[derive(Clone, Copy)]
pub(crate) enum GroupIndexes<'a> {
    /// All are in this group.
    One(u32),
    /// One for each value, among groups that are few enough to stay in the cache.
    Each(&'a [u32]),
    /// One for each value, among many. Those from `first_new` on have had no value before.
    Scattered { groups: &'a [u32], first_new: u32 },
}

impl<'a> GroupIndexes<'a> {
    /// The groups of the selected values.
    pub(crate) fn take(self, selection: Selection, arena: &'a Bump) -> Self {
        match self {
            Self::One(_) => self,
            Self::Each(groups) => Self::Each(selection.take(groups, arena)),
            Self::Scattered { groups, first_new } => Self::Scattered {
                groups: selection.take(groups, arena),
                first_new,
            },
        }
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> u32 {
        match self {
            Self::One(group) => group,
            Self::Each(groups) | Self::Scattered { groups, .. } => groups[index],
        }
    }
}

/// Keeps the state of all groups, for each count that a query asks for.
pub(crate) trait Counter {
    /// What it needs of a value: its hash, its text, or nothing.
    type Value<'v>;

    /// Adds values, each to the `count` of its group.
    fn add(&mut self, groups: GroupIndexes, count: usize, values: &[Self::Value<'_>])
    -> Result<()>;
}

/// A counter that lies in a table of groups. Each worker has its own, and they are merged.
///
/// The exact sets are no such counter: all workers share them, and they spill by themselves.
pub(crate) trait TableCounter: Counter {
    /// Adds empty groups until there are so many.
    fn grow_to(&mut self, groups: usize);

    /// Notes that so many further values were read which the group had been given before.
    fn add_repeats(&mut self, group: u32, count: usize, repeats: usize);

    /// Adds the state of a group in `other`.
    fn merge_group(&mut self, group: u32, other: &Self, other_group: u32);

    /// The memory that it is charged.
    fn bytes(&self) -> usize;
}
