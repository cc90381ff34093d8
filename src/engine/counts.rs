//! The answer to a query, as `count`, `estimate` and `--exact` hand it to the report.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::exact_counts::exact_counts;
use super::rollup::{self, Windows};
use super::{Groups, Schema};
use crate::error::Result;
use crate::exact::ExactSets;
use crate::sketch::Estimate;

/// What is asked of the groups beyond a count for each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Question {
    pub(crate) total: bool,
    /// In calendar buckets. `--cumulative` is the longest window there is.
    pub(crate) window: Option<u64>,
    pub(crate) top: Option<usize>,
}

impl Question {
    /// Refuses what `schema` cannot answer. With no keys, the one row is the total already.
    pub(crate) fn fit(self, schema: &Schema) -> Result<Self> {
        self.window.map(|_| rollup::time_key(schema)).transpose()?;
        Ok(Self { total: self.total && !schema.keys.is_empty(), ..self })
    }

    pub(crate) fn unites_groups(&self) -> bool {
        self.total || self.window.is_some()
    }

    /// For each rank and column, then for each column's total.
    fn estimates(&self, groups: &Groups) -> Result<Vec<Estimate>> {
        let width = groups.schema.columns.len();
        let mut estimates = match self.window {
            Some(_) => Windows::new(groups, self.window)?.estimates(groups),
            None => (0..groups.len() * width)
                .into_par_iter()
                .map(|at| groups.tallies(at / width)[at % width].estimate())
                .collect(),
        };
        estimates.extend((0..width).filter(|_| self.total).map(|column| rollup::total(groups, column).estimate()));
        Ok(estimates)
    }
}

pub(crate) struct Counts<'a> {
    pub(crate) groups: &'a Groups,
    estimates: Vec<Estimate>,
    /// Beside the estimates, under `--compare`.
    exact: Option<Vec<u64>>,
    /// The figures that `--top` keeps, in the order they are printed.
    kept: Option<Vec<usize>>,
}

pub(crate) struct Row<'a> {
    /// A tuple; `None` in a `--total` row.
    pub(crate) key: Option<&'a [u8]>,
    pub(crate) column: usize,
    pub(crate) estimate: Estimate,
    pub(crate) exact: Option<u64>,
}

impl<'a> Counts<'a> {
    pub(crate) fn estimated(groups: &'a Groups, question: &Question) -> Result<Self> {
        Ok(Self::new(groups, question, question.estimates(groups)?))
    }

    pub(crate) fn exact(groups: &'a Groups, question: &Question, sets: ExactSets) -> Result<Self> {
        Ok(Self::new(
            groups,
            question,
            exact_counts(sets, groups, question)?.into_iter().map(Estimate::exact).collect(),
        ))
    }

    /// Sets the true counts beside the estimates.
    pub(crate) fn compare(&mut self, question: &Question, sets: ExactSets) -> Result<()> {
        self.exact = Some(exact_counts(sets, self.groups, question)?);
        Ok(())
    }

    fn new(groups: &'a Groups, question: &Question, estimates: Vec<Estimate>) -> Self {
        let totals = groups.len() * groups.schema.columns.len();
        let kept = question.top.map(|top| {
            let mut kept: Vec<_> = (0..totals).collect();
            let largest_first = |&at: &usize| (Reverse(estimates[at].distinct), at);
            if top < totals {
                kept.select_nth_unstable_by_key(top, largest_first);
                kept.truncate(top);
            }
            kept.par_sort_unstable_by_key(largest_first);
            kept.extend(totals..estimates.len());
            kept
        });
        Self { groups, estimates, exact: None, kept }
    }

    pub(crate) fn len(&self) -> usize {
        self.kept.as_ref().map_or(self.estimates.len(), Vec::len)
    }

    pub(crate) fn is_comparison(&self) -> bool {
        self.exact.is_some()
    }

    pub(crate) fn row(&self, row: usize) -> Row<'a> {
        let (at, width) = (self.kept.as_ref().map_or(row, |kept| kept[row]), self.groups.schema.columns.len());
        Row {
            key: (at / width < self.groups.len()).then(|| self.groups.key(at / width)),
            column: at % width,
            estimate: self.estimates[at],
            exact: self.exact.as_ref().map(|exact| exact[at]),
        }
    }
}
