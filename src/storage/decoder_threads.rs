//! A permit to decompress one stream on all cores.

use std::io::{self, Read};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::stream::Stream;
use crate::base::sys;

/// One thread copies what the others decompress, so ever more would only take memory. The figure
/// is not measured.
const MAX_THREADS: usize = 16;
/// What a thread may hold. `xz -6` writes blocks of 24 MiB, and each takes about 40 MiB to decode.
pub(super) const BYTES_PER_THREAD: usize = 64 << 20;

/// Whether some stream has the threads.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Only one stream has this at a time. Several files are read side by side as it is, and a set of
/// threads for each would take too much memory.
pub(super) struct DecoderThreads {
    pub(super) count: usize,
}

impl DecoderThreads {
    /// `None` if they are taken, or there are cores or memory for only one. `memory` is `--memory`.
    pub(super) fn claim(wanted: usize, memory: Option<usize>) -> Option<Self> {
        static ALLOWED: LazyLock<Option<usize>> = LazyLock::new(sys::memory::allowed);
        if wanted == 1 || sys::memory::address_space().is_some() {
            return None;
        }
        // The tables may take half of the system's memory, and the threads half of the rest.
        let room = memory
            .or_else(|| Some((*ALLOWED)? / 2))
            .unwrap_or(usize::MAX)
            / 2;
        let count = wanted.min(MAX_THREADS).min(room / BYTES_PER_THREAD);
        if count <= 1 || IS_TAKEN.swap(true, Relaxed) {
            return None;
        }
        Some(Self { count })
    }

    /// A stream that keeps the threads for as long as it lives.
    pub(super) fn held_by(self, stream: Stream) -> Stream {
        Box::new(ThreadedStream {
            stream,
            _threads: self,
        })
    }
}

impl Drop for DecoderThreads {
    fn drop(&mut self) {
        IS_TAKEN.store(false, Relaxed);
    }
}

/// A stream and its threads.
struct ThreadedStream {
    stream: Stream,
    _threads: DecoderThreads,
}

impl Read for ThreadedStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer)
    }
}
