//! One update of a manifest: which files it must read, and what it says once they are.

use ahash::{AHashMap, AHashSet};

use super::changes::{Change, ListedFile, departed, find_changes, find_renamed, is_growing};
use super::manifest::Manifest;
use super::recipe::REBUILD;
use super::start::{Start, StartIndex, first_bytes};
use super::tables::current_tables;
use crate::base::error::Result;
use crate::base::findings::{FileId, Findings, Kind, Tolerance};
use crate::catalog::Catalog;
use crate::exec::{Job, LastLine, LooseGroup, ScanStats};
use crate::storage::{Address, side_by_side};
use crate::store::LastLineGroup;

const ROTATED_COPY: Kind = Kind::note("rotated copy", "files");
const REPLACED: Kind = Kind::note("file replaced", "files");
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
    pub(crate) manifest: Manifest,
    /// Those of the files in that manifest.
    pub(crate) last_lines: Vec<LastLineGroup>,
    /// The last lines of files that are gone, and so are final.
    pub(crate) final_lines: Vec<LooseGroup>,
    pub(crate) counts: FileCounts,
    pub(crate) findings: Findings,
    /// For each input that is to be read, its index in the manifest and its change.
    to_read: Vec<(usize, Change)>,
}

impl Update {
    /// Leaves in `catalog` only what must be read. `last_lines` are those of the `old` manifest.
    pub(crate) fn new(
        old: &Manifest,
        last_lines: Vec<LastLineGroup>,
        catalog: &mut Catalog,
    ) -> Result<Self> {
        let mut update = Self {
            manifest: old.clone(),
            last_lines,
            final_lines: Vec::new(),
            counts: FileCounts::default(),
            findings: std::mem::take(&mut catalog.findings),
            to_read: Vec::new(),
        };
        let mut files = find_changes(&old.files, &mut update.manifest.rotations, catalog)?;
        // Their disk may only be away, so nothing is forgotten.
        if catalog.objects.is_empty() {
            update.manifest = old.clone();
            update.counts.gone = old.files.len();
            return Ok(update);
        }
        if !old.recipe.may_use_file_names() {
            find_renamed(&old.files, &mut files);
        }
        update.manifest.tables = current_tables(old, &files, catalog, &mut update.findings);
        let lost = update.find_lost(old, &files, catalog);
        update.carry_over(&lost, &files);

        let mut inputs = Vec::new();
        update.manifest.files.clear();
        for (index, file) in files.into_iter().enumerate() {
            update.count(&file);
            let has_new_first_row = match file.change {
                Change::New | Change::Replaced(_) => old.header.is_some(),
                Change::Grown(index) => old.files[index].size == Some(0),
                Change::Unchanged(_) | Change::Renamed(_) | Change::InDoubt(_) => false,
            };
            if has_new_first_row {
                old.recipe.check_year(&catalog.objects[file.input])?;
            }
            if file.change.matching_entry().is_none() {
                inputs.push(file.input);
                update.to_read.push((index, file.change));
            }
            update.manifest.files.push(file.seen);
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

    /// Call it once `job` has read its inputs, and has kept these `lines` out of its groups. Those that count are added
    /// to its `stats`.
    pub(crate) fn finish(&mut self, job: &Job, lines: Vec<LastLine>, stats: &mut ScanStats) {
        for (&(index, _), object) in self.to_read.iter().zip(&job.inputs.objects) {
            // The file that was read may not be the one that was listed.
            let file = &mut self.manifest.files[index];
            file.was_growing = file.is_local_file() && object.has_changed().unwrap_or(true);
        }
        let mut without_start = Vec::new();
        for line in lines {
            let input = line.input;
            let has_passed = !line.groups.is_empty();
            if self.add_last_line(job, line) {
                stats.rows_read += 1;
                stats.rows_passed += u64::from(has_passed);
                let (index, _) = self.to_read[input];
                if self.manifest.files[index].start.is_none() {
                    without_start.push(index);
                }
            }
        }
        self.add_starts(&without_start);
    }

    /// Only its start will show whether a remote file has grown, or has been replaced by a longer one.
    fn add_starts(&mut self, indexes: &[usize]) {
        let files = &mut self.manifest.files;
        let addresses: Vec<_> = indexes
            .iter()
            .map(|&index| files[index].name.to_address())
            .collect();
        let start_at = |address: &Address| Some(Start::of(&first_bytes(&address.find().ok()?)));
        for (&index, start) in indexes.iter().zip(side_by_side(&addresses, start_at)) {
            files[index].start = start;
        }
    }

    /// Returns whether it counts.
    fn add_last_line(&mut self, job: &Job, line: LastLine) -> bool {
        let (index, change) = self.to_read[line.input];
        let id = FileId::first_of(line.input);
        let file = &mut self.manifest.files[index];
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
            let cause =
                format!("{fault}; this last line has no line end, and cannot be counted as it is");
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

    fn count(&mut self, file: &ListedFile) {
        let counts = &mut self.counts;
        match file.change {
            Change::Unchanged(_) => counts.unchanged += 1,
            Change::Renamed(_) => counts.renamed += 1,
            Change::New => counts.new += 1,
            Change::Grown(_) => counts.grown += 1,
            Change::InDoubt(_) | Change::Replaced(_) => counts.changed += 1,
        }
        if file.is_rotated_copy && file.change == Change::New {
            let name = file.seen.name.to_address().name();
            self.findings.add_for_run(
                ROTATED_COPY,
                format!("{name}: read too, as a rotated copy of a tracked log"),
            );
        }
    }

    /// The entries of the `old` manifest whose rows are in none of the `files`.
    fn find_lost(
        &mut self,
        old: &Manifest,
        files: &[ListedFile],
        catalog: &Catalog,
    ) -> AHashSet<usize> {
        let mut lost = AHashSet::from_iter(departed(old.files.len(), files));
        // An empty file has no rows to lose, and would be found in any other.
        lost.retain(|&index| old.files[index].size != Some(0));
        let mut starts = StartIndex::default();
        for &index in &lost {
            if let Some(start) = &old.files[index].start {
                starts.add(start, index);
            }
        }
        let mut overwritten = Vec::new();
        for file in files
            .iter()
            .filter(|file| file.change.matching_entry().is_none())
        {
            let mut continued = Vec::new();
            if file.seen.is_local_file() {
                continued = starts.find(&catalog.objects[file.input]);
            }
            for found in &continued {
                lost.remove(&found.number);
            }
            // The oldest copy of a log gives way to the next, which is no news.
            if let Change::Replaced(index) = file.change
                && continued.is_empty()
                && !file.is_rotated_copy
            {
                overwritten.push(index);
            }
        }
        overwritten.retain(|index| lost.contains(index));
        for &index in &overwritten {
            let name = old.files[index].name.to_address().name();
            let cause = format!(
                "{name}: it has been replaced, and its earlier rows stay counted; {REBUILD}"
            );
            self.findings.add_for_run(REPLACED, cause);
        }
        self.counts.gone = lost.len() - overwritten.len();
        lost
    }

    /// A stored last line stays with a file that is unchanged, and is dropped if it is read again.
    fn carry_over(&mut self, lost: &AHashSet<usize>, files: &[ListedFile]) {
        let entries = files.iter().enumerate();
        let new_indexes: AHashMap<_, _> = entries
            .filter_map(|(new, file)| Some((file.change.matching_entry()?, new)))
            .collect();
        for LastLineGroup { file, group } in std::mem::take(&mut self.last_lines) {
            if let Some(&file) = new_indexes.get(&file) {
                self.last_lines.push(LastLineGroup { file, group });
            } else if lost.contains(&file) {
                self.final_lines.push(group);
            }
        }
    }
}
