//! The settings for opening an input.

use std::num::NonZeroU64;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

use encoding_rs::Encoding;

/// How much of the text decides its encoding, dialect and date order.
const SAMPLE_BYTES: usize = 1 << 20;

/// How the inputs of a run are read and decoded.
#[derive(Clone, Debug)]
pub(crate) struct InputOptions {
    /// What `--encoding` says. Without it the encoding is detected.
    pub(crate) encoding: Option<&'static Encoding>,
    /// Whether a large file may be mapped.
    pub(crate) mmap: bool,
    /// NUL is the delimiter, so a run of them is empty fields.
    pub(crate) keeps_nul_runs: bool,
    /// How many lines `--skip-footer` leaves out.
    pub(crate) footer_lines: Option<NonZeroU64>,
    /// The size of the sample. Tests lower it, so that small inputs are mapped and streamed like
    /// large ones.
    pub(crate) sample_bytes: usize,
    /// Only the sample is read from the start, so nothing behind it is fetched ahead.
    pub(crate) is_sample_only: bool,
    /// The files are tracked, so a text may end in a line that is still being written.
    pub(crate) may_grow: bool,
    /// Under `--every`, how long the sample of a stream waits for more once it has a line.
    pub(crate) live_wait: Option<Duration>,
    /// The bytes of `--memory`, if it is given.
    pub(crate) memory: Option<usize>,
    /// Counts the bytes taken from the input, before decompression.
    pub(crate) bytes_read: Arc<AtomicU64>,
}

impl Default for InputOptions {
    fn default() -> Self {
        Self {
            encoding: None,
            mmap: true,
            keeps_nul_runs: false,
            footer_lines: None,
            sample_bytes: SAMPLE_BYTES,
            is_sample_only: false,
            may_grow: false,
            live_wait: None,
            memory: None,
            bytes_read: Arc::default(),
        }
    }
}
