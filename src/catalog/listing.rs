//! Finds the objects that the command line names: files, those in folders, and those in a list.

use std::io;
use std::path::{Path, PathBuf};

use super::partitions::{PathColumn, partitions_in};
use super::screening::{LeftOut, check_tables, drop_side_files, drop_unless_all};
use super::split::Splits;
use super::walk::Walk;
use crate::base::error::{Error, Result};
use crate::base::findings::Findings;
use crate::storage::{Address, Object, Service};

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
            files.extend(data_files_at(addresses_of(paths)?, &mut findings)?);
            ends.push(files.len());
        }
        Ok(Self {
            objects: objects_at(files)?,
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
    objects_at(addresses_of(paths)?)
}

/// What the paths stand for, once the wildcards of URLs are expanded.
fn addresses_of(paths: Vec<PathBuf>) -> Result<Vec<Address>> {
    let mut addresses = Vec::with_capacity(paths.len());
    for address in paths.into_iter().map(Address::of) {
        let matches = address
            .wildcard_matches()
            .map_err(|cause| Error::at(address.name(), cause))?;
        if matches.is_empty() {
            addresses.push(address);
        }
        addresses.extend(matches);
    }
    Address::look_up_all(addresses.iter().cloned());
    Ok(addresses)
}

fn objects_at(mut addresses: Vec<Address>) -> Result<Vec<Object>> {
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
    let mut address = Address::File(paths.find(|path| path.is_file() || path.is_dir())?);
    if address.is_folder() {
        address = Walk::new(&address).ok()?.next_file().ok()??;
    }
    Some(Catalog {
        objects: vec![address.find().ok()?],
        ends: vec![1],
        ..Catalog::default()
    })
}

/// Whether the files at `path` may have partitions. It does not list them.
pub(crate) fn may_have_partitions(path: &Path) -> bool {
    let is_in_store = Address::of(path.to_owned())
        .service()
        .is_some_and(Service::is_store);
    path.as_os_str().as_encoded_bytes().contains(&b'=') || path.is_dir() || is_in_store
}

fn data_files_at(mut addresses: Vec<Address>, findings: &mut Findings) -> Result<Vec<Address>> {
    drop_side_files(&mut addresses, findings);
    let mut files = Vec::with_capacity(addresses.len());
    let mut first_folder = None;
    for address in addresses {
        if address.is_folder() {
            add_folder(&address, &mut files)?;
            first_folder.get_or_insert(address);
        } else {
            files.push(address);
        }
    }
    // One file that is named is meant, and the note about its table is not worth the requests.
    if first_folder.is_none() && matches!(&files[..], [only] if only.is_remote()) {
        return Ok(files);
    }
    let uncommitted = check_tables(&files, findings)?;
    let is_all_uncommitted = uncommitted.len() == files.len();
    if is_all_uncommitted && let Some(folder) = first_folder {
        let cause = "its streaming job has committed none of its files";
        return Err(Error::at(folder.name(), cause));
    }
    drop_unless_all(&mut files, &uncommitted, LeftOut::UNCOMMITTED, findings);
    Ok(files)
}

fn add_folder(folder: &Address, files: &mut Vec<Address>) -> Result<()> {
    let count_before = files.len();
    let mut walk = Walk::new(folder)?;
    while let Some(file) = walk.next_file()? {
        files.push(file);
    }
    if files.len() == count_before {
        let cause = "the folder has no file to count; names that start with . or _ are left out";
        return Err(Error::at(folder.name(), cause));
    }
    Ok(())
}

/// The paths in a list. NULs part them if it has any, and otherwise line ends do.
fn read_list(list: &Address) -> io::Result<Vec<PathBuf>> {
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
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into();
    #[cfg(not(unix))]
    crate::base::utf8::to_text(name).into()
}

fn unreadable(number: usize, address: &Address, cause: &io::Error) -> Error {
    let name = address.name();
    let is_bare_word = number > 0 && !name.contains(['.', '/']);
    if is_bare_word && cause.kind() == io::ErrorKind::NotFound {
        return Error::at(
            name,
            format!("{cause}; each column's name needs a --col or --by before it"),
        );
    }
    Error::at(name, cause)
}
