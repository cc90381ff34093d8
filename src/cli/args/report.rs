//! The flags that shape a result.

use super::values::{WindowLengths, one_of, window_lengths};
use crate::base::error::Result;
use crate::report::{self, Messages, OutputFormat, Sheet};
use crate::rollup::{Counts, RollupOptions, Span};

const FORMATS: &[(&str, OutputFormat)] = &[
    ("table", OutputFormat::Table),
    ("csv", OutputFormat::Csv),
    ("tsv", OutputFormat::Tsv),
    ("json", OutputFormat::Json),
    ("excel", OutputFormat::Excel),
];

/// Which counts are made of the groups.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct RollupArgs {
    /// Keep the N largest counts, largest first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,

    /// Add a last row for the union of all groups
    #[arg(long, hide_short_help = true)]
    total: bool,

    /// Rolling counts over N time buckets; several as in 1,7,30
    ///
    /// Each bucket is counted together with the N-1 calendar buckets before it. Several lengths add
    /// a field 'window', or stand side by side in a table. --top goes by the first.
    #[arg(long, hide_short_help = true, value_name = "N", value_parser = window_lengths)]
    window: Vec<WindowLengths>,

    /// Count each time bucket together with all before it
    #[arg(long, hide_short_help = true, conflicts_with = "window")]
    cumulative: bool,

    /// Give a row to each time bucket of each group, even if it has no data
    ///
    /// The buckets run from the data's first to its last, or from --since to --until.
    #[arg(long, hide_short_help = true)]
    fill: bool,

    /// Show only the time buckets from this one on
    ///
    /// Unlike --where, it leaves the earlier rows in the windows and in --total.
    #[arg(long, hide_short_help = true, value_name = "TIME")]
    since: Option<String>,

    /// Show only the time buckets up to and including this one
    #[arg(long, hide_short_help = true, value_name = "TIME")]
    until: Option<String>,
}

impl RollupArgs {
    pub(crate) fn options(&self, messages: &Messages) -> RollupOptions {
        let WindowLengths(windows) = self
            .window
            .last()
            .cloned()
            .unwrap_or(WindowLengths(Vec::new()));
        if self.window.iter().any(|earlier| earlier.0 != windows) {
            let last: Vec<_> = windows.iter().map(u64::to_string).collect();
            messages.note(format!(
                "only the last --window counts, which is {}; for several, write --window 1,7,30",
                last.join(",")
            ));
        }
        RollupOptions {
            total: self.total,
            windows: if self.cumulative {
                vec![RollupOptions::CUMULATIVE]
            } else {
                windows
            },
            fill: self.fill,
            tallies: false,
            span: Span {
                since: self.since.clone(),
                until: self.until.clone(),
            },
            top: self.top.map(|top| top as usize),
        }
    }
}

/// How a result is printed.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct FormatArgs {
    /// table, csv, tsv, json or excel
    ///
    /// By default one count is a bare number, and more are a table on a terminal and CSV elsewhere.
    /// 'excel' is CSV with a byte-order mark in which no key can run as a formula.
    #[arg(long, value_parser = one_of(FORMATS), hide_possible_values = true)]
    format: Option<OutputFormat>,

    /// Add the 95% bounds
    #[arg(long, hide_short_help = true)]
    pub(crate) bounds: bool,
}

impl FormatArgs {
    pub(crate) fn options(&self, messages: &Messages) -> report::PrintOptions {
        report::PrintOptions {
            format: self.format,
            color: messages.color,
        }
    }

    pub(crate) fn print(&self, sheet: &Sheet, messages: &Messages) -> Result<()> {
        report::print(sheet, &self.options(messages))
    }

    pub(crate) fn sheet_of<'a>(&self, counts: &'a Counts<'a>) -> Sheet<'a> {
        Sheet::of_counts(
            counts,
            self.bounds || self.format == Some(OutputFormat::Json),
        )
    }
}
