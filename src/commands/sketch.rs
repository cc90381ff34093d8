//! The `sketch` command: reads data as `count` does, and saves the groups to a sketch file.

use std::time::{Duration, Instant};

use super::live::Ticker;
use super::saved::{as_stored, keep, save};
use super::setup::{Context, JobRequest};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::Remark;
use crate::base::sys::signals;
use crate::exec::{Groups, Job, MergeScope, Run, SavedGroups, ScanStats};
use crate::format::Progress;
use crate::report::Messages;
use crate::store::buckets::{Replacement, TimeKey};
use crate::store::{
    Claim, Destination, LastLineGroup, Operand, SavedSelection, SketchFileReader, Tracking, Union,
    check_compatible,
};
use crate::time::Zone;
use crate::track::Manifest;

/// What messages call the groups that are being appended, which have no file name.
const NEW_DATA: &str = "the new data";

/// What is sketched, and where to.
pub(crate) struct SketchRequest<'t> {
    pub(crate) job: JobRequest,
    pub(crate) target: Target<'t>,
}

/// Where new groups go, and what becomes of those that are there.
pub(crate) struct Target<'t> {
    pub(crate) destination: &'t Destination,
    /// `--replace`.
    pub(crate) replaces_buckets: bool,
    /// `--keep`.
    pub(crate) kept_buckets: Option<u64>,
    /// Those that the new groups are made with, as a recipe has them.
    pub(crate) flags: &'t [String],
}

/// What was read and saved.
pub(crate) struct SketchOutcome {
    pub(crate) stats: ScanStats,
    /// How many groups the file now has.
    pub(crate) groups: usize,
    /// What messages call the file.
    pub(crate) destination: String,
    pub(crate) elapsed: Duration,
}

/// `None` if a signal stops `--every` before there is anything to save.
pub(crate) fn sketch(
    context: &Context,
    mut request: SketchRequest,
) -> Result<Option<SketchOutcome>> {
    let started = Instant::now();
    let messages = &context.messages;
    let target = request.target;
    let every = request.job.every;
    let mut stored = target.destination.appended_to()?;
    if target.tracking_of(stored.as_mut())?.is_some() && target.replaces_buckets {
        messages.note("`hllc update` reads a changed file from its start, so mend the tracked data too, or its rows may come back");
    }
    prepare_to_add(&mut request.job, stored.as_ref());
    let (mut job, progress) = context.start_job(request.job)?;
    let mut ticker = every.map(|interval| Ticker::start(interval, &mut job));
    let mut run = open_for_saving(&job, messages)?;
    // A mismatch is reported now, before the data is read. The file may change meanwhile, so
    // the union checks again under the lock.
    target.check(&run, stored.as_ref())?;
    drop(stored);
    if let Some(ticker) = &mut ticker {
        save_checkpoints(&mut run, ticker, &target, messages)?;
    } else {
        run.read_to_end()?;
    }
    let stats = run.stats;
    if stats.rows_read == 0 && signals::is_interrupted() {
        messages.note("stopped before any row came, so nothing is saved");
        return Ok(None);
    }
    let (groups, remarks) = run.into_groups()?;
    drop(progress);
    let mut tell = |remarks| match &mut ticker {
        Some(ticker) => messages.remarks(&ticker.new_among(remarks)),
        None => messages.remarks(&remarks),
    };
    tell(remarks);
    let saved = target.save(groups, messages)?;
    tell(saved.remarks);
    Ok(Some(SketchOutcome {
        stats,
        groups: saved.groups,
        destination: target.destination.name().to_owned(),
        elapsed: started.elapsed(),
    }))
}

/// Fits a job to the `stored` file that its groups go into, if there is one.
pub(super) fn prepare_to_add(request: &mut JobRequest, stored: Option<&SketchFileReader>) {
    let job = &mut request.job;
    if let Some(stored) = stored
        && !request.is_precision_given
    {
        job.params.precision = stored.schema.params.precision;
    }
    job.scope = match stored {
        Some(stored) if stored.has_groups => MergeScope::Others,
        _ => MergeScope::NewFile,
    };
}

/// Opens a run whose schema is as a sketch file holds it.
pub(super) fn open_for_saving<'j>(job: &'j Job, messages: &Messages) -> Result<Run<'j>> {
    let mut run = Run::open(job)?;
    run.schema = as_stored(&run.schema, messages);
    let is_utc = Zone::are_same(job.query.time.zone.name(), "UTC");
    if run.counts_parts_of_times() && run.schema.zone.is_empty() && !is_utc {
        return Err(Error::usage(
            "a sketch file could not record the zone of these counted times; count a unit from minute to year \
             without a name or a filter, as in --col ts:day, or leave out --tz",
        ));
    }
    Ok(run)
}

/// Saves all that has been read at each tick, until the last.
///
/// Adding the same values to a file again changes nothing, so `--append` needs no more than that.
fn save_checkpoints(
    run: &mut Run,
    ticker: &mut Ticker,
    target: &Target,
    messages: &Messages,
) -> Result<()> {
    let mut saved_rows = 0;
    while ticker.read(run)? == Progress::Advanced {
        if std::mem::replace(&mut saved_rows, run.stats.rows_passed) == saved_rows {
            continue;
        }
        let snapshot = run.snapshot()?;
        messages.remarks(&ticker.new_among(snapshot.remarks));
        let copy = SavedGroups::side_by_side(&[snapshot.groups])?;
        let saved = target.save(copy, messages)?;
        messages.remarks(&ticker.new_among(saved.remarks));
    }
    Ok(())
}

/// What a file has been given.
pub(super) struct Saved {
    pub(super) groups: usize,
    pub(super) remarks: Vec<Remark>,
}

impl Target<'_> {
    /// Fails if the groups of `run` could not be saved, or not be added to the `stored` ones.
    pub(super) fn check(&self, run: &Run, stored: Option<&SketchFileReader>) -> Result<()> {
        if self.replaces_buckets {
            TimeKey::of(&run.schema, "--replace")?;
        }
        if self.kept_buckets.is_some() {
            TimeKey::of(&run.schema, "--keep")?;
        }
        let Some(stored) = stored else {
            return Ok(());
        };
        let new_data = Operand {
            name: NEW_DATA,
            schema: &run.schema,
            has_groups: run.has_header(),
        };
        check_compatible(Operand::of_file(stored), new_data)
    }

    /// Takes what a tracked file must keep. It fails if the new groups would spoil that file.
    fn tracking_of(&self, stored: Option<&mut SketchFileReader>) -> Result<Option<Tracking>> {
        let Some(stored) = stored else {
            return Ok(None);
        };
        let Some(tracking) = stored.take_tracking()? else {
            return Ok(None);
        };
        let manifest = Manifest::parse(&tracking, &stored.name)?;
        manifest
            .recipe
            .check_selects_alike(self.flags, &stored.name)?;
        Ok(Some(tracking))
    }

    /// Does all under one lock, and replaces the file in one step.
    fn save(&self, groups: Groups, messages: &Messages) -> Result<Saved> {
        let claim = self.destination.claim()?;
        // The file is opened again, since another run may have appended to it before the claim.
        let mut stored = self.destination.appended_to()?;
        let tracking = self.tracking_of(stored.as_mut())?;
        self.commit(claim, groups, stored, tracking, messages)
    }

    /// Saves new `groups` together with the `stored` ones, which have been opened under the `claim`.
    pub(super) fn commit(
        &self,
        claim: Claim,
        mut groups: Groups,
        stored: Option<SketchFileReader>,
        mut tracking: Option<Tracking>,
        messages: &Messages,
    ) -> Result<Saved> {
        let mut remarks = Vec::new();
        let mut no_lines = Vec::new();
        let last_lines = tracking
            .as_mut()
            .map_or(&mut no_lines, |tracking| &mut tracking.last_lines);
        if let Some(stored) = stored {
            groups = self.append(groups, stored, last_lines, &mut remarks)?;
        }
        let groups = keep(groups, last_lines, self.kept_buckets, &mut remarks)?;
        save(claim, &groups, tracking.as_ref(), messages)?;
        Ok(Saved {
            groups: groups.len(),
            remarks,
        })
    }

    /// The union of new groups and stored ones, under the stored names.
    fn append(
        &self,
        mut new: Groups,
        stored: SketchFileReader,
        last_lines: &mut Vec<LastLineGroup>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Groups> {
        adopt_column_name(&mut new, &stored, remarks);
        let mut replacement = None;
        if self.replaces_buckets {
            replacement
                .insert(Replacement::by(&new)?)
                .apply_to(last_lines);
        }
        let everything = SavedSelection::default();
        let mut union = Union::of(&everything, NEW_DATA, new)?.replacing(replacement.as_mut());
        union.read(stored)?;
        let (groups, union_remarks) = union.finish()?;
        remarks.extend(union_remarks);
        remarks.extend(replacement.and_then(|new| new.note()).map(Remark::Note));
        Ok(groups)
    }
}

/// If both sides count a single column, gives the new one the name that the file has for it.
fn adopt_column_name(new: &mut Groups, stored: &SketchFileReader, remarks: &mut Vec<Remark>) {
    // A file without groups may never have had a header to take its names from.
    if !stored.has_groups {
        return;
    }
    let [stored_name] = stored.schema.columns.as_slice() else {
        return;
    };
    let [new_name] = new.schema.columns.as_slice() else {
        return;
    };
    if new_name == stored_name {
        return;
    }
    if !new.saw_no_data() {
        remarks.push(Remark::Note(format!(
            "{} counts {}, and the values of {} are added to it",
            stored.name,
            quoted(stored_name),
            quoted(new_name)
        )));
    }
    new.schema.columns[0] = stored_name.clone();
}
