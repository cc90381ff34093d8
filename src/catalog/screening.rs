//! Holds the files that a wildcard, a list or a folder gives to the logs of the tables around them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ahash::AHashSet;

use super::data_files::{is_in_side_folder, is_side_file};
use super::tables::{Table, TableKind};
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Kind};
use crate::storage::Address;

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
pub(super) fn drop_unless_all(
    paths: &mut Vec<PathBuf>,
    indexes: &[usize],
    why: LeftOut,
    findings: &mut Findings,
) {
    if indexes.len() == paths.len() {
        return;
    }
    for path in indexes.iter().map(|&index| &paths[index]) {
        // An empty one, such as `_SUCCESS`, would have added nothing.
        if path.metadata().is_ok_and(|found| found.len() > 0) {
            let cause = format!("{}: left out, since {}", name_of(path), why.reason);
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
pub(super) fn drop_side_files(paths: &mut Vec<PathBuf>, findings: &mut Findings) {
    let is_side = |path: &Path| {
        let bytes = path.as_os_str().as_encoded_bytes();
        is_side_file(bytes) && (path.is_file() || path.is_dir() && is_in_side_folder(bytes))
    };
    let indexes: Vec<_> = (0..paths.len())
        .filter(|&index| is_side(&paths[index]))
        .collect();
    drop_unless_all(paths, &indexes, LeftOut::SIDE_FILE, findings);
}

/// A file of a table.
struct Member {
    /// Its place among all files.
    index: usize,
    /// Its folder is canonical.
    path: PathBuf,
}

/// The indexes of the `files` that a streaming job has not committed, in order. Files of other tables get a
/// finding.
pub(super) fn check_tables(files: &[PathBuf], findings: &mut Findings) -> Result<Vec<usize>> {
    let mut by_folder: BTreeMap<&Path, Vec<usize>> = BTreeMap::new();
    for (index, file) in files.iter().enumerate() {
        let is_stdin = file.as_os_str() == "-";
        if !is_stdin && let Some(folder) = file.parent() {
            by_folder.entry(folder).or_default().push(index);
        }
    }
    let mut by_table: BTreeMap<Table, Vec<Member>> = BTreeMap::new();
    for (folder, indexes) in by_folder {
        if let Ok(folder) = Path::new(".").join(folder).canonicalize()
            && let Some(table) = Table::around(&folder)
        {
            let locate = |index: usize| {
                let path = folder.join(files[index].file_name()?);
                Some(Member { index, path })
            };
            by_table
                .entry(table)
                .or_default()
                .extend(indexes.into_iter().filter_map(locate));
        }
    }

    let mut uncommitted = Vec::new();
    for (table, members) in by_table {
        if table.kind != TableKind::Stream {
            report_picked_files(&table, &members, findings);
            continue;
        }
        let commits = table
            .commits()
            .map_err(|cause| Error::at(name_of(&table.root), cause))?;
        for Member { index, path } in members {
            if !commits.contain(path.strip_prefix(&table.root).unwrap_or(&path)) {
                uncommitted.push(index);
            }
        }
    }
    uncommitted.sort_unstable();
    Ok(uncommitted)
}

/// All the files of some folders are likely a wildcard's choice. Fewer may be those that the table's
/// engine has listed.
fn report_picked_files(table: &Table, members: &[Member], findings: &mut Findings) {
    let is_data = |path: &Path| path.extension().is_some_and(|ending| ending == "parquet");
    let paths = members.iter().map(|member| member.path.as_path());
    let picked: AHashSet<_> = paths.filter(|path| is_data(path)).collect();
    if picked.is_empty() || !table.may_have_old_files() {
        return;
    }
    let folders: AHashSet<_> = picked.iter().filter_map(|path| path.parent()).collect();
    let entries = folders
        .iter()
        .flat_map(|folder| folder.read_dir())
        .flatten()
        .flatten();
    let mut files = entries
        .map(|entry| entry.path())
        .filter(|path| is_data(path));
    let has_all = files.all(|path| picked.contains(&*path));
    let kind = if has_all && picked.len() > 1 {
        ALL_OF_TABLE
    } else {
        SOME_OF_TABLE
    };
    let cause = format!(
        "{} is {}; the files that are named count whether or not they are current",
        name_of(&table.root),
        table.kind.describe()
    );
    findings.add_for_run(kind, cause);
}

/// What messages call it.
pub(super) fn name_of(path: &Path) -> String {
    Address::File(path.to_owned()).name()
}
