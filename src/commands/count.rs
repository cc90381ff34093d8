//! `count`.

use std::time::{Duration, Instant};

use super::live::Ticker;
use super::setup::{Context, JobRequest};
use crate::base::error::Result;
use crate::base::findings::Remark;
use crate::exec::{Mode, Run, ScanStats};
use crate::format::Progress;
use crate::rollup::{Counts, RollupOptions};

/// The counts, and what it took to get them.
pub(crate) struct CountOutcome<'a> {
    pub(crate) counts: Counts<'a>,
    /// What there is to say, and has not been said with an earlier outcome.
    pub(crate) remarks: Vec<Remark>,
    /// Under `--every`, more may follow.
    pub(crate) is_last: bool,
    pub(crate) stats: ScanStats,
    pub(crate) elapsed: Duration,
    /// Under `--compare`: those of the estimate, then those of the true count.
    pub(crate) costs: Option<[Costs; 2]>,
}

/// What one mode of `--compare` took.
pub(crate) struct Costs {
    /// Both modes share one read, so this is the whole less the part spent on the other.
    pub(crate) time: Duration,
    pub(crate) table_bytes: usize,
}

/// An outcome borrows from the run, so it is lent to `show` instead of being returned.
pub(crate) fn count(
    context: &Context,
    request: JobRequest,
    mut rollup: RollupOptions,
    mut show: impl FnMut(&CountOutcome) -> Result<()>,
) -> Result<()> {
    let started = Instant::now();
    let every = request.every;
    let (mut job, progress_bar) = context.start_job(request)?;
    rollup.prepare(&mut job);
    let mut ticker = every.map(|interval| Ticker::start(interval, &mut job));
    let mut run = Run::open(&job)?;
    let rollup = rollup.fit(&run.schema)?;
    if let Some(ticker) = &mut ticker {
        while ticker.read(&mut run)? == Progress::Advanced {
            let mut outcome = outcome_of(&mut run, &rollup, job.mode, started)?;
            outcome.remarks = ticker.new_among(outcome.remarks);
            outcome.is_last = false;
            show(&outcome)?;
        }
    } else {
        run.read_to_end()?;
    }
    let mut outcome = outcome_of(&mut run, &rollup, job.mode, started)?;
    drop(progress_bar);
    if let Some(ticker) = &mut ticker {
        outcome.remarks = ticker.new_among(outcome.remarks);
    }
    show(&outcome)?;
    drop(outcome);
    run.abandon();
    Ok(())
}

fn outcome_of<'r>(
    run: &'r mut Run,
    rollup: &RollupOptions,
    mode: Mode,
    started: Instant,
) -> Result<CountOutcome<'r>> {
    let budget = run.budget.clone();
    let mut stats = run.stats;
    let snapshot = run.snapshot()?;
    rollup.complete(snapshot.groups)?;
    let groups = &*snapshot.groups;
    let counts = Counts::new(groups, rollup, snapshot.exact)?;
    stats.on_exact += counts.on_exact;
    let elapsed = started.elapsed();

    let mut remarks = snapshot.remarks;
    remarks.extend(counts.notes(rollup));
    if matches!(mode, Mode::Estimate | Mode::Sample) {
        remarks.extend(counts.note_on_repeats(rollup));
    }
    let mut costs = None;
    if mode == Mode::Compare {
        costs = Some([
            Costs {
                time: elapsed.saturating_sub(stats.on_exact),
                table_bytes: groups.bytes(),
            },
            Costs {
                time: elapsed.saturating_sub(stats.on_sketches),
                table_bytes: budget.peak_exact_bytes(),
            },
        ]);
    }
    Ok(CountOutcome {
        counts,
        remarks,
        is_last: true,
        stats,
        elapsed,
        costs,
    })
}
