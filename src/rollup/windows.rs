//! Which groups are in each group's window, under `--window` and `--cumulative`.
//!
//! Groups that differ only in the time key form a *timeline*. A *step* is a group's number when
//! the timelines are laid end to end, each in time order. A window is then a range of steps, which
//! ends with the group's own. With `--by region,day --window 2`:
//!
//! ```text
//! step     0     1     2     3     4
//! region   east  east  east  west  west
//! day      1     2     4     2     3
//! window   0..1  0..2  2..3  3..4  3..5
//! ```

use std::ops::Range;

use rayon::prelude::*;

use super::sort::{KeyOrder, Sorter};
use super::sorted_groups::SortedGroups;
use super::span::ShownBuckets;
use crate::base::bytes::same_bytes;
use crate::base::error::Result;
use crate::base::tuple;
use crate::distinct::Tally;
use crate::exec::{CountId, Groups, Schema};
use crate::time::Unit;

/// What windows take for each group: its location, its window's start, its time, and the means to
/// take it out of a union again.
const STEP_BYTES: usize = 40;
/// What they take for each count: a second copy of its figure.
const COUNT_BYTES: usize = size_of::<u64>();
/// So many steps are dated by one task.
const TASK_STEPS: usize = 8192;

/// The window of every group.
pub(super) struct Windows<'g> {
    /// A group's position here is its step.
    pub(super) steps: SortedGroups<'g>,
    /// For each step, the first step in its window. It never decreases.
    pub(super) starts: Vec<u32>,
    dates: Vec<Date>,
}

/// A step's place in time.
#[derive(Clone, Copy, Default)]
struct Date {
    /// The number of its bucket in the calendar.
    bucket: i64,
    has_time: bool,
    /// Whether it is in the timeline of the step before.
    follows: bool,
}

impl<'g> Windows<'g> {
    /// The memory that counting over windows takes, but for the unions of sketches.
    pub(super) fn bytes(groups: &Groups) -> usize {
        groups.len() * STEP_BYTES + groups.count_len() * COUNT_BYTES
    }

    /// There are no windows until [`Self::set_length`] is called.
    pub(super) fn new(groups: &'g Groups) -> Result<Self> {
        let time_key = groups.schema.window_key()?;
        let sorter = Sorter::new(groups, KeyOrder::Natural).with_last(time_key);
        let steps = SortedGroups {
            groups,
            locations: sorter.sort_all(),
        };
        let mut dates = vec![Date::default(); steps.len()];
        let tasks = dates.par_chunks_mut(TASK_STEPS).enumerate();
        tasks.for_each(|(task, dates)| find_dates(&steps, time_key, task * TASK_STEPS, dates));
        Ok(Self {
            steps,
            starts: Vec::new(),
            dates,
        })
    }

    /// `length` is in calendar buckets.
    pub(super) fn set_length(&mut self, length: u64) {
        self.starts = window_starts(&self.dates, length);
    }

    /// Whether a window of this `length` has values, but no group, since its own bucket has none.
    /// Only the buckets that are `shown` count, and none after the last of the data.
    pub(super) fn lack_some(&self, length: u64, shown: Option<&ShownBuckets>) -> bool {
        let timed = || {
            self.dates
                .iter()
                .enumerate()
                .filter(|(_, date)| date.has_time)
        };
        let Some(newest) = timed().map(|(_, date)| date.bucket).max() else {
            return false;
        };
        let exists = bucket_test(&self.steps.groups.schema);
        let shown = shown.map_or(i64::MIN..=i64::MAX, ShownBuckets::ordinals);
        timed().any(|(step, &Date { bucket, .. })| {
            let next = self.dates.get(step + 1).filter(|next| next.follows);
            let last_quiet = next.map_or(newest, |next| next.bucket - 1);
            let last_reached = bucket.saturating_add_unsigned(length - 1);
            let last = last_quiet.min(last_reached).min(*shown.end());
            ((bucket + 1).max(*shown.start())..=last).any(&exists)
        })
    }

    /// The rows and values of each window, by the index of its count.
    pub(super) fn tallies(&self) -> Vec<Tally> {
        let groups = self.steps.groups;
        let mut tallies = vec![Tally::default(); groups.count_len()];
        for column in 0..groups.columns() {
            let mut sums_before = vec![Tally::default()];
            for (step, &group) in self.steps.locations.iter().enumerate() {
                let id = CountId { group, column };
                let sum = sums_before[step].plus(groups.tally(id));
                sums_before.push(sum);
                tallies[groups.index_of_count(id)] =
                    sum.minus(sums_before[self.window(step).start]);
            }
        }
        tallies
    }

    /// Windows in which each group is alone.
    pub(super) fn of_single_groups(groups: &'g Groups) -> Self {
        Self {
            steps: SortedGroups {
                groups,
                locations: groups.locations().collect(),
            },
            starts: (0..groups.len() as u32).collect(),
            dates: Vec::new(),
        }
    }

    /// The number of steps.
    pub(super) fn len(&self) -> usize {
        self.steps.len()
    }

    /// The steps in the window of `step`.
    #[inline]
    pub(super) fn window(&self, step: usize) -> Range<usize> {
        self.starts[step] as usize..step + 1
    }

    /// For each step, the number of its timeline and that of its bucket in the calendar. The group
    /// without a time has no bucket, and is the first of its timeline.
    pub(super) fn places(&self) -> impl Iterator<Item = (u32, Option<i64>)> {
        self.dates.iter().scan(0, |timeline, date| {
            *timeline += u32::from(!date.follows);
            Some((*timeline, date.has_time.then_some(date.bucket)))
        })
    }

    /// For each step, the first later one whose window no longer holds it, or the number of steps.
    pub(super) fn expiries(&self) -> Vec<u32> {
        let mut expiries = Vec::with_capacity(self.len());
        for (step, &start) in (0..).zip(&self.starts) {
            expiries.resize(start as usize, step);
        }
        expiries.resize(self.len(), self.len() as u32);
        expiries
    }
}

/// Tells whether the bucket with some number exists. One does not if the clocks skip it.
fn bucket_test(schema: &Schema) -> impl Fn(i64) -> bool + use<> {
    let unit = schema.keys.iter().find_map(|key| key.unit());
    let seconds = unit
        .filter(|unit| unit.is_finer_than_day())
        .map(Unit::longest_bucket);
    let clock = seconds.zip(schema.time_zone().ok());
    move |bucket| match &clock {
        Some((seconds, zone)) => !zone.skips_all(bucket * seconds..(bucket + 1) * seconds),
        None => true,
    }
}

/// Fills in the dates of the steps from `first_step` on. The time is the member at `time_key`.
fn find_dates(steps: &SortedGroups, time_key: usize, first_step: usize, dates: &mut [Date]) {
    let keys = &steps.groups.schema.keys;
    let Some(unit) = keys[time_key].unit() else {
        return;
    };
    let members_at = |step| tuple::split(steps.key(step), keys.len());
    let mut previous = first_step.checked_sub(1).map(members_at);
    for (step, date) in (first_step..).zip(dates) {
        let members = members_at(step);
        let label = members.clone().nth(time_key).unwrap_or_default();
        date.bucket = unit.ordinal_of_label(label).unwrap_or_default();
        date.has_time = !label.is_empty();
        if let Some(previous) = previous {
            let mut pairs = previous.zip(members.clone()).enumerate();
            date.follows = pairs
                .all(|(index, (earlier, member))| index == time_key || same_bytes(earlier, member));
        }
        previous = Some(members);
    }
}

fn window_starts(dates: &[Date], length: u64) -> Vec<u32> {
    let mut starts = Vec::with_capacity(dates.len());
    let mut start = 0;
    for (step, date) in dates.iter().enumerate() {
        // Rows without a time share no window.
        let continues = date.follows && dates[step - 1].has_time;
        if !continues {
            start = step;
        }
        while start < step && date.bucket.abs_diff(dates[start].bucket) >= length {
            start += 1;
        }
        starts.push(start as u32);
    }
    starts
}
