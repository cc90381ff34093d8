//! The progress bar. It has a thread of its own and reads a counter, so the workers never wait for a terminal.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Messages;
use crate::sys::signals;

/// A run shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);
/// Columns that the text beside the bar may take.
const TEXT_COLUMNS: usize = 52;

/// Dropping it erases the bar.
pub(crate) struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    /// `total` is the size of the input, if that is known.
    pub(crate) fn start(bytes_read: &Arc<AtomicU64>, total: Option<u64>, messages: &Messages) -> Self {
        if !messages.is_watched() {
            return Self(None);
        }
        let ((stop, stopped), bytes_read, color) = (mpsc::channel(), Arc::clone(bytes_read), messages.has_color());
        let thread = std::thread::Builder::new().spawn(move || draw(&stopped, &bytes_read, total, color));
        Self(thread.ok().map(|thread| (stop, thread)))
    }

    pub(crate) fn hidden() -> Self {
        Self(None)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            thread.join().ok();
        }
    }
}

fn draw(stopped: &Receiver<()>, bytes_read: &AtomicU64, total: Option<u64>, color: bool) {
    let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !goes_on(DELAY) {
        return;
    }
    console::set_colors_enabled_stderr(color);
    let bar_width = usize::from(console::Term::stderr().size().1).saturating_sub(TEXT_COLUMNS).min(40);
    let template = match total {
        Some(_) => format!("{{bar:{bar_width}.cyan/dim}} {{bytes}}/{{total_bytes}} {{bytes_per_sec}} ETA {{eta}}"),
        None => "{spinner:.cyan} {bytes} {bytes_per_sec} {elapsed}".to_owned(),
    };
    let Ok(style) = ProgressStyle::with_template(&template) else { return };
    let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style).with_elapsed(DELAY);
    // The rate is taken from here on. Counting what is already read would put it all into one instant.
    bar.update(|state| state.set_pos(bytes_read.load(Ordering::Relaxed)));
    bar.reset_eta();
    bar.set_draw_target(ProgressDrawTarget::stderr());
    signals::set_bar_shown(true);
    while goes_on(INTERVAL) {
        bar.update(|state| state.set_pos(bytes_read.load(Ordering::Relaxed)));
        // The bar leaves the cursor at the edge, from where the echo of Ctrl-C would wrap to a line of its own.
        console::Term::stderr().write_str("\r").ok();
    }
    bar.finish_and_clear();
    signals::set_bar_shown(false);
}
