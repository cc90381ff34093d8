//! An object: the bytes behind one name. This is the only place that knows where they are kept.

use std::fs::{File, Metadata};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use super::ranges::Ranges;
use super::stream::Stream;
use crate::base::error::printable;
use crate::base::sys::{self, lock};

/// The streams that [`Object::peek`] has taken from, each with a pipe that has all their bytes.
static PEEKED: Mutex<Vec<(Object, File)>> = Mutex::new(Vec::new());

/// Where an object is looked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Address {
    Stdin,
    File(PathBuf),
}

/// Something to read that has been found to exist. It holds nothing open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Object {
    address: Address,
    size: Option<u64>,
}

impl Address {
    /// What a word of the command line stands for. `-` is standard input.
    pub(crate) fn of(word: PathBuf) -> Self {
        if word.as_os_str() == "-" {
            Self::Stdin
        } else {
            Self::File(word)
        }
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Stdin => "standard input".to_owned(),
            Self::File(path) => printable(path.as_os_str().as_encoded_bytes()),
        }
    }

    /// The object that is there. A directory is an error.
    pub(crate) fn find(&self) -> io::Result<Object> {
        let metadata = match self {
            Self::Stdin => sys::metadata(&sys::stdin_file()?)?,
            Self::File(path) => Some(path.metadata()?),
        };
        // It would open, and fail only when it is read.
        if metadata.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::Error::other("is a directory; name the files in it"));
        }
        Ok(Object {
            address: self.clone(),
            size: metadata.filter(Metadata::is_file).map(|file| file.len()),
        })
    }
}

impl Object {
    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        self.address.name()
    }

    /// Its folders and its own name, as they were given. Standard input has none.
    pub(crate) fn path(&self) -> Option<&[u8]> {
        match &self.address {
            Address::Stdin => None,
            Address::File(path) => Some(path.as_os_str().as_encoded_bytes()),
        }
    }

    /// Its length when it was found, or `None` for a stream.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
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
        self.open_file()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Its bytes in order.
    pub(crate) fn stream(&self) -> io::Result<Stream> {
        Ok(Box::new(self.open_file()?))
    }

    /// Its bytes at any offset. Only an object that [can be reopened](Self::can_reopen) has them.
    pub(crate) fn ranges(&self) -> io::Result<Ranges> {
        let length = self.size.ok_or(io::ErrorKind::NotSeekable)?;
        Ok(Ranges::of_file(self.open_file()?, length, Arc::default()))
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
        }
    }
}
