//! A job from its first header to its groups.

use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;

use super::files::Files;
use super::grouper::Grouper;
use super::groups::Groups;
use super::job::{Job, Mode, recorded_value_type};
use super::last_line::LastLine;
use super::observer::{MergeScope, RunOutcome};
use super::schema::Schema;
use super::shared_groups::SharedGroups;
use super::survey::Survey;
use super::worker::{Report, ScanStats, ShouldPause, Worker};
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Kind, Remark, add_new_remarks};
use crate::base::partition::Budget;
use crate::base::sys::lock;
use crate::distinct::exact::{ExactSets, Inserter, Purpose};
use crate::format::{Naming, Progress};
use crate::plan::{KeySpec, Part, ResolvedQuery, Side, ValueType};
use crate::storage::{Object, ReadAheadRoom};

/// A job whose first header has been read, so that its schema is known.
///
/// It can read and be asked for its groups in turn, as often as wanted.
pub(crate) struct Run<'j> {
    pub(crate) schema: Schema,
    pub(crate) budget: Arc<Budget>,
    pub(crate) stats: ScanStats,
    /// What is being read.
    inputs: Inputs<'j>,
    /// The first side of an overlap, once it has been read.
    earlier_side: Option<Inputs<'j>>,
    shared: SharedGroups,
    /// Holds the shared tables from a snapshot until reading goes on.
    groups: Option<Groups>,
    exact: Option<ExactSets>,
}

/// The files of one job, whose first header has been read. An overlap has those of two.
pub(crate) struct Inputs<'j> {
    job: &'j Job,
    files: Files<'j>,
    findings: Findings,
}

/// What a run has read so far.
pub(crate) struct Snapshot<'r> {
    pub(crate) groups: &'r mut Groups,
    /// Unless the mode is [`Mode::Estimate`].
    pub(crate) exact: Option<&'r mut ExactSets>,
    pub(crate) remarks: Vec<Remark>,
}

impl<'r> Snapshot<'r> {
    /// Its parts, for a mode that has exact sets.
    pub(crate) fn with_sets(self) -> Result<(&'r Groups, &'r mut ExactSets, Vec<Remark>)> {
        let sets = self
            .exact
            .ok_or_else(|| Error::internal("the run has kept no values"))?;
        Ok((self.groups, sets, self.remarks))
    }
}

impl<'j> Inputs<'j> {
    fn open(job: &'j Job) -> Result<Self> {
        let mut findings = job.inputs.findings.clone();
        let files = Files::open(job, &mut findings)?;
        Ok(Self {
            job,
            files,
            findings,
        })
    }

    fn schema(&self) -> Schema {
        let job = self.job;
        let schema = Schema {
            keys: self.files.query.key_specs(),
            columns: self.files.query.column_names(),
            params: job.params,
            value_type: recorded_value_type(job.params.hash, job.query.value_type),
            folding: job.query.folding,
            zone: String::new(),
        };
        schema.in_zone(job.query.time.zone.name())
    }

    /// Later rows may disprove what is said of the run as a whole, so that is worked out anew each
    /// time.
    fn remarks(
        &self,
        groups: &Groups,
        exact: Option<&mut ExactSets>,
        stats: ScanStats,
        other_side: Option<&Self>,
    ) -> Result<Vec<Remark>> {
        let mut findings = self.findings.clone();
        if let Some(observer) = &self.files.observer {
            let outcome = RunOutcome {
                query: &self.files.query,
                groups,
                exact: exact.filter(|sets| sets.has_values()),
                other_side: other_side.and_then(|side| side.files.observer.as_deref()),
                is_partial: self.job.is_partial(),
                rows_read: stats.rows_read,
                has_dropped_rows: stats.rows_passed < stats.rows_read || self.files.has_pruned(),
                path_values: self.files.path_filters.tested_values(),
            };
            observer.report(outcome, &mut findings)?;
        }
        self.job.verdict(&findings)
    }
}

impl<'j> Run<'j> {
    pub(crate) fn open(job: &'j Job) -> Result<Self> {
        let inputs = Inputs::open(job)?;
        let schema = inputs.schema();
        let budget = Arc::new(Budget::new(job.memory, rayon::current_num_threads()));
        if !budget.reserve_lists(inputs.files.query.list_bytes()) {
            return Err(job
                .memory
                .exceeded("the lists of --where", Some("shorter lists".to_owned())));
        }
        if job.inputs.objects.iter().any(Object::is_remote) {
            // It is at most a quarter of the limit.
            budget.grow_groups(ReadAheadRoom::get().bytes());
        }
        let columns = schema.columns.len() * job.query.sides.per_group();
        let shared = SharedGroups::new(job, columns, Arc::clone(&budget));
        let mut exact = None;
        if job.mode != Mode::Estimate {
            let purpose = match (job.mode, job.scope()) {
                (Mode::Frequencies, _) => Purpose::Frequencies,
                (_, MergeScope::OwnGroup) => Purpose::Counts,
                _ => Purpose::Unions,
            };
            let temp_dir = job.read.temp_dir.clone();
            let sets = exact.insert(ExactSets::new(Arc::clone(&budget), temp_dir, purpose));
            if job.mode == Mode::Sample {
                sets.keep_sample(columns, job.params);
            }
        }
        Ok(Self {
            schema,
            budget,
            stats: ScanStats::default(),
            inputs,
            earlier_side: None,
            shared,
            groups: None,
            exact,
        })
    }

    /// Whether the schema's names come from the input. If all of it is empty, they are the flags'.
    pub(crate) fn has_header(&self) -> bool {
        self.inputs.files.query.header.naming != Naming::Unknown
    }

    pub(crate) fn query(&self) -> &ResolvedQuery<'j> {
        &self.inputs.files.query
    }

    /// The members of the values that can be listed: those of the only count, on one side of an
    /// overlap if it is one. `who_lists` starts the error if there are none such.
    pub(crate) fn listed_members(
        &self,
        side: Option<Side>,
        who_lists: &str,
    ) -> Result<Vec<KeySpec>> {
        if self.schema.columns.len() > 1 {
            return Err(Error::usage(format!(
                "{who_lists} takes one --col; for combinations of values, write --col a,b"
            )));
        }
        if self.inputs.job.query.value_type != ValueType::Text {
            return Err(Error::usage(format!(
                "{who_lists} prints values as they are written, so it takes no --value-type"
            )));
        }
        let inputs = match &self.earlier_side {
            Some(first) if side == Some(Side::A) => first,
            _ => &self.inputs,
        };
        inputs.files.query.member_specs(side)
    }

    /// Whether some count is of the parts of times, which depend on the zone.
    pub(crate) fn counts_parts_of_times(&self) -> bool {
        let mut members = self
            .inputs
            .files
            .query
            .counts
            .iter()
            .flat_map(|count| &count.members);
        members.any(|member| member.part.is_some_and(Part::is_of_time))
    }

    /// Gives up reading, to make a plan instead.
    pub(crate) fn into_survey(self) -> Survey<'j> {
        let Inputs {
            job,
            files,
            findings,
        } = self.inputs;
        Survey {
            job,
            files,
            findings,
        }
    }

    pub(crate) fn read_to_end(&mut self) -> Result<()> {
        let never = || false;
        self.read(&never)?;
        Ok(())
    }

    /// Reads on all threads until the input is exhausted or `should_pause` says so.
    pub(crate) fn read(&mut self, should_pause: ShouldPause) -> Result<Progress> {
        if let Some(groups) = self.groups.take() {
            self.shared.put_back(groups.into_tables());
        }
        let threads = rayon::current_num_threads();
        let workers = (0..threads).into_par_iter().with_max_len(1);
        let work = || workers.map(|_| self.work(should_pause)).collect();
        let (reports, findings): (Result<Vec<_>>, _) = self.inputs.files.opening_ahead(work);
        self.inputs.findings.merge(findings);

        let mut progress = Progress::Exhausted;
        for report in reports? {
            self.stats.add(report.stats, threads);
            self.inputs.findings.merge(report.findings);
            if report.progress == Progress::Advanced {
                progress = Progress::Advanced;
            }
        }
        // The plan, or the first run of a tracked file, has made sure that some row has each field.
        if progress == Progress::Exhausted
            && !self.inputs.job.is_partial()
            && let Some(error) = self.unseen_field()
        {
            self.inputs.findings.add_for_run(Kind::FATAL, error);
        }
        self.inputs.job.verdict(&self.inputs.findings)?;
        Ok(progress)
    }

    fn work(&self, should_pause: ShouldPause) -> Result<Report> {
        let is_timed = self.inputs.job.mode == Mode::Compare;
        let worker = Worker {
            grouper: Grouper::new(&self.shared, self.exact.as_ref().map(Inserter::new)),
            budget: &self.budget,
            elapsed: is_timed.then_some(Duration::ZERO),
            stats: ScanStats::default(),
        };
        worker
            .run(&self.inputs.files, should_pause)
            .inspect_err(|_| self.inputs.files.scheduler.stop_all())
    }

    /// Opens the second side of an overlap, whose rows are to go into the same groups.
    pub(crate) fn open_other_side(&self, job: &'j Job) -> Result<Inputs<'j>> {
        let other = Inputs::open(job)?;
        self.schema.check_other_side(&other.schema())?;
        self.inputs.files.query.check_rows_of(&other.files.query)?;
        Ok(other)
    }

    /// Reads `other` from now on.
    pub(crate) fn switch_to(&mut self, other: Inputs<'j>) {
        self.earlier_side = Some(std::mem::replace(&mut self.inputs, other));
    }

    /// The error for a field that no row has had. A partial job does not fail for it.
    pub(crate) fn unseen_field(&self) -> Option<String> {
        self.inputs.files.unseen_field()
    }

    /// The lines that have been kept out of the groups, in the order of their inputs.
    pub(crate) fn take_last_lines(&mut self) -> Vec<LastLine> {
        let mut lines = std::mem::take(&mut *lock(&self.inputs.files.last_lines));
        lines.sort_by_key(|line| line.input);
        lines
    }

    /// Fails if a stream has had rows, but none with some field. Its end may never come to tell.
    pub(crate) fn check_fields_so_far(&self) -> Result<()> {
        if self.stats.rows_read == 0 || self.inputs.job.read.allows_missing {
            return Ok(());
        }
        match self.inputs.files.field_unseen_in_streams() {
            Some(cause) => Err(Error::input(format!(
                "{cause}; if only later rows have it, give --allow-missing"
            ))),
            None => Ok(()),
        }
    }

    /// The groups so far, with what there is to say about them.
    pub(crate) fn snapshot(&mut self) -> Result<Snapshot<'_>> {
        let groups = self.take_groups()?;
        let remarks = self.remarks(&groups)?;
        Ok(Snapshot {
            groups: self.groups.insert(groups),
            exact: self.exact.as_mut(),
            remarks,
        })
    }

    /// Ends the run with its groups, and what there is to say about them.
    pub(crate) fn into_groups(mut self) -> Result<(Groups, Vec<Remark>)> {
        let groups = self.take_groups()?;
        let remarks = self.remarks(&groups)?;
        Ok((groups, remarks))
    }

    /// For a process that is about to exit: the system frees the tables sooner than it could.
    pub(crate) fn abandon(self) {
        std::mem::forget(self);
    }

    fn take_groups(&mut self) -> Result<Groups> {
        if let Some(groups) = self.groups.take() {
            return Ok(groups);
        }
        let has_keys = !self.schema.keys.is_empty();
        let tables = self.shared.take_tables(self.exact.as_ref(), has_keys)?;
        Ok(Groups::new(self.schema.clone(), tables)?.within(self.inputs.job.memory))
    }

    fn remarks(&mut self, groups: &Groups) -> Result<Vec<Remark>> {
        let mut remarks = Vec::new();
        let mut side_before = None;
        for inputs in self.earlier_side.iter().chain([&self.inputs]) {
            add_new_remarks(
                inputs.remarks(groups, self.exact.as_mut(), self.stats, side_before)?,
                &mut remarks,
            );
            side_before = Some(inputs);
        }
        Ok(remarks)
    }
}
