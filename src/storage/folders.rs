//! Finds the files in a folder, and those that a list names.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::Input;
use super::table_formats::objection_to_folder;
use crate::base::error::{Error, Result};

/// Replaces each folder among `paths` with the files below it, in the order of their names.
pub(crate) fn expand_folders(paths: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::with_capacity(paths.len());
    for path in paths {
        if path.as_os_str() == "-" || !path.is_dir() {
            files.push(path);
            continue;
        }
        refuse_part_of_table(&path)?;
        let count_before = files.len();
        for file in files_in(&path) {
            files.push(file?);
        }
        if files.len() == count_before {
            let cause =
                "the folder has no file to count; names that start with . or _ are left out";
            return Err(error_at(&path, cause));
        }
    }
    Ok(files)
}

/// The first file that [`expand_folders`] would find.
pub(crate) fn first_file_in(folder: &Path) -> Option<PathBuf> {
    files_in(folder).next()?.ok()
}

fn files_in(folder: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let entries = walk
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()));
    entries.filter_map(|entry| file_of(entry).transpose())
}

/// The path of an entry that is to be counted.
fn file_of(entry: walkdir::Result<DirEntry>) -> Result<Option<PathBuf>> {
    let entry = match entry {
        Ok(entry) => entry,
        Err(fault) => {
            let path = fault.path().unwrap_or(Path::new(""));
            return match fault.io_error() {
                Some(cause) if !path.file_name().is_some_and(is_hidden) => {
                    Err(error_at(path, cause))
                }
                // Without a cause, it is a link to a folder that is being read already.
                _ => Ok(None),
            };
        }
    };
    if entry.file_type().is_dir() {
        refuse_table(entry.path())?;
    }
    // To open a pipe that nobody writes to would hang.
    Ok(entry.file_type().is_file().then(|| entry.into_path()))
}

/// Whether Spark would leave out a file or folder of this name.
fn is_hidden(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    name.starts_with(b".")
        || (name.starts_with(b"_") && !name.contains(&b'='))
        || name.ends_with(b"._COPYING_")
}

/// Refuses a partition of a table, or the folder in which Iceberg keeps its data.
fn refuse_part_of_table(folder: &Path) -> Result<()> {
    let Ok(folder) = folder.canonicalize() else {
        return Ok(());
    };
    let mut part = folder.as_path();
    while let Some((name, parent)) = part.file_name().zip(part.parent())
        && (name == "data" || name.as_encoded_bytes().contains(&b'='))
    {
        refuse_table(parent)?;
        part = parent;
    }
    Ok(())
}

/// Refuses the folder of a table whose log says which of its files are current.
fn refuse_table(folder: &Path) -> Result<()> {
    match objection_to_folder(folder) {
        Some(cause) => Err(error_at(folder, cause)),
        None => Ok(()),
    }
}

fn error_at(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::at(Input::File(path.to_owned()).name(), cause)
}

/// The paths in a list. NULs part them if it has any, and otherwise line ends do.
pub(crate) fn read_list(list: &Input) -> io::Result<Vec<PathBuf>> {
    let bytes = list.read_all()?;
    let separator = if bytes.contains(&0) { 0 } else { b'\n' };
    let mut paths = Vec::new();
    for mut name in bytes.split(|&byte| byte == separator) {
        if separator == b'\n' {
            name = name.strip_suffix(b"\r").unwrap_or(name);
        }
        match name {
            b"" => {}
            // In a list it is a file's name, not standard input.
            b"-" => paths.push(PathBuf::from("./-")),
            _ => paths.push(path_of(name)),
        }
    }
    if paths.is_empty() {
        return Err(io::Error::other("the list for --files-from names no file"));
    }
    Ok(paths)
}

fn path_of(name: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into();
    #[cfg(not(unix))]
    crate::base::utf8::to_text(name).into()
}
