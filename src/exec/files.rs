//! Shares out the inputs among the workers.
//!
//! A worker takes the next input that no one has opened, so that small and compressed files go side
//! by side and few are open at once. When none is left, it joins in on the inputs that are still
//! being read. Within an input, its [`Queue`] says which file a worker reads.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::file::{OpenFile, Unbound};
use super::first_file::{is_ruled_out, settle_query};
use super::job::Job;
use super::queue::{Queue, Slot, State};
use crate::base::error::Result;
use crate::base::findings::{FileId, Findings, Kind};
use crate::base::sys::lock;
use crate::format::{Naming, Progress};
use crate::plan::{PathFilters, ResolvedQuery};
use crate::storage::Member;

/// The inputs of a run, and how far each has got.
pub(super) struct Files<'j> {
    job: &'j Job,
    pub(super) query: ResolvedQuery<'j>,
    path_filters: PathFilters<'j>,
    /// Some file was left out for its path.
    has_pruned: AtomicBool,
    /// One for each input.
    queues: Vec<Mutex<Queue>>,
    next_unclaimed: AtomicUsize,
    /// The bits of a [`FileId`]. Nothing more is read from that file or later ones. Earlier ones
    /// may hold an earlier fault.
    first_failed: AtomicU64,
    /// By the name of each field that the query reads.
    presence: Mutex<BTreeMap<String, Presence>>,
}

/// A worker's hold on the file that it is reading.
pub(super) struct Visit {
    slot: Arc<Slot>,
    pub(super) file: Arc<OpenFile>,
}

/// Whether a requested field was in any row of the files that are finished.
enum Presence {
    Seen,
    /// The error names the earliest file without it.
    Unseen {
        file: FileId,
        error: String,
    },
}

impl<'j> Files<'j> {
    /// Opens files up to the first that is not empty, whose header settles what the query means.
    pub(super) fn open(job: &'j Job, findings: &mut Findings) -> Result<Self> {
        let mut queues: Vec<_> = (0..job.inputs.len()).map(Queue::new).collect();
        let query = settle_query(job, &mut queues, findings)?;
        let path_filters = PathFilters::settled(&query);
        let mut has_pruned = false;
        if !path_filters.is_empty() {
            for (queue, input) in queues.iter_mut().zip(&job.inputs) {
                if queue.is_unopened() && path_filters.rule_out(&input.partitions()) {
                    queue.close();
                    has_pruned = true;
                }
            }
        }
        Ok(Self {
            job,
            query,
            path_filters,
            has_pruned: AtomicBool::new(has_pruned),
            queues: queues.into_iter().map(Mutex::new).collect(),
            next_unclaimed: AtomicUsize::new(0),
            first_failed: AtomicU64::new(FileId::LAST.to_bits()),
            presence: Mutex::default(),
        })
    }

    /// The numbers of the inputs that a worker should try, in order.
    pub(super) fn visiting_order(&self, worker: usize) -> impl Iterator<Item = usize> {
        let count = self.queues.len();
        let claims = std::iter::repeat_with(|| self.next_unclaimed.fetch_add(1, Relaxed));
        // Workers start their rounds at different inputs, to spread over those that are left.
        let round = (0..count).rev().cycle().skip(worker % count).take(count);
        claims
            .take_while(move |&number| number < count)
            .chain(round)
    }

    /// Lets the workers visit the unfinished inputs again, after a pause. Nothing is read twice.
    pub(super) fn rewind(&mut self) {
        *self.next_unclaimed.get_mut() = 0;
    }

    /// The file of this input that `worker` should read next. `None` if there is nothing left.
    pub(super) fn enter(
        &self,
        input: usize,
        worker: usize,
        findings: &mut Findings,
    ) -> Option<Visit> {
        loop {
            let slot = self.pick(input, worker, findings)?;
            match self.open_slot(&slot, findings) {
                Some(file) => return Some(Visit { slot, file }),
                None => lock(&self.queues[input]).remove(slot.id),
            }
        }
    }

    fn pick(&self, input: usize, worker: usize, findings: &mut Findings) -> Option<Arc<Slot>> {
        let mut queue = lock(&self.queues[input]);
        if let Some(slot) = queue.unattended() {
            return Some(slot);
        }
        if self.is_wanted(queue.next_id) {
            match queue.start_next(self.job) {
                Ok(Some(slot)) => return Some(slot),
                Ok(None) => {}
                Err(cause) => {
                    findings.add_for_file(Kind::FATAL, queue.next_id, cause.to_string());
                    self.stop_at_fault(findings);
                }
            }
        }
        queue.to_join(worker)
    }

    /// Opens the file if need be, while the queue is free for others. `None` if there is nothing
    /// to read in it.
    fn open_slot(&self, slot: &Slot, findings: &mut Findings) -> Option<Arc<OpenFile>> {
        let mut state = lock(&slot.state);
        let file = match std::mem::replace(&mut *state, State::Exhausted) {
            State::Unopened(member) => Arc::new(self.open_member(slot.id, *member, findings)?),
            State::Open(file) => file,
            State::Exhausted => return None,
        };
        *state = State::Open(Arc::clone(&file));
        Some(file)
    }

    fn open_member(&self, id: FileId, member: Member, findings: &mut Findings) -> Option<OpenFile> {
        if !self.is_wanted(id) {
            return None;
        }
        let origin = member.origin.clone();
        if is_ruled_out(self.job, &self.path_filters, &origin) {
            self.has_pruned.store(true, Relaxed);
            return None;
        }
        let opened =
            Unbound::open(self.job, id, member).and_then(|file| file.bind(&self.query, findings));
        if let Err(error) = &opened {
            findings.add_for_file(Kind::FATAL, id, error.to_string());
            findings.name_member(id, || origin.member_name());
        }
        self.stop_at_fault(findings);
        opened.ok()
    }

    /// The last worker to leave an exhausted file closes it.
    pub(super) fn leave(&self, visit: Visit, progress: Progress, findings: &mut Findings) {
        let Visit { slot, file } = visit;
        findings.name_member(file.id, || file.origin.member_name());
        if progress == Progress::Exhausted {
            *lock(&slot.state) = State::Exhausted;
            lock(&self.queues[slot.id.input()]).remove(slot.id);
        }
        if let Some(file) = Arc::into_inner(file)
            && self.is_wanted(file.id)
            && file.header.naming != Naming::Unknown
        {
            file.source.finish(findings);
            findings.name_member(file.id, || file.origin.member_name());
            self.record_presence(&file);
        }
    }

    fn record_presence(&self, file: &OpenFile) {
        let mut presence = lock(&self.presence);
        for (index, name) in file.plan.asked_names().cloned().enumerate() {
            if file.source.has_seen(index) {
                presence.insert(name, Presence::Seen);
                continue;
            }
            let is_earliest_unseen = match presence.get(&name) {
                None => true,
                Some(Presence::Seen) => false,
                Some(Presence::Unseen { file: known, .. }) => file.id < *known,
            };
            if is_earliest_unseen {
                let cause = file.plan.never_seen(index, &file.header);
                let unseen = Presence::Unseen {
                    file: file.id,
                    error: format!("{}: {cause}", file.origin.name()),
                };
                presence.insert(name, unseen);
            }
        }
    }

    /// The error for a field that no row of any file has had. It is most likely mistyped.
    pub(super) fn unseen_field(&self) -> Option<String> {
        for presence in lock(&self.presence).values() {
            if let Presence::Unseen { error, .. } = presence {
                return Some(error.clone());
            }
        }
        None
    }

    /// Like [`Self::unseen_field`], for the streams that are still being read.
    pub(super) fn field_unseen_in_streams(&self) -> Option<String> {
        for (queue, input) in self.queues.iter().zip(&self.job.inputs) {
            let Some(slot) = lock(queue).unattended() else {
                continue;
            };
            if let State::Open(file) = &*lock(&slot.state)
                && file.header.naming != Naming::Unknown
                && matches!(input.size(), Ok(None))
            {
                let mut fields = 0..file.plan.asked_names().count();
                if let Some(unseen) = fields.find(|&index| !file.source.has_seen(index)) {
                    let cause = file.plan.never_seen(unseen, &file.header);
                    return Some(format!("{}: {cause}", file.origin.name()));
                }
            }
        }
        None
    }

    pub(super) fn is_wanted(&self, file: FileId) -> bool {
        file.to_bits() < self.first_failed.load(Relaxed)
    }

    /// Whether a filter has left out some file for its path.
    pub(super) fn has_pruned(&self) -> bool {
        self.has_pruned.load(Relaxed)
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
