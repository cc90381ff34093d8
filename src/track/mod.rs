//! Sketch files that keep themselves up to date. Such a file has a [`record`]: its [`recipe`], and the files
//! that it has read. An update lists the inputs again, finds the [`changes`], and reads each file that has any
//! from its start, since adding a value twice changes nothing. [`rotation`] finds where a log's rows have gone.

mod changes;
mod recipe;
mod record;
mod rotation;
mod update;

pub(crate) use recipe::{Recipe, flag_of};
pub(crate) use record::Record;
pub(crate) use update::{FileCounts, Update};
