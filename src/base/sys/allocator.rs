//! Turns a failed allocation into a message and exit status 1, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

use super::ulimit::Ulimit;
use super::{heap, signals};

/// The system's allocator, except that a failure ends the process with a message, and that large
/// tables get large pages. Only the binary installs it.
///
/// No destructor runs then, as after a kill. Sketch files survive that, since they are replaced by
/// a rename.
pub struct ExitOnFailure;

// SAFETY: every call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for ExitOnFailure {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system's allocator asks for.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`, and the block came from the system's allocator.
        checked(unsafe { System.realloc(block, layout, new_size) }, new_size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Exits if the allocation failed.
#[inline(always)]
fn checked(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        exit_out_of_memory();
    }
    heap::expect_growth(block, bytes);
    block
}

/// Exits with a message that names the limits in force. It allocates nothing.
#[cold]
#[inline(never)]
pub(super) fn exit_out_of_memory() -> ! {
    let message = match (Ulimit::AddressSpace.bytes(), Ulimit::Data.bytes()) {
        (Some(_), Some(_)) => {
            "hllc: error: out of memory; this job needs a higher `ulimit -v` and `ulimit -d`\n"
        }
        (Some(_), None) => "hllc: error: out of memory; this job needs a higher `ulimit -v`\n",
        (None, Some(_)) => "hllc: error: out of memory; this job needs a higher `ulimit -d`\n",
        (None, None) => {
            "hllc: error: the system is out of memory; free some, or try fewer groups or a \
             lower --memory\n"
        }
    };
    signals::exit_with(message)
}
