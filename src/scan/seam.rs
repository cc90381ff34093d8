//! Proves where each chunk's first whole record starts.
//!
//! A sketch cannot forget, so nothing in a chunk may count on a guess. A worker indexes its chunk from a guessed
//! start, then takes its turn at the seam: it receives the unfinished record that the chunks before left over,
//! finishes it with the first bytes of its own, and so learns the true start. If the guess was wrong it indexes
//! again. It leaves its own unfinished record for the next chunk, and only then goes on to count.
//!
//! The first chunk's start is known, so by induction the records are those of a serial parse.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use memchr::{memchr, memchr2};

use super::machine::{self, State};
use super::{Dialect, Index, Indexer, Piece, count_line_ends, is_line_end};
use crate::findings::{Findings, Kind, Position};
use crate::source::Chunk;
use crate::sys::lock;

/// The turn usually comes within a microsecond or two, and waking from sleep takes fifty.
const SPINS: u32 = 2000;
/// How far into a chunk quotes are searched for a sign of whether it starts inside one.
const GUESS_BYTES: usize = 16 << 10;

pub(crate) struct Seam {
    indexer: Indexer,
    max_record: usize,
    /// The number of the chunk whose turn it is.
    turn: AtomicU64,
    baton: Mutex<Baton>,
    turn_changed: Condvar,
    /// Set by the first wrong guess. Until then the first line end is the best guess and the cheapest.
    has_quoted_line_ends: AtomicBool,
}

/// What each chunk passes to the next.
struct Baton {
    unfinished: Unfinished,
    /// The line on which the next chunk starts.
    line: u64,
    after_cr: bool,
    /// The input ended or failed. Later chunks are dropped.
    is_closed: bool,
    sleepers: usize,
}

#[derive(Default)]
struct Unfinished {
    bytes: Vec<u8>,
    /// How much the machine has parsed, and its state there.
    parsed: usize,
    state: State,
    position: Position,
    line: u64,
    after_cr: bool,
}

/// The proven contents of a chunk.
pub(crate) struct Proven<'a> {
    /// The record that ends at the chunk's start, if one does. It has no index yet.
    pub(crate) first: Option<Piece<'a>>,
    /// The whole chunk. The index covers its whole records after `first`.
    pub(crate) body: Piece<'a>,
    /// The last record of the input, if it had no line end. It has no index yet.
    pub(crate) last: Option<Piece<'a>>,
}

/// A worker's room for the records that are put together at a seam.
pub(crate) type Spare = [Vec<u8>; 2];

impl Seam {
    /// `start` describes the first byte of the first chunk. No chunk is longer than `max_record`.
    pub(crate) fn new(indexer: Indexer, max_record: usize, start: Piece) -> Self {
        let Piece { position, line, after_cr, .. } = start;
        let unfinished = Unfinished { position, line, after_cr, ..Unfinished::default() };
        Self {
            indexer,
            max_record,
            turn: AtomicU64::new(0),
            baton: Mutex::new(Baton { unfinished, line, after_cr, is_closed: false, sleepers: 0 }),
            turn_changed: Condvar::new(),
            has_quoted_line_ends: AtomicBool::new(false),
        }
    }

    pub(crate) fn indexer(&self) -> &Indexer {
        &self.indexer
    }

    /// Every chunk that was claimed must come here, or the ones after it wait for ever.
    pub(crate) fn cross<'a>(
        &self,
        chunk: Chunk<'a>,
        index: &mut Index,
        spare: &'a mut Spare,
        findings: &mut Findings,
    ) -> Option<Proven<'a>> {
        let guess = self.guess_start(chunk.bytes);
        self.index_from(chunk.bytes, guess, index);

        let mut baton = self.wait_for(chunk.number);
        let proven = if baton.is_closed { None } else { self.prove(&mut baton, chunk, guess, index, spare, findings) };
        self.turn.fetch_add(1, Ordering::Release);
        let has_sleepers = baton.sleepers > 0;
        drop(baton);
        if has_sleepers {
            self.turn_changed.notify_all();
        }
        proven
    }

    fn index_from(&self, text: &[u8], start: Option<usize>, index: &mut Index) {
        let start = start.unwrap_or(text.len());
        self.indexer.index(text, start, text[..start].ends_with(b"\r"), index);
    }

    fn wait_for(&self, number: u64) -> MutexGuard<'_, Baton> {
        let is_due = || self.turn.load(Ordering::Acquire) == number;
        for _ in (0..SPINS).take_while(|_| !is_due()) {
            std::hint::spin_loop();
        }
        let mut baton = lock(&self.baton);
        while !is_due() {
            baton.sleepers += 1;
            baton = self.turn_changed.wait(baton).unwrap_or_else(PoisonError::into_inner);
            baton.sleepers -= 1;
        }
        baton
    }

    fn prove<'a>(
        &self,
        baton: &mut Baton,
        chunk: Chunk<'a>,
        guess: Option<usize>,
        index: &mut Index,
        [spare_first, spare_last]: &'a mut Spare,
        findings: &mut Findings,
    ) -> Option<Proven<'a>> {
        let (text, dialect) = (chunk.bytes, &self.indexer.dialect);
        let position = Position { offset: chunk.offset, ..baton.unfinished.position };
        let body = Piece { bytes: text, position, line: baton.line, after_cr: baton.after_cr };
        let start = baton.unfinished.extend(dialect, text);
        if baton.unfinished.bytes.len() - usize::from(start.is_some()) > self.max_record {
            let cause =
                if baton.unfinished.state == State::Quoted { "; a quote in it may never be closed" } else { "" };
            let limit = self.max_record;
            baton.fail(findings, format!("the record is longer than --max-record-size ({limit} bytes){cause}"));
            return None;
        }
        if start != guess {
            self.has_quoted_line_ends.store(true, Ordering::Relaxed);
            self.index_from(text, start, index);
        }

        baton.line = body.line_at(start.unwrap_or(text.len())) + index.line_ends;
        baton.after_cr = text.last().map_or(baton.after_cr, |&last| last == b'\r');
        let first = start.map(|_| {
            let tail = &text[index.end..];
            let line = baton.line - count_line_ends(tail, false);
            let next = Piece {
                bytes: tail,
                position: body.position_at(index.end),
                line,
                after_cr: text[index.end - 1] == b'\r',
            };
            baton.unfinished.replace(next, spare_first)
        });
        let last = match chunk.end {
            None => None,
            Some(Ok(())) => baton.finish(dialect, spare_last, findings),
            Some(Err(cause)) => {
                baton.fail(findings, cause.to_string());
                None
            }
        };
        Some(Proven { first, body, last })
    }

    /// The offset just past the first byte that seems to end a record.
    fn guess_start(&self, text: &[u8]) -> Option<usize> {
        let start = memchr2(b'\n', b'\r', text)? + 1;
        let dialect = &self.indexer.dialect;
        if self.has_quoted_line_ends.load(Ordering::Relaxed) && seems_quoted(dialect, &text[start - 1..]) {
            return record_end(dialect, text, start, &mut State::Quoted);
        }
        Some(start)
    }
}

impl Baton {
    fn fail(&mut self, findings: &mut Findings, cause: String) {
        self.is_closed = true;
        findings.add(Kind::Fatal, self.unfinished.position, || (Some(self.unfinished.line), cause));
    }

    fn finish<'a>(&mut self, dialect: &Dialect, spare: &'a mut Vec<u8>, findings: &mut Findings) -> Option<Piece<'a>> {
        self.is_closed = true;
        if self.unfinished.bytes.is_empty() {
            return None;
        }
        if self.unfinished.extend(dialect, b"\n").is_some() {
            return Some(self.unfinished.replace(Piece::default(), spare));
        }
        let cause = match self.unfinished.state {
            State::Quoted => "a quote in this row is never closed; --no-quotes reads quotes as data",
            _ => "the input ends with an escape character",
        };
        self.fail(findings, cause.to_owned());
        None
    }
}

impl Unfinished {
    /// Takes bytes from `text` up to the record's end. Returns how many, or `None` if it took all and needs more.
    fn extend(&mut self, dialect: &Dialect, text: &[u8]) -> Option<usize> {
        let mut taken = 0;
        while let Some(line) = memchr2(b'\n', b'\r', &text[taken..]) {
            self.bytes.extend_from_slice(&text[taken..=taken + line]);
            taken += line + 1;
            let from = std::mem::replace(&mut self.parsed, self.bytes.len());
            if record_end(dialect, &self.bytes, from, &mut self.state).is_some() {
                return Some(taken);
            }
        }
        self.bytes.extend_from_slice(&text[taken..]);
        None
    }

    /// Hands over the finished record by way of `spare`, and starts the next with `next`.
    fn replace<'a>(&mut self, next: Piece, spare: &'a mut Vec<u8>) -> Piece<'a> {
        let Piece { position, line, after_cr, .. } = next;
        spare.clear();
        spare.extend_from_slice(next.bytes);
        let next = Self { bytes: std::mem::take(spare), position, line, after_cr, ..Self::default() };
        let Self { bytes, position, line, after_cr, .. } = std::mem::replace(self, next);
        *spare = bytes;
        Piece { bytes: spare, position, line, after_cr }
    }
}

/// Parses line by line from `from`. Returns the offset just past the first byte that ends a record.
fn record_end(dialect: &Dialect, text: &[u8], mut from: usize, state: &mut State) -> Option<usize> {
    loop {
        let end = from + memchr2(b'\n', b'\r', &text[from..])? + 1;
        let mut marks = [dialect.quote, dialect.escape].into_iter().flatten();
        if marks.any(|mark| memchr(mark, &text[from..end]).is_some()) {
            *state = machine::run(dialect, &text[..end], from, *state, |_, _| {});
        } else if *state != State::Quoted {
            *state = State::RecordStart;
        }
        if *state == State::RecordStart {
            return Some(end);
        }
        from = end;
    }
}

/// Whether the line end that `text` starts with seems to be inside a quoted field.
///
/// An odd run of quotes with a field end on just one side tells which way it turns. The runs before it give the rest.
fn seems_quoted(dialect: &Dialect, text: &[u8]) -> bool {
    let Some(quote) = dialect.quote else { return false };
    let text = &text[..text.len().min(GUESS_BYTES)];
    let ends_field = |byte: u8| is_line_end(byte) || dialect.delimiter.contains(&byte);
    let (mut at, mut has_toggled) = (1, false);
    while let Some(found) = memchr(quote, &text[at..]) {
        let first = at + found;
        at = first + text[first..].iter().take_while(|&&byte| byte == quote).count();
        if (at - first) % 2 == 1 {
            match (ends_field(text[first - 1]), text.get(at).map(|&next| ends_field(next))) {
                (true, Some(false)) => return has_toggled,
                (false, Some(true)) => return !has_toggled,
                _ => has_toggled = !has_toggled,
            }
        }
    }
    false
}
