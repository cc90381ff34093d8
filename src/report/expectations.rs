//! `--expect`, which every row of a result must meet.

use super::sheet::{Sheet, write_figure};
use crate::base::error::{Error, Result, quoted};
use crate::base::utf8::to_text;
use crate::rollup::{Check, Figure, Row};

/// So many of the rows that fail one check are named.
const NAMED_ROWS: usize = 5;

/// How the rows so far have fared under one check.
#[derive(Default)]
pub(super) struct Outcome {
    check: String,
    rows: usize,
    failed_rows: usize,
    first_failures: Vec<String>,
    first_undecided: Option<String>,
}

impl Outcome {
    /// A result without rows is held to the check as a row of zeros, as it would be without
    /// keys.
    pub(super) fn add(&mut self, check: &Check, sheet: &Sheet) {
        self.check.clone_from(&check.name);
        self.rows += sheet.len();
        let mut row = Row::default();
        for number in 0..sheet.len() {
            sheet.read_all_fields(number, &mut row);
            let describe = || describe(check, sheet, &row);
            match check.verdict(|field| row.figures[field]) {
                Some(true) => {}
                Some(false) => self.add_failure(describe),
                None => _ = self.first_undecided.get_or_insert_with(describe),
            }
        }
        if self.rows == 0 && !check.passes(|_| Figure::Count(0)) {
            self.add_failure(|| "the result has no rows".to_owned());
        }
    }

    fn add_failure(&mut self, describe: impl FnOnce() -> String) {
        self.failed_rows += 1;
        if self.first_failures.len() < NAMED_ROWS {
            self.first_failures.push(describe());
        }
    }

    fn failure(&self) -> Option<String> {
        let extent = match self.failed_rows {
            0 => return None,
            _ if self.rows <= 1 => String::new(),
            failed => format!(" in {failed} of {} rows", self.rows),
        };
        let more = if self.failed_rows > NAMED_ROWS {
            "; ..."
        } else {
            ""
        };
        Some(format!(
            "{} fails{extent}: {}{more}",
            self.check,
            self.first_failures.join("; ")
        ))
    }
}

/// Fails unless all checks have passed. One that has surely failed settles it.
pub(super) fn verdict(outcomes: &[Outcome]) -> Result<()> {
    let failures: Vec<_> = outcomes.iter().filter_map(Outcome::failure).collect();
    if !failures.is_empty() {
        return Err(Error::Unmet(failures));
    }
    for outcome in outcomes {
        if let Some(row) = &outcome.first_undecided {
            return Err(Error::input(format!(
                "{}: an estimate is too close to tell, since {row}; give --exact",
                outcome.check
            )));
        }
    }
    Ok(())
}

/// Such as `distinct is 7 and rows is 9 for country 'FR'`.
fn describe<'s>(check: &Check, sheet: &'s Sheet, row: &Row<'s>) -> String {
    let describe_field = |field: usize| {
        let figure = row.figures[field];
        let mut text = Vec::new();
        write_figure(figure, &mut text);
        let text = match figure {
            Figure::Missing => "empty".to_owned(),
            Figure::Ratio(fraction, _) => fraction.to_string(),
            Figure::Estimate(estimate) if !estimate.is_exact() => {
                format!("about {}", estimate.distinct)
            }
            _ => to_text(&text),
        };
        format!("{} is {text}", sheet.all_fields[field])
    };
    let figures: Vec<_> = check.fields().into_iter().map(describe_field).collect();
    let labels = sheet.label_names().into_iter().zip(sheet.labels(row));
    let labels: Vec<_> = labels
        .map(|(name, label)| format!("{name} {}", quoted(label)))
        .collect();
    match labels[..] {
        [] => figures.join(" and "),
        _ => format!("{} for {}", figures.join(" and "), labels.join(", ")),
    }
}
