//! What two sides share, group by group.

use ahash::AHashSet;
use rayon::prelude::*;

use super::figure::Figure;
use super::parallelism::min_tasks_per_thread;
use super::rows::{Row, Rows};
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
    /// The last two are the bounds of [`Self::BOTH`].
    pub(crate) const FIELDS: [&'static str; 9] = [
        "a",
        "b",
        "union",
        "both",
        "only_a",
        "only_b",
        "jaccard",
        "both_lower",
        "both_upper",
    ];
    pub(crate) const BOTH: usize = 3;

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
                    margin: 0,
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

impl Rows for Overlaps<'_> {
    fn len(&self) -> usize {
        self.figures.len()
    }

    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        let groups = self.sorted.groups;
        row.key = Some(self.sorted.key(number / groups.columns()));
        row.column = number % groups.columns();
        let overlap = self.figures[number];
        let Overlap { a, b, both, margin } = overlap;
        let size = |distinct| Figure::Estimate(Estimate::around(distinct, margin));
        let union = size(overlap.union());
        let jaccard = match Figure::ratio(Figure::Estimate(both), union) {
            Figure::Missing => Figure::Ratio(0.0, [0.0; 2]),
            ratio => ratio,
        };
        row.figures
            .extend([size(a), size(b), union, Figure::Estimate(both)]);
        row.figures
            .extend([size(a - both.distinct), size(b - both.distinct), jaccard]);
        row.figures
            .extend([both.lower, both.upper].map(Figure::Count));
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
