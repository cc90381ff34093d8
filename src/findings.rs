//! What the workers notice in the input: faults, warnings and notes.
//!
//! Each kind keeps a count and its earliest occurrence, so what is reported does not depend on which thread came
//! to it first.

use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Ends the run, whatever the flags.
    Fatal,
    /// Ends the run unless `--skip-bad` is given.
    BadRow,
    ShortRow,
    RepeatedHeader,
    QuoteClosedMidField,
    PaddedValue,
    PaddedFilterCell,
    NotUtf8,
    NotNumber,
    NotTime,
    UnmatchedLine,
    TotalsRow,
    AmbiguousDelimiter,
    HeaderLooksLikeData,
    TableAsLines,
    SimilarKeys,
    MistypedFilter,
    UnclearDecimalMark,
    CommentAsData,
    HeaderGuessed,
    ColumnsLeftOut,
    /// This kind and the later ones are notes.
    CommentLine,
    FilterRead,
    NameRead,
    DelimiterGuessed,
    HeaderFound,
    QuotingGuessed,
    EncodingGuessed,
}

const KINDS: usize = Kind::EncodingGuessed as usize + 1;

impl Kind {
    /// A note says how the input was read. Unlike a warning, it is no error under `--strict`.
    fn is_note(self) -> bool {
        self as usize >= Self::CommentLine as usize
    }

    fn counts(self) -> &'static str {
        match self {
            Self::QuoteClosedMidField | Self::PaddedValue | Self::PaddedFilterCell => "cells",
            Self::NotUtf8 | Self::NotNumber | Self::NotTime | Self::UnclearDecimalMark => "cells",
            Self::UnmatchedLine | Self::CommentLine | Self::CommentAsData => "lines",
            Self::MistypedFilter | Self::FilterRead => "filters",
            Self::HeaderGuessed | Self::ColumnsLeftOut | Self::NameRead | Self::DelimiterGuessed => "files",
            Self::TotalsRow | Self::AmbiguousDelimiter | Self::HeaderLooksLikeData | Self::TableAsLines => "files",
            Self::HeaderFound | Self::QuotingGuessed | Self::EncodingGuessed => "files",
            Self::SimilarKeys => "keys",
            Self::Fatal | Self::BadRow | Self::ShortRow | Self::RepeatedHeader => "rows",
        }
    }
}

/// Which kinds end the run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance {
    pub(crate) skip_bad: bool,
    pub(crate) strict: bool,
}

impl Tolerance {
    fn refuses(self, kind: Kind) -> bool {
        match kind {
            Kind::Fatal => true,
            Kind::BadRow => !self.skip_bad,
            _ => self.strict && !kind.is_note(),
        }
    }
}

/// A place in the input. The order is that of a serial read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub(crate) file: usize,
    pub(crate) offset: u64,
}

impl Position {
    /// For what is true of the input as a whole.
    pub(crate) const NOWHERE: Self = Self { file: usize::MAX, offset: 0 };
}

#[derive(Clone, Debug)]
struct Finding {
    kind: Kind,
    count: u64,
    position: Position,
    line: Option<u64>,
    cause: String,
}

/// A line for standard error that does not end the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    Warning(String),
    Note(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings([Option<Finding>; KINDS]);

impl Findings {
    /// `describe` gives the line and the cause. It runs only for the earliest occurrence so far.
    pub(crate) fn add(&mut self, kind: Kind, position: Position, describe: impl FnOnce() -> (Option<u64>, String)) {
        self.add_many(kind, 1, position, describe);
    }

    pub(crate) fn add_many(
        &mut self,
        kind: Kind,
        count: u64,
        position: Position,
        describe: impl FnOnce() -> (Option<u64>, String),
    ) {
        match &mut self.0[kind as usize] {
            Some(first) if first.position <= position => first.count += count,
            slot => {
                let (line, cause) = describe();
                let count = count + slot.as_ref().map_or(0, |later| later.count);
                *slot = Some(Finding { kind, count, position, line, cause });
            }
        }
    }

    /// Records something that is true of a whole file.
    pub(crate) fn add_for_file(&mut self, kind: Kind, file: usize, cause: String) {
        self.add(kind, Position { file, offset: 0 }, || (None, cause));
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for found in other.0.into_iter().flatten() {
            self.add_many(found.kind, found.count, found.position, || (found.line, found.cause));
        }
    }

    /// Where the earliest finding that ends the run is.
    pub(crate) fn first_fault(&self, tolerance: Tolerance) -> Option<Position> {
        self.fault(tolerance).map(|found| found.position)
    }

    fn fault(&self, tolerance: Tolerance) -> Option<&Finding> {
        self.0.iter().flatten().filter(|found| tolerance.refuses(found.kind)).min_by_key(|found| found.position)
    }

    /// The earliest fault, or else one remark for each kind. `name_of` names a file by its number.
    pub(crate) fn verdict(
        &self,
        tolerance: Tolerance,
        name_of: impl Fn(usize) -> String,
    ) -> Result<Vec<Remark>, Error> {
        let place = |found: &Finding| match found.line {
            _ if found.position == Position::NOWHERE => String::new(),
            Some(line) => format!("{}: line {line}: ", name_of(found.position.file)),
            None => format!("{}: ", name_of(found.position.file)),
        };
        if let Some(found) = self.fault(tolerance) {
            let remedy = match found.kind {
                Kind::Fatal => "",
                Kind::BadRow => " (--skip-bad skips such rows)",
                _ => " (an error under --strict)",
            };
            return Err(Error::input(format!("{}{}{remedy}", place(found), found.cause)));
        }
        let remark = |found: &Finding| {
            let (place, cause, count) = (place(found), &found.cause, found.count);
            let text = match (found.kind, count) {
                (Kind::BadRow, 1) => format!("skipped 1 bad row: {place}{cause}"),
                (Kind::BadRow, _) => format!("skipped {count} bad rows; the first: {place}{cause}"),
                (_, 1) => format!("{place}{cause}"),
                (kind, _) => format!("{place}{cause} ({count} such {})", kind.counts()),
            };
            if found.kind.is_note() { Remark::Note(text) } else { Remark::Warning(text) }
        };
        Ok(self.0.iter().flatten().map(remark).collect())
    }
}
