//! `update`, and `sketch --track`, which is the update of a file that has read nothing.

use std::num::NonZeroU64;
use std::time::Instant;

use super::setup::{Context, JobRequest};
use super::sketch::{SketchOutcome, Target, open_for_saving, prepare_to_add};
use crate::base::error::{Error, Result};
use crate::base::findings::{Kind, Remark, add_new_remarks};
use crate::catalog::{Catalog, ListFile, ListOptions};
use crate::exec::{Groups, Job, Run, SavedGroups, ScanStats};
use crate::store::{Destination, LastLineGroup, SketchFileReader, Tracking};
use crate::track::{FileCounts, Recipe, Record, Update};

const UNSEEN_FIELD: Kind = Kind::note("unseen field", "fields");

pub(crate) struct UpdateRequest<F> {
    pub(crate) action: Action,
    /// It is for appending, unless the action starts anew.
    pub(crate) destination: Destination,
    /// `--keep`, which takes the place of a stored one.
    pub(crate) kept_buckets: Option<u64>,
    /// Makes the job of a recipe's flags.
    pub(crate) job_of: F,
}

pub(crate) enum Action {
    /// `sketch --track`. Under `--append`, its inputs are added to any stored recipe.
    Track(Recipe),
    Update,
    Rebuild,
}

pub(crate) struct UpdateOutcome {
    pub(crate) files: FileCounts,
    /// `None` if the file is as it was.
    pub(crate) saved: Option<SketchOutcome>,
}

/// What an update starts from.
struct Start {
    record: Record,
    last_lines: Vec<LastLineGroup>,
    /// The groups that are added to.
    stored: Option<SketchFileReader<'static>>,
    /// Inputs have been found before, so it is no mistake if they are gone.
    allows_gone: bool,
    /// The file must be written, even if no input has changed.
    is_outdated: bool,
}

/// Holds the file's lock from start to end, so a second update waits and then finds nothing new.
pub(crate) fn update(
    context: &Context,
    request: UpdateRequest<impl FnOnce(&[String]) -> Result<JobRequest>>,
) -> Result<UpdateOutcome> {
    let started = Instant::now();
    let messages = &context.messages;
    let mut target = Target {
        destination: request.destination.anchored()?,
        replaces_buckets: false,
        kept_buckets: None,
        flags: Vec::new(),
    };
    let claim = target.destination.claim()?;
    let name = target.destination.name();
    let mut start = Start::of(request.action, &target.destination)?;
    let recipe = &mut start.record.recipe;
    if let Some(count) = request.kept_buckets.and_then(NonZeroU64::new) {
        start.is_outdated |= recipe.keep.replace(count) != Some(count);
    }
    target.kept_buckets = recipe.keep.map(NonZeroU64::get);

    let mut job_request = (request.job_of)(&recipe.flags)?;
    recipe.set_up_process(name)?;
    recipe.check_lists(name)?;
    let options = ListOptions {
        allows_gone: start.allows_gone,
        ..job_request.prepare()
    };
    let job = &mut job_request.job;
    job.inputs = without_destination(recipe.list(options)?, &target.destination);
    // Finding the changes may take a decoder, which asks how many threads there are.
    context.start_threads(&job.inputs.objects)?;
    let mut update = Update::new(&start.record, start.last_lines, &mut job.inputs)?;
    let files = update.counts;
    // It is known by now whether a warning about the listing is an error.
    let remarks = job.verdict(&update.findings)?;
    if !update.has_files_to_read() && !start.is_outdated && update.record == start.record {
        messages.remarks(&remarks);
        return Ok(UpdateOutcome { files, saved: None });
    }

    job.first_header.clone_from(&update.record.header);
    job.read.input.may_grow = true;
    prepare_to_add(&mut job_request, start.stored.as_ref());
    let (job, progress) = context.start_listed_job(job_request);
    let run = open_for_saving(&job, messages)?;
    target.check(&run, start.stored.as_ref())?;
    let (groups, stats, remarks) = read(run, &job, &mut update)?;
    drop(progress);
    messages.remarks(&remarks);

    let tracking = Tracking {
        record: update.record.to_json()?,
        last_lines: update.last_lines,
    };
    // A file without groups may never have had a header to take its columns from.
    let stored = start.stored.filter(|stored| stored.has_groups);
    let saved = target.commit(claim, groups, stored, Some(tracking), messages)?;
    messages.remarks(&saved.remarks);
    let saved = SketchOutcome {
        stats,
        groups: saved.groups,
        destination: name.to_owned(),
        elapsed: started.elapsed(),
    };
    Ok(UpdateOutcome {
        files,
        saved: Some(saved),
    })
}

/// Reads what is new, and completes the record of the `update`.
fn read(mut run: Run, job: &Job, update: &mut Update) -> Result<(Groups, ScanStats, Vec<Remark>)> {
    let record = &mut update.record;
    if record.header.is_none() && run.has_header() {
        record.header = Some(run.query().header_as_read());
    }
    if record.recipe.lists.is_empty() {
        record.recipe.lists = ListFile::read_all(&run.query().list_names())?;
    }
    run.read_to_end()?;
    if let Some(cause) = run.unseen_field()
        && !job.read.allows_missing
    {
        update.findings.add_for_run(
            UNSEEN_FIELD,
            format!("{cause}; it is empty in all that this update has read"),
        );
    }
    let mut stats = run.stats;
    let last_rows = update.finish(job, run.take_last_lines());
    stats.rows_read += last_rows;
    stats.rows_passed += last_rows;
    let (groups, mut remarks) = run.into_groups()?;
    add_new_remarks(job.verdict(&update.findings)?, &mut remarks);
    let groups = SavedGroups::add_loose(groups, &update.final_lines)?;
    Ok((groups, stats, remarks))
}

/// A sketch file may lie in the folder that it tracks.
fn without_destination(catalog: Catalog, destination: &Destination) -> Catalog {
    let is_data = |&input: &usize| !destination.is_at(catalog.objects[input].address());
    catalog.select((0..catalog.objects.len()).filter(is_data))
}

impl Start {
    fn of(action: Action, destination: &Destination) -> Result<Self> {
        match action {
            Action::Track(recipe) => Self::tracking(recipe, destination.appended_to()?),
            Action::Update => Self::stored_in(destination),
            Action::Rebuild => Ok(Self::new(
                Self::stored_in(destination)?.record.forget_reading(),
            )),
        }
    }

    fn new(record: Record) -> Self {
        Self {
            record,
            last_lines: Vec::new(),
            stored: None,
            allows_gone: false,
            is_outdated: true,
        }
    }

    fn tracking(recipe: Recipe, stored: Option<SketchFileReader<'static>>) -> Result<Self> {
        let Some(stored) = stored else {
            return Ok(Self::new(Record::new(recipe)));
        };
        if !stored.features.is_tracked {
            return Ok(Self {
                stored: Some(stored),
                ..Self::new(Record::new(recipe))
            });
        }
        // The stored inputs may be gone, but these are most likely mistyped if they are missing.
        recipe.list(ListOptions::default())?;
        let name = stored.name.clone();
        let mut start = Self::of_file(stored)?;
        start.record.recipe.extend(recipe, &name)?;
        start.is_outdated = true;
        Ok(start)
    }

    fn stored_in(destination: &Destination) -> Result<Self> {
        let stored = destination
            .open_existing()?
            .ok_or_else(|| Error::at(destination.name(), "it is gone"))?;
        let is_repacked = destination.packing > stored.features.packing;
        let mut start = Self::of_file(stored)?;
        start.is_outdated = is_repacked;
        Ok(start)
    }

    fn of_file(mut stored: SketchFileReader<'static>) -> Result<Self> {
        let Some(tracking) = stored.take_tracking()? else {
            return Err(Error::at(
                &stored.name,
                "it has no recipe; give `hllc sketch` the inputs and flags that it was made with, and --append --track",
            ));
        };
        Ok(Self {
            record: Record::parse(&tracking, &stored.name)?,
            last_lines: tracking.last_lines,
            stored: Some(stored),
            allows_gone: true,
            is_outdated: false,
        })
    }
}
