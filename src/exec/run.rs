//! A job from its first header to its groups.

use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;

use super::exact_feed::ExactFeed;
use super::files::Files;
use super::grouper::Grouper;
use super::groups::Groups;
use super::job::{Job, Mode, recorded_value_type};
use super::schema::Schema;
use super::shared_groups::SharedGroups;
use super::worker::{Report, ScanStats, ShouldPause, Worker};
use crate::advice::padded_values::MergeScope;
use crate::advice::{padded_values, similar_keys};
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Kind, Remark};
use crate::base::partition::Budget;
use crate::distinct::exact::{ExactSets, Purpose};
use crate::format::{Naming, Progress};
use crate::plan::{Sides, report_cut_windows, report_filters};
use crate::rollup::RollupOptions;

/// A job whose first header has been read, so that its schema is known.
///
/// It can read and be asked for its groups in turn, as often as wanted.
pub(crate) struct Run<'j> {
    job: &'j Job,
    pub(crate) schema: Schema,
    /// The job's, as far as they apply to the schema.
    pub(crate) rollup: RollupOptions,
    pub(crate) budget: Arc<Budget>,
    pub(crate) stats: ScanStats,
    files: Files<'j>,
    shared: SharedGroups,
    /// Holds the shared tables from a snapshot until reading goes on.
    groups: Option<Groups>,
    exact: Option<ExactSets>,
    findings: Findings,
}

/// The second side of an overlap, whose first header has been read.
pub(crate) struct OtherSide<'j> {
    job: &'j Job,
    files: Files<'j>,
    findings: Findings,
}

/// What a run has read so far.
pub(crate) struct Snapshot<'r> {
    pub(crate) groups: &'r Groups,
    /// Unless the mode is [`Mode::Estimate`].
    pub(crate) exact: Option<&'r mut ExactSets>,
    pub(crate) remarks: Vec<Remark>,
}

fn schema_of(job: &Job, files: &Files) -> Schema {
    let schema = Schema {
        keys: files.query.key_specs(),
        columns: files.query.column_names(),
        params: job.params,
        value_type: recorded_value_type(job.params.hash, job.query.value_type),
        folding: job.query.folding,
        zone: String::new(),
    };
    schema.in_zone(job.query.time.zone.name())
}

impl<'j> Run<'j> {
    pub(crate) fn open(job: &'j Job) -> Result<Self> {
        let mut findings = Findings::default();
        let files = Files::open(job, &mut findings)?;
        let schema = schema_of(job, &files);
        let rollup = job.rollup.clone().fit(&schema)?;

        let budget = Arc::new(Budget::new(job.memory, rayon::current_num_threads()));
        let columns = schema.columns.len() * job.query.sides.per_group();
        let shared = SharedGroups::new(job, columns, Arc::clone(&budget));
        let mut exact = None;
        if job.mode != Mode::Estimate {
            let purpose = if rollup.unites_groups() || job.query.sides != Sides::None {
                Purpose::Unions
            } else {
                Purpose::Counts
            };
            let temp_dir = job.read.temp_dir.clone();
            exact = Some(ExactSets::new(Arc::clone(&budget), temp_dir, purpose));
        }
        Ok(Self {
            job,
            schema,
            rollup,
            budget,
            stats: ScanStats::default(),
            files,
            shared,
            groups: None,
            exact,
            findings,
        })
    }

    /// Whether the schema's names come from the input. If all of it is empty, they are the flags'.
    pub(crate) fn has_header(&self) -> bool {
        self.files.query.header.naming != Naming::Unknown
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
        let reports: Vec<_> = workers
            .map(|_| self.work(should_pause))
            .collect::<Result<_>>()?;

        let mut progress = Progress::Exhausted;
        for report in reports {
            self.stats.add(report.stats, threads);
            self.findings.merge(report.findings);
            if report.progress == Progress::Advanced {
                progress = Progress::Advanced;
            }
        }
        if progress == Progress::Exhausted
            && let Some(error) = self.files.unseen_field()
        {
            self.findings.add_for_run(Kind::FATAL, error);
        }
        self.verdict(&self.findings)?;
        Ok(progress)
    }

    fn work(&self, should_pause: ShouldPause) -> Result<Report> {
        let is_timed = self.job.mode == Mode::Compare;
        let mut feed = self.exact.as_ref().map(ExactFeed::new);
        if is_timed && let Some(feed) = &mut feed {
            feed.start_timing();
        }
        let worker = Worker {
            grouper: Grouper::new(&self.shared, feed),
            elapsed: is_timed.then_some(Duration::ZERO),
            stats: ScanStats::default(),
        };
        worker
            .run(&self.files, should_pause)
            .inspect_err(|_| self.files.scheduler.stop_all())
    }

    /// Opens the second side of an overlap, whose rows are to go into the same groups.
    pub(crate) fn open_other_side(&self, job: &'j Job) -> Result<OtherSide<'j>> {
        let mut findings = Findings::default();
        let files = Files::open(job, &mut findings)?;
        self.schema.check_other_side(&schema_of(job, &files))?;
        Ok(OtherSide {
            job,
            files,
            findings,
        })
    }

    /// Reads `other` from now on. Returns what there is to say about all that was read before.
    pub(crate) fn switch_to(&mut self, other: OtherSide<'j>) -> Result<Vec<Remark>> {
        let remarks = self.snapshot()?.remarks;
        self.job = other.job;
        self.files = other.files;
        self.findings = other.findings;
        Ok(remarks)
    }

    /// Fails if a stream has had rows, but none with some field. Its end may never come to tell.
    pub(crate) fn check_fields_so_far(&self) -> Result<()> {
        if self.stats.rows_read == 0 || self.job.read.allows_missing {
            return Ok(());
        }
        match self.files.field_unseen_in_streams() {
            Some(cause) => Err(Error::input(format!(
                "{cause}; if only later rows have it, give --allow-missing"
            ))),
            None => Ok(()),
        }
    }

    /// The groups so far, with what there is to say about them.
    pub(crate) fn snapshot(&mut self) -> Result<Snapshot<'_>> {
        let scope = if self.job.query.sides != Sides::None {
            MergeScope::Others
        } else if self.rollup.has_windows() {
            MergeScope::Windows
        } else if self.rollup.total {
            MergeScope::Total
        } else {
            MergeScope::OwnGroup
        };
        self.snapshot_in(scope)
    }

    /// Like [`Self::snapshot`], for groups that will be in other scope than the job says.
    pub(crate) fn snapshot_in(&mut self, scope: MergeScope) -> Result<Snapshot<'_>> {
        let groups = self.take_groups()?;
        let remarks = self.remarks(&groups, scope)?;
        Ok(Snapshot {
            groups: self.groups.insert(groups),
            exact: self.exact.as_mut(),
            remarks,
        })
    }

    /// Ends the run with its groups, and what there is to say about them.
    pub(crate) fn into_groups(mut self, scope: MergeScope) -> Result<(Groups, Vec<Remark>)> {
        let groups = self.take_groups()?;
        let remarks = self.remarks(&groups, scope)?;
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
        Ok(Groups::new(self.schema.clone(), tables)?.within(self.job.memory))
    }

    /// Later rows may disprove what is said of the run as a whole, so that is worked out anew each
    /// time.
    fn remarks(&mut self, groups: &Groups, scope: MergeScope) -> Result<Vec<Remark>> {
        let mut findings = self.findings.clone();
        let query = &self.files.query;
        let filters = &query.filters;
        padded_values::check(query, groups, self.exact.as_mut(), scope, &mut findings)?;
        query.report_spellings(&mut findings);
        similar_keys::check(groups, scope, &mut findings);
        if self.stats.rows_read > 0 {
            report_filters(filters, &self.job.query.time, &mut findings);
        }
        let has_dropped_rows =
            self.stats.rows_passed < self.stats.rows_read || self.files.has_pruned();
        if self.rollup.has_windows() && has_dropped_rows {
            let time_key = &self.schema.keys[self.schema.window_key()?];
            report_cut_windows(filters, &time_key.name, &mut findings);
        }
        self.verdict(&findings)
    }

    fn verdict(&self, findings: &Findings) -> Result<Vec<Remark>> {
        findings.verdict(self.job.tolerance, |input| {
            self.job.inputs.objects[input].name()
        })
    }
}
