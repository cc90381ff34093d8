//! The sketches of all groups, as a counter.

use super::counter::{Counter, GroupIndexes, TableCounter};
use super::sketch::{Addition, SketchList, SketchParams, SketchView};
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

    /// Adds the first hash of each group from `first_new` on, which have had none and come in order.
    /// Returns the others, for [`SketchList::add_blocks`].
    pub(crate) fn add_firsts(
        &mut self,
        groups: &[u32],
        mut first_new: u32,
        count: usize,
        hashes: &[u64],
    ) -> Vec<Addition> {
        let mut others =
            Vec::with_capacity(groups.iter().filter(|&&group| group < first_new).count());
        for (&group, &hash) in groups.iter().zip(hashes) {
            let index = self.index_of(group, count);
            if group >= first_new {
                self.list.add_first(index, hash);
                first_new = group + 1;
            } else {
                others.push(Addition {
                    index: index as u32,
                    hash,
                });
            }
        }
        others
    }

    /// Notes that so many values were read which their groups had been given before.
    pub(crate) fn add_repeats(&mut self, groups: GroupIndexes, count: usize, repeats: usize) {
        match groups {
            GroupIndexes::One(group) => self.list.add_repeats(self.index_of(group, count), repeats),
            GroupIndexes::Each(groups) => {
                for &group in groups {
                    self.list.add_repeats(self.index_of(group, count), 1);
                }
            }
        }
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
                let counts = self.counts as u32;
                let addition_of = |(&group, &hash)| Addition {
                    index: group * counts + count as u32,
                    hash,
                };
                self.list
                    .add_each(groups.iter().zip(hashes).map(addition_of));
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

    fn is_blank(&self, group: u32) -> bool {
        (0..self.counts).all(|count| self.list.values(self.index_of(group, count)) == 0)
    }

    fn absorb_group(&mut self, group: u32, other: &mut Self, other_group: u32) {
        for count in 0..self.counts {
            let other_index = other.index_of(other_group, count);
            self.list
                .absorb(self.index_of(group, count), &mut other.list, other_index);
        }
    }

    fn bytes(&self) -> usize {
        self.list.bytes()
    }
}
