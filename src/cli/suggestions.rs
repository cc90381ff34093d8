//! Advice for the command lines that people type from the habits of other tools.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};

use crate::base::error::{Error, quoted, shell_word};

/// Flags that other tools have, and what does their job here.
const FOREIGN_FLAGS: &[(&[&str], &str)] = &[
    (
        &["--limit", "--head", "--sort"],
        "--top N keeps the largest counts, largest first",
    ),
    (&["--group-by", "--groupby", "--group"], "--by makes groups"),
    (&["--filter"], "--where keeps rows"),
    (
        &["--json", "--csv", "--tsv", "--markdown"],
        "--format chooses the output, and --input-format the input",
    ),
    (&["--rolling"], "--window N counts over N time buckets"),
    (
        &["--na", "--na-values", "--nulls"],
        "--null TEXT treats that text as empty",
    ),
    (&["--sep", "--separator"], "--delimiter sets the separator"),
    (
        &["-o", "--output"],
        "results go to standard output, and `hllc sketch` saves sketches",
    ),
    (
        &["--exact", "--compare"],
        "only `hllc count` has the values for a true count",
    ),
    (
        &["--new"],
        "only `hllc count` sees each value's first row; a sketch file keeps no values, and differences \
         of sketches are too noisy",
    ),
    (
        &["--rows"],
        "only `hllc count` sees rows, which a sketch file does not record",
    ),
    (
        &["--keep"],
        "give it to `hllc sketch`, or to the `hllc merge` of a plan's parts",
    ),
    (
        &["--append"],
        "`hllc sketch` has it, and the output of `hllc merge` may be among its inputs",
    ),
    (
        &["--track"],
        "`hllc sketch` has it, and `hllc update` then adds what is new",
    ),
    (
        &["--follow", "--watch", "--interval"],
        "--every 2s reports on a stream as it goes",
    ),
];

/// What other tools call the commands.
const FOREIGN_COMMANDS: &[(&[&str], &str)] = &[
    (
        &["distinct", "unique", "uniq", "cardinality", "stats"],
        "count",
    ),
    (&["top", "frequency", "value-counts", "histogram"], "freq"),
    (&["cohort", "cohorts"], "retention"),
    (&["diff", "compare", "intersect", "join", "comm"], "overlap"),
    (&["save", "build", "create", "add"], "sketch"),
    (&["query", "rollup"], "estimate"),
    (&["union", "combine"], "merge"),
    (&["info", "show", "describe", "check"], "inspect"),
];

/// A better message than clap's, if there is one. `words` starts with the program's name.
pub(super) fn advice(
    error: &clap::Error,
    words: &[OsString],
    root: &clap::Command,
) -> Option<Error> {
    let words: Vec<_> = words
        .iter()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    let has_command = words
        .iter()
        .any(|word| root.find_subcommand(word).is_some());
    match error.kind() {
        ErrorKind::UnknownArgument if has_command => {
            foreign_flag(&error.get(ContextKind::InvalidArg)?.to_string())
        }
        ErrorKind::InvalidSubcommand
            if let word = error.get(ContextKind::InvalidSubcommand)?.to_string()
                && !is_file(&word) =>
        {
            Some(unknown_command(&word, root))
        }
        ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument if !has_command => {
            missing_command(&words)
        }
        _ => None,
    }
}

fn foreign_flag(flag: &str) -> Option<Error> {
    let (_, advice) = FOREIGN_FLAGS
        .iter()
        .find(|(flags, _)| flags.contains(&flag))?;
    Some(Error::usage(format!(
        "this command has no {flag}; {advice}"
    )))
}

fn unknown_command(word: &str, root: &clap::Command) -> Error {
    let advice = match likeliest_command(&word.to_lowercase(), root) {
        Some(command) => format!("did you mean '{command}'?"),
        None => "`hllc -h` lists them".to_owned(),
    };
    Error::usage(format!("there is no command {}; {advice}", quoted(word)))
}

/// By its meaning, or else by its spelling.
fn likeliest_command<'r>(word: &str, root: &'r clap::Command) -> Option<&'r str> {
    let foreign = FOREIGN_COMMANDS
        .iter()
        .find(|(names, _)| names.contains(&word));
    if let Some((_, command)) = foreign {
        return Some(command);
    }
    let edits = |name: &str| strsim::damerau_levenshtein(word, name);
    let names = root.get_subcommands().map(clap::Command::get_name);
    names
        .filter(|name| edits(name) <= name.len().div_ceil(3) || name.starts_with(word))
        .min_by_key(|name| edits(name))
}

fn is_file(word: &str) -> bool {
    word.contains(['.', '/']) || Path::new(word).exists()
}

/// For `hllc file.csv` and `hllc --col id file.csv`.
fn missing_command(words: &[String]) -> Option<Error> {
    let file = words.iter().find(|word| is_file(word))?;
    let command = if file.ends_with(".hll") {
        "estimate"
    } else {
        "count"
    };
    let words: Vec<_> = words.iter().map(|word| shell_word(word)).collect();
    Some(Error::usage(format!(
        "a command comes first; try `hllc {command} {}`",
        words.join(" ")
    )))
}
