//! `hllc merge`.

use std::path::PathBuf;

use super::args::{self, DestinationArgs, MemoryArgs, SelectionArgs, WithoutBy};
use crate::base::error::Result;
use crate::commands::{self, Context, LoadRequest};
use crate::shard::PlanFile;

const EXAMPLES: &str = "\
Examples:
  hllc merge web1.hll web2.hll -o all.hll
  hllc merge daily.hll --by ts:month -o monthly.hll";

/// Join saved sketches, group by group
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct MergeCommand {
    /// Sketch files or folders of them; - is standard input
    ///
    /// OUT may be one of them.
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    /// Fail unless IN are the parts of all shards of PLAN
    #[arg(long, value_name = "PLAN", value_hint = clap::ValueHint::FilePath)]
    plan: Option<PathBuf>,

    #[command(flatten)]
    selection: SelectionArgs,

    /// Join all groups into one
    #[arg(long, conflicts_with = "by")]
    total: bool,

    /// Keep only the newest N time buckets of the calendar
    #[arg(long, value_name = "N", value_parser = args::buckets, conflicts_with = "total")]
    keep: Option<u64>,

    /// Fold down to this precision
    #[arg(short, long, value_name = "P", value_parser = args::precision)]
    precision: Option<u8>,

    #[command(flatten)]
    destination: DestinationArgs,

    #[command(flatten)]
    memory: MemoryArgs,
}

impl MergeCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let destination = self.destination.destination()?;
        let request = LoadRequest {
            paths: self.files,
            selection: self
                .selection
                .selection(WithoutBy::from_total_flag(self.total)),
            precision: self.precision,
            memory: self.memory.limit(&context.messages),
        };
        let plan = self.plan.map(PlanFile::read).transpose()?;
        commands::merge(context, &request, plan.as_ref(), self.keep, &destination)
    }
}
