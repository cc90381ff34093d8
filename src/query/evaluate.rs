//! Applies a plan to a batch of rows, one column at a time.

use bumpalo::Bump;

use super::fold::{has_plain_ends, trim};
use super::time::{Labeller, TimeFault};
use super::{Folding, Plan, Predicate, Query, TimeReader, ValueType, Verdict, tuple};
use crate::bytes::same_bytes;
use crate::error::quoted;
use crate::findings::Kind;
use crate::scan::{Cell, Recorder, Rows};

/// The rows that passed. Every slice in it has one entry for each.
pub(crate) struct Batch<'a> {
    pub(crate) rows: usize,
    /// Each row's key as a tuple; `None` if there is no `--by`.
    pub(crate) keys: Option<&'a [Cell<'a>]>,
    pub(crate) columns: Vec<Values<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub(crate) cells: &'a [Cell<'a>],
    /// Some cells are empty, and those do not count.
    pub(crate) has_gaps: bool,
}

impl<'a> Values<'a> {
    #[inline(always)]
    pub(crate) fn get(&self, row: usize) -> Option<Cell<'a>> {
        Some(self.cells[row]).filter(|cell| !(self.has_gaps && cell.is_empty()))
    }
}

/// One worker's state for one file.
pub(crate) struct Evaluator<'p> {
    query: &'p Query,
    plan: &'p Plan,
    /// A regex is fastest with a copy for each thread.
    filters: Vec<(usize, Predicate)>,
    times: TimeReader,
    labellers: Vec<Option<Labeller>>,
    /// The slots that are counted, each once.
    counted_slots: Vec<usize>,
    scratch: Vec<u8>,
}

impl<'p> Evaluator<'p> {
    pub(crate) fn new(query: &'p Query, plan: &'p Plan) -> Self {
        let mut counted_slots = plan.values.concat();
        counted_slots.sort_unstable();
        counted_slots.dedup();
        let labellers = plan.keys.iter().map(|(_, unit)| unit.map(Labeller::new)).collect();
        let (filters, times) = (plan.filters.clone(), TimeReader::new(&plan.time));
        Self { query, plan, filters, times, labellers, counted_slots, scratch: Vec::new() }
    }

    /// `check_utf8` says that some cell may not be UTF-8, and that this is worth a warning.
    pub(crate) fn evaluate<'a>(&mut self, mut rows: Rows<'a>, check_utf8: bool, recorder: &mut Recorder) -> Batch<'a> {
        let (plan, arena) = (self.plan, rows.arena);
        if check_utf8 {
            self.check_utf8(&rows, recorder);
        }
        self.fold(&mut rows);
        for filter in 0..self.filters.len() {
            let keep = self.filter(filter, &rows, recorder);
            rows.retain(keep);
        }

        // Labels and typed values join the rows as further columns, so that a bad row is dropped from all at once.
        let mut key_slots = Vec::with_capacity(plan.keys.len());
        for (key, &(slot, unit)) in plan.keys.iter().enumerate() {
            key_slots.push(if unit.is_some() { self.add_labels(key, &mut rows, recorder) } else { slot });
        }
        let mut value_slots: Vec<_> = (0..plan.slots.len()).collect();
        if self.query.value_type != ValueType::Text {
            self.counted_slots.iter().for_each(|&slot| value_slots[slot] = self.add_typed(slot, &mut rows, recorder));
        }
        let mut has_empties = vec![false; plan.slots.len()];
        for &slot in &self.counted_slots {
            has_empties[slot] = self.check_ends(slot, &rows, recorder) && !self.query.keep_empty;
        }

        let count = rows.len();
        let columns: Vec<&[Cell]> = rows.columns.into_iter().map(|column| &*column).collect();
        let mut join = |slots: &[usize], skips_gaps: bool| match *slots {
            [slot] => columns[slot],
            _ => join_tuples(
                &slots.iter().map(|&slot| columns[slot]).collect::<Vec<_>>(),
                skips_gaps,
                &mut self.scratch,
                arena,
            ),
        };
        let keys = (!key_slots.is_empty()).then(|| join(&key_slots, false));
        let values = |members: &Vec<usize>| {
            let has_gaps = members.iter().any(|&slot| has_empties[slot]);
            let slots = arena.alloc_slice_fill_iter(members.iter().map(|&slot| value_slots[slot]));
            Values { cells: join(slots, has_gaps), has_gaps }
        };
        Batch { rows: count, keys, columns: plan.values.iter().map(values).collect() }
    }

    fn describe(&self, slot: usize, cell: Cell) -> String {
        format!("{} in column {}", quoted(cell), quoted(&self.plan.slots[slot].name))
    }

    fn check_utf8(&self, rows: &Rows, recorder: &mut Recorder) {
        for (slot, column) in rows.columns.iter().enumerate() {
            let spoils_filter =
                self.filters.iter().any(|(filtered, predicate)| *filtered == slot && predicate.needs_utf8());
            let (kind, effect) = match spoils_filter {
                true => (Kind::Fatal, "--where cannot judge it"),
                false => (Kind::NotUtf8, "it is compared as bytes"),
            };
            for (cell, &start) in column.iter().zip(&*rows.starts).filter(|(cell, _)| str::from_utf8(cell).is_err()) {
                recorder.add(kind, start, || {
                    format!("{} is not valid text, so {effect}; give --encoding", self.describe(slot, cell))
                });
            }
        }
    }

    fn fold(&self, rows: &mut Rows) {
        let (folding, nulls, arena) = (self.query.folding, &self.plan.nulls, rows.arena);
        if folding == Folding::default() && nulls.is_empty() {
            return;
        }
        rows.is_plain.fill(false);
        for (column, slot) in rows.columns.iter_mut().zip(&self.plan.slots) {
            for cell in column.iter_mut().filter(|_| !slot.is_time || !nulls.is_empty()) {
                let folded = folding.apply(cell, arena);
                if nulls.iter().any(|null| null == folded) {
                    *cell = &[];
                } else if !slot.is_time {
                    *cell = folded;
                }
            }
        }
    }

    fn filter<'a>(&mut self, filter: usize, rows: &Rows<'a>, recorder: &mut Recorder) -> &'a [bool] {
        let (slot, predicate) = &self.filters[filter];
        let (cells, arena) = (&*rows.columns[*slot], rows.arena);
        if let Some((operand, equal_passes)) = predicate.as_equality() {
            if !is_plain(rows, *slot) {
                let near_misses = cells
                    .iter()
                    .zip(&*rows.starts)
                    .filter(|(cell, _)| cell.len() > operand.len() && trim(cell) == operand);
                for (cell, &start) in near_misses {
                    let cause = || {
                        format!(
                            "{} would equal the --where value but for its blanks; see --trim",
                            self.describe(*slot, cell)
                        )
                    };
                    recorder.add(Kind::PaddedFilterCell, start, cause);
                }
            }
            let keep = test_equality(cells, operand, equal_passes, arena);
            predicate.doubt.iter().filter(|_| keep.contains(&equal_passes)).for_each(|doubt| doubt.see_match());
            return keep;
        }
        if self.plan.doubts_mark && predicate.reads_numbers() {
            let unclear =
                cells.iter().zip(&*rows.starts).filter(|(cell, _)| predicate.hangs_on_mark(trim(cell), arena));
            for (cell, &start) in unclear {
                let cause = "may be a fraction or have thousands, which decides --where; give --decimal-mark";
                recorder.add(Kind::UnclearDecimalMark, start, || format!("{} {cause}", self.describe(*slot, cell)));
            }
        }

        let keep = arena.alloc_slice_fill_copy(cells.len(), false);
        let mut strangers = Vec::new();
        predicate.test(cells, &mut self.times, self.plan.decimal_mark, arena, |row, verdict| match verdict {
            Verdict::Pass | Verdict::Fail => keep[row] = verdict == Verdict::Pass,
            _ => strangers.push((row, verdict)),
        });
        for (row, verdict) in strangers {
            let (cell, start) = (|| self.describe(*slot, cells[row]), rows.starts[row]);
            match verdict {
                Verdict::NotTime(fault @ TimeFault::AmbiguousOrder) => {
                    recorder.add(Kind::Fatal, start, || format!("{} {fault}", cell()))
                }
                Verdict::NotTime(fault) => {
                    recorder.add(Kind::NotTime, start, || format!("{} fails --where: it {fault}", cell()))
                }
                _ => recorder.add(Kind::NotNumber, start, || {
                    let remedy = if cells[row].iter().any(u8::is_ascii_digit) { "--decimal-mark" } else { "--null" };
                    format!("{} fails --where: it cannot be read as a number; see {remedy}", cell())
                }),
            }
        }
        keep
    }

    /// Adds a column of bucket labels for a time key, and returns its slot.
    fn add_labels(&mut self, key: usize, rows: &mut Rows, recorder: &mut Recorder) -> usize {
        let (slot, arena) = (self.plan.keys[key].0, rows.arena);
        let mut faults = Vec::new();
        if let Some(labeller) = &mut self.labellers[key] {
            let labels = labeller.label_cells(rows.columns[slot], &mut self.times, &mut faults, arena);
            rows.columns.push(labels);
        }
        for &(row, fault) in &faults {
            // Skipping the ambiguous dates would leave out the first twelve days of each month.
            let kind = if fault == TimeFault::AmbiguousOrder { Kind::Fatal } else { Kind::BadRow };
            recorder
                .add(kind, rows.starts[row], || format!("{} {fault}", self.describe(slot, rows.columns[slot][row])));
        }
        drop_rows(rows, faults.iter().map(|&(row, _)| row));
        rows.columns.len() - 1
    }

    /// Adds a column of the bytes that `--value-type` makes of a slot's cells, and returns its slot.
    fn add_typed(&self, slot: usize, rows: &mut Rows, recorder: &mut Recorder) -> usize {
        let (Query { value_type, value_form, .. }, arena) = (self.query, rows.arena);
        let mut bad_rows = Vec::new();
        let typed = arena.alloc_slice_fill_with(rows.len(), |row| {
            let cell = rows.columns[slot][row];
            value_type.encode(cell, *value_form, arena).unwrap_or_else(|| {
                bad_rows.extend((!cell.is_empty()).then_some(row));
                &[]
            })
        });
        for &row in &bad_rows {
            let cause = || {
                format!(
                    "{} is not a valid {}; see --value-type",
                    self.describe(slot, rows.columns[slot][row]),
                    value_type.name()
                )
            };
            recorder.add(Kind::BadRow, rows.starts[row], cause);
        }
        rows.columns.push(typed);
        drop_rows(rows, bad_rows.into_iter());
        rows.columns.len() - 1
    }

    /// Warns of blanks around counted values, and returns whether any value is empty.
    fn check_ends(&self, slot: usize, rows: &Rows, recorder: &mut Recorder) -> bool {
        let cells = &*rows.columns[slot];
        if is_plain(rows, slot) {
            return false;
        }
        if !self.query.folding.trim && self.query.value_type == ValueType::Text {
            for (cell, &start) in cells.iter().zip(&*rows.starts).filter(|(cell, _)| trim(cell).len() != cell.len()) {
                let cause = || {
                    format!(
                        "{} has blanks around it, which count as part of it; --trim strips them",
                        self.describe(slot, cell)
                    )
                };
                recorder.add(Kind::PaddedValue, start, cause);
            }
        }
        cells.iter().any(|cell| cell.is_empty())
    }
}

fn is_plain(rows: &Rows, slot: usize) -> bool {
    rows.is_plain[slot] || rows.columns[slot].iter().all(|cell| has_plain_ends(cell))
}

fn drop_rows(rows: &mut Rows, dropped: impl ExactSizeIterator<Item = usize>) {
    if dropped.len() > 0 {
        let keep = rows.arena.alloc_slice_fill_copy(rows.len(), true);
        dropped.for_each(|row| keep[row] = false);
        rows.retain(keep);
    }
}

/// Narrows by length and first byte without a branch, since which rows match is rarely predictable.
fn test_equality<'a>(cells: &[Cell], operand: &[u8], equal_passes: bool, arena: &'a Bump) -> &'a [bool] {
    let (candidates, mut count) = (arena.alloc_slice_fill_copy(cells.len(), 0), 0);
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

/// With `skips_gaps`, a tuple that has an empty member is empty.
fn join_tuples<'a>(members: &[&[Cell]], skips_gaps: bool, scratch: &mut Vec<u8>, arena: &'a Bump) -> &'a [Cell<'a>] {
    scratch.clear();
    let ends = arena.alloc_slice_fill_with(members[0].len(), |row| {
        if !(skips_gaps && members.iter().any(|column| column[row].is_empty())) {
            tuple::join(members.iter().map(|column| column[row]), scratch);
        }
        scratch.len()
    });
    let (bytes, mut start) = (&*arena.alloc_slice_copy(scratch), 0);
    arena.alloc_slice_fill_iter(ends.iter().map(|&end| &bytes[std::mem::replace(&mut start, end)..end]))
}
