//! Shares out the files of one input among the workers. Only an archive has more than one.
//!
//! A worker takes the next member, so that members go side by side and each worker has one open.
//! When there is none, or the archive's stream is in use, it joins in on one that is being read.

use std::io;
use std::sync::{Arc, Mutex};

use super::file::OpenFile;
use super::job::Job;
use crate::base::findings::FileId;
use crate::format;
use crate::storage::{Member, Members};

/// The files of one input that are not finished.
pub(super) struct Queue {
    supply: Supply,
    /// What the next member will be known by.
    pub(super) next_id: FileId,
    /// The files that have been handed out and are not exhausted, in order.
    started: Vec<Arc<Slot>>,
}

/// Where further files come from.
enum Supply {
    Unopened,
    Open(Box<Members>),
    Ended,
}

/// A file that has been handed out. Each worker at it holds a reference, and so does its queue.
pub(super) struct Slot {
    pub(super) id: FileId,
    /// The next member can be had only once this one is exhausted.
    blocks_next: bool,
    pub(super) state: Mutex<State>,
}

/// How far a file has got.
pub(super) enum State {
    Unopened(Box<Member>),
    Open(Arc<OpenFile>),
    /// Some worker found nothing more to take. Others may still be at their last part.
    Exhausted,
}

impl Queue {
    /// `input` is the input's number in the job.
    pub(super) fn new(input: usize) -> Self {
        Self {
            supply: Supply::Unopened,
            next_id: FileId::first_of(input),
            started: Vec::new(),
        }
    }

    pub(super) fn is_unopened(&self) -> bool {
        matches!(self.supply, Supply::Unopened)
    }

    /// Leaves out the files that have not been handed out.
    pub(super) fn close(&mut self) {
        self.supply = Supply::Ended;
    }

    /// Takes the next member out of the input, which is opened if need be. An error is at
    /// `next_id`, leaves naming the input to the caller, and ends the supply.
    pub(super) fn next_member(&mut self, job: &Job) -> io::Result<Option<(FileId, Member)>> {
        let id = self.next_id;
        let mut members = match std::mem::replace(&mut self.supply, Supply::Ended) {
            Supply::Unopened => Box::new(format::members(&job.inputs[id.input()], &job.read)?),
            Supply::Open(members) => members,
            Supply::Ended => return Ok(None),
        };
        let Some(member) = members.next_member()? else {
            return Ok(None);
        };
        self.supply = Supply::Open(members);
        self.next_id = id.next_member();
        Ok(Some((id, member)))
    }

    /// Hands out the next member, unless one before it is in the way. Errors are as above.
    pub(super) fn start_next(&mut self, job: &Job) -> io::Result<Option<Arc<Slot>>> {
        if self.started.last().is_some_and(|slot| slot.blocks_next) {
            return Ok(None);
        }
        let Some((id, member)) = self.next_member(job)? else {
            return Ok(None);
        };
        let slot = Arc::new(Slot {
            id,
            blocks_next: member.blocks_next(),
            state: Mutex::new(State::Unopened(Box::new(member))),
        });
        self.started.push(Arc::clone(&slot));
        Ok(Some(slot))
    }

    /// Takes back a member from [`Self::next_member`] that has been opened.
    pub(super) fn put_back(&mut self, file: OpenFile) {
        self.started.push(Arc::new(Slot {
            id: file.id,
            blocks_next: file.blocks_next,
            state: Mutex::new(State::Open(Arc::new(file))),
        }));
    }

    /// A started file that no worker is at, as a pause leaves them.
    pub(super) fn unattended(&self) -> Option<Arc<Slot>> {
        let is_unattended = |slot: &&Arc<Slot>| Arc::strong_count(slot) == 1;
        self.started.iter().find(is_unattended).cloned()
    }

    /// The started file that the worker with this number should help with.
    pub(super) fn to_join(&self, worker: usize) -> Option<Arc<Slot>> {
        let index = worker.checked_rem(self.started.len())?;
        Some(Arc::clone(&self.started[index]))
    }

    pub(super) fn remove(&mut self, id: FileId) {
        self.started.retain(|slot| slot.id != id);
    }
}
