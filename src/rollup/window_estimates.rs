//! Estimates the union of each window, by sliding one union along the steps.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::estimate_list::{EstimateList, Inexact, fill};
use super::parallelism::min_tasks_per_thread;
use super::windows::Windows;
use crate::base::error::{Error, Result};
use crate::distinct::sketch::{Buckets, Estimate, SketchView, SlidingUnion, sliding_union_bytes};
use crate::exec::{CountId, Groups, OnDiskSketches};

/// A task must first merge the window that it starts in, so there are few for each thread.
const TASKS_PER_THREAD: usize = 2;

/// The sketches of one column, by step.
struct ColumnBuckets<'w> {
    windows: &'w Windows<'w>,
    column: usize,
    /// The first failure to read from the disk.
    failure: OnceLock<Error>,
}

impl ColumnBuckets<'_> {
    #[inline]
    fn get(&self, step: usize) -> SketchView<'_> {
        self.windows.steps.sketch(step, self.column)
    }

    /// The sketches on disk, if they have a part of the step's sketch, and the count to ask for.
    #[inline]
    fn on_disk_of(&self, step: usize) -> Option<(&dyn OnDiskSketches, CountId)> {
        let steps = &self.windows.steps;
        let id = CountId {
            group: steps.locations[step],
            column: self.column,
        };
        Some((steps.groups.on_disk_of(id)?, id))
    }
}

impl Buckets for ColumnBuckets<'_> {
    #[inline]
    fn hashes(&self, step: usize) -> Option<&[u64]> {
        let sketch = self.get(step);
        let has_registers = sketch.registers().is_some() || self.on_disk_of(step).is_some();
        (!has_registers).then(|| sketch.held_hashes())
    }

    #[inline]
    fn read(&self, step: usize, read: impl FnOnce(SketchView)) {
        let Some((on_disk, id)) = self.on_disk_of(step) else {
            return read(self.get(step));
        };
        let mut whole = self.get(step).to_sketch();
        if let Err(error) = on_disk.merge_into(id, &mut whole) {
            self.failure.get_or_init(|| error);
        }
        read(whole.view(&mut Vec::new()));
    }
}

/// The memory of one sliding union. Each thread that is at work has one.
pub(super) fn union_bytes(groups: &Groups) -> usize {
    sliding_union_bytes(groups.schema.params, groups.bytes())
}

/// The estimate of each window, by the index of its count. `spare_bytes` are free for the unions of
/// further threads.
pub(super) fn window_estimates(windows: &Windows, spare_bytes: usize) -> Result<EstimateList> {
    let groups = windows.steps.groups;
    let mut estimates = EstimateList::exact(vec![0; groups.count_len()]);
    for column in 0..groups.columns() {
        let buckets = ColumnBuckets {
            windows,
            column,
            failure: OnceLock::new(),
        };
        let mut by_step = slide(&buckets, spare_bytes);
        apply_known_bounds(&buckets, &mut by_step);
        if let Some(error) = buckets.failure.into_inner() {
            return Err(error);
        }

        let index_of = |step: usize| {
            let group = windows.steps.locations[step];
            groups.index_of_count(CountId { group, column })
        };
        for (step, &distinct) in by_step.distinct.iter().enumerate() {
            estimates.distinct[index_of(step)] = distinct;
        }
        for Inexact { index, estimate } in by_step.inexact {
            let index = index_of(index);
            estimates.inexact.push(Inexact { index, estimate });
        }
    }
    estimates
        .inexact
        .sort_unstable_by_key(|inexact| inexact.index);
    Ok(estimates)
}

/// The estimate of the union of each step's window.
fn slide(buckets: &ColumnBuckets, spare_bytes: usize) -> EstimateList {
    let windows = buckets.windows;
    let groups = windows.steps.groups;
    let tasks = TASKS_PER_THREAD * rayon::current_num_threads();
    let task_steps = windows.len().div_ceil(tasks).max(1);
    let slide_part = |(task, part): (usize, &mut [u64])| {
        let mut union = SlidingUnion::new(groups.schema.params, buckets);
        fill(part, task * task_steps, |step| {
            union.estimate(windows.window(step))
        })
    };
    let least_tasks = min_tasks_per_thread(tasks, union_bytes(groups), spare_bytes);
    let mut distinct = vec![0; windows.len()];
    let inexact = distinct
        .par_chunks_mut(task_steps)
        .enumerate()
        .with_min_len(least_tasks)
        .flat_map_iter(slide_part)
        .collect();
    EstimateList { distinct, inexact }
}

/// Keeps each estimate within what is known for sure.
fn apply_known_bounds(buckets: &ColumnBuckets, by_step: &mut EstimateList) {
    let windows = buckets.windows;
    let mut values = ValuesInWindow::default();
    let mut previous: Option<Inexact> = None;
    for inexact in &mut by_step.inexact {
        let step = inexact.index;
        let mut estimate = inexact.estimate;
        // A window that has only grown cannot count less. But where the union turns from hashes to
        // registers, its estimate may come out below the last exact count.
        if step > 0 && windows.starts[step] == windows.starts[step - 1] {
            estimate = estimate.at_least(match previous {
                Some(previous) if previous.index == step - 1 => previous.estimate,
                _ => Estimate::exact(by_step.distinct[step - 1]),
            });
        }
        previous = Some(Inexact {
            index: step,
            estimate,
        });
        inexact.estimate = estimate.at_most(values.slide_to(step, buckets));
        by_step.distinct[step] = inexact.estimate.distinct;
    }
}

/// How many values went into a range of steps, repeats included.
#[derive(Default)]
struct ValuesInWindow {
    start: usize,
    end: usize,
    /// It is this wide because each saved sketch claims `u64::MAX` values.
    sum: u128,
}

impl ValuesInWindow {
    /// Returns the number for the window of `step`, which is later than in the last call.
    fn slide_to(&mut self, step: usize, buckets: &ColumnBuckets) -> u64 {
        let window = buckets.windows.window(step);
        for expired in self.start..window.start.min(self.end) {
            self.sum -= u128::from(buckets.get(expired).values);
        }
        for added in self.end.max(window.start)..window.end {
            self.sum += u128::from(buckets.get(added).values);
        }
        self.start = window.start;
        self.end = window.end;
        self.sum.try_into().unwrap_or(u64::MAX)
    }
}
