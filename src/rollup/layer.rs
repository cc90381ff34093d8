//! All that is known of the counts over windows of one length, or over none.

use super::count_fields::{Measure, Share};
use super::estimates::Figures;
use super::figure::Figure;
use super::windows::Windows;
use crate::distinct::Tally;
use crate::distinct::sketch::Estimate;
use crate::exec::{CountId, Groups, Location};

/// What a row is about.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// `None` in a `--total` row.
    pub(super) group: Option<Location>,
    pub(super) column: usize,
    pub(super) window: usize,
}

pub(super) struct Layer {
    pub(super) estimates: Figures,
    /// Under `--compare`, the true counts.
    pub(super) exact: Option<Figures>,
    /// Under `--new`, the values that are new and those that return.
    pub(super) shares: Option<[Figures; 2]>,
    tallies: Option<TallyList>,
}

/// The rows and values behind the figures of a layer.
struct TallyList {
    /// By the index of the count. Without windows they are the groups' own.
    of_windows: Option<Vec<Tally>>,
    /// One for each column.
    totals: Vec<Tally>,
}

impl Figures {
    #[inline]
    fn at(&self, groups: &Groups, Place { group, column, .. }: Place) -> Estimate {
        match group {
            Some(group) => self
                .counts
                .get(groups.index_of_count(CountId { group, column })),
            None => self.totals[column],
        }
    }
}

impl Layer {
    pub(super) fn new(estimates: Figures) -> Self {
        Self {
            estimates,
            exact: None,
            shares: None,
            tallies: None,
        }
    }

    pub(super) fn add_tallies(&mut self, groups: &Groups, windows: Option<&Windows>) {
        let total_of = |column| {
            let tallies = groups
                .locations()
                .map(|group| groups.tally(CountId { group, column }));
            tallies.fold(Tally::default(), Tally::plus)
        };
        self.tallies = Some(TallyList {
            of_windows: windows.map(Windows::tallies),
            totals: (0..self.estimates.totals.len()).map(total_of).collect(),
        });
    }

    #[inline]
    pub(super) fn estimate(&self, groups: &Groups, place: Place, share: Share) -> Estimate {
        let figures = match (share, &self.shares) {
            (Share::New, Some([new, _])) => new,
            (Share::Returning, Some([_, returning])) => returning,
            _ => &self.estimates,
        };
        figures.at(groups, place)
    }

    #[inline]
    pub(super) fn figure(&self, groups: &Groups, place: Place, measure: Measure) -> Figure {
        let estimate = |share| self.estimate(groups, place, share);
        let exact = || Some(self.exact.as_ref()?.at(groups, place).distinct);
        let count = match measure {
            Measure::Estimate(share) => return Figure::Estimate(estimate(share)),
            Measure::Error => {
                let distinct = estimate(Share::All).distinct as f64;
                let error_of = |exact: u64| {
                    Figure::RelativeError((distinct - exact as f64) / exact.max(1) as f64)
                };
                return exact().map_or(Figure::Missing, error_of);
            }
            Measure::Lower(share) => Some(estimate(share).lower),
            Measure::Upper(share) => Some(estimate(share).upper),
            Measure::Exact => exact(),
            Measure::Values => self.tally(groups, place).map(|tally| tally.values),
            Measure::Rows => self.tally(groups, place).map(|tally| tally.rows),
        };
        count.map_or(Figure::Missing, Figure::Count)
    }

    #[inline]
    fn tally(&self, groups: &Groups, Place { group, column, .. }: Place) -> Option<Tally> {
        let list = self.tallies.as_ref()?;
        let Some(group) = group else {
            return Some(list.totals[column]);
        };
        let id = CountId { group, column };
        Some(match &list.of_windows {
            Some(tallies) => tallies[groups.index_of_count(id)],
            None => groups.tally(id),
        })
    }
}
