//! The command line: clap definitions, and flags turned into validated queries.

mod exchange;
mod output;
mod saved;
mod shell;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Error;

#[derive(Parser)]
#[command(name = "hllc", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Saved(saved::Command),
    #[command(flatten)]
    Exchange(exchange::Command),
    #[command(flatten)]
    Shell(shell::Command),
}

/// Runs the `hllc` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Saved(command) => command.run(),
        Command::Exchange(command) => command.run(),
        Command::Shell(command) => command.run(),
    };
    match outcome {
        Ok(()) | Err(Error::OutputClosed) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("hllc: {error}");
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}
