//! The column names that can follow `--col`, `--by` and `--where`, from a file that is on the
//! command line.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, FromArgMatches};

use super::words;
use crate::base::error::printable;
use crate::catalog::{self, Catalog, Splits};
use crate::cli::args::InputArgs;
use crate::format::{self, EACH, ReadOptions, Wanted};
use crate::plan::{Part, Query};
use crate::report::Messages;
use crate::store::{SketchFileReader, is_sketch_file};

/// The flags whose values start with a column.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    Col,
    By,
    Where,
}

fn flag(word: &str) -> Option<Flag> {
    match word {
        "-c" | "--col" | "--col-b" => Some(Flag::Col),
        "-b" | "--by" => Some(Flag::By),
        "-w" | "--where" | "--or" | "--where-a" | "--where-b" => Some(Flag::Where),
        _ => None,
    }
}

/// Whole words that start with the one at the cursor. `None` if that is no value of these flags.
pub(super) fn candidates(before: &str, after: &str, root: clap::Command) -> Option<Vec<String>> {
    let mut words = words::split(before).words;
    let current = words.pop()?;
    let (flag, typed) = match current.split_once('=') {
        Some((name, value)) if flag(name).is_some() => (flag(name)?, value),
        _ => (flag(&words.pop()?)?, current.as_str()),
    };
    // The `x` stands for the word at the cursor, which may go on after it.
    let later_words = words::split(&format!("x{after}")).words.into_iter().skip(1);
    words.extend(later_words.filter(|word| !word.is_empty()));

    let lead = &current[..current.len() - typed.len()];
    let mut candidates = Vec::new();
    for name in names(words, flag, root).unwrap_or_default() {
        // A name with control characters cannot be typed, and must not reach the terminal.
        if name.is_empty() || printable(name.as_bytes()) != name {
            continue;
        }
        let values = values_with(name, flag, typed).into_iter();
        candidates.extend(
            values
                .filter(|value| value.starts_with(typed))
                .map(|value| format!("{lead}{value}")),
        );
    }
    Some(candidates)
}

/// What `typed` could become by way of the column called `name`.
fn values_with(name: String, flag: Flag, typed: &str) -> Vec<String> {
    match (flag, typed.rfind(',')) {
        _ if typed.starts_with(&format!("{name}:")) => Part::of_times()
            .map(|part| format!("{name}{part}"))
            .collect(),
        _ if typed.starts_with(&format!("{name}/")) => [8, 16, 24, 48, 64]
            .map(|bits| format!("{name}{}", Part::Network { bits }))
            .into(),
        _ if typed.starts_with(&format!("{name}[")) => vec![format!("{name}{EACH}")],
        (Flag::Col, Some(comma)) if !name.starts_with(typed) => {
            vec![format!("{}{name}", &typed[..=comma])]
        }
        _ => vec![name],
    }
}

/// The columns of the first file on a command line.
fn names(words: Vec<String>, flag: Flag, root: clap::Command) -> Option<Vec<String>> {
    let matches = root.ignore_errors(true).try_get_matches_from(words).ok()?;
    let (command, matches) = matches.subcommand()?;
    let file = first_file(matches)?;
    let input = &file.objects[0];
    let is_data = match command {
        "count" | "freq" | "retention" | "sketch" => true,
        "overlap" => !is_sketch_file(input).ok()?,
        _ => false,
    };
    if is_data {
        let args = InputArgs::from_arg_matches(matches).ok()?;
        let options = args
            .read_options(&Query::default(), &Messages::default())
            .ok()?;
        let mut names = column_names(file.splits(0), &options)?;
        for partition in file.partitions(0) {
            if !names.contains(&partition.name) {
                names.push(partition.name);
            }
        }
        Some(names)
    } else {
        let schema = SketchFileReader::open(input).ok()?.schema;
        Some(if flag == Flag::Col {
            schema.columns
        } else {
            schema.key_names()
        })
    }
}

/// The columns of an input. Those of an archive are those of its first member that has any.
fn column_names(mut splits: Splits, options: &ReadOptions) -> Option<Vec<String>> {
    loop {
        let (split, contents) = splits.next(options).ok()??;
        let opened = format::open(
            &split.origin,
            contents,
            split.id,
            options,
            Wanted::AllColumns,
        )
        .ok()?;
        if !opened.header().names.is_empty() {
            return Some(opened.header().names.clone());
        }
    }
}

/// Only a regular file: opening a FIFO would hang the shell, and reading it would take the data.
fn first_file(matches: &ArgMatches) -> Option<Catalog> {
    let paths_of = |id| matches.try_get_many::<PathBuf>(id).ok().flatten();
    let paths = ["files", "a", "b"]
        .into_iter()
        .filter_map(paths_of)
        .flatten();
    catalog::first_file_of(paths.map(|path| expand_tilde(path)))
}

fn expand_tilde(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}
