//! What a plan needs to know of a job's files. It opens them as a run does, and counts nothing.

use super::evaluate::Evaluator;
use super::file::{OpenFile, Unbound};
use super::files::Files;
use super::job::Job;
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Remark};
use crate::base::partition::{Budget, MemoryLimit};
use crate::catalog::Catalog;
use crate::column::{Batch, Recorder};
use crate::format::{Cuts, Divider, Naming, Progress};
use crate::plan::{ResolvedQuery, Slot, Supply};

/// A job whose first header has been read.
pub(crate) struct Survey<'j> {
    pub(super) job: &'j Job,
    pub(super) files: Files<'j>,
    pub(super) findings: Findings,
}

/// How much of each file is searched for a field.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// As much as a reader takes at a time.
    Start,
    Whole,
}

impl<'j> Survey<'j> {
    pub(crate) fn catalog(&self) -> &'j Catalog {
        &self.job.inputs
    }

    pub(crate) fn query(&self) -> &ResolvedQuery<'j> {
        &self.files.query
    }

    /// What there is to say of the listing and of the first file.
    pub(crate) fn remarks(&self) -> Result<Vec<Remark>> {
        self.job.verdict(&self.findings)
    }

    /// Fails as a run would if no row has some field, which no shard can tell by itself.
    ///
    /// The first file nearly always has them all. If no file's start has one, `on_reading_on` gets the error
    /// that is then likely, and the rows are read until one has it.
    pub(crate) fn check_fields(&self, on_reading_on: impl FnOnce(&str)) -> Result<()> {
        let Some(likely_error) = find_unseen_field(self.job, &self.files, Depth::Start)? else {
            return Ok(());
        };
        on_reading_on(&likely_error);
        let files = Files::open(self.job, &mut Findings::default())?;
        match find_unseen_field(self.job, &files, Depth::Whole)? {
            Some(error) => Err(Error::input(error)),
            None => Ok(()),
        }
    }

    /// Whether a filter rules out an input by its path, or by what its table's log says.
    pub(crate) fn is_ruled_out(&self, input: usize) -> Result<bool> {
        let inputs = &self.job.inputs;
        let query = &self.files.query;
        let path_filters = &self.files.path_filters;
        if !path_filters.is_empty() && path_filters.rule_out(&inputs.partitions(input)) {
            return Ok(true);
        }
        if query.filters.is_empty() || !inputs.is_in_table(input) {
            return Ok(false);
        }
        self.ask(input, |mut file| file.is_ruled_out(query))
    }

    /// `None` if the input cannot be cut.
    pub(crate) fn divider(&self, input: usize, cuts: Cuts) -> Result<Option<Box<dyn Divider>>> {
        if cuts == Cuts::None || !self.job.inputs.objects[input].has_ranges() {
            return Ok(None);
        }
        self.ask(input, |file| file.into_divider(&self.files.query, cuts))
    }

    /// Opens an input for a `question`. The answer is the default for an archive, and for a file that a run
    /// would not open.
    fn ask<T: Default>(
        &self,
        input: usize,
        question: impl FnOnce(Unbound<'j>) -> Result<T>,
    ) -> Result<T> {
        let job = self.job;
        let name = || job.inputs.name_of(input);
        let first = job.inputs.splits(input).next(&job.read);
        match first.map_err(|cause| Error::at(name(), cause))? {
            Some((split, contents))
                if split.origin.member.is_none()
                    && !self.files.path_filters.rule_out(&split.constants) =>
            {
                let answer = Unbound::open(job, split, contents).and_then(question);
                answer.map_err(|error| error.within(name()))
            }
            _ => Ok(T::default()),
        }
    }
}

/// Goes through the files until each field has been seen. Returns the error for one that has not.
fn find_unseen_field(job: &Job, files: &Files, depth: Depth) -> Result<Option<String>> {
    let mut findings = Findings::default();
    while let Some(visit) = files.enter(&mut findings) {
        read_until_seen(&visit.file, depth, &mut findings)?;
        // What it would say of a file's end does not hold, since that has not been reached.
        files.leave(visit, Progress::Exhausted, &mut Findings::default());
        if files.unseen_field().is_none() || findings.first_fault(job.tolerance).is_some() {
            break;
        }
    }
    job.verdict(&findings)?;
    Ok(files.unseen_field())
}

fn read_until_seen(file: &OpenFile, depth: Depth, findings: &mut Findings) -> Result<()> {
    let may_turn_up =
        |slot: &Slot| !matches!(slot.supply, Supply::Missing) && file.unseen_error(slot).is_some();
    let budget = Budget::new(MemoryLimit::NONE, 1);
    let mut evaluator = Evaluator::new(&file.plan, &budget, None);
    let mut sink = |rows: Batch, recorder: &mut Recorder| {
        evaluator.evaluate(rows, recorder, |_| Ok(())).map(drop)
    };
    let mut reader = file.source.reader(&budget);
    let has_header = file.header.naming != Naming::Unknown;
    while has_header && file.plan.slots.iter().any(may_turn_up) {
        let progress = reader.read(findings, &mut sink)?;
        if progress == Progress::Exhausted || depth == Depth::Start {
            break;
        }
    }
    findings.name_member(file.id, || file.origin.member_name());
    Ok(())
}
