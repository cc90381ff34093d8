//! Overlaps the waits of many small requests.

use std::sync::Mutex;
use std::thread;

use crate::base::sys::{self, lock};
use crate::storage::address::Address;

/// So many requests may be under way at once.
pub(crate) const MAX_REQUESTS: usize = 64;
/// A command takes far more memory than a request.
const MAX_COMMANDS: usize = 4;

/// The outcome of `work` for each address, in order. Remote ones are worked on by several threads.
pub(crate) fn side_by_side<T: Send>(
    addresses: &[Address],
    work: impl Fn(&Address) -> T + Sync,
) -> Vec<T> {
    let remote_count = addresses
        .iter()
        .filter(|address| address.is_remote())
        .count();
    if remote_count < 2 || !sys::memory::can_spare_thread() {
        return addresses.iter().map(work).collect();
    }
    let queue = Mutex::new(addresses.iter().enumerate());
    let outcomes = Mutex::new(Vec::new());
    let next = || lock(&queue).next();
    let work_off_queue = || {
        while let Some((index, address)) = next() {
            let outcome = work(address);
            lock(&outcomes).push((index, outcome));
        }
    };
    let most = if addresses.iter().any(Address::is_streamed) {
        MAX_COMMANDS
    } else {
        MAX_REQUESTS
    };
    thread::scope(|scope| {
        for _ in 1..remote_count.min(most) {
            // The work gets done without it too.
            thread::Builder::new()
                .spawn_scoped(scope, work_off_queue)
                .ok();
        }
        work_off_queue();
    });
    let mut outcomes = std::mem::take(&mut *lock(&outcomes));
    outcomes.sort_by_key(|&(index, _)| index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}
