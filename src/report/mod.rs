//! Results go to standard output in one of the formats; everything else goes to standard error.

mod delimited;
mod expectations;
mod json;
mod markdown;
mod messages;
mod output;
mod parallel;
mod printer;
mod progress;
mod sheet;
pub(crate) mod summary;
mod table;
mod terminal;
mod wrap;

pub(crate) use json::without_controls;
pub(crate) use messages::Messages;
pub(crate) use output::{OutputFormat, PrintOptions, print_bytes};
pub(crate) use printer::Printer;
pub(crate) use progress::ProgressDisplay;
pub(crate) use sheet::Sheet;
pub(crate) use summary::accuracy;
pub(crate) use terminal::ColorChoice;
