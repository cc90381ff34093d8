//! The sketches of all groups, as a counter.

use super::counter::{Counter, GroupIndexes, TableCounter};
use super::sketch::{SketchList, SketchParams, SketchView};
use crate::base::error::Result;

/// A sketch for each count of each group.
pub(crate) struct Sketches {
    /// All those of the first group, then all of the second, and so on.
    pub(crate) list: SketchList,
    /// The number of sketches in a group, which is zero under `--exact`.
    pub(crate) counts: usize,
}

impl Sketches {
    pub(crate) fn new(counts: usize, params: SketchParams) -> Self {
        Self {
            list: SketchList::new(params),
            counts,
        }
    }

    /// Where in the list a sketch is.
    #[inline(always)]
    pub(crate) fn index_of(&self, group: u32, count: usize) -> usize {
        group as usize * self.counts + count
    }

    /// Nothing may have been added since the list was finished.
    #[inline]
    pub(crate) fn get(&self, group: u32, count: usize) -> SketchView<'_> {
        self.list.get(self.index_of(group, count))
    }

    /// `sketch` has at least the precision and the rank limit of these.
    pub(crate) fn merge(&mut self, group: u32, count: usize, sketch: SketchView) {
        self.list.merge(self.index_of(group, count), sketch);
    }
}

impl Counter for Sketches {
    type Value<'v> = u64;

    fn add(&mut self, groups: GroupIndexes, count: usize, hashes: &[u64]) -> Result<()> {
        match groups {
            GroupIndexes::One(group) => self.list.add_all(self.index_of(group, count), hashes),
            GroupIndexes::Each(groups) => {
                let counts = self.counts;
                let indexes = groups.iter().map(|&group| group as usize * counts + count);
                self.list.add_each(indexes, hashes);
            }
            GroupIndexes::Scattered {
                groups,
                mut first_new,
            } => {
                for (&group, &hash) in groups.iter().zip(hashes) {
                    let index = self.index_of(group, count);
                    if group >= first_new {
                        self.list.add_first(index, hash);
                        first_new = group + 1;
                    } else {
                        self.list.add_later(index, hash);
                    }
                }
            }
        }
        Ok(())
    }
}

impl TableCounter for Sketches {
    #[inline(always)]
    fn grow_to(&mut self, groups: usize) {
        self.list.grow_to(groups * self.counts);
    }

    fn add_repeats(&mut self, group: u32, count: usize, repeats: usize) {
        if self.counts > 0 {
            self.list.add_repeats(self.index_of(group, count), repeats);
        }
    }

    fn merge_group(&mut self, group: u32, other: &Self, other_group: u32) {
        for count in 0..self.counts {
            self.merge(group, count, other.get(other_group, count));
        }
    }

    fn bytes(&self) -> usize {
        self.list.bytes()
    }
}
