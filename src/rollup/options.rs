//! What the flags that shape a result ask for.

use super::checks::Checks;
use super::count_fields::CountFields;
use super::fill::add_empty_groups;
use super::span::Span;
use super::windows::Windows;
use crate::base::error::Result;
use crate::exec::{Groups, Job, MergeScope, Mode, Schema};
use crate::plan::Counted;

/// What a count takes until it is printed: its estimate, and its exact figure under `--compare`.
const COUNT_BYTES: usize = 2 * size_of::<u64>();

/// What is asked of the groups beyond a count for each.
#[derive(Clone, Debug, Default)]
pub(crate) struct RollupOptions {
    /// Whether the union of all groups is counted too.
    pub(crate) total: bool,
    /// Lengths in calendar buckets, or only [`RollupOptions::CUMULATIVE`].
    pub(crate) windows: Vec<u64>,
    /// Whether buckets without rows are shown.
    pub(crate) fill: bool,
    /// Whether each count says how many rows and values it was made of.
    pub(crate) shows_tallies: bool,
    pub(crate) shows_bounds: bool,
    /// Whether each value is put in the cohort of its first bucket.
    pub(crate) finds_new: bool,
    /// Whether each count has a field instead of a row.
    pub(crate) is_wide: bool,
    /// Each is `a/b`.
    pub(crate) ratios: Vec<String>,
    pub(crate) checks: Checks,
    /// The buckets whose rows are shown.
    pub(crate) span: Span,
    /// How many of the largest counts are kept.
    pub(crate) top: Option<usize>,
    /// [`Self::prepare`] sets these three, which are false for saved sketches.
    pub(crate) reads_data: bool,
    pub(crate) has_tallies: bool,
    pub(crate) compares: bool,
}

impl RollupOptions {
    /// The window of `--cumulative`, which is longer than any calendar.
    pub(crate) const CUMULATIVE: u64 = u64::MAX;

    /// Has a job keep what these options need of its rows.
    pub(crate) fn prepare(&mut self, job: &mut Job) {
        let is_read = |name| {
            self.checks.mention(name) || self.ratios.iter().any(|ratio| ratio.contains(name))
        };
        self.has_tallies = self.shows_tallies || is_read("values") || is_read("rows");
        self.reads_data = true;
        self.compares = job.mode == Mode::Compare;
        job.has_tallies = self.has_tallies;
        if self.has_tallies && job.query.counted == Counted::Lines {
            job.read.text.note_table_as_lines();
        }
        if self.finds_new && job.mode == Mode::Estimate {
            job.mode = Mode::Sample;
        }
        job.scope = if self.finds_new {
            MergeScope::Cohorts
        } else if self.has_windows() {
            MergeScope::Windows
        } else if self.total {
            MergeScope::Total
        } else {
            MergeScope::OwnGroup
        };
    }

    /// The options as they apply to `schema`. Refuses what that cannot answer.
    pub(crate) fn fit(mut self, schema: &Schema) -> Result<Self> {
        if self.has_windows() {
            schema.window_key()?;
        }
        if self.finds_new {
            schema.only_time_key("--new needs")?;
        }
        if self.fill {
            schema.only_time_key("--fill needs")?;
        }
        self.span.bind(schema)?;
        CountFields::new(schema, &self)?;
        // With no keys, the one row is the total already.
        if schema.keys.is_empty() {
            self.total = false;
        }
        Ok(self)
    }

    /// Adds the groups that `--fill` asks for.
    pub(crate) fn complete(&self, groups: &mut Groups) -> Result<()> {
        if self.fill {
            add_empty_groups(groups, &self.span)?;
        }
        Ok(())
    }

    pub(crate) fn has_windows(&self) -> bool {
        !self.windows.is_empty()
    }

    /// Whether any count is over more than one group.
    pub(crate) fn unites_groups(&self) -> bool {
        self.total || self.has_windows()
    }

    /// The windows, if any are asked for and they fit. Their length is still to be set.
    pub(super) fn windows<'g>(&self, groups: &'g Groups) -> Result<Option<Windows<'g>>> {
        if !self.has_windows() {
            return Ok(None);
        }
        self.reserve(groups, Windows::bytes(groups))?;
        Ok(Some(Windows::new(groups)?))
    }

    /// Fails unless the counts and `window_bytes` fit beside the groups. Returns the memory that
    /// is left.
    pub(super) fn reserve(&self, groups: &Groups, window_bytes: usize) -> Result<usize> {
        // The groups have been charged for one column's counts.
        let count_bytes =
            (groups.count_len() * self.windows.len().max(1) - groups.len()) * COUNT_BYTES;
        let what = if self.has_windows() {
            "the groups and their windows"
        } else {
            "the groups and their counts"
        };
        groups.reserve(count_bytes + window_bytes, what)
    }
}
