//! Text as a [`Source`]: each reader claims a chunk, and has a parser turn it into rows.

use bumpalo::Bump;

use super::index::{Index, Piece, Seam, SeamBuffers};
use super::layout::{Records, Splitter};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::base::partition::Budget;
use crate::format::source::{Progress, Reader, Sink, Source};
use crate::storage::{Chunk, Chunks};

/// Turns the chunks of one text into rows. All workers share it, and take
/// [`Turns`](super::index::Turns) to put together the records that span two chunks.
pub(crate) trait ChunkParser: Send + Sync {
    /// What one worker reuses for every chunk.
    type Buffers: Default;

    /// Gives `sink` the rows that end in `chunk`. Every chunk must come here, or the ones after it
    /// wait for ever.
    fn parse(
        &self,
        chunk: Chunk,
        buffers: &mut Self::Buffers,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()>;

    /// See [`Source::has_last_line`].
    fn has_last_line(&self) -> bool {
        false
    }

    /// See [`Source::read_last_line`].
    fn parse_last_line(&self, _findings: &mut Findings, _sink: &mut dyn Sink) -> Result<()> {
        Ok(())
    }

    /// Records what shows only once all rows are read.
    fn finish(&self, _findings: &mut Findings) {}

    /// Whether any row has had the wanted field at this index.
    fn has_seen(&self, field: usize) -> bool;
}

/// What all readers of one text share.
pub(crate) struct TextSource<P> {
    pub(crate) chunks: Chunks,
    pub(crate) parser: P,
}

struct TextReader<'s, P: ChunkParser> {
    source: &'s TextSource<P>,
    chunk: Vec<u8>,
    buffers: P::Buffers,
    arena: Bump,
}

impl<P: ChunkParser> Source for TextSource<P> {
    fn reader<'s>(&'s self, _: &'s Budget) -> Box<dyn Reader + 's> {
        Box::new(TextReader {
            source: self,
            chunk: Vec::new(),
            buffers: P::Buffers::default(),
            arena: Bump::new(),
        })
    }

    fn has_last_line(&self) -> bool {
        self.parser.has_last_line()
    }

    fn read_last_line(&self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<()> {
        self.parser.parse_last_line(findings, sink)
    }

    fn finish(&self, findings: &mut Findings) {
        self.parser.finish(findings);
    }

    fn has_seen(&self, field: usize) -> bool {
        self.parser.has_seen(field)
    }
}

impl<P: ChunkParser> Reader for TextReader<'_, P> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let TextSource { chunks, parser } = self.source;
        let Some(chunk) = chunks.claim(&mut self.chunk) else {
            return Ok(Progress::Exhausted);
        };
        let offset = chunk.offset;
        parser.parse(chunk, &mut self.buffers, &mut self.arena, findings, sink)?;
        chunks.release(offset);
        Ok(Progress::Advanced)
    }
}

/// Parses a text whose records end with lines: it proves where they start, and has the format's
/// splitter cut them up.
pub(crate) struct RecordParser {
    pub(crate) seam: Seam,
    pub(crate) splitter: Box<dyn Splitter>,
    /// Whether cells that are not UTF-8 are worth a warning.
    pub(crate) expects_utf8: bool,
}

#[derive(Default)]
pub(crate) struct RecordBuffers {
    chunk_index: Index,
    seam: SeamBuffers,
    /// For a record that was put together at a seam.
    seam_index: Index,
}

impl RecordParser {
    fn split(
        &self,
        piece: Piece,
        index: &Index,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        if index.records() == 0 {
            return Ok(());
        }
        let records = Records {
            piece,
            index,
            has_invalid_text: self.expects_utf8 && !index.is_utf8(piece.bytes),
        };
        self.splitter.split(records, arena, findings, sink)
    }
}

impl ChunkParser for RecordParser {
    type Buffers = RecordBuffers;

    fn parse(
        &self,
        chunk: Chunk,
        buffers: &mut RecordBuffers,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let RecordBuffers {
            chunk_index,
            seam,
            seam_index,
        } = buffers;
        let Some(proven) = self.seam.cross(chunk, chunk_index, seam, findings) else {
            return Ok(());
        };
        let indexer = self.seam.indexer();
        for record in [proven.first, proven.last].into_iter().flatten() {
            indexer.index(record.bytes, 0, record.after_cr, seam_index);
            self.split(record, seam_index, arena, findings, sink)?;
        }
        self.split(proven.body, chunk_index, arena, findings, sink)
    }

    fn has_last_line(&self) -> bool {
        self.seam.holds_last_line && self.seam.has_last_line()
    }

    fn parse_last_line(&self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<()> {
        let mut buffer = Vec::new();
        let Some(line) = self.seam.take_last_line(&mut buffer, findings) else {
            return Ok(());
        };
        let mut index = Index::default();
        self.seam
            .indexer()
            .index(line.bytes, 0, line.after_cr, &mut index);
        self.split(line, &index, &mut Bump::new(), findings, sink)
    }

    fn finish(&self, findings: &mut Findings) {
        if self.seam.cut.is_none() {
            self.splitter.finish(findings);
        }
    }

    fn has_seen(&self, field: usize) -> bool {
        self.splitter.has_seen(field)
    }
}
