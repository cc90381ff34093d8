//! The calls that the standard library lacks. Each does nothing, or answers `None`, where the platform has none.

#![allow(unsafe_code)]

pub(crate) mod heap;
pub(crate) mod memory;
pub(crate) mod signals;

use std::fs::File;
use std::io;

/// Starts loading `items[index]` into the cache. The index may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and every x86-64 CPU has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// Lets the writer of a pipe run a megabyte ahead instead of 64 KiB, which saves most of the context switches.
pub(crate) fn widen_pipe(_pipe: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: the descriptor is open, and the call touches no memory. It fails harmlessly on anything but a pipe.
    unsafe {
        libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(_pipe), libc::F_SETPIPE_SZ, 1 << 20);
    }
}

/// Standard input as a file, which is unbuffered and may be mapped.
pub(crate) fn stdin_file() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}

/// Fills `buffer` from `offset`. Several threads may call this on one file.
pub(crate) fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset);
    #[cfg(not(unix))]
    at_offset(file, offset, |mut file| io::Read::read_exact(&mut file, buffer))
}

/// Writes `bytes` at `offset`. Several threads may call this on one file.
pub(crate) fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::write_all_at(file, bytes, offset);
    #[cfg(not(unix))]
    at_offset(file, offset, |mut file| io::Write::write_all(&mut file, bytes))
}

#[cfg(not(unix))]
fn at_offset(mut file: &File, offset: u64, transfer: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _cursor = lock(&CURSOR);
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    transfer(file)
}

/// Poisoning carries no information here: a panic ends the process.
pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
