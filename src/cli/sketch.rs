//! `hllc sketch`.

use std::path::PathBuf;
use std::time::Duration;

use clap::ArgMatches;

use super::args::{self, DestinationArgs, JobArgs, StreamArgs};
use crate::base::error::{Error, Result};
use crate::commands::{self, Context, ShardRequest, SketchOutcome, SketchRequest, Target};
use crate::exec::Mode;
use crate::report::summary;
use crate::shard::PlanFile;
use crate::storage::Address;

const EXAMPLES: &str = "\
Examples:
  hllc sketch today.csv --col user_id --by ts:day -o visits.hll --append
  hllc sketch today.csv --col user_id --hash postgres -o for-postgres.hll";

/// The flags of a query that do not bear on its result.
const MACHINE_FLAGS: [&str; 3] = ["--memory", "--temp-dir", "--no-mmap"];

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

    /// Take the inputs and flags from this file of `hllc plan`
    #[arg(long, help_heading = "Shards", value_name = "PLAN", value_hint = clap::ValueHint::FilePath)]
    #[arg(requires = "shard", conflicts_with_all = ["files", "files_from", "append", "replace", "keep", "every"])]
    plan: Option<PathBuf>,

    /// The shard of the plan to read, from 1
    #[arg(long, help_heading = "Shards", value_name = "K", requires = "plan")]
    shard: Option<usize>,

    #[command(flatten)]
    streaming: StreamArgs,
}

impl SketchCommand {
    pub(super) fn run(mut self, matches: &ArgMatches, context: &Context) -> Result<()> {
        self.streaming.apply();
        let outcome = match self.plan.take().zip(self.shard) {
            Some((plan, shard)) => {
                refuse_query_flags(matches)?;
                Some(self.sketch_shard(plan, shard, context)?)
            }
            None => self.sketch_all(context)?,
        };
        if let Some(outcome) = outcome {
            context.messages.summary(|| {
                let rows = summary::rows(&outcome.stats);
                let groups = summary::groups(outcome.groups);
                format!(
                    "{rows}, {groups} in {}, {}",
                    outcome.destination,
                    summary::time(outcome.elapsed)
                )
            });
        }
        Ok(())
    }

    fn sketch_shard(
        mut self,
        path: PathBuf,
        shard: usize,
        context: &Context,
    ) -> Result<SketchOutcome> {
        let name = Address::of(path.clone()).name();
        let plan = PlanFile::read(path)?;
        let query = args::query_of_words(&plan.flags).map_err(|cause| Error::at(name, cause))?;
        let output = &mut self.destination.place.output;
        // The shard goes to the plan's folder.
        if let Address::File(path) = Address::of(output.clone()) {
            *output =
                std::path::absolute(&path).map_err(|cause| Error::at(path.display(), cause))?;
        }
        let request = ShardRequest {
            plan,
            shard,
            job: query.shard_request(self.job.query, &context.messages)?,
            destination: self.destination.destination()?,
            path: self.destination.place.output,
        };
        commands::sketch_shard(context, request)
    }

    fn sketch_all(self, context: &Context) -> Result<Option<SketchOutcome>> {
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
        commands::sketch(context, request)
    }
}

/// Parts that were made with different flags would merge without a word.
fn refuse_query_flags(matches: &ArgMatches) -> Result<()> {
    for word in args::query_words(matches) {
        let flag = word.split('=').next().unwrap_or_default();
        if !MACHINE_FLAGS.contains(&flag) {
            return Err(Error::usage(format!(
                "a shard has its flags from its plan; give {flag} to `hllc plan`"
            )));
        }
    }
    Ok(())
}
