//! Drops the rows that fail a `--where`.

use bumpalo::Bump;

use super::entries::EntryCache;
use super::times::Times;
use crate::base::bytes::{same_bytes, trim};
use crate::base::findings::{Findings, Kind, Place, Position};
use crate::column::{Batch, Cell, Column, Locator, Recorder, RowId, TextColumn};
use crate::plan::{
    BoundFilter, DecimalMark, Plan, Predicate, Side, Slot, Verdict, stands_for_missing,
};
use crate::time::{TimeFault, TimeReader};

const PADDED_FILTER_CELL: Kind = Kind::warning("padded filter cell", "cells");
const UNCLEAR_DECIMAL_MARK: Kind = Kind::warning("unclear decimal mark", "cells");
const NOT_TIME: Kind = Kind::warning("not time", "cells");
const NOT_NUMBER: Kind = Kind::warning("not number", "cells");
const MISSING_CELL: Kind = Kind::note("missing in filter", "cells");

/// One worker's filters for one file.
pub(super) struct FilterStage<'p> {
    plan: &'p Plan,
    /// A copy, since a regex is fastest with one for each thread.
    filters: Vec<BoundFilter>,
    /// For each filter, whether each entry of its column's dictionary passes.
    verdicts: Vec<EntryCache<bool>>,
}

/// One filter's test of one column of text.
struct TextTest<'t, 'a> {
    plan: &'t Plan,
    slot: &'t Slot,
    predicate: &'t Predicate,
    column: &'t TextColumn<'a>,
    /// All columns of the batch, this one among them. None if the cells are a dictionary's entries.
    columns: &'t [Column<'a>],
    ids: &'t [RowId],
    arena: &'a Bump,
}

impl<'p> FilterStage<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            filters: plan.filters.clone(),
            verdicts: plan.filters.iter().map(|_| EntryCache::default()).collect(),
        }
    }

    /// Applies the filters of one side, or else those that hold for all rows.
    pub(super) fn apply(
        &mut self,
        side: Option<Side>,
        rows: &mut Batch,
        times: &mut Times,
        recorder: &mut Recorder,
    ) {
        let arena = rows.arena;
        for (filter, verdicts) in self.filters.iter().zip(&mut self.verdicts) {
            if filter.side != side {
                continue;
            }
            let BoundFilter {
                slot, predicate, ..
            } = filter;
            if let Column::Dictionary { codes, dictionary } = &rows.columns[*slot] {
                let test = |entries| test_entries(self.plan, filter, entries, times, arena);
                if let Some(keep) = verdicts.look_up(codes, dictionary, arena, test) {
                    rows.retain(keep);
                    continue;
                }
                rows.columns[*slot].make_text(arena);
            }
            let keep = match &rows.columns[*slot] {
                Column::Text(column) => {
                    let slot = &self.plan.slots[*slot];
                    let test = TextTest {
                        plan: self.plan,
                        slot,
                        predicate,
                        column,
                        columns: &rows.columns,
                        ids: rows.ids,
                        arena,
                    };
                    test.run(&mut times.reader, recorder)
                }
                Column::Times(moments) => {
                    arena.alloc_slice_fill_iter(moments.iter().map(|moment| {
                        moment.is_some_and(|moment| {
                            predicate.test_moment(moment, &mut times.reader) == Verdict::Pass
                        })
                    }))
                }
                // These have been made text by now.
                Column::Dictionary { .. } | Column::Integers(_) => continue,
            };
            times.report_caveats(self.plan, *slot, rows, recorder);
            rows.retain(keep);
        }
    }
}

/// Whether each of a dictionary's entries passes. `None` if there is anything to say about one.
fn test_entries<'a>(
    plan: &Plan,
    filter: &BoundFilter,
    entries: &'a mut [Cell<'a>],
    times: &mut Times,
    arena: &'a Bump,
) -> Option<Vec<bool>> {
    let test = TextTest {
        plan,
        slot: &plan.slots[filter.slot],
        predicate: &filter.predicate,
        ids: arena.alloc_slice_fill_copy(entries.len(), 0),
        column: &TextColumn::new(entries),
        columns: &[],
        arena,
    };
    let mut findings = Findings::default();
    let keep = test.run(
        &mut times.reader,
        &mut Recorder::new(&Nowhere, &mut findings),
    );
    let has_caveats = !times.reader.take_caveats().is_empty();
    (findings.is_empty() && !has_caveats).then(|| keep.to_vec())
}

/// The place of findings that are not kept.
struct Nowhere;

impl Locator for Nowhere {
    fn position(&self, _: RowId) -> Position {
        Position::NOWHERE
    }

    fn place(&self, _: RowId) -> Place {
        Place::WholeFile
    }
}

impl<'a> TextTest<'_, 'a> {
    /// Whether each row passes.
    fn run(&self, times: &mut TimeReader, recorder: &mut Recorder) -> &'a [bool] {
        let cells = &*self.column.cells;
        if let Some((operand, equal_passes)) = self.predicate.as_equality() {
            self.warn_of_padded_matches(|text| text == operand, recorder);
            let keep = test_equality(cells, operand, equal_passes, self.arena);
            self.predicate
                .record_equality(cells, keep.contains(&equal_passes), self.arena);
            return keep;
        }
        if let Some((values, found_passes)) = self.predicate.as_list() {
            self.warn_of_padded_matches(|text| values.contains(text), recorder);
            let keep = self.arena.alloc_slice_fill_copy(cells.len(), false);
            values.find_each(cells, keep);
            if keep.contains(&true) {
                self.predicate.lint.record_match();
            }
            for keep in &mut *keep {
                *keep = *keep == found_passes;
            }
            return keep;
        }
        let mut decimal_mark = self.plan.decimal_mark;
        if self.slot.has_typed_numbers {
            decimal_mark = Some(DecimalMark::Dot);
        } else if self.plan.is_mark_in_doubt && self.predicate.reads_numbers() {
            self.warn_of_unclear_marks(recorder);
        }

        let keep = self.arena.alloc_slice_fill_copy(cells.len(), false);
        if self.predicate.test_plain_cells(cells, decimal_mark, keep) {
            return keep;
        }
        self.predicate.test(
            cells,
            times,
            decimal_mark,
            self.arena,
            |row, verdict| match verdict {
                Verdict::Pass | Verdict::Fail => keep[row] = verdict == Verdict::Pass,
                Verdict::NotNumber | Verdict::NotTime(_) => {
                    self.report_wrong_kind(row, verdict, recorder);
                }
            },
        );
        keep
    }

    fn warn_of_padded_matches(&self, matches: impl Fn(&[u8]) -> bool, recorder: &mut Recorder) {
        if self.column.all_have_plain_ends() {
            return;
        }
        for (row, (cell, &id)) in self.column.cells.iter().zip(self.ids).enumerate() {
            let trimmed = trim(cell);
            let would_match = trimmed.len() < cell.len() && matches(trimmed) && !matches(cell);
            if would_match && !self.fails_anyway(row) {
                recorder.add(PADDED_FILTER_CELL, id, || {
                    format!(
                        "{} would equal the --where value but for its blanks; see --trim",
                        self.slot.describe(cell)
                    )
                });
            }
        }
    }

    /// Whether some filter is known to drop the row both with `--trim` and without.
    fn fails_anyway(&self, row: usize) -> bool {
        let is_bare = |text: &[u8]| trim(text).len() == text.len();
        let filters = self.plan.filters.iter();
        filters
            .filter(|filter| filter.side.is_none())
            .any(|filter| {
                let Some(column) = self.columns.get(filter.slot) else {
                    return false;
                };
                let cell = column.cell(row);
                let predicate = &filter.predicate;
                is_bare(cell) && is_bare(&predicate.operand) && predicate.rejects_trimmed(cell)
            })
    }

    fn warn_of_unclear_marks(&self, recorder: &mut Recorder) {
        const CAUSE: &str =
            "may be a fraction or have thousands, which decides --where; give --decimal-mark";
        for (cell, &id) in self.column.cells.iter().zip(self.ids) {
            if self
                .predicate
                .depends_on_decimal_mark(trim(cell), self.arena)
            {
                recorder.add(UNCLEAR_DECIMAL_MARK, id, || {
                    format!("{} {CAUSE}", self.slot.describe(cell))
                });
            }
        }
    }

    #[cold]
    fn report_wrong_kind(&self, row: usize, verdict: Verdict, recorder: &mut Recorder) {
        let cell = self.column.cells[row];
        let id = self.ids[row];
        match verdict {
            Verdict::NotTime(fault) if fault.is_fatal() => {
                recorder.add(Kind::FATAL, id, || {
                    format!("{} {fault}", self.slot.describe(cell))
                });
            }
            // SQL drops such a row too, so the count is right.
            _ if stands_for_missing(trim(cell)) => recorder.add(MISSING_CELL, id, || {
                format!(
                    "{} fails --where, as a missing value does; see --null",
                    self.slot.describe(cell)
                )
            }),
            Verdict::NotTime(fault @ TimeFault::AcrossLimit(_)) => {
                recorder.add(Kind::BAD_ROW, id, || {
                    format!("{} {fault}", self.slot.describe(cell))
                });
            }
            Verdict::NotTime(fault) => {
                recorder.add(NOT_TIME, id, || {
                    format!("{} fails --where: it {fault}", self.slot.describe(cell))
                });
            }
            _ => recorder.add(NOT_NUMBER, id, || {
                let remedy = if cell.iter().any(u8::is_ascii_digit) {
                    "--decimal-mark"
                } else {
                    "--null"
                };
                format!(
                    "{} fails --where: it cannot be read as a number; see {remedy}",
                    self.slot.describe(cell)
                )
            }),
        }
    }
}

/// Narrows by length and first byte without a branch, since which rows match is rarely predictable.
fn test_equality<'a>(
    cells: &[Cell],
    operand: &[u8],
    equal_passes: bool,
    arena: &'a Bump,
) -> &'a [bool] {
    let candidates = arena.alloc_slice_fill_copy(cells.len(), 0);
    let mut count = 0;
    for (row, cell) in cells.iter().enumerate() {
        candidates[count] = row;
        count += usize::from((cell.len() == operand.len()) & (cell.first() == operand.first()));
    }
    let keep = arena.alloc_slice_fill_copy(cells.len(), !equal_passes);
    for &row in &candidates[..count] {
        keep[row] = same_bytes(cells[row], operand) == equal_passes;
    }
    keep
}
