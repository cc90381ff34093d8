//! A mapped file whose pages are released behind the workers, so that resident memory does not
//! follow its size.
//!
//! Another process can change mapped bytes at any time, so **no `str` may be made from them**.
//! [`utf8`](crate::base::utf8) sees to that.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::Mmap;

use crate::base::sys::signals;

const SHRANK: &str = "the file shrank while it was being read";

/// Pages go back this many bytes at a time, since each release interrupts every other core.
const RELEASE_BYTES: usize = 8 << 20;
/// The kernel may map this much at one fault.
const HUGE_PAGE_BYTES: usize = 2 << 20;

/// A whole file, mapped read-only.
pub(super) struct Mapping {
    map: Mmap,
    file: File,
    /// Where the text ends, if that is before the end of the file.
    end: Option<usize>,
    /// What is printed if a page of it cannot be read.
    fault_message: &'static str,
    /// Everything below this offset has been released.
    released: AtomicUsize,
}

impl Mapping {
    /// `name` is what messages call the file.
    pub(super) fn new(file: &File, name: &str) -> io::Result<Self> {
        // SAFETY: the mapping is read-only. If another process writes to the file, the scanner sees
        // a mix of old and new bytes, as it would with read(), and every offset it derives is
        // bounds-checked. No `str` is made from the bytes, so nothing relies on their staying valid
        // UTF-8. If the file shrinks, the bus error is turned into an error message.
        let map = unsafe { Mmap::map(file) }?;
        #[cfg(unix)]
        map.advise(memmap2::Advice::Sequential).ok();
        // What is not cached yet is then read in large pages, which are far cheaper to map.
        #[cfg(target_os = "linux")]
        map.advise(memmap2::Advice::HugePage).ok();
        // The message is made now and leaked, since a signal handler cannot allocate or borrow.
        let fault_message = format!("hllc: error: {name}: {SHRANK}, or its device failed\n").leak();
        signals::explain_bus_error(fault_message);
        Ok(Self {
            map,
            file: file.try_clone()?,
            end: None,
            fault_message,
            released: AtomicUsize::new(0),
        })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.map[..self.end.unwrap_or(self.map.len())]
    }

    /// Hides the bytes from `end` on.
    pub(super) fn truncate(&mut self, end: usize) {
        self.end = Some(end);
    }

    /// Unmaps the file, and gives it whole.
    pub(super) fn into_file(self) -> File {
        self.file
    }

    /// Unmaps the file, so that it can be read from its start.
    pub(super) fn into_reader(self) -> impl Read {
        self.file.take(self.end.map_or(u64::MAX, |end| end as u64))
    }

    /// Fails if the file has shrunk. A cut within the last page causes no bus error, only zeros.
    pub(super) fn check_length(&self) -> io::Result<()> {
        if self.file.metadata()?.len() < self.map.len() as u64 {
            Err(shrank())
        } else {
            Ok(())
        }
    }

    /// Makes a bus error on this thread name this file. Call it before reading a chunk.
    pub(super) fn enter(&self) {
        signals::explain_bus_error(self.fault_message);
    }

    /// Releases the pages well behind the chunk at offset `start`, which has been read. Call it
    /// after the seam, where a pause holds up no other worker.
    pub(super) fn leave(&self, start: usize) {
        let passed = start.saturating_sub(HUGE_PAGE_BYTES) / RELEASE_BYTES * RELEASE_BYTES;
        if self.released.load(Ordering::Relaxed) < passed {
            let released_before = self.released.fetch_max(passed, Ordering::Relaxed);
            self.release(released_before..passed);
        }
        // A worker that fell behind has brought released pages back in. Its chunk may span two.
        if start < self.released.load(Ordering::Relaxed) {
            let page = start / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
            let end = (page + 2 * HUGE_PAGE_BYTES).min(self.released.load(Ordering::Relaxed));
            self.release(page..end);
        }
    }

    #[cfg(unix)]
    fn release(&self, range: Range<usize>) {
        if range.is_empty() {
            return;
        }
        let advice = memmap2::UncheckedAdvice::DontNeed;
        // SAFETY: dropping pages of a read-only file mapping changes no byte: they are loaded again
        // on use.
        unsafe {
            self.map
                .unchecked_advise_range(advice, range.start, range.len())
                .ok();
        }
    }

    #[cfg(not(unix))]
    fn release(&self, _range: Range<usize>) {}
}

/// The error for a file that has become shorter than it was when it was opened.
fn shrank() -> io::Error {
    io::Error::other(SHRANK)
}

/// A read within a file's known length ends early only if the file has shrunk.
pub(super) fn explain_short_read(cause: io::Error) -> io::Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => shrank(),
        _ => cause,
    }
}
