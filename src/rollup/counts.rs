//! The answer to a query, as `count`, `estimate` and `--exact` hand it to the report.

use rayon::prelude::*;

use super::estimates::{Figures, estimates};
use super::exact_counts::exact_counts;
use super::options::RollupOptions;
use super::sort::KeyOrder;
use super::sorted_groups::{LOOK_AHEAD, SortedGroups};
use super::span::ShownBuckets;
use super::top;
use super::windows::Windows;
use crate::base::error::Result;
use crate::base::sys::prefetch;
use crate::distinct::Tally;
use crate::distinct::exact::ExactSets;
use crate::distinct::sketch::Estimate;
use crate::exec::{CountId, Groups};

/// The rows of a result: one for each group, window and column, and then the totals.
pub(crate) struct Counts<'a> {
    pub(crate) groups: &'a Groups,
    /// The length of each window, if there are several.
    pub(crate) windows: Vec<u64>,
    /// One for each of those, or else only one.
    layers: Vec<Layer>,
    order: RowOrder<'a>,
    /// Some window has values, but no row, since its own bucket has none. It is not looked for under
    /// `--fill` or `--top`.
    pub(super) lacks_windows: bool,
    /// There is a total, and it includes groups that `--since` or `--until` hide.
    pub(super) total_has_hidden_groups: bool,
}

/// All counts over windows of one length, or over none.
struct Layer {
    estimates: Figures,
    /// Under `--compare`, the true counts.
    exact: Option<Figures>,
    /// Under `--rows`.
    tallies: Option<TallyList>,
}

/// The rows and values behind the figures of a layer.
struct TallyList {
    /// By the index of the count. Without windows they are the groups' own.
    of_windows: Option<Vec<Tally>>,
    /// One for each column.
    totals: Vec<Tally>,
}

/// Which counts are shown, and in what order.
enum RowOrder<'a> {
    /// All columns of each group.
    ByKey(SortedGroups<'a>),
    Top(Vec<CountId>),
}

/// One count, with what it is a count of.
pub(crate) struct CountRow<'a> {
    /// A tuple; `None` in a `--total` row.
    pub(crate) key: Option<&'a [u8]>,
    pub(crate) column: usize,
    pub(crate) estimate: Estimate,
    /// The true count, under `--compare`.
    pub(crate) exact: Option<u64>,
    /// Under `--rows`.
    pub(crate) tally: Option<Tally>,
}

impl<'a> Counts<'a> {
    pub(crate) fn estimated(groups: &'a Groups, options: &RollupOptions) -> Result<Self> {
        Self::new(groups, options, |windows| {
            estimates(groups, options, windows)
        })
    }

    pub(crate) fn exact(
        groups: &'a Groups,
        options: &RollupOptions,
        sets: &mut ExactSets,
    ) -> Result<Self> {
        Self::new(groups, options, |windows| {
            exact_counts(groups, options, windows, sets)
        })
    }

    fn new(
        groups: &'a Groups,
        options: &RollupOptions,
        mut count: impl FnMut(Option<&Windows>) -> Result<Figures>,
    ) -> Result<Self> {
        let mut windows = options.windows(groups)?;
        let layers = for_each_length(options, &mut windows, |windows| {
            Ok(Layer {
                estimates: count(windows)?,
                exact: None,
                tallies: options.tallies.then(|| TallyList::new(groups, windows)),
            })
        })?;
        let shown = options.span.bind(&groups.schema)?;
        let shown = shown.as_ref();
        let longest = options.windows.iter().copied().max().unwrap_or(0);
        let lacks_some = |windows: &Windows| windows.lack_some(longest, shown);
        let may_lack_windows = !options.fill && options.top.is_none();
        let hides_some = |shown: &ShownBuckets| {
            groups
                .par_locations()
                .any(|group| !shown.contain(groups, group))
        };
        Ok(Self {
            groups,
            lacks_windows: may_lack_windows && windows.as_ref().is_some_and(lacks_some),
            total_has_hidden_groups: options.total && shown.is_some_and(hides_some),
            windows: if layers.len() > 1 {
                options.windows.clone()
            } else {
                Vec::new()
            },
            order: RowOrder::new(groups, options, shown, &layers[0].estimates, windows)?,
            layers,
        })
    }

    /// Sets the true counts beside the estimates.
    pub(crate) fn compare(&mut self, options: &RollupOptions, sets: &mut ExactSets) -> Result<()> {
        let mut windows = options.windows(self.groups)?;
        let exact = for_each_length(options, &mut windows, |windows| {
            exact_counts(self.groups, options, windows, sets)
        })?;
        for (layer, exact) in self.layers.iter_mut().zip(exact) {
            layer.exact = Some(exact);
        }
        Ok(())
    }

    pub(crate) fn is_comparison(&self) -> bool {
        self.layers[0].exact.is_some()
    }

    pub(crate) fn has_tallies(&self) -> bool {
        self.layers[0].tallies.is_some()
    }

    /// The number of rows in each window.
    pub(crate) fn len(&self) -> usize {
        self.group_rows() + self.layers[0].estimates.totals.len()
    }

    /// The number of those before the totals.
    #[inline]
    pub(crate) fn group_rows(&self) -> usize {
        match &self.order {
            RowOrder::ByKey(sorted) => sorted.len() * self.groups.columns(),
            RowOrder::Top(ids) => ids.len(),
        }
    }

    /// How many rows in a run have one key.
    pub(crate) fn rows_per_key(&self) -> usize {
        match self.order {
            RowOrder::ByKey(_) => self.groups.columns(),
            RowOrder::Top(_) => 1,
        }
    }

    /// A row of the first or only window.
    #[inline]
    pub(crate) fn row(&self, row: usize) -> CountRow<'a> {
        self.row_in(row, 0)
    }

    /// A row of the window at this index. The totals are the same in all.
    #[inline]
    pub(crate) fn row_in(&self, row: usize, window: usize) -> CountRow<'a> {
        if let Some(column) = row.checked_sub(self.group_rows()) {
            return self.total_row(column);
        }
        let id = match &self.order {
            RowOrder::Top(ids) => ids[row],
            RowOrder::ByKey(sorted) => {
                let position = row / self.groups.columns();
                let column = row % self.groups.columns();
                if column == 0 {
                    self.prefetch_after(sorted, position, window);
                }
                let group = sorted.locations[position];
                CountId { group, column }
            }
        };
        let layer = &self.layers[window];
        let index = self.groups.index_of_count(id);
        let tally_in = |list: &TallyList| match &list.of_windows {
            Some(tallies) => tallies[index],
            None => self.groups.tally(id),
        };
        CountRow {
            key: Some(self.groups.key(id.group)),
            column: id.column,
            estimate: layer.estimates.counts.get(index),
            exact: layer
                .exact
                .as_ref()
                .map(|exact| exact.counts.distinct[index]),
            tally: layer.tallies.as_ref().map(tally_in),
        }
    }

    fn total_row(&self, column: usize) -> CountRow<'a> {
        // Each layer has raised its total to its own counts, so the highest is below no count.
        let totals = self
            .layers
            .iter()
            .map(|layer| layer.estimates.totals[column]);
        let layer = &self.layers[0];
        CountRow {
            key: None,
            column,
            estimate: totals
                .max_by_key(|total| total.distinct)
                .unwrap_or_default(),
            exact: layer
                .exact
                .as_ref()
                .map(|exact| exact.totals[column].distinct),
            tally: layer.tallies.as_ref().map(|list| list.totals[column]),
        }
    }

    /// Starts loading what the rows of later groups will need.
    #[inline(always)]
    fn prefetch_after(&self, sorted: &SortedGroups, position: usize, window: usize) {
        sorted.prefetch_key_after(position);
        if let Some(&group) = sorted.locations.get(position + LOOK_AHEAD) {
            let later = self.groups.index_of_count(CountId { group, column: 0 });
            prefetch(&self.layers[window].estimates.counts.distinct, later);
        }
    }

    /// The estimates of all rows that may not be exact, in no order.
    pub(crate) fn inexact_estimates(&self) -> Vec<Estimate> {
        let totals = self.group_rows()..self.len();
        let mut estimates: Vec<_> = totals.map(|row| self.row(row).estimate).collect();
        let shows_all = self.group_rows() == self.groups.count_len();
        for (window, layer) in self.layers.iter().enumerate() {
            if shows_all {
                let inexact = &layer.estimates.counts.inexact;
                estimates.extend(inexact.iter().map(|each| each.estimate));
            } else {
                let rows = 0..self.group_rows();
                estimates.extend(rows.map(|row| self.row_in(row, window).estimate));
            }
        }
        estimates
    }
}

/// Calls `count` with the windows at each length, or once with none.
fn for_each_length<T>(
    options: &RollupOptions,
    windows: &mut Option<Windows>,
    mut count: impl FnMut(Option<&Windows>) -> Result<T>,
) -> Result<Vec<T>> {
    let Some(windows) = windows else {
        return Ok(vec![count(None)?]);
    };
    let at_length = |&length| {
        windows.set_length(length);
        count(Some(windows))
    };
    options.windows.iter().map(at_length).collect()
}

impl TallyList {
    fn new(groups: &Groups, windows: Option<&Windows>) -> Self {
        let total_of = |column| {
            let tallies = groups
                .locations()
                .map(|group| groups.tally(CountId { group, column }));
            tallies.fold(Tally::default(), Tally::plus)
        };
        Self {
            of_windows: windows.map(Windows::tallies),
            totals: (0..groups.columns()).map(total_of).collect(),
        }
    }
}

impl<'a> RowOrder<'a> {
    /// `--top` goes by `figures`.
    fn new(
        groups: &'a Groups,
        options: &RollupOptions,
        shown: Option<&ShownBuckets>,
        figures: &Figures,
        windows: Option<Windows<'a>>,
    ) -> Result<Self> {
        let is_shown = |group| shown.is_none_or(|shown| shown.contain(groups, group));
        if let Some(limit) = options.top {
            let counts = &figures.counts.distinct;
            return Ok(Self::Top(top::largest(groups, counts, limit, is_shown)));
        }
        let mut sorted = match windows {
            // The time is the last key, so the steps are in the order of the keys.
            Some(windows) if groups.schema.window_key()? + 1 == groups.schema.keys.len() => {
                windows.steps
            }
            _ => SortedGroups::new(groups, KeyOrder::Natural),
        };
        sorted.locations.retain(|&group| is_shown(group));
        Ok(Self::ByKey(sorted))
    }
}
