//! What the workers notice in the input: faults, warnings and notes.
//!
//! Each kind keeps a count and its earliest occurrence, so what is reported does not depend on
//! which thread came to it first.

use crate::base::error::Error;

/// What a finding does to the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    /// Ends the run, whatever the flags.
    Fatal,
    /// Ends the run unless `--skip-bad` is given.
    BadRow,
    /// The count is probably not what the user wants. It ends the run under `--strict`.
    Warning,
    /// Says how the input was read, and never ends the run.
    Note,
}

/// A kind of finding. All findings of one kind are counted together and reported once. The module
/// that notices a kind declares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind {
    /// Tells kinds apart. It is never shown.
    name: &'static str,
    severity: Severity,
    /// What is counted, in the plural, as in "3 such rows".
    counts: &'static str,
}

impl Kind {
    /// A fault that no flag lets the run go past.
    pub(crate) const FATAL: Self = Self {
        name: "fatal",
        severity: Severity::Fatal,
        counts: "rows",
    };
    /// A row that `--skip-bad` leaves out.
    pub(crate) const BAD_ROW: Self = Self {
        name: "bad row",
        severity: Severity::BadRow,
        counts: "rows",
    };

    pub(crate) const fn warning(name: &'static str, counts: &'static str) -> Self {
        Self {
            name,
            severity: Severity::Warning,
            counts,
        }
    }

    pub(crate) const fn note(name: &'static str, counts: &'static str) -> Self {
        Self {
            name,
            severity: Severity::Note,
            counts,
        }
    }
}

/// The flags that decide which findings end the run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance {
    pub(crate) skip_bad: bool,
    pub(crate) strict: bool,
}

impl Tolerance {
    /// Whether a finding of `kind` ends the run.
    fn refuses(self, kind: Kind) -> bool {
        match kind.severity {
            Severity::Fatal => true,
            Severity::BadRow => !self.skip_bad,
            Severity::Warning => self.strict,
            Severity::Note => false,
        }
    }
}

/// Tells the files of a run apart, and orders them as a serial read would meet them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileId {
    /// The number of its input on the command line, from 0.
    input: u32,
    /// Its number among the files of that input. Only an archive has more than one.
    member: u32,
}

impl FileId {
    /// Comes after every file.
    pub(crate) const LAST: Self = Self {
        input: u32::MAX,
        member: u32::MAX,
    };

    /// The first file of the input with this number.
    pub(crate) fn first_of(input: usize) -> Self {
        Self {
            input: input as u32,
            member: 0,
        }
    }

    pub(crate) fn input(self) -> usize {
        self.input as usize
    }

    /// Whether it is one of the first `count` inputs, or the first `count` members of the first.
    pub(crate) fn is_among_first(self, count: usize) -> bool {
        (self.input == 0 || self.member == 0) && self.input.max(self.member) < count as u32
    }

    /// The file after this one in the same input.
    pub(crate) fn next_member(self) -> Self {
        Self {
            member: self.member.saturating_add(1),
            ..self
        }
    }

    /// A number in the same order as the files, which fits in an atomic.
    pub(crate) fn to_bits(self) -> u64 {
        u64::from(self.input) << u32::BITS | u64::from(self.member)
    }
}

/// Where in the input a finding is, for ordering findings as a serial read would meet them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub(crate) file: FileId,
    pub(crate) offset: u64,
}

impl Position {
    /// For what is true of the input as a whole. It comes after every other position.
    pub(crate) const NOWHERE: Self = Self {
        file: FileId::LAST,
        offset: 0,
    };
}

/// Where in its file a finding is, as a user is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    WholeFile,
    /// Counted from 1.
    Line(u64),
    /// Counted from 1, in a text that is one long line.
    Byte(u64),
    /// Counted from 1, in a file that is no text.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    Row(u64),
}

/// A finding about a whole file, from code that does not know its [`FileId`]. Its caller records
/// it with [`Findings::add_for_file`].
#[derive(Clone, Debug)]
pub(crate) struct FileFinding {
    pub(crate) kind: Kind,
    pub(crate) cause: String,
}

impl FileFinding {
    pub(crate) fn new(kind: Kind, cause: impl Into<String>) -> Self {
        Self {
            kind,
            cause: cause.into(),
        }
    }
}

/// How often one kind was found, and its earliest occurrence.
#[derive(Clone, Debug)]
struct Finding {
    kind: Kind,
    count: u64,
    position: Position,
    /// The name of its file within an archive, once [`Findings::name_member`] has told it.
    member: Option<String>,
    place: Place,
    cause: String,
}

impl Finding {
    /// The error that this finding ends the run with.
    fn to_error(&self, name_of: &impl Fn(usize) -> String) -> Error {
        let hint = match self.kind.severity {
            Severity::Fatal => "",
            Severity::BadRow => " (--skip-bad skips such rows)",
            Severity::Warning | Severity::Note => " (an error under --strict)",
        };
        Error::input(format!("{}{hint}", self.describe(name_of)))
    }

    /// What is said of this finding if the run goes on.
    fn to_remark(&self, name_of: &impl Fn(usize) -> String) -> Remark {
        let first = self.describe(name_of);
        let count = self.count;
        let text = match (self.kind.severity, count) {
            (Severity::BadRow, 1) => format!("skipped 1 bad row: {first}"),
            (Severity::BadRow, _) => format!("skipped {count} bad rows; the first: {first}"),
            (_, 1) => first,
            (_, _) => format!("{first} ({count} such {})", self.kind.counts),
        };
        if self.is_note() {
            Remark::Note(text)
        } else {
            Remark::Warning(text)
        }
    }

    /// The file, the line and the cause of the earliest occurrence, as far as it has them.
    fn describe(&self, name_of: &impl Fn(usize) -> String) -> String {
        let cause = &self.cause;
        if self.position == Position::NOWHERE {
            return cause.clone();
        }
        let input = name_of(self.position.file.input());
        let file = match &self.member {
            Some(member) => format!("{input}: {member}"),
            None => input,
        };
        match self.place {
            Place::Line(line) => format!("{file}: line {line}: {cause}"),
            Place::Byte(byte) => format!("{file}: byte {byte}: {cause}"),
            Place::Row(row) => format!("{file}: row {row}: {cause}"),
            Place::WholeFile => format!("{file}: {cause}"),
        }
    }

    fn is_note(&self) -> bool {
        self.kind.severity == Severity::Note
    }
}

/// A line for standard error that does not end the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    Warning(String),
    Note(String),
}

/// All that a worker, or a whole run, has found: one entry for each kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings(Vec<Finding>);

impl Findings {
    /// Records one occurrence. `describe` gives the place and the cause, and is called only if this
    /// is the earliest occurrence so far.
    pub(crate) fn add(
        &mut self,
        kind: Kind,
        position: Position,
        describe: impl FnOnce() -> (Place, String),
    ) {
        self.add_many(kind, 1, position, describe);
    }

    /// Like [`Self::add`], for `count` occurrences of which the earliest is at `position`.
    pub(crate) fn add_many(
        &mut self,
        kind: Kind,
        count: u64,
        position: Position,
        describe: impl FnOnce() -> (Place, String),
    ) {
        let Some(known) = self.0.iter_mut().find(|found| found.kind == kind) else {
            let (place, cause) = describe();
            self.0.push(Finding {
                kind,
                count,
                position,
                member: None,
                place,
                cause,
            });
            return;
        };
        known.count += count;
        if position < known.position {
            let (place, cause) = describe();
            known.position = position;
            known.member = None;
            known.place = place;
            known.cause = cause;
        }
    }

    /// Records something that is true of a whole file.
    pub(crate) fn add_for_file(&mut self, kind: Kind, file: FileId, cause: String) {
        let start = Position { file, offset: 0 };
        self.add(kind, start, || (Place::WholeFile, cause));
    }

    /// Records something that is true of the run as a whole.
    pub(crate) fn add_for_run(&mut self, kind: Kind, cause: String) {
        self.add(kind, Position::NOWHERE, || (Place::WholeFile, cause));
    }

    /// Gives the findings in `file` its name within its archive. Call it when done with the file.
    /// So no list of names is kept, which would grow with the archive.
    pub(crate) fn name_member(&mut self, file: FileId, name: impl Fn() -> Option<String>) {
        for found in &mut self.0 {
            if found.position.file == file {
                found.member = name();
            }
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for found in other.0 {
            let Some(known) = self.0.iter_mut().find(|known| known.kind == found.kind) else {
                self.0.push(found);
                continue;
            };
            let count = known.count + found.count;
            if found.position < known.position {
                *known = found;
            }
            known.count = count;
        }
    }

    /// Where the earliest finding that ends the run is.
    pub(crate) fn first_fault(&self, tolerance: Tolerance) -> Option<Position> {
        self.fault(tolerance).map(|found| found.position)
    }

    /// The place and the cause of the earliest finding that would end the run.
    pub(crate) fn describe_fault(
        &self,
        tolerance: Tolerance,
        name_of: impl Fn(usize) -> String,
    ) -> Option<String> {
        Some(self.fault(tolerance)?.describe(&name_of))
    }

    /// The earliest finding that ends the run. At one position a fatal one wins, and then the name
    /// decides, so that the order of arrival never does.
    fn fault(&self, tolerance: Tolerance) -> Option<&Finding> {
        let faults = self.0.iter().filter(|found| tolerance.refuses(found.kind));
        faults.min_by_key(|found| (found.position, found.kind != Kind::FATAL, found.kind.name))
    }

    /// The earliest fault, or else one remark for each kind. `name_of` names an input by number.
    pub(crate) fn verdict(
        &self,
        tolerance: Tolerance,
        name_of: impl Fn(usize) -> String,
    ) -> Result<Vec<Remark>, Error> {
        if let Some(fault) = self.fault(tolerance) {
            return Err(fault.to_error(&name_of));
        }
        // Warnings come before notes, and each in the order of the input.
        let mut sorted: Vec<_> = self.0.iter().collect();
        sorted.sort_by_key(|found| (found.is_note(), found.position, found.kind.name));
        let remarks = sorted.iter().map(|found| found.to_remark(&name_of));
        Ok(remarks.collect())
    }
}

/// The sides of an overlap may say the same of a flag that they share.
pub(crate) fn add_new_remarks(new: Vec<Remark>, remarks: &mut Vec<Remark>) {
    for remark in new {
        if !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }
}
