//! `hllc plan`.

use clap::ArgMatches;
use clap::builder::RangedU64ValueParser;

use super::args::{self, JobArgs, OutputArgs, StreamArgs, one_of};
use crate::base::error::Result;
use crate::commands::{self, Context, PlanRequest};
use crate::exec::Mode;
use crate::format::Cuts;
use crate::shard::{PlanFile, ShardOptions};
use crate::storage;

const EXAMPLES: &str = "\
Examples:
  hllc plan events/ --col user_id --by ts:day --shards 8 -o job.json
  seq 8 | xargs -P 8 -I K hllc sketch --plan job.json --shard K -o part-K.hll
  hllc merge --plan job.json part-*.hll -o visits.hll";

const CUTS: &[(&str, Cuts)] = &[
    ("guess", Cuts::Guess),
    ("scan", Cuts::Scan),
    ("none", Cuts::None),
];

/// Deal the work of `hllc sketch` into shards, for many machines
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
#[command(mut_arg("files", |flag| flag.help("Files, folders or URLs that every shard can read").long_help(None)))]
#[command(mut_arg("output", |flag| flag.help("The plan to write, as JSON; - is standard output")))]
#[command(mut_arg("force", |flag| flag.help("Replace OUT even if it is not a plan")))]
pub(super) struct PlanCommand {
    #[command(flatten)]
    job: JobArgs,

    #[command(flatten)]
    destination: OutputArgs,

    #[command(flatten)]
    streaming: StreamArgs,

    /// How many shards to make
    #[arg(long, help_heading = "Output", value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=ShardOptions::MAX_SHARDS as u64))]
    shards: usize,

    /// Make more than N if each would have more work than this much plain text, such as 8G
    #[arg(long, hide_short_help = true, help_heading = "Shards", value_name = "SIZE", value_parser = args::size)]
    shard_size: Option<usize>,

    /// How large files are cut
    ///
    /// 'guess' reads up to 1 MiB before each cut in a text, and the shard that ends there fails if the guess is wrong.
    /// 'scan' reads all of a text that may have quotes. 'none' leaves every file whole.
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Shards",
        value_name = "HOW"
    )]
    #[arg(default_value = "guess", value_parser = one_of(CUTS))]
    cuts: Cuts,

    /// Have globs pick files as Spark's do
    ///
    /// A wildcard then matches no name that a folder would leave out, and no file of a table. Some of the folders, and of
    /// the alternatives in braces, may have no file.
    #[arg(long, hide_short_help = true, help_heading = "Shards")]
    spark_globs: bool,

    /// For a driver: ask on standard output what is at each URL, and read its answers from standard input
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "Shards",
        requires = "stream_command"
    )]
    list_on_stdio: bool,
}

impl PlanCommand {
    pub(super) fn run(self, matches: &ArgMatches, context: &Context) -> Result<()> {
        self.streaming.apply();
        if self.list_on_stdio {
            storage::list_on_stdio();
        }
        let mut request = PlanRequest {
            destination: self.destination.destination(PlanFile::TYPE)?,
            job: self.job.request(Mode::Estimate, &context.messages)?,
            flags: args::query_words(matches),
            options: ShardOptions {
                least_shards: self.shards,
                most_work: self.shard_size.map(|bytes| bytes as u64),
                cuts: self.cuts,
            },
        };
        request.job.has_spark_globs = self.spark_globs;
        let plan = commands::plan(context, request)?;
        context.messages.summary(|| {
            let with_work = plan.shards.iter().filter(|inputs| !inputs.is_empty());
            format!(
                "shards with work: {} of {}",
                with_work.count(),
                plan.shards.len()
            )
        });
        Ok(())
    }
}
