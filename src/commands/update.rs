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
use crate::track::{FileCounts, Manifest, Recipe, Update};

const UNSEEN_FIELD: Kind = Kind::note("unseen field", "fields");

pub(crate) struct UpdateRequest<F> {
    pub(crate) kind: UpdateKind,
    /// It is for appending, unless the kind starts anew.
    pub(crate) destination: Destination,
    /// `--keep`, which takes the place of a stored one.
    pub(crate) kept_buckets: Option<u64>,
    /// Flags without values, which the recipe has from now on.
    pub(crate) added_flags: Vec<&'static str>,
    /// Makes the job of a recipe's flags.
    pub(crate) job_of: F,
}

pub(crate) enum UpdateKind {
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
struct Baseline {
    manifest: Manifest,
    last_lines: Vec<LastLineGroup>,
    /// The groups that are added to.
    stored: Option<SketchFileReader<'static>>,
    /// Under `--rebuild`, the file whose precision is kept.
    replaced: Option<SketchFileReader<'static>>,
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
    let destination = request.destination.anchored()?;
    let claim = destination.claim()?;
    let name = destination.name();
    let mut baseline = Baseline::of(request.kind, &destination)?;
    baseline.amend(request.kept_buckets, &request.added_flags);
    let recipe = &baseline.manifest.recipe;
    let target = Target {
        destination: &destination,
        replaces_buckets: false,
        kept_buckets: recipe.keep.map(NonZeroU64::get),
        flags: &recipe.flags,
    };

    let mut job_request = (request.job_of)(&recipe.flags)?;
    recipe.set_up_process(name)?;
    recipe.check_lists(name)?;
    let options = ListOptions {
        allows_gone: baseline.allows_gone,
        ..job_request.prepare()
    };
    let job = &mut job_request.job;
    job.inputs = without_destination(recipe.list(options)?, &destination);
    // Finding the changes may take a decoder, which asks how many threads there are.
    context.start_threads(&job.inputs.objects)?;
    let mut update = Update::new(&baseline.manifest, baseline.last_lines, &mut job.inputs)?;
    let files = update.counts;
    // It is known by now whether a warning about the listing is an error.
    let remarks = job.verdict(&update.findings)?;
    if !update.has_files_to_read() && !baseline.is_outdated && update.manifest == baseline.manifest
    {
        messages.remarks(&remarks);
        return Ok(UpdateOutcome { files, saved: None });
    }

    job.first_header.clone_from(&update.manifest.header);
    job.read.input.may_grow = true;
    prepare_to_add(
        &mut job_request,
        baseline.stored.as_ref().or(baseline.replaced.as_ref()),
    );
    let (job, progress) = context.start_listed_job(job_request);
    let run = open_for_saving(&job, messages)?;
    target.check(&run, baseline.stored.as_ref())?;
    let (groups, stats, remarks) = read(run, &job, &mut update)?;
    drop(progress);
    messages.remarks(&remarks);

    let tracking = Tracking {
        manifest: update.manifest.to_json()?,
        last_lines: update.last_lines,
    };
    // A file without groups may never have had a header to take its columns from.
    let stored = baseline.stored.filter(|stored| stored.has_groups);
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

/// Reads what is new, and completes the manifest of the `update`.
fn read(mut run: Run, job: &Job, update: &mut Update) -> Result<(Groups, ScanStats, Vec<Remark>)> {
    let recipe = &mut update.manifest.recipe;
    if recipe.lists.is_empty() {
        recipe.lists = ListFile::read_all(&run.query().list_names())?;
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
    update.finish(job, run.take_last_lines(), &mut stats);
    // Without a row below it, a header may be half-written.
    if update.manifest.header.is_none() && run.has_header() && stats.rows_read > 0 {
        update.manifest.header = Some(run.query().header_as_read());
    }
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

impl Baseline {
    fn of(kind: UpdateKind, destination: &Destination) -> Result<Self> {
        match kind {
            UpdateKind::Track(recipe) => Self::tracking(recipe, destination.appended_to()?),
            UpdateKind::Update => Self::stored_in(destination),
            UpdateKind::Rebuild => {
                let old = Self::stored_in(destination)?;
                Ok(Self {
                    replaced: old.stored,
                    ..Self::new(old.manifest.forget_reading())
                })
            }
        }
    }

    fn amend(&mut self, kept_buckets: Option<u64>, added_flags: &[&str]) {
        let recipe = &mut self.manifest.recipe;
        let before = recipe.clone();
        recipe.keep = kept_buckets.and_then(NonZeroU64::new).or(recipe.keep);
        for &flag in added_flags {
            if !recipe.flags.iter().any(|word| word == flag) {
                recipe.flags.push(flag.to_owned());
            }
        }
        self.is_outdated |= *recipe != before;
    }

    fn new(manifest: Manifest) -> Self {
        Self {
            manifest,
            last_lines: Vec::new(),
            stored: None,
            replaced: None,
            allows_gone: false,
            is_outdated: true,
        }
    }

    fn tracking(recipe: Recipe, stored: Option<SketchFileReader<'static>>) -> Result<Self> {
        let Some(stored) = stored else {
            return Ok(Self::new(Manifest::new(recipe)));
        };
        if !stored.features.is_tracked {
            return Ok(Self {
                stored: Some(stored),
                ..Self::new(Manifest::new(recipe))
            });
        }
        // The stored inputs may be gone, but these are most likely mistyped if they are missing.
        recipe.list(ListOptions::default())?;
        let name = stored.name.clone();
        let mut baseline = Self::of_file(stored)?;
        baseline.manifest.recipe.extend(recipe, &name)?;
        baseline.is_outdated = true;
        Ok(baseline)
    }

    fn stored_in(destination: &Destination) -> Result<Self> {
        let stored = destination
            .open_existing()?
            .ok_or_else(|| Error::at(destination.name(), "it is gone"))?;
        let is_repacked = destination.packing > stored.features.packing;
        let mut baseline = Self::of_file(stored)?;
        baseline.is_outdated = is_repacked;
        Ok(baseline)
    }

    fn of_file(mut stored: SketchFileReader<'static>) -> Result<Self> {
        let Some(tracking) = stored.take_tracking()? else {
            return Err(Error::at(
                &stored.name,
                "it has no recipe; give `hllc sketch` the inputs and flags that it was made with, and --append --track",
            ));
        };
        Ok(Self {
            manifest: Manifest::parse(&tracking, &stored.name)?,
            last_lines: tracking.last_lines,
            stored: Some(stored),
            replaced: None,
            allows_gone: true,
            is_outdated: false,
        })
    }
}
