//! What a run does with its files besides reading them: it resolves the query by the first, leaves
//! out those that a filter rules out by their paths, and notes which fields each has had.
//!
//! The first file is the first that is not empty and that no filter rules out. But a filter tests
//! the path only if the files have no column of that name themselves, and only a header can show
//! that. So if all files seem to be ruled out, one is opened all the same. A shard and an
//! update are given the first header.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::file::{OpenFile, Unbound};
use super::job::Job;
use super::last_line::{LastLine, is_one_open_line};
use super::observer::Observer;
use super::scheduler::{OpenSplit, Scheduler, Visit};
use crate::base::error::{Error, Result};
use crate::base::findings::{FileId, Findings, Kind};
use crate::base::partition::{Budget, MemoryLimit};
use crate::base::sys::lock;
use crate::catalog::{PathColumn, Split};
use crate::column::{Batch, Recorder};
use crate::format::{Contents, FieldKind, Header, Naming, Progress};
use crate::plan::{FileColumns, PathFilters, ResolvedQuery};

/// The files of a run, and the query as the first of them resolves it.
pub(super) struct Files<'j> {
    job: &'j Job,
    pub(super) query: ResolvedQuery<'j>,
    pub(super) observer: Option<Box<dyn Observer>>,
    pub(super) scheduler: Scheduler<'j>,
    pub(super) path_filters: PathFilters<'j>,
    /// Some file was left out for its path.
    has_pruned: AtomicBool,
    /// By the name of each field that the query reads.
    presence: Mutex<BTreeMap<String, FieldPresence>>,
    pub(super) last_lines: Mutex<Vec<LastLine>>,
}

/// Whether a requested field was in any row of the files that are finished.
enum FieldPresence {
    Seen,
    /// The error names the earliest file without it.
    Unseen {
        file: FileId,
        error: String,
    },
}

impl<'j> Files<'j> {
    /// Opens files up to the first that is not empty, and resolves the query by its header.
    pub(super) fn open(job: &'j Job, findings: &mut Findings) -> Result<Self> {
        let mut search = Search {
            job,
            findings,
            unopened: (0..job.inputs.objects.len()).collect(),
            presumed: None,
            query: None,
            observer: None,
        };
        let first = match &job.first_header {
            Some(header) => {
                search.resolve_by(header)?;
                None
            }
            None => search.first_file()?,
        };
        let query = match search.query {
            Some(query) => query,
            None => job
                .query
                .resolve(&Header::new(Naming::Unknown, Vec::new()))?,
        };
        let path_filters = PathFilters::resolved(&query);
        let mut unopened = search.unopened;
        let count_before = unopened.len();
        if !path_filters.is_empty() {
            unopened.retain(|&input| !path_filters.rule_out(&job.inputs.partitions(input)));
        }
        Ok(Self {
            job,
            query,
            observer: search.observer,
            path_filters,
            has_pruned: AtomicBool::new(unopened.len() < count_before),
            scheduler: Scheduler::new(job, first, unopened),
            presence: Mutex::default(),
            last_lines: Mutex::default(),
        })
    }

    /// The file that a worker should read next. `None` if there is nothing left.
    pub(super) fn enter(&self, findings: &mut Findings) -> Option<Visit<'j>> {
        let open =
            |split, contents, findings: &mut Findings| self.open_split(split, contents, findings);
        self.scheduler.enter(findings, &open)
    }

    /// Runs `read`, while other threads open remote files ahead of it. Opening one takes a few requests
    /// in a row, for which a worker would stand still. Also returns what those threads have found.
    pub(super) fn opening_ahead<T>(&self, read: impl FnOnce() -> T) -> (T, Findings) {
        let all_findings = Mutex::new(Findings::default());
        let open =
            |split, contents, findings: &mut Findings| self.open_split(split, contents, findings);
        let open_ahead = || {
            let mut findings = Findings::default();
            self.scheduler.open_ahead(&mut findings, &open);
            lock(&all_findings).merge(findings);
        };
        let outcome = thread::scope(|scope| {
            for _ in 0..self.scheduler.resume() {
                // The workers can do without it.
                thread::Builder::new().spawn_scoped(scope, open_ahead).ok();
            }
            let outcome = read();
            self.scheduler.pause();
            outcome
        });
        (outcome, std::mem::take(&mut lock(&all_findings)))
    }

    fn open_split(
        &self,
        split: Split,
        contents: Contents,
        findings: &mut Findings,
    ) -> Option<OpenFile> {
        if !self.path_filters.is_empty() && self.path_filters.rule_out(&split.constants) {
            self.has_pruned.store(true, Relaxed);
            return None;
        }
        let id = split.id;
        let origin = split.origin.clone();
        let opened = Unbound::open(self.job, split, contents)
            .and_then(|file| file.bind(&self.query, self.observer.as_deref(), findings));
        match &opened {
            Ok(_) => {}
            Err(error) if self.job.read.input.may_grow && is_one_open_line(&origin) => {
                lock(&self.last_lines).push(LastLine::unreadable(id, error));
            }
            Err(error) => {
                findings.add_for_file(Kind::FATAL, id, error.to_string());
                findings.name_member(id, || origin.member_name());
            }
        }
        opened.ok()
    }

    /// The last worker to leave an exhausted file closes it.
    pub(super) fn leave(&self, visit: Visit<'j>, progress: Progress, findings: &mut Findings) {
        findings.name_member(visit.file.id, || visit.file.origin.member_name());
        if let Some(file) = self.scheduler.leave(visit, progress)
            && self.scheduler.is_wanted(file.id)
            && file.header.naming != Naming::Unknown
        {
            if file.source.has_last_line() {
                let line = LastLine::read(&file, self.job.params);
                lock(&self.last_lines).push(line);
            } else {
                file.source.finish(findings);
            }
            findings.name_member(file.id, || file.origin.member_name());
            self.record_presence(&file);
        }
    }

    fn record_presence(&self, file: &OpenFile) {
        let mut presence = lock(&self.presence);
        for slot in &file.plan.slots {
            let name = slot.asked.clone();
            let Some(error) = file.unseen_error(slot) else {
                presence.insert(name, FieldPresence::Seen);
                continue;
            };
            let is_earliest_unseen = match presence.get(&name) {
                None => true,
                Some(FieldPresence::Seen) => false,
                Some(FieldPresence::Unseen { file: known, .. }) => file.id < *known,
            };
            if is_earliest_unseen {
                let file = file.id;
                presence.insert(name, FieldPresence::Unseen { file, error });
            }
        }
    }

    /// The error for a field that no row of any file has had. It is most likely mistyped.
    pub(super) fn unseen_field(&self) -> Option<String> {
        for presence in lock(&self.presence).values() {
            if let FieldPresence::Unseen { error, .. } = presence {
                return Some(error.clone());
            }
        }
        None
    }

    /// Like [`Self::unseen_field`], for the streams that are still being read.
    pub(super) fn field_unseen_in_streams(&self) -> Option<String> {
        let mut files = self.scheduler.open_files();
        files.dedup_by_key(|file| file.id.input());
        for file in files {
            if file.header.naming == Naming::Unknown || file.origin.object.size().is_some() {
                continue;
            }
            let mut slots = file.plan.slots.iter();
            if let Some(error) = slots.find_map(|slot| file.unseen_error(slot)) {
                return Some(error);
            }
        }
        None
    }

    /// Whether a filter has left out some file for its path.
    pub(super) fn has_pruned(&self) -> bool {
        self.has_pruned.load(Relaxed)
    }
}

/// Goes through the inputs until a file has a header.
struct Search<'j, 'f> {
    job: &'j Job,
    findings: &'f mut Findings,
    /// The numbers of the inputs that are still to be read, in order.
    unopened: VecDeque<usize>,
    /// The filters for paths with the columns of the last one. Neighbours mostly have the same.
    presumed: Option<(Vec<String>, PathFilters<'j>)>,
    /// What the last file that was opened made of the query.
    query: Option<ResolvedQuery<'j>>,
    observer: Option<Box<dyn Observer>>,
}

/// Whether files that seem to be ruled out are passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Likely,
    Rest,
}

/// What the search made of an input.
enum Searched<'j> {
    PassedOver,
    Empty,
    Found(Box<OpenSplit<'j>>),
}

impl<'j> Search<'j, '_> {
    fn first_file(&mut self) -> Result<Option<OpenSplit<'j>>> {
        for pass in [Pass::Likely, Pass::Rest] {
            let mut inputs = std::mem::take(&mut self.unopened).into_iter();
            while let Some(input) = inputs.next() {
                match self.try_input(input, pass)? {
                    Searched::PassedOver => self.unopened.push_back(input),
                    Searched::Empty => {}
                    Searched::Found(first) => {
                        self.unopened.extend(inputs);
                        return Ok(Some(*first));
                    }
                }
            }
        }
        Ok(None)
    }

    fn resolve_by(&mut self, header: &Header) -> Result<()> {
        let job = self.job;
        let column_of = |name: &String| PathColumn {
            name: name.clone(),
            value: Vec::new(),
            kind: FieldKind::Text,
        };
        let constants = header.added_names.iter().map(column_of).collect();
        let columns = FileColumns::new(header, constants, job.if_missing(None), &job.query)?;
        let query = self.query.insert(job.query.resolve(&columns.header)?);
        self.observer = job.observer_of(query);
        Ok(())
    }

    fn try_input(&mut self, input: usize, pass: Pass) -> Result<Searched<'j>> {
        let job = self.job;
        if pass == Pass::Likely && self.seems_ruled_out(&job.inputs.partitions(input)) {
            return Ok(Searched::PassedOver);
        }
        let within_input = |cause| Error::at(job.inputs.objects[input].name(), cause);
        let mut splits = job.inputs.splits(input);
        while let Some((split, contents)) = splits.next(&job.read).map_err(within_input)? {
            if pass == Pass::Likely && self.seems_ruled_out(&split.constants) {
                if split.origin.member.is_some() {
                    continue;
                } else if split.origin.object.can_reopen() {
                    return Ok(Searched::PassedOver);
                }
            }
            let name = split.origin.name();
            let blocks_rest = contents.blocks_next();
            let file = self
                .open(split, contents)
                .map_err(|error| error.within(name))?;
            let is_empty = file.header.naming == Naming::Unknown;
            if is_empty {
                check_empty(&file, self.findings)?;
            }
            self.findings
                .name_member(file.id, || file.origin.member_name());
            if !is_empty {
                return Ok(Searched::Found(Box::new(OpenSplit {
                    file,
                    rest: splits,
                    blocks_rest,
                })));
            }
        }
        Ok(Searched::Empty)
    }

    fn seems_ruled_out(&mut self, columns: &[PathColumn]) -> bool {
        let query = &self.job.query;
        if query.conditions.is_empty() {
            return false;
        }
        let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
        self.presumed.take_if(|(known, _)| *known != names);
        let (_, filters) = self
            .presumed
            .get_or_insert_with(|| (names, PathFilters::presumed(query, columns)));
        filters.rule_out(columns)
    }

    fn open(&mut self, split: Split, contents: Contents) -> Result<OpenFile> {
        let file = Unbound::open(self.job, split, contents)?;
        let query = self.query.insert(file.resolve()?);
        self.observer = self.job.observer_of(query);
        file.bind(query, self.observer.as_deref(), self.findings)
    }
}

/// Reads a file that has no rows, since it may still hold a fault. It need not stay open then.
fn check_empty(file: &OpenFile, findings: &mut Findings) -> Result<()> {
    let budget = Budget::new(MemoryLimit::NONE, 1);
    let mut reader = file.source.reader(&budget);
    let mut sink = |_: Batch, _: &mut Recorder| Ok(());
    while reader.read(findings, &mut sink)? == Progress::Advanced {}
    Ok(())
}
