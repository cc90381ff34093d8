//! Where `-o` writes, and what is checked before anything there is replaced.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use super::format::{self, Packing};
use super::reader::SketchFileReader;
use super::replace::{Attempt, Lock, check_replaceable, directory_of, follow_links, replace};
use crate::base::error::{Error, Result};
use crate::storage::Address;

/// What is written, and so what may be replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileType {
    /// As in "is not a sketch file".
    pub(crate) name: &'static str,
    /// Every such file starts with these bytes.
    pub(crate) magic: &'static [u8],
}

impl FileType {
    pub(crate) const SKETCH: Self = Self {
        name: "a sketch file",
        magic: format::MAGIC,
    };
}

/// The place that a file goes to.
pub(crate) struct Destination {
    /// What messages call it.
    name: String,
    target: OutputKind,
    file_type: FileType,
    /// A file of another type may be replaced too.
    force: bool,
    /// What is there will be read and added to, which is safe only under a lock.
    appends: bool,
    /// What the flags ask of a sketch file.
    pub(crate) packing: Packing,
}

/// The kind of place that `-o` names.
enum OutputKind {
    Stdout,
    /// A device or a pipe, which can only be written to.
    Stream(PathBuf),
    /// A regular file, which need not exist yet. Links have been followed, so that the file is
    /// replaced and the link stays.
    File(PathBuf),
}

/// The right to replace the destination. Other runs wait for as long as it is held.
pub(crate) struct Claim<'d> {
    destination: &'d Destination,
    /// `None` for a stream, and on a file system without locks.
    lock: Option<Lock>,
}

impl Destination {
    /// Checks early what would otherwise fail after all the reading is done. `force` is `--force`.
    pub(crate) fn new(path: &Path, file_type: FileType, force: bool) -> Result<Self> {
        if path.as_os_str() == "-" {
            return Self::stdout(file_type, force);
        }
        let address = Address::of(path.to_owned());
        let name = address.name();
        let target = match path.metadata() {
            Ok(found) if found.is_dir() => return Err(Error::at(name, "is a directory")),
            Ok(found) if !found.is_file() => OutputKind::Stream(path.to_owned()),
            _ if address.is_remote() => {
                let cause = "hllc writes only local files; upload one afterwards, or pipe `-o -` to your cloud's tool";
                return Err(Error::at(name, cause));
            }
            _ if name.ends_with(std::path::is_separator) => {
                return Err(Error::at(name, "names a directory; -o takes a file"));
            }
            _ => OutputKind::File(follow_links(path)),
        };
        let destination = Self {
            name,
            target,
            file_type,
            force,
            appends: false,
            packing: Packing::Plain,
        };
        if let OutputKind::File(path) = &destination.target {
            destination.check_file(path)?;
        }
        Ok(destination)
    }

    fn stdout(file_type: FileType, force: bool) -> Result<Self> {
        if file_type == FileType::SKETCH && io::stdout().is_terminal() {
            return Err(Error::usage(
                "-o - would write a binary sketch to the terminal; redirect it, or name a file",
            ));
        }
        Ok(Self {
            name: "standard output".to_owned(),
            target: OutputKind::Stdout,
            file_type,
            force,
            appends: false,
            packing: Packing::Plain,
        })
    }

    /// Checks that the directory exists, and that the file may be and can be replaced.
    fn check_file(&self, path: &Path) -> Result<()> {
        let directory = directory_of(path);
        directory.metadata().map_err(|cause| self.error(cause))?;
        self.check_contents(path)?;
        check_replaceable(path).map_err(|cause| self.unwritable(cause))?;
        Ok(())
    }

    /// The same place, for `--append` or `--replace`, which `flag` is. Fails unless it is a file on a file system with locks.
    pub(crate) fn for_appending(mut self, flag: &str) -> Result<Self> {
        let OutputKind::File(path) = &self.target else {
            return Err(Error::usage(format!("{flag} needs a file for -o")));
        };
        let temporary = check_replaceable(path).map_err(|cause| self.unwritable(cause))?;
        if let Err(cause) = temporary.as_file().lock() {
            return Err(self.unlockable(cause));
        }
        self.appends = true;
        Ok(self)
    }

    /// The same place, even after the process has gone to another folder.
    pub(crate) fn anchored(mut self) -> Result<Self> {
        if let OutputKind::File(path) = &self.target {
            let absolute = std::path::absolute(path).map_err(|cause| self.error(cause))?;
            self.target = OutputKind::File(absolute);
        }
        Ok(self)
    }

    /// Whether it is the file at `address`.
    pub(crate) fn is_at(&self, address: &Address) -> bool {
        let OutputKind::File(path) = &self.target else {
            return false;
        };
        // Comparing the files opens both.
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        name == address.file_name() && address.is_same_as(&Address::File(path.clone()))
    }

    pub(crate) fn is_file(&self) -> bool {
        matches!(self.target, OutputKind::File(_))
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Under `--append`, the sketch file that is there now, if any.
    pub(crate) fn appended_to(&self) -> Result<Option<SketchFileReader<'static>>> {
        if !self.appends {
            return Ok(None);
        }
        self.open_existing()
    }

    /// Waits until no other process is replacing the file.
    pub(crate) fn claim(&self) -> Result<Claim<'_>> {
        let mut lock = None;
        if let OutputKind::File(path) = &self.target {
            lock = self.lock(path)?;
            // Another file may have been put there since the run began.
            self.check_contents(path)?;
        }
        Ok(Claim {
            destination: self,
            lock,
        })
    }

    /// `None` if the file system has no locks and this run can do without one.
    fn lock(&self, path: &Path) -> Result<Option<Lock>> {
        match Lock::acquire(path) {
            Ok(Attempt::Locked(lock)) => Ok(Some(lock)),
            Ok(Attempt::Unsupported(cause)) if self.appends => Err(self.unlockable(cause)),
            Ok(Attempt::Unsupported(_)) => Ok(None),
            Err(cause) => Err(self.unwritable(cause)),
        }
    }

    /// The sketch file that is there now, if any.
    pub(crate) fn open_existing(&self) -> Result<Option<SketchFileReader<'static>>> {
        let OutputKind::File(path) = &self.target else {
            return Ok(None);
        };
        if self.check_contents(path)? != Occupant::SameType {
            return Ok(None);
        }
        let file = File::open(path).map_err(|cause| self.error(cause))?;
        let reader = SketchFileReader::new(self.name.clone(), Box::new(file))?;
        Ok(Some(reader))
    }

    /// Finds out what is at `path`, and fails if that must not be replaced.
    fn check_contents(&self, path: &Path) -> Result<Occupant> {
        let contents =
            Occupant::of(path, self.file_type.magic).map_err(|cause| self.error(cause))?;
        if contents == Occupant::Other && !self.force {
            return Err(Error::at(
                &self.name,
                format!(
                    "exists and is not {}; --force replaces it",
                    self.file_type.name
                ),
            ));
        }
        Ok(contents)
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::at(&self.name, cause)
    }

    fn unwritable(&self, cause: io::Error) -> Error {
        Error::at(&self.name, format!("cannot be written: {cause}"))
    }

    fn unlockable(&self, cause: io::Error) -> Error {
        let message = format!(
            "--append cannot be safe here: the file system refuses locks ({cause}), so two runs at \
             once would lose one's data; sketch to another file, and join the two with `hllc merge`"
        );
        Error::at(&self.name, message)
    }
}

impl Claim<'_> {
    /// The sketch file whose groups will be gone after [`Claim::commit`], if it can be read.
    pub(crate) fn replaced(&self) -> Option<SketchFileReader<'static>> {
        if self.destination.appends {
            return None;
        }
        self.destination.open_existing().unwrap_or(None)
    }

    /// A compact file stays so when it is added to.
    pub(crate) fn packing(&self) -> Result<Packing> {
        let stored = self.destination.appended_to()?;
        let stored = stored.map_or(Packing::Plain, |file| file.features.packing);
        Ok(self.destination.packing.max(stored))
    }

    /// Puts what `write` writes in the destination.
    pub(crate) fn commit(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let unwritable = |cause| self.destination.unwritable(cause);
        match &self.destination.target {
            OutputKind::File(path) => replace(path, self.lock.as_ref(), write).map_err(unwritable),
            OutputKind::Stream(path) => write_to_stream(path, write).map_err(unwritable),
            OutputKind::Stdout => write(&mut io::stdout().lock()).map_err(Error::stdout),
        }
    }
}

fn write_to_stream(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut stream = OpenOptions::new().write(true).open(path)?;
    write(&mut stream)
}

/// What a file holds, judged by its first bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occupant {
    /// The file is missing or empty, so there is nothing to lose.
    Nothing,
    SameType,
    Other,
}

impl Occupant {
    fn of(path: &Path, magic: &[u8]) -> io::Result<Self> {
        match read_start(path, magic.len()) {
            Ok(start) if start.is_empty() => Ok(Self::Nothing),
            Ok(start) if start == magic => Ok(Self::SameType),
            Ok(_) => Ok(Self::Other),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(Self::Nothing),
            Err(cause) => Err(cause),
        }
    }
}

/// The first `length` bytes, or all of a shorter file.
fn read_start(path: &Path, length: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut start = Vec::new();
    file.take(length as u64).read_to_end(&mut start)?;
    Ok(start)
}
