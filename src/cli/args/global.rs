//! The flags that every command takes.

use std::ffi::OsString;

use super::values::one_of;
use crate::commands::Context;
use crate::report::{ColorChoice, Messages};
use crate::storage;

const COLORS: &[(&str, ColorChoice)] = &[
    ("auto", ColorChoice::Auto),
    ("always", ColorChoice::Always),
    ("never", ColorChoice::Never),
];

/// The flags that may stand before or after any command.
#[derive(clap::Args)]
#[command(next_help_heading = "General")]
pub(crate) struct GlobalArgs {
    /// Print only errors on standard error
    #[arg(
        short,
        long,
        global = true,
        hide_short_help = true,
        overrides_with = "verbose"
    )]
    quiet: bool,

    /// Say what was detected in each file, and how long the run took
    #[arg(
        short,
        long,
        global = true,
        hide_short_help = true,
        overrides_with = "quiet"
    )]
    verbose: bool,

    /// When to use color
    #[arg(
        long,
        global = true,
        hide_short_help = true,
        value_name = "WHEN",
        default_value = "auto"
    )]
    #[arg(value_parser = one_of(COLORS))]
    color: ColorChoice,

    /// Use this many threads; 0, the default, is one for each core. It never changes a result
    ///
    /// Fewer are used where a limit on memory has no room for so many.
    #[arg(
        short = 'j',
        long,
        global = true,
        hide_short_help = true,
        value_name = "N"
    )]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,

    /// Read a public bucket without credentials
    #[arg(long, global = true, hide_short_help = true, alias = "no-sign-request")]
    anonymous: bool,
}

/// `--color`, found before parsing so that it applies to help and to usage errors too.
pub(crate) fn color_among(words: &[OsString]) -> ColorChoice {
    let mut name = None;
    for (position, word) in words.iter().enumerate() {
        let value = match word.to_str() {
            Some("--color") => words.get(position + 1).and_then(|next| next.to_str()),
            word => word.and_then(|word| word.strip_prefix("--color=")),
        };
        name = value.or(name);
    }
    let known = COLORS.iter().find(|(known, _)| Some(*known) == name);
    known.map_or(ColorChoice::Auto, |&(_, choice)| choice)
}

impl GlobalArgs {
    pub(crate) fn context(&self) -> Context {
        if self.anonymous {
            storage::send_no_credentials();
        }
        Context {
            messages: Messages {
                quiet: self.quiet,
                verbose: self.verbose,
                color: self.color,
            },
            threads: self.threads.filter(|&threads| threads > 0).map(usize::from),
        }
    }
}
