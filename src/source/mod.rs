//! Files, pipes and compressed streams become chunks of UTF-8.
//!
//! Every source first shows a sample, which is the same bytes however the input arrives, and is then cut into
//! chunks at fixed offsets with no regard for records.

mod chunks;
mod encoding;
mod gzip;
mod magic;
mod mapping;
mod read_ahead;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use chunks::{Chunk, Chunks};
use encoding::Transcoder;
pub(crate) use encoding::{Charset, UTF8_BOM};
use encoding_rs::{Encoding, UTF_8};
use magic::Compression;
pub(crate) use magic::SKETCH_MAGIC;
use mapping::Mapping;

use crate::error::printable;
use crate::sys;

/// How much of the text decides its encoding, dialect and date order.
const SAMPLE_BYTES: usize = 1 << 20;
/// Compression layers to unwrap. A file gzipped twice is an accident that happens; a deeper one is not.
const MAX_LAYERS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Stdin,
    File(PathBuf),
}

impl Input {
    pub(crate) fn new(path: PathBuf) -> Self {
        if path.as_os_str() == "-" { Self::Stdin } else { Self::File(path) }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Stdin => "standard input".to_owned(),
            Self::File(path) => printable(path.as_os_str().as_encoded_bytes()),
        }
    }

    /// The length of a regular file, or `None` for a stream.
    pub(crate) fn size(&self) -> io::Result<Option<u64>> {
        let metadata = match self {
            Self::Stdin => sys::stdin_file()?.metadata()?,
            Self::File(path) => path.metadata()?,
        };
        if metadata.is_dir() {
            return Err(io::Error::other("is a directory; name the files in it"));
        }
        Ok(metadata.is_file().then_some(metadata.len()))
    }

    pub(crate) fn open(&self) -> io::Result<File> {
        self.size()?;
        match self {
            Self::Stdin => sys::stdin_file(),
            Self::File(path) => File::open(path),
        }
    }

    /// The extension that tells the format: that of `a.csv.gz` is `csv`.
    pub(crate) fn extension(&self) -> Option<String> {
        let Self::File(path) = self else { return None };
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (_, extensions) = name.split_once('.')?;
        extensions.rsplit('.').find(|part| !matches!(*part, "gz" | "zst" | "zstd" | "bz2" | "xz")).map(str::to_owned)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) mmap: bool,
    /// Tests lower it, so that small inputs are mapped and streamed like large ones.
    pub(crate) sample_bytes: usize,
    /// Counts the bytes taken from the input, before decompression.
    pub(crate) bytes_read: Arc<AtomicU64>,
}

impl Default for Options {
    fn default() -> Self {
        Self { encoding: None, mmap: true, sample_bytes: SAMPLE_BYTES, bytes_read: Arc::default() }
    }
}

pub(crate) struct Source {
    head: Head,
    rest: Rest,
    sample_size: usize,
    /// The length of the byte-order mark.
    skipped: usize,
    compression: Option<Compression>,
    charset: Charset,
    bytes_read: Arc<AtomicU64>,
}

/// The bytes that are in memory from the start.
enum Head {
    Mapped(Mapping),
    Read(Vec<u8>),
}

impl Head {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Mapped(mapping) => mapping.bytes(),
            Self::Read(bytes) => bytes,
        }
    }
}

type Stream = Box<dyn Read + Send>;

enum Rest {
    Nothing,
    /// A regular file of this length, which workers can read side by side.
    File(File, u64),
    Stream(Stream),
}

impl Source {
    pub(crate) fn open(input: &Input, options: &Options) -> io::Result<Self> {
        let mut source = Self::raw(input, options)?;
        for _ in 0..MAX_LAYERS {
            let Some(compression) = Compression::of(source.sample().0) else { break };
            source = source.through(|stream| compression.decoder(stream))?;
            source.compression = Some(compression);
        }
        magic::refuse_other_formats(source.sample().0)?;
        source.charset = Charset::detect(source.sample(), options.encoding)?;
        let encoding = source.charset.encoding;
        if encoding != UTF_8 {
            source = source.through(|stream| Ok(Box::new(Transcoder::new(stream, encoding))))?;
        }
        while source.sample().0.starts_with(UTF8_BOM) {
            source.skipped += UTF8_BOM.len();
        }
        Ok(source)
    }

    fn raw(input: &Input, options: &Options) -> io::Result<Self> {
        let mut file = input.open()?;
        let metadata = file.metadata()?;
        // Standard input may be a file that the shell has already read a part of.
        let is_whole_file = metadata.is_file() && (*input != Input::Stdin || file.stream_position()? == 0);
        let length = if is_whole_file { metadata.len() } else { 0 };
        let bytes_read = Arc::clone(&options.bytes_read);

        // A small file is read whole, and so is one that reports no size but has content, as those in /proc do.
        let (head, rest) = if length <= options.sample_bytes as u64 {
            if !metadata.is_file() {
                sys::widen_pipe(&file);
            }
            let stream = Box::new(Metered(file, Arc::clone(&bytes_read)));
            (Head::Read(Vec::with_capacity(length as usize + 1)), Rest::Stream(stream))
        } else if options.mmap
            && let Ok(mapping) = Mapping::new(&file, &input.name())
        {
            (Head::Mapped(mapping), Rest::Nothing)
        } else {
            (Head::Read(Vec::new()), Rest::File(file, length))
        };
        let (compression, charset) = (None, Charset::default());
        let mut source =
            Self { head, rest, sample_size: options.sample_bytes, skipped: 0, compression, charset, bytes_read };
        source.fill_sample()?;
        Ok(source)
    }

    /// Starts again from the first byte, behind a decoder.
    fn through(mut self, decoder: impl FnOnce(Stream) -> io::Result<Stream>) -> io::Result<Self> {
        let head = std::mem::replace(&mut self.head, Head::Read(Vec::new()));
        let rest = std::mem::replace(&mut self.rest, Rest::Nothing);
        self.rest = Rest::Stream(decoder(concatenate(head, rest, &self.bytes_read)?)?);
        self.fill_sample()?;
        Ok(self)
    }

    fn fill_sample(&mut self) -> io::Result<()> {
        let Head::Read(head) = &mut self.head else { return Ok(()) };
        let wanted = (self.sample_size - head.len()) as u64;
        let read = match &mut self.rest {
            Rest::Nothing => 0,
            Rest::Stream(stream) => stream.take(wanted).read_to_end(head)?,
            Rest::File(file, _) => Metered(&*file, Arc::clone(&self.bytes_read)).take(wanted).read_to_end(head)?,
        };
        if (read as u64) < wanted {
            self.rest = Rest::Nothing;
        }
        Ok(())
    }

    /// The first bytes of the text, and whether they are all of it.
    pub(crate) fn sample(&self) -> (&[u8], bool) {
        let head = self.head.bytes();
        (&head[self.skipped..head.len().min(self.sample_size)], head.len() < self.sample_size)
    }

    /// Doubles the sample, for a header that does not end within it.
    pub(crate) fn extend_sample(&mut self) -> io::Result<()> {
        self.sample_size *= 2;
        self.fill_sample()
    }

    pub(crate) fn charset(&self) -> Charset {
        self.charset
    }

    pub(crate) fn describe(&self) -> String {
        let access = match (self.compression, &self.head) {
            (Some(compression), _) => compression.name(),
            (None, Head::Mapped(_)) => "mapped",
            (None, Head::Read(_)) => "read",
        };
        format!("{access}, {}", self.charset.encoding.name())
    }

    /// Turns an offset into the sample into one like those of the chunks.
    pub(crate) fn offset_of(&self, at: usize) -> u64 {
        (self.skipped + at) as u64
    }

    /// Cuts the text from `start`, an offset into the sample, into chunks of `size` bytes.
    pub(crate) fn into_chunks(self, start: usize, size: usize) -> Chunks {
        Chunks::new(self.head, self.rest, self.skipped + start, size, self.bytes_read)
    }
}

fn concatenate(head: Head, rest: Rest, bytes_read: &Arc<AtomicU64>) -> io::Result<Stream> {
    let metered = |file: File| Metered(file, Arc::clone(bytes_read));
    Ok(match (head, rest) {
        (Head::Mapped(mapping), _) => Box::new(metered(mapping.into_file())),
        (Head::Read(head), Rest::Nothing) => Box::new(Cursor::new(head)),
        (Head::Read(head), Rest::File(file, _)) => Box::new(Cursor::new(head).chain(metered(file))),
        (Head::Read(head), Rest::Stream(stream)) => Box::new(Cursor::new(head).chain(stream)),
    })
}

/// Adds what it reads to a counter.
struct Metered<R>(R, Arc<AtomicU64>);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(buffer)?;
        self.1.fetch_add(read as u64, Ordering::Relaxed);
        Ok(read)
    }
}

fn shrank() -> io::Error {
    io::Error::other(mapping::SHRANK)
}
