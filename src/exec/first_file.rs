//! Finds the file whose header settles what the query means.
//!
//! It is the first that is not empty and that no filter rules out by its path. But a filter tests
//! the path only if the files have no column of that name themselves, and only a header can show
//! that. So if all files seem to be ruled out, one is opened all the same.

use super::file::{OpenFile, Unbound};
use super::job::Job;
use super::queue::Queue;
use crate::base::error::{Error, Result};
use crate::base::findings::{FileId, Findings};
use crate::column::{Batch, Recorder};
use crate::format::{Header, Naming, Progress};
use crate::plan::{PathFilters, ResolvedQuery};
use crate::storage::{Input, Member, Origin, PathColumn};

/// Goes through the inputs until a file has a header.
struct Search<'j, 'f> {
    job: &'j Job,
    findings: &'f mut Findings,
    /// The filters for paths with the columns of the last one. Neighbours mostly have the same.
    presumed: Option<(Vec<String>, PathFilters<'j>)>,
    /// What the last empty file made of the query.
    query_of_empty: Option<ResolvedQuery<'j>>,
}

/// Whether files that seem to be ruled out are passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Likely,
    Rest,
}

/// Resolves the query. The file that it was resolved by goes back into its queue.
pub(super) fn settle_query<'j>(
    job: &'j Job,
    queues: &mut [Queue],
    findings: &mut Findings,
) -> Result<ResolvedQuery<'j>> {
    let mut search = Search {
        job,
        findings,
        presumed: None,
        query_of_empty: None,
    };
    for pass in [Pass::Likely, Pass::Rest] {
        for (input, queue) in queues.iter_mut().enumerate() {
            if let Some(query) = search.try_input(input, queue, pass)? {
                return Ok(query);
            }
        }
    }
    match search.query_of_empty {
        Some(query) => Ok(query),
        None => job.query.resolve(&Header::new(Naming::Unknown, Vec::new())),
    }
}

/// Whether `filters` rule out the file at `origin`.
pub(super) fn is_ruled_out(job: &Job, filters: &PathFilters, origin: &Origin) -> bool {
    !filters.is_empty() && filters.rule_out(&origin.path_columns(job.read.stdin_path.as_deref()))
}

impl<'j> Search<'j, '_> {
    fn try_input(
        &mut self,
        number: usize,
        queue: &mut Queue,
        pass: Pass,
    ) -> Result<Option<ResolvedQuery<'j>>> {
        let job = self.job;
        let input = &job.inputs[number];
        if pass == Pass::Likely && self.seems_ruled_out(&input.partitions()) {
            return Ok(None);
        }
        let within_input = |cause| Error::at(input.name(), cause);
        while let Some((id, member)) = queue.next_member(job).map_err(within_input)? {
            let origin = member.origin.clone();
            if pass == Pass::Likely
                && self.seems_ruled_out(&origin.path_columns(job.read.stdin_path.as_deref()))
            {
                // A regular file can be read again later, and a stream cannot.
                let can_reopen = *input != Input::Stdin && matches!(input.size(), Ok(Some(_)));
                if origin.member.is_some() {
                    continue;
                } else if can_reopen {
                    *queue = Queue::new(number);
                    return Ok(None);
                }
            }
            let (file, query) = self
                .open(id, member)
                .map_err(|error| error.within(origin.name()))?;
            let is_empty = query.header.naming == Naming::Unknown;
            if is_empty {
                check_empty(&file, self.findings)?;
            }
            self.findings.name_member(id, || origin.member_name());
            if !is_empty {
                queue.put_back(file);
                return Ok(Some(query));
            }
            self.query_of_empty = Some(query);
        }
        Ok(None)
    }

    fn seems_ruled_out(&mut self, columns: &[PathColumn]) -> bool {
        let query = &self.job.query;
        if query.conditions.is_empty() {
            return false;
        }
        let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
        self.presumed.take_if(|(known, _)| *known != names);
        let (_, filters) = self
            .presumed
            .get_or_insert_with(|| (names, PathFilters::presumed(query, columns)));
        filters.rule_out(columns)
    }

    fn open(&mut self, id: FileId, member: Member) -> Result<(OpenFile, ResolvedQuery<'j>)> {
        let file = Unbound::open(self.job, id, member)?;
        let query = file.resolve()?;
        Ok((file.bind(&query, self.findings)?, query))
    }
}

/// Reads a file that has no rows, since it may still hold a fault. It need not stay open then.
fn check_empty(file: &OpenFile, findings: &mut Findings) -> Result<()> {
    let mut reader = file.source.reader();
    let mut sink = |_: Batch, _: &mut Recorder| Ok(());
    while reader.read(findings, &mut sink)? == Progress::Advanced {}
    Ok(())
}
