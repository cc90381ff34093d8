//! Where an object or a folder is. The catalog finds its way through a disk and a bucket alike by this.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};

use super::object::Object;
use super::remote::{self, Entry};
use super::url::{Service, Url};
use crate::base::error::printable;
use crate::base::sys;
use crate::base::utf8::to_text;

/// Where an object is looked for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Address {
    Stdin,
    File(PathBuf),
    Remote(Box<Url>),
}

/// A file or a folder within a folder.
pub(crate) struct Child {
    pub(crate) address: Address,
    /// An error is that of a broken link.
    pub(crate) kind: io::Result<ChildKind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChildKind {
    File,
    Folder,
    LinkToFolder,
    /// A pipe or a device.
    Other,
}

impl From<Url> for Address {
    fn from(url: Url) -> Self {
        Self::Remote(Box::new(url))
    }
}

impl Address {
    /// What a word of the command line stands for. `-` is standard input.
    pub(crate) fn of(word: PathBuf) -> Self {
        if word.as_os_str() == "-" {
            return Self::Stdin;
        }
        Self::of_named(word)
    }

    /// Like [`Self::of`], where `-` is a name like any other.
    pub(crate) fn of_named(word: PathBuf) -> Self {
        match word.to_str().and_then(Url::parse) {
            Some(url) if !word.exists() => url.into(),
            _ => Self::File(word),
        }
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        self.path().map_or("standard input".to_owned(), printable)
    }

    /// Its folders and its own name, as they were given. Standard input has none.
    pub(crate) fn path(&self) -> Option<&[u8]> {
        match self {
            Self::Stdin => None,
            Self::File(path) => Some(path.as_os_str().as_encoded_bytes()),
            Self::Remote(url) => Some(url.name().as_bytes()),
        }
    }

    /// The last part of its path, which may be empty.
    pub(crate) fn file_name(&self) -> &[u8] {
        match self {
            Self::Stdin => b"",
            Self::File(path) => path.file_name().unwrap_or_default().as_encoded_bytes(),
            Self::Remote(url) => url.split_last().map_or(b"", |(_, name)| name.as_bytes()),
        }
    }

    pub(crate) fn service(&self) -> Option<Service> {
        match self {
            Self::Remote(url) => Some(url.service),
            Self::Stdin | Self::File(_) => None,
        }
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.service().is_some()
    }

    /// Whether `--stream-command` reads it.
    pub(super) fn is_streamed(&self) -> bool {
        self.service() == Some(Service::Command)
    }

    /// Whether it names something that only this process has open.
    pub(crate) fn is_descriptor(&self) -> bool {
        const STARTS: [&str; 4] = ["/dev/fd", "/dev/stdin", "/dev/stdout", "/proc/self"];
        matches!(self, Self::File(path) if STARTS.iter().any(|start| path.starts_with(start)))
    }

    /// What lies at `path` below it.
    pub(crate) fn join(&self, path: &str) -> Self {
        match self {
            Self::Stdin => Self::Stdin,
            Self::File(folder) => Self::File(folder.join(path)),
            Self::Remote(url) => url.join(path).into(),
        }
    }

    /// What has this `name` in the same folder.
    pub(crate) fn sibling(&self, name: &str) -> Self {
        match self {
            Self::Stdin => Self::File(name.into()),
            Self::File(path) => Self::File(path.with_file_name(name)),
            Self::Remote(url) => url
                .split_last()
                .map_or_else(|| url.join(name), |(folder, _)| folder.join(name))
                .into(),
        }
    }

    /// The folder that it is in, if that can be listed.
    pub(crate) fn parent(&self) -> Option<Self> {
        match self {
            Self::File(path) => Some(Self::File(path.parent()?.to_owned())),
            Self::Remote(url) if url.service.is_store() => Some(url.split_last()?.0.into()),
            Self::Stdin | Self::Remote(_) => None,
        }
    }

    /// The one way to write a folder. `None` if it does not exist.
    pub(crate) fn canonical(&self) -> Option<Self> {
        match self {
            Self::Stdin => None,
            Self::File(path) => Some(Self::File(Path::new(".").join(path).canonicalize().ok()?)),
            Self::Remote(url) => Some(url.with_key(url.key().trim_end_matches('/')).into()),
        }
    }

    /// Whether both lead to one local file or folder.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(ours), Self::File(theirs)) => {
                same_file::is_same_file(ours, theirs).unwrap_or(false)
            }
            _ => false,
        }
    }

    /// The object that is there. A folder is an error.
    pub(crate) fn find(&self) -> io::Result<Object> {
        let is_a_folder = || io::Error::other("is a directory; name the files in it");
        let metadata = match self {
            Self::Stdin => sys::metadata(&sys::stdin_file()?)?,
            Self::File(path) => Some(path.metadata()?),
            Self::Remote(url) => {
                let missing = |cause| io::Error::new(io::ErrorKind::NotFound, cause);
                return match remote::look_up(url)? {
                    Entry::Object(details) => {
                        Ok(Object::new(self.clone(), details.size, details.version))
                    }
                    Entry::Folder => Err(is_a_folder()),
                    Entry::Missing if url.service == Service::Web => {
                        Err(missing("the server has no such file (404)"))
                    }
                    Entry::Missing => Err(missing(
                        "there is no such object, and no key under this prefix",
                    )),
                };
            }
        };
        // It would open, and fail only when it is read.
        if metadata.as_ref().is_some_and(Metadata::is_dir) {
            return Err(is_a_folder());
        }
        let file = metadata.filter(Metadata::is_file);
        let size = file.as_ref().map(Metadata::len);
        Ok(Object::new(
            self.clone(),
            size,
            file.and_then(modification_time),
        ))
    }

    /// Asks the servers about all of these at once. The answers are kept for later questions.
    pub(crate) fn look_up_all(addresses: impl Iterator<Item = Self>) {
        let needs_request =
            |address: &Self| matches!(address, Self::Remote(url) if !remote::is_known(url));
        let unknown: Vec<_> = addresses.filter(needs_request).collect();
        remote::side_by_side(&unknown, Self::is_folder);
    }

    /// What one may not look at is none. It fails only if a server gives no answer.
    pub(crate) fn is_folder(&self) -> io::Result<bool> {
        match self {
            Self::Stdin => Ok(false),
            Self::File(path) => Ok(path.is_dir()),
            Self::Remote(url) => match remote::look_up(url) {
                Ok(entry) => Ok(matches!(entry, Entry::Folder)),
                Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => Ok(false),
                Err(cause) => Err(cause),
            },
        }
    }

    /// The folder of this name in it. Unlike [`Self::join`], it cannot be taken for an object.
    pub(crate) fn subfolder(&self, name: &str) -> Self {
        self.join(&format!("{name}/"))
    }

    pub(crate) fn read_all(&self) -> io::Result<Vec<u8>> {
        self.find()?.read_all()
    }

    /// What is in this folder, in the order of the names.
    pub(crate) fn children(&self) -> io::Result<Vec<Child>> {
        self.children_after("")
    }

    /// Like [`Self::children`], but a store need not list the names up to `start`.
    pub(crate) fn children_after(&self, start: &str) -> io::Result<Vec<Child>> {
        let mut children = match self {
            Self::Stdin => Vec::new(),
            Self::File(path) => local_children(path)?,
            Self::Remote(url) => remote_children(url, start)?,
        };
        children.sort_by_cached_key(|child| child.address.file_name().to_vec());
        Ok(children)
    }
}

impl Child {
    pub(crate) fn name(&self) -> String {
        to_text(self.address.file_name())
    }
}

fn modification_time(file: Metadata) -> Option<String> {
    let time = jiff::Timestamp::try_from(file.modified().ok()?).ok()?;
    Some(time.to_string())
}

fn local_children(folder: &Path) -> io::Result<Vec<Child>> {
    let mut children = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        children.push(Child {
            kind: local_kind(&entry),
            address: Address::File(entry.path()),
        });
    }
    Ok(children)
}

fn local_kind(entry: &std::fs::DirEntry) -> io::Result<ChildKind> {
    let mut file_type = entry.file_type()?;
    let is_link = file_type.is_symlink();
    if is_link {
        file_type = entry.path().metadata()?.file_type();
    }
    Ok(match (file_type.is_dir(), is_link) {
        (true, true) => ChildKind::LinkToFolder,
        (true, false) => ChildKind::Folder,
        _ if file_type.is_file() => ChildKind::File,
        _ => ChildKind::Other,
    })
}

fn remote_children(folder: &Url, start: &str) -> io::Result<Vec<Child>> {
    let child_of = |url: Url| {
        let kind = if url.is_prefix() {
            ChildKind::Folder
        } else {
            ChildKind::File
        };
        Child {
            address: url.into(),
            kind: Ok(kind),
        }
    };
    Ok(remote::children_of(folder, start)?
        .into_iter()
        .map(child_of)
        .collect())
}
