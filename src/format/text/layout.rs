//! What a text format may go by, and what it has to provide.

use bumpalo::Bump;

use crate::base::error::{Error, Result};
use crate::base::findings::{FileFinding, Findings};
use crate::format::header::{Field, Header, Naming};
use crate::format::source::{Sink, Wanted};
use crate::format::text::envelope::Envelope;
use crate::format::text::index::{Backend, Dialect, Index, Piece};
use crate::format::text::lines::filled_lines;
use crate::storage::TextSample;

/// A way of writing rows as text.
#[derive(Debug)]
pub(crate) struct Format {
    /// What `--input-format` calls it.
    pub(crate) name: &'static str,
    /// One line for `--help`.
    pub(crate) help: &'static str,
    /// False if a line is one value, so that no `--col` is needed.
    pub(crate) has_fields: bool,
    /// Whether `--delimiter` goes with it.
    pub(crate) is_delimited: bool,
    /// Whether a sample is plainly in this format. It is asked only if no flag names one.
    pub(crate) recognizes: fn(&Probe) -> bool,
    /// Reads the header. `None` if the sample ends before that does; a longer one is then tried.
    pub(crate) layout: fn(&Probe) -> Option<Layout>,
}

/// All that a format may go by.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'a> {
    /// The start of the text, after the lines that `--skip-lines` skips.
    pub(crate) sample: TextSample<'a>,
    /// The number of the sample's first line.
    pub(crate) first_line: u64,
    /// The sample followed a Markdown code fence, so another one ends the rows.
    pub(crate) is_fenced: bool,
    /// The file's extension in lower case, without that of its compression.
    pub(crate) extension: Option<&'a str>,
    /// What has been taken off each line of the sample, from the outermost in.
    pub(crate) envelopes: &'a [&'static Envelope],
    pub(crate) options: &'a Options,
    pub(crate) wanted: Wanted<'a>,
}

impl<'a> Probe<'a> {
    /// The sample's lines that are not blank, without their ends. The last may be cut short.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        filled_lines(self.sample.text)
    }

    /// The first line that is neither blank nor a comment.
    pub(crate) fn first_line(&self) -> Option<&'a [u8]> {
        self.lines()
            .find(|line| line.first().copied() != self.options.comment)
    }
}

impl Wanted<'_> {
    /// How many of the query's names `header` has.
    pub(crate) fn names_in(self, header: &Header) -> usize {
        match self {
            Self::Columns(count_names) => count_names(header),
            Self::Lines | Self::AllColumns | Self::WholeRows => 0,
        }
    }

    /// Whether the query picks a column by this `name`.
    pub(crate) fn has_name(self, name: &str) -> bool {
        self.names_in(&Header::new(Naming::Named, vec![name.to_owned()])) > 0
    }

    /// How many columns the query picks by name.
    pub(crate) fn names(self) -> usize {
        // An unknown header lacks no column.
        self.names_in(&Header::new(Naming::Unknown, Vec::new()))
    }
}

/// How a format knows a field: by its position, a `usize`, or by its path, a `String`.
pub(crate) trait FieldAddress: Sized {
    /// [`Field::Row`] gets any address, and the splitter then overwrites its cell.
    fn of(field: &Field) -> Option<Self>;

    /// Whether it is the column that a header has at `position`, under this `name`.
    fn means(&self, position: usize, name: &str) -> bool;

    /// Fails for a field of the other kind, which the format's header cannot have given.
    fn of_all(fields: &[Field]) -> Result<Vec<Self>> {
        let foreign = |field| Error::internal(format!("this format has no field {field:?}"));
        let addresses = fields
            .iter()
            .map(|field| Self::of(field).ok_or_else(|| foreign(field)));
        addresses.collect()
    }
}

impl FieldAddress for usize {
    fn means(&self, position: usize, _: &str) -> bool {
        *self == position
    }

    fn of(field: &Field) -> Option<Self> {
        match field {
            Field::Position(position) => Some(*position),
            Field::Row => Some(0),
            _ => None,
        }
    }
}

impl FieldAddress for String {
    fn means(&self, _: usize, name: &str) -> bool {
        self == name
    }

    fn of(field: &Field) -> Option<Self> {
        match field {
            Field::Path(path) => Some(path.clone()),
            Field::Row => Some(String::new()),
            _ => None,
        }
    }
}

/// Makes the splitter for the fields that the query has picked.
pub(crate) type MakeSplitter = Box<dyn Fn(&[Field]) -> Result<Box<dyn Splitter>>>;

/// Gives `make` the fields as its format knows them.
pub(crate) fn by_address<A: FieldAddress, S: Splitter + 'static>(
    make: impl Fn(Vec<A>) -> S + 'static,
) -> MakeSplitter {
    Box::new(move |fields| Ok(Box::new(make(A::of_all(fields)?))))
}

/// How one input is written.
pub(crate) struct Layout {
    pub(crate) header: Header,
    /// The offset of the first row in the sample.
    pub(crate) start: usize,
    pub(crate) framing: Framing,
    /// Where records and fields end. The default makes each line a record of one field.
    pub(crate) dialect: Dialect,
    pub(crate) separation: Separation,
    /// The rows of the sample all have the header's columns.
    pub(crate) is_regular: bool,
    /// Any stretch of its records can be read without those before.
    pub(crate) is_divisible: bool,
    /// For `--verbose`.
    pub(crate) description: String,
    /// What a user should know of the guesses that were made.
    pub(crate) findings: Vec<FileFinding>,
    pub(crate) make_splitter: MakeSplitter,
}

/// What tells where a record ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Framing {
    /// A line end, by the rules of the dialect.
    Lines,
    /// JSON's brackets. The splitter then serves only for the sample, which is made into lines.
    Json,
}

/// What keeps the cells of a row apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separation {
    /// The format's own syntax, which knows where each value ends.
    Syntax,
    /// The dialect's delimiter.
    Delimiter,
    Blanks,
    Pattern,
}

impl Layout {
    /// For a format with one row on each line, from the sample's first line on.
    pub(crate) fn of_lines(
        probe: &Probe,
        description: &str,
        header: Header,
        make_splitter: MakeSplitter,
    ) -> Self {
        Self {
            header,
            start: 0,
            framing: Framing::Lines,
            dialect: Dialect {
                comment: probe.options.comment,
                ..Dialect::default()
            },
            separation: Separation::Syntax,
            is_regular: true,
            is_divisible: true,
            description: description.to_owned(),
            findings: Vec::new(),
            make_splitter,
        }
    }

    /// For an input without rows, which lacks no column.
    pub(crate) fn empty(probe: &Probe) -> Self {
        Self::of_lines(
            probe,
            "no rows",
            Header::new(Naming::Unknown, Vec::new()),
            Box::new(|_| Ok(Box::new(NoRows))),
        )
    }
}

/// Whole records: some text, and where the fields in it end.
#[derive(Clone, Copy)]
pub(crate) struct Records<'a> {
    pub(crate) piece: Piece<'a>,
    pub(crate) index: &'a Index,
    /// Some of it is not UTF-8, and the user has not said that this is fine.
    pub(crate) has_invalid_text: bool,
}

/// Cuts the wanted fields out of one input's records. All workers share it.
pub(crate) trait Splitter: Send + Sync {
    /// Gives `sink` the rows, a batch at a time. `arena` is reset before each batch.
    fn split(
        &self,
        records: Records,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()>;

    /// Says that its records will not start with the file's first, and that their lines are counted from 1.
    fn start_within(&mut self) {}

    /// Records what shows only once the file's last row is read.
    fn finish(&self, _findings: &mut Findings) {}

    /// Whether any row has had the wanted field at this index.
    fn has_seen(&self, _field: usize) -> bool {
        true
    }
}

/// The splitter of an input whose sample has no header and no row. The rest may still hold a fault.
pub(crate) struct NoRows;

impl Splitter for NoRows {
    fn split(&self, _: Records, _: &mut Bump, _: &mut Findings, _: &mut dyn Sink) -> Result<()> {
        Ok(())
    }

    fn has_seen(&self, _field: usize) -> bool {
        false
    }
}

/// What the flags say about punctuation. `None` leaves a matter to detection.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) delimiter: Option<Vec<u8>>,
    /// `Some(None)` turns quotes off.
    pub(crate) quote: Option<Option<u8>>,
    pub(crate) escape: Option<u8>,
    pub(crate) comment: Option<u8>,
    pub(crate) has_header: bool,
    pub(crate) skip_lines: Option<u64>,
    /// `--null '\N'` was given, a sign of a database's dump.
    pub(crate) has_null_marker: bool,
    pub(crate) keeps_blank_lines: bool,
    /// The path of the JSON array that holds the rows.
    pub(crate) records: Option<String>,
    pub(crate) backend: Backend,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            delimiter: None,
            quote: None,
            escape: None,
            comment: None,
            has_header: true,
            skip_lines: None,
            has_null_marker: false,
            keeps_blank_lines: false,
            records: None,
            backend: Backend::fastest(),
        }
    }
}

impl Options {
    /// Whether the splitter empties `\N` itself. Once escapes are decoded it could not be told from
    /// `\\N`.
    pub(crate) fn empties_null_marker(&self, dialect: &Dialect) -> bool {
        self.has_null_marker && dialect.escape == Some(b'\\')
    }
}
