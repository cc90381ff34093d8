//! `hllc sketch`.

use std::path::PathBuf;
use std::time::Duration;

use clap::ArgMatches;

use super::args::{self, DestinationArgs, JobArgs, StreamArgs};
use crate::base::error::{Error, Result};
use crate::commands::{
    self, Context, ShardRequest, SketchOutcome, SketchRequest, Target, UpdateKind, UpdateRequest,
};
use crate::exec::Mode;
use crate::report::summary;
use crate::shard::PlanFile;
use crate::storage::Address;
use crate::store::Destination;
use crate::track::flag_of;

const EXAMPLES: &str = "\
Examples:
  hllc sketch today.csv --col user_id --by ts:day -o visits.hll --append
  hllc sketch logs/ --col user_id --by ts:day -o visits.hll --track";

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

    /// Store the inputs and flags too, for `hllc update`
    ///
    /// Name a folder, or put a glob in quotes, so that later files are found. With --append, the inputs
    /// are added to those that OUT tracks. hllc 0.2.0 cannot open such a file.
    #[arg(long, help_heading = "Output", conflicts_with_all = ["replace", "every", "plan", "stream_command"])]
    track: bool,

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
    #[arg(long, hide_short_help = true, help_heading = "Shards", value_name = "PLAN", value_hint = clap::ValueHint::FilePath)]
    #[arg(requires = "shard", conflicts_with_all = ["files", "files_from", "append", "replace", "keep", "every"])]
    plan: Option<PathBuf>,

    /// The shard of the plan to read, from 1
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Shards",
        value_name = "K",
        requires = "plan"
    )]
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
            None if self.track => self.track(matches, context)?,
            None => self.sketch_all(matches, context)?,
        };
        if let Some(outcome) = outcome {
            context.messages.summary(|| summary_of(&outcome));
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
        let messages = &context.messages;
        let machine = self.job.query.machine(messages).or(query.machine(messages));
        let request = ShardRequest {
            plan,
            shard,
            job: query.request_on(machine, messages)?,
            destination: self.destination.destination()?,
            path: self.destination.place.output,
        };
        commands::sketch_shard(context, request)
    }

    fn destination(&self) -> Result<Destination> {
        let destination = self.destination.destination()?;
        if self.append {
            destination.for_appending("--append")
        } else if self.replace {
            destination.for_appending("--replace")
        } else {
            Ok(destination)
        }
    }

    fn track(self, matches: &ArgMatches, context: &Context) -> Result<Option<SketchOutcome>> {
        let messages = &context.messages;
        let recipe = self.job.recipe(args::result_words(matches))?;
        let note = recipe.fixed_names_note();
        let destination = self.destination()?;
        let machine = self.job.query.machine(messages);
        let request = UpdateRequest {
            kind: UpdateKind::Track(recipe),
            destination,
            kept_buckets: self.keep,
            added_flags: Vec::new(),
            job_of: |_: &[String]| self.job.query.request_on(machine, messages),
        };
        let outcome = commands::update(context, request)?;
        if let Some(note) = note {
            messages.note(note);
        }
        Ok(outcome.saved)
    }

    fn sketch_all(self, matches: &ArgMatches, context: &Context) -> Result<Option<SketchOutcome>> {
        let destination = self.destination()?;
        if self.every.is_some() && !destination.is_file() {
            return Err(Error::usage("--every needs a file for -o"));
        }
        let flags = args::result_words(matches);
        let mut request = SketchRequest {
            job: self.job.request(Mode::Estimate, &context.messages)?,
            target: Target {
                destination: &destination,
                replaces_buckets: self.replace,
                kept_buckets: self.keep,
                flags: &flags,
            },
        };
        request.job.every = self.every;
        commands::sketch(context, request)
    }
}

fn summary_of(outcome: &SketchOutcome) -> String {
    format!(
        "{}, {} in {}, {}",
        summary::rows(&outcome.stats),
        summary::groups(outcome.groups),
        outcome.destination,
        summary::time(outcome.elapsed)
    )
}

/// Parts that were made with different flags would merge without a word.
fn refuse_query_flags(matches: &ArgMatches) -> Result<()> {
    match args::result_words(matches).first() {
        Some(word) => Err(Error::usage(format!(
            "a shard has its flags from its plan; give {} to `hllc plan`",
            flag_of(word)
        ))),
        None => Ok(()),
    }
}
