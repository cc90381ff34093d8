//! The command line: clap definitions, one file for each command, and flags turned into validated jobs.

mod args;
mod completions;
mod count;
mod estimate;
mod export;
mod import;
mod inspect;
mod man;
mod merge;
mod overlap;
mod sketch;
mod slips;

use std::process::ExitCode;

use args::GlobalArgs;
use clap::{CommandFactory, FromArgMatches};

use crate::error::{Error, Result};
use crate::report::{ColorChoice, Messages};

const EXAMPLES: &str = "\
Examples:
  hllc count plays.csv --col session_id
  hllc count plays.csv --col session_id --by created_at:day
  cut -d' ' -f1 access.log | hllc count";

const EXIT_STATUS: &str = "\
Exit status:
  0  success, also when the reader of the output goes away
  1  bad input, or failed I/O
  2  bad usage

Environment:
  NO_COLOR   turns color off, unless --color always is given
  TMPDIR     the default for --temp-dir
  HLLC_SIMD  forces a scanner: avx512, avx2, portable or scalar";

/// Examples come before the flags.
const HELP_TEMPLATE: &str = "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

/// COUNT(DISTINCT) on CSV, JSON Lines and text files, at the speed of reading them
#[derive(clap::Parser)]
#[command(name = "hllc", bin_name = "hllc", version, before_help = EXAMPLES, after_long_help = EXIT_STATUS)]
#[command(help_template = HELP_TEMPLATE, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

#[derive(clap::Subcommand)]
enum Command {
    Count(count::Count),
    Sketch(sketch::Sketch),
    Estimate(estimate::Estimate),
    Merge(merge::Merge),
    Overlap(overlap::Overlap),
    Inspect(inspect::Inspect),
    Export(export::Export),
    Import(import::Import),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    fn run(self, global: &GlobalArgs) -> Result<()> {
        match self {
            Self::Count(command) => command.run(global),
            Self::Sketch(command) => command.run(global),
            Self::Estimate(command) => command.run(global),
            Self::Merge(command) => command.run(global),
            Self::Overlap(command) => command.run(global),
            Self::Inspect(command) => command.run(global),
            Self::Export(command) => command.run(global),
            Self::Import(command) => command.run(global),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}

fn definition() -> clap::Command {
    Cli::command().mut_subcommands(|command| command.help_template(HELP_TEMPLATE).args_override_self(true))
}

/// Runs the `hllc` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    if let Some(status) = completions::answer_shell(&words) {
        return status;
    }
    crate::sys::signals::survive_file_size_limit();
    let early = Messages { color: args::color_among(&words), ..Messages::default() };
    let color = match early.color {
        ColorChoice::Auto => clap::ColorChoice::Auto,
        ColorChoice::Always => clap::ColorChoice::Always,
        ColorChoice::Never => clap::ColorChoice::Never,
    };
    let parsed = definition().color(color).try_get_matches_from(&words);
    let outcome = match parsed.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)) {
        Ok(Cli { command, global }) => command.run(&global),
        Err(error) => match slips::advice(&error, &words) {
            Some(suggestion) => Err(suggestion),
            None => {
                error.print().ok();
                return ExitCode::from(error.exit_code() as u8);
            }
        },
    };
    match outcome {
        Ok(()) | Err(Error::OutputClosed) => ExitCode::SUCCESS,
        Err(error) => {
            early.error(&error);
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definition_is_consistent() {
        super::definition().debug_assert();
    }
}
