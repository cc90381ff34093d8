//! Hints to glibc and Linux about the heap.
//!
//! Large tables get large pages. With small ones, page faults and TLB misses are a quarter of the
//! time of an exact count or of many groups. The hints change nothing but speed and a few megabytes of resident memory.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Whether [`tune_for_speed`] has been called.
static IS_TUNED: AtomicBool = AtomicBool::new(false);

/// Large pages are asked for in regions of this size.
const REGION_BYTES: usize = 4 << 20;
/// A smaller block is not worth a look at where it lies.
const MIN_BLOCK_BYTES: usize = 8 << 10;

/// The regions that have been advised lately, by their numbers.
static ADVISED_REGIONS: [AtomicUsize; 1024] = [const { AtomicUsize::new(0) }; 1024];

/// Turns large pages on, and has the heaps keep what is freed. Fresh memory for each page of Parquet
/// would cost as much as decompressing it. Call it before any thread starts.
pub(crate) fn tune_for_speed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt only sets parameters of the allocator.
    unsafe {
        // How much more than is needed a heap reserves each time that it grows, and keeps when it
        // shrinks. No large page would fit without that.
        libc::mallopt(libc::M_TOP_PAD, 64 << 20);
        // Blocks below this size may come from a heap, rather than from a mapping of their own.
        libc::mallopt(libc::M_MMAP_THRESHOLD, REGION_BYTES as libc::c_int);
    }
    IS_TUNED.store(true, Relaxed);
}

/// Lets the threads share `heaps` heaps, instead of having one each. Call it before any thread
/// starts.
pub(super) fn limit_heaps(_heaps: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt only sets parameters of the allocator.
    unsafe {
        let heaps = _heaps.try_into().unwrap_or(libc::c_int::MAX);
        libc::mallopt(libc::M_ARENA_MAX, heaps);
    }
}

/// Asks for large pages in a fresh block that has a mapping of its own, or else in the region of the
/// heap after it. So a heap that stays small gets none. It allocates nothing.
#[inline(always)]
pub(super) fn expect_growth(block: *mut u8, bytes: usize) {
    if bytes < MIN_BLOCK_BYTES || !IS_TUNED.load(Relaxed) {
        return;
    }
    if bytes >= REGION_BYTES {
        return ask_for_large_pages(block, bytes);
    }
    let next_region = (block.addr() + bytes) / REGION_BYTES + 1;
    let advised = &ADVISED_REGIONS[next_region % ADVISED_REGIONS.len()];
    if advised.load(Relaxed) != next_region {
        advised.store(next_region, Relaxed);
        ask_for_large_pages(block.with_addr(next_region * REGION_BYTES), REGION_BYTES);
    }
}

#[cold]
fn ask_for_large_pages(_start: *mut u8, _bytes: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: sysconf only reads. The advice changes the contents of no page, whoever owns it, and
    // unmapped parts are skipped.
    unsafe {
        // The advice must start at a page.
        let into_page = _start.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let page = _start.wrapping_sub(into_page);
        libc::madvise(page.cast(), into_page + _bytes, libc::MADV_HUGEPAGE);
    }
}
