//! Sketch files that keep themselves up to date. Such a file has a [`manifest`]: its [`recipe`], and the files
//! that it has read. An update lists the inputs again, finds the [`changes`], and reads each file that has any
//! from its start, since adding a value twice changes nothing. [`rotation`] finds where a log's rows have gone,
//! and a file is known under any name by its [`start`].

mod changes;
mod copy_names;
mod manifest;
mod recipe;
mod rotation;
mod start;
mod tables;
mod update;

pub(crate) use manifest::Manifest;
pub(crate) use recipe::{Recipe, flag_of};
pub(crate) use update::{FileCounts, Update};
