//! Signals that would otherwise end the run without a word, or leave a progress bar on the terminal.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

static BAR_IS_SHOWN: AtomicBool = AtomicBool::new(false);

thread_local! {
    static BUS_ERROR_MESSAGE: Cell<&'static str> = const { Cell::new("hllc: error: an input file shrank while it was read\n") };
}

/// Turns a fault on a mapped page in this thread into `message` and exit status 1.
pub(crate) fn explain_bus_error(message: &'static str) {
    BUS_ERROR_MESSAGE.set(message);
    #[cfg(unix)]
    {
        static INSTALL: std::sync::Once = std::sync::Once::new();
        INSTALL.call_once(|| unix::handle(libc::SIGBUS, unix::on_bus_error));
    }
}

/// While a bar is shown, a fatal signal erases it first.
pub(crate) fn set_bar_shown(shown: bool) {
    BAR_IS_SHOWN.store(shown, Ordering::Relaxed);
    #[cfg(unix)]
    if shown {
        unix::handle(libc::SIGINT, unix::on_interrupt);
        unix::handle(libc::SIGTERM, unix::on_interrupt);
    }
}

/// Makes a write past `ulimit -f` fail like one to a full disk, instead of killing the process.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

#[cfg(unix)]
mod unix {
    use super::{BAR_IS_SHOWN, BUS_ERROR_MESSAGE, Ordering};

    pub(super) fn handle(signal: libc::c_int, handler: extern "C" fn(libc::c_int)) {
        // SAFETY: both handlers make only async-signal-safe calls.
        unsafe {
            // A shell has background jobs ignore interrupts, and that must hold.
            if libc::signal(signal, handler as libc::sighandler_t) == libc::SIG_IGN && signal != libc::SIGBUS {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }

    fn write_to_stderr(text: &str) {
        // SAFETY: the pointer and length are those of a live string.
        unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
    }

    fn erase_bar() {
        if BAR_IS_SHOWN.load(Ordering::Relaxed) {
            write_to_stderr("\r\x1b[2K");
        }
    }

    pub(super) extern "C" fn on_bus_error(_: libc::c_int) {
        static REPORTED: super::AtomicBool = super::AtomicBool::new(false);
        // Every worker may fault at once. One reports and exits; the others return, fault again, and so wait.
        if !REPORTED.swap(true, Ordering::Relaxed) {
            erase_bar();
            write_to_stderr(BUS_ERROR_MESSAGE.get());
            // SAFETY: _exit is async-signal-safe.
            unsafe { libc::_exit(1) }
        }
    }

    pub(super) extern "C" fn on_interrupt(signal: libc::c_int) {
        erase_bar();
        // SAFETY: both calls are async-signal-safe. Dying of the signal tells the shell to stop its loop too.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}
