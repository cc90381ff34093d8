//! A JSON document as a [`Source`]: each reader claims a chunk, has it cut into runs, and parses
//! those.

use bumpalo::Bump;

use super::brackets::StringState;
use super::run::{Element, Invalid, Run};
use super::seam::{Handoff, Workspace, count_line_feeds};
use super::stretch::Stretch;
use crate::base::bytes::is_utf8;
use crate::base::error::{Result, quoted};
use crate::base::findings::{Findings, Kind};
use crate::column::{BatchBuilder, Recorder, RowId, batch_rows};
use crate::format::json::fault::Fault;
use crate::format::json::paths::Paths;
use crate::format::json::reader;
use crate::format::source::{Progress, Reader, Sink, Source};
use crate::format::text::index::{Piece, Turns};
use crate::storage::{Chunk, Chunks};

/// A fault this near the end of a text that is cut comes from the cut, as in `tru` or `"\u00`.
const LONGEST_CUT_TOKEN: usize = 6;

/// What all readers of one document share.
pub(crate) struct DocumentSource {
    chunks: Chunks,
    document: Document,
}

/// Turns the chunks of one document into rows.
pub(super) struct Document {
    turns: Turns<Handoff>,
    paths: Paths,
    /// Whether cells that are not UTF-8 are worth a warning.
    expects_utf8: bool,
}

/// How a document is to be read.
pub(crate) struct DocumentOptions<'a> {
    /// The path of the arrays that hold the rows, if they are not at the top.
    pub(crate) records: Option<String>,
    /// Describes the first byte of the first chunk.
    pub(crate) start: Piece<'a>,
    pub(crate) max_record_bytes: usize,
    pub(crate) expects_utf8: bool,
}

/// One worker's buffers, which it reuses for every chunk.
struct DocumentReader<'s> {
    source: &'s DocumentSource,
    chunk: Vec<u8>,
    work: Workspace,
    arena: Bump,
}

/// Parses the runs of one chunk.
struct Parser<'p> {
    document: &'p Document,
    reader: reader::Reader<'p>,
    arena: &'p mut Bump,
    findings: &'p mut Findings,
    sink: &'p mut dyn Sink,
}

impl DocumentSource {
    pub(crate) fn new(chunks: Chunks, paths: Vec<String>, options: DocumentOptions) -> Self {
        Self {
            chunks,
            document: Document::new(paths, options),
        }
    }
}

impl Document {
    pub(super) fn new(paths: Vec<String>, options: DocumentOptions) -> Self {
        let handoff = Handoff::new(options.records, options.start, options.max_record_bytes);
        Self {
            turns: Turns::new(handoff),
            paths: Paths::new(paths),
            expects_utf8: options.expects_utf8,
        }
    }

    /// Gives `sink` the rows that end in `chunk`. Every chunk must come here, or the ones after it
    /// wait for ever.
    pub(super) fn read(
        &self,
        chunk: Chunk,
        work: &mut Workspace,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let guess = if chunk.number == 0 {
            StringState::default()
        } else {
            StringState::guess(chunk.bytes)
        };
        work.brackets.find(chunk.bytes, guess);
        work.line_ends = count_line_feeds(chunk.bytes);
        let body = self
            .turns
            .take(chunk.number, |handoff| handoff.cross(chunk, work, findings));
        let Some(body) = body else {
            return Ok(());
        };
        let mut parser = Parser {
            document: self,
            reader: reader::Reader::new(&self.paths),
            arena,
            findings,
            sink,
        };
        parser.parse_all(body, work)
    }
}

impl Source for DocumentSource {
    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(DocumentReader {
            source: self,
            chunk: Vec::new(),
            work: Workspace::default(),
            arena: Bump::new(),
        })
    }

    fn finish(&self, _findings: &mut Findings) {}

    fn has_seen(&self, field: usize) -> bool {
        self.document.paths.is_seen(field)
    }
}

impl Reader for DocumentReader<'_> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let source = self.source;
        let Some(chunk) = source.chunks.claim(&mut self.chunk) else {
            return Ok(Progress::Exhausted);
        };
        let offset = chunk.offset;
        source
            .document
            .read(chunk, &mut self.work, &mut self.arena, findings, sink)?;
        source.chunks.release(offset);
        Ok(Progress::Advanced)
    }
}

impl Parser<'_> {
    fn parse_all(&mut self, body: Stretch, work: &mut Workspace) -> Result<()> {
        if let Some((text, run)) = work.first.stretch()
            && let Some(invalid) = self.parse(text, &mut [run])?
        {
            self.report(text, &invalid);
        }
        if let Some(invalid) = self.parse(body, &mut work.cuts.whole)? {
            self.report(body, &invalid);
        }
        if let Some((text, run)) = work.last.stretch()
            && let Some(invalid) = self.parse(text, &mut [run])?
        {
            let is_near_end = invalid.at + LONGEST_CUT_TOKEN >= text.0.bytes.len();
            if !(work.is_last_cut && is_near_end) {
                self.report(text, &invalid);
            }
        }
        Ok(())
    }

    /// Gives the sink the rows of `runs`, up to the first invalid JSON, which it returns.
    fn parse(&mut self, stretch: Stretch, mut runs: &mut [Run]) -> Result<Option<Invalid>> {
        let text = stretch.0.bytes;
        let has_invalid_text =
            self.document.expects_utf8 && !runs.iter().all(|run| is_utf8(&text[run.range.clone()]));
        let width = self.document.paths.len();
        let mut recorder = Recorder::new(&stretch, self.findings);
        while !runs.is_empty() {
            self.arena.reset();
            let arena = &*self.arena;
            // No record is shorter than `{}`.
            let capacity = batch_rows(width).min(text.len() / 2 + 1);
            let mut rows = BatchBuilder::new(width, capacity, arena);
            while let Some(run) = runs.first_mut()
                && !rows.is_full()
            {
                match run.next(text, &mut self.reader, rows.row, arena) {
                    Ok(Some(Element::Object(range))) => rows.push(range.start as RowId),
                    Ok(Some(Element::Other(start))) => {
                        recorder.add(Kind::BAD_ROW, start as RowId, || {
                            describe_other(text[start])
                        });
                    }
                    Ok(None) => runs = &mut runs[1..],
                    Err(invalid) => {
                        // The rows before it may hold an earlier fault.
                        (self.sink)(rows.finish(text, has_invalid_text), &mut recorder)?;
                        return Ok(Some(invalid));
                    }
                }
            }
            (self.sink)(rows.finish(text, has_invalid_text), &mut recorder)?;
        }
        Ok(None)
    }

    fn report(&mut self, stretch: Stretch, invalid: &Invalid) {
        let cause = match (invalid.fault, stretch.0.bytes.get(invalid.at..=invalid.at)) {
            (Fault::TooDeep, _) => invalid.fault.to_string(),
            (_, Some(byte)) => format!("invalid JSON: {} cannot stand here", quoted(byte)),
            (_, None) => "invalid JSON: a value is not complete here".to_owned(),
        };
        stretch.fail(invalid.at, cause, self.findings);
    }
}

/// Why a value that starts with this byte is no row.
fn describe_other(first: u8) -> String {
    let kind = match first {
        b'[' => "an array",
        b'"' => "a string",
        b'n' => "null",
        b't' | b'f' => "a boolean",
        _ => "a number",
    };
    format!("each row must be a JSON object, but this is {kind}")
}
