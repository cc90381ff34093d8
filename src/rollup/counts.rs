//! The answer to a query, as `count`, `estimate` and `--exact` hand it to the report.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::checks::Check;
use super::cohorts::{Cohorts, Periods};
use super::count_fields::{CountFields, Reading, Share, Source};
use super::estimates::estimates;
use super::exact_counts::exact_counts;
use super::figure::Figure;
use super::layer::{Layer, Place};
use super::options::RollupOptions;
use super::rows::{Row, Rows};
use super::sort::KeyOrder;
use super::sorted_groups::{LOOK_AHEAD, SortedGroups};
use super::span::ShownBuckets;
use super::top;
use super::windows::Windows;
use crate::base::error::Result;
use crate::base::findings::Remark;
use crate::base::sys::prefetch;
use crate::distinct::exact::ExactSets;
use crate::distinct::sketch::Estimate;
use crate::exec::{CountId, Groups};

/// The rows of a result: one for each group, window and column, and then the totals. Under `--wide`, a
/// row has all columns.
pub(crate) struct Counts<'a> {
    pub(crate) groups: &'a Groups,
    pub(crate) fields: CountFields,
    /// The length of each window, if there are several.
    pub(crate) windows: Vec<u64>,
    pub(crate) is_wide: bool,
    /// Under `--compare`, how long it took to add the true counts.
    pub(crate) on_exact: Duration,
    /// One for each window, or else only one.
    layers: Vec<Layer>,
    order: RowOrder<'a>,
    /// Some window has values, but no row, since its own bucket has none. It is not looked for under
    /// `--fill` or `--top`.
    pub(super) lacks_windows: bool,
    /// There is a total, and it includes groups that `--since` or `--until` hide.
    pub(super) total_has_hidden_groups: bool,
    pub(super) note_on_sample: Option<Remark>,
}

/// Which counts are shown, and in what order.
enum RowOrder<'a> {
    /// All columns of each group.
    ByKey(SortedGroups<'a>),
    Top(Vec<CountId>),
}

impl<'a> Counts<'a> {
    pub(crate) fn estimated(groups: &'a Groups, options: &RollupOptions) -> Result<Self> {
        Self::new(groups, options, None)
    }

    /// With `sets`, the counts are exact, or under `--compare` have the exact ones beside them. Under
    /// `--new` the sets may hold a sample instead.
    pub(crate) fn new(
        groups: &'a Groups,
        options: &RollupOptions,
        mut sets: Option<&mut ExactSets>,
    ) -> Result<Self> {
        let mut on_exact = Duration::ZERO;
        let mut note_on_sample = None;
        let mut layer_over = |windows: Option<&Windows>| -> Result<Layer> {
            let mut shares = None;
            let mut layer = Layer::new(match &mut sets {
                Some(sets) if options.finds_new => {
                    let cohorts = Cohorts::new(groups, options, Periods::OnlyFirst, sets)?;
                    let [all, new, returning] = cohorts.figures(options.total);
                    let inexact = new.counts.inexact.iter().chain(&returning.counts.inexact);
                    note_on_sample = cohorts.note_on(inexact.map(|each| each.estimate));
                    shares = Some([new, returning]);
                    all
                }
                Some(sets) if !options.compares => exact_counts(groups, options, windows, sets)?,
                _ => estimates(groups, options, windows)?,
            });
            layer.shares = shares;
            if let Some(sets) = sets.as_mut().filter(|_| options.compares) {
                let started = Instant::now();
                layer.exact = Some(exact_counts(groups, options, windows, sets)?);
                on_exact += started.elapsed();
            }
            if options.has_tallies {
                layer.add_tallies(groups, windows);
            }
            Ok(layer)
        };
        let mut windows = options.windows(groups)?;
        let mut layers = Vec::new();
        if let Some(windows) = &mut windows {
            for &length in &options.windows {
                windows.set_length(length);
                layers.push(layer_over(Some(windows))?);
            }
        } else {
            layers.push(layer_over(None)?);
        }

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
        let mut counts = Self {
            groups,
            fields: CountFields::new(&groups.schema, options)?,
            lacks_windows: may_lack_windows && windows.as_ref().is_some_and(lacks_some),
            total_has_hidden_groups: options.total && shown.is_some_and(hides_some),
            windows: if layers.len() > 1 {
                options.windows.clone()
            } else {
                Vec::new()
            },
            is_wide: options.is_wide,
            on_exact,
            note_on_sample,
            order: RowOrder::Top(Vec::new()),
            layers,
        };
        counts.order = counts.arrange(options, shown, windows)?;
        Ok(counts)
    }

    /// Sorts only the groups that have a row to show; the report then drops their other rows.
    /// `--top` ranks what passes `--having`, by the first window and, under `--wide`, by the first
    /// column.
    fn arrange(
        &self,
        options: &RollupOptions,
        shown: Option<&ShownBuckets>,
        windows: Option<Windows<'a>>,
    ) -> Result<RowOrder<'a>> {
        let groups = self.groups;
        let having = options.checks.having(&self.fields.names)?;
        let columns = self.rows_per_group();
        let is_in_span = |group| shown.is_none_or(|shown| shown.contain(groups, group));
        if let Some(limit) = options.top {
            let is_shown = |id: CountId| {
                id.column < columns && is_in_span(id.group) && self.passes(id, &having)
            };
            let counts = &self.layers[0].estimates.counts.distinct;
            return Ok(RowOrder::Top(top::largest(groups, counts, limit, is_shown)));
        }
        if !having.is_empty() {
            // A row that only may pass stays too, so that the report can point it out.
            let has_row = |group| {
                (0..columns).any(|column| self.may_pass(CountId { group, column }, &having))
            };
            let kept: Vec<_> = groups
                .par_locations()
                .filter(|&group| is_in_span(group) && has_row(group))
                .collect();
            return Ok(RowOrder::ByKey(SortedGroups::of_some(groups, &kept)));
        }
        let mut sorted = match windows {
            // The time is the last key, so the steps are in the order of the keys.
            Some(windows) if groups.schema.window_key()? + 1 == groups.schema.keys.len() => {
                windows.steps
            }
            _ => SortedGroups::new(groups, KeyOrder::Natural),
        };
        sorted.locations.retain(|&group| is_in_span(group));
        Ok(RowOrder::ByKey(sorted))
    }

    fn passes(&self, id: CountId, having: &[Check]) -> bool {
        self.in_some_window(id, having, |check, figure_at| check.passes(figure_at))
    }

    fn may_pass(&self, id: CountId, having: &[Check]) -> bool {
        self.in_some_window(id, having, |check, figure_at| {
            check.verdict(figure_at) != Some(false)
        })
    }

    /// Whether `holds` is true of all `checks` in one of the rows of a count.
    #[inline]
    fn in_some_window(
        &self,
        CountId { group, column }: CountId,
        checks: &[Check],
        holds: impl Fn(&Check, &dyn Fn(usize) -> Figure) -> bool,
    ) -> bool {
        let group = Some(group);
        (0..self.layers.len()).any(|window| {
            let figure_at = |field: usize| {
                self.figure(
                    Place {
                        group,
                        column,
                        window,
                    },
                    self.fields.sources[field],
                )
            };
            checks.iter().all(|check| holds(check, &figure_at))
        })
    }

    /// In each window.
    fn rows_per_group(&self) -> usize {
        if self.is_wide {
            1
        } else {
            self.groups.columns()
        }
    }

    /// The number of rows in each window, without the totals.
    #[inline]
    fn group_rows(&self) -> usize {
        match &self.order {
            RowOrder::ByKey(sorted) => sorted.len() * self.rows_per_group(),
            RowOrder::Top(ids) => ids.len(),
        }
    }

    /// The rows of the result, with these `fields`. If those have the windows side by side, `windows`
    /// is 1.
    pub(crate) fn rows(&self, fields: CountFields, windows: usize) -> impl Rows {
        CountRows {
            counts: self,
            fields,
            windows,
        }
    }

    /// The rows of a key are those of its first window, then those of its second, and so on.
    #[inline]
    fn place(&self, number: usize, windows: usize) -> Place {
        if let Some(column) = number.checked_sub(self.group_rows() * windows) {
            return Place {
                group: None,
                column,
                window: 0,
            };
        }
        let (id, window) = match &self.order {
            RowOrder::Top(ids) => (ids[number / windows], number % windows),
            RowOrder::ByKey(sorted) => {
                let (run, column) = divide(number, self.rows_per_group());
                let (position, window) = divide(run, windows);
                if column == 0 {
                    self.prefetch_after(sorted, position, window);
                }
                let group = sorted.locations[position];
                (CountId { group, column }, window)
            }
        };
        Place {
            group: Some(id.group),
            column: id.column,
            window,
        }
    }

    fn row_count(&self, windows: usize) -> usize {
        let totals = self.layers[0].estimates.totals.len();
        self.group_rows() * windows + totals.min(self.rows_per_group())
    }

    #[inline]
    fn figure(&self, place: Place, source: Source) -> Figure {
        let read = |Reading {
                        measure,
                        column,
                        window,
                    }| {
            let place = Place {
                column: column.unwrap_or(place.column),
                window: window.unwrap_or(place.window),
                ..place
            };
            self.layer_of(place).figure(self.groups, place, measure)
        };
        match source {
            Source::Reading(reading) => read(reading),
            Source::Ratio([part, whole]) => Figure::ratio(read(part), read(whole)),
        }
    }

    /// Each layer has raised its total to its own counts, so the highest is below no count.
    #[inline]
    fn layer_of(&self, place: Place) -> &Layer {
        let own = &self.layers[place.window];
        if place.group.is_some() {
            return own;
        }
        let total_of = |layer: &&Layer| layer.estimates.totals[place.column].distinct;
        self.layers.iter().max_by_key(total_of).unwrap_or(own)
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

    /// The key, the column and the estimate of each row.
    #[cfg(any(test, feature = "unstable-internals"))]
    pub(crate) fn list(&self) -> impl Iterator<Item = (Option<&[u8]>, usize, Estimate)> {
        (0..self.row_count(1)).map(|number| {
            let place = self.place(number, 1);
            let key = place.group.map(|group| self.groups.key(group));
            (
                key,
                place.column,
                self.layer_of(place)
                    .estimate(self.groups, place, Share::All),
            )
        })
    }

    /// How many counts the rows show.
    pub(crate) fn len(&self) -> usize {
        self.row_count(self.layers.len()) * (self.groups.columns() / self.rows_per_group())
    }

    /// The estimates of the `distinct` of all rows that may not be exact, in no order.
    pub(crate) fn inexact_estimates(&self) -> Vec<Estimate> {
        let windows = self.layers.len();
        let mut estimates = Vec::new();
        let mut numbers = 0..self.row_count(windows);
        if self.group_rows() == self.groups.len() * self.rows_per_group() {
            let inexact = self
                .layers
                .iter()
                .flat_map(|layer| &layer.estimates.counts.inexact);
            estimates.extend(inexact.map(|each| each.estimate));
            numbers.start = self.group_rows() * windows;
        }
        for place in numbers.map(|number| self.place(number, windows)) {
            let columns = if self.is_wide {
                0..self.groups.columns()
            } else {
                place.column..place.column + 1
            };
            for place in columns.map(|column| Place { column, ..place }) {
                estimates.push(
                    self.layer_of(place)
                        .estimate(self.groups, place, Share::All),
                );
            }
        }
        estimates
    }
}

/// The quotient and the remainder. Mostly the divisor is 1, which spares the division.
#[inline(always)]
fn divide(number: usize, divisor: usize) -> (usize, usize) {
    match divisor {
        1 => (number, 0),
        _ => (number / divisor, number % divisor),
    }
}

struct CountRows<'c> {
    counts: &'c Counts<'c>,
    fields: CountFields,
    windows: usize,
}

impl Rows for CountRows<'_> {
    fn len(&self) -> usize {
        self.counts.row_count(self.windows)
    }

    #[inline]
    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        let counts = self.counts;
        let place = counts.place(number, self.windows);
        row.key = place.group.map(|group| counts.groups.key(group));
        row.column = place.column;
        row.window = place.window;
        for &source in &self.fields.sources {
            row.figures.push(counts.figure(place, source));
        }
    }
}
