//! Infers from a file's sample how it writes dates and numbers.
//!
//! The outcome must be as if the whole sample were examined. But splitting it twice would double
//! the work on a small file, so only its head is split at first. The rest follows if it could
//! change the outcome, or later, when a worker meets a date that needs it.

use std::sync::Arc;

use bumpalo::Bump;

use super::bound::{Plan, Supply};
use super::clues::Clues;
use super::number::{DecimalMark, Number};
use super::part::Part;
use super::predicate::Predicate;
use crate::base::bytes::trim;
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileFinding, Kind};
use crate::column::{Batch, Cell};
use crate::format::{CellEnds, Extent, FieldKind, Opened, Sample};
use crate::time::{
    CompactFormat, DeferredOrder, NextWords, TimeFault, TimeFormat, TimeReader, TimeSuffix, Unit,
    text_after,
};

const OFFSET_LEFT_OUT: Kind = Kind::note("offset left out", "files");
const ZONE_NOT_APPLIED: Kind = Kind::note("zone not applied", "files");
const ZONE_WITHOUT_EFFECT: Kind = Kind::warning("zone without effect", "files");

const DAY_SECONDS: i64 = 86_400;
const SEMICOLONS: CellEnds = CellEnds::Delimiter(b";");

impl Plan {
    /// Completes the plan from the file's sample, and returns what the user should be told.
    pub(crate) fn learn_from(&mut self, opened: &dyn Opened) -> Result<Option<FileFinding>> {
        self.find_pairs_of_times(opened);
        let remark = self.study_sample(opened)?;
        Ok(remark.or_else(|| self.remark_on_zone(opened)))
    }

    /// Gives each ordering of two columns slots of times, if the sample shows either to hold times.
    fn find_pairs_of_times(&mut self, opened: &dyn Opened) {
        for index in 0..self.pairs.len() {
            let pair = self.pairs[index];
            if !pair.operator.is_ordering()
                || !pair
                    .slots
                    .iter()
                    .any(|&slot| self.holds_times(slot, opened))
            {
                continue;
            }
            for (side, slot) in pair.slots.into_iter().enumerate() {
                let mut slot = self.slots[slot].clone();
                slot.is_time = true;
                slot.cleaning = slot.cleaning.for_times();
                self.pairs[index].slots[side] = self.slots.len();
                self.slots.push(slot);
            }
        }
    }

    /// Whether most of the slot's first cells are times, and not numbers.
    fn holds_times(&self, slot: usize, opened: &dyn Opened) -> bool {
        if self.slots[slot].part.is_some() {
            return false;
        }
        let sample = self.sample_of(&[slot], opened);
        let mut times = TimeReader::new(&self.time);
        let mut votes = 0;
        self.read_sample(
            &[slot],
            sample.as_deref(),
            Extent::Head,
            |_, cell, batch| {
                let is_time = matches!(times.read(cell), Ok(_) | Err(TimeFault::AmbiguousOrder));
                let is_number =
                    Number::parse_written(cell, self.decimal_mark, batch.arena).is_some();
                votes += if is_time && !is_number { 1 } else { -1 };
            },
        );
        votes > 0 || self.slots[slot].kind == FieldKind::Times
    }

    fn study_sample(&mut self, opened: &dyn Opened) -> Result<Option<FileFinding>> {
        let studied = self.studied_slots();
        if studied.is_empty() {
            return Ok(None);
        }
        let sample = self.sample_of(&studied, opened);
        let sample = sample.as_deref();
        let cell_ends = sample.map_or(CellEnds::Exact, Sample::cell_ends);
        if cell_ends == CellEnds::Blanks && self.may_have_text_times() {
            self.time.next_words = Some(NextWords {
                takes_clock: self.needs_clocks(),
                has_times_without_offset: false,
            });
        }

        let mut clues = self.find_clues(sample, Extent::Head);
        if let Some(sample) = sample.filter(|sample| !sample.is_short()) {
            if self.times_need_rest(&clues) || self.numbers_need_rest(&clues, sample) {
                clues = self.find_clues(Some(sample), Extent::Whole);
            } else if self.lacks_day_order() {
                self.time.deferred_order = Some(self.defer_day_order(sample));
            }
        }
        self.infer_times(&clues)?;
        self.infer_decimal_mark(&clues, cell_ends);
        let remark = self.remark(&clues, cell_ends);
        self.keep_whole_days_apart();
        Ok(remark)
    }

    /// The file's first rows, if any of `slots` is made from them.
    pub(crate) fn sample_of<'o>(
        &self,
        slots: &[usize],
        opened: &'o dyn Opened,
    ) -> Option<Box<dyn Sample + 'o>> {
        let mut studied = Vec::new();
        for &slot in slots {
            if let Supply::Field(field) = self.slots[slot].supply
                && !studied.contains(&field)
            {
                studied.push(field);
            }
        }
        if studied.is_empty() {
            return None;
        }
        opened.sample(&self.fields, &studied)
    }

    /// Gives `visit` the cells of `slots` that are neither empty nor a `--null`, trimmed, each with its
    /// slot and its batch. A constant comes once.
    pub(crate) fn read_sample(
        &self,
        slots: &[usize],
        sample: Option<&dyn Sample>,
        extent: Extent,
        mut visit: impl FnMut(usize, Cell, &Batch),
    ) {
        let mut visit_slots = |slots: &[usize], batch: &Batch| {
            for &slot in slots {
                let list = self.slots[slot].supplied_list(batch, |_, _| {});
                let column =
                    list.map_or_else(|| self.slots[slot].supplied(batch), |list| list.values);
                let mut cells = column.to_text(batch.arena).cells;
                for cutter in &self.slots[slot].cutters {
                    cells = cutter.cut(cells, batch.arena);
                }
                for cell in cells.iter().map(|cell| trim(cell)) {
                    let nulls = self.slots[slot].cleaning.nulls();
                    if !cell.is_empty() && !nulls.iter().any(|null| null == cell) {
                        visit(slot, cell, batch);
                    }
                }
            }
        };
        let is_in_rows = |&slot: &usize| matches!(self.slots[slot].supply, Supply::Field(_));
        let (in_rows, constants): (Vec<_>, Vec<_>) = slots.iter().copied().partition(is_in_rows);
        let one_row = Batch {
            ids: &[0],
            columns: Vec::new(),
            lists: Vec::new(),
            text: &[],
            may_have_invalid_text: false,
            arena: &Bump::new(),
        };
        visit_slots(&constants, &one_row);
        if let Some(sample) = sample {
            sample.read(extent, &mut |batch| visit_slots(&in_rows, batch));
        }
    }

    fn times_need_rest(&self, head: &Clues) -> bool {
        let lacks_first_month =
            self.time.years.first_year.is_some() && head.first_without_year.is_none();
        let is_open = !head.has_times
            || head.compact_format().is_some()
            || head.has_day_month_dates
            || head.has_offsets_like_numbers && !head.has_times_without_offset
            || lacks_first_month;
        self.may_have_text_times() && is_open
    }

    fn numbers_need_rest(&self, head: &Clues, sample: &dyn Sample) -> bool {
        if self.numeric_slots().next().is_none() {
            return false;
        }
        // Read on if a number may hold a comma. Otherwise only a decimal point can turn up, which
        // matters if the file goes on after the sample, or has the semicolons of decimal commas.
        let needs_dot = !head.marks.contains(&DecimalMark::Dot)
            && (!sample.is_complete() || sample.cell_ends() == SEMICOLONS);
        needs_dot && sample.may_hold(b'.') || sample.may_hold_comma_in_number()
    }

    fn remark(&self, clues: &Clues, cell_ends: CellEnds) -> Option<FileFinding> {
        let ignored_offset = clues.ignored_offset.as_ref()?;
        if ignored_offset.offset_could_be_number && clues.has_times_without_offset {
            return None;
        }
        let remedy = match (cell_ends, &self.time.format) {
            (CellEnds::Pattern, None) => "take it into the group of --pattern",
            (CellEnds::Pattern, Some(_)) => {
                "take it into the group of --pattern, and into --time-format as %z"
            }
            (_, Some(_)) => "take it into --time-format as %z",
            (_, None) => "give a --time-format that has it",
        };
        // Without --tz, days as they are written may be just what the user wants.
        let kind = if self.time.is_zone_given {
            ZONE_WITHOUT_EFFECT
        } else {
            OFFSET_LEFT_OUT
        };
        let cell = quoted(&ignored_offset.cell);
        let zone = self.time.zone.name();
        Some(FileFinding::new(
            kind,
            format!(
                "{cell} is read without the offset after it, so it is not converted to {zone}; \
                 {remedy}"
            ),
        ))
    }

    /// A note if `--tz` meets times that it cannot convert, or `--input-tz` none that it can.
    fn remark_on_zone(&self, opened: &dyn Opened) -> Option<FileFinding> {
        if !self.time.is_zone_given && self.time.input_zone.is_none() {
            return None;
        }
        let slots = (0..self.slots.len()).filter(|&slot| self.slots[slot].is_time);
        let slots: Vec<_> = slots.collect();
        let sample = self.sample_of(&slots, opened);
        let mut times = TimeReader::new(&self.time);
        let mut without_zone = None;
        let mut with_zone = None;
        self.read_sample(
            &slots,
            sample.as_deref(),
            Extent::Head,
            |slot, cell, batch| {
                let after = rest_of_line(sample.as_deref(), cell, batch);
                let mut time = cell;
                if let Some(mut words) = self.time.next_words {
                    words.takes_clock = true;
                    time = words.join(cell, after, &self.time, batch.arena);
                }
                let Ok(moment) = times.read_as_written(time) else {
                    return;
                };
                if moment.lacks_zone() && TimeSuffix::of(after).offset.is_none() {
                    without_zone.get_or_insert_with(|| self.slots[slot].describe(time));
                } else if moment.is_absolute {
                    with_zone.get_or_insert_with(|| self.slots[slot].describe(time));
                }
            },
        );
        let cause = match (&self.time.input_zone, without_zone) {
            (None, cell) => format!(
                "{} has no offset, so it is taken to be in {} already; --input-tz gives its zone",
                cell?,
                self.time.zone.name()
            ),
            (Some(_), None) => format!(
                "{} has a zone of its own, so --input-tz does not apply to it",
                with_zone?
            ),
            (Some(_), Some(_)) => return None,
        };
        Some(FileFinding::new(ZONE_NOT_APPLIED, cause))
    }

    fn find_clues(&self, sample: Option<&dyn Sample>, extent: Extent) -> Clues {
        let mut clues = Clues::default();
        let mut times = TimeReader::new(&self.time);
        self.read_sample(
            &self.studied_slots(),
            sample,
            extent,
            |slot, cell, batch| {
                if !self.slots[slot].is_time {
                    return clues.add_number(cell);
                }
                let after = rest_of_line(sample, cell, batch);
                let time = match self.time.next_words {
                    Some(words) => words.join(cell, after, &self.time, batch.arena),
                    None => cell,
                };
                clues.add_time(time, &self.time);
                if !after.is_empty() {
                    clues.add_suffix(&TimeSuffix::of(after), time, &mut times);
                }
            },
        );
        clues
    }

    /// Leaves the search for the order of dates until it is asked for.
    fn defer_day_order(&self, sample: &dyn Sample) -> Arc<DeferredOrder> {
        let plan = self.clone();
        let sample = sample.to_owned();
        let search = move || plan.find_clues(Some(&*sample), Extent::Whole).order();
        Arc::new(DeferredOrder::new(Box::new(search)))
    }

    fn studied_slots(&self) -> Vec<usize> {
        self.text_time_slots().chain(self.numeric_slots()).collect()
    }

    /// The slots whose times are neither stored as times nor declared by `--time-format` to be numbers.
    fn text_time_slots(&self) -> impl Iterator<Item = usize> {
        let is_written = matches!(self.time.format, None | Some(TimeFormat::Strptime(_)));
        (0..self.slots.len()).filter(move |&slot| {
            is_written && self.slots[slot].is_time && self.slots[slot].kind != FieldKind::Times
        })
    }

    fn may_have_text_times(&self) -> bool {
        self.text_time_slots().next().is_some()
    }

    fn lacks_day_order(&self) -> bool {
        self.may_have_text_times() && self.time.order.is_none() && self.time.format.is_none()
    }

    /// Whether a key, a filter or `--input-tz` tells the times of one day apart.
    fn needs_clocks(&self) -> bool {
        let mut times = TimeReader::new(&self.time);
        let mut limits = self
            .filters
            .iter()
            .filter_map(|filter| filter.predicate.local_time(&mut times));
        let of_slots = self.slots.iter().filter_map(|slot| slot.part);
        let of_keys = self.keys.iter().filter_map(|key| key.part);
        let mut units = of_slots.chain(of_keys).filter_map(Part::resolution);
        let mut paired = self.pairs.iter().flat_map(|pair| pair.slots);
        self.time.input_zone.is_some()
            || paired.any(|slot| self.slots[slot].has_whole_times())
            || limits.any(|limit| limit % DAY_SECONDS != 0)
            || units.any(Unit::is_finer_than_day)
    }

    /// Where blanks part the fields, `--by` hour joins a date to the clock in the next word. A
    /// filter on whole days gets a slot with the date alone, so that this does not change what it
    /// keeps.
    fn keep_whole_days_apart(&mut self) {
        let takes_clock = self.time.next_words.is_some_and(|words| words.takes_clock);
        if !takes_clock || self.time.input_zone.is_some() {
            return;
        }
        let mut times = TimeReader::new(&self.time);
        for filter in &mut self.filters {
            let limit = filter.predicate.local_time(&mut times);
            if limit.is_some_and(|limit| limit % DAY_SECONDS == 0) {
                let mut slot = self.slots[filter.slot].clone();
                slot.is_whole_day = true;
                filter.slot = self.slots.len();
                self.slots.push(slot);
            }
        }
    }

    /// The slots whose decimal mark is still to be inferred.
    fn numeric_slots(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&slot| {
            let is_ordered = self.filters_on(slot).any(Predicate::reads_numbers)
                || self.pairs_on(slot).any(|pair| pair.operator.is_ordering());
            self.decimal_mark.is_none()
                && self.slots[slot].kind != FieldKind::Numbers
                && !self.slots[slot].is_time
                && is_ordered
        })
    }

    fn infer_times(&mut self, clues: &Clues) -> Result<()> {
        if let Some(CompactFormat {
            format,
            epoch_format,
            ..
        }) = clues.compact_format()
        {
            return Err(Error::input(format!(
                "the times could be dates with a clock or epoch numbers; give --time-format \
                 {format} or {epoch_format}"
            )));
        }
        let time = &mut self.time;
        time.order = time.order.or(clues.order());
        if let Some(cell) = &clues.first_without_year {
            time.years.first_month = time.month_without_year(cell, time.order);
        }
        if let Some(next_words) = &mut time.next_words {
            next_words.has_times_without_offset = clues.has_times_without_offset;
        }
        Ok(())
    }

    fn infer_decimal_mark(&mut self, clues: &Clues, cell_ends: CellEnds) {
        if self.decimal_mark.is_some() {
            return;
        }
        // Semicolons go with decimal commas, and commas with decimal points. Evidence for both
        // marks decides nothing.
        match clues.marks[..] {
            [] => self.is_mark_in_doubt = cell_ends == SEMICOLONS,
            [mark] => {
                self.decimal_mark = Some(mark);
                self.is_mark_in_doubt =
                    mark == DecimalMark::Comma && cell_ends == CellEnds::Delimiter(b",");
            }
            _ => self.is_mark_in_doubt = true,
        }
    }
}

/// The text after `cell`, if the format is one in which a time can go on beyond its cell.
fn rest_of_line<'t>(sample: Option<&dyn Sample>, cell: &[u8], batch: &Batch<'t>) -> &'t [u8] {
    match sample.map(Sample::cell_ends) {
        Some(CellEnds::Blanks | CellEnds::Pattern) => text_after(cell, batch.text),
        _ => &[],
    }
}
