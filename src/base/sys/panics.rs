//! Turns a library's panic on bad input into a message and exit status 1.
//!
//! The release build aborts on a panic, so none can be caught. A hook can still end the process.

use std::cell::RefCell;
use std::panic;
use std::sync::{Arc, Once};

use super::signals;

thread_local! {
    /// What a panic on this thread means, while a call that may panic is under way.
    static EXPLANATION: RefCell<Option<Arc<str>>> = const { RefCell::new(None) };
}

/// Runs `call`. If it panics, the process ends with `message` as its error.
pub(crate) fn explained<T>(message: &Arc<str>, call: impl FnOnce() -> T) -> T {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    EXPLANATION.set(Some(Arc::clone(message)));
    let outcome = call();
    EXPLANATION.set(None);
    outcome
}

fn install_hook() {
    let earlier_hook = panic::take_hook();
    panic::set_hook(Box::new(move |details| match EXPLANATION.take() {
        Some(message) => signals::exit_with(&format!("hllc: error: {message}\n")),
        None => earlier_hook(details),
    }));
}
