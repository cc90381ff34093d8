//! Has each chunk of a JSON document cut into runs, and parses those. The same for its sample.

use bumpalo::Bump;

use super::brackets::{Brackets, StringState};
use super::framer::{Cuts, Framer};
use super::run::{Element, Invalid, RecordRun};
use super::seam::{DocumentSeam, Stretch, Workspace, count_line_feeds};
use crate::base::bytes::is_utf8;
use crate::base::error::{Result, quoted};
use crate::base::findings::{Findings, Kind};
use crate::column::{BatchBuilder, Recorder, RowId, batch_rows};
use crate::format::header::Field;
use crate::format::json::paths::Paths;
use crate::format::json::reader::JsonReader;
use crate::format::json::token::Fault;
use crate::format::source::Sink;
use crate::format::text::index::Turns;
use crate::format::text::layout::FieldAddress;
use crate::format::text::lines::is_line_end;
use crate::format::text::source::ChunkParser;
use crate::storage::Chunk;

/// A fault this near the end of a text that is cut comes from the cut, as in `tru` or `"\u00`.
const LONGEST_CUT_TOKEN: usize = 6;

/// Turns the chunks of one document into rows.
pub(crate) struct DocumentParser {
    turns: Turns<DocumentSeam>,
    paths: Paths,
    /// The wanted field that is the whole object.
    row_cell: Option<usize>,
    /// Whether cells that are not UTF-8 are worth a warning.
    expects_utf8: bool,
}

/// Parses the runs of one chunk.
struct RunParser<'p> {
    document: &'p DocumentParser,
    reader: JsonReader<'p>,
    arena: &'p mut Bump,
    findings: &'p mut Findings,
    sink: &'p mut dyn Sink,
}

impl DocumentParser {
    pub(crate) fn new(seam: DocumentSeam, fields: &[Field], expects_utf8: bool) -> Result<Self> {
        Ok(Self {
            turns: Turns::new(seam),
            paths: Paths::new(String::of_all(fields)?),
            row_cell: fields.iter().position(|field| *field == Field::Row),
            expects_utf8,
        })
    }
}

impl ChunkParser for DocumentParser {
    type Buffers = Workspace;

    fn parse(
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
            .take(chunk.number, |seam| seam.cross(chunk, work, findings));
        let Some(body) = body else {
            return Ok(());
        };
        let mut parser = RunParser {
            document: self,
            reader: JsonReader::new(&self.paths),
            arena,
            findings,
            sink,
        };
        parser.parse_all(body, work)
    }

    fn has_seen(&self, field: usize) -> bool {
        self.paths.is_seen(field)
    }
}

impl RunParser<'_> {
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
    fn parse(&mut self, stretch: Stretch, mut runs: &mut [RecordRun]) -> Result<Option<Invalid>> {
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
                    Ok(Some(Element::Object(range))) => {
                        let id = range.start as RowId;
                        if let Some(cell) = self.document.row_cell {
                            rows.row[cell] = &text[range];
                        }
                        rows.push(id);
                    }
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

/// The whole records at the start of `text`, up to the first fault. `records` is the path of their
/// array.
pub(crate) fn records_in_sample<'t>(text: &'t [u8], records: Option<&str>) -> Vec<&'t [u8]> {
    let mut brackets = Brackets::default();
    brackets.find(text, StringState::default());
    let mut cuts = Cuts::default();
    // The workers will come to a fault again, and report it then.
    Framer::new(records.map(str::to_owned))
        .cut(text, &brackets, &mut cuts)
        .ok();

    let no_paths = Paths::new(Vec::new());
    let mut reader = JsonReader::new(&no_paths);
    let arena = Bump::new();
    let mut found = Vec::new();
    for mut run in cuts.whole {
        loop {
            match run.next(text, &mut reader, &mut [], &arena) {
                Ok(Some(Element::Object(range))) => found.push(&text[range]),
                Ok(Some(Element::Other(_))) => {}
                Ok(None) => break,
                Err(_) => return found,
            }
        }
    }
    found
}

/// Those records as JSON Lines.
pub(crate) fn sample_as_lines(text: &[u8], records: Option<&str>) -> Vec<u8> {
    let mut lines = Vec::with_capacity(text.len());
    for record in records_in_sample(text, records) {
        // In valid JSON a line end is never part of a string.
        lines.extend(
            record
                .iter()
                .map(|&byte| if is_line_end(byte) { b' ' } else { byte }),
        );
        lines.push(b'\n');
    }
    lines
}
