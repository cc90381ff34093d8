//! Text as a [`Source`]: each reader claims a chunk, proves where its records start, and has the
//! format's splitter cut them up.

use bumpalo::Bump;

use super::index::{Index, Piece, Seam, SeamBuffers};
use super::layout::{Records, Splitter};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::format::source::{Progress, Reader, Sink, Source};
use crate::storage::Chunks;

/// What all readers of one text share.
pub(crate) struct TextSource {
    pub(crate) chunks: Chunks,
    pub(crate) seam: Seam,
    /// `None` if the sample had no header and no row. The chunks may still hold a fault.
    pub(crate) splitter: Option<Box<dyn Splitter>>,
    /// Whether cells that are not UTF-8 are worth a warning.
    pub(crate) expects_utf8: bool,
}

/// One worker's buffers, which it reuses for every chunk.
struct TextReader<'s> {
    source: &'s TextSource,
    chunk: Vec<u8>,
    chunk_index: Index,
    seam: SeamBuffers,
    /// For a record that was put together at a seam.
    seam_index: Index,
    arena: Bump,
}

impl Source for TextSource {
    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(TextReader {
            source: self,
            chunk: Vec::new(),
            chunk_index: Index::default(),
            seam: SeamBuffers::default(),
            seam_index: Index::default(),
            arena: Bump::new(),
        })
    }

    fn finish(&self, findings: &mut Findings) {
        if let Some(splitter) = &self.splitter {
            splitter.finish(findings);
        }
    }

    fn has_seen(&self, field: usize) -> bool {
        self.splitter
            .as_ref()
            .is_some_and(|splitter| splitter.has_seen(field))
    }
}

impl TextSource {
    fn split(
        &self,
        piece: Piece,
        index: &Index,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        match &self.splitter {
            Some(splitter) if index.records() > 0 => {
                let has_invalid_text = self.expects_utf8 && !index.is_utf8(piece.bytes);
                splitter.split(
                    Records {
                        piece,
                        index,
                        has_invalid_text,
                    },
                    arena,
                    findings,
                    sink,
                )
            }
            _ => Ok(()),
        }
    }
}

impl Reader for TextReader<'_> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let source = self.source;
        let Some(chunk) = source.chunks.claim(&mut self.chunk) else {
            return Ok(Progress::Exhausted);
        };
        let offset = chunk.offset;
        if let Some(proven) =
            source
                .seam
                .cross(chunk, &mut self.chunk_index, &mut self.seam, findings)
        {
            for record in [proven.first, proven.last].into_iter().flatten() {
                source
                    .seam
                    .indexer()
                    .index(record.bytes, 0, record.after_cr, &mut self.seam_index);
                source.split(record, &self.seam_index, &mut self.arena, findings, sink)?;
            }
            source.split(
                proven.body,
                &self.chunk_index,
                &mut self.arena,
                findings,
                sink,
            )?;
        }
        source.chunks.release(offset);
        Ok(Progress::Advanced)
    }
}
