//! The column names that can follow `--col`, `--by` and `--where`, from a file that is on the command line.

use std::path::PathBuf;

use clap::{ArgMatches, FromArgMatches};

use super::words;
use crate::cli::args::InputArgs;
use crate::error::printable;
use crate::query::Unit;
use crate::scan::{Layout, Wanted};
use crate::source::{Input, Source};
use crate::store::Reader;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    Col,
    By,
    Where,
}

fn flag(word: &str) -> Option<Flag> {
    match word {
        "-c" | "--col" => Some(Flag::Col),
        "-b" | "--by" => Some(Flag::By),
        "-w" | "--where" => Some(Flag::Where),
        _ => None,
    }
}

/// Whole words that start with the one at the cursor. `None` if that is no value of these flags.
pub(super) fn candidates(before: &str, after: &str) -> Option<Vec<String>> {
    let mut words = words::split(before).0;
    let current = words.pop()?;
    let (flag, typed) = match current.split_once('=').and_then(|(name, value)| Some((flag(name)?, value))) {
        Some(joined) => joined,
        None => (flag(&words.pop()?)?, current.as_str()),
    };
    // The first is the rest of the word at the cursor, if that goes on.
    words.extend(words::split(&format!("x{after}")).0.into_iter().skip(1).filter(|word| !word.is_empty()));
    let names = names(words, flag).unwrap_or_default();

    let mut values = Vec::new();
    // A name with control characters cannot be typed, and must not reach the terminal.
    for name in names.into_iter().filter(|name| !name.is_empty() && printable(name.as_bytes()) == *name) {
        match flag {
            Flag::By if typed.starts_with(&format!("{name}:")) => {
                values.extend(Unit::ALL.map(|unit| format!("{name}:{}", unit.name())))
            }
            Flag::Col if !name.starts_with(typed) => {
                values.extend(typed.rfind(',').map(|comma| format!("{}{name}", &typed[..=comma])))
            }
            _ => values.push(name),
        }
    }
    let lead = &current[..current.len() - typed.len()];
    Some(values.into_iter().filter(|value| value.starts_with(typed)).map(|value| format!("{lead}{value}")).collect())
}

fn names(words: Vec<String>, flag: Flag) -> Option<Vec<String>> {
    let matches = crate::cli::definition().ignore_errors(true).try_get_matches_from(words).ok()?;
    let (command, matches) = matches.subcommand()?;
    let input = Input::File(first_file(matches)?);
    match command {
        "count" | "sketch" => {
            let args = InputArgs::from_arg_matches(matches).ok()?;
            let source = Source::open(&input, &args.source()).ok()?;
            Some(
                Layout::detect(source.sample(), input.extension().as_deref(), &args.scan().ok()?, Wanted::AllColumns)?
                    .header
                    .names,
            )
        }
        _ => Reader::open(&input)
            .ok()
            .map(|reader| if flag == Flag::Col { reader.schema.columns.clone() } else { reader.schema.key_names() }),
    }
}

/// Only a regular file: opening a FIFO would hang the shell, and reading it would take the data.
fn first_file(matches: &ArgMatches) -> Option<PathBuf> {
    let named = ["files", "a", "b"].into_iter().filter_map(|id| matches.try_get_many::<PathBuf>(id).ok()?).flatten();
    let at_home = |path: &PathBuf| Some(std::env::home_dir()?.join(path.strip_prefix("~").ok()?));
    named.map(|path| at_home(path).unwrap_or_else(|| path.clone())).find(|path| path.is_file())
}
