//! Replaces a file in one step, and makes the runs that replace it take turns.
//!
//! The new file is written beside the old one, synced, and renamed over it. A kill or a full disk
//! at any moment leaves the old file whole.
//!
//! The lock is an empty file beside the destination, which its holder removes. It holds no data, so
//! it can be open to every user. The destination itself is not locked, since a script may do that
//! with `flock` around hllc.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use same_file::Handle;
use tempfile::NamedTempFile;

const TEMPORARY_SUFFIX: &str = "hllc-new";

/// Puts what `write` writes in the place of the file at `path`.
pub(super) fn replace(
    path: &Path,
    lock: Option<&Lock>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut temporary = create_temporary(path, lock)?;
    if let Ok(old) = path.metadata() {
        inherit_access(temporary.as_file(), &old);
    }
    write(temporary.as_file_mut())?;
    temporary.as_file().sync_all()?;
    temporary.persist(path)?;
    // This makes the rename survive a power cut. Not every platform can sync a directory.
    if let Ok(directory) = File::open(directory_of(path)) {
        directory.sync_all().ok();
    }
    Ok(())
}

/// Fails if [`replace`] could not create its temporary file, or could not rename that to `path`.
/// Returns the temporary file that it tried with, which is removed when it is dropped.
pub(super) fn check_replaceable(path: &Path) -> io::Result<NamedTempFile> {
    let temporary = create_temporary(path, None)?;
    #[cfg(unix)]
    check_sticky_directory(path, temporary.as_file())?;
    Ok(temporary)
}

/// In a sticky directory such as `/tmp`, a file may be replaced only by its owner, the directory's
/// owner and root. `own_file` is a file that this process has created, and so shows who it is.
#[cfg(unix)]
fn check_sticky_directory(path: &Path, own_file: &File) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    const STICKY: u32 = 0o1000;
    const ROOT: u32 = 0;

    let Ok(old) = path.metadata() else {
        return Ok(());
    };
    let directory = directory_of(path).metadata()?;
    let user = own_file.metadata()?.uid();
    let is_sticky = directory.mode() & STICKY != 0;
    let is_privileged = user == ROOT || user == old.uid() || user == directory.uid();
    if is_sticky && !is_privileged {
        return Err(io::Error::other(
            "it is another user's, and in this folder only its owner may replace it",
        ));
    }
    Ok(())
}

/// Creates a hidden file beside `path`.
///
/// The holder of the lock always uses the same name, so that it removes what a killed run left.
/// Without the lock, or if that file cannot be removed, the name gets a random ending.
fn create_temporary(path: &Path, lock: Option<&Lock>) -> io::Result<NamedTempFile> {
    let fixed_path = hidden_sibling(path, TEMPORARY_SUFFIX);
    let mut builder = tempfile::Builder::new();
    builder.prefix(fixed_path.file_name().unwrap_or_default());
    if lock.is_some() {
        fs::remove_file(&fixed_path).ok();
        let is_name_free = fixed_path.symlink_metadata().is_err();
        if is_name_free {
            builder.rand_bytes(0);
        }
    }

    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    // The data is never open to more users than it was, even where `chmod` is refused.
    #[cfg(unix)]
    if let Ok(old) = path.metadata() {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(old.mode() & 0o777);
    }
    builder.make_in(directory_of(path), |path| options.open(path))
}

/// Keeps the owner, the group and the permissions, as far as this user and this file system allow.
fn inherit_access(file: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // A user who may not give the file away may still be able to set its group.
        if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
            fchown(file, None, Some(old.gid())).ok();
        }
    }
    file.set_permissions(old.permissions()).ok();
}

/// The endings of the lock file's name, in the order in which they are tried. A name is passed over
/// only if another user's file has it and cannot be removed, as in a sticky directory.
const SUFFIXES: [&str; 3] = ["hllc-tmp", "hllc-tmp2", "hllc-tmp3"];
/// How long to wait before removing a lock file that cannot be opened. Another user's run may have
/// just created it, and be about to open it to everyone.
const WAIT_FOR_CHMOD: Duration = Duration::from_millis(200);

/// The sole right to replace a file. Dropping it lets the next run go on.
pub(super) struct Lock {
    path: PathBuf,
    /// Closing it releases the lock.
    _file: File,
}

/// How an attempt to lock ended.
pub(super) enum Attempt {
    Locked(Lock),
    /// The file system refused to lock, with this error.
    Unsupported(io::Error),
}

impl Lock {
    /// Waits until no other process is replacing `destination`.
    pub(super) fn acquire(destination: &Path) -> io::Result<Attempt> {
        for suffix in SUFFIXES {
            let path = hidden_sibling(destination, suffix);
            while let Some(file) = create_or_open(&path)? {
                if let Err(cause) = file.lock() {
                    fs::remove_file(&path).ok();
                    return Ok(Attempt::Unsupported(cause));
                }
                // A holder removes the lock file when it is done. A lock on the removed file keeps
                // nobody out, so then a new file must be locked.
                if is_still_at(&path, &file)? {
                    return Ok(Attempt::Locked(Self { path, _file: file }));
                }
            }
        }
        let path = hidden_sibling(destination, SUFFIXES[0]);
        Err(io::Error::other(format!(
            "{} is in the way and cannot be removed",
            path.display()
        )))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}

/// Creates or opens a lock file. `None` if what is there can be neither opened nor removed.
fn create_or_open(path: &Path) -> io::Result<Option<File>> {
    let mut has_waited = false;
    loop {
        match open_options().write(true).create_new(true).open(path) {
            Ok(file) => {
                share_with_everyone(&file);
                return Ok(Some(file));
            }
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
            Err(cause) => return Err(cause),
        }
        match open_existing(path) {
            Ok(file) if file.metadata()?.is_file() => return Ok(Some(file)),
            // Its holder has just removed it.
            Err(cause) if cause.kind() == ErrorKind::NotFound => continue,
            // It is not a regular file, or this user may not open it.
            _ => {}
        }
        if !has_waited {
            std::thread::sleep(WAIT_FOR_CHMOD);
            has_waited = true;
        } else if let Err(cause) = fs::remove_file(path)
            && cause.kind() != ErrorKind::NotFound
        {
            return Ok(None);
        }
    }
}

/// Opens for writing if it can, because NFS locks only such files. Elsewhere reading is enough.
fn open_existing(path: &Path) -> io::Result<File> {
    let writable = open_options().write(true).open(path);
    writable.or_else(|_| open_options().open(path))
}

/// Options for reading that neither follow a link nor wait on a FIFO. In a shared directory,
/// someone may have put either at the lock file's name.
fn open_options() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true);
    #[cfg(unix)]
    {
        use std::os::unix::fs::OpenOptionsExt;
        options.custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK);
    }
    options
}

/// Lets every user open the file. A failure is ignored: a file system that refuses this gives all
/// its files the same permissions anyway.
#[cfg(unix)]
fn share_with_everyone(file: &File) {
    use std::os::unix::fs::PermissionsExt;
    file.set_permissions(fs::Permissions::from_mode(0o666)).ok();
}

#[cfg(not(unix))]
fn share_with_everyone(_file: &File) {}

/// Whether `path` still names the open `file`.
fn is_still_at(path: &Path, file: &File) -> io::Result<bool> {
    let current = match open_options().open(path) {
        Ok(current) => current,
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(false),
        // Another user's run has created a new lock file, and has not shared it yet.
        Err(cause) if cause.kind() == ErrorKind::PermissionDenied => return Ok(false),
        Err(cause) => return Err(cause),
    };
    let current = Handle::from_file(current)?;
    let ours = Handle::from_file(file.try_clone()?)?;
    Ok(current == ours)
}

/// A longer name is cut, so that a suffix fits within the usual limit of 255 bytes.
const LONGEST_NAME_BYTES: usize = 220;
/// Ends a loop of symbolic links. Linux gives up after as many.
const MAX_LINKS: usize = 40;

/// `.NAME.SUFFIX`, beside the file called NAME.
fn hidden_sibling(path: &Path, suffix: &str) -> PathBuf {
    let own_name = path.file_name().unwrap_or_default();
    let mut name = OsString::from(".");
    if own_name.len() <= LONGEST_NAME_BYTES {
        name.push(own_name);
    } else {
        let text = own_name.to_string_lossy();
        name.push(&text[..text.floor_char_boundary(LONGEST_NAME_BYTES)]);
    }
    name.push(".");
    name.push(suffix);
    path.with_file_name(name)
}

/// The directory that holds `path`, which is `.` for a bare name.
pub(super) fn directory_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

/// Where a chain of symbolic links ends. Unlike `canonicalize`, it needs no file to be there.
pub(super) fn follow_links(path: &Path) -> PathBuf {
    let mut current = path.to_owned();
    for _ in 1..MAX_LINKS {
        let Ok(target) = current.read_link() else {
            break;
        };
        current = directory_of(&current).join(target);
    }
    current
}
