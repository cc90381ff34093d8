//! The answer of `retention`: how many of each cohort are there in each later period.

use super::cohorts::{Cohorts, Periods};
use super::figure::Figure;
use super::options::RollupOptions;
use super::rows::{Row, Rows};
use super::sort::KeyOrder;
use super::sorted_groups::SortedGroups;
use crate::base::error::Result;
use crate::base::findings::Remark;
use crate::distinct::exact::ExactSets;
use crate::distinct::sketch::Estimate;
use crate::exec::{CountId, Groups};

/// A row for each period of each cohort that has values.
pub(crate) struct Retention<'g> {
    pub(crate) groups: &'g Groups,
    pub(crate) notes: Vec<Remark>,
    cohorts: Cohorts<'g>,
    /// In the order of their keys.
    shown: Vec<Cohort>,
}

struct Cohort {
    id: CountId,
    size: Estimate,
    periods: usize,
    /// The number of its first row.
    first_row: usize,
}

impl<'g> Retention<'g> {
    /// The last two are the bounds of [`Self::DISTINCT`].
    pub(crate) const FIELDS: [&'static str; 5] = ["period", "distinct", "share", "lower", "upper"];
    pub(crate) const DISTINCT: usize = 1;

    pub(crate) fn new(
        groups: &'g Groups,
        options: &RollupOptions,
        sets: &mut ExactSets,
    ) -> Result<Self> {
        let cohorts = Cohorts::new(groups, options, Periods::All, sets)?;
        let span = options.span.bind(&groups.schema)?;
        let mut notes = Vec::new();
        let mut shown = Vec::new();
        let mut first_row = 0;
        let mut has_rows_without_time = false;
        for group in SortedGroups::new(groups, KeyOrder::Natural).locations {
            for id in (0..groups.columns()).map(|column| CountId { group, column }) {
                let Some(periods) = cohorts.periods(id) else {
                    has_rows_without_time = true;
                    continue;
                };
                if span.as_ref().is_none_or(|span| span.contain(groups, group)) {
                    let size = cohorts.new_values(id);
                    shown.push(Cohort {
                        id,
                        size,
                        periods,
                        first_row,
                    });
                    first_row += if size.distinct > 0 { periods } else { 0 };
                }
            }
        }
        if has_rows_without_time {
            notes.push(Remark::Note("rows without a time are left out".to_owned()));
        }
        let estimates = shown.iter().flat_map(|cohort| {
            (0..cohort.periods).map(|period| cohorts.retained(cohort.id, cohort.size, period))
        });
        notes.extend(cohorts.note_on(estimates));
        shown.retain(|cohort| cohort.size.distinct > 0);
        Ok(Self {
            groups,
            notes,
            cohorts,
            shown,
        })
    }

    /// The most periods that a cohort has.
    pub(crate) fn periods(&self) -> usize {
        self.shown
            .iter()
            .map(|cohort| cohort.periods)
            .max()
            .unwrap_or(0)
    }

    /// A row for each cohort, with its size and then its share in each period.
    pub(crate) fn triangle(&self) -> impl Rows {
        Triangle {
            retention: self,
            periods: self.periods(),
        }
    }

    /// How many of the cohort are in the period, and their share.
    fn cell(&self, cohort: &Cohort, period: usize) -> (Estimate, Figure) {
        let retained = self.cohorts.retained(cohort.id, cohort.size, period);
        let share = match period {
            0 => Figure::Ratio(1.0, [1.0; 2]),
            _ => Figure::ratio(Figure::Estimate(retained), Figure::Estimate(cohort.size)),
        };
        (retained, share)
    }

    fn label<'s>(&'s self, cohort: &Cohort, row: &mut Row<'s>) {
        row.key = Some(self.groups.key(cohort.id.group));
        row.column = cohort.id.column;
    }
}

impl Rows for Retention<'_> {
    fn len(&self) -> usize {
        self.shown
            .last()
            .map_or(0, |last| last.first_row + last.periods)
    }

    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        let started = self
            .shown
            .partition_point(|cohort| cohort.first_row <= number);
        let cohort = &self.shown[started - 1];
        let period = number - cohort.first_row;
        let (retained, share) = self.cell(cohort, period);
        self.label(cohort, row);
        row.figures.extend([
            Figure::Count(period as u64),
            Figure::Estimate(retained),
            share,
        ]);
        row.figures
            .extend([retained.lower, retained.upper].map(Figure::Count));
    }
}

struct Triangle<'r> {
    retention: &'r Retention<'r>,
    periods: usize,
}

impl Rows for Triangle<'_> {
    fn len(&self) -> usize {
        self.retention.shown.len()
    }

    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        let retention = self.retention;
        let cohort = &retention.shown[number];
        retention.label(cohort, row);
        row.figures.push(Figure::Estimate(cohort.size));
        row.figures
            .extend((0..cohort.periods).map(|period| retention.cell(cohort, period).1));
        row.figures.resize(1 + self.periods, Figure::Missing);
    }
}
