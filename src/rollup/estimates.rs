//! Reads the counts off the groups' sketches.

use rayon::prelude::*;

use super::estimate_list::{EstimateList, fill};
use super::options::RollupOptions;
use super::window_estimates::{union_bytes, window_estimates};
use super::windows::Windows;
use crate::base::error::Result;
use crate::distinct::sketch::{Estimate, Sketch, SketchParams};
use crate::exec::{CountId, Groups};

/// So many estimates are made by one task.
const TASK_COUNTS: usize = 128;

/// The figures of a result.
pub(super) struct Figures {
    /// By the index of the count.
    pub(super) counts: EstimateList,
    /// One for each column under `--total`, and otherwise none.
    pub(super) totals: Vec<Estimate>,
}

/// The union of some sketches.
struct Union {
    sketch: Sketch,
    /// As in [`SketchView::values`](crate::distinct::sketch::SketchView::values).
    values: u64,
}

pub(super) fn estimates(
    groups: &Groups,
    options: &RollupOptions,
    windows: Option<&Windows>,
) -> Result<Figures> {
    let counts = if let Some(windows) = windows {
        let spare_bytes = options.reserve(groups, Windows::bytes(groups) + union_bytes(groups))?;
        window_estimates(windows, spare_bytes)?
    } else {
        options.reserve(groups, 0)?;
        group_estimates(groups)
    };
    let mut totals = Vec::new();
    if options.total {
        for column in 0..groups.columns() {
            totals.push(total(groups, options, column, &counts)?);
        }
    }
    Ok(Figures { counts, totals })
}

/// The estimate of each group by itself.
fn group_estimates(groups: &Groups) -> EstimateList {
    let fill_part = |(number, part): (usize, &mut [u64])| {
        let first_index = number * TASK_COUNTS;
        let mut id = groups.count_at(first_index);
        fill(part, first_index, |index| {
            if index > first_index {
                id = groups.count_after(id);
            }
            groups.sketch(id).estimate()
        })
    };
    let mut distinct = vec![0; groups.count_len()];
    let parts = distinct.par_chunks_mut(TASK_COUNTS).enumerate();
    let inexact = parts.flat_map_iter(fill_part).collect();
    EstimateList { distinct, inexact }
}

/// The estimate for the union of all groups. `counts` are those of the groups or their windows.
fn total(
    groups: &Groups,
    options: &RollupOptions,
    column: usize,
    counts: &EstimateList,
) -> Result<Estimate> {
    let union = union_of_all(groups, column)?;
    let mut total = union.sketch.estimate();
    // The last window of `--cumulative` is this same union, so the total is no lower than any.
    if options.has_windows() {
        for index in (column..groups.count_len()).step_by(groups.columns()) {
            total = total.at_least(counts.get(index));
        }
    }
    Ok(total.at_most(union.values))
}

fn union_of_all(groups: &Groups, column: usize) -> Result<Union> {
    let empty = || Union::empty(groups.schema.params);
    groups
        .par_locations()
        .try_fold(empty, |union, group| {
            union.with_count(groups, CountId { group, column })
        })
        .try_reduce(empty, |union, other| Ok(union.with_union(&other)))
}

impl Union {
    fn empty(params: SketchParams) -> Self {
        Self {
            sketch: Sketch::empty(params),
            values: 0,
        }
    }

    fn with_count(mut self, groups: &Groups, id: CountId) -> Result<Self> {
        let other = groups.sketch(id);
        self.sketch.merge_view(other);
        self.values = self.values.saturating_add(other.values);
        if let Some(on_disk) = groups.on_disk_of(id) {
            on_disk.merge_into(id, &mut self.sketch)?;
        }
        Ok(self)
    }

    fn with_union(mut self, other: &Self) -> Self {
        self.sketch.merge(&other.sketch);
        self.values = self.values.saturating_add(other.values);
        self
    }
}
