//! Lets numbered chunks use some shared state one after another, in the order of their numbers.
//!
//! Workers get their chunks in order but finish them in any order. What must see the input in
//! order, such as a record that spans two chunks, is kept here.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::base::sys::lock;

/// How often a worker looks for its turn before it sleeps. The turn usually comes within a
/// microsecond or two, and waking from sleep takes fifty.
const SPINS: u32 = 2000;

/// A state of type `T`, at which each chunk has one turn. Chunk 0 goes first.
pub(crate) struct Turns<T> {
    /// The number of the chunk whose turn it is. It changes only while `shared` is locked, so a
    /// worker that is about to sleep cannot miss the change.
    current: AtomicU64,
    shared: Mutex<Shared<T>>,
    turn_changed: Condvar,
}

/// What the lock guards.
struct Shared<T> {
    state: T,
    /// How many workers are asleep. Usually none is, which saves the system call that wakes them.
    sleepers: usize,
}

impl<T> Turns<T> {
    pub(crate) fn new(state: T) -> Self {
        Self {
            current: AtomicU64::new(0),
            shared: Mutex::new(Shared { state, sleepers: 0 }),
            turn_changed: Condvar::new(),
        }
    }

    /// Waits until all chunks before `number` have had their turn, runs `action` on the state, and
    /// passes the turn on.
    ///
    /// Every number from 0 up must come here exactly once, or the ones after it wait for ever.
    pub(crate) fn take<R>(&self, number: u64, action: impl FnOnce(&mut T) -> R) -> R {
        let mut shared = self.wait_for(number);
        let result = action(&mut shared.state);
        self.current.fetch_add(1, Ordering::Release);
        let has_sleepers = shared.sleepers > 0;
        drop(shared);
        if has_sleepers {
            self.turn_changed.notify_all();
        }
        result
    }

    /// Runs `action` on the state, once every chunk has had its turn.
    pub(crate) fn after_all<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        action(&mut lock(&self.shared).state)
    }

    fn wait_for(&self, number: u64) -> MutexGuard<'_, Shared<T>> {
        for _ in 0..SPINS {
            if self.is_due(number) {
                break;
            }
            std::hint::spin_loop();
        }
        let mut shared = lock(&self.shared);
        while !self.is_due(number) {
            shared.sleepers += 1;
            shared = self
                .turn_changed
                .wait(shared)
                .unwrap_or_else(PoisonError::into_inner);
            shared.sleepers -= 1;
        }
        shared
    }

    fn is_due(&self, number: u64) -> bool {
        self.current.load(Ordering::Acquire) == number
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::{Turns, lock};

    #[test]
    fn turns_follow_the_numbers_whichever_thread_comes_first() {
        let turns = &Turns::new(Vec::new());
        thread::scope(|scope| {
            for number in (0..8).rev() {
                scope.spawn(move || turns.take(number, |order| order.push(number)));
            }
        });
        let order = turns.take(8, std::mem::take);
        assert_eq!(order, [0, 1, 2, 3, 4, 5, 6, 7]);
    }

    #[test]
    fn a_sleeping_worker_is_woken_for_its_turn() {
        let turns = Turns::new("nothing");
        thread::scope(|scope| {
            let second = scope.spawn(|| turns.take(1, |state| *state));
            while lock(&turns.shared).sleepers == 0 {
                thread::yield_now();
            }
            turns.take(0, |state| *state = "left by the first");
            assert_eq!(second.join().unwrap(), "left by the first");
        });
    }
}
