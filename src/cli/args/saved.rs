//! The flags for reading and writing sketch files.

use std::path::PathBuf;

use crate::engine::{Groups, Selection};
use crate::error::Result;
use crate::query::Condition;
use crate::store::{self, Claim, Destination};

#[derive(clap::Args)]
#[command(next_help_heading = "What to read")]
pub(in crate::cli) struct SelectionArgs {
    /// A saved column; repeatable [default: all]
    #[arg(short, long, value_name = "COL")]
    col: Vec<String>,

    /// Keep a saved key, or coarsen a time as in ts:month
    #[arg(short, long, value_name = "KEY[:UNIT]")]
    pub(in crate::cli) by: Vec<String>,

    /// Keep groups with KEY=V, !=, <, <=, >, >=, ~REGEX or !~
    ///
    /// A time key is compared by the time at which its bucket starts.
    #[arg(short = 'w', long = "where", value_name = "EXPR")]
    conditions: Vec<Condition>,
}

impl SelectionArgs {
    /// `keeps_keys` decides what happens without `--by`: all keys stay, or all groups become one.
    pub(in crate::cli) fn selection(self, keeps_keys: bool) -> Selection {
        Selection {
            columns: self.col,
            keys: (!self.by.is_empty() || !keeps_keys).then_some(self.by),
            conditions: self.conditions,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct DestinationArgs {
    /// The sketch file to write; - is standard output
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    output: PathBuf,

    /// Replace OUT even if it is not a sketch file
    #[arg(long, hide_short_help = true)]
    force: bool,
}

impl DestinationArgs {
    pub(in crate::cli) fn destination(&self) -> Result<Destination> {
        Destination::new(&self.output, self.force)
    }

    pub(in crate::cli) fn save(claim: Claim, groups: Groups) -> Result<()> {
        let saved = claim.commit(|out| store::write(&groups, out));
        groups.abandon();
        saved
    }
}
