//! What the cells of a sample show about how a file writes dates and numbers.

use super::number::DecimalMark;
use crate::time::{
    COMPACT_FORMATS, CompactFormat, DayOrder, OrderClue, TimeOptions, TimeReader, TimeSuffix,
};

/// Shorter cells, such as `0` and `NULL`, stand for a missing time in a column of any form.
const SHORTEST_EPOCH: usize = 9;

/// What the cells show.
#[derive(Default)]
pub(super) struct Clues {
    pub(super) has_times: bool,
    /// The forms that all long times so far fit. `None` before the first.
    pub(super) compact_formats: Option<Vec<&'static CompactFormat>>,
    pub(super) has_day_month_dates: bool,
    pub(super) orders: Vec<DayOrder>,
    pub(super) first_without_year: Option<Vec<u8>>,
    /// Some time is followed by a word such as `-1000`.
    pub(super) has_offsets_like_numbers: bool,
    pub(super) has_times_without_offset: bool,
    /// The first time whose UTC offset lies outside its cell, and would have changed it.
    pub(super) ignored_offset: Option<IgnoredOffset>,
    pub(super) marks: Vec<DecimalMark>,
}

/// A time that is read without the offset that follows it.
pub(super) struct IgnoredOffset {
    pub(super) cell: Vec<u8>,
    pub(super) offset_could_be_number: bool,
}

impl Clues {
    pub(super) fn add_time(&mut self, cell: &[u8], options: &TimeOptions) {
        self.has_times |= cell.len() > 2 && cell.iter().any(u8::is_ascii_digit);
        if options.format.is_none() && cell.len() >= SHORTEST_EPOCH {
            self.compact_formats
                .get_or_insert_with(|| COMPACT_FORMATS.iter().collect())
                .retain(|format| format.fits(cell));
        }
        if options.years.first_year.is_some()
            && self.first_without_year.is_none()
            && options.lacks_year(cell)
        {
            self.first_without_year = Some(cell.to_vec());
        }
        if options.format.is_none() && options.order.is_none() {
            let clue = options.order_clue(cell);
            self.has_day_month_dates |= clue != OrderClue::None;
            if let OrderClue::Proves(order) = clue
                && !self.orders.contains(&order)
            {
                self.orders.push(order);
            }
        }
    }

    pub(super) fn add_suffix(&mut self, suffix: &TimeSuffix, time: &[u8], times: &mut TimeReader) {
        let Some(offset) = suffix.offset else {
            // Other lines, such as those of a stack trace, tell nothing.
            self.has_times_without_offset =
                self.has_times_without_offset || times.read(time).is_ok();
            return;
        };
        self.has_offsets_like_numbers |= offset.could_be_number;
        if self.ignored_offset.is_none() && times.would_move(time, offset.seconds) {
            self.ignored_offset = Some(IgnoredOffset {
                cell: time.to_vec(),
                offset_could_be_number: offset.could_be_number,
            });
        }
    }

    pub(super) fn add_number(&mut self, cell: &[u8]) {
        let has_comma = cell.contains(&b',');
        // A quick look spares most cells the test: the dot alone is news only once, and `5,` is
        // punctuation.
        let may_tell = match self.marks[..] {
            [_, _] => false,
            _ if has_comma => !cell.ends_with(b","),
            [DecimalMark::Dot] => false,
            _ => cell.contains(&b'.'),
        };
        if may_tell
            && let Some(mark) = DecimalMark::shown_by(cell)
            && !self.marks.contains(&mark)
        {
            self.marks.push(mark);
        }
    }

    /// A form other than epoch numbers that all the times fit.
    pub(super) fn compact_format(&self) -> Option<&'static CompactFormat> {
        self.compact_formats.as_ref()?.first().copied()
    }

    /// Evidence for both orders decides nothing.
    pub(super) fn order(&self) -> Option<DayOrder> {
        if let [order] = self.orders[..] {
            Some(order)
        } else {
            None
        }
    }
}
