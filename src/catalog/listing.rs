//! Finds the objects that the command line names: files, those in folders, and those in a list.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use super::delta::{self, DeltaTable, TableEntry};
use super::description::{InputDescription, TableDescription, path_of};
use super::globs::{matches_as_in_shell, matches_as_in_spark};
use super::partitions::PathColumn;
use super::screening::{LeftOut, check_tables, drop_side_files, drop_unless_all};
use super::split::{Splits, partitions_of};
use super::walk::{Found, Walk};
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Kind};
use crate::format::Portion;
use crate::storage::{Address, Object, Service, UTF8_BOM, glob_in};

const GONE: Kind = Kind::note("input gone", "inputs");

/// The inputs of a run: objects that are known to exist, numbered from 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalog {
    pub(crate) objects: Vec<Object>,
    /// For each object, what its table's log says of it, if it came from one.
    entries: Vec<Option<TableEntry>>,
    /// By the number of its object, the only portion of one that is read.
    portions: BTreeMap<usize, Portion>,
    /// For each path that was listed apart, the number of the first object after its own.
    ends: Vec<usize>,
    /// By its root, the version of each table that was listed.
    pub(crate) table_versions: BTreeMap<Address, u64>,
    /// The path whose columns standard input has.
    stdin_path: Option<PathBuf>,
    /// What there is to say of the files that were picked or left out.
    pub(crate) findings: Findings,
}

/// What else the flags say of a listing.
#[derive(Default)]
pub(crate) struct ListOptions {
    /// The path whose columns standard input has.
    pub(crate) stdin_path: Option<PathBuf>,
    /// Only then are a table's statistics of use.
    pub(crate) has_filters: bool,
    /// `--spark-globs`.
    pub(crate) has_spark_globs: bool,
    /// For an update: a path may be gone, and a folder may have no file.
    pub(crate) allows_gone: bool,
}

/// What tells a file of a table from others, besides its name.
pub(crate) struct TableFileId<'c> {
    pub(crate) root: &'c Address,
    /// `None` if none of its rows is deleted.
    pub(crate) deletion_vector: Option<String>,
    /// Otherwise it only gives the header of a table that has no file.
    pub(crate) exists: bool,
}

impl Catalog {
    /// The objects at `paths`, and then those in `list`. A folder stands for the files below it, in
    /// the order of their names. Where nothing is named, that is standard input.
    pub(crate) fn list(
        mut paths: Vec<PathBuf>,
        list: Option<PathBuf>,
        options: ListOptions,
    ) -> Result<Self> {
        if let Some(list) = list.map(Address::of) {
            if list == Address::Stdin && paths.iter().any(|path| path.as_os_str() == "-") {
                return Err(Error::usage(
                    "standard input cannot be both a file and the list",
                ));
            }
            for path in read_list(&list).map_err(|cause| Error::at(list.name(), cause))? {
                let address = Address::of(path.clone());
                // A local name in a list is no glob. One that would be taken for one is missing.
                if !options.allows_gone && !address.is_remote() && glob_in(&address).is_some() {
                    object_at(&address, 0)?;
                }
                paths.push(path);
            }
        }
        Self::of_sets(vec![paths], options)
    }

    /// Like [`Self::list`], but each path is listed as if it were the only one.
    pub(crate) fn list_apart(paths: Vec<PathBuf>, options: ListOptions) -> Result<Self> {
        Self::of_sets(paths.into_iter().map(|path| vec![path]).collect(), options)
    }

    fn of_sets(sets: Vec<Vec<PathBuf>>, options: ListOptions) -> Result<Self> {
        check_stdin_uses(sets.iter().flatten())?;
        let mut catalog = Self {
            stdin_path: options.stdin_path.clone(),
            ..Self::default()
        };
        for paths in sets {
            let addresses = addresses_of(paths, &options)?;
            for found in data_at(addresses, &options, &mut catalog.findings)? {
                catalog.add(found, options.has_filters)?;
            }
            catalog.ends.push(catalog.objects.len());
        }
        Ok(catalog)
    }

    fn add(&mut self, found: Found, has_filters: bool) -> Result<()> {
        match found {
            Found::File(address) => self.push(object_at(&address, self.objects.len())?),
            Found::DeltaTable(root) => {
                let (version, files) = delta::current_files(&root, has_filters)?;
                self.table_versions.insert(root, version);
                for (object, entry) in files {
                    self.objects.push(object);
                    self.entries.push(Some(entry));
                }
            }
        }
        Ok(())
    }

    /// Adds a file that is in no table.
    pub(crate) fn push(&mut self, object: Object) {
        self.objects.push(object);
        self.entries.push(None);
    }

    /// What [`Self::list_apart`] found at the path with this index.
    pub(crate) fn of_path(&self, index: usize) -> Self {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.select(start..self.ends[index])
    }

    /// Only the `inputs` with these numbers, each whole.
    pub(crate) fn select(&self, inputs: impl IntoIterator<Item = usize>) -> Self {
        let mut selected = Self {
            stdin_path: self.stdin_path.clone(),
            table_versions: self.table_versions.clone(),
            findings: self.findings.clone(),
            ..Self::default()
        };
        for input in inputs {
            selected.objects.push(self.objects[input].clone());
            selected.entries.push(self.entries[input].clone());
        }
        selected.ends.push(selected.objects.len());
        selected
    }

    /// The columns that an input has by its folders, which are known without opening it.
    pub(crate) fn partitions(&self, input: usize) -> Vec<PathColumn> {
        partitions_of(
            self.objects[input].path().unwrap_or_default(),
            self.entries[input].as_ref(),
        )
    }

    /// The splits of an input. Nothing is opened until the first is asked for.
    pub(crate) fn splits(&self, input: usize) -> Splits<'_> {
        let object = &self.objects[input];
        let stdin_path = self.stdin_path.as_deref().unwrap_or(Path::new("-"));
        let path = object
            .path()
            .unwrap_or(stdin_path.as_os_str().as_encoded_bytes());
        Splits::new(
            input,
            object,
            path,
            self.entries[input].as_ref(),
            self.portions.get(&input),
        )
    }

    /// Where the input is read from, if a plan has guessed that a row starts there.
    pub(crate) fn cut_before(&self, input: usize) -> Option<u64> {
        match self.portions.get(&input)? {
            Portion::Bytes(range) if range.start > 0 => Some(range.start),
            _ => None,
        }
    }

    /// What messages call an input. The lines of a portion are counted from its own start.
    pub(crate) fn name_of(&self, input: usize) -> String {
        let name = self.objects[input].name();
        match self.cut_before(input) {
            Some(cut) => format!("{name}, after byte {cut}"),
            None => name,
        }
    }

    /// How many bytes there are to read. `None` if any input is a stream.
    pub(crate) fn bytes_to_read(&self) -> Option<u64> {
        let bytes_of = |(input, object): (usize, &Object)| match self.portions.get(&input) {
            Some(Portion::Bytes(range)) => Some(range.end.saturating_sub(range.start)),
            _ => object.size(),
        };
        self.objects.iter().enumerate().map(bytes_of).sum()
    }

    /// Whether it is a file of a table, whose header is known without opening it.
    pub(crate) fn is_in_table(&self, input: usize) -> bool {
        self.entries[input].is_some()
    }

    /// `None` unless it is a file of a table.
    pub(crate) fn table_file(&self, input: usize) -> Option<TableFileId<'_>> {
        let entry = self.entries[input].as_ref()?;
        Some(TableFileId {
            root: entry.root(),
            deletion_vector: entry.vector_id(),
            exists: entry.has_file(),
        })
    }

    /// `None` if it stands for a table without files. Its table is added to `tables`.
    pub(crate) fn describe(
        &self,
        input: usize,
        tables: &mut Vec<TableDescription>,
    ) -> Result<Option<InputDescription>> {
        let entry = self.entries[input].as_ref();
        if entry.is_some_and(|entry| !entry.has_file()) {
            return Ok(None);
        }
        let mut description = InputDescription::of(&self.objects[input])?;
        description.delta = entry.map(|entry| Box::new(entry.describe(tables)));
        Ok(Some(description))
    }

    /// The catalog of these `inputs`. It looks at none of them.
    pub(crate) fn of_descriptions(
        inputs: &[InputDescription],
        tables: &[TableDescription],
    ) -> Result<Self, String> {
        let table_of =
            |table: &TableDescription| DeltaTable::new(table.clone(), table.root.to_address());
        let tables: Vec<_> = tables.iter().map(table_of).collect::<Result<_, _>>()?;
        let mut catalog = Self::default();
        for (number, input) in inputs.iter().enumerate() {
            let mut entry = None;
            if let Some(file) = &input.delta {
                let table = tables
                    .get(file.table)
                    .ok_or("an input's table is not among its tables")?;
                entry = Some(table.entry(
                    &file.partition_values,
                    file.deletion_vector.clone(),
                    None,
                )?);
            }
            catalog.objects.push(input.to_object());
            catalog.entries.push(entry);
            if let Some(portion) = &input.portion {
                catalog.portions.insert(number, portion.clone());
            }
        }
        Ok(catalog)
    }
}

/// The objects at `paths`, none of which may be a folder. No path at all means standard input.
pub(crate) fn find_objects(paths: Vec<PathBuf>) -> Result<Vec<Object>> {
    check_stdin_uses(paths.iter())?;
    let addresses = addresses_of(paths, &ListOptions::default())?;
    addresses
        .iter()
        .enumerate()
        .map(|(number, address)| object_at(address, number))
        .collect()
}

/// What a path on the command line turns out to be.
pub(crate) enum Named {
    File(Object),
    /// With the files below it that are neither hidden nor in a table.
    Folder(Address, Vec<Object>),
}

/// Like [`find_objects`], for a command that picks from folders by itself.
pub(crate) fn find_files_and_folders(paths: Vec<PathBuf>) -> Result<Vec<Named>> {
    check_stdin_uses(paths.iter())?;
    let mut all = Vec::new();
    for address in addresses_of(paths, &ListOptions::default())? {
        let unreadable = |cause| Error::at(address.name(), cause);
        if !address.is_folder().map_err(unreadable)? {
            all.push(Named::File(object_at(&address, all.len())?));
            continue;
        }
        let mut files = Vec::new();
        for found in files_in(&address)? {
            if let Found::File(file) = found {
                files.push(object_at(&file, 0)?);
            }
        }
        all.push(Named::Folder(address, files));
    }
    Ok(all)
}

/// The object at `path`, for a command that takes one.
pub(crate) fn find_one_object(path: PathBuf) -> Result<Object> {
    let name = Address::of(path.clone()).name();
    match <[_; 1]>::try_from(find_objects(vec![path])?) {
        Ok([only]) => Ok(only),
        Err(all) => Err(Error::usage(format!(
            "{name} matches {} files, where one is wanted",
            all.len()
        ))),
    }
}

fn check_stdin_uses<'p>(paths: impl Iterator<Item = &'p PathBuf>) -> Result<()> {
    if paths.filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(Error::usage("standard input (-) can be read only once"));
    }
    Ok(())
}

/// What the paths stand for, once their wildcards are expanded.
fn addresses_of(paths: Vec<PathBuf>, options: &ListOptions) -> Result<Vec<Address>> {
    if paths.is_empty() {
        return Ok(vec![Address::Stdin]);
    }
    let mut addresses = Vec::with_capacity(paths.len());
    let matches_of = if options.has_spark_globs {
        matches_as_in_spark
    } else {
        matches_as_in_shell
    };
    for address in paths.into_iter().map(Address::of) {
        addresses.extend(matches_of(&address)?);
    }
    Address::look_up_all(addresses.iter().cloned());
    Ok(addresses)
}

/// The first of `paths` that is a regular file or a folder. Of a folder, only the first file is
/// listed.
pub(crate) fn first_file_of(mut paths: impl Iterator<Item = PathBuf>) -> Option<Catalog> {
    let address = Address::File(paths.find(|path| path.is_file() || path.is_dir())?);
    let first = if address.is_folder().ok()? {
        Walk::new(&address).ok()?.next().ok()??
    } else {
        Found::File(address)
    };
    let mut catalog = Catalog::default();
    catalog.add(first, false).ok()?;
    Some(catalog)
}

/// Whether the files at `path` may have partitions. It does not list them.
pub(crate) fn may_have_partitions(path: &Path) -> bool {
    let address = Address::of(path.to_owned());
    let is_in_store = address.service().is_some_and(Service::is_store);
    let has_partition = path.as_os_str().as_encoded_bytes().contains(&b'=');
    has_partition || path.is_dir() || is_in_store || glob_in(&address).is_some()
}

fn data_at(
    mut addresses: Vec<Address>,
    options: &ListOptions,
    findings: &mut Findings,
) -> Result<Vec<Found>> {
    if options.allows_gone {
        drop_gone(&mut addresses, findings);
    }
    drop_side_files(&mut addresses, findings);
    let mut all = Vec::with_capacity(addresses.len());
    let mut first_folder = None;
    for address in addresses {
        if address
            .is_folder()
            .map_err(|cause| Error::at(address.name(), cause))?
        {
            let files = files_in(&address)?;
            // For Spark, it is enough that some folder has a file.
            if files.is_empty() && !options.has_spark_globs && !options.allows_gone {
                return Err(lacks_files(&address));
            }
            all.extend(files);
            first_folder.get_or_insert(address);
        } else {
            all.push(Found::File(address));
        }
    }
    if all.is_empty() && options.allows_gone {
        return Ok(all);
    }
    if all.is_empty()
        && let Some(folder) = &first_folder
    {
        return Err(lacks_files(folder));
    }
    // One file that is named is meant, and the note about its table is not worth the requests.
    if first_folder.is_none() && matches!(&all[..], [only] if only.address().is_remote()) {
        return Ok(all);
    }
    let uncommitted = check_tables(&all, findings)?;
    let is_all_uncommitted = uncommitted.len() == all.len();
    if is_all_uncommitted && let Some(folder) = first_folder {
        let cause = "its streaming job has committed none of its files";
        return Err(Error::at(folder.name(), cause));
    }
    drop_unless_all(
        &mut all,
        &uncommitted,
        Found::address,
        LeftOut::UNCOMMITTED,
        findings,
    );
    Ok(all)
}

fn drop_gone(addresses: &mut Vec<Address>, findings: &mut Findings) {
    let is_gone = |address: &mut Address| {
        let found = address.find();
        found.is_err_and(|cause| cause.kind() == io::ErrorKind::NotFound)
    };
    for address in addresses.extract_if(.., is_gone) {
        findings.add_for_run(
            GONE,
            format!("{}: there is no such file now", address.name()),
        );
    }
}

fn files_in(folder: &Address) -> Result<Vec<Found>> {
    let mut files = Vec::new();
    let mut walk = Walk::new(folder)?;
    while let Some(file) = walk.next()? {
        files.push(file);
    }
    Ok(files)
}

fn lacks_files(folder: &Address) -> Error {
    let others = if folder.is_remote() {
        "empty objects and "
    } else {
        ""
    };
    let cause = format!(
        "the folder has no file to count; {others}names that start with . or _ are left out"
    );
    Error::at(folder.name(), cause)
}

/// The paths in a list. NULs part them if it has any, and otherwise line ends do.
fn read_list(list: &Address) -> io::Result<Vec<PathBuf>> {
    let bytes = list.read_all()?;
    let bytes = bytes.strip_prefix(UTF8_BOM).unwrap_or(&bytes);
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

/// `number` is its place among the inputs.
fn object_at(address: &Address, number: usize) -> Result<Object> {
    address.find().map_err(|cause| {
        let name = address.name();
        let is_bare_word = number > 0 && !name.contains(['.', '/']);
        if is_bare_word && cause.kind() == io::ErrorKind::NotFound {
            return Error::at(
                name,
                format!("{cause}; each column's name needs a --col or --by before it"),
            );
        }
        Error::at(name, cause)
    })
}
