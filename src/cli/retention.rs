//! `hllc retention`.

use super::args::{FormatArgs, JobArgs, SpanArgs};
use crate::base::error::Result;
use crate::commands::{self, Context};
use crate::exec::Mode;
use crate::report::Sheet;
use crate::rollup::Retention;

const EXAMPLES: &str = "\
Examples:
  hllc retention plays.csv --col user_id --by created_at:week
  hllc retention plays.csv -c user_id -b country,created_at:month --exact";

/// Count how many of each time bucket's new values come back
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct RetentionCommand {
    #[command(flatten)]
    job: JobArgs,

    /// The true counts, however many values there are
    #[arg(long, help_heading = "Output")]
    exact: bool,

    #[command(flatten)]
    format: FormatArgs,

    #[command(flatten)]
    span: SpanArgs,
}

impl RetentionCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let messages = &context.messages;
        let print = &self.format.print;
        print
            .checks()
            .validate(&Retention::FIELDS.map(str::to_owned))?;
        let mode = if self.exact {
            Mode::Exact
        } else {
            Mode::Sample
        };
        let request = self.job.request(mode, messages)?;
        commands::retention(context, request, self.span.span(), |retention| {
            let sheet = Sheet::of_retention(retention, self.format.shows_bounds());
            print.printer(messages).print(sheet)
        })
    }
}
