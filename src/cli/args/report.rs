//! The flags that shape a result.

use super::values::{WindowLengths, one_of, window_lengths};
use crate::report::{Messages, OutputFormat, PrintOptions, Printer};
use crate::rollup::{Checks, RollupOptions, Span};

const FORMATS: &[(&str, OutputFormat)] = &[
    ("table", OutputFormat::Table),
    ("csv", OutputFormat::Csv),
    ("tsv", OutputFormat::Tsv),
    ("json", OutputFormat::Json),
    ("excel", OutputFormat::Excel),
    ("markdown", OutputFormat::Markdown),
];

/// Which counts are made of the groups.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct RollupArgs {
    /// Keep the N largest counts, largest first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,

    /// Add a last row for the union of all groups
    #[arg(long)]
    total: bool,

    /// Rolling counts over N time buckets, or several: 1,7,30
    ///
    /// Each bucket is counted together with the N-1 calendar buckets before it. Several lengths add
    /// a field 'window', or stand side by side in a table. --top goes by the first.
    #[arg(long, value_name = "N", value_parser = window_lengths)]
    window: Vec<WindowLengths>,

    /// Count each time bucket together with all before it
    #[arg(long, conflicts_with = "window")]
    cumulative: bool,

    /// Give a row to each time bucket of each group, even if it has no data
    ///
    /// The buckets run from the data's first to its last, or from --since to --until.
    #[arg(long, hide_short_help = true)]
    fill: bool,

    /// Give each count a field instead of a row
    #[arg(long, hide_short_help = true)]
    wide: bool,

    /// Add the ratio of two counts, as in paid/all; repeatable. Implies --wide
    #[arg(long, hide_short_help = true, value_name = "A/B")]
    ratio: Vec<String>,

    #[command(flatten)]
    span: SpanArgs,
}

/// Which time buckets are shown.
#[derive(clap::Args)]
pub(crate) struct SpanArgs {
    /// Show only the time buckets from this one on
    ///
    /// Unlike --where, it leaves the earlier rows in the windows and in --total.
    #[arg(long, hide_short_help = true, value_name = "TIME")]
    since: Option<String>,

    /// Show only the time buckets up to and including this one
    #[arg(long, hide_short_help = true, value_name = "TIME")]
    until: Option<String>,
}

impl SpanArgs {
    pub(crate) fn span(&self) -> Span {
        Span {
            since: self.since.clone(),
            until: self.until.clone(),
        }
    }
}

impl RollupArgs {
    pub(crate) fn options(&self, format: &FormatArgs, messages: &Messages) -> RollupOptions {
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
            shows_bounds: format.shows_bounds(),
            is_wide: self.wide || !self.ratio.is_empty(),
            ratios: self.ratio.clone(),
            checks: format.print.checks(),
            span: self.span.span(),
            top: self.top.map(|top| top as usize),
            ..RollupOptions::default()
        }
    }
}

/// Which rows of a result are printed, and how.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct PrintArgs {
    /// table, csv, tsv, json, excel or markdown
    ///
    /// By default one count is a bare number, and more are a table on a terminal and CSV elsewhere.
    /// 'excel' is CSV with a byte-order mark in which no key can run as a formula.
    #[arg(long, value_parser = one_of(FORMATS), hide_possible_values = true)]
    format: Option<OutputFormat>,

    /// Keep the result's rows that pass, as in 'rows>1'
    ///
    /// It can be repeated. It compares a field with a number or another field, by = != < <= > or >=. The field need not be
    /// printed. --top ranks the rows that pass.
    #[arg(long, value_name = "CHECK")]
    having: Vec<String>,

    /// Exit with 3 unless all rows pass, as in distinct=rows
    ///
    /// It is written like --having, and can be repeated. If an estimate is too close to tell, that is an error.
    #[arg(long, value_name = "CHECK")]
    expect: Vec<String>,
}

impl PrintArgs {
    pub(crate) fn checks(&self) -> Checks {
        Checks {
            having: self.having.clone(),
            expect: self.expect.clone(),
        }
    }

    pub(crate) fn printer(&self, messages: &Messages) -> Printer {
        let options = PrintOptions {
            format: self.format,
            color: messages.color,
        };
        Printer::new(options, self.checks(), *messages)
    }
}

/// How a result that may have estimates is printed.
#[derive(clap::Args)]
pub(crate) struct FormatArgs {
    #[command(flatten)]
    pub(crate) print: PrintArgs,

    /// Add the 95% bounds
    #[arg(long, hide_short_help = true, help_heading = "Output")]
    pub(crate) bounds: bool,
}

impl FormatArgs {
    /// JSON has the bounds of counts in any case.
    pub(crate) fn shows_bounds(&self) -> bool {
        self.bounds || self.print.format == Some(OutputFormat::Json)
    }
}
