//! `hllc sketch`.

use std::time::Duration;

use super::args::{self, DestinationArgs, JobArgs};
use crate::base::error::{Error, Result};
use crate::commands::{self, Context, SketchRequest, Target};
use crate::exec::Mode;
use crate::report::summary;

const EXAMPLES: &str = "\
Examples:
  hllc sketch today.csv --col user_id --by ts:day -o visits.hll --append
  hllc sketch today.csv --col user_id --hash postgres -o for-postgres.hll";

/// Save one sketch for each group and column
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct SketchCommand {
    #[command(flatten)]
    job: JobArgs,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Add to OUT instead of replacing it
    ///
    /// OUT is created if it is absent. Its precision is kept unless a lower one is given. Runs at
    /// the same time take turns, and all of them land.
    #[arg(long, help_heading = "Output")]
    append: bool,

    /// Like --append, but the time buckets of the new data take the place of the stored ones
    ///
    /// All stored groups of such a bucket go, whatever their other keys are.
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Output",
        conflicts_with = "append"
    )]
    replace: bool,

    /// Keep only the newest N time buckets of the calendar
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Output",
        value_name = "N"
    )]
    #[arg(value_parser = args::buckets)]
    keep: Option<u64>,

    /// Save what has been read at this interval, such as 1m, for a stream that goes on
    ///
    /// Ctrl-C and SIGTERM end the run with a last save.
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Output",
        value_name = "INTERVAL"
    )]
    #[arg(value_parser = args::interval, conflicts_with_all = ["replace", "skip_footer"])]
    every: Option<Duration>,
}

impl SketchCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let mut destination = self.destination.destination()?;
        if self.append {
            destination = destination.for_appending("--append")?;
        } else if self.replace {
            destination = destination.for_appending("--replace")?;
        }
        if self.every.is_some() && !destination.is_file() {
            return Err(Error::usage("--every needs a file for -o"));
        }
        let mut request = SketchRequest {
            is_precision_given: self.job.has_precision(),
            job: self.job.request(Mode::Estimate, &context.messages)?,
            target: Target {
                destination,
                replaces_buckets: self.replace,
                kept_buckets: self.keep,
            },
        };
        request.job.every = self.every;
        let Some(outcome) = commands::sketch(context, request)? else {
            return Ok(());
        };
        context.messages.summary(|| {
            let rows = summary::rows(&outcome.stats);
            let groups = summary::groups(outcome.groups);
            format!(
                "{rows}, {groups} in {}, {}",
                outcome.destination,
                summary::time(outcome.elapsed)
            )
        });
        Ok(())
    }
}
