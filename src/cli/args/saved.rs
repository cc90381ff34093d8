//! The flags for reading and writing sketch files.

use std::path::PathBuf;

use super::filters::FilterArgs;
use super::input::WeekArgs;
use crate::base::error::Result;
use crate::store::{Destination, FileType, Packing, SavedSelection};

const WHERE_HELP: &str = "Keep groups with KEY=V, !=, <, ~REGEX or 'KEY in A,B'";
const WHERE_LONG_HELP: &str = "\
Keep groups with KEY=V, !=, <, ~REGEX or 'KEY in A,B'

The operators are those of count. A time key is compared by the time at which its bucket starts.";

/// What becomes of the saved keys if there is no `--by`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WithoutBy {
    KeepKeys,
    JoinAllGroups,
}

impl WithoutBy {
    /// For the commands that keep the keys unless `--total` is given.
    pub(crate) fn from_total_flag(total: bool) -> Self {
        if total {
            Self::JoinAllGroups
        } else {
            Self::KeepKeys
        }
    }
}

/// Which parts of sketch files are read.
#[derive(clap::Args)]
#[command(next_help_heading = "What to read")]
#[command(mut_arg("conditions", |flag| flag.help(WHERE_HELP).long_help(WHERE_LONG_HELP)))]
pub(crate) struct SelectionArgs {
    /// A saved column; repeatable [default: all]
    #[arg(short, long, value_name = "COL")]
    col: Vec<String>,

    /// Keep a saved key, or coarsen a time as in ts:month
    #[arg(short, long, value_name = "KEY[:UNIT]")]
    pub(crate) by: Vec<String>,

    #[command(flatten)]
    filters: FilterArgs,

    #[command(flatten)]
    week: WeekArgs,
}

impl SelectionArgs {
    pub(crate) fn selection(self, without_by: WithoutBy) -> SavedSelection {
        let keeps_keys = self.by.is_empty() && without_by == WithoutBy::KeepKeys;
        SavedSelection {
            columns: self.col,
            keys: if keeps_keys { None } else { Some(self.by) },
            conditions: self.filters.conditions,
            week_start: self.week.week_start,
            is_for_windows: false,
        }
    }
}

/// Where a file is written.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// The sketch file to write; - is standard output
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    pub(crate) output: PathBuf,

    /// Replace OUT even if it is not a sketch file
    #[arg(long, hide_short_help = true)]
    force: bool,
}

impl OutputArgs {
    pub(crate) fn destination(&self, file_type: FileType) -> Result<Destination> {
        Destination::new(&self.output, file_type, self.force)
    }
}

/// Where and how a sketch file is written.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct DestinationArgs {
    #[command(flatten)]
    pub(crate) place: OutputArgs,

    /// Store large sketches in half the space, without loss
    ///
    /// hllc 0.2.0 cannot open such a file. It stays compact when it is added to, and `hllc merge`
    /// without this flag makes a plain copy.
    #[arg(long, hide_short_help = true)]
    compact: bool,
}

impl DestinationArgs {
    pub(crate) fn destination(&self) -> Result<Destination> {
        let mut destination = self.place.destination(FileType::SKETCH)?;
        if self.compact {
            destination.packing = Packing::Compact;
        }
        Ok(destination)
    }
}
