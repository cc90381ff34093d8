//! The columns that a file has by its path: one for each `key=value` folder, and `@file`.

use percent_encoding::percent_decode;

use crate::format::FieldKind;

/// The column that holds the file's path.
pub(crate) const FILE_COLUMN: &str = "@file";
/// What Hive and Spark call the folder of the rows whose value is null or empty.
const EMPTY_PARTITION: &[u8] = b"__HIVE_DEFAULT_PARTITION__";

/// All the columns of the file at `path`, which has these partitions.
pub(super) fn path_columns(path: Vec<u8>, mut partitions: Vec<PathColumn>) -> Vec<PathColumn> {
    partitions.push(PathColumn {
        name: FILE_COLUMN.to_owned(),
        value: path,
        kind: FieldKind::Text,
    });
    partitions
}

/// Of two folders with one key, the deeper counts.
pub(super) fn partitions_in(path: &[u8]) -> Vec<PathColumn> {
    let mut folders = Vec::new();
    for part in path.split(|&byte| std::path::is_separator(byte.into())) {
        match part {
            b"" | b"." => {}
            b".." => _ = folders.pop(),
            name => folders.push(name),
        }
    }
    let _file_name = folders.pop();
    let mut columns: Vec<PathColumn> = Vec::new();
    for folder in folders {
        if let Some(column) = partition(folder) {
            columns.retain(|known| known.name != column.name);
            columns.push(column);
        }
    }
    columns
}

fn partition(folder: &[u8]) -> Option<PathColumn> {
    let (key, rest) = folder.split_at(memchr::memchr(b'=', folder)?);
    // A number would take the place of the column with that number.
    if key.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let value = match &rest[1..] {
        EMPTY_PARTITION => Vec::new(),
        escaped => percent_decode(escaped).collect(),
    };
    let name = percent_decode(key).decode_utf8_lossy().into_owned();
    Some(PathColumn {
        name,
        value,
        kind: FieldKind::Text,
    })
}

/// A column with one value for a whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PathColumn {
    pub(crate) name: String,
    pub(crate) value: Vec<u8>,
    /// Only a table's log gives it a type.
    pub(crate) kind: FieldKind,
}
