//! Ties a finding to the row that it is about.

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
