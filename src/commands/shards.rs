//! `plan`, and `sketch` for one shard of a plan.

use std::path::PathBuf;
use std::time::Instant;

use super::saved::save;
use super::setup::{Context, JobRequest, make_room_for_read_ahead};
use super::sketch::{SketchOutcome, open_for_saving};
use crate::base::error::Result;
use crate::base::partition::MemoryLimit;
use crate::catalog::check_describable;
use crate::exec::MergeScope;
use crate::shard::{PlanFile, ShardOptions, write_receipt};
use crate::storage::{Address, Object, Service};
use crate::store::Destination;

/// A plan needs only the starts of files, so it fetches as little ahead as a run with this much memory.
const PLANNING_MEMORY_BYTES: usize = 2 << 20;

pub(crate) struct PlanRequest {
    pub(crate) job: JobRequest,
    /// Those that the job was made from.
    pub(crate) flags: Vec<String>,
    pub(crate) options: ShardOptions,
    pub(crate) destination: Destination,
}

pub(crate) struct ShardRequest {
    pub(crate) plan: PlanFile,
    /// From 1.
    pub(crate) shard: usize,
    /// It is made from the plan's flags.
    pub(crate) job: JobRequest,
    pub(crate) destination: Destination,
    /// The destination as `-o` names it, which holds in any folder.
    pub(crate) path: PathBuf,
}

pub(crate) fn plan(context: &Context, request: PlanRequest) -> Result<PlanFile> {
    let messages = &context.messages;
    let memory = request.job.memory;
    let (job, progress) = context.start_job(request.job)?;
    drop(progress);
    let objects = &job.inputs.objects;
    objects.iter().try_for_each(check_describable)?;
    let lacks_version = |object: &&Object| {
        object.address().service() == Some(Service::Web) && object.version().is_none()
    };
    if let Some(object) = objects.iter().find(lacks_version) {
        messages.note(format!(
            "{}: its server gives no ETag or date, so no shard can tell whether it has changed",
            object.name()
        ));
    }
    make_room_for_read_ahead(objects, Some(MemoryLimit::given(PLANNING_MEMORY_BYTES)));

    let survey = open_for_saving(&job, messages)?.into_survey();
    messages.remarks(&survey.remarks()?);
    survey.check_fields(|likely_error| {
        messages.note(format!(
            "{likely_error}; reading on, in case later rows have it"
        ));
        make_room_for_read_ahead(objects, memory);
    })?;
    let plan = PlanFile::new(request.flags, &survey, request.options)?;
    request.destination.claim()?.commit(|out| plan.write(out))?;
    Ok(plan)
}

pub(crate) fn sketch_shard(context: &Context, mut request: ShardRequest) -> Result<SketchOutcome> {
    let started = Instant::now();
    let messages = &context.messages;
    let plan = &request.plan;
    let job = &mut request.job.job;
    plan.set_up_process()?;
    job.inputs = plan.inputs_of(request.shard)?;
    job.first_header = Some(plan.header.clone());
    job.scope = MergeScope::NewFile;
    plan.check_unchanged(&job.inputs)?;

    let (job, progress) = context.start_job(request.job)?;
    let mut run = open_for_saving(&job, &messages.quieted())?;
    let outcome = run.read_to_end();
    // A file may change while it is read, which would explain any error too.
    plan.check_unchanged(&job.inputs)?;
    outcome?;
    let stats = run.stats;
    let (groups, remarks) = run.into_groups()?;
    drop(progress);
    messages.remarks(&remarks);

    let destination = &request.destination;
    // A part from an earlier plan is meant to be replaced, whatever buckets it has.
    save(destination.claim()?, &groups, None, &messages.quieted())?;
    if destination.is_file() && !Address::File(request.path.clone()).is_descriptor() {
        write_receipt(plan, request.shard, &request.path)?;
    }
    Ok(SketchOutcome {
        stats,
        groups: groups.len(),
        destination: destination.name().to_owned(),
        elapsed: started.elapsed(),
    })
}
