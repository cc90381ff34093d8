//! Delta, Iceberg and Hudi tables. Only a table's log says which of its files are current, so
//! counting them all would count deleted rows.

use std::path::Path;

use crate::base::utf8::to_text;

/// The folders in which tables keep their logs, each with the kind of table.
const LOG_FOLDERS: [(&str, &str); 2] = [("_delta_log", "a Delta"), (".hoodie", "a Hudi")];

const ICEBERG: &str = "an Iceberg";
const ICEBERG_FOLDER: &str = "metadata";
/// A part of the name of some file in that folder.
const ICEBERG_FILE: &str = ".metadata.json";

/// Why `folder` cannot be counted, if it is a table.
pub(super) fn objection_to_folder(folder: &Path) -> Option<String> {
    for (name, kind) in LOG_FOLDERS {
        if folder.join(name).is_dir() {
            return Some(objection(kind));
        }
    }
    let entries = folder.join(ICEBERG_FOLDER).read_dir().ok()?;
    let mut names = entries.flatten().map(|entry| entry.file_name());
    let is_iceberg = names.any(|name| name.to_string_lossy().contains(ICEBERG_FILE));
    is_iceberg.then(|| objection(ICEBERG))
}

/// Why an archive with a member at `path` cannot be counted, if that belongs to a table's log.
pub(super) fn objection_to_member(path: &[u8]) -> Option<String> {
    let path = to_text(path);
    let (folders, name) = path.rsplit_once('/')?;
    for (log_folder, kind) in LOG_FOLDERS {
        if folders.split('/').any(|folder| folder == log_folder) {
            return Some(objection(kind));
        }
    }
    let parent = folders.rsplit('/').next()?;
    let is_iceberg = parent == ICEBERG_FOLDER && name.contains(ICEBERG_FILE);
    is_iceberg.then(|| objection(ICEBERG))
}

fn objection(kind: &str) -> String {
    format!(
        "this is {kind} table, whose folder also holds deleted rows and old versions; export it \
         with its own engine first"
    )
}
