//! Opens one file, and binds the query to its columns.

use std::sync::atomic::AtomicU64;

use super::job::Job;
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind};
use crate::catalog::Split;
use crate::format::{self, ExtractedColumn, OutsideColumns, Pattern};
use crate::format::{Header, Opened, Source, Wanted};
use crate::plan::{Counted, NO_COLUMN, Plan, ResolvedQuery};
use crate::storage::{Body, Origin};

const NAME_RESPELLED: Kind = Kind::note("name respelled", "files");
const COLUMNS_LEFT_OUT: Kind = Kind::note("columns left out", "files");
const COLUMN_MOVED: Kind = Kind::warning("column moved", "files");

/// A file whose header has been read. Its errors leave naming the file to the caller.
pub(super) struct Unbound<'j> {
    job: &'j Job,
    id: FileId,
    origin: Origin,
    opened: Box<dyn Opened + 'j>,
}

/// A file that is ready for the workers.
pub(super) struct OpenFile {
    pub(super) id: FileId,
    pub(super) origin: Origin,
    pub(super) source: Box<dyn Source>,
    pub(super) plan: Plan,
    pub(super) header: Header,
    /// The rows that a filter has ruled out unread. The first worker to come takes them for its own.
    pub(super) skipped_rows: AtomicU64,
}

impl<'j> Unbound<'j> {
    pub(super) fn open(job: &'j Job, split: Split, body: Body) -> Result<Self> {
        let Split {
            id,
            origin,
            constants: path_columns,
        } = split;
        let path_names: Vec<_> = path_columns
            .iter()
            .map(|column| column.name.clone())
            .collect();
        let names_found = |header: &Header| job.query.names_found(header, &path_names);
        let wanted = match job.query.counted {
            Counted::Lines => Wanted::Lines,
            Counted::AllColumns => Wanted::AllColumns,
            Counted::Columns(_) => Wanted::Columns(&names_found),
        };
        let mut opened = format::open(&origin, body, id, &job.read, wanted)?;
        // Before a name is taken to mean another spelling, its own is looked for further on.
        if job.query.respelled_path(opened.header()).is_some() {
            opened.complete_header();
        }
        if let Some(tell) = job.on_detect {
            tell(&format!("{}: {}", origin.name(), opened.describe()));
        }
        let mut opened: Box<dyn Opened> = Box::new(OutsideColumns::new(
            opened,
            path_columns,
            job.read.allows_missing,
        ));
        for extraction in &job.query.extractions {
            let (source, regex) = extraction.bind(opened.header(), job.query.folding)?;
            let prepare = job.query.before_extraction();
            opened = Box::new(ExtractedColumn::new(
                opened,
                &extraction.name,
                source,
                Pattern { regex, prepare },
            ));
        }
        Ok(Self {
            job,
            id,
            origin,
            opened,
        })
    }

    /// Settles what the query means by this file's header.
    pub(super) fn resolve(&self) -> Result<ResolvedQuery<'j>> {
        let query = self.job.query.resolve(self.header());
        query.map_err(|error| self.with_advice(error))
    }

    /// Completes the error for a file that does not suit the query.
    fn with_advice(&self, error: Error) -> Error {
        let is_one_of_several = self.job.inputs.objects.len() > 1 || self.origin.member.is_some();
        let error = match error {
            Error::Input(cause) if is_one_of_several && cause.starts_with(NO_COLUMN) => {
                Error::input(format!(
                    "{cause}; if only some files lack it, give --allow-missing"
                ))
            }
            other => other,
        };
        self.origin.with_advice(error)
    }

    fn header(&self) -> &Header {
        self.opened.header()
    }

    pub(super) fn bind(
        mut self,
        query: &ResolvedQuery,
        findings: &mut Findings,
    ) -> Result<OpenFile> {
        let header = self.opened.header().clone();
        let emptied_null = if self.opened.empties_null_marker() {
            Some("\\N")
        } else {
            None
        };
        let plan = query.bind(&header, emptied_null);
        let mut plan = plan.map_err(|error| self.with_advice(error))?;
        self.report_names(query, findings);
        plan.learn_types(&*self.opened);
        plan.focus_watch(|| {
            self.opened
                .sample(&plan.fields(), &plan.counted_text_slots())
        });
        if plan.learns_from_sample()
            && let Some(sample) = self.opened.sample(&plan.fields(), &plan.studied_slots())
            && let Some(finding) = plan.learn_from(&*sample)?
        {
            findings.add_for_file(finding.kind, self.id, finding.cause);
        }
        let skipped_rows = plan.skip_parts(&mut *self.opened);
        let source = self.opened.select(&plan.fields(), findings)?;
        Ok(OpenFile {
            id: self.id,
            origin: self.origin,
            source,
            plan,
            header,
            skipped_rows: AtomicU64::new(skipped_rows),
        })
    }

    /// Records where this header's names may not mean what the flags do.
    fn report_names(&self, query: &ResolvedQuery, findings: &mut Findings) {
        let header = self.header();
        if let Some((asked, found)) = self.job.query.respelled_path(header) {
            let cause = format!("{} is taken to mean {}", quoted(asked), quoted(found));
            findings.add_for_file(NAME_RESPELLED, self.id, cause);
        }
        if self.job.query.counted == Counted::AllColumns
            && header.names.len() > query.header.names.len()
        {
            let cause =
                "it has more columns than the first file, and --all-cols counts only that one's";
            findings.add_for_file(COLUMNS_LEFT_OUT, self.id, cause.to_owned());
        }
        if let Some(cause) = query.moved_column(header) {
            findings.add_for_file(COLUMN_MOVED, self.id, cause);
        }
    }
}
