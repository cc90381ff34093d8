//! The columns that a file has by its path: one for each `key=value` folder, and `@file`.

use std::path::Path;

use percent_encoding::percent_decode;

use super::{Input, Origin};

/// The column that holds the file's path.
pub(crate) const FILE_COLUMN: &str = "@file";
/// What Hive and Spark call the folder of the rows whose value is null or empty.
const EMPTY_PARTITION: &[u8] = b"__HIVE_DEFAULT_PARTITION__";

/// A column with one value for a whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PathColumn {
    pub(crate) name: String,
    pub(crate) value: Vec<u8>,
}

impl Input {
    /// The columns of its folders, which are known without opening it.
    pub(crate) fn partitions(&self) -> Vec<PathColumn> {
        match self {
            Self::Stdin => Vec::new(),
            Self::File(path) => partitions_in(path.as_os_str().as_encoded_bytes()),
        }
    }
}

impl Origin {
    /// `stdin_path` is the path that standard input is taken to have. A member's path is that of
    /// its archive, a slash, and its own.
    pub(crate) fn path_columns(&self, stdin_path: Option<&Path>) -> Vec<PathColumn> {
        let input_path = match &self.input {
            Input::File(path) => path,
            Input::Stdin => stdin_path.unwrap_or(Path::new("-")),
        };
        let mut path = input_path.as_os_str().as_encoded_bytes().to_vec();
        if let Some(member) = &self.member {
            path.push(b'/');
            path.extend_from_slice(&member.path);
        }
        let mut columns = partitions_in(&path);
        columns.push(PathColumn {
            name: FILE_COLUMN.to_owned(),
            value: path,
        });
        columns
    }
}

/// Of two folders with one key, the deeper counts.
fn partitions_in(path: &[u8]) -> Vec<PathColumn> {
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
    Some(PathColumn { name, value })
}
