//! `hllc count`.

use std::time::Duration;

use super::args::{self, FormatArgs, JobArgs, RollupArgs};
use crate::base::error::Result;
use crate::commands::{self, Context, CountOutcome};
use crate::exec::Mode;
use crate::report::{self, Sheet, summary};

const EXAMPLES: &str = "\
Examples:
  hllc count plays.csv --col session_id --by country --total
  hllc count logs/ --col user_id --by ts:day --window 7 --where 'status<400'
  hllc count users.parquet --all-cols --rows --exact
  hllc count events.jsonl --col actor.id --col 'buyers=actor.id where type=buy'
  hllc count users.csv --extract 'domain=email~@(.*)' --col id --by domain
  cut -d' ' -f1 access.log | hllc count";

/// Count distinct values in files or a pipe
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct CountCommand {
    #[command(flatten)]
    job: JobArgs,

    /// The true count instead of an estimate
    #[arg(long, help_heading = "Output")]
    exact: bool,

    /// Both the estimate and the true count, and the error
    #[arg(long, help_heading = "Output", conflicts_with = "exact")]
    compare: bool,

    /// Split each time bucket's count into new and returning
    ///
    /// A value is new in the first bucket that has it. Past a quarter of a million values, the split is
    /// estimated from a sample of them, unless --exact is given.
    #[arg(long, help_heading = "Output")]
    #[arg(conflicts_with_all = ["compare", "window", "cumulative"])]
    new: bool,

    /// Add the numbers of values and rows behind each count
    ///
    /// 'values' leaves out the empty ones, and 'rows' those that --where drops. With --exact, a
    /// column is a key if 'distinct' equals 'rows'.
    #[arg(long, help_heading = "Output")]
    rows: bool,

    /// Print the counts so far at this interval, such as 2s, for a stream that goes on
    ///
    /// A terminal shows the latest in place. A pipe gets each whole, and JSON on one line. Ctrl-C
    /// and SIGTERM end the run with a last one.
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Output",
        value_name = "INTERVAL"
    )]
    #[arg(value_parser = args::interval, conflicts_with = "skip_footer")]
    every: Option<Duration>,

    #[command(flatten)]
    rollup: RollupArgs,

    #[command(flatten)]
    format: FormatArgs,
}

impl CountCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let messages = &context.messages;
        let mode = match (self.exact, self.compare) {
            (true, _) => Mode::Exact,
            (_, true) => Mode::Compare,
            _ => Mode::Estimate,
        };
        let mut rollup = self.rollup.options(&self.format, messages);
        rollup.shows_tallies = self.rows;
        rollup.finds_new = self.new;
        let mut request = self.job.request(mode, messages)?;
        request.every = self.every;
        let mut printer = self.format.print.printer(messages);
        if self.every.is_some() {
            printer.go_live();
        }
        commands::count(context, request, rollup, |outcome| {
            if !outcome.remarks.is_empty() {
                printer.erase()?;
            }
            messages.remarks(&outcome.remarks);
            let sheet = Sheet::of_counts(&outcome.counts);
            if !outcome.is_last {
                return printer.print_interim(sheet);
            }
            printer.print(sheet)?;
            messages.summary(|| summarize(outcome));
            Ok(())
        })
    }
}

fn summarize(outcome: &CountOutcome) -> String {
    let rows = summary::rows(&outcome.stats);
    let Some([estimate, exact]) = &outcome.costs else {
        return format!(
            "{}, {rows}, {}",
            report::accuracy(&outcome.counts),
            summary::time(outcome.elapsed)
        );
    };
    format!(
        "{rows}; estimate: {}, {}; exact: {}, {}",
        summary::time(estimate.time),
        summary::bytes(estimate.table_bytes),
        summary::time(exact.time),
        summary::bytes(exact.table_bytes),
    )
}
