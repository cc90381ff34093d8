//! Opens one file, and binds the query to its columns.

use std::sync::atomic::AtomicU64;

use super::job::Job;
use super::observer::Observer;
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind};
use crate::catalog::{PathColumn, Split};
use crate::format;
use crate::format::{Contents, Cuts, Divider, Field, Header, Opened, Source, Wanted, misfit};
use crate::plan::{
    Counted, FileColumns, PathFilters, Plan, ResolvedQuery, Slot, Supply, unknown_column,
};
use crate::storage::Origin;

const NAME_RESPELLED: Kind = Kind::note("name respelled", "files");
const COLUMNS_LEFT_OUT: Kind = Kind::note("columns left out", "files");
const COLUMN_MOVED: Kind = Kind::warning("column moved", "files");

/// A file whose header has been read. Its errors leave naming the file to the caller.
pub(super) struct Unbound<'j> {
    job: &'j Job,
    id: FileId,
    origin: Origin,
    opened: Box<dyn Opened + 'j>,
    columns: FileColumns,
    /// See [`Split::original`].
    original: Option<Vec<PathColumn>>,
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
    pub(super) fn open(job: &'j Job, split: Split, contents: Contents) -> Result<Self> {
        let Split {
            id,
            origin,
            constants: path_columns,
            original,
            portion,
        } = split;
        let path_names: Vec<_> = path_columns
            .iter()
            .map(|column| column.name.clone())
            .collect();
        let names_found = |header: &Header| job.query.names_found(header, &path_names);
        let wanted = match job.query.counted {
            Counted::Lines => Wanted::Lines,
            Counted::AllColumns => Wanted::AllColumns,
            Counted::Columns(_) if job.query.wants_only_whole_rows() => Wanted::WholeRows,
            Counted::Columns(_) => Wanted::Columns(&names_found),
        };
        let mut opened = format::open(&origin, contents, id, &job.read, wanted)?;
        // Before a name is taken to mean another spelling, its own is looked for further on.
        if job.query.respelled_path(opened.header()).is_some() {
            opened.complete_header();
        }
        if let Some(tell) = job.on_detect {
            tell(&format!("{}: {}", origin.name(), opened.describe()));
        }
        if let Some(portion) = &portion {
            if origin.member.is_some() {
                return Err(misfit());
            }
            opened.keep_only(portion, &origin.object, &job.read.input)?;
        }
        let if_missing = job.if_missing(Some(&origin));
        let columns = FileColumns::new(opened.header(), path_columns, if_missing, &job.query)?;
        Ok(Self {
            job,
            id,
            origin,
            opened,
            columns,
            original,
        })
    }

    /// Resolves what the query means by this file's header.
    pub(super) fn resolve(&self) -> Result<ResolvedQuery<'j>> {
        let query = self.job.query.resolve(self.header());
        query.map_err(|error| self.origin.with_advice(error))
    }

    fn header(&self) -> &Header {
        &self.columns.header
    }

    pub(super) fn bind(
        mut self,
        query: &ResolvedQuery,
        observer: Option<&dyn Observer>,
        findings: &mut Findings,
    ) -> Result<OpenFile> {
        let plan = query.bind(&self.columns, &*self.opened);
        let mut plan = plan.map_err(|error| self.origin.with_advice(error))?;
        self.check_link(query, &plan)?;
        self.report_names(query, findings);
        let mut skipped_rows = plan.skip_unread(&mut *self.opened);
        if let Some(observer) = observer {
            observer.see_file(&plan, &*self.opened);
        }
        if let Some(finding) = plan.learn_from(&*self.opened)? {
            findings.add_for_file(finding.kind, self.id, finding.cause);
        }
        skipped_rows += plan.skip_parts(&mut *self.opened);
        let source = self.opened.select(&plan.fields, findings)?;
        Ok(OpenFile {
            id: self.id,
            origin: self.origin,
            source,
            plan,
            header: self.columns.header,
            skipped_rows: AtomicU64::new(skipped_rows),
        })
    }

    /// Whether a filter rules out all its rows by what is known without reading any.
    pub(super) fn is_ruled_out(&mut self, query: &ResolvedQuery) -> Result<bool> {
        let plan = query.bind(&self.columns, &*self.opened)?;
        Ok(plan.skip_unread(&mut *self.opened) > 0)
    }

    /// `None` if it cannot be cut.
    pub(super) fn into_divider(
        mut self,
        query: &ResolvedQuery,
        cuts: Cuts,
    ) -> Result<Option<Box<dyn Divider>>> {
        let mut plan = query.bind(&self.columns, &*self.opened)?;
        plan.learn_from(&*self.opened)?;
        plan.skip_parts(&mut *self.opened);
        self.opened
            .divider(&self.origin.object, &self.job.read.input, cuts)
    }

    /// A hard link adds no values. But its rows would count again, and may belong to other groups.
    fn check_link(&self, query: &ResolvedQuery, plan: &Plan) -> Result<()> {
        let Some(original) = &self.original else {
            return Ok(());
        };
        let is_original_read = !PathFilters::resolved(query).rule_out(original);
        let tells_them_apart = |(index, slot): (usize, &Slot)| {
            let name = self.header().origin_of(&slot.name);
            let mut constants = self.columns.constants.iter();
            let differs = constants.any(|column| column.name == name && !original.contains(column));
            let mut filters = plan.filters.iter().filter(|filter| filter.slot == index);
            let decides_more_than_reading = filters.any(|filter| !filter.clause.is_required())
                || plan.pairs_on(index).next().is_some();
            differs
                && (plan.is_key(index)
                    || plan.is_counted(index)
                    || decides_more_than_reading
                    || name != slot.name)
        };
        let are_told_apart = plan.slots.iter().enumerate().any(tells_them_apart);
        if self.job.has_tallies || !is_original_read || are_told_apart {
            return Err(Error::input(
                "this is a hard link, whose rows the archive holds only under another path; \
                 extract it first, or make it with `tar --hard-dereference`",
            ));
        }
        Ok(())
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

impl OpenFile {
    /// The error for a slot whose field no row has had so far.
    pub(super) fn unseen_error(&self, slot: &Slot) -> Option<String> {
        let is_seen = match slot.supply {
            Supply::Field(field) if self.plan.fields[field] == Field::Row => true,
            Supply::Field(field) => {
                self.source.has_seen(field)
                    && slot.json_path.as_ref().is_none_or(|path| path.is_seen())
            }
            Supply::Constant(_) => true,
            Supply::Missing => false,
        };
        if is_seen {
            return None;
        }
        let name = self.header.origin_of(&slot.name);
        Some(format!(
            "{}: {}",
            self.origin.name(),
            unknown_column(&self.header, name)
        ))
    }
}
