//! The command line: clap definitions, one file for each command, and flags turned into checked
//! requests.

mod args;
mod completions;
mod count;
mod estimate;
mod export;
mod freq;
mod help;
mod import;
mod inspect;
mod man;
mod merge;
mod overlap;
mod plan;
mod retention;
mod sketch;
mod suggestions;
mod update;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use args::GlobalArgs;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::base::error::{Error, Result, printable};
use crate::commands::{self, Context};
use crate::report::{ColorChoice, Messages};
use crate::storage::Url;

/// COUNT(DISTINCT) on CSV, Parquet, JSON and logs, at the speed of reading them
#[derive(clap::Parser)]
#[command(name = "hllc", bin_name = "hllc", version)]
#[command(before_help = help::EXAMPLES, after_long_help = help::EXIT_STATUS)]
#[command(help_template = help::TEMPLATE, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

// A doc comment here would become the help of `hllc` itself.
#[derive(clap::Subcommand)]
enum Command {
    Count(count::CountCommand),
    Freq(freq::FreqCommand),
    Retention(retention::RetentionCommand),
    Sketch(sketch::SketchCommand),
    Update(update::UpdateCommand),
    Estimate(estimate::EstimateCommand),
    Merge(merge::MergeCommand),
    Plan(plan::PlanCommand),
    Overlap(overlap::OverlapCommand),
    Inspect(inspect::InspectCommand),
    Export(export::ExportCommand),
    Import(import::ImportCommand),
    Completions(completions::CompletionsCommand),
    Man(man::ManCommand),
}

impl Command {
    /// `matches` are those of its own flags.
    fn run(self, matches: &ArgMatches, context: &Context) -> Result<()> {
        match self {
            Self::Count(command) => command.run(context),
            Self::Freq(command) => command.run(context),
            Self::Retention(command) => command.run(context),
            Self::Sketch(command) => command.run(matches, context),
            Self::Update(command) => command.run(context),
            Self::Estimate(command) => command.run(context),
            Self::Merge(command) => command.run(context),
            Self::Plan(command) => command.run(matches, context),
            Self::Overlap(command) => command.run(matches, context),
            Self::Inspect(command) => command.run(context),
            Self::Export(command) => command.run(context),
            Self::Import(command) => command.run(context),
            Self::Completions(command) => command.run(definition()),
            Self::Man(command) => command.run(help::arrange(definition())),
        }
    }
}

fn definition() -> clap::Command {
    Cli::command().mut_subcommands(|command| {
        command
            .help_template(help::TEMPLATE)
            .args_override_self(true)
    })
}

/// Runs the `hllc` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    commands::prepare_process();
    // The shells of Windows leave wildcards to the program.
    #[cfg(windows)]
    let words: Vec<_> = wild::args_os().collect();
    #[cfg(not(windows))]
    let words: Vec<_> = std::env::args_os().collect();
    if let Some(status) = completions::answer_shell(&words, definition) {
        return status;
    }
    let early = Messages {
        color: args::color_among(&words),
        ..Messages::default()
    };
    let color = match early.color {
        ColorChoice::Auto => clap::ColorChoice::Auto,
        ColorChoice::Always => clap::ColorChoice::Always,
        ColorChoice::Never => clap::ColorChoice::Never,
    };
    let mut parsed = definition().color(color).try_get_matches_from(&words);
    // To arrange the flags takes time, which only a run that prints them need spend.
    if parsed
        .as_ref()
        .is_err_and(|error| error.kind() == ErrorKind::DisplayHelp)
    {
        let arranged = help::arrange(definition());
        parsed = arranged.color(color).try_get_matches_from(&words);
    }
    let parsed = parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let outcome = match parsed {
        Ok((Cli { command, global }, matches)) => {
            let own_matches = matches.subcommand().map_or(&matches, |(_, own)| own);
            command.run(own_matches, &global.context())
        }
        Err(error) => match suggestions::advice(&error, &words, &definition()) {
            Some(suggestion) => Err(suggestion),
            None => {
                let exit_code = ExitCode::from(error.exit_code() as u8);
                print_usage_error(error, &words);
                return exit_code;
            }
        },
    };
    match outcome {
        Ok(()) | Err(Error::OutputClosed) => ExitCode::SUCCESS,
        Err(Error::Unmet(failures)) => {
            for failure in failures {
                early.error(failure);
            }
            ExitCode::from(3)
        }
        Err(error) => {
            early.error(without_secrets(error.to_string(), &words));
            ExitCode::from(if matches!(error, Error::Usage(_)) {
                2
            } else {
                1
            })
        }
    }
}

/// A message about the command line may repeat its words, and a URL among them may be signed.
fn without_secrets(mut message: String, words: &[OsString]) -> String {
    for word in words.iter().filter_map(|word| word.to_str()) {
        // It may follow a flag's `=`, or the `@` of a list.
        let Some((before, _)) = word.split_once("://") else {
            continue;
        };
        let start = before
            .trim_end_matches(|c: char| c.is_ascii_alphanumeric())
            .len();
        if let Some(url) = Url::parse(&word[start..])
            && url.has_secret()
        {
            message = message.replace(&word[start..], url.name());
        }
    }
    message
}

/// clap repeats the words as they are, and one may be a file's name that would command the terminal.
fn print_usage_error(mut error: clap::Error, words: &[OsString]) {
    let is_plain = |word: &OsString| {
        let bytes = word.as_encoded_bytes();
        without_secrets(printable(bytes), words).as_bytes() == bytes
    };
    if !error.use_stderr() || words.iter().all(is_plain) {
        error.print().ok();
        return;
    }
    let escape = |(kind, value): (ContextKind, &ContextValue)| match value {
        ContextValue::String(word) => Some((kind, printable(word.as_bytes()))),
        _ => None,
    };
    let escaped: Vec<_> = error.context().filter_map(escape).collect();
    for (kind, word) in escaped {
        error.insert(kind, ContextValue::String(word));
    }
    // Its tips have the words too.
    for line in without_secrets(error.render().to_string(), words).lines() {
        writeln!(io::stderr(), "{}", printable(line.as_bytes())).ok();
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definition_is_consistent() {
        super::definition().debug_assert();
    }
}
