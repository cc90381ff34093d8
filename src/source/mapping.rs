//! A mapped file whose pages are released behind the workers, so that resident memory does not follow its size.

#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::Mmap;

use crate::sys::signals;

pub(super) const SHRANK: &str = "the file shrank while it was being read";

/// Pages go back this many bytes at a time, since each release interrupts every other core.
const STRIPE: usize = 8 << 20;
/// The kernel may map this much at one fault.
const HUGE_PAGE: usize = 2 << 20;

pub(super) struct Mapping {
    map: Mmap,
    file: File,
    fault_message: &'static str,
    /// Everything below this offset has been released.
    released: AtomicUsize,
}

impl Mapping {
    pub(super) fn new(file: &File, name: &str) -> io::Result<Self> {
        // SAFETY: the mapping is read-only. If another process writes to the file, the scanner sees a mix of old
        // and new bytes, as it would with read(), and every offset it derives is bounds-checked. If the file
        // shrinks, the bus error is turned into an error message.
        let map = unsafe { Mmap::map(file) }?;
        #[cfg(unix)]
        map.advise(memmap2::Advice::Sequential).ok();
        // What is not cached yet is then read in large pages, which are far cheaper to map.
        #[cfg(target_os = "linux")]
        map.advise(memmap2::Advice::HugePage).ok();
        // A signal handler can neither allocate nor borrow.
        let fault_message = format!("hllc: error: {name}: {SHRANK}, or its device failed\n").leak();
        signals::explain_bus_error(fault_message);
        Ok(Self { map, file: file.try_clone()?, fault_message, released: AtomicUsize::new(0) })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.map
    }

    pub(super) fn into_file(self) -> File {
        self.file
    }

    /// A cut within the last page gives zeros instead of a fault.
    pub(super) fn check_length(&self) -> io::Result<()> {
        if self.file.metadata()?.len() < self.map.len() as u64 { Err(super::shrank()) } else { Ok(()) }
    }

    /// Called by the thread that is about to read a chunk.
    pub(super) fn enter(&self) {
        signals::explain_bus_error(self.fault_message);
    }

    /// Called after the seam, where a pause holds up no other worker.
    pub(super) fn leave(&self, start: usize) {
        let passed = start.saturating_sub(HUGE_PAGE) / STRIPE * STRIPE;
        if self.released.load(Ordering::Relaxed) < passed {
            self.release(self.released.fetch_max(passed, Ordering::Relaxed)..passed);
        }
        // A worker that fell behind has brought released pages back in.
        if start < self.released.load(Ordering::Relaxed) {
            let page = start / HUGE_PAGE * HUGE_PAGE;
            self.release(page..(page + 2 * HUGE_PAGE).min(self.released.load(Ordering::Relaxed)));
        }
    }

    fn release(&self, _range: Range<usize>) {
        #[cfg(unix)]
        if !_range.is_empty() {
            // SAFETY: dropping pages of a read-only file mapping changes no byte: they are loaded again on use.
            unsafe { self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, _range.start, _range.len()) }
                .ok();
        }
    }
}
