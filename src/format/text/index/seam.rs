//! Proves where each chunk's first whole record starts.
//!
//! A value cannot be taken out of a sketch, so no row counts before its start is certain. A worker
//! indexes its chunk from a guessed start, then takes its turn at the seam: it receives the
//! unfinished record that the chunks before left over, finishes it with the first bytes of its own,
//! and so learns the true start. If the guess was wrong it indexes again. It leaves its own
//! unfinished record for the next chunk, and only then goes on to count.
//!
//! The first chunk's start is known, so by induction the records are those of a serial parse.

use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memchr2;

use super::machine::ParseState;
use super::nul_runs::{self, NulFilter};
use super::unfinished::{Unfinished, record_end, seems_quoted};
use super::{Dialect, Index, Indexer, Piece, Turns};
use crate::base::findings::{Findings, Kind, Place, Position};
use crate::format::text::lines::count_line_ends;
use crate::storage::{Chunk, NulRuns, has_nul_run};

/// Joins the chunks of one text. All its workers share it.
pub(crate) struct Seam {
    indexer: Indexer,
    max_record_bytes: usize,
    turns: Turns<Handoff>,
    /// Set by the first wrong guess. Until then the first line end is the best guess and the
    /// cheapest.
    has_quoted_line_ends: AtomicBool,
    /// Set if the text ends where a plan has cut its file, at this offset.
    pub(crate) cut: Option<u64>,
    /// A last line without a line end is left for [`Seam::take_last_line`].
    pub(crate) holds_last_line: bool,
}

/// What each chunk passes to the next.
struct Handoff {
    unfinished: Unfinished,
    /// Where the next chunk starts, in the text without its runs of NULs.
    next: Piece<'static>,
    nul_filter: NulFilter,
    /// The input ended or failed. Later chunks are dropped.
    is_closed: bool,
}

/// The proven contents of a chunk.
pub(crate) struct Proven<'a> {
    /// The record from earlier chunks that this one's first bytes complete. It has no index yet.
    pub(crate) first: Option<Piece<'a>>,
    /// The whole chunk. The index covers its whole records after `first`.
    pub(crate) body: Piece<'a>,
    /// The last record of the input, if it had no line end. It has no index yet.
    pub(crate) last: Option<Piece<'a>>,
}

/// A worker's buffers for the text that is put together at a seam.
#[derive(Default)]
pub(crate) struct SeamBuffers {
    first_record: Vec<u8>,
    last_record: Vec<u8>,
    without_nuls: Vec<u8>,
}

/// What a worker finds out about its chunk before its turn.
#[derive(Clone, Copy)]
struct Preview {
    /// Where the first whole record seems to start. The index was made from there.
    start: Option<usize>,
    /// The chunk has a run of NULs, or ends in what may be the start of one.
    may_have_nul_run: bool,
}

impl Seam {
    /// `start` describes the first byte of the first chunk, and has no bytes itself. No chunk is
    /// longer than `max_record_bytes`.
    pub(crate) fn new(indexer: Indexer, max_record_bytes: usize, start: Piece<'static>) -> Self {
        let handoff = Handoff {
            unfinished: Unfinished::new(start, Vec::new()),
            next: start,
            nul_filter: NulFilter::default(),
            is_closed: false,
        };
        Self {
            indexer,
            max_record_bytes,
            turns: Turns::new(handoff),
            has_quoted_line_ends: AtomicBool::new(false),
            cut: None,
            holds_last_line: false,
        }
    }

    pub(crate) fn indexer(&self) -> &Indexer {
        &self.indexer
    }

    /// Fills `index` with the chunk's whole records. Returns `None` if nothing in the chunk may
    /// count, because of a fault in it or before it.
    ///
    /// Every chunk that was claimed must come here, or the ones after it wait for ever.
    pub(crate) fn cross<'a>(
        &self,
        chunk: Chunk<'a>,
        index: &mut Index,
        buffers: &'a mut SeamBuffers,
        findings: &mut Findings,
    ) -> Option<Proven<'a>> {
        let preview = self.preview(chunk.bytes, index);
        self.turns.take(chunk.number, move |handoff| {
            self.prove(handoff, chunk, preview, index, buffers, findings)
        })
    }

    /// Whether a line has been held. Ask once all chunks have crossed.
    pub(crate) fn has_last_line(&self) -> bool {
        self.turns
            .after_all(|handoff| !handoff.is_closed && handoff.has_one_open_line())
    }

    /// The line that has been held, in `buffer`. `None` if it has a fault.
    pub(crate) fn take_last_line<'a>(
        &self,
        buffer: &'a mut Vec<u8>,
        findings: &mut Findings,
    ) -> Option<Piece<'a>> {
        self.turns
            .after_all(|handoff| handoff.finish(&self.indexer.dialect, buffer, findings))
    }

    /// Indexes `text` from a guessed start. This is most of the work, and needs no turn.
    fn preview(&self, text: &[u8], index: &mut Index) -> Preview {
        let start = self.guess_start(text);
        self.index_from(text, start, index);
        // The index has ruled out NULs in plain text, which spares a pass over it.
        let unchecked = if index.is_plain_ascii {
            &text[..start.unwrap_or(text.len())]
        } else {
            text
        };
        let has_nuls = has_nul_run(unchecked) || text.ends_with(&[0]);
        Preview {
            start,
            may_have_nul_run: has_nuls && !self.indexer.dialect.delimiter.contains(&0),
        }
    }

    /// The offset just past the first byte that seems to end a record.
    fn guess_start(&self, text: &[u8]) -> Option<usize> {
        let line_end = memchr2(b'\n', b'\r', text)?;
        let dialect = &self.indexer.dialect;
        if self.has_quoted_line_ends.load(Ordering::Relaxed)
            && seems_quoted(dialect, &text[line_end..])
        {
            return record_end(dialect, text, line_end + 1, &mut ParseState::Quoted);
        }
        Some(line_end + 1)
    }

    /// `start` is `None` if no record starts in `text`, and then the index is empty.
    fn index_from(&self, text: &[u8], start: Option<usize>, index: &mut Index) {
        let start = start.unwrap_or(text.len());
        let after_cr = text[..start].ends_with(b"\r");
        self.indexer.index(text, start, after_cr, index);
    }

    /// The chunk's turn: finds the true start, corrects the index, and updates the handoff.
    fn prove<'a>(
        &self,
        handoff: &mut Handoff,
        chunk: Chunk<'a>,
        mut preview: Preview,
        index: &mut Index,
        buffers: &'a mut SeamBuffers,
        findings: &mut Findings,
    ) -> Option<Proven<'a>> {
        if handoff.is_closed {
            return None;
        }
        let dialect = &self.indexer.dialect;
        let mut text = chunk.bytes;
        let mut runs = NulRuns::default();
        if preview.may_have_nul_run || handoff.nul_filter != NulFilter::AfterText {
            buffers.without_nuls.clear();
            runs = handoff.nul_filter.copy(text, &mut buffers.without_nuls);
            if chunk.end.is_some() {
                handoff.nul_filter.flush(&mut buffers.without_nuls);
            }
            text = &buffers.without_nuls;
            preview = self.preview(text, index);
        }
        let body = handoff.next.with(text);

        let start = handoff.unfinished.extend(dialect, text);
        let line_end_bytes = usize::from(start.is_some());
        if handoff.unfinished.bytes.len() - line_end_bytes > self.max_record_bytes {
            let cause = self.describe_long_record(&handoff.unfinished);
            handoff.fail(findings, cause);
            return None;
        }
        if start != preview.start {
            self.has_quoted_line_ends.store(true, Ordering::Relaxed);
            self.index_from(text, start, index);
        }
        if runs.count > 0 {
            let position = handoff.before_record_at(runs.first, body, start, index);
            nul_runs::report(runs, body, position, findings);
        }

        let first = handoff.advance(body, start, index, &mut buffers.first_record);
        let last = match chunk.end {
            None => None,
            // The next shard has taken a record to start there.
            Some(Ok(()))
                if let Some(cut) = self.cut
                    && !handoff.unfinished.bytes.is_empty() =>
            {
                let cause = format!(
                    "the plan cuts the file within this row, after byte {cut}; make it again with --cuts scan \
                     or --cuts none, and run all its shards again"
                );
                handoff.fail(findings, cause);
                None
            }
            Some(Ok(())) if self.holds_last_line && handoff.has_one_open_line() => None,
            Some(Ok(())) => handoff.finish(dialect, &mut buffers.last_record, findings),
            Some(Err(cause)) => {
                handoff.fail(findings, cause.to_string());
                None
            }
        };
        Some(Proven { first, body, last })
    }

    fn describe_long_record(&self, record: &Unfinished) -> String {
        let limit = self.max_record_bytes;
        let hint = if record.state == ParseState::Quoted {
            "; a quote in it may never be closed"
        } else {
            ""
        };
        format!("the record is longer than --max-record-size ({limit} bytes){hint}")
    }
}

impl Handoff {
    /// The position just before the record that holds offset `at` of `body`. A warning placed there
    /// comes before all findings about that record, which may end only in a later chunk.
    fn before_record_at(
        &self,
        at: usize,
        body: Piece,
        start: Option<usize>,
        index: &Index,
    ) -> Position {
        let mut position = self.unfinished.start.position;
        if start.is_some()
            && let Some(end) = index.record_end_before(body.bytes, at)
        {
            position = body.position_at(end + 1);
        }
        position.offset = position.offset.saturating_sub(1);
        position
    }

    /// Moves past `body`, which `index` covers from `start` on. If there is a start, returns the
    /// record that ends there, held in `buffer`, and keeps the end of `body` as the next one.
    fn advance<'a>(
        &mut self,
        body: Piece,
        start: Option<usize>,
        index: &Index,
        buffer: &'a mut Vec<u8>,
    ) -> Option<Piece<'a>> {
        let text = body.bytes;
        self.next.position = body.position_at(text.len());
        self.next.line = body.line_at(start.unwrap_or(text.len())) + index.line_ends;
        if let Some(&last) = text.last() {
            self.next.after_cr = last == b'\r';
        }
        // Without a start, the whole chunk has gone into the unfinished record.
        start?;

        let tail = &text[index.end..];
        let next = Piece {
            bytes: tail,
            position: body.position_at(index.end),
            line: self.next.line - count_line_ends(tail, false),
            after_cr: text[index.end - 1] == b'\r',
        };
        Some(self.unfinished.replace(next, buffer))
    }

    /// An unfinished record of several lines may be a stray quote that has swallowed whole rows.
    fn has_one_open_line(&self) -> bool {
        let record = &self.unfinished.bytes;
        !record.is_empty() && memchr2(b'\n', b'\r', record).is_none()
    }

    /// Ends the input with an error at the unfinished record.
    fn fail(&mut self, findings: &mut Findings, cause: String) {
        self.is_closed = true;
        let place = Place::Line(self.unfinished.start.line);
        findings.add(Kind::FATAL, self.unfinished.start.position, || {
            (place, cause)
        });
    }

    /// Ends the input. Returns its last record, held in `buffer`, if that had no line end.
    fn finish<'a>(
        &mut self,
        dialect: &Dialect,
        buffer: &'a mut Vec<u8>,
        findings: &mut Findings,
    ) -> Option<Piece<'a>> {
        self.is_closed = true;
        if self.unfinished.bytes.is_empty() {
            return None;
        }
        if self.unfinished.extend(dialect, b"\n").is_some() {
            return Some(self.unfinished.replace(Piece::default(), buffer));
        }
        let cause = if self.unfinished.state == ParseState::Quoted {
            "a quote in this row is never closed; --no-quotes reads quotes as data"
        } else {
            "the input ends with an escape character"
        };
        self.fail(findings, cause.to_owned());
        None
    }
}
