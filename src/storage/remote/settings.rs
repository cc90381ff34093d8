//! What a process settles once for all its requests, as it does the number of its threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::side_by_side::MAX_REQUESTS;
use crate::storage::extension;
use crate::storage::object::Object;

/// At 30 ms for a request, half of this keeps two cores busy.
const DEFAULT_ROOM_BYTES: u64 = 256 << 20;
const ROOM_BYTES_PER_THREAD: u64 = 32 << 20;
const MAX_ROOM_BYTES: u64 = 1 << 30;
const MIN_PIECE_BYTES: u64 = 128 << 10;
const MAX_PIECE_BYTES: u64 = 16 << 20;
/// A connection to a cloud is far slower than the network, so an object is cut into about so many pieces.
const PIECES_PER_OBJECT: u64 = 16;
/// But below this, a request costs more than its bytes.
const WORTHWHILE_PIECE_BYTES: u64 = 4 << 20;
/// As much as is read of a file to open it.
pub(super) const OPENING_BYTES: u64 = 1 << 20;

static IS_ANONYMOUS: AtomicBool = AtomicBool::new(false);
static ROOM_BYTES: AtomicU64 = AtomicU64::new(DEFAULT_ROOM_BYTES);

/// For `--anonymous`. Call it before the first request.
pub(crate) fn send_no_credentials() {
    IS_ANONYMOUS.store(true, Relaxed);
}

pub(crate) fn is_anonymous() -> bool {
    IS_ANONYMOUS.load(Relaxed)
}

/// The memory for bytes that are fetched before they are needed. One half is for the files that are
/// being read, and the other for those that are opened ahead.
#[derive(Clone, Copy)]
pub(crate) struct ReadAheadRoom(u64);

impl ReadAheadRoom {
    pub(crate) fn get() -> Self {
        Self(ROOM_BYTES.load(Relaxed))
    }

    /// It takes at most a quarter of `memory_bytes`.
    pub(crate) fn set(memory_bytes: usize, threads: usize) {
        let wanted =
            (ROOM_BYTES_PER_THREAD * threads as u64).clamp(DEFAULT_ROOM_BYTES, MAX_ROOM_BYTES);
        ROOM_BYTES.store(wanted.min(memory_bytes as u64 / 4), Relaxed);
    }

    pub(crate) fn bytes(self) -> usize {
        self.0 as usize
    }

    pub(super) fn half(self) -> u64 {
        self.0 / 2
    }

    /// The most that one request asks for, of an object of this size.
    pub(super) fn piece_bytes(self, size: u64) -> u64 {
        let most = (self.0 / 16).clamp(MIN_PIECE_BYTES, MAX_PIECE_BYTES);
        (size / PIECES_PER_OBJECT)
            .max(WORTHWHILE_PIECE_BYTES)
            .min(most)
    }

    /// How many of the first `objects` may wait for their turn once they are opened.
    pub(crate) fn count_files_that_fit<'o>(
        self,
        objects: impl Iterator<Item = &'o Object>,
    ) -> usize {
        let mut total = 0;
        let fits = |object: &&Object| {
            total += self.bytes_while_waiting(object);
            // A command may be a whole Java machine.
            total <= self.half() && !object.address().is_streamed()
        };
        objects.take(MAX_REQUESTS).take_while(fits).count()
    }

    /// It is an estimate, since only the name and the size are known.
    fn bytes_while_waiting(self, object: &Object) -> u64 {
        const OVERHEAD_BYTES: u64 = 128 << 10;
        /// A decoder, and the sample that it has made.
        const DECODER_BYTES: u64 = 3 << 20;
        /// A small zip archive or workbook is held whole, and the workbook as text too.
        const USUAL_EXPANSION: u64 = 8;
        const MAX_EXPANDED_BYTES: u64 = 32 << 20;

        let size = object.size().unwrap_or(u64::MAX);
        // Its sample, the piece that it is at, and one ahead.
        let fetched = size.min(OPENING_BYTES + 2 * self.piece_bytes(size));
        if extension::is_of_plain_file(object.file_name()) {
            return fetched + OVERHEAD_BYTES;
        }
        fetched + DECODER_BYTES + size.saturating_mul(USUAL_EXPANSION).min(MAX_EXPANDED_BYTES)
    }
}
