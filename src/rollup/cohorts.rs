//! Puts each value in the *cohort* of the first bucket that has it, for `--new` and `retention`.
//!
//! As with [windows](super::windows), each timeline goes by itself. The exact sets know all groups of
//! a value. If they hold only a sample, that gives the share of a group's values that are new, and of a
//! cohort's that come back; the group's own sketch gives their number.

use std::ops::Range;

use super::estimate_list::{EstimateList, fill};
use super::estimates::{Figures, estimates};
use super::occurrences::{Occurrence, Occurrences};
use super::options::RollupOptions;
use super::sums::Sums;
use super::windows::Windows;
use crate::base::error::Result;
use crate::base::findings::Remark;
use crate::distinct::exact::{Distinct, Entry, ExactSets, Level};
use crate::distinct::sketch::Estimate;
use crate::exec::{CountId, Groups};

/// A figure from the sample gets a note if its margin is more than this share of it.
const WIDE_MARGIN: f64 = 0.25;

/// How far a cohort is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Periods {
    OnlyFirst,
    /// Up to the last bucket of the data.
    All,
}

/// What the sets show of each group.
pub(super) struct Cohorts<'g> {
    layout: Layout<'g>,
    /// How many of their values each count has, by its index.
    values: Vec<u64>,
    /// How many each column has.
    totals: Vec<u64>,
    /// How many of a cohort's are in each of its periods.
    cells: Vec<u64>,
    /// Unless the sets have all values, the estimates of the sketches.
    estimates: Option<Figures>,
}

/// Where the groups stand in time, and where their cohorts' cells are.
struct Layout<'g> {
    groups: &'g Groups,
    steps_by_index: Vec<u32>,
    steps: Vec<Step>,
    /// One for each column.
    levels: Vec<Level>,
}

struct Step {
    timeline: u32,
    bucket: Option<i64>,
    /// No earlier bucket is in its timeline.
    is_first: bool,
    /// That of its group.
    index: usize,
    /// The places of its cohort's periods. Each has a cell for each column.
    periods: Range<usize>,
}

impl<'g> Cohorts<'g> {
    pub(super) fn new(
        groups: &'g Groups,
        options: &RollupOptions,
        periods: Periods,
        sets: &mut ExactSets,
    ) -> Result<Self> {
        let layout = Layout::new(groups, periods, sets)?;
        let places = layout.steps.last().map_or(0, |last| last.periods.end);
        let cells = places.saturating_mul(groups.columns());
        let bytes = cells
            .saturating_add(3 * groups.count_len())
            .saturating_mul(size_of::<u64>());
        groups.reserve(
            bytes.saturating_add(Layout::bytes(groups)),
            "the groups and their cohorts",
        )?;

        let sums = [groups.count_len(), groups.columns(), cells].map(Sums::new);
        sets.visit(|distinct| layout.add(distinct, &sums))?;
        let [values, totals, cells] = sums.map(Sums::into_vec);
        let is_sampled = !layout.levels.iter().all(|level| level.has_all());
        Ok(Self {
            estimates: is_sampled
                .then(|| estimates(groups, options, None))
                .transpose()?,
            layout,
            values,
            totals,
            cells,
        })
    }

    fn step_of(&self, id: CountId) -> &Step {
        &self.layout.steps[self.layout.step_number(id)]
    }

    /// The estimates of the sketches, if the column is sampled.
    fn sketches_of(&self, column: usize) -> Option<&Figures> {
        if self.layout.levels[column].has_all() {
            return None;
        }
        self.estimates.as_ref()
    }

    /// How many periods the cohort of a count has. `None` for the rows without a time.
    pub(super) fn periods(&self, id: CountId) -> Option<usize> {
        let step = self.step_of(id);
        step.bucket.map(|_| step.periods.len())
    }

    fn cell(&self, id: CountId, period: usize) -> u64 {
        let place = self.step_of(id).periods.start + period;
        self.cells[place * self.layout.groups.columns() + id.column]
    }

    fn distinct(&self, id: CountId) -> Estimate {
        let index = self.layout.groups.index_of_count(id);
        let sketches = self.sketches_of(id.column);
        sketches.map_or(Estimate::exact(self.values[index]), |sketches| {
            sketches.counts.get(index)
        })
    }

    /// The size of a count's cohort.
    pub(super) fn new_values(&self, id: CountId) -> Estimate {
        if self.step_of(id).is_first {
            return self.distinct(id);
        }
        let sampled = self.values[self.layout.groups.index_of_count(id)];
        self.distinct(id).share(self.cell(id, 0), sampled)
    }

    fn returning(&self, id: CountId) -> Estimate {
        if self.step_of(id).is_first {
            return Estimate::exact(0);
        }
        let all = self.distinct(id);
        let sampled = self.values[self.layout.groups.index_of_count(id)];
        let mut returning = all.share(sampled - self.cell(id, 0), sampled);
        // The two are rounded apart, but must add up.
        returning.distinct = all.distinct - self.new_values(id).distinct;
        returning
    }

    /// How many of a cohort, which has this `size`, are in a period.
    pub(super) fn retained(&self, id: CountId, size: Estimate, period: usize) -> Estimate {
        if period == 0 {
            return size;
        }
        let Some(bucket) = self.layout.count_after(id, period) else {
            return Estimate::exact(0);
        };
        let retained = size.share(self.cell(id, period), self.cell(id, 0));
        retained.at_most(self.distinct(bucket).upper)
    }

    /// All values of each count, those that are new, and those that return. In a total, all are new.
    pub(super) fn figures(&self, has_totals: bool) -> [Figures; 3] {
        let groups = self.layout.groups;
        let total_of = |column: usize| {
            let sketches = self.sketches_of(column);
            sketches.map_or(Estimate::exact(self.totals[column]), |sketches| {
                sketches.totals[column]
            })
        };
        let columns = if has_totals { groups.columns() } else { 0 };
        let totals: Vec<_> = (0..columns).map(total_of).collect();
        let figures_of = |estimate_of: fn(&Self, CountId) -> Estimate, totals| {
            let mut distinct = vec![0; groups.count_len()];
            let inexact = fill(&mut distinct, 0, |index| {
                estimate_of(self, groups.count_at(index))
            });
            let counts = EstimateList { distinct, inexact };
            Figures { counts, totals }
        };
        [
            figures_of(Self::distinct, totals.clone()),
            figures_of(Self::new_values, totals),
            figures_of(Self::returning, vec![Estimate::exact(0); columns]),
        ]
    }

    /// A note, if some of these figures of its rest on so few values that they may be far off.
    pub(super) fn note_on(&self, mut estimates: impl Iterator<Item = Estimate>) -> Option<Remark> {
        let level = self
            .layout
            .levels
            .iter()
            .max()
            .filter(|level| !level.has_all())?;
        let is_rough = |each: Estimate| each.margin as f64 > WIDE_MARGIN * each.distinct as f64;
        estimates.any(is_rough).then(|| {
            Remark::Note(format!(
                "one value in {} is followed, so small counts of new and returning values may be far off; \
                 see --bounds, or give --exact",
                level.weight()
            ))
        })
    }
}

impl<'g> Layout<'g> {
    fn bytes(groups: &Groups) -> usize {
        Windows::bytes(groups) + groups.len() * size_of::<Step>()
    }

    fn new(groups: &'g Groups, periods: Periods, sets: &ExactSets) -> Result<Self> {
        let windows = Windows::new(groups)?;
        let last_bucket = windows.places().filter_map(|(_, bucket)| bucket).max();
        let mut steps: Vec<Step> = Vec::with_capacity(groups.len());
        for ((timeline, bucket), &group) in windows.places().zip(&windows.steps.locations) {
            let later_periods = match (periods, bucket.zip(last_bucket)) {
                (Periods::All, Some((bucket, last))) => (last - bucket) as usize,
                _ => 0,
            };
            let before = steps.last();
            let start = before.map_or(0, |before| before.periods.end);
            let has_earlier =
                before.is_some_and(|before| before.timeline == timeline && before.bucket.is_some());
            steps.push(Step {
                timeline,
                bucket,
                is_first: bucket.is_some() && !has_earlier,
                index: groups.index_of(group),
                periods: start..start.saturating_add(1 + later_periods),
            });
        }
        Ok(Self {
            groups,
            steps_by_index: windows.steps.positions_by_index(),
            steps,
            levels: (0..groups.columns())
                .map(|column| sets.level(column))
                .collect(),
        })
    }

    fn step_number(&self, id: CountId) -> usize {
        self.steps_by_index[self.groups.index_of(id.group)] as usize
    }

    /// The count that is so many buckets later in the same timeline, if that has rows.
    fn count_after(&self, id: CountId, buckets: usize) -> Option<CountId> {
        let first = self.step_number(id);
        let end = self.steps.len().min(first + buckets + 1);
        let steps = &self.steps[first..end];
        let bucket = steps[0].bucket? + buckets as i64;
        let sought = (steps[0].timeline, Some(bucket));
        let place_of = |step: &Step| (step.timeline, step.bucket);
        let found = steps.binary_search_by_key(&sought, place_of).ok()?;
        let index = steps[found].index * self.groups.columns() + id.column;
        Some(self.groups.count_at(index))
    }

    /// Adds the values of one partition to the `values`, `totals` and `cells` of [`Cohorts`].
    fn add(&self, distinct: &Distinct, sums: &[Sums; 3]) {
        let columns = self.groups.columns();
        let [mut values, mut totals, mut cells] = sums.each_ref().map(Sums::adder);
        let is_sampled =
            |entry: &Entry| self.levels[entry.series as usize % columns].has(entry.value);
        let occurrences = Occurrences::of(
            distinct.entries().filter(is_sampled),
            self.groups,
            &self.steps_by_index,
        );
        let step_of = |occurrence: &Occurrence| &self.steps[occurrence.step() as usize];
        for (column, of_value) in occurrences.by_value() {
            totals.add(column, 1);
            for in_timeline in of_value.chunk_by(|a, b| step_of(a).timeline == step_of(b).timeline)
            {
                // Rows without a time have a value first only if no others have it.
                let timed = in_timeline
                    .iter()
                    .map(step_of)
                    .find(|step| step.bucket.is_some());
                let cohort = timed.unwrap_or(step_of(&in_timeline[0]));
                for step in in_timeline.iter().map(step_of) {
                    values.add(step.index * columns + column, 1);
                    let period = match (cohort.bucket, step.bucket) {
                        (Some(first), Some(own)) => (own - first) as usize,
                        (None, _) => 0,
                        (Some(_), None) => continue,
                    };
                    if period < cohort.periods.len() {
                        cells.add((cohort.periods.start + period) * columns + column, 1);
                    }
                }
            }
        }
    }
}
