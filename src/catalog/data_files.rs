//! Tells by its name whether a file is data. Folders, archives and named files all go by this.

use uuid::Uuid;

use super::tables::{DELTA_LOG, STREAM_LOG};

/// The folders that jobs, tables and archivers keep beside the data.
const SIDE_FOLDERS: [&str; 5] = [
    "_temporary",
    DELTA_LOG,
    STREAM_LOG,
    "_symlink_format_manifest",
    "__MACOSX",
];
/// The same for files. A `*` stands for any text, and a `#` for digits.
const SIDE_FILES: [&str; 11] = [
    // Hadoop, Spark and Databricks
    "_SUCCESS",
    "_committed_#",
    "_started_#",
    "*._COPYING_",
    "*_$folder$",
    ".*.crc",
    // Parquet's summaries
    "_metadata",
    "_common_metadata",
    // Athena's description of a result
    "*.csv.metadata",
    "*.txt.metadata",
    // Excel's lock on a workbook that is open
    "~$*",
];
/// Athena writes these after the UUID of a query that makes a table.
const ENDINGS_AFTER_UUID: [&str; 2] = ["-manifest.csv", ".metadata"];

fn is_side_name(name: &[u8]) -> bool {
    let matches = |pattern: &&str| {
        let (start, end) = pattern.split_once(['*', '#']).unwrap_or((pattern, ""));
        let middle = name
            .strip_prefix(start.as_bytes())
            .and_then(|rest| rest.strip_suffix(end.as_bytes()));
        middle.is_some_and(|middle| match middle {
            _ if pattern.contains('*') => true,
            digits if pattern.contains('#') => digits.iter().all(u8::is_ascii_digit),
            rest => rest.is_empty(),
        })
    };
    let follows_uuid = |ending: &&str| {
        let start = name.strip_suffix(ending.as_bytes());
        start.is_some_and(|start| Uuid::try_parse_ascii(start).is_ok())
    };
    SIDE_FILES.iter().any(matches) || ENDINGS_AFTER_UUID.iter().any(follows_uuid)
}

fn names_in(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    let names = path.split(|&byte| std::path::is_separator(byte.into()));
    names.filter(|name| !matches!(*name, b"." | b".."))
}

/// Whether `path` leads to or through a folder that is known to hold no data.
pub(super) fn is_in_side_folder(path: &[u8]) -> bool {
    names_in(path).any(|name| SIDE_FOLDERS.iter().any(|known| known.as_bytes() == name))
}

/// Whether the file at `path` is known to hold no data.
pub(super) fn is_side_file(path: &[u8]) -> bool {
    is_in_side_folder(path) || names_in(path).last().is_some_and(is_side_name)
}

/// Whether the member at `path` is left out: it is a side file, or a dot hides it or its folder.
pub(super) fn is_hidden_in_archive(path: &[u8]) -> bool {
    let is_hidden = |name: &[u8]| name.starts_with(b".") || name.ends_with(b"._COPYING_");
    is_side_file(path) || names_in(path).any(is_hidden)
}

/// As in Spark, any name that starts with `_` is left out of a folder too, unless it is a
/// partition's.
pub(super) fn is_hidden_in_folder(name: &[u8]) -> bool {
    is_hidden_in_archive(name) || (name.starts_with(b"_") && !name.contains(&b'='))
}
