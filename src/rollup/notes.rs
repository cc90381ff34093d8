//! What a result leaves out or cannot show, though it may seem to.

use super::counts::Counts;
use super::options::RollupOptions;
use crate::base::findings::Remark;
use crate::distinct::sketch::Estimate;

impl Counts<'_> {
    /// `options` are those that the counts were made with.
    pub(crate) fn notes(&self, options: &RollupOptions) -> Vec<Remark> {
        let mut notes = Vec::new();
        if self.lacks_windows {
            notes.push(
                "a bucket without data has no row, though its window has values; --fill adds such rows"
                    .to_owned(),
            );
        }
        if self.total_has_hidden_groups {
            notes.push(
                "the total includes the rows that --since and --until hide; \
                 --where on the time leaves them out"
                    .to_owned(),
            );
        }
        if options.top.is_some() && self.groups.schema.keys.is_empty() && self.groups.columns() == 1
        {
            notes
                .push("--top has only one count to rank; --by makes one for each group".to_owned());
        }
        let notes = notes.into_iter().map(Remark::Note);
        notes.chain(self.note_on_sample.clone()).collect()
    }

    /// A note if estimates that were made of rows seem to tell whether a value repeats.
    pub(crate) fn note_on_repeats(&self, options: &RollupOptions) -> Option<Remark> {
        let estimates = self.inexact_estimates();
        let note = self.describe_capped(&estimates).or_else(|| {
            describe_estimates_beside_rows(&estimates).filter(|_| options.shows_tallies)
        });
        note.map(Remark::Note)
    }

    /// An estimate that was capped at the number of values looks like proof of a unique key.
    fn describe_capped(&self, estimates: &[Estimate]) -> Option<String> {
        let rows = self.len();
        let capped = estimates
            .iter()
            .filter(|estimate| estimate.is_capped())
            .count();
        let subject = match capped {
            0 => return None,
            1 if rows == 1 => "the estimate is".to_owned(),
            1 => format!("1 of the {rows} estimates is"),
            _ => format!("{capped} of the {rows} estimates are"),
        };
        Some(format!(
            "{subject} capped at the number of values read, \
             which does not prove that none repeats; --exact can tell"
        ))
    }
}

/// One that falls a little short of the exact `values` looks like proof of repeats.
fn describe_estimates_beside_rows(estimates: &[Estimate]) -> Option<String> {
    const NOTE: &str = "'distinct' is an estimate while 'values' and 'rows' are exact, \
        so a small gap does not prove that a value repeats; --exact can tell";
    estimates
        .iter()
        .any(|each| !each.is_exact())
        .then(|| NOTE.to_owned())
}
