//! What the globs on the command line stand for.

use std::collections::BTreeSet;
use std::io::ErrorKind;

use super::data_files::is_hidden_in_folder;
use super::walk::refuse_part_of_table;
use crate::base::error::{Error, Result};
use crate::storage::{Address, GlobRules, expand, glob_in};

/// Those that it matches, or else itself.
pub(super) fn matches_as_in_shell(address: &Address) -> Result<Vec<Address>> {
    expand(address, GlobRules::Shell).map_err(|cause| Error::at(address.name(), cause))
}

/// For `--spark-globs`. A glob picks files as a folder does, and only one of its alternatives need match.
pub(super) fn matches_as_in_spark(address: &Address) -> Result<Vec<Address>> {
    if glob_in(address).is_none() {
        return Ok(vec![address.clone()]);
    }
    let matches = expand(address, GlobRules::Spark(is_hidden_in_folder));
    let mut matches = matches.map_err(|cause| Error::at(address.name(), cause))?;
    matches.retain(|found| {
        !found
            .find()
            .is_err_and(|cause| cause.kind() == ErrorKind::NotFound)
    });
    if matches.is_empty() {
        return Err(Error::at(address.name(), "no file matches"));
    }
    let folders: BTreeSet<_> = matches.iter().filter_map(Address::parent).collect();
    folders.iter().try_for_each(refuse_part_of_table)?;
    Ok(matches)
}
