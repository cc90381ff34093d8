//! The clock of `--every`.

use std::time::{Duration, Instant};

use ahash::AHashSet;

use crate::base::error::Result;
use crate::base::findings::Remark;
use crate::base::sys::signals;
use crate::exec::{Job, Run};
use crate::format::Progress;

/// The sample of a stream waits for further lines for a quarter of the interval, or this at most.
const LONGEST_SAMPLE_WAIT: Duration = Duration::from_millis(300);
/// A run always reads for at least so long, which takes in what has already arrived.
const SHORTEST_READ: Duration = Duration::from_millis(30);

/// Has a run read from one tick to the next.
pub(super) struct Ticker {
    interval: Duration,
    next_tick: Instant,
    has_read: bool,
    /// The remarks that have been made, without their digits.
    remarks: AHashSet<String>,
}

impl Ticker {
    /// Starts the clock, and readies `job` for input that may fall silent.
    pub(super) fn start(interval: Duration, job: &mut Job) -> Self {
        signals::catch_interrupts();
        job.read.input.live_wait = Some(LONGEST_SAMPLE_WAIT.min(interval / 4));
        Self {
            interval,
            next_tick: Instant::now() + interval,
            has_read: false,
            remarks: AHashSet::new(),
        }
    }

    /// Reads until the next tick. `Exhausted` means that the input has ended, or that a signal has
    /// asked to stop.
    pub(super) fn read(&mut self, run: &mut Run) -> Result<Progress> {
        // The first rows are looked at before the tick, so that a mistake shows at once.
        let mut progress = read_briefly(run)?;
        while progress == Progress::Advanced && !self.has_read && !self.is_due() {
            self.has_read = run.stats.rows_read > 0;
            run.check_fields_so_far()?;
            progress = read_briefly(run)?;
        }
        if progress == Progress::Advanced && !self.is_due() {
            progress = run.read(&|| self.is_due())?;
        }
        if progress == Progress::Exhausted {
            return Ok(progress);
        }
        if signals::is_interrupted() {
            read_briefly(run)?;
            return Ok(Progress::Exhausted);
        }
        run.check_fields_so_far()?;
        // Ticks that have been missed are not made up for.
        self.next_tick += self.interval;
        if self.next_tick < Instant::now() {
            self.next_tick = Instant::now() + self.interval;
        }
        Ok(progress)
    }

    fn is_due(&self) -> bool {
        Instant::now() >= self.next_tick || signals::is_interrupted()
    }

    /// Those of `remarks` that say more than that a count has grown since an earlier one.
    pub(super) fn new_among(&mut self, mut remarks: Vec<Remark>) -> Vec<Remark> {
        remarks.retain(|(Remark::Warning(text) | Remark::Note(text))| {
            self.remarks
                .insert(text.replace(|character: char| character.is_ascii_digit(), ""))
        });
        remarks
    }
}

fn read_briefly(run: &mut Run) -> Result<Progress> {
    let end = Instant::now() + SHORTEST_READ;
    run.read(&|| Instant::now() >= end)
}
