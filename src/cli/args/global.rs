//! The flags that every command takes.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::one_of;
use crate::error::{Error, Result};
use crate::report::{ColorChoice, Messages};
use crate::source::Input;

const COLORS: &[(&str, ColorChoice)] =
    &[("auto", ColorChoice::Auto), ("always", ColorChoice::Always), ("never", ColorChoice::Never)];

/// Below this, starting a thread takes longer than the work it would do.
const ONE_THREAD_BYTES: u64 = 64 << 10;

#[derive(clap::Args)]
#[command(next_help_heading = "General")]
pub(in crate::cli) struct GlobalArgs {
    /// Print only errors on standard error
    #[arg(short, long, global = true, hide_short_help = true, overrides_with = "verbose")]
    quiet: bool,

    /// Say what was detected in each file, and how long the run took
    #[arg(short, long, global = true, hide_short_help = true, overrides_with = "quiet")]
    verbose: bool,

    /// When to use color
    #[arg(long, global = true, hide_short_help = true, value_name = "WHEN", default_value = "auto", value_parser = one_of(COLORS))]
    color: ColorChoice,

    /// Use this many threads; 0, the default, is one for each core. It never changes a result
    #[arg(short = 'j', long, global = true, hide_short_help = true, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
}

/// `--color`, found before parsing so that it applies to help and to usage errors too.
pub(in crate::cli) fn color_among(words: &[OsString]) -> ColorChoice {
    let value_at = |at: usize| match words[at].to_str()? {
        "--color" => words.get(at + 1)?.to_str(),
        word => word.strip_prefix("--color="),
    };
    let name = (0..words.len()).rev().find_map(value_at);
    COLORS.iter().find(|(known, _)| Some(*known) == name).map_or(ColorChoice::Auto, |&(_, choice)| choice)
}

/// The inputs of a command, all known to exist.
pub(in crate::cli) struct Inputs {
    pub(in crate::cli) list: Vec<Input>,
    /// `None` if any is a stream.
    pub(in crate::cli) total_bytes: Option<u64>,
    pub(in crate::cli) is_typed: bool,
}

impl GlobalArgs {
    pub(in crate::cli) fn messages(&self) -> Messages {
        Messages { quiet: self.quiet, verbose: self.verbose, color: self.color }
    }

    /// Checks the inputs before any is read, and starts as many threads as they are worth. None means standard input.
    pub(in crate::cli) fn start(&self, paths: Vec<PathBuf>) -> Result<Inputs> {
        let mut list: Vec<_> = paths.into_iter().map(Input::new).collect();
        list.extend(list.is_empty().then_some(Input::Stdin));
        let stdin_uses = list.iter().filter(|input| **input == Input::Stdin).count();
        if stdin_uses > 1 {
            return Err(Error::usage("standard input (-) can be read only once"));
        }
        let size = |(number, input): (usize, &Input)| {
            input.size().map_err(|cause| {
                let is_bare_word = number > 0 && !input.name().contains(['.', '/']);
                let may_be_column = is_bare_word && cause.kind() == io::ErrorKind::NotFound;
                let advice = if may_be_column { "; each column's name needs a --col or --by before it" } else { "" };
                Error::at(input.name(), format!("{cause}{advice}"))
            })
        };
        let sizes: Vec<_> = list.iter().enumerate().map(size).collect::<Result<_>>()?;
        let total_bytes: Option<u64> = sizes.into_iter().sum();
        let is_typed = stdin_uses == 1 && io::stdin().is_terminal();
        if is_typed {
            self.messages().note("waiting for standard input from the keyboard; end it with Ctrl-D, or name a file");
        }

        let threads = match self.threads {
            Some(threads @ 1..) => threads.into(),
            _ if total_bytes.is_some_and(|bytes| bytes < ONE_THREAD_BYTES) => 1,
            _ => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global();
        pool.map_err(|cause| {
            Error::input(format!("cannot start {threads} threads: {cause}; give fewer with --threads"))
        })?;
        Ok(Inputs { list, total_bytes, is_typed })
    }
}
