//! What each kind of input implements.
//!
//! An input is first [`Opened`], which shows its header. Once the query has picked its fields, it
//! becomes a [`Source`]. Each worker then takes a [`Reader`] of its own, and all read side by side.

use super::header::{Field, Header, Naming};
use super::portion::{Cuts, Divider, Portion};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::base::partition::Budget;
use crate::column::{Batch, Recorder, Values};
use crate::storage::{InputOptions, Object};

/// What the query will ask of an input. It helps to tell the header from the rows around it.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    /// Whole lines, as one column.
    Lines,
    AllColumns,
    /// All columns as one value, the nested ones too.
    WholeRows,
    /// The function tells how many of the columns that the query names are in a would-be header.
    Columns(&'a dyn Fn(&Header) -> usize),
}

/// What a source stores in a field, which is known before any row is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub(crate) enum FieldKind {
    Text,
    /// Their text has a decimal point and no separators.
    Numbers,
    /// Dates or timestamps, which need no parsing.
    Times,
}

/// An input whose header has been read.
pub(crate) trait Opened {
    fn header(&self) -> &Header;

    /// Searches further for names, in an input whose header lists only those that it has seen.
    fn complete_header(&mut self) {}

    /// What was detected, for `--verbose`.
    fn describe(&self) -> String;

    /// Whether the source empties `\N` itself, so that the query must not.
    fn empties_null_marker(&self) -> bool {
        false
    }

    /// A field that can be read, for a query that needs nothing of the rows but their number.
    fn any_field(&self) -> Field {
        match self.header().naming {
            Naming::AnyPath | Naming::Unknown => Field::Path(String::new()),
            Naming::Named | Naming::Numbered | Naming::AnyNumber => Field::Position(0),
        }
    }

    /// The field that `path` leads to within `column`, if the source stores that as a nested column.
    /// An error says that there is no such path.
    fn field_within(&self, _column: &Field, _path: &str) -> Option<Result<Field>> {
        None
    }

    fn kind_of(&self, _field: &Field) -> FieldKind {
        FieldKind::Text
    }

    /// The first rows, with these fields. `None` if there is nothing to learn from them.
    ///
    /// `studied` has the indexes of the fields that will be looked at. The others may be left
    /// empty.
    fn sample(&self, fields: &[Field], studied: &[usize]) -> Option<Box<dyn Sample + '_>>;

    /// Leaves out the parts of the input for whose bounds on `field` the function says no. Returns
    /// how many rows those have.
    ///
    /// The bounds are two values, the least and the greatest. They say nothing of missing values,
    /// and the greatest of texts may be cut short.
    fn skip_parts(&mut self, _field: &Field, _may_pass: &mut dyn FnMut(Values) -> bool) -> u64 {
        0
    }

    /// Like [`Self::skip_parts`], for the whole input, by bounds that are known without reading any of it.
    fn skip_unread(&mut self, _field: &Field, _may_pass: &mut dyn FnMut(Values) -> bool) -> u64 {
        0
    }

    /// `None` if it cannot be cut. It must be all of `object`, which has ranges. Skipped parts count for no work.
    fn divider(
        &self,
        object: &Object,
        options: &InputOptions,
        cuts: Cuts,
    ) -> Result<Option<Box<dyn Divider>>>;

    /// Leaves out all rows but those of a `portion` that its [divider](Self::divider) has made.
    fn keep_only(
        &mut self,
        portion: &Portion,
        object: &Object,
        options: &InputOptions,
    ) -> Result<()>;

    /// Gets ready to give batches of these fields, of which there is at least one. What a user
    /// should know of how the input is read goes to `findings`.
    fn select(
        self: Box<Self>,
        fields: &[Field],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>>;
}

/// An input that several workers read at once.
pub(crate) trait Source: Send + Sync {
    /// Buffers whose size the input decides are charged to `budget`.
    fn reader<'s>(&'s self, budget: &'s Budget) -> Box<dyn Reader + 's>;

    /// Whether the readers have left out a last line that has no line end. They do so only for a
    /// tracked file, since more of that line may come.
    fn has_last_line(&self) -> bool {
        false
    }

    /// Gives `sink` the row of that line. It is otherwise like [`Reader::read`].
    fn read_last_line(&self, _findings: &mut Findings, _sink: &mut dyn Sink) -> Result<()> {
        Ok(())
    }

    /// Records what shows only once all rows are read.
    fn finish(&self, findings: &mut Findings);

    /// Whether any row has had the requested field at this index. Only where rows name their own
    /// fields, as in JSON, can the answer be no.
    fn has_seen(&self, field: usize) -> bool;
}

/// Receives each batch, with the means to record findings about its rows.
pub(crate) trait Sink: FnMut(Batch, &mut Recorder) -> Result<()> {}

impl<F: FnMut(Batch, &mut Recorder) -> Result<()>> Sink for F {}

/// One worker's way into a source, with its buffers.
pub(crate) trait Reader {
    /// Takes a part of the input that no other reader has taken, and gives `sink` its batches.
    ///
    /// A fault in the input goes to `findings`. An error is always the sink's.
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress>;
}

/// Whether a reader found something to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Advanced,
    Exhausted,
}

/// The first rows of an input, from which the query learns how it writes dates and numbers.
pub(crate) trait Sample {
    /// Gives `visit` the rows. It reports no findings: the workers will come to these rows again.
    fn read(&self, extent: Extent, visit: &mut dyn FnMut(&Batch));

    /// Whether the head is all of the sample.
    fn is_short(&self) -> bool;

    /// Whether the sample is all of the input.
    fn is_complete(&self) -> bool;

    fn cell_ends(&self) -> CellEnds<'_>;

    /// Whether a cell may hold this byte. It is a quick look, which errs towards yes.
    fn may_hold(&self, byte: u8) -> bool;

    /// Whether a cell may hold a comma before a digit. It errs towards yes.
    fn may_hold_comma_in_number(&self) -> bool;

    /// A copy that can be read after the input has moved on.
    fn to_owned(&self) -> Box<dyn Sample + Send + Sync>;
}

/// How much of a sample is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Enough rows to see what form the cells have.
    Head,
    Whole,
}

/// What ends a cell, which tells whether a time can go on after it, and hints at the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellEnds<'a> {
    /// The format knows where each value ends.
    Exact,
    Delimiter(&'a [u8]),
    Blanks,
    /// The groups of `--pattern`.
    Pattern,
}
