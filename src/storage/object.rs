//! An object: the bytes behind one name.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use super::address::Address;
use super::extension;
use super::ranges::Ranges;
use super::remote::RemoteFile;
use super::stream::Stream;
use crate::base::sys::{self, lock};

/// The streams that [`Object::peek`] has taken from, each with a pipe that has all their bytes.
static PEEKED: Mutex<Vec<(Object, File)>> = Mutex::new(Vec::new());

/// Something to read that has been found to exist. It holds nothing open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Object {
    address: Address,
    size: Option<u64>,
    /// What its server calls the bytes that it had when it was found, or a local file's modification time.
    version: Option<String>,
    /// A plan has found it, perhaps long ago.
    is_planned: bool,
}

impl Object {
    pub(crate) fn new(address: Address, size: Option<u64>, version: Option<String>) -> Self {
        Self {
            address,
            size,
            version,
            is_planned: false,
        }
    }

    pub(crate) fn planned(self) -> Self {
        Self {
            is_planned: true,
            ..self
        }
    }

    pub(crate) fn address(&self) -> &Address {
        &self.address
    }

    pub(crate) fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// When a local file was last written to.
    pub(crate) fn modified(&self) -> Option<jiff::Timestamp> {
        if self.is_remote() {
            return None;
        }
        self.version()?.parse().ok()
    }

    /// Whether a local file is gone, or has another size or version now. A remote one is checked by each
    /// request for its bytes instead.
    pub(crate) fn has_changed(&self) -> io::Result<bool> {
        if self.is_remote() {
            return Ok(false);
        }
        let now = match self.address.find() {
            Ok(now) => now,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(true),
            Err(cause) => return Err(cause),
        };
        let has_other_version = self.version.is_some() && now.version != self.version;
        Ok(now.size != self.size || has_other_version)
    }

    /// Whether any range of it can be read without the bytes before.
    pub(crate) fn has_ranges(&self) -> bool {
        self.can_reopen() && !self.address.is_streamed()
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        self.address.name()
    }

    /// See [`Address::path`].
    pub(crate) fn path(&self) -> Option<&[u8]> {
        self.address.path()
    }

    pub(super) fn file_name(&self) -> &[u8] {
        self.address.file_name()
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.address.is_remote()
    }

    /// Its length when it was found, or `None` for a stream.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// It goes by the name alone.
    pub(crate) fn seems_compressed(&self) -> bool {
        extension::is_of_compressed_file(self.file_name())
    }

    pub(crate) fn is_stdin(&self) -> bool {
        self.address == Address::Stdin
    }

    /// Whether it can be read more than once.
    pub(crate) fn can_reopen(&self) -> bool {
        !self.is_stdin() && self.size.is_some()
    }

    /// Its first bytes, up to `length`. It can then still be read from its start.
    pub(crate) fn peek(&self, length: usize) -> io::Result<Vec<u8>> {
        if let Some(file) = self.remote_file() {
            return file.read_start(length);
        }
        let mut file = self.open_file()?;
        let mut start = Vec::new();
        (&mut file).take(length as u64).read_to_end(&mut start)?;
        if sys::regular_length(&file)?.is_some() {
            // Standard input shares its position with the file that is opened next.
            file.seek(SeekFrom::Current(-(start.len() as i64)))?;
            return Ok(start);
        }
        let (reader, mut writer) = io::pipe()?;
        let mut whole = Cursor::new(start.clone()).chain(file);
        let name = self.name();
        std::thread::Builder::new().spawn(move || {
            // Closing the pipe would pass for the end of the input.
            if let Err(cause) = io::copy(&mut whole, &mut writer)
                && cause.kind() != io::ErrorKind::BrokenPipe
            {
                sys::signals::exit_with(&format!("hllc: error: {name}: {cause}\n"));
            }
        })?;
        lock(&PEEKED).push((self.clone(), sys::pipe_file(reader)));
        Ok(start)
    }

    pub(crate) fn read_all(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Its bytes in order.
    pub(crate) fn stream(&self) -> io::Result<Stream> {
        match self.remote_file() {
            Some(file) => file.into_stream(),
            None => Ok(Box::new(self.open_file()?)),
        }
    }

    /// Its bytes at any offset. Unless it [has ranges](Self::has_ranges), they are all read into memory.
    pub(crate) fn ranges(&self) -> io::Result<Ranges> {
        let Some(length) = self.size_for_ranges() else {
            return self.read_all().map(Ranges::of_bytes);
        };
        Ok(match self.remote_file() {
            Some(file) => Ranges::of_remote(file.into_pieces(), length, Arc::default()),
            None => Ranges::of_file(self.open_file()?, length, Arc::default()),
        })
    }

    pub(super) fn size_for_ranges(&self) -> Option<u64> {
        if self.has_ranges() { self.size } else { None }
    }

    pub(super) fn remote_file(&self) -> Option<RemoteFile> {
        let Address::Remote(url) = &self.address else {
            return None;
        };
        // A run reads a file without ranges by one request, which may well get a newer version.
        let is_held_to_version = self.size.is_some() || self.is_planned;
        let version = if is_held_to_version {
            self.version.clone()
        } else {
            None
        };
        Some(RemoteFile::new(url, self.size_for_ranges(), version))
    }

    pub(super) fn open_file(&self) -> io::Result<File> {
        if let Some((_, pipe)) = lock(&PEEKED)
            .extract_if(.., |(object, _)| object == self)
            .next()
        {
            return Ok(pipe);
        }
        match &self.address {
            Address::Stdin => sys::stdin_file(),
            Address::File(path) => File::open(path),
            Address::Remote(_) => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}
