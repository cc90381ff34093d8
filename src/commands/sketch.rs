//! The `sketch` command: reads data as `count` does, and saves the groups to a sketch file.

use std::time::{Duration, Instant};

use super::live::Ticker;
use super::saved::{as_stored, keep, save};
use super::setup::{Context, JobRequest};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::Remark;
use crate::base::sys::signals;
use crate::exec::{Groups, Job, MergeScope, Run, SavedGroups, ScanStats, Schema};
use crate::format::Progress;
use crate::report::Messages;
use crate::store::buckets::{Replacement, TimeKey};
use crate::store::{
    Destination, Operand, SavedSelection, SketchFileReader, Union, check_compatible,
};
use crate::time::Zone;

/// What messages call the groups that are being appended, which have no file name.
const NEW_DATA: &str = "the new data";

/// What is sketched, and where to.
pub(crate) struct SketchRequest {
    pub(crate) job: JobRequest,
    /// Whether a flag set the precision. If none did, `--append` keeps that of the file.
    pub(crate) is_precision_given: bool,
    pub(crate) target: Target,
}

/// Where new groups go, and what becomes of those that are there.
pub(crate) struct Target {
    pub(crate) destination: Destination,
    /// `--replace`.
    pub(crate) replaces_buckets: bool,
    /// `--keep`.
    pub(crate) kept_buckets: Option<u64>,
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
pub(crate) fn sketch(context: &Context, request: SketchRequest) -> Result<Option<SketchOutcome>> {
    let started = Instant::now();
    let messages = &context.messages;
    let target = request.target;
    let every = request.job.every;
    let stored = target.destination.appended_to()?;
    let (mut job, progress) = context.start_job(request.job)?;
    if let Some(stored) = &stored
        && !request.is_precision_given
    {
        job.params.precision = stored.schema.params.precision;
    }
    job.scope = match &stored {
        Some(stored) if stored.groups > 0 => MergeScope::Others,
        _ => MergeScope::NewFile,
    };
    let mut ticker = every.map(|interval| Ticker::start(interval, &mut job));
    let mut run = open_for_saving(&job, messages)?;
    target.check(&run.schema)?;
    if let Some(stored) = stored {
        // A mismatch is reported now, before the data is read. The file may change meanwhile, so
        // the union checks again under the lock.
        let new_data = Operand {
            name: NEW_DATA,
            schema: &run.schema,
            has_groups: run.has_header(),
        };
        check_compatible(Operand::of_file(&stored), new_data)?;
    }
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
struct Saved {
    groups: usize,
    remarks: Vec<Remark>,
}

impl Target {
    /// Fails if groups of this schema could not be saved.
    fn check(&self, schema: &Schema) -> Result<()> {
        if self.replaces_buckets {
            TimeKey::of(schema, "--replace")?;
        }
        if self.kept_buckets.is_some() {
            TimeKey::of(schema, "--keep")?;
        }
        Ok(())
    }

    /// Does all under one lock, and replaces the file in one step.
    fn save(&self, mut groups: Groups, messages: &Messages) -> Result<Saved> {
        let mut remarks = Vec::new();
        let claim = self.destination.claim()?;
        // The file is opened again, since another run may have appended to it before the claim.
        if let Some(stored) = self.destination.appended_to()? {
            groups = self.append(groups, stored, &mut remarks)?;
        }
        let groups = keep(groups, self.kept_buckets, &mut remarks)?;
        save(claim, &groups, messages)?;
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
        remarks: &mut Vec<Remark>,
    ) -> Result<Groups> {
        adopt_column_name(&mut new, &stored, remarks);
        let mut replacement = None;
        if self.replaces_buckets {
            replacement = Some(Replacement::by(&new)?);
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
    if stored.groups == 0 {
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
