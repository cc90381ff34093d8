//! Finds the objects that the command line names: files, those in folders, and those in a list.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::data_files::is_hidden_in_folder;
use super::partitions::{PathColumn, partitions_in};
use super::screening::{LeftOut, check_tables, drop_side_files, drop_unless_all, name_of};
use super::split::Splits;
use super::tables::{Table, TableKind};
use crate::base::error::{Error, Result};
use crate::base::findings::Findings;
use crate::storage::{Address, Object};

/// The inputs of a run: objects that are known to exist, numbered from 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalog {
    pub(crate) objects: Vec<Object>,
    /// For each path that was listed apart, the number of the first object after its own.
    ends: Vec<usize>,
    /// The path whose columns standard input has.
    stdin_path: Option<PathBuf>,
    /// What there is to say of the files that were picked or left out.
    pub(crate) findings: Findings,
}

impl Catalog {
    /// The objects at `paths`, and then those in `list`. A folder stands for the files below it, in
    /// the order of their names. Where nothing is named, that is standard input.
    pub(crate) fn list(
        mut paths: Vec<PathBuf>,
        list: Option<PathBuf>,
        stdin_path: Option<PathBuf>,
    ) -> Result<Self> {
        if let Some(list) = list.map(Address::of) {
            if list == Address::Stdin && paths.iter().any(|path| path.as_os_str() == "-") {
                return Err(Error::usage(
                    "standard input cannot be both a file and the list",
                ));
            }
            paths.extend(read_list(&list).map_err(|cause| Error::at(list.name(), cause))?);
        }
        Self::of_sets(vec![paths], stdin_path)
    }

    /// Like [`Self::list`], but each path is listed as if it were the only one.
    pub(crate) fn list_apart(paths: Vec<PathBuf>, stdin_path: Option<PathBuf>) -> Result<Self> {
        Self::of_sets(
            paths.into_iter().map(|path| vec![path]).collect(),
            stdin_path,
        )
    }

    fn of_sets(sets: Vec<Vec<PathBuf>>, stdin_path: Option<PathBuf>) -> Result<Self> {
        let mut findings = Findings::default();
        let mut files = Vec::new();
        let mut ends = Vec::new();
        for paths in sets {
            files.extend(data_files_at(paths, &mut findings)?);
            ends.push(files.len());
        }
        Ok(Self {
            objects: find_objects(files)?,
            ends,
            stdin_path,
            findings,
        })
    }

    /// What [`Self::list_apart`] found at the path with this index.
    pub(crate) fn of_path(&self, index: usize) -> Self {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let objects = self.objects[start..self.ends[index]].to_vec();
        Self {
            ends: vec![objects.len()],
            objects,
            stdin_path: self.stdin_path.clone(),
            findings: self.findings.clone(),
        }
    }

    /// The columns that an input has by its folders, which are known without opening it.
    pub(crate) fn partitions(&self, input: usize) -> Vec<PathColumn> {
        partitions_in(self.objects[input].path().unwrap_or_default())
    }

    /// The splits of an input. Nothing is opened until the first is asked for.
    pub(crate) fn splits(&self, input: usize) -> Splits<'_> {
        let object = &self.objects[input];
        let stdin_path = self.stdin_path.as_deref().unwrap_or(Path::new("-"));
        let path = object
            .path()
            .unwrap_or(stdin_path.as_os_str().as_encoded_bytes());
        Splits::new(input, object, path)
    }
}

/// The objects at `paths`, none of which may be a folder. No path at all means standard input.
pub(crate) fn find_objects(paths: Vec<PathBuf>) -> Result<Vec<Object>> {
    let mut addresses: Vec<_> = paths.into_iter().map(Address::of).collect();
    if addresses.is_empty() {
        addresses.push(Address::Stdin);
    }
    let mut stdin_uses = addresses
        .iter()
        .filter(|address| **address == Address::Stdin);
    if stdin_uses.nth(1).is_some() {
        return Err(Error::usage("standard input (-) can be read only once"));
    }
    let mut objects = Vec::with_capacity(addresses.len());
    for (number, address) in addresses.into_iter().enumerate() {
        objects.push(
            address
                .find()
                .map_err(|cause| unreadable(number, &address, &cause))?,
        );
    }
    Ok(objects)
}

/// The first of `paths` that is a regular file or a folder. Of a folder, only the first file is
/// listed.
pub(crate) fn first_file_of(mut paths: impl Iterator<Item = PathBuf>) -> Option<Catalog> {
    let mut path = paths.find(|path| path.is_file() || path.is_dir())?;
    if path.is_dir() {
        let first = files_in(&path).next()?.ok()?;
        path = first;
    }
    Some(Catalog {
        objects: vec![Address::File(path).find().ok()?],
        ends: vec![1],
        ..Catalog::default()
    })
}

/// Whether the files at `path` may have partitions. It does not list them.
pub(crate) fn may_have_partitions(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().contains(&b'=') || path.is_dir()
}

fn data_files_at(mut paths: Vec<PathBuf>, findings: &mut Findings) -> Result<Vec<PathBuf>> {
    drop_side_files(&mut paths, findings);
    let mut files = Vec::with_capacity(paths.len());
    let mut first_folder = None;
    for path in paths {
        if path.as_os_str() != "-" && path.is_dir() {
            add_folder(&path, &mut files)?;
            first_folder.get_or_insert(path);
        } else {
            files.push(path);
        }
    }
    let uncommitted = check_tables(&files, findings)?;
    let is_all_uncommitted = uncommitted.len() == files.len();
    if is_all_uncommitted && let Some(folder) = first_folder {
        return Err(error_at(
            &folder,
            "its streaming job has committed none of its files",
        ));
    }
    drop_unless_all(&mut files, &uncommitted, LeftOut::UNCOMMITTED, findings);
    Ok(files)
}

fn add_folder(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if let Ok(canonical) = folder.canonicalize() {
        refuse_table(Table::around(&canonical), folder)?;
    }
    let count_before = files.len();
    for file in files_in(folder) {
        files.push(file?);
    }
    if files.len() == count_before {
        let cause = "the folder has no file to count; names that start with . or _ are left out";
        return Err(error_at(folder, cause));
    }
    Ok(())
}

fn files_in(folder: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let entries = walk
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden_in_folder(entry.file_name()));
    entries.filter_map(|entry| file_of(entry).transpose())
}

/// The path of an entry that is to be counted.
fn file_of(entry: walkdir::Result<DirEntry>) -> Result<Option<PathBuf>> {
    let entry = match entry {
        Ok(entry) => entry,
        Err(fault) => {
            let path = fault.path().unwrap_or(Path::new(""));
            return match fault.io_error() {
                Some(cause) if !path.file_name().is_some_and(is_hidden_in_folder) => {
                    Err(error_at(path, cause))
                }
                // Without a cause, it is a link to a folder that is being read already.
                _ => Ok(None),
            };
        }
    };
    if entry.file_type().is_dir() {
        refuse_table(Table::at(entry.path()), entry.path())?;
    }
    // To open a pipe that nobody writes to would hang.
    Ok(entry.file_type().is_file().then(|| entry.into_path()))
}

/// Refuses a `folder` that belongs to a table whose log is not read.
fn refuse_table(table: Option<Table>, folder: &Path) -> Result<()> {
    match table {
        Some(Table { kind, .. }) if kind != TableKind::Stream => {
            Err(error_at(folder, kind.objection()))
        }
        _ => Ok(()),
    }
}

fn error_at(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::at(name_of(path), cause)
}

/// The paths in a list. NULs part them if it has any, and otherwise line ends do.
fn read_list(list: &Address) -> io::Result<Vec<PathBuf>> {
    let bytes = list.find()?.read_all()?;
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
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into();
    #[cfg(not(unix))]
    crate::base::utf8::to_text(name).into()
}

fn unreadable(number: usize, address: &Address, cause: &io::Error) -> Error {
    let name = address.name();
    if cause.kind() == io::ErrorKind::NotFound
        && let Some(remedy) = remedy_for_url(&name)
    {
        return Error::at(name, format!("hllc reads no URLs; {remedy}"));
    }
    let is_bare_word = number > 0 && !name.contains(['.', '/']);
    if is_bare_word && cause.kind() == io::ErrorKind::NotFound {
        return Error::at(
            name,
            format!("{cause}; each column's name needs a --col or --by before it"),
        );
    }
    Error::at(name, cause)
}

/// How to get at the data, if `name` is a URL.
fn remedy_for_url(name: &str) -> Option<String> {
    let (scheme, _) = name.split_once("://")?;
    let (fetch, mount) = match scheme.to_ascii_lowercase().as_str() {
        "file" => return Some("give the path without file://".to_owned()),
        "s3" | "s3a" | "s3n" => ("aws s3 cp URL -", "mount-s3"),
        "gs" => ("gcloud storage cat URL", "gcsfuse"),
        "hdfs" | "viewfs" => ("hdfs dfs -cat URL", "its NFS gateway"),
        "http" | "https" | "ftp" => ("curl -fsSL URL", "rclone"),
        _ => ("rclone cat REMOTE:PATH", "rclone"),
    };
    Some(format!(
        "pipe one file in, as in `{fetch} | hllc count`, or mount the folder with {mount}"
    ))
}
