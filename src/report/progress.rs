//! The progress bar. It has a thread of its own and reads a counter, so the workers never wait for
//! a terminal.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use console::Term;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::messages::Messages;
use super::terminal::{self, Coloring};
use crate::base::sys::signals;

/// A run shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);
/// The time between two updates of the bar.
const INTERVAL: Duration = Duration::from_millis(100);
/// How many characters are left free for the text beside the bar.
const TEXT_WIDTH: usize = 52;
const MAX_BAR_WIDTH: usize = 40;

/// Shows how much of the input has been read. Dropping it erases the bar.
pub(crate) struct ProgressDisplay {
    /// `None` if no bar is shown.
    thread: Option<DrawingThread>,
}

/// The running thread of a [`Painter`].
struct DrawingThread {
    /// Nothing is ever sent. Dropping it tells the thread to stop.
    stop: Sender<()>,
    handle: JoinHandle<()>,
}

impl ProgressDisplay {
    /// `total` is the size of the input, if that is known.
    pub(crate) fn start(
        bytes_read: &Arc<AtomicU64>,
        total: Option<u64>,
        messages: &Messages,
    ) -> Self {
        if !messages.is_watched() {
            return Self::hidden();
        }
        let (stop, stopped) = mpsc::channel();
        let painter = Painter {
            stopped,
            bytes_read: Arc::clone(bytes_read),
            total,
            coloring: messages.coloring(),
        };
        match std::thread::Builder::new().spawn(move || painter.run()) {
            Ok(handle) => Self {
                thread: Some(DrawingThread { stop, handle }),
            },
            Err(_) => Self::hidden(),
        }
    }

    pub(crate) fn hidden() -> Self {
        Self { thread: None }
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        if let Some(thread) = self.thread.take() {
            drop(thread.stop);
            thread.handle.join().ok();
        }
    }
}

/// Draws the bar until it is told to stop.
struct Painter {
    stopped: Receiver<()>,
    bytes_read: Arc<AtomicU64>,
    total: Option<u64>,
    coloring: Coloring,
}

impl Painter {
    fn run(self) {
        if self.is_stopped_within(DELAY) {
            return;
        }
        console::set_colors_enabled_stderr(self.coloring == Coloring::Colored);
        let Ok(style) = ProgressStyle::with_template(&self.template()) else {
            return;
        };
        let bar = ProgressBar::with_draw_target(self.total, ProgressDrawTarget::hidden())
            .with_style(style)
            .with_elapsed(DELAY);
        // The rate is measured from here on. Otherwise all that was read during the delay would
        // seem to have been read in an instant.
        self.update(&bar);
        bar.reset_eta();

        bar.set_draw_target(ProgressDrawTarget::stderr());
        signals::set_bar_shown(true);
        while !self.is_stopped_within(INTERVAL) {
            self.update(&bar);
            // The bar leaves the cursor at the right edge, from where the echo of Ctrl-C would wrap
            // to a line of its own.
            Term::stderr().write_str("\r").ok();
        }
        bar.finish_and_clear();
        signals::set_bar_shown(false);
    }

    /// Waits for at most `wait`, and returns whether the signal to stop has come.
    fn is_stopped_within(&self, wait: Duration) -> bool {
        self.stopped.recv_timeout(wait) != Err(RecvTimeoutError::Timeout)
    }

    fn update(&self, bar: &ProgressBar) {
        bar.update(|state| state.set_pos(self.bytes_read.load(Ordering::Relaxed)));
    }

    /// The template for `indicatif`: a bar if the size of the input is known, or else a spinner.
    fn template(&self) -> String {
        if self.total.is_none() {
            return "{spinner:.cyan} {bytes} {bytes_per_sec} {elapsed}".to_owned();
        }
        let spare_width = terminal::width(&Term::stderr()).saturating_sub(TEXT_WIDTH);
        let bar_width = spare_width.min(MAX_BAR_WIDTH);
        format!(
            "{{bar:{bar_width}.cyan/dim}} {{bytes}}/{{total_bytes}} {{bytes_per_sec}} ETA {{eta}}"
        )
    }
}
