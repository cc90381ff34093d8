//! `hllc estimate`.

use std::path::PathBuf;

use super::args::{FormatArgs, MemoryArgs, RollupArgs, SelectionArgs, WithoutBy};
use crate::base::error::Result;
use crate::commands::{self, Context, LoadRequest};
use crate::report::{self, Sheet};

const EXAMPLES: &str = "\
Examples:
  hllc estimate visits.hll --by ts:month --where country=FR
  hllc estimate visits.hll --by ts --window 7";

/// Count from saved sketches
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct EstimateCommand {
    /// Sketch files or folders of them, to count as one; - is standard input
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    selection: SelectionArgs,

    #[command(flatten)]
    rollup: RollupArgs,

    #[command(flatten)]
    format: FormatArgs,

    #[command(flatten)]
    memory: MemoryArgs,
}

impl EstimateCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let messages = &context.messages;
        let rollup = self.rollup.options(&self.format, messages);
        let mut selection = self.selection.selection(WithoutBy::JoinAllGroups);
        selection.is_for_windows = rollup.has_windows();
        let request = LoadRequest {
            paths: self.files,
            selection,
            precision: None,
            memory: self.memory.limit(messages),
        };
        commands::estimate(context, &request, rollup, |counts| {
            self.format
                .print
                .printer(messages)
                .print(Sheet::of_counts(counts))?;
            messages.summary(|| report::accuracy(counts));
            Ok(())
        })
    }
}
