//! Ties a finding to the row that it is about.

use super::selection::Selection;
use crate::base::findings::{Findings, Kind, Place, Position};

/// What a source calls a row of a batch. Only the batch's [`Locator`] knows what it means: in text
/// it is a byte offset.
pub(crate) type RowId = u32;

/// Says where the rows of a batch are in their input.
pub(crate) trait Locator {
    /// For telling which of two findings comes first. It is asked for each, so it must be cheap.
    fn position(&self, row: RowId) -> Position;

    /// For the user. It is asked only for the earliest finding of a kind.
    fn place(&self, row: RowId) -> Place;
}

/// Records findings about the rows of one batch.
pub(crate) struct Recorder<'a> {
    locator: &'a dyn Locator,
    findings: &'a mut Findings,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(locator: &'a dyn Locator, findings: &'a mut Findings) -> Self {
        Self { locator, findings }
    }

    pub(crate) fn position(&self, row: RowId) -> Position {
        self.locator.position(row)
    }

    /// It may take a search through the batch's text.
    pub(crate) fn place(&self, row: RowId) -> Place {
        self.locator.place(row)
    }

    /// `cause` runs only for the earliest finding of its kind so far.
    #[cold]
    pub(crate) fn add(&mut self, kind: Kind, row: RowId, cause: impl FnOnce() -> String) {
        self.add_many(kind, 1, row, cause);
    }

    /// Records `count` findings, of which the first is in `row`.
    pub(crate) fn add_many(
        &mut self,
        kind: Kind,
        count: u64,
        row: RowId,
        cause: impl FnOnce() -> String,
    ) {
        let locator = self.locator;
        self.findings
            .add_many(kind, count, locator.position(row), || {
                (locator.place(row), cause())
            });
    }
}

/// Records findings about values, which a stage knows only by their indexes.
pub(crate) struct ValueRecorder<'r, 'f> {
    /// `None` if the values are entries of a dictionary, which have no place.
    rows: Option<RecordedRows<'r, 'f>>,
    has_findings: bool,
    bad_rows: Vec<usize>,
}

struct RecordedRows<'r, 'f> {
    recorder: &'r mut Recorder<'f>,
    ids: &'r [RowId],
    selection: Selection<'r>,
}

impl<'r, 'f> ValueRecorder<'r, 'f> {
    /// For the values of the selected rows of a batch that has these `ids`.
    pub(crate) fn new(
        recorder: &'r mut Recorder<'f>,
        ids: &'r [RowId],
        selection: Selection<'r>,
    ) -> Self {
        Self {
            rows: Some(RecordedRows {
                recorder,
                ids,
                selection,
            }),
            ..Self::discarding()
        }
    }

    /// It only notes whether there was a finding.
    pub(crate) fn discarding() -> Self {
        Self {
            rows: None,
            has_findings: false,
            bad_rows: Vec::new(),
        }
    }

    /// The row of the batch that has the value at `index`, if the values are those of rows.
    pub(crate) fn row(&self, index: usize) -> Option<usize> {
        Some(self.rows.as_ref()?.selection.row(index))
    }

    #[cold]
    pub(crate) fn add(&mut self, kind: Kind, index: usize, cause: impl FnOnce() -> String) {
        self.add_many(kind, 1, index, cause);
    }

    /// Records `count` findings, of which the first is about the value at `index`.
    pub(crate) fn add_many(
        &mut self,
        kind: Kind,
        count: u64,
        index: usize,
        cause: impl FnOnce() -> String,
    ) {
        self.has_findings = true;
        let Some(rows) = &mut self.rows else {
            return;
        };
        let row = rows.selection.row(index);
        rows.recorder.add_many(kind, count, rows.ids[row], cause);
        if kind == Kind::BAD_ROW || kind == Kind::FATAL {
            self.bad_rows.push(row);
        }
    }

    pub(super) fn has_findings(&self) -> bool {
        self.has_findings
    }

    /// The rows of the batch that must not be counted.
    pub(crate) fn into_bad_rows(self) -> Vec<usize> {
        self.bad_rows
    }
}
