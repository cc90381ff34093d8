//! Cuts chunks into runs of whole records. This is the serial step: the chunks come to it in order.

use super::brackets::{Bracket, Brackets, StringState};
use super::outline::{JsonOutline, OutlineFault, Sequence};
use super::run::RecordRun;
use crate::base::error::quoted;

/// What the chunks so far have left open.
pub(super) struct Framer {
    /// The path of the arrays that hold the rows, if they are not at the top.
    records: Option<String>,
    outline: JsonOutline,
    /// `None` while the outline is being read.
    rows: Option<Rows>,
    pub(super) strings: StringState,
    has_found_rows: bool,
}

/// The sequence of rows that is being read.
pub(crate) struct Rows {
    sequence: Sequence,
    /// How many brackets are open within the current record.
    depth: usize,
    has_record: bool,
}

/// What a chunk was cut into, in its order.
#[derive(Default)]
pub(super) struct Cuts {
    /// Completes the text that the chunks before left over.
    pub(super) first: Option<RecordRun>,
    pub(super) whole: Vec<RecordRun>,
    /// Is left over for the next chunk. If it is the chunk's only run, it goes on from the last.
    pub(super) unfinished: Option<RecordRun>,
}

impl Framer {
    pub(super) fn new(records: Option<String>) -> Self {
        Self {
            records,
            outline: JsonOutline::default(),
            rows: None,
            strings: StringState::default(),
            has_found_rows: false,
        }
    }

    /// `brackets` were listed from [`Framer::strings`]. After a fault, `cuts` has what came before
    /// it.
    pub(super) fn cut(
        &mut self,
        text: &[u8],
        brackets: &Brackets,
        cuts: &mut Cuts,
    ) -> Result<(), OutlineFault> {
        cuts.first = None;
        cuts.whole.clear();
        cuts.unfinished = None;
        self.strings = brackets.end;
        let mut goes_on = self.rows.is_some();
        let mut at = 0;
        loop {
            let rows = match &mut self.rows {
                Some(rows) => rows,
                None => {
                    let Some((start, sequence)) =
                        self.outline.find_rows(text, at, self.records.as_deref())?
                    else {
                        return Ok(());
                    };
                    at = start;
                    self.has_found_rows = true;
                    self.rows.insert(Rows {
                        sequence,
                        depth: 0,
                        has_record: false,
                    })
                }
            };
            let passed = brackets
                .list
                .partition_point(|bracket| bracket.offset() < at);
            let Some(end) = rows.cut(at, &brackets.list[passed..], text.len(), goes_on, cuts)
            else {
                return Ok(());
            };
            if rows.sequence == Sequence::Documents || text[end] != b']' {
                return Err(OutlineFault {
                    at: end,
                    cause: "invalid JSON: this bracket closes none of its kind",
                });
            }
            self.rows = None;
            goes_on = false;
            at = end + 1;
        }
    }

    /// Why the input so far does not suit `--records`, if it does not.
    pub(super) fn objection_to_path(&self) -> Option<String> {
        let path = quoted(self.records.as_deref()?);
        let subject = match self.outline.documents_without_rows() {
            _ if !self.has_found_rows => "the input ends without an array".to_owned(),
            0 => return None,
            1 => "one of the documents has no array".to_owned(),
            many => format!("{many} of the documents have no array"),
        };
        Some(format!("{subject} at {path}, which --records names"))
    }

    /// Why the input may not end here, if it may not.
    pub(super) fn objection_to_end(&self) -> Option<&'static str> {
        match &self.rows {
            Some(rows) if rows.sequence == Sequence::Array => {
                Some("the input is cut: it ends within a JSON array")
            }
            Some(rows) if rows.depth > 0 => Some("the input is cut: it ends within a JSON object"),
            None if !self.outline.is_between_documents() => {
                Some("the input is cut: it ends within a JSON document")
            }
            _ => None,
        }
    }
}

impl Rows {
    /// Cuts from `start` on. Returns the offset of the bracket that ends the sequence, if one does.
    fn cut(
        &mut self,
        mut start: usize,
        brackets: &[Bracket],
        length: usize,
        mut goes_on: bool,
        cuts: &mut Cuts,
    ) -> Option<usize> {
        let mut last_record_end = None;
        let mut sequence_end = None;
        for bracket in brackets {
            if bracket.opens() {
                self.depth += 1;
                continue;
            }
            let Some(depth) = self.depth.checked_sub(1) else {
                sequence_end = Some(bracket.offset());
                break;
            };
            self.depth = depth;
            if depth == 0 && goes_on {
                cuts.first = Some(self.take_run(&mut start, bracket.offset() + 1));
                goes_on = false;
            } else if depth == 0 {
                last_record_end = Some(bracket.offset() + 1);
            }
        }

        match sequence_end.or(last_record_end) {
            Some(end) if goes_on => cuts.first = Some(self.take_run(&mut start, end)),
            Some(end) => cuts.whole.push(self.take_run(&mut start, end)),
            None => {}
        }
        if sequence_end.is_none() {
            cuts.unfinished = Some(RecordRun {
                range: start..length,
                sequence: self.sequence,
                follows_record: self.has_record,
            });
        }
        sequence_end
    }

    /// The run from `start` to `end`, where the next one then starts.
    fn take_run(&mut self, start: &mut usize, end: usize) -> RecordRun {
        let run = RecordRun {
            range: *start..end,
            sequence: self.sequence,
            follows_record: self.has_record,
        };
        *start = end;
        self.has_record = true;
        run
    }
}
