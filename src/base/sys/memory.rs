//! How much memory this process may use.
//!
//! The machine and the control group limit the memory that is in use. `ulimit -v` and `ulimit -d`
//! limit address space, which also counts what is only reserved: stacks, glibc's heap for each
//! thread, and mapped files. What such a limit leaves at the start is shared out:
//!
//! | Share | For |
//! |---|---|
//! | 1/2 | Groups and exact sets: the default of `--memory` |
//! | 1/4 | The threads' stacks and buffers, of which they seldom use half |
//! | 1/16 | Heaps beyond the first |
//! | 1/16 | Mapped files |
//! | The rest | The unused ends of vectors, and gaps in the heap |

use std::sync::LazyLock;

pub(crate) use super::ulimit::Ulimit;
use super::{allocator, cgroup, heap};

/// The address space of a worker: its stack, its buffers, and the two threads and buffers that
/// decompressing a file may add.
const THREAD_SPACE_BYTES: usize = 16 << 20;
/// The window of a decoder for `xz -9`. Twice that, as for `zstd --long`, still fits beside small
/// tables.
const DECODER_WINDOW_BYTES: usize = 64 << 20;
/// How much of a worker's address space is touched, as a rule.
const THREAD_RESIDENT_BYTES: usize = 4 << 20;
/// This many threads fit on any machine, so the control group's files are not read for them.
const FEW_THREADS: usize = 4;
/// What glibc reserves while it makes a heap. It keeps half.
const HEAP_SPACE_BYTES: usize = 128 << 20;
/// More than the main thread's stack ever needs.
const MAIN_STACK_BYTES: usize = 512 << 10;

/// The address space that the tighter of `ulimit -v` and `ulimit -d` left when the run began.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AddressSpace {
    /// In bytes.
    pub(crate) free: usize,
    /// The limit that leaves so little.
    pub(crate) ulimit: Ulimit,
}

impl AddressSpace {
    /// `None` if `ulimit` is not set.
    fn under(ulimit: Ulimit) -> Option<Self> {
        let free = ulimit.free_bytes()?;
        Some(Self { free, ulimit })
    }

    /// The bytes that groups and exact sets may take.
    pub(crate) fn for_tables(self) -> usize {
        self.free / 2
    }

    fn for_mapped_files(self) -> usize {
        self.free / 16
    }

    fn max_threads(self, decoders: Decoders) -> usize {
        let thread_bytes = match decoders {
            Decoders::Small => THREAD_SPACE_BYTES,
            Decoders::Large => THREAD_SPACE_BYTES + DECODER_WINDOW_BYTES,
        };
        self.free / 4 / thread_bytes
    }

    fn max_heaps(self) -> usize {
        1 + self.free / 16 / HEAP_SPACE_BYTES
    }
}

/// `None` if address space is not limited.
pub(crate) fn address_space() -> Option<AddressSpace> {
    static SPACE: LazyLock<Option<AddressSpace>> = LazyLock::new(find_address_space);
    *SPACE
}

fn find_address_space() -> Option<AddressSpace> {
    [Ulimit::AddressSpace, Ulimit::Data]
        .into_iter()
        .filter_map(AddressSpace::under)
        .min_by_key(|space| space.free)
}

/// Readies the process for a limit on address space, if there is one. Call it first, on the main
/// thread.
pub(crate) fn prepare_for_ulimit() {
    let Some(space) = address_space() else { return };
    if space.free < 2 * MAIN_STACK_BYTES {
        allocator::exit_out_of_memory();
    }
    heap::limit_heaps(space.max_heaps());
    let stack_limit = Ulimit::Stack.bytes().unwrap_or(usize::MAX);
    if stack_limit >= 4 * MAIN_STACK_BYTES {
        grow_stack();
    }
}

/// Claims the address space of the main thread's stack now. That stack grows on demand, and would
/// crash the process if the heap had taken all the space by then.
#[inline(never)]
fn grow_stack() {
    std::hint::black_box(&mut [0u8; MAIN_STACK_BYTES]);
}

/// What each further worker may hold to decompress a file of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decoders {
    /// Nothing, or a few megabytes at most.
    Small,
    /// A window of tens of megabytes.
    Large,
}

/// As many of the `wanted` workers as there is memory for, and at least one.
pub(crate) fn affordable_threads(wanted: usize, decoders: Decoders) -> usize {
    let mut threads = wanted;
    if let Some(space) = address_space() {
        threads = threads.min(space.max_threads(decoders));
    }
    if threads > FEW_THREADS
        && let Some(allowed) = allowed()
    {
        threads = threads.min(allowed / 4 / THREAD_RESIDENT_BYTES);
    }
    threads.max(1)
}

/// Whether there is address space for a thread that the job can do without.
pub(crate) fn can_spare_thread() -> bool {
    address_space().is_none_or(|space| space.free >= THREAD_SPACE_BYTES)
}

/// Whether there is address space to map files of `bytes` in all. `None` is an unknown size.
pub(crate) fn can_map(bytes: Option<u64>) -> bool {
    let Some(space) = address_space() else {
        return true;
    };
    bytes.is_some_and(|bytes| bytes <= space.for_mapped_files() as u64)
}

/// The least of the machine's memory and the limits of this process's control groups, in bytes.
pub(crate) fn allowed() -> Option<usize> {
    static ALLOWED: LazyLock<Option<usize>> = LazyLock::new(find_allowed);
    *ALLOWED
}

fn find_allowed() -> Option<usize> {
    let limits = [physical_bytes(), cgroup::memory_limit()];
    let least = limits.into_iter().flatten().min()?;
    Some(usize::try_from(least).unwrap_or(usize::MAX))
}

/// The machine's memory.
#[cfg(unix)]
fn physical_bytes() -> Option<u64> {
    let pages = sysconf(libc::_SC_PHYS_PAGES)?;
    let page_size = sysconf(libc::_SC_PAGESIZE)?;
    pages.checked_mul(page_size)
}

#[cfg(not(unix))]
fn physical_bytes() -> Option<u64> {
    None
}

#[cfg(unix)]
fn sysconf(name: libc::c_int) -> Option<u64> {
    // SAFETY: sysconf only returns a number.
    let value = unsafe { libc::sysconf(name) };
    u64::try_from(value).ok()
}
