//! Which files of a folder or an archive are data: none that is hidden, and none of a table.
//!
//! Only the log of a Delta, Iceberg or Hudi table says which of its files are current, so counting
//! them all would count deleted rows.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use crate::base::utf8::to_text;
use crate::storage::MemberRules;

pub(super) const MEMBER_RULES: MemberRules = MemberRules {
    is_hidden: is_hidden_in_archive,
    check: |path| match objection_to_member(path) {
        Some(cause) => Err(io::Error::other(cause)),
        None => Ok(()),
    },
};

/// The folders in which tables keep their logs, each with the kind of table.
const LOG_FOLDERS: [(&str, &str); 2] = [("_delta_log", "a Delta"), (".hoodie", "a Hudi")];

const ICEBERG: &str = "an Iceberg";
const ICEBERG_FOLDER: &str = "metadata";
/// A part of the name of some file in that folder.
const ICEBERG_FILE: &str = ".metadata.json";

/// Whether a file or folder of this name is left out wherever it is. Hadoop writes a file under a
/// name that ends in `._COPYING_`.
fn is_hidden(name: &[u8]) -> bool {
    name.starts_with(b".") || name.ends_with(b"._COPYING_")
}

/// As in Spark, a name that starts with `_` is left out too, unless it is a partition's.
pub(super) fn is_hidden_in_folder(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    is_hidden(name) || (name.starts_with(b"_") && !name.contains(&b'='))
}

/// Whether the member at `path`, or a folder above it, is left out. Of the names that start with
/// `_`, only two are: what macOS adds to a zip, and what Hadoop has not finished writing.
fn is_hidden_in_archive(path: &[u8]) -> bool {
    path.split(|&byte| byte == b'/').any(|name| match name {
        b"." | b".." => false,
        b"__MACOSX" | b"_temporary" => true,
        _ => is_hidden(name),
    })
}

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
fn objection_to_member(path: &[u8]) -> Option<String> {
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
