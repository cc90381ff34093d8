//! `freq`.

use std::time::Instant;

use super::setup::{Context, JobRequest};
use crate::base::error::Result;
use crate::base::partition::MemoryLimit;
use crate::exec::Run;
use crate::report::summary;
use crate::rollup::{Checks, ListPage, Listing};

/// With `--top` the answer is small, so by default the values spill once they take this much.
const TOP_WORKING_BYTES: usize = 512 << 20;

/// `show` is lent each page of the result.
pub(crate) fn freq(
    context: &Context,
    mut request: JobRequest,
    checks: &Checks,
    top: Option<usize>,
    show: impl FnMut(&ListPage) -> Result<()>,
) -> Result<()> {
    let started = Instant::now();
    if top.is_some() && request.memory.is_none() {
        request.memory = Some(MemoryLimit::of_system().working_within(TOP_WORKING_BYTES));
    }
    request.job.query.row_order = Some(Vec::new());
    let (job, progress_bar) = context.start_job(request)?;
    let mut run = Run::open(&job)?;
    let members = run.listed_members(None, "freq")?;
    run.read_to_end()?;

    let stats = run.stats;
    let (groups, sets, remarks) = run.snapshot()?.with_sets()?;
    let listing = Listing::of_frequencies(groups, &members, sets, checks, top)?;
    drop(progress_bar);
    context.messages.remarks(&remarks);
    listing.show(show)?;
    context
        .messages
        .summary(|| summary::of_run(&stats, started.elapsed()));
    run.abandon();
    Ok(())
}
