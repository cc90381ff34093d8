//! A file with its compression taken off. Its first bytes tell what kind of file it is.

use std::io::{self, BufReader};
use std::path::Path;

use super::compression::Compression;
use super::contents::InputBytes;
use super::object::Object;
use super::options::InputOptions;
use super::ranges::Ranges;

/// How many layers of compression are unwrapped. A file gzipped twice is an accident that happens;
/// a deeper one is not.
const MAX_LAYERS: usize = 3;

/// The decompressed bytes of a file, whose start is in memory.
pub(crate) struct Unpacked {
    pub(super) contents: InputBytes,
    /// The innermost layer of compression.
    pub(super) compression: Option<Compression>,
    sample_bytes: usize,
}

impl Unpacked {
    pub(crate) fn open(object: &Object, options: &InputOptions) -> io::Result<Self> {
        Self::new(InputBytes::open(object, options)?, options)
    }

    pub(super) fn new(mut contents: InputBytes, options: &InputOptions) -> io::Result<Self> {
        let sample_bytes = options.sample_bytes;
        contents.fill_head(sample_bytes)?;
        let mut file = Self {
            contents,
            compression: None,
            sample_bytes,
        };
        for _ in 0..MAX_LAYERS {
            let Some(compression) = Compression::of(file.start()) else {
                break;
            };
            // Reading ahead would hold back the rows of a live stream.
            let is_live = file.contents.rest.live_wait().is_some();
            let decoder = |stream| {
                if is_live {
                    compression.decode(Box::new(BufReader::new(stream)))
                } else {
                    compression.decoder(stream, options.memory)
                }
            };
            file.contents.read_through(decoder, sample_bytes)?;
            file.compression = Some(compression);
        }
        Ok(file)
    }

    /// As many of the first bytes as a sample has.
    pub(crate) fn start(&self) -> &[u8] {
        let head = self.contents.head.bytes();
        &head[..head.len().min(self.sample_bytes)]
    }

    /// All its bytes, to be read out of order. Those of a stream may be copied to `temp_dir`.
    pub(crate) fn into_ranges(mut self, temp_dir: &Path) -> io::Result<Ranges> {
        match self.contents.take_ranges() {
            Some(ranges) => Ok(ranges),
            None => Ranges::of_stream(self.contents.take_stream(), temp_dir),
        }
    }
}
