//! A chunk's turn: learns where its records start, and finishes the one that spans the seam.

use super::brackets::Brackets;
use super::framer::{Cuts, Framer};
use super::outline::Sequence;
use super::run::Run;
use super::stretch::Stretch;
use crate::base::findings::{Findings, Position};
use crate::format::text::index::Piece;
use crate::storage::Chunk;

/// What each chunk passes to the next.
pub(super) struct Handoff {
    framer: Framer,
    /// The text after the last whole record.
    unfinished: Joined,
    /// Where the next chunk starts.
    position: Position,
    line: u64,
    max_record_bytes: usize,
    /// The input ended or failed. Later chunks are dropped.
    is_closed: bool,
}

/// A run that was copied together from several chunks.
#[derive(Default)]
pub(super) struct Joined {
    bytes: Vec<u8>,
    position: Position,
    line: u64,
    /// How it goes on from the text before it. `None` if it is not in use.
    run: Option<Run>,
}

/// One worker's view of its chunk. It is reused for every chunk.
#[derive(Default)]
pub(super) struct Workspace {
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
    pub(super) fn stretch(&self) -> Option<(Stretch<'_>, Run)> {
        let run = Run {
            range: 0..self.bytes.len(),
            ..self.run.clone()?
        };
        let piece = Piece {
            bytes: &self.bytes,
            position: self.position,
            line: self.line,
            after_cr: false,
        };
        Some((Stretch(piece), run))
    }

    /// Moves its contents to `other`, and keeps that one's allocation.
    fn move_to(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        self.bytes.clear();
        self.run = None;
    }
}

impl Handoff {
    /// `start` describes the first byte of the first chunk.
    pub(super) fn new(records: Option<String>, start: Piece, max_record_bytes: usize) -> Self {
        Self {
            framer: Framer::new(records),
            unfinished: Joined::default(),
            position: start.position,
            line: start.line,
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
        let body = Stretch(Piece {
            bytes: text,
            position: self.position,
            line: self.line,
            after_cr: false,
        });
        self.position = body.0.position_at(text.len());
        self.line += work.line_ends;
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
    fn keep(&mut self, body: Stretch, run: &Run) {
        let rest = &body.0.bytes[run.range.clone()];
        if self.unfinished.run.is_none() {
            self.unfinished.position = body.0.position_at(run.range.start);
            self.unfinished.line = self.line - count_line_feeds(rest);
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
