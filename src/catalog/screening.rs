//! Holds the files that a wildcard, a list or a folder gives to the logs of the tables around them.

use std::collections::BTreeMap;

use ahash::AHashSet;

use super::data_files::{is_in_side_folder, is_side_file};
use super::tables::{Table, TableKind};
use super::walk::Found;
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Kind};
use crate::storage::{Address, side_by_side};

const ALL_OF_TABLE: Kind = Kind::warning("all files of table", "tables");
const SOME_OF_TABLE: Kind = Kind::note("some files of table", "tables");

/// Why files are left out.
#[derive(Clone, Copy)]
pub(super) struct LeftOut {
    kind: Kind,
    reason: &'static str,
}

impl LeftOut {
    const SIDE_FILE: Self = Self {
        kind: Kind::note("side file", "files"),
        reason: "jobs write this beside their data",
    };
    pub(super) const UNCOMMITTED: Self = Self {
        kind: Kind::note("uncommitted file", "files"),
        reason: "its streaming job has not committed it",
    };
}

/// Drops the paths at these sorted `indexes`. If they are all there is, they are what the user means.
pub(super) fn drop_unless_all<T>(
    paths: &mut Vec<T>,
    indexes: &[usize],
    address_of: fn(&T) -> &Address,
    why: LeftOut,
    findings: &mut Findings,
) {
    if indexes.len() == paths.len() {
        return;
    }
    for path in indexes.iter().map(|&index| address_of(&paths[index])) {
        // An empty one, such as `_SUCCESS`, would have added nothing.
        if !path.find().is_ok_and(|found| found.size() == Some(0)) {
            let cause = format!("{}: left out, since {}", path.name(), why.reason);
            findings.add_for_run(why.kind, cause);
        }
    }
    for (index, path) in std::mem::take(paths).into_iter().enumerate() {
        if indexes.binary_search(&index).is_err() {
            paths.push(path);
        }
    }
}

/// Drops the side files that a wildcard or a list has brought along. A path that does not exist
/// stays, and is an error.
pub(super) fn drop_side_files(paths: &mut Vec<Address>, findings: &mut Findings) {
    let is_side = |address: &Address| {
        let path = address.path().unwrap_or_default();
        let is_file = || address.find().is_ok_and(|found| found.size().is_some());
        let is_side_folder = || is_in_side_folder(path) && address.is_folder().unwrap_or(false);
        is_side_file(path) && (is_file() || is_side_folder())
    };
    let indexes: Vec<_> = (0..paths.len())
        .filter(|&index| is_side(&paths[index]))
        .collect();
    drop_unless_all(
        paths,
        &indexes,
        |address| address,
        LeftOut::SIDE_FILE,
        findings,
    );
}

/// A file of a table.
struct Member {
    /// Its place among all files.
    index: usize,
    /// It is canonical.
    folder: Address,
    name: Vec<u8>,
}

/// The indexes of the `files` that a streaming job has not committed, in order. Files of other tables get a
/// finding.
pub(super) fn check_tables(files: &[Found], findings: &mut Findings) -> Result<Vec<usize>> {
    let mut by_folder: BTreeMap<Address, Vec<usize>> = BTreeMap::new();
    for (index, file) in files.iter().enumerate() {
        if let Found::File(address) = file
            && let Some(folder) = address.parent()
        {
            by_folder.entry(folder).or_default().push(index);
        }
    }
    let (folders, indexes): (Vec<_>, Vec<_>) = by_folder.into_iter().unzip();
    let tables = side_by_side(&folders, |folder| {
        let Some(canonical) = folder.canonical() else {
            return Ok(None);
        };
        let table = Table::around(&canonical).map_err(|cause| Error::at(folder.name(), cause))?;
        Ok(table.map(|table| (table, canonical)))
    });
    let mut by_table: BTreeMap<Table, Vec<Member>> = BTreeMap::new();
    for (found, indexes) in tables.into_iter().zip(indexes) {
        let Some((table, folder)) = found? else {
            continue;
        };
        let member_at = |index: usize| Member {
            index,
            folder: folder.clone(),
            name: files[index].address().file_name().to_vec(),
        };
        by_table
            .entry(table)
            .or_default()
            .extend(indexes.into_iter().map(member_at));
    }

    let mut uncommitted = Vec::new();
    for (table, members) in by_table {
        if table.kind != TableKind::Stream {
            report_picked_files(&table, &members, findings);
            continue;
        }
        let commits = table
            .commits()
            .map_err(|cause| Error::at(table.root.name(), cause))?;
        for member in members {
            if !commits.contain(table.path_to(&member.folder), &member.name) {
                uncommitted.push(member.index);
            }
        }
    }
    uncommitted.sort_unstable();
    Ok(uncommitted)
}

/// All the files of some folders are likely a wildcard's choice. Fewer may be those that the table's
/// engine has listed.
fn report_picked_files(table: &Table, members: &[Member], findings: &mut Findings) {
    let is_data = |name: &[u8]| name.ends_with(b".parquet");
    let data = members.iter().filter(|member| is_data(&member.name));
    let picked: AHashSet<_> = data
        .map(|member| (&member.folder, &member.name[..]))
        .collect();
    if picked.is_empty() || !table.may_have_old_files() {
        return;
    }
    let folders: AHashSet<_> = picked.iter().map(|&(folder, _)| folder).collect();
    let has_all_of = |folder: &Address| {
        let children = folder.children().unwrap_or_default();
        let mut names = children.iter().map(|child| child.address.file_name());
        names.all(|name| !is_data(name) || picked.contains(&(folder, name)))
    };
    let has_all = folders.into_iter().all(has_all_of);
    let kind = if has_all && picked.len() > 1 {
        ALL_OF_TABLE
    } else {
        SOME_OF_TABLE
    };
    let remedy = match table.kind {
        TableKind::Delta => "; name its folder instead",
        _ => "",
    };
    let cause = format!(
        "{} is {}; the files that are named count whether or not they are current{remedy}",
        table.root.name(),
        table.kind.describe()
    );
    findings.add_for_run(kind, cause);
}
