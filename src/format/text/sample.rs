//! The rows of a text's sample, for the query to learn from.

use std::borrow::Cow;
use std::sync::Arc;

use bumpalo::Bump;

use super::index::{Index, Indexer, Piece};
use super::layout::{Records, Separation, Splitter};
use crate::base::findings::Findings;
use crate::column::{Batch, Recorder};
use crate::format::source::{CellEnds, Extent, Sample};

/// Some fifty rows of a usual file.
const HEAD_BYTES: usize = 4 << 10;

/// The sample's text from its first row on, and the means to split it.
pub(crate) struct SampleRows<'a> {
    pub(crate) text: Cow<'a, [u8]>,
    pub(crate) is_complete: bool,
    pub(crate) separation: Separation,
    pub(crate) indexer: Indexer,
    pub(crate) splitter: Arc<dyn Splitter>,
}

impl Sample for SampleRows<'_> {
    fn read(&self, extent: Extent, visit: &mut dyn FnMut(&Batch)) {
        let mut text = Cow::Borrowed(&self.text[..]);
        if extent == Extent::Head && !self.is_short() {
            text = Cow::Borrowed(&self.text[..HEAD_BYTES]);
        } else if self.is_complete && !text.ends_with(b"\n") {
            text.to_mut().push(b'\n');
        }
        let mut index = Index::default();
        self.indexer.index(&text, 0, false, &mut index);
        let records = Records {
            piece: Piece {
                bytes: &text,
                ..Piece::default()
            },
            index: &index,
            has_invalid_text: false,
        };
        let mut sink = |rows: Batch, _: &mut Recorder| {
            visit(&rows);
            Ok(())
        };
        // An error could only be the sink's.
        self.splitter
            .split(
                records,
                &mut Bump::new(),
                &mut Findings::default(),
                &mut sink,
            )
            .ok();
    }

    fn is_short(&self) -> bool {
        self.text.len() <= HEAD_BYTES
    }

    fn is_complete(&self) -> bool {
        self.is_complete
    }

    fn cell_ends(&self) -> CellEnds<'_> {
        match self.separation {
            Separation::Syntax => CellEnds::Exact,
            Separation::Delimiter if self.indexer.dialect.delimiter == b" " => CellEnds::Blanks,
            Separation::Delimiter => CellEnds::Delimiter(&self.indexer.dialect.delimiter),
            Separation::Blanks => CellEnds::Blanks,
            Separation::Pattern => CellEnds::Pattern,
        }
    }

    fn may_hold(&self, byte: u8) -> bool {
        memchr::memchr(byte, &self.text).is_some()
    }

    fn may_hold_comma_in_number(&self) -> bool {
        let dialect = &self.indexer.dialect;
        if dialect.delimiter == b"," {
            return [dialect.quote, dialect.escape]
                .into_iter()
                .flatten()
                .any(|mark| self.may_hold(mark));
        }
        // With no early exit, this compiles to vector code.
        let pairs = self.text.iter().zip(self.text.iter().skip(1));
        pairs.fold(false, |is_found, (&byte, next)| {
            is_found | (byte == b',') & next.is_ascii_digit()
        })
    }

    fn to_owned(&self) -> Box<dyn Sample + Send + Sync> {
        Box::new(SampleRows {
            text: Cow::Owned(self.text.to_vec()),
            is_complete: self.is_complete,
            separation: self.separation,
            indexer: self.indexer.clone(),
            splitter: Arc::clone(&self.splitter),
        })
    }
}
