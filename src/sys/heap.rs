//! Large pages for large tables. With small ones, page faults and TLB misses are a quarter of an exact count.
//!
//! Both calls are hints to glibc and Linux, and change nothing but speed and a few megabytes of resident memory.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_PREPARED: AtomicBool = AtomicBool::new(false);

/// How far past an allocation the heap is advised.
pub(crate) const ADVISED_BYTES: usize = 16 << 20;

/// Has the heaps reserve address space in large steps, without which no large page fits. Call it before any thread
/// starts.
pub(crate) fn prepare_for_large_tables() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt only sets parameters of the allocator.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 64 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
    }
    IS_PREPARED.store(true, Relaxed);
}

/// Asks for large pages in the part of the heap that follows a fresh allocation.
pub(crate) fn expect_growth_after(_allocation: &[u8]) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if IS_PREPARED.load(Relaxed) {
        let start = _allocation.as_ptr().map_addr(|address| address & !0xffff);
        // SAFETY: this advice changes the contents of no page, whoever owns it, and unmapped parts are skipped.
        unsafe { libc::madvise(start.cast_mut().cast(), ADVISED_BYTES, libc::MADV_HUGEPAGE) };
    }
}
