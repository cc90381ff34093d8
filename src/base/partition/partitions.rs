//! The parts of a shared table, and their locks.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::sys::lock;

/// How many parts a shared table has. One byte of a hash picks among them.
pub(crate) const PARTITIONS: usize = 256;

/// One `T` for each partition, each behind its own lock.
pub(crate) struct Partitions<T>(Vec<Mutex<T>>);

impl<T> Partitions<T> {
    pub(crate) fn new(make: impl Fn() -> T) -> Self {
        Self((0..PARTITIONS).map(|_| Mutex::new(make())).collect())
    }

    /// There are [`PARTITIONS`] parts.
    pub(crate) fn of(parts: Vec<T>) -> Self {
        Self(parts.into_iter().map(Mutex::new).collect())
    }

    pub(crate) fn lock(&self, partition: usize) -> MutexGuard<'_, T> {
        lock(&self.0[partition])
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0
            .iter_mut()
            .map(|partition| partition.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}
