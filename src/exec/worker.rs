//! One thread's way from a source's batches to the tables.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::evaluate::Evaluator;
use super::file::OpenFile;
use super::files::Files;
use super::grouper::Grouper;
use super::outputs::CountedRows;
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::base::partition::Budget;
use crate::column::{Batch, Recorder};
use crate::format::Progress;

/// How much work a run has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ScanStats {
    pub(crate) rows_read: u64,
    pub(crate) rows_passed: u64,
    /// Under `--compare`, how long the average worker spent on each mode alone.
    pub(crate) on_sketches: Duration,
    pub(crate) on_exact: Duration,
}

impl ScanStats {
    /// Adds the work of one of so many workers.
    pub(super) fn add(&mut self, worker: Self, workers: usize) {
        self.rows_read += worker.rows_read;
        self.rows_passed += worker.rows_passed;
        self.on_sketches += worker.on_sketches / workers as u32;
        self.on_exact += worker.on_exact / workers as u32;
    }
}

/// Asked between the parts of the input. If it says yes, the workers stop for now.
pub(crate) type ShouldPause<'a> = &'a (dyn Fn() -> bool + Sync);

/// What a worker has to tell when it stops.
pub(super) struct Report {
    pub(super) stats: ScanStats,
    pub(super) findings: Findings,
    /// `Advanced` if it paused before the input was exhausted.
    pub(super) progress: Progress,
}

/// One thread's way into the tables.
pub(super) struct Worker<'a> {
    pub(super) grouper: Grouper<'a>,
    pub(super) budget: &'a Budget,
    /// The time spent in the grouper, if that is measured.
    pub(super) elapsed: Option<Duration>,
    pub(super) stats: ScanStats,
}

impl Worker<'_> {
    pub(super) fn run(mut self, files: &Files, should_pause: ShouldPause) -> Result<Report> {
        let mut findings = Findings::default();
        let mut progress = Progress::Exhausted;
        while progress == Progress::Exhausted
            && let Some(visit) = files.enter(&mut findings)
        {
            progress = self.read_file(files, &visit.file, should_pause, &mut findings)?;
            files.leave(visit, progress, &mut findings);
        }
        let stats = if files.scheduler.has_failed() {
            ScanStats::default()
        } else {
            self.flush()?
        };
        Ok(Report {
            stats,
            findings,
            progress,
        })
    }

    fn read_file(
        &mut self,
        files: &Files,
        file: &OpenFile,
        should_pause: ShouldPause,
        findings: &mut Findings,
    ) -> Result<Progress> {
        self.stats.rows_read += file.skipped_rows.swap(0, Relaxed);
        let observer = files
            .observer
            .as_ref()
            .map(|observer| observer.watch_rows(&file.plan));
        let mut evaluator = Evaluator::new(&file.plan, self.budget, observer);
        let mut reader = file.source.reader(self.budget);
        let mut sink =
            |rows: Batch, recorder: &mut Recorder| self.count(&mut evaluator, rows, recorder);
        while files.scheduler.is_wanted(file.id)
            && reader.read(findings, &mut sink)? == Progress::Advanced
        {
            files.scheduler.stop_at_fault(findings);
            if should_pause() {
                return Ok(Progress::Advanced);
            }
        }
        Ok(Progress::Exhausted)
    }

    fn count(
        &mut self,
        evaluator: &mut Evaluator,
        rows: Batch,
        recorder: &mut Recorder,
    ) -> Result<()> {
        self.stats.rows_read += rows.len() as u64;
        let add = |rows: &CountedRows| timed(&mut self.elapsed, || self.grouper.add(rows));
        self.stats.rows_passed += evaluator.evaluate(rows, recorder, add)? as u64;
        Ok(())
    }

    /// Hands what it still holds to the shared tables.
    fn flush(mut self) -> Result<ScanStats> {
        self.stats.on_exact = timed(&mut self.elapsed, || self.grouper.finish())?;
        let on_both = self.elapsed.unwrap_or_default();
        self.stats.on_sketches = on_both.saturating_sub(self.stats.on_exact);
        Ok(self.stats)
    }
}

/// Does `work`, and adds its time to `total` if there is one.
#[inline]
fn timed<T>(total: &mut Option<Duration>, work: impl FnOnce() -> T) -> T {
    let started = total.is_some().then(Instant::now);
    let outcome = work();
    if let (Some(total), Some(started)) = (total, started) {
        *total += started.elapsed();
    }
    outcome
}
