//! Shares out the splits of a run among the workers.
//!
//! There is one list of tasks. A task is a split that has been handed out, or an input that may
//! have more. A worker that needs work takes, in this order:
//!
//! 1. An input that nobody is at: one that it has just left, or that a pause has left, or else a new
//!    one. So small and compressed files go side by side, and few are open at once.
//! 2. The next split of an input that others are at, which is the next member of an archive.
//! 3. A split that others are reading. Its source shares out its parts among them.
//!
//! Remote inputs are opened ahead by threads that do nothing else, and left as a pause would.
//!
//! The list is locked only to choose. A task has its own lock, which is held while it is opened, so
//! a worker that comes to help waits instead of finding nothing to do.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::file::OpenFile;
use super::job::Job;
use crate::base::findings::{FileId, Findings, Kind};
use crate::base::sys::lock;
use crate::catalog::{Split, Splits};
use crate::format::{Contents, Progress};
use crate::storage::ReadAheadRoom;

/// The work of a run that is not finished.
pub(super) struct Scheduler<'j> {
    job: &'j Job,
    tasks: Mutex<Tasks<'j>>,
    /// Wakes the threads that open ahead.
    tasks_changed: Condvar,
    /// The bits of a [`FileId`]. Nothing more is read from that file or later ones. Earlier ones
    /// may hold an earlier fault.
    first_failed: AtomicU64,
}

/// What is left to do.
struct Tasks<'j> {
    /// The numbers of the inputs that nobody has been at, in order.
    unopened: VecDeque<usize>,
    /// Sorted by input, and each input's splits before its listing. Each worker at a task holds a
    /// reference to it, so their count tells how many there are.
    started: Vec<Arc<Task<'j>>>,
    /// The workers have stopped, for now or for good.
    is_paused: bool,
}

/// A split, or the listing of an input's further splits.
struct Task<'j> {
    input: usize,
    is_listing: bool,
    state: Mutex<TaskState<'j>>,
    /// The listing of its archive, which can go on only once this split is exhausted.
    blocked: Mutex<Option<Splits<'j>>>,
}

/// How far a task has got.
enum TaskState<'j> {
    Listing(Splits<'j>),
    Unopened(Box<Split>, Contents),
    Open(Arc<OpenFile>),
    /// Some worker found nothing more to take. Others may still be at their last part.
    Done,
}

/// A worker's hold on the file that it is reading.
pub(super) struct Visit<'j> {
    task: Arc<Task<'j>>,
    pub(super) file: Arc<OpenFile>,
}

/// Opens a split. It gives `None` for one that has nothing to read.
pub(super) trait Open: Fn(Split, Contents, &mut Findings) -> Option<OpenFile> {}

impl<F: Fn(Split, Contents, &mut Findings) -> Option<OpenFile>> Open for F {}

/// A split that was opened before the workers start.
pub(super) struct OpenSplit<'j> {
    pub(super) file: OpenFile,
    /// The later splits of its input.
    pub(super) rest: Splits<'j>,
    /// See [`Contents::blocks_next`].
    pub(super) blocks_rest: bool,
}

impl<'j> Scheduler<'j> {
    pub(super) fn new(
        job: &'j Job,
        first: Option<OpenSplit<'j>>,
        unopened: VecDeque<usize>,
    ) -> Self {
        let mut tasks = Tasks {
            unopened,
            started: Vec::new(),
            is_paused: false,
        };
        if let Some(first) = first {
            let task = tasks.add(first.file.id.input(), TaskState::Open(Arc::new(first.file)));
            if first.blocks_rest {
                *lock(&task.blocked) = Some(first.rest);
            } else {
                tasks.add(task.input, TaskState::Listing(first.rest));
            }
        }
        Self {
            job,
            tasks: Mutex::new(tasks),
            tasks_changed: Condvar::new(),
            first_failed: AtomicU64::new(FileId::LAST.to_bits()),
        }
    }

    /// The file that a worker should read next. `None` if there is nothing left.
    pub(super) fn enter(&self, findings: &mut Findings, open: &impl Open) -> Option<Visit<'j>> {
        let mut listed = None;
        loop {
            let task = listed
                .take()
                .or_else(|| lock(&self.tasks).choose(self.job))?;
            let mut state = lock(&task.state);
            listed = self.advance(&task, &mut state, findings, open);
            if let TaskState::Open(file) = &*state {
                return Some(Visit {
                    task: Arc::clone(&task),
                    file: Arc::clone(file),
                });
            }
        }
    }

    /// Lists or opens what the task is. Returns the task of a split that it has listed.
    fn advance(
        &self,
        task: &Arc<Task<'j>>,
        state: &mut TaskState<'j>,
        findings: &mut Findings,
        open: &impl Open,
    ) -> Option<Arc<Task<'j>>> {
        let mut listed = None;
        match std::mem::replace(state, TaskState::Done) {
            TaskState::Listing(splits) => listed = self.list_next(splits, state, findings),
            TaskState::Unopened(split, contents) if self.is_wanted(split.id) => {
                if let Some(file) = open(*split, contents, findings) {
                    *state = TaskState::Open(Arc::new(file));
                }
                self.stop_at_fault(findings);
            }
            TaskState::Open(file) => *state = TaskState::Open(file),
            TaskState::Unopened(..) | TaskState::Done => {}
        }
        if matches!(state, TaskState::Done) {
            self.remove(task);
        }
        listed
    }

    fn remove(&self, task: &Arc<Task<'j>>) {
        lock(&self.tasks).remove(task);
        self.tasks_changed.notify_one();
    }

    /// Ends a pause. Returns how many threads it pays to have [open ahead](Self::open_ahead).
    pub(super) fn resume(&self) -> usize {
        let mut tasks = lock(&self.tasks);
        tasks.is_paused = false;
        let remote = tasks
            .unopened
            .iter()
            .filter(|&&input| self.job.inputs.objects[input].is_remote());
        count_within_room(self.job, remote.copied())
    }

    pub(super) fn pause(&self) {
        lock(&self.tasks).is_paused = true;
        self.tasks_changed.notify_all();
    }

    /// Until the next pause, opens the first split of each remote input that there is room for.
    pub(super) fn open_ahead(&self, findings: &mut Findings, open: &impl Open) {
        loop {
            let mut tasks = lock(&self.tasks);
            while !tasks.is_paused && !tasks.has_room_for_next(self.job) {
                tasks = self
                    .tasks_changed
                    .wait(tasks)
                    .unwrap_or_else(PoisonError::into_inner);
            }
            if tasks.is_paused {
                return;
            }
            let mut next = tasks.start_next_input(self.job);
            drop(tasks);
            // There may be room for another.
            self.tasks_changed.notify_one();
            while let Some(task) = next {
                next = self.advance(&task, &mut lock(&task.state), findings, open);
            }
        }
    }

    /// Makes a task of the next split. `splits` goes back to `listing` if it can go on at once.
    fn list_next(
        &self,
        mut splits: Splits<'j>,
        listing: &mut TaskState<'j>,
        findings: &mut Findings,
    ) -> Option<Arc<Task<'j>>> {
        let id = splits.next_id();
        if !self.is_wanted(id) {
            return None;
        }
        let (split, contents) = match splits.next(&self.job.read) {
            Ok(next) => next?,
            Err(cause) => {
                findings.add_for_file(Kind::FATAL, id, cause.to_string());
                self.stop_at_fault(findings);
                return None;
            }
        };
        let blocks_rest = contents.blocks_next();
        let mut tasks = lock(&self.tasks);
        let task = tasks.add(id.input(), TaskState::Unopened(Box::new(split), contents));
        if blocks_rest {
            *lock(&task.blocked) = Some(splits);
        } else {
            *listing = TaskState::Listing(splits);
        }
        Some(task)
    }

    /// Gives the file to the last worker that leaves it exhausted, who is to close it.
    pub(super) fn leave(&self, visit: Visit<'j>, progress: Progress) -> Option<OpenFile> {
        if progress == Progress::Exhausted {
            *lock(&visit.task.state) = TaskState::Done;
            self.remove(&visit.task);
        }
        Arc::into_inner(visit.file)
    }

    /// The files that a pause has left open, in order.
    pub(super) fn open_files(&self) -> Vec<Arc<OpenFile>> {
        let started = lock(&self.tasks).started.clone();
        let file_of = |task: &Arc<Task>| match &*lock(&task.state) {
            TaskState::Open(file) => Some(Arc::clone(file)),
            _ => None,
        };
        started.iter().filter_map(file_of).collect()
    }

    pub(super) fn is_wanted(&self, file: FileId) -> bool {
        file.to_bits() < self.first_failed.load(Relaxed)
    }

    pub(super) fn has_failed(&self) -> bool {
        self.first_failed.load(Relaxed) != FileId::LAST.to_bits()
    }

    /// Has all workers stop at the file of the earliest fault in `findings`, if there is one.
    pub(super) fn stop_at_fault(&self, findings: &Findings) {
        if let Some(fault) = findings.first_fault(self.job.tolerance) {
            self.first_failed.fetch_min(fault.file.to_bits(), Relaxed);
        }
    }

    pub(super) fn stop_all(&self) {
        self.first_failed.store(0, Relaxed);
    }
}

impl<'j> Tasks<'j> {
    /// Follows the order at the top of this file.
    fn choose(&mut self, job: &'j Job) -> Option<Arc<Task<'j>>> {
        let workers_at = |task: &Arc<Task>| Arc::strong_count(task) - 1;
        let mut inputs = self.started.chunk_by(|a, b| a.input == b.input);
        if let Some([left, ..]) =
            inputs.find(|tasks| tasks.iter().all(|task| workers_at(task) == 0))
            && self.unopened.front().is_none_or(|&next| left.input < next)
        {
            return Some(Arc::clone(left));
        }
        if let Some(task) = self.start_next_input(job) {
            return Some(task);
        }
        let rank = |task: &&Arc<Task>| (workers_at(task) > 0, !task.is_listing, workers_at(task));
        self.started.iter().min_by_key(rank).cloned()
    }

    fn start_next_input(&mut self, job: &'j Job) -> Option<Arc<Task<'j>>> {
        let input = self.unopened.pop_front()?;
        Some(self.add(input, TaskState::Listing(job.inputs.splits(input))))
    }

    /// Whether the next input is remote, and may be opened beside those that are started.
    fn has_room_for_next(&self, job: &Job) -> bool {
        let Some(&next) = self.unopened.front() else {
            return false;
        };
        let mut inputs: Vec<_> = self.started.iter().map(|task| task.input).collect();
        inputs.dedup();
        inputs.push(next);
        let waiting = &inputs[rayon::current_num_threads().min(inputs.len() - 1)..];
        job.inputs.objects[next].is_remote()
            && count_within_room(job, waiting.iter().copied()) == waiting.len()
    }

    fn add(&mut self, input: usize, state: TaskState<'j>) -> Arc<Task<'j>> {
        let task = Arc::new(Task {
            input,
            is_listing: matches!(state, TaskState::Listing(_)),
            state: Mutex::new(state),
            blocked: Mutex::new(None),
        });
        let is_earlier = |other: &Arc<Task>| (other.input, other.is_listing) < (input, true);
        let index = self.started.partition_point(is_earlier);
        self.started.insert(index, Arc::clone(&task));
        task
    }

    /// A listing that it blocked takes its place in the same step, so no worker finds the list
    /// empty and stops early.
    fn remove(&mut self, task: &Arc<Task<'j>>) {
        self.started.retain(|other| !Arc::ptr_eq(other, task));
        if let Some(splits) = lock(&task.blocked).take() {
            self.add(task.input, TaskState::Listing(splits));
        }
    }
}

/// How many of the first `inputs` may wait for their turn, opened.
fn count_within_room(job: &Job, inputs: impl Iterator<Item = usize>) -> usize {
    ReadAheadRoom::get().count_files_that_fit(inputs.map(|input| &job.inputs.objects[input]))
}
