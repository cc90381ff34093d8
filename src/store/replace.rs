//! Replaces a sketch file so that nothing is lost.
//!
//! The new file is written beside the old one as `.NAME.hllc-tmp`, synced, and renamed over it. A kill or a full disk
//! at any moment leaves the old file whole. The temporary file is also the lock: whoever holds it alone may read the
//! old file and replace it, so concurrent appends all land. One that a kill left behind is simply used again.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::Reader;
use crate::error::{Error, Result, printable};
use crate::source::SKETCH_MAGIC;

pub(crate) struct Destination {
    name: String,
    target: Target,
    force: bool,
}

enum Target {
    Stdout,
    /// A device or a pipe, which can only be written to.
    Stream(PathBuf),
    File(PathBuf),
}

/// The right to replace the destination.
pub(crate) struct Claim<'d> {
    destination: &'d Destination,
    temporary: Option<(File, PathBuf)>,
}

impl Destination {
    /// Checks early what would otherwise fail after all the reading is done.
    pub(crate) fn new(path: &Path, force: bool) -> Result<Self> {
        if path.as_os_str() == "-" {
            if io::stdout().is_terminal() {
                return Err(Error::usage(
                    "-o - would write a binary sketch to the terminal; redirect it, or name a file",
                ));
            }
            return Ok(Self { name: "standard output".to_owned(), target: Target::Stdout, force });
        }
        let name = printable(path.as_os_str().as_encoded_bytes());
        let target = match path.metadata() {
            Ok(found) if found.is_dir() => return Err(Error::at(name, "is a directory")),
            Ok(found) if !found.is_file() => Target::Stream(path.to_owned()),
            _ => Target::File(follow_links(path)),
        };
        let destination = Self { name, target, force };
        if let Target::File(path) = &destination.target {
            directory_of(path).metadata().map_err(|cause| destination.error(cause))?;
            destination.holds_sketch()?;
        }
        Ok(destination)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_file(&self) -> bool {
        matches!(self.target, Target::File(_))
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::at(&self.name, cause)
    }

    /// Fails on a file that is something else, unless that may be replaced. An empty file has nothing to lose.
    fn holds_sketch(&self) -> Result<bool> {
        let Target::File(path) = &self.target else { return Ok(false) };
        let mut start = Vec::new();
        match File::open(path).and_then(|file| file.take(SKETCH_MAGIC.len() as u64).read_to_end(&mut start)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(false),
            Err(cause) => Err(self.error(cause)),
            Ok(_) if start == SKETCH_MAGIC => Ok(true),
            Ok(length) if length == 0 || self.force => Ok(false),
            Ok(_) => Err(Error::at(&self.name, "exists and is not a sketch file; --force replaces it")),
        }
    }

    /// The sketch file that is there now, if any.
    pub(crate) fn existing(&self) -> Result<Option<Reader<'static>>> {
        match &self.target {
            Target::File(path) if self.holds_sketch()? => {
                Reader::new(self.name.clone(), Box::new(File::open(path).map_err(|cause| self.error(cause))?)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Waits until no other process is replacing the file.
    pub(crate) fn claim(&self) -> Result<Claim<'_>> {
        let Target::File(path) = &self.target else { return Ok(Claim { destination: self, temporary: None }) };
        let mut name = OsString::from(".");
        name.extend([path.file_name().unwrap_or_default(), ".hllc-tmp".as_ref()]);
        let temporary = path.with_file_name(name);
        let file =
            lock(&temporary).map_err(|cause| Error::at(&self.name, format!("cannot write beside it: {cause}")))?;
        let claim = Claim { destination: self, temporary: Some((file, temporary)) };
        self.holds_sketch()?;
        Ok(claim)
    }
}

impl Claim<'_> {
    pub(crate) fn commit(mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let outcome = match (&self.destination.target, &mut self.temporary) {
            (Target::File(path), Some((file, temporary))) => replace(path, file, temporary, write),
            (Target::Stream(path), _) => {
                OpenOptions::new().write(true).open(path).and_then(|mut stream| write(&mut stream))
            }
            _ => return write(&mut io::stdout().lock()).map_err(Error::stdout),
        };
        outcome.map_err(|cause| Error::at(&self.destination.name, format!("cannot be written: {cause}")))?;
        // The name is free again, and may already be the next writer's.
        self.temporary = None;
        Ok(())
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        if let Some((_, path)) = &self.temporary {
            fs::remove_file(path).ok();
        }
    }
}

fn replace(
    path: &Path,
    file: &mut File,
    temporary: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    file.set_len(0)?;
    if let Ok(old) = path.metadata() {
        file.set_permissions(old.permissions())?;
    }
    write(file)?;
    file.sync_all()?;
    fs::rename(temporary, path)?;
    // Makes the rename itself last. Not every platform can sync a directory.
    File::open(directory_of(path)).and_then(|directory| directory.sync_all()).ok();
    Ok(())
}

fn lock(path: &Path) -> io::Result<File> {
    loop {
        let mut options = OpenOptions::new();
        options.read(true).write(true).create(true);
        // In a shared directory, someone may have planted a link at this name.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NOFOLLOW);
        let file = options.open(path)?;
        file.lock()?;
        // The holder before us renamed or removed the file that we waited on, unless it was killed.
        match Handle::from_path(path) {
            Ok(current) if current == Handle::from_file(file.try_clone()?)? => return Ok(file),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            _ => {}
        }
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a link leads to is replaced, not the link, even if that file does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let links =
        std::iter::successors(Some(path.to_owned()), |path| Some(directory_of(path).join(path.read_link().ok()?)));
    links.take(MAX_LINKS).last().unwrap_or_default()
}
