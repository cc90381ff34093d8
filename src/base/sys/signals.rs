//! Signals that would otherwise end the run without a message, or leave a progress bar on the
//! terminal.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

const INPUT_SHRANK: &str = "hllc: error: an input file shrank while it was read\n";

/// Whether a progress bar is on the terminal.
static BAR_IS_SHOWN: AtomicBool = AtomicBool::new(false);

/// Whether a signal has asked the run to end, after [`catch_interrupts`].
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// What to print if this thread touches a mapped page that its file no longer has.
    static BUS_ERROR_MESSAGE: Cell<&'static str> = const { Cell::new(INPUT_SHRANK) };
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

/// Has the first Ctrl-C, SIGTERM or hang-up set [`is_interrupted`], instead of ending the process.
pub(crate) fn catch_interrupts() {
    #[cfg(unix)]
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        unix::handle(signal, unix::on_request_to_stop);
    }
    #[cfg(windows)]
    windows::catch_interrupts();
}

pub(crate) fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Prints `message` and exits with status 1, from any thread. It allocates nothing, so a signal
/// handler may call it.
pub(crate) fn exit_with(message: &str) -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    // Every worker may fail at once. One reports and exits, and the others wait for that.
    while IS_EXITING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    #[cfg(unix)]
    {
        unix::erase_bar();
        unix::write_to_stderr(message);
        // SAFETY: _exit is async-signal-safe.
        unsafe { libc::_exit(1) }
    }
    #[cfg(not(unix))]
    {
        std::io::Write::write_all(&mut std::io::stderr(), message.as_bytes()).ok();
        std::process::exit(1)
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

/// The signal handlers, and the calls that are safe inside one.
#[cfg(unix)]
mod unix {
    use super::{BAR_IS_SHOWN, BUS_ERROR_MESSAGE, IS_INTERRUPTED, Ordering};

    /// Installs one of the handlers below.
    pub(super) fn handle(signal: libc::c_int, handler: extern "C" fn(libc::c_int)) {
        // SAFETY: the handlers make only async-signal-safe calls.
        let previous = unsafe { libc::signal(signal, handler as libc::sighandler_t) };
        // A shell has its background jobs ignore interrupts, and they must go on ignoring them.
        if previous == libc::SIG_IGN && signal != libc::SIGBUS {
            // SAFETY: ignoring a signal runs no code.
            unsafe { libc::signal(signal, libc::SIG_IGN) };
        }
    }

    pub(super) fn write_to_stderr(text: &str) {
        // SAFETY: the pointer and length are those of a live string.
        unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
    }

    pub(super) fn erase_bar() {
        if BAR_IS_SHOWN.load(Ordering::Relaxed) {
            write_to_stderr("\r\x1b[2K");
        }
    }

    pub(super) extern "C" fn on_bus_error(_: libc::c_int) {
        super::exit_with(BUS_ERROR_MESSAGE.get())
    }

    pub(super) extern "C" fn on_request_to_stop(signal: libc::c_int) {
        // A second Ctrl-C is meant to be obeyed at once. `timeout` sends its SIGTERM twice.
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) && signal == libc::SIGINT {
            on_interrupt(signal);
        }
    }

    pub(super) extern "C" fn on_interrupt(signal: libc::c_int) {
        erase_bar();
        // Dying of the signal, rather than exiting, tells a shell to stop the loop that it is in.
        // SAFETY: both calls are async-signal-safe.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

/// The console's Ctrl-C.
#[cfg(windows)]
mod windows {
    use super::{IS_INTERRUPTED, Ordering};

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetConsoleCtrlHandler(handler: extern "system" fn(u32) -> i32, add: i32) -> i32;
    }

    pub(super) fn catch_interrupts() {
        // SAFETY: the handler has the type that the system calls, and only sets a flag.
        unsafe { SetConsoleCtrlHandler(on_request_to_stop, 1) };
    }

    /// Answers that the event is handled, unless it is a second one.
    extern "system" fn on_request_to_stop(_event: u32) -> i32 {
        i32::from(!IS_INTERRUPTED.swap(true, Ordering::Relaxed))
    }
}
