//! `retention`.

use std::time::Instant;

use super::setup::{Context, JobRequest};
use crate::base::error::Result;
use crate::exec::Run;
use crate::report::summary;
use crate::rollup::{Retention, RollupOptions, Span};

/// The result borrows from the run, so it is lent to `show` instead of being returned. `span` has the
/// cohorts that are shown.
pub(crate) fn retention(
    context: &Context,
    mut request: JobRequest,
    span: Span,
    show: impl FnOnce(&Retention) -> Result<()>,
) -> Result<()> {
    let started = Instant::now();
    let mut options = RollupOptions {
        finds_new: true,
        span,
        ..RollupOptions::default()
    };
    options.prepare(&mut request.job);
    let (job, progress_bar) = context.start_job(request)?;
    let mut run = Run::open(&job)?;
    run.schema.only_time_key("retention needs")?;
    let options = options.fit(&run.schema)?;
    run.read_to_end()?;

    let stats = run.stats;
    let (groups, sets, remarks) = run.snapshot()?.with_sets()?;
    let retention = Retention::new(groups, &options, sets)?;
    drop(progress_bar);
    context.messages.remarks(&remarks);
    context.messages.remarks(&retention.notes);
    show(&retention)?;
    context
        .messages
        .summary(|| summary::of_run(&stats, started.elapsed()));
    drop(retention);
    run.abandon();
    Ok(())
}
