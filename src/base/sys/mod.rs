//! The calls that the standard library lacks. Where the platform lacks one too, its function does
//! nothing or answers `None`.

#![allow(unsafe_code)]

pub(crate) mod allocator;
mod cgroup;
pub(crate) mod heap;
pub(crate) mod memory;
#[cfg(feature = "parquet")]
pub(crate) mod panics;
pub(crate) mod signals;
mod ulimit;
mod vectors;

use std::fs::{File, Metadata};
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use vectors::with_wide_vectors;

/// Starts loading `items[index]` into the cache. The index may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and every x86-64 CPU has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is a hint that never faults, and changes no register.
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{0}]",
            in(reg) _address,
            options(nostack, readonly, preserves_flags),
        );
    }
}

/// Lets the writer of a pipe run a megabyte ahead instead of 64 KiB, which saves most of the
/// context switches.
pub(crate) fn widen_pipe(_pipe: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: the descriptor is open, and the call touches no memory. It fails harmlessly on
    // anything but a pipe.
    unsafe {
        libc::fcntl(
            std::os::fd::AsRawFd::as_raw_fd(_pipe),
            libc::F_SETPIPE_SZ,
            1 << 20,
        );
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

/// The metadata of an open file. `None` for a pipe or a console on Windows, where the call either
/// fails or takes them for regular files.
pub(crate) fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    #[cfg(windows)]
    if !is_on_disk(file) {
        return Ok(None);
    }
    file.metadata().map(Some)
}

#[cfg(windows)]
fn is_on_disk(file: &File) -> bool {
    use std::os::windows::io::{AsRawHandle, RawHandle};
    const FILE_TYPE_DISK: u32 = 1;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetFileType(handle: RawHandle) -> u32;
    }
    // SAFETY: the handle is open, and the call touches no memory.
    unsafe { GetFileType(file.as_raw_handle()) == FILE_TYPE_DISK }
}

/// The length of a regular file, or `None` for any other kind.
pub(crate) fn regular_length(file: &File) -> io::Result<Option<u64>> {
    let regular = metadata(file)?.filter(Metadata::is_file);
    Ok(regular.map(|metadata| metadata.len()))
}

/// The reading end of a pipe as a file.
pub(crate) fn pipe_file(reader: io::PipeReader) -> File {
    #[cfg(unix)]
    let handle = std::os::fd::OwnedFd::from(reader);
    #[cfg(windows)]
    let handle = std::os::windows::io::OwnedHandle::from(reader);
    File::from(handle)
}

/// Fills `buffer` from `offset`. Several threads may call this on one file.
pub(crate) fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset);
    #[cfg(not(unix))]
    at_offset(file, offset, |mut file| {
        io::Read::read_exact(&mut file, buffer)
    })
}

/// The `length` bytes at `offset`. It spares the zeroing of a buffer for [`read_exact_at`].
pub(crate) fn read_new_at(file: &File, offset: u64, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::<u8>::with_capacity(length);
    #[cfg(all(unix, target_pointer_width = "64"))]
    // SAFETY: the buffer has room for `length` bytes, and pread has set as many as it returns.
    unsafe {
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(file);
        let read = libc::pread(
            descriptor,
            bytes.as_mut_ptr().cast(),
            length,
            offset as libc::off_t,
        );
        bytes.set_len(usize::try_from(read).unwrap_or(0));
    }
    // After a short read or an error, this finishes or finds the cause.
    let filled = bytes.len();
    bytes.resize(length, 0);
    read_exact_at(file, &mut bytes[filled..], offset + filled as u64)?;
    Ok(bytes)
}

/// Writes `bytes` at `offset`. Several threads may call this on one file.
pub(crate) fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::write_all_at(file, bytes, offset);
    #[cfg(not(unix))]
    at_offset(file, offset, |mut file| {
        io::Write::write_all(&mut file, bytes)
    })
}

/// Seeks and then reads or writes, under a lock, since all threads share the file's cursor.
#[cfg(not(unix))]
fn at_offset(
    mut file: &File,
    offset: u64,
    transfer: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    static CURSOR: Mutex<()> = Mutex::new(());
    let _cursor = lock(&CURSOR);
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    transfer(file)
}

/// Locks `mutex` whether or not it is poisoned. That tells nothing here: a panic ends the process.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
