//! Turns what the command line names into splits, the pieces of work that a run shares out.
//!
//! Folders and lists become the objects of a [`Catalog`] before anything is read. Each object then
//! gives its [`Splits`] when its turn comes, since only its first bytes show that it is an archive.
//! Which files are data is decided here alone: by their names in [`data_files`], and by the logs of
//! [`tables`] in [`screening`]. The files of a Delta table are those that [`delta`] finds in its log.
//!
//! A plan stores a catalog as a [`description`], from which each shard makes its own.

mod data_files;
#[cfg_attr(not(feature = "parquet"), path = "no_delta.rs")]
mod delta;
mod description;
mod globs;
mod listing;
mod partitions;
mod screening;
mod split;
mod tables;
mod walk;

pub(crate) use delta::has_only_moved_rows;
pub(crate) use description::{
    InputDescription, ListFile, Name, TableDescription, check_describable, check_nameable,
    checksum_of,
};
pub(crate) use listing::{
    Catalog, ListOptions, Named, find_files_and_folders, find_objects, find_one_object,
    first_file_of, may_have_partitions,
};
pub(crate) use partitions::{FILE_COLUMN, PathColumn};
pub(crate) use split::{Split, Splits};
