//! The portions into which a plan cuts a file, so that several shards can read it.

use std::io;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::error::Error;

/// Some rows of a file. A plan's JSON has it in this shape.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Portion {
    /// Whole records of a text. Whoever reads them proves that the last ends where the range does.
    Bytes(Range<u64>),
    RowGroups(Range<usize>),
}

/// How a plan finds the places to cut a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cuts {
    /// By the text just before each.
    Guess,
    /// By all the text before each.
    Scan,
    None,
}

/// Cuts portions off one file, from its start on.
pub(crate) trait Divider {
    /// The next portion, which ends near this `share` of the file's work, from 0 to 1. `None` if there is no place to
    /// cut between there and the end.
    fn cut_off(&mut self, share: f64) -> io::Result<Option<Cut>>;

    /// All that has not been cut off.
    fn rest(&self) -> Portion;
}

pub(crate) struct Cut {
    pub(crate) portion: Portion,
    /// The share of the file's work that lies before its end.
    pub(crate) share: f64,
}

/// The error for a portion that a file cannot have.
pub(crate) fn misfit() -> Error {
    Error::input("it cannot be cut as the plan says, so it or hllc has changed; make a new plan")
}
