//! When a request is tried again, and when it is given up.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::failure::Failure;
use super::transport::{HAS_HAD_ANSWER, stall_timeout};

const MAX_TRIES: u32 = 10;
/// A server that has never answered is more likely misnamed than busy.
const MAX_TRIES_TO_CONNECT: u32 = 3;
const MAX_STALLS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// The failures since the last progress.
pub(super) struct Backoff {
    tries: u32,
    since: Instant,
}

impl Backoff {
    pub(super) fn new() -> Self {
        Self {
            tries: 0,
            since: Instant::now(),
        }
    }

    /// Waits until the next try, or fails if there is to be none.
    pub(super) async fn after(&mut self, failure: Failure) -> Result<(), Failure> {
        if !failure.is_transient() {
            return Err(failure);
        }
        self.tries += 1;
        let most_tries = match failure {
            Failure::Unreachable(_) if !HAS_HAD_ANSWER.load(Relaxed) => MAX_TRIES_TO_CONNECT,
            _ => MAX_TRIES,
        };
        if self.tries >= most_tries || self.since.elapsed() >= MAX_STALLS * stall_timeout() {
            return Err(Failure::Fatal(format!(
                "{failure}; gave up after {} tries",
                self.tries
            )));
        }
        let pause = (FIRST_PAUSE * 2u32.pow(self.tries - 1)).min(LONGEST_PAUSE);
        // Requests that failed together should not come again together.
        let percent = 50 + ahash::RandomState::new().hash_one(self.tries) % 51;
        tokio::time::sleep(pause * percent as u32 / 100).await;
        Ok(())
    }
}

/// Repeats a request whose answer is small enough to be fetched anew.
pub(super) async fn retried<T, F>(request: impl Fn() -> F) -> Result<T, Failure>
where
    F: Future<Output = Result<T, Failure>>,
{
    let mut backoff = Backoff::new();
    loop {
        match request().await {
            Ok(answer) => return Ok(answer),
            Err(failure) => backoff.after(failure).await?,
        }
    }
}
