//! `hllc freq`.

use super::args::{JobArgs, PrintArgs};
use crate::base::error::Result;
use crate::commands::{self, Context};
use crate::exec::Mode;
use crate::report::Sheet;
use crate::rollup::Listing;

const EXAMPLES: &str = "\
Examples:
  hllc freq plays.csv --col track_id --top 10
  hllc freq plays.csv --col track_id --by country --top 3
  hllc freq orders.csv --col order_id --having 'rows>1'";

/// List values with their exact number of rows, most frequent first
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
#[command(mut_arg("all_cols", |flag| flag.hide_short_help(true)))]
#[command(mut_arg("col", |flag| flag.help("A column or a tuple a,b. Default: each line")))]
pub(super) struct FreqCommand {
    #[command(flatten)]
    job: JobArgs,

    /// Keep the N most frequent values of each group
    #[arg(long, help_heading = "Output", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,

    #[command(flatten)]
    print: PrintArgs,
}

impl FreqCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let messages = &context.messages;
        let checks = self.print.checks();
        checks.validate(&Listing::FREQUENCY_FIELDS.map(str::to_owned))?;
        let request = self.job.request(Mode::Frequencies, messages)?;
        let top = self.top.map(|top| top as usize);
        let mut printer = self.print.printer(messages);
        commands::freq(context, request, &checks, top, |page| {
            printer.print(Sheet::of_list(page))
        })
    }
}
