//! The fields of a result of counts, and where each has its figures from.

use std::ops::Range;

use super::options::RollupOptions;
use crate::base::error::{Error, Result, quoted};
use crate::exec::Schema;
use crate::time::Unit;

/// What can be told of one count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Estimate(Share),
    Lower(Share),
    Upper(Share),
    Exact,
    Error,
    Values,
    Rows,
}

/// Which of a count's values are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Share {
    All,
    New,
    Returning,
}

/// A measure of the row's own count, or of another of its group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub(super) measure: Measure,
    pub(super) column: Option<usize>,
    pub(super) window: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Reading(Reading),
    Ratio([Reading; 2]),
}

/// The fields that are printed, and then those that only `--having` and `--expect` read.
#[derive(Clone, Debug, Default)]
pub(crate) struct CountFields {
    pub(crate) names: Vec<String>,
    pub(super) sources: Vec<Source>,
    pub(crate) shown: usize,
}

struct Field {
    name: String,
    source: Source,
    is_shown: bool,
}

const DISTINCT: &str = "distinct";

/// Each measure that the counts have, with its name and whether it is printed.
fn measures(options: &RollupOptions) -> Vec<(&'static str, Measure, bool)> {
    let bounds = options.shows_bounds;
    let mut measures = vec![(DISTINCT, Measure::Estimate(Share::All), true)];
    if options.finds_new {
        measures.push(("new", Measure::Estimate(Share::New), true));
        measures.push(("returning", Measure::Estimate(Share::Returning), true));
    }
    measures.push(("lower", Measure::Lower(Share::All), bounds));
    measures.push(("upper", Measure::Upper(Share::All), bounds));
    if options.finds_new {
        measures.push(("new_lower", Measure::Lower(Share::New), bounds));
        measures.push(("new_upper", Measure::Upper(Share::New), bounds));
        measures.push(("returning_lower", Measure::Lower(Share::Returning), bounds));
        measures.push(("returning_upper", Measure::Upper(Share::Returning), bounds));
    }
    if options.compares {
        measures.push(("exact", Measure::Exact, true));
        measures.push(("error", Measure::Error, true));
    }
    if options.reads_data {
        measures.push(("values", Measure::Values, options.shows_tallies));
        measures.push(("rows", Measure::Rows, options.shows_tallies));
    }
    measures
}

impl CountFields {
    pub(super) fn new(schema: &Schema, options: &RollupOptions) -> Result<Self> {
        let mut columns = vec![None];
        if options.is_wide {
            columns = (0..schema.columns.len()).map(Some).collect();
        }
        let mut fields = Vec::new();
        for column in columns {
            for (measure_name, measure, is_shown) in measures(options) {
                let name = match column {
                    None => measure_name.to_owned(),
                    Some(column) if measure_name == DISTINCT => schema.columns[column].clone(),
                    Some(column) => format!("{}_{measure_name}", schema.columns[column]),
                };
                let window = None;
                let source = Source::Reading(Reading {
                    measure,
                    column,
                    window,
                });
                fields.push(Field {
                    name,
                    source,
                    is_shown,
                });
            }
        }
        // Where a count is called `a_rows`, that name means it and not what is hidden of `a`.
        fields.sort_by_key(|field| !field.is_shown);
        for name in &options.ratios {
            let shown = fields.partition_point(|field| field.is_shown);
            fields.insert(shown, ratio_field(name, &fields)?);
        }

        let names: Vec<_> = fields.iter().map(|field| field.name.clone()).collect();
        options.checks.validate(&names)?;
        fields.retain(|field| field.is_shown || options.checks.mention(&field.name));
        Ok(Self {
            shown: fields.partition_point(|field| field.is_shown),
            sources: fields.iter().map(|field| field.source).collect(),
            names: fields.into_iter().map(|field| field.name).collect(),
        })
    }

    pub(crate) fn shows_bounds(&self) -> bool {
        self.sources[..self.shown].iter().any(|source| {
            matches!(source, Source::Reading(reading) if matches!(reading.measure, Measure::Lower(_)))
        })
    }

    /// The printed fields, once for each of these windows.
    pub(crate) fn side_by_side(&self, windows: &[u64], unit: Unit) -> Self {
        let mut all = Self::default();
        for (window, &length) in windows.iter().enumerate() {
            let span = unit.describe_many(length);
            let in_window = |reading| Reading {
                window: Some(window),
                ..reading
            };
            for (name, &source) in self.names.iter().zip(&self.sources).take(self.shown) {
                all.names.push(if name == DISTINCT {
                    span.clone()
                } else {
                    format!("{span} {name}")
                });
                all.sources.push(match source {
                    Source::Reading(reading) => Source::Reading(in_window(reading)),
                    Source::Ratio(readings) => Source::Ratio(readings.map(in_window)),
                });
            }
        }
        all.shown = all.names.len();
        all
    }

    /// The fields that hold the estimates of the row's own count.
    pub(crate) fn own_estimates(&self) -> Range<usize> {
        let is_one = |source: &&Source| {
            matches!(
                source,
                Source::Reading(Reading {
                    measure: Measure::Estimate(_),
                    column: None,
                    window: None
                })
            )
        };
        0..self.sources.iter().take_while(is_one).count()
    }
}

/// The field for `--ratio a/b`. A name may hold a slash, so each is tried.
fn ratio_field(name: &str, fields: &[Field]) -> Result<Field> {
    let reading_of = |name: &str| match fields
        .iter()
        .find(|field| field.name == name.trim())?
        .source
    {
        Source::Reading(reading) => Some(reading),
        Source::Ratio(_) => None,
    };
    let split_at =
        |(slash, _)| Some([reading_of(&name[..slash])?, reading_of(&name[slash + 1..])?]);
    let Some(readings) = name.match_indices('/').find_map(split_at) else {
        let shown = fields.iter().filter(|field| field.is_shown);
        let names: Vec<_> = shown.map(|field| quoted(&field.name)).collect();
        return Err(Error::usage(format!(
            "--ratio {name}: write the names of two counts, as in paid/all; these are called {}",
            names.join(", ")
        )));
    };
    Ok(Field {
        name: name.to_owned(),
        source: Source::Ratio(readings),
        is_shown: true,
    })
}
