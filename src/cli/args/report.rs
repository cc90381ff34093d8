//! The flags that shape a result.

use super::{GlobalArgs, one_of};
use crate::engine::{Counts, Question};
use crate::error::Result;
use crate::report::{self, Format, Sheet};

const FORMATS: &[(&str, Format)] = &[
    ("table", Format::Table),
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("json", Format::Json),
    ("excel", Format::Excel),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct QuestionArgs {
    /// Keep the N largest counts, largest first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,

    /// Add a last row for the union of all groups
    #[arg(long, hide_short_help = true)]
    total: bool,

    /// Rolling counts over N time buckets
    ///
    /// Each bucket is counted together with the N-1 calendar buckets before it.
    #[arg(long, hide_short_help = true, value_name = "N", value_parser = super::values::window)]
    window: Option<u64>,

    /// Count each time bucket together with all before it
    #[arg(long, hide_short_help = true, conflicts_with = "window")]
    cumulative: bool,
}

impl QuestionArgs {
    pub(in crate::cli) fn question(&self) -> Question {
        Question {
            total: self.total,
            window: self.window.or(self.cumulative.then_some(u64::MAX)),
            top: self.top.map(|top| top as usize),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct FormatArgs {
    /// table, csv, tsv, json or excel
    ///
    /// By default one count is a bare number, and more are a table on a terminal and CSV elsewhere. 'excel' is CSV
    /// with a byte-order mark in which no key can run as a formula.
    #[arg(long, value_parser = one_of(FORMATS), hide_possible_values = true)]
    format: Option<Format>,

    /// Add the 95% bounds
    #[arg(long, hide_short_help = true)]
    pub(in crate::cli) bounds: bool,
}

impl FormatArgs {
    pub(in crate::cli) fn print(&self, sheet: &Sheet, global: &GlobalArgs) -> Result<()> {
        report::print(sheet, &report::Options { format: self.format, color: global.messages().color })
    }

    pub(in crate::cli) fn print_counts(&self, counts: &Counts, global: &GlobalArgs) -> Result<()> {
        self.print(&Sheet::of_counts(counts, self.bounds || self.format == Some(Format::Json)), global)
    }
}
