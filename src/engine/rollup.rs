//! Unions of groups: `--total`, `--window` and `--cumulative`.

use rayon::prelude::*;

use super::{Groups, Schema, Tally};
use crate::error::{Error, Result};
use crate::sketch::Estimate;

/// Which groups each group's window takes in.
///
/// Groups that differ only in the time key form a *run*. A *step* is a group's place when the runs are laid end to
/// end, each in time order.
pub(super) struct Windows {
    /// The rank of the group at each step.
    pub(super) ranks: Vec<usize>,
    /// For each step, the first step in its window. It never decreases.
    pub(super) firsts: Vec<usize>,
}

/// The position of the one time key that a window can slide along.
pub(super) fn time_key(schema: &Schema) -> Result<usize> {
    let mut positions = (0..schema.keys.len()).filter(|&position| schema.keys[position].unit.is_some());
    match (positions.next(), positions.next()) {
        (Some(position), None) => Ok(position),
        _ => Err(Error::usage("--window and --cumulative need exactly one time key, such as --by ts:day")),
    }
}

impl Windows {
    /// `buckets` is the window's length in calendar buckets. With none, each group stands alone.
    pub(super) fn new(groups: &Groups, buckets: Option<u64>) -> Result<Self> {
        let mut ranks: Vec<_> = (0..groups.len()).collect();
        let Some(buckets) = buckets else { return Ok(Self { firsts: ranks.clone(), ranks }) };
        let time = time_key(&groups.schema)?;
        let others =
            |rank: usize| groups.members(rank).enumerate().filter(|&(part, _)| part != time).map(|(_, member)| member);
        // Stable, so that each run stays in time order.
        ranks.par_sort_by(|&a, &b| others(a).cmp(others(b)));
        let ordinal = |&rank: &usize| groups.schema.keys[time].unit?.ordinal_of_label(groups.members(rank).nth(time)?);
        let ordinals: Vec<_> = ranks.par_iter().map(ordinal).collect();

        let (mut firsts, mut first) = (Vec::with_capacity(ranks.len()), 0);
        for step in 0..ranks.len() {
            // The rows without a time are in no window but their own.
            let is_within = |earlier: usize| match (ordinals[earlier], ordinals[step]) {
                (Some(then), Some(now)) => {
                    now.abs_diff(then) < buckets && others(ranks[earlier]).eq(others(ranks[step]))
                }
                _ => false,
            };
            while first < step && !is_within(first) {
                first += 1;
            }
            firsts.push(first);
        }
        Ok(Self { ranks, firsts })
    }

    /// For each rank and column, the estimate of its window's union.
    pub(super) fn estimates(&self, groups: &Groups) -> Vec<Estimate> {
        let width = groups.schema.columns.len();
        let mut starts: Vec<_> = (0..self.ranks.len()).filter(|&step| self.firsts[step] == step).collect();
        starts.push(self.ranks.len());
        let stretches =
            starts.par_windows(2).flat_map(|ends| (0..width).into_par_iter().map(|column| (ends[0]..ends[1], column)));
        let slid: Vec<_> =
            stretches.map(|(steps, column)| (steps.start, column, self.slide(groups, steps, column))).collect();

        let mut estimates = vec![Estimate::default(); groups.len() * width];
        for (start, column, stretch) in slid {
            self.ranks[start..]
                .iter()
                .zip(stretch)
                .for_each(|(rank, estimate)| estimates[rank * width + column] = estimate);
        }
        estimates
    }

    /// A sketch cannot drop a day, so the window is kept as two parts: the newer steps as one running union, and
    /// the older ones as a stack of unions from each of them on. That costs three merges a step at any length.
    fn slide(&self, groups: &Groups, steps: std::ops::Range<usize>, column: usize) -> Vec<Estimate> {
        let tally = |step: usize| &groups.tallies(self.ranks[step])[column];
        let empty = Tally::empty(groups.schema.shape);
        let (mut older, mut newer, mut split) = (Vec::<Tally>::new(), empty.clone(), steps.start);
        let estimate = |step: usize| {
            let first = self.firsts[step];
            newer.merge(tally(step));
            older.truncate(split.saturating_sub(first));
            if first > split {
                for earlier in (first..=step).rev() {
                    let mut union = older.last().unwrap_or(&empty).clone();
                    union.merge(tally(earlier));
                    older.push(union);
                }
                (newer, split) = (empty.clone(), step + 1);
            }
            let Some(older) = older.last() else { return newer.estimate() };
            let mut union = older.clone();
            union.merge(&newer);
            union.estimate()
        };
        steps.map(estimate).collect()
    }
}

/// The union of all groups.
pub(super) fn total(groups: &Groups, column: usize) -> Tally {
    let empty = || Tally::empty(groups.schema.shape);
    let merged = |mut union: Tally, other: &Tally| {
        union.merge(other);
        union
    };
    let parts =
        (0..groups.len()).into_par_iter().fold(empty, |union, rank| merged(union, &groups.tallies(rank)[column]));
    parts.reduce(empty, |union, other| merged(union, &other))
}
