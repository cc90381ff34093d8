//! One update of a record: which files it must read, and what it says once they are.

use ahash::{AHashMap, AHashSet};

use super::changes::{Change, CurrentFile, departed, find_changes, find_renamed, is_growing};
use super::recipe::REBUILD;
use super::record::{Record, SeenFile, SeenTable};
use super::rotation::are_continued;
use crate::base::error::Result;
use crate::base::findings::{FileId, Findings, Kind, Tolerance};
use crate::catalog::{Catalog, FILE_COLUMN, Name, has_only_moved_rows};
use crate::exec::{Job, LastLine, LooseGroup};
use crate::store::LastLineGroup;

const ROTATED_COPY: Kind = Kind::note("rotated copy", "files");
const REPLACED: Kind = Kind::note("file replaced", "files");
const DELETED_ROWS: Kind = Kind::warning("deleted rows", "tables");
const LINE_WAITS: Kind = Kind::note("last line waits", "files");
const LINE_COUNTS: Kind = Kind::note("last line counts", "files");
const BAD_LINE: Kind = Kind::warning("bad last line", "files");

/// How many files are in each state.
#[derive(Clone, Copy, Default)]
pub(crate) struct FileCounts {
    pub(crate) new: usize,
    pub(crate) grown: usize,
    pub(crate) changed: usize,
    pub(crate) unchanged: usize,
    pub(crate) renamed: usize,
    pub(crate) gone: usize,
}

pub(crate) struct Update {
    /// As it will be once the files are read.
    pub(crate) record: Record,
    /// Those of the files in that record.
    pub(crate) last_lines: Vec<LastLineGroup>,
    /// The last lines of files that are gone, and so are final.
    pub(crate) final_lines: Vec<LooseGroup>,
    pub(crate) counts: FileCounts,
    pub(crate) findings: Findings,
    /// For each input that is to be read, its index in the record and its change.
    to_read: Vec<(usize, Change)>,
}

impl Update {
    /// Leaves in `catalog` only what must be read. `last_lines` are those of the `old` record.
    pub(crate) fn new(
        old: &Record,
        last_lines: Vec<LastLineGroup>,
        catalog: &mut Catalog,
    ) -> Result<Self> {
        let mut files = find_changes(&old.files, catalog)?;
        // Under another name, the same rows could be in another group.
        if !old
            .recipe
            .flags
            .iter()
            .any(|word| word.to_lowercase().contains(FILE_COLUMN))
        {
            find_renamed(&old.files, &mut files);
        }
        let mut update = Self {
            record: Record {
                header: old.header.clone(),
                ..Record::new(old.recipe.clone())
            },
            last_lines: Vec::new(),
            final_lines: Vec::new(),
            counts: FileCounts::default(),
            findings: std::mem::take(&mut catalog.findings),
            to_read: Vec::new(),
        };
        update.check_tables(old, &files, catalog);
        let lost = lost_files(old, &files, catalog);
        update.report_lost(old, &lost, &files);
        update.carry_over(last_lines, &lost, &files);

        let mut inputs = Vec::new();
        for (index, file) in files.into_iter().enumerate() {
            update.count(&file);
            if matches!(file.change, Change::New | Change::Replaced(_)) {
                old.recipe.check_year(&catalog.objects[file.input])?;
            }
            if file.change.still_as().is_none() {
                inputs.push(file.input);
                update.to_read.push((index, file.change));
            }
            update.record.files.push(file.seen);
        }
        // A table without files still has a header.
        let is_bare_table =
            |&input: &usize| catalog.table_file(input).is_some_and(|file| !file.exists);
        inputs.extend((0..catalog.objects.len()).filter(is_bare_table));
        *catalog = catalog.select(inputs);
        Ok(update)
    }

    pub(crate) fn has_files_to_read(&self) -> bool {
        !self.to_read.is_empty()
    }

    /// Call it once `job` has read its inputs, and has kept these `lines` out of its groups. Returns how many of
    /// those count.
    pub(crate) fn finish(&mut self, job: &Job, lines: Vec<LastLine>) -> u64 {
        for (&(index, _), object) in self.to_read.iter().zip(&job.inputs.objects) {
            // The file that was read may not be the one that was listed.
            let file = &mut self.record.files[index];
            file.was_growing = file.is_loose() && object.has_changed().unwrap_or(true);
        }
        let mut counted = 0;
        for line in lines {
            counted += u64::from(self.add_last_line(job, line));
        }
        counted
    }

    /// Returns whether it counts.
    fn add_last_line(&mut self, job: &Job, line: LastLine) -> bool {
        let (index, change) = self.to_read[line.input];
        let id = FileId::first_of(line.input);
        let file = &mut self.record.files[index];
        let is_recent = is_growing(&job.inputs.objects[line.input]);
        let no_tolerance = Tolerance {
            skip_bad: false,
            strict: true,
        };
        let looks_cut = line.findings.first_fault(no_tolerance).is_some();
        file.was_growing |= is_recent && (looks_cut || matches!(change, Change::Grown(_)));
        if file.was_growing {
            let cause = "its last line seems half-written; it counts once it has a line end, or once the file has rested \
                         for a minute";
            self.findings.add_for_file(LINE_WAITS, id, cause.to_owned());
            return false;
        }
        // A quiet program may leave half a line for hours, which must not stop every update.
        if let Some(fault) = line
            .findings
            .describe_fault(job.tolerance, |input| job.inputs.name_of(input))
        {
            let cause = format!(
                "{fault}; this last line has no line end, and is left out until the file grows"
            );
            self.findings.add_for_run(BAD_LINE, cause);
            return false;
        }
        if is_recent {
            let cause = "its last line has no line end; it counts for now, and is read again if the file grows";
            self.findings
                .add_for_file(LINE_COUNTS, id, cause.to_owned());
        }
        self.findings.merge(line.findings);
        let of_file = |group| LastLineGroup { file: index, group };
        self.last_lines.extend(line.groups.into_iter().map(of_file));
        true
    }

    fn count(&mut self, file: &CurrentFile) {
        let counts = &mut self.counts;
        match file.change {
            Change::Unchanged(_) => counts.unchanged += 1,
            Change::Renamed(_) => counts.renamed += 1,
            Change::New => counts.new += 1,
            Change::Grown(_) => counts.grown += 1,
            Change::InDoubt(_) | Change::Replaced(_) => counts.changed += 1,
        }
        if file.seen.is_rotated_copy && file.change == Change::New {
            let name = file.seen.name.to_address().name();
            self.findings.add_for_run(
                ROTATED_COPY,
                format!("{name}: read too, as a rotated copy of a tracked log"),
            );
        }
    }

    /// A table that has dropped a file, or changed its deletion vector, has deleted rows unless its log shows
    /// otherwise.
    fn check_tables(&mut self, old: &Record, files: &[CurrentFile], catalog: &Catalog) {
        let kept: AHashSet<_> = files
            .iter()
            .filter_map(|file| file.change.still_as())
            .collect();
        let dropped = old
            .files
            .iter()
            .enumerate()
            .filter(|(index, _)| !kept.contains(index));
        let with_dropped_files: AHashSet<_> = dropped
            .filter_map(|(_, file)| file.table.as_ref())
            .collect();
        for (address, &version) in &catalog.table_versions {
            let root = Name::of(address);
            let has_deleted_rows = old
                .tables
                .iter()
                .find(|table| table.root == root)
                .is_some_and(|seen| {
                    seen.has_deleted_rows
                        || (with_dropped_files.contains(&root)
                            && !has_only_moved_rows(address, seen.version, version))
                });
            if has_deleted_rows {
                let cause = format!(
                    "{}: the table has deleted or changed rows, and a sketch cannot give up those that it has counted; \
                     {REBUILD}",
                    address.name()
                );
                self.findings.add_for_run(DELETED_ROWS, cause);
            }
            self.record.tables.push(SeenTable {
                root,
                version,
                has_deleted_rows,
            });
        }
    }

    fn report_lost(&mut self, old: &Record, lost: &AHashSet<usize>, files: &[CurrentFile]) {
        let mut replaced = 0;
        for file in files {
            if let Change::Replaced(index) = file.change
                && lost.contains(&index)
            {
                replaced += 1;
                let name = old.files[index].name.to_address().name();
                let cause = format!(
                    "{name}: it has been replaced, and its earlier rows stay counted; {REBUILD}"
                );
                self.findings.add_for_run(REPLACED, cause);
            }
        }
        self.counts.gone = lost.len() - replaced;
    }

    /// A stored last line stays with a file that is unchanged, and is dropped if it is read again.
    fn carry_over(
        &mut self,
        lines: Vec<LastLineGroup>,
        lost: &AHashSet<usize>,
        files: &[CurrentFile],
    ) {
        let entries = files.iter().enumerate();
        let new_indexes: AHashMap<_, _> = entries
            .filter_map(|(new, file)| Some((file.change.still_as()?, new)))
            .collect();
        for LastLineGroup { file, group } in lines {
            if let Some(&file) = new_indexes.get(&file) {
                self.last_lines.push(LastLineGroup { file, group });
            } else if lost.contains(&file) {
                self.final_lines.push(group);
            }
        }
    }
}

/// The entries of the `old` record whose rows are in none of the `files`.
fn lost_files(old: &Record, files: &[CurrentFile], catalog: &Catalog) -> AHashSet<usize> {
    let departed = departed(old.files.len(), files);
    let entries: Vec<&SeenFile> = departed.iter().map(|&index| &old.files[index]).collect();
    let may_continue = |file: &&CurrentFile| {
        file.seen.is_loose() && matches!(file.change, Change::New | Change::Replaced(_))
    };
    let candidates: Vec<_> = files
        .iter()
        .filter(may_continue)
        .map(|file| &catalog.objects[file.input])
        .collect();
    let continued = are_continued(&entries, &candidates);
    departed
        .into_iter()
        .zip(continued)
        .filter_map(|(index, is_continued)| (!is_continued).then_some(index))
        .collect()
}
