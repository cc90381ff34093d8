//! Where an input's bytes come from.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Mutex;

use crate::base::error::printable;
use crate::base::sys::{self, lock};

/// The streams that [`Input::peek`] has taken from, each with a pipe that has all their bytes.
static PEEKED: Mutex<Vec<(Input, File)>> = Mutex::new(Vec::new());

/// An input as the command line names it. It has not been opened.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Stdin,
    File(PathBuf),
}

impl Input {
    /// The path `-` is standard input.
    pub(crate) fn new(path: PathBuf) -> Self {
        if path.as_os_str() == "-" {
            Self::Stdin
        } else {
            Self::File(path)
        }
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Stdin => "standard input".to_owned(),
            Self::File(path) => printable(path.as_os_str().as_encoded_bytes()),
        }
    }

    /// The length of a regular file, or `None` for a stream. A directory is an error.
    pub(crate) fn size(&self) -> io::Result<Option<u64>> {
        let metadata = match self {
            Self::Stdin => match sys::metadata(&sys::stdin_file()?)? {
                Some(metadata) => metadata,
                None => return Ok(None),
            },
            Self::File(path) => path.metadata()?,
        };
        if metadata.is_dir() {
            Err(io::Error::other("is a directory; name the files in it"))
        } else if metadata.is_file() {
            Ok(Some(metadata.len()))
        } else {
            Ok(None)
        }
    }

    /// Its first bytes, up to `length`. It can then still be read from its start.
    pub(crate) fn peek(&self, length: usize) -> io::Result<Vec<u8>> {
        let mut file = self.open()?;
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
        self.open()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn open(&self) -> io::Result<File> {
        // This refuses a directory, which would open and fail only when it is read.
        self.size()?;
        if let Some((_, pipe)) = lock(&PEEKED)
            .extract_if(.., |(input, _)| input == self)
            .next()
        {
            return Ok(pipe);
        }
        match self {
            Self::Stdin => sys::stdin_file(),
            Self::File(path) => File::open(path),
        }
    }
}
