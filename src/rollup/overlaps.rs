//! What two sides share, group by group.

use ahash::AHashSet;
use rayon::prelude::*;

use super::parallelism::min_tasks_per_thread;
use super::sort::KeyOrder;
use super::sorted_groups::SortedGroups;
use super::sums::Sums;
use crate::base::error::Result;
use crate::distinct::exact::{Distinct, ExactSets};
use crate::distinct::sketch::{Estimate, Overlap};
use crate::exec::{CountId, Groups, SeriesNumbers};

/// The answer of `overlap`.
pub(crate) struct Overlaps<'a> {
    /// Each group has the first side's columns, then the second's.
    pub(crate) sorted: SortedGroups<'a>,
    /// All columns of the first group, then all of the second, and so on.
    pub(crate) figures: Vec<Overlap>,
}

impl<'a> Overlaps<'a> {
    /// The true figures. `sets` have the values of both sides.
    pub(crate) fn exact(groups: &'a Groups, sets: &mut ExactSets) -> Result<Self> {
        let figure_bytes = groups.count_len() * (size_of::<Overlap>() + 3 * size_of::<u64>());
        groups.reserve(figure_bytes, "the groups and their counts")?;
        let sums = [(); 3].map(|()| Sums::new(groups.count_len()));
        sets.visit(|distinct| add_exact(distinct, groups, &sums))?;
        let [in_a, in_b, in_both] = sums.map(Sums::into_vec);

        let sorted = SortedGroups::new(groups, KeyOrder::Natural);
        let mut figures = Vec::with_capacity(groups.count_len());
        for &group in &sorted.locations {
            for column in 0..groups.columns() {
                let index = groups.index_of_count(CountId { group, column });
                figures.push(Overlap {
                    a: in_a[index],
                    b: in_b[index],
                    both: Estimate::exact(in_both[index]),
                });
            }
        }
        Ok(Self { sorted, figures })
    }

    pub(crate) fn estimated(groups: &'a Groups) -> Result<Self> {
        let rows = groups.count_len();
        let figure_bytes = rows * size_of::<Overlap>();
        let spare_bytes = groups.reserve(figure_bytes, "the groups and their counts")?;
        let task_bytes = Overlap::working_bytes(groups.schema.params);
        let sorted = SortedGroups::new(groups, KeyOrder::Natural);
        let figures = (0..rows)
            .into_par_iter()
            .with_min_len(min_tasks_per_thread(rows, task_bytes, spare_bytes))
            .map(|row| overlap_in(&sorted, row))
            .collect();
        Ok(Self { sorted, figures })
    }
}

/// Adds the values of one partition to the sums for the first side, the second, and both.
fn add_exact(distinct: &Distinct, groups: &Groups, sums: &[Sums; 3]) {
    let columns = groups.columns();
    let numbers = SeriesNumbers {
        columns: 2 * columns,
    };
    let [mut in_a, mut in_b, mut in_both] = sums.each_ref().map(Sums::adder);
    // An entry is listed once, so a value that comes twice for one count is on both sides.
    let mut seen = AHashSet::with_capacity(distinct.len() as usize);
    for entry in distinct.entries() {
        let CountId { group, column } = numbers.count_of(entry.series);
        let side = if column < columns {
            &mut in_a
        } else {
            &mut in_b
        };
        let column = column % columns;
        let index = groups.index_of_count(CountId { group, column });
        side.add(index, 1);
        if !seen.insert((index, entry.value)) {
            in_both.add(index, 1);
        }
    }
}

fn overlap_in(sorted: &SortedGroups, row: usize) -> Overlap {
    let columns = sorted.groups.columns();
    let side = |first_column: usize| {
        let view = sorted.sketch(row / columns, first_column + row % columns);
        view.to_sketch()
    };
    Overlap::of(&side(0), &side(columns))
}
