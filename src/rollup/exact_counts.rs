//! Reads the true counts off the exact sets.

use super::estimate_list::EstimateList;
use super::estimates::Figures;
use super::occurrences::{Occurrence, Occurrences};
use super::options::RollupOptions;
use super::sums::{Adder, Sums};
use super::windows::Windows;
use crate::base::error::Result;
use crate::distinct::exact::{Distinct, ExactSets};
use crate::distinct::sketch::Estimate;
use crate::exec::{CountId, Groups};

pub(super) fn exact_counts(
    groups: &Groups,
    options: &RollupOptions,
    windows: Option<&Windows>,
    sets: &mut ExactSets,
) -> Result<Figures> {
    if !options.unites_groups() {
        options.reserve(groups, 0)?;
        let sums = Sums::new(groups.count_len());
        sets.visit(|distinct| add_group_counts(distinct, groups, &sums))?;
        return Ok(Figures {
            counts: EstimateList::exact(sums.into_vec()),
            totals: Vec::new(),
        });
    }
    options.reserve(groups, Windows::bytes(groups))?;
    let single_groups;
    let windows = if let Some(windows) = windows {
        windows
    } else {
        single_groups = Windows::of_single_groups(groups);
        &single_groups
    };
    let counter = UnionCounter::new(windows);
    sets.visit(|distinct| counter.add(distinct))?;
    Ok(counter.into_figures(options))
}

/// Adds the values of one partition to the counts of their groups.
fn add_group_counts(distinct: &Distinct, groups: &Groups, sums: &Sums) {
    let mut adder = sums.adder();
    if groups.count_len() == 1 {
        adder.add(0, distinct.len());
    } else {
        let numbers = groups.series_numbers();
        for found in distinct.counts() {
            let id = numbers.count_of(found.series);
            adder.add(groups.index_of_count(id), found.count);
        }
    }
}

/// Counts the distinct values of every window, and of all groups together.
///
/// A value counts once in each window that holds any of its groups. Those windows are a few ranges
/// of steps. So each range adds one at its start and takes one away at its end, and a running sum
/// over the steps gives the counts.
struct UnionCounter<'w> {
    groups: &'w Groups,
    windows: &'w Windows<'w>,
    steps_by_index: Vec<u32>,
    expiries: Vec<u32>,
    /// By how much each count differs from that of the step before: all columns of the first step,
    /// then all of the second, and so on, to one step past the last.
    changes: Sums,
    /// One for each column.
    totals: Sums,
}

impl<'w> UnionCounter<'w> {
    fn new(windows: &'w Windows<'w>) -> Self {
        let groups = windows.steps.groups;
        Self {
            groups,
            windows,
            steps_by_index: windows.steps.positions_by_index(),
            expiries: windows.expiries(),
            changes: Sums::new((windows.len() + 1) * groups.columns()),
            totals: Sums::new(groups.columns()),
        }
    }

    /// Adds the values of one partition.
    fn add(&self, distinct: &Distinct) {
        let occurrences = Occurrences::of(distinct.entries(), self.groups, &self.steps_by_index);
        let expiry_of = |occurrence: &Occurrence| self.expiries[occurrence.step() as usize];
        let expiries: Vec<_> = occurrences.all.iter().map(expiry_of).collect();

        let mut totals = self.totals.adder();
        let mut changes = self.changes.adder();
        let mut expiries = &expiries[..];
        for (column, of_one_value) in occurrences.by_value() {
            totals.add(column, 1);
            self.add_ranges(of_one_value, expiries, column, &mut changes);
            expiries = &expiries[of_one_value.len()..];
        }
    }

    /// Counts one value in all windows that hold it. `expiries` starts with those of its steps.
    #[inline]
    fn add_ranges(
        &self,
        of_one_value: &[Occurrence],
        expiries: &[u32],
        column: usize,
        changes: &mut Adder,
    ) {
        let index_of = |step: u32| step as usize * self.groups.columns() + column;
        changes.add(index_of(of_one_value[0].step()), 1);
        // The windows before this step have the value from an earlier occurrence.
        let mut end = expiries[0];
        for (occurrence, &expiry) in of_one_value.iter().zip(expiries) {
            if occurrence.step() > end {
                changes.subtract(index_of(end), 1);
                changes.add(index_of(occurrence.step()), 1);
            }
            end = expiry;
        }
        changes.subtract(index_of(end), 1);
    }

    fn into_figures(self, options: &RollupOptions) -> Figures {
        let groups = self.groups;
        let changes = self.changes.into_vec();
        let by_step = changes.chunks(groups.columns());
        let mut running_sums = vec![0u64; groups.columns()];
        let mut counts = vec![0; groups.count_len()];
        for (&group, changes) in self.windows.steps.locations.iter().zip(by_step) {
            for (column, sum) in running_sums.iter_mut().enumerate() {
                *sum = sum.wrapping_add(changes[column]);
                counts[groups.index_of_count(CountId { group, column })] = *sum;
            }
        }
        let mut totals = Vec::new();
        if options.total {
            totals.extend(self.totals.into_vec().into_iter().map(Estimate::exact));
        }
        Figures {
            counts: EstimateList::exact(counts),
            totals,
        }
    }
}
