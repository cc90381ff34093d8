//! A last line without a line end, which may be half-written. A value cannot be taken out of a sketch, so
//! a tracked file keeps the values of such a line apart from its groups.

use std::collections::BTreeMap;

use super::evaluate::Evaluator;
use super::file::OpenFile;
use super::outputs::CountedRows;
use crate::base::error::{Error, Result};
use crate::base::findings::{FileId, Findings, Kind};
use crate::base::partition::{Budget, MemoryLimit};
use crate::column::{Batch, Recorder, Selection, join_columns, tuple_texts};
use crate::distinct::sketch::{Sketch, SketchParams};
use crate::storage::Origin;

/// What such a line would add if it were whole.
pub(crate) struct LastLine {
    /// The number of its input.
    pub(crate) input: usize,
    /// There may be several if a key is a list.
    pub(crate) groups: Vec<LooseGroup>,
    /// None of them has ended the run.
    pub(crate) findings: Findings,
}

/// A group that is in no table.
#[derive(Clone)]
pub(crate) struct LooseGroup {
    /// As a tuple.
    pub(crate) key: Vec<u8>,
    /// One for each column.
    pub(crate) sketches: Vec<Sketch>,
}

impl LastLine {
    /// For a file whose only line is too short to show its format or its columns.
    pub(super) fn unreadable(file: FileId, error: &Error) -> Self {
        let mut findings = Findings::default();
        findings.add_for_file(Kind::FATAL, file, error.to_string());
        Self {
            input: file.input(),
            groups: Vec::new(),
            findings,
        }
    }

    /// Also finishes the file, since what is wrong with its end may come of this line.
    pub(super) fn read(file: &OpenFile, params: SketchParams) -> Self {
        let budget = Budget::new(MemoryLimit::NONE, 1);
        let mut evaluator = Evaluator::new(&file.plan, &budget, None);
        let mut groups = BTreeMap::new();
        let mut sink = |rows: Batch, recorder: &mut Recorder| -> Result<()> {
            evaluator.evaluate(rows, recorder, |rows| {
                add_rows(rows, params, &mut groups);
                Ok(())
            })?;
            Ok(())
        };
        let mut findings = Findings::default();
        if let Err(error) = file.source.read_last_line(&mut findings, &mut sink) {
            findings.add_for_file(Kind::FATAL, file.id, error.to_string());
        }
        file.source.finish(&mut findings);
        findings.name_member(file.id, || file.origin.member_name());

        let loose = |(key, sketches)| LooseGroup { key, sketches };
        Self {
            input: file.id.input(),
            groups: groups.into_iter().map(loose).collect(),
            findings,
        }
    }
}

/// Whether a file is a little text without a line end.
pub(super) fn is_one_open_line(origin: &Origin) -> bool {
    const MOST_BYTES: usize = 64 << 10;
    let is_in_line = |byte: &u8| *byte == b'\t' || !byte.is_ascii_control();
    let start = origin.object.peek(MOST_BYTES);
    start.is_ok_and(|bytes| (1..MOST_BYTES).contains(&bytes.len()) && bytes.iter().all(is_in_line))
}

fn add_rows(rows: &CountedRows, params: SketchParams, groups: &mut BTreeMap<Vec<u8>, Vec<Sketch>>) {
    let arena = rows.arena;
    let keys = tuple_texts(&rows.keys, Selection::All(rows.rows), arena);
    let new_sketches = || vec![Sketch::empty(params); rows.counts.len()];
    for (column, count) in rows.counts.iter().enumerate() {
        let values = join_columns(count.members, arena).flatten(arena);
        let hashes = params.hash.of_values(values, arena);
        for (row, (key, &hash)) in keys.iter().zip(hashes).enumerate() {
            let sketches = groups.entry(key.to_vec()).or_insert_with(new_sketches);
            if count.validity.is_none_or(|is_valid| is_valid[row]) {
                sketches[column].insert_hash(hash);
            }
        }
    }
}
