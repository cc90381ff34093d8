//! A chunk's turn: learns where its records start, and finishes the one that spans the seam.

use super::brackets::Brackets;
use super::framer::{Cuts, Framer};
use super::outline::Sequence;
use super::run::RecordRun;
use crate::base::findings::{Findings, Kind, Place, Position};
use crate::column::{Locator, RowId};
use crate::format::text::index::Piece;
use crate::storage::Chunk;

/// What each chunk passes to the next.
pub(crate) struct DocumentSeam {
    framer: Framer,
    /// The text after the last whole record.
    unfinished: Joined,
    /// Where the next chunk starts.
    next: Piece<'static>,
    max_record_bytes: usize,
    /// The input ended or failed. Later chunks are dropped.
    is_closed: bool,
}

/// A run that was copied together from several chunks.
#[derive(Default)]
pub(super) struct Joined {
    bytes: Vec<u8>,
    start: Piece<'static>,
    /// How it goes on from the text before it. `None` if it is not in use.
    run: Option<RecordRun>,
}

/// One worker's view of its chunk. It is reused for every chunk.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(super) brackets: Brackets,
    pub(super) line_ends: u64,
    pub(super) cuts: Cuts,
    /// The record from earlier chunks that this one's first bytes complete.
    pub(super) first: Joined,
    /// What is left at the end of the input, or at a fault.
    pub(super) last: Joined,
    /// `last` is known to lack its end, and that has been reported.
    pub(super) is_last_cut: bool,
}

impl Joined {
    /// Its text and its one run, if it is in use.
    pub(super) fn stretch(&self) -> Option<(Stretch<'_>, RecordRun)> {
        let run = RecordRun {
            range: 0..self.bytes.len(),
            ..self.run.clone()?
        };
        Some((Stretch(self.start.with(&self.bytes)), run))
    }

    /// Moves its contents to `other`, and keeps that one's allocation.
    fn move_to(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        self.bytes.clear();
        self.run = None;
    }
}

impl DocumentSeam {
    /// `records` is the path of the arrays that hold the rows, if they are not at the top. `start`
    /// describes the first byte of the first chunk.
    pub(crate) fn new(
        records: Option<String>,
        start: Piece<'static>,
        max_record_bytes: usize,
    ) -> Self {
        Self {
            framer: Framer::new(records),
            unfinished: Joined::default(),
            next: Piece {
                after_cr: false,
                ..start
            },
            max_record_bytes,
            is_closed: false,
        }
    }

    /// Cuts the chunk into runs. Returns its text, or `None` if a fault came before it.
    pub(super) fn cross<'a>(
        &mut self,
        chunk: Chunk<'a>,
        work: &mut Workspace,
        findings: &mut Findings,
    ) -> Option<Stretch<'a>> {
        if self.is_closed {
            return None;
        }
        let text = chunk.bytes;
        let body = Stretch(self.next.with(text));
        self.next.position = body.0.position_at(text.len());
        self.next.line += work.line_ends;
        if work.brackets.start != self.framer.strings {
            work.brackets.find(text, self.framer.strings);
        }
        let outcome = self.framer.cut(text, &work.brackets, &mut work.cuts);

        work.first.run = None;
        work.last.run = None;
        work.is_last_cut = false;
        if let Some(run) = &work.cuts.first {
            self.unfinished
                .bytes
                .extend_from_slice(&text[run.range.clone()]);
            self.unfinished.move_to(&mut work.first);
        }
        if let Some(run) = &work.cuts.unfinished {
            self.keep(body, run);
        }

        if let Err(fault) = outcome {
            body.fail(fault.at, fault.cause.to_owned(), findings);
        } else if let Some(cause) = self.objection(chunk.end.as_ref(), work) {
            body.fail(text.len(), cause, findings);
            work.is_last_cut = true;
        } else if chunk.end.is_none() {
            return Some(body);
        }
        self.is_closed = true;
        // A stray quote or bracket in it may be the true cause, so it is parsed in any case.
        self.unfinished.move_to(&mut work.last);
        Some(body)
    }

    /// Adds the end of a chunk to the unfinished text.
    fn keep(&mut self, body: Stretch, run: &RecordRun) {
        let rest = &body.0.bytes[run.range.clone()];
        if self.unfinished.run.is_none() {
            self.unfinished.start.position = body.0.position_at(run.range.start);
            self.unfinished.start.line = self.next.line - count_line_feeds(rest);
            self.unfinished.run = Some(run.clone());
        }
        self.unfinished.bytes.extend_from_slice(rest);
    }

    /// Why the reading fails at the end of this chunk, if it does.
    fn objection(&self, end: Option<&std::io::Result<()>>, work: &Workspace) -> Option<String> {
        let first_bytes = if work.first.run.is_some() {
            work.first.bytes.len()
        } else {
            0
        };
        if first_bytes.max(self.unfinished.bytes.len()) > self.max_record_bytes {
            let is_document = self
                .unfinished
                .run
                .as_ref()
                .is_some_and(|run| run.sequence == Sequence::Documents);
            let remedy = if is_document {
                "; if the rows are in an array within it, name that with --records"
            } else {
                ""
            };
            return Some(format!(
                "a JSON value is longer than --max-record-size{remedy}"
            ));
        }
        if let Err(cause) = end? {
            return Some(cause.to_string());
        }
        if let Some(cause) = self.framer.objection_to_end() {
            return Some(cause.to_owned());
        }
        self.framer.objection_to_path()
    }
}

/// With no early exit and a narrow sum, this compiles to vector code.
pub(super) fn count_line_feeds(text: &[u8]) -> u64 {
    let in_block = |block: &[u8]| {
        block
            .iter()
            .map(|&byte| u8::from(byte == b'\n'))
            .sum::<u8>()
    };
    text.chunks(224)
        .map(|block| u64::from(in_block(block)))
        .sum()
}

/// Within a first line that is longer than this, a byte's number tells more than the line's.
const LONG_LINE_BYTES: u64 = 1000;

/// Some text of a document, which may be all on one line.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a>(pub(super) Piece<'a>);

impl Stretch<'_> {
    fn place_at(&self, at: usize) -> Place {
        let offset = self.0.position_at(at).offset;
        match self.0.line_at(at) {
            1 if offset >= LONG_LINE_BYTES => Place::Byte(offset + 1),
            line => Place::Line(line),
        }
    }

    /// Records a fault at `at` that ends the run.
    pub(super) fn fail(&self, at: usize, cause: String, findings: &mut Findings) {
        findings.add(Kind::FATAL, self.0.position_at(at), || {
            (self.place_at(at), cause)
        });
    }
}

/// A row is known by the offset of its first byte.
impl Locator for Stretch<'_> {
    fn position(&self, row: RowId) -> Position {
        self.0.position_at(row as usize)
    }

    fn place(&self, row: RowId) -> Place {
        self.place_at(row as usize)
    }
}
