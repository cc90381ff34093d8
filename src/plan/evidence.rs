//! Settles from a file's sample how it writes dates and numbers.
//!
//! The outcome must be as if the whole sample were examined. But splitting it twice would double
//! the work on a small file, so only its head is split at first. The rest follows if it could
//! change the outcome, or later, when a worker meets a date that needs it.

use std::sync::Arc;

use super::bound::Plan;
use super::clues::Clues;
use super::filter::is_time_or_number;
use super::number::DecimalMark;
use crate::base::bytes::trim;
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileFinding, Kind};
use crate::column::{Batch, Column};
use crate::format::{CellEnds, Extent, Sample};
use crate::time::{
    CompactFormat, DeferredOrder, NextWords, TimeFormat, TimeReader, TimeSuffix, Unit, text_after,
};

const OFFSET_LEFT_OUT: Kind = Kind::note("offset left out", "files");
const ZONE_WITHOUT_EFFECT: Kind = Kind::warning("zone without effect", "files");

const DAY_SECONDS: i64 = 86_400;
const SEMICOLONS: CellEnds = CellEnds::Delimiter(b";");

/// Looks at the cells of a sample.
struct Search<'s> {
    plan: &'s Plan,
    sample: &'s dyn Sample,
}

impl Plan {
    /// Whether a sample could tell anything.
    pub(crate) fn learns_from_sample(&self) -> bool {
        self.may_have_text_times()
            || self.numeric_slots().next().is_some()
            || self.has_text_range_filter()
    }

    /// The slots that are looked at in a sample.
    pub(crate) fn studied_slots(&self) -> Vec<usize> {
        let mut studied: Vec<_> = self.numeric_slots().collect();
        studied.extend((0..self.slots.len()).filter(|&slot| self.slots[slot].request.is_time));
        let watching = self
            .filters
            .iter()
            .filter(|filter| filter.predicate.lint.watches_sample());
        studied.extend(watching.map(|filter| filter.slot));
        studied.sort_unstable();
        studied.dedup();
        studied
    }

    /// Completes the plan, and returns what the user should be told, if anything.
    pub(crate) fn learn_from(&mut self, sample: &dyn Sample) -> Result<Option<FileFinding>> {
        if sample.cell_ends() == CellEnds::Blanks && self.may_have_text_times() {
            self.time.next_words = Some(NextWords {
                takes_clock: self.needs_clocks(),
                has_times_without_offset: false,
            });
        }
        let search = Search { plan: self, sample };
        let mut clues = search.run(Extent::Head);
        if !sample.is_short() {
            if self.has_text_range_filter()
                || search.times_need_rest(&clues)
                || search.numbers_need_rest(&clues)
            {
                clues = search.run(Extent::Whole);
            } else if self.lacks_day_order() {
                self.time.deferred_order = Some(search.defer());
            }
        }
        for (filter, &votes) in self.filters.iter().zip(&clues.time_or_number_votes) {
            if votes > 0 {
                filter.predicate.lint.record_ordered_column();
            }
        }
        self.settle_times(&clues)?;
        self.settle_numbers(&clues, sample.cell_ends());
        let remark = Search { plan: self, sample }.remark(&clues);
        self.keep_whole_days_apart();
        Ok(remark)
    }
}

impl Search<'_> {
    fn times_need_rest(&self, head: &Clues) -> bool {
        let plan = self.plan;
        let lacks_first_month =
            plan.time.years.first_year.is_some() && head.first_without_year.is_none();
        let is_open = !head.has_times
            || head.compact_format().is_some()
            || head.has_day_month_dates
            || head.has_offsets_like_numbers && !head.has_times_without_offset
            || lacks_first_month;
        plan.may_have_text_times() && is_open
    }

    fn numbers_need_rest(&self, head: &Clues) -> bool {
        let plan = self.plan;
        if plan.numeric_slots().next().is_none() {
            return false;
        }
        // Read on if a number may hold a comma. Otherwise only a decimal point can turn up, which
        // matters if the file goes on after the sample, or has the semicolons of decimal commas.
        let needs_dot = !head.marks.contains(&DecimalMark::Dot)
            && (!self.sample.is_complete() || self.sample.cell_ends() == SEMICOLONS);
        needs_dot && self.sample.may_hold(b'.') || self.sample.may_hold_comma_in_number()
    }

    fn remark(&self, clues: &Clues) -> Option<FileFinding> {
        let plan = self.plan;
        let ignored_offset = clues.ignored_offset.as_ref()?;
        if ignored_offset.offset_could_be_number && clues.has_times_without_offset {
            return None;
        }
        let remedy = match (self.sample.cell_ends(), &plan.time.format) {
            (CellEnds::Pattern, None) => "take it into the group of --pattern",
            (CellEnds::Pattern, Some(_)) => {
                "take it into the group of --pattern, and into --time-format as %z"
            }
            (_, Some(_)) => "take it into --time-format as %z",
            (_, None) => "give a --time-format that has it",
        };
        // Without --tz, days as they are written may be just what the user wants.
        let kind = if plan.time.is_zone_given {
            ZONE_WITHOUT_EFFECT
        } else {
            OFFSET_LEFT_OUT
        };
        let cell = quoted(&ignored_offset.cell);
        let zone = plan.time.zone.name();
        Some(FileFinding::new(
            kind,
            format!(
                "{cell} is read without the offset after it, so it is not converted to {zone}; \
                 {remedy}"
            ),
        ))
    }

    fn run(&self, extent: Extent) -> Clues {
        let mut clues = Clues::default();
        let mut times = TimeReader::new(&self.plan.time);
        self.sample.read(extent, &mut |rows| {
            self.look_at_times(rows, &mut times, &mut clues);
            self.look_at_numbers(rows, &mut clues);
            self.look_at_byte_comparisons(rows, &mut times, &mut clues);
        });
        clues
    }

    /// Leaves the search for the order of dates until it is asked for.
    fn defer(&self) -> Arc<DeferredOrder> {
        let plan = self.plan.clone();
        let sample = self.sample.to_owned();
        let search = move || {
            Search {
                plan: &plan,
                sample: &*sample,
            }
            .run(Extent::Whole)
            .order()
        };
        Arc::new(DeferredOrder::new(Box::new(search)))
    }

    /// The cells of a slot that are neither empty nor a `--null`.
    fn cells<'r>(&self, rows: &'r Batch, slot: usize) -> impl Iterator<Item = &'r [u8]> {
        let cells = match &rows.columns[slot] {
            Column::Text(text) => &*text.cells,
            Column::Dictionary { .. } | Column::Integers(_) | Column::Times(_) => &[],
        };
        let cells = cells.iter().map(|cell| trim(cell));
        cells.filter(|cell| !cell.is_empty() && !self.plan.nulls.iter().any(|null| null == cell))
    }

    fn look_at_times(&self, rows: &Batch, times: &mut TimeReader, clues: &mut Clues) {
        let plan = self.plan;
        let looks_beyond_cells = matches!(
            self.sample.cell_ends(),
            CellEnds::Blanks | CellEnds::Pattern
        );
        if !plan.may_have_text_times() {
            return;
        }
        for slot in (0..plan.slots.len()).filter(|&slot| plan.slots[slot].request.is_time) {
            for cell in self.cells(rows, slot) {
                let after = if looks_beyond_cells {
                    text_after(cell, rows.text)
                } else {
                    &[]
                };
                let time = plan.time.next_words.map_or(cell, |words| {
                    words.join(cell, after, &plan.time, rows.arena)
                });
                clues.add_time(time, plan);
                if !after.is_empty() {
                    clues.add_suffix(&TimeSuffix::of(after), time, times);
                }
            }
        }
    }

    fn look_at_byte_comparisons(&self, rows: &Batch, times: &mut TimeReader, clues: &mut Clues) {
        clues
            .time_or_number_votes
            .resize(self.plan.filters.len(), 0);
        for (filter, votes) in self
            .plan
            .filters
            .iter()
            .zip(&mut clues.time_or_number_votes)
        {
            if !filter.predicate.lint.watches_sample() {
                continue;
            }
            for cell in self.cells(rows, filter.slot) {
                *votes += if is_time_or_number(cell, times) {
                    1
                } else {
                    -1
                };
            }
        }
    }

    fn look_at_numbers(&self, rows: &Batch, clues: &mut Clues) {
        for cell in self
            .plan
            .numeric_slots()
            .flat_map(|slot| self.cells(rows, slot))
        {
            clues.add_number(cell);
        }
    }
}

impl Plan {
    /// Whether some column holds times that `--time-format` does not declare to be numbers.
    fn may_have_text_times(&self) -> bool {
        matches!(self.time.format, None | Some(TimeFormat::Strptime(_)))
            && self.slots.iter().any(|slot| slot.request.is_time)
    }

    /// Whether a filter compares cells with a word, which would be a mistake if they are times or
    /// numbers.
    fn has_text_range_filter(&self) -> bool {
        self.filters
            .iter()
            .any(|filter| filter.predicate.lint.watches_sample())
    }

    fn lacks_day_order(&self) -> bool {
        self.may_have_text_times() && self.time.order.is_none() && self.time.format.is_none()
    }

    /// Whether a key or a filter tells the times of one day apart.
    fn needs_clocks(&self) -> bool {
        let mut times = TimeReader::new(&self.time);
        let mut limits = self
            .filters
            .iter()
            .filter_map(|filter| filter.predicate.local_time(&mut times));
        let counted_units = self.slots.iter().filter_map(|slot| slot.counted_unit);
        let mut units = self
            .keys
            .iter()
            .filter_map(|key| key.unit)
            .chain(counted_units);
        limits.any(|limit| limit % DAY_SECONDS != 0) || units.any(Unit::is_finer_than_day)
    }

    /// Where blanks part the fields, `--by` hour joins a date to the clock in the next word. A
    /// filter on whole days gets a slot with the date alone, so that this does not change what it
    /// keeps.
    fn keep_whole_days_apart(&mut self) {
        if !self.time.next_words.is_some_and(|words| words.takes_clock) {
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

    /// The slots whose decimal mark is still to be settled.
    fn numeric_slots(&self) -> impl Iterator<Item = usize> {
        let numeric = self
            .filters
            .iter()
            .filter(|filter| filter.predicate.reads_numbers() && self.decimal_mark.is_none());
        numeric
            .map(|filter| filter.slot)
            .filter(|&slot| !self.slots[slot].has_typed_numbers)
    }

    fn settle_times(&mut self, clues: &Clues) -> Result<()> {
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

    fn settle_numbers(&mut self, clues: &Clues, cell_ends: CellEnds) {
        if self.decimal_mark.is_some() {
            return;
        }
        // Semicolons go with decimal commas, and commas with decimal points. Evidence for both
        // marks settles nothing.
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
