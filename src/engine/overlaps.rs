//! What two sides share, group by group.

use rayon::prelude::*;

use super::Groups;
use crate::sketch::Overlap;

pub(crate) struct Overlaps<'a> {
    /// Each group has the first side's columns, then the second's.
    pub(crate) groups: &'a Groups,
    /// For each rank and column.
    pub(crate) figures: Vec<Overlap>,
}

impl<'a> Overlaps<'a> {
    pub(crate) fn new(groups: &'a Groups) -> Self {
        let of_group = |rank: usize| {
            let (a, b) = groups.tallies(rank).split_at(groups.schema.columns.len());
            a.iter().zip(b).map(|(a, b)| Overlap::of(&a.sketch, &b.sketch))
        };
        Self { groups, figures: (0..groups.len()).into_par_iter().flat_map_iter(of_group).collect() }
    }
}
