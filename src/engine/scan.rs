//! Shares out the files among the workers.
//!
//! A worker takes the next file that no one has opened, so that small and compressed files go side by side and few
//! are open at once. When none is left, it joins in on the chunks of the files that are still being read.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::exact_counts::ExactFeed;
use super::file::OpenFile;
use super::grouper::Grouper;
use super::shared_groups::SharedGroups;
use super::worker::{Effort, Room, Worker};
use super::{Groups, Job, KeyOrder, Mode, Question, Schema, similar_keys};
use crate::error::Result;
use crate::exact::ExactSets;
use crate::findings::{Findings, Kind, Position, Remark};
use crate::partition::Budget;
use crate::query::Evaluator;
use crate::scan::{Header, Naming};
use crate::sys::lock;

/// A job whose first header has been read, so that its schema is known.
pub(crate) struct Scan<'j> {
    job: &'j Job,
    pub(crate) schema: Schema,
    pub(crate) budget: Budget,
    model: Header,
    files: Vec<Mutex<Progress>>,
    next_file: AtomicUsize,
    /// No more chunks are taken from this file or later ones. Earlier ones may still hold an earlier fault.
    first_failed: AtomicUsize,
    findings: Mutex<Findings>,
    /// For each field, the error to give unless some file has it.
    unseen: Mutex<BTreeMap<String, Option<String>>>,
}

enum Progress {
    Unopened,
    Open(Arc<OpenFile>),
    Done,
}

pub(crate) struct Scanned<'b> {
    pub(crate) groups: Groups,
    pub(crate) exact: Option<ExactSets<'b>>,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) effort: Effort,
}

impl<'j> Scan<'j> {
    pub(crate) fn start(job: &'j Job) -> Result<Self> {
        let (mut files, mut findings) = (Vec::new(), Findings::default());
        // Names come from the first file that is not empty.
        let first = loop {
            let number = files.len();
            let file = OpenFile::open(job, number, None, &mut findings)
                .map_err(|error| error.within(job.inputs[number].name()))?;
            if file.header.naming != Naming::Unknown || number + 1 == job.inputs.len() {
                break file;
            }
            // It may still hold a fault, so the workers read it too.
            files.push(Progress::Open(Arc::new(file)));
        };
        let schema = Schema {
            keys: first.plan.key_specs(),
            columns: first.plan.column_names(),
            shape: job.shape,
            value_type: super::recorded_value_type(job.shape.hash, job.query.value_type),
            folding: job.query.folding,
            zone: String::new(),
        }
        .in_zone(job.query.time.zone.name());
        let model = first.header.clone();
        files.push(Progress::Open(Arc::new(first)));
        files.resize_with(job.inputs.len(), || Progress::Unopened);
        Ok(Self {
            job,
            schema,
            budget: Budget::new(job.memory, rayon::current_num_threads()),
            model,
            files: files.into_iter().map(Mutex::new).collect(),
            next_file: AtomicUsize::new(0),
            first_failed: AtomicUsize::new(usize::MAX),
            findings: Mutex::new(findings),
            unseen: Mutex::default(),
        })
    }

    /// Whether the schema's names come from the input. If all of it is empty, they are the flags' own words.
    pub(crate) fn has_header(&self) -> bool {
        self.model.naming != Naming::Unknown
    }

    pub(crate) fn run(&self, mode: Mode, question: &Question, order: KeyOrder) -> Result<Scanned<'_>> {
        let (job, threads) = (self.job, rayon::current_num_threads());
        let width = if mode == Mode::Exact { 0 } else { self.schema.columns.len() };
        let shared = SharedGroups::new(width, job.shape, &self.budget);
        let exact = (mode != Mode::Estimate)
            .then(|| ExactSets::new(&self.budget, job.temp_dir.clone(), !question.unites_groups()));
        let work = |number: usize| {
            let worker = Worker::new(Grouper::new(&shared), exact.as_ref().map(ExactFeed::new), mode == Mode::Compare);
            self.work(number, worker).inspect_err(|_| self.first_failed.store(0, Relaxed))
        };
        let efforts: Vec<_> = (0..threads).into_par_iter().with_max_len(1).map(work).collect::<Result<_>>()?;
        let effort = Effort::of_all(&efforts);

        let mut findings = lock(&self.findings);
        if let Some(cause) = lock(&self.unseen).values().flatten().next() {
            findings.add(Kind::Fatal, Position::NOWHERE, || (None, cause.clone()));
        }
        let verdict = |findings: &Findings| findings.verdict(job.tolerance, |file| job.inputs[file].name());
        verdict(&findings)?;
        let groups = Groups::new(self.schema.clone(), shared.into_tables()?, order);
        similar_keys::check(&groups, &mut findings);
        job.query.conditions.iter().filter(|_| effort.rows_read > 0).for_each(|filter| filter.report(&mut findings));
        Ok(Scanned { groups, exact, remarks: verdict(&findings)?, effort })
    }

    fn work(&self, number: usize, mut worker: Worker) -> Result<Effort> {
        let (mut room, files) = (Room::default(), self.files.len());
        let unclaimed =
            std::iter::repeat_with(|| self.next_file.fetch_add(1, Relaxed)).take_while(|&file| file < files);
        // Workers start their rounds at different files, to spread over those that are left.
        let round = (0..files).rev().cycle().skip(number % files).take(files);
        for number in unclaimed.chain(round) {
            if let Some(file) = self.enter(number, &mut worker.findings) {
                let mut evaluator = Evaluator::new(&self.job.query, &file.plan);
                while self.is_wanted(number) && worker.take_chunk(&file, &mut evaluator, &mut room)? {
                    self.stop_at_fault(&worker.findings);
                }
                drop(evaluator);
                self.leave(number, file, &mut worker.findings);
            }
        }
        lock(&self.findings).merge(std::mem::take(&mut worker.findings));
        if self.first_failed.load(Relaxed) == usize::MAX { worker.finish() } else { Ok(Effort::default()) }
    }

    fn is_wanted(&self, file: usize) -> bool {
        file < self.first_failed.load(Relaxed)
    }

    fn stop_at_fault(&self, findings: &Findings) {
        if let Some(fault) = findings.first_fault(self.job.tolerance) {
            self.first_failed.fetch_min(fault.file, Relaxed);
        }
    }

    fn enter(&self, number: usize, findings: &mut Findings) -> Option<Arc<OpenFile>> {
        let mut progress = lock(&self.files[number]);
        if matches!(*progress, Progress::Unopened) && self.is_wanted(number) {
            *progress = match OpenFile::open(self.job, number, Some(&self.model), findings) {
                Ok(file) => Progress::Open(Arc::new(file)),
                Err(error) => {
                    findings.add_for_file(Kind::Fatal, number, error.to_string());
                    Progress::Done
                }
            };
            self.stop_at_fault(findings);
        }
        if let Progress::Open(file) = &*progress { Some(Arc::clone(file)) } else { None }
    }

    /// The last worker to leave a file closes it.
    fn leave(&self, number: usize, file: Arc<OpenFile>, findings: &mut Findings) {
        *lock(&self.files[number]) = Progress::Done;
        let Some(file) =
            Arc::into_inner(file).filter(|file| self.is_wanted(number) && file.header.naming != Naming::Unknown)
        else {
            return;
        };
        file.splitter.finish(findings);
        let mut unseen = lock(&self.unseen);
        for (index, field) in file.plan.fields().iter().enumerate() {
            let error = || format!("{}: {}", self.job.inputs[number].name(), file.plan.never_seen(index, &file.header));
            let entry = unseen.entry(file.header.name_of(field));
            if file.splitter.has_seen(index) {
                *entry.or_default() = None
            } else {
                _ = entry.or_insert_with(|| Some(error()))
            }
        }
    }
}
