//! Settles from a file's sample how it writes dates and numbers.

use super::fold::trim;
use super::time::is_hour_stamp;
use super::{DayOrder, DecimalMark, Plan, TimeOptions};
use crate::error::{Error, Result};
use crate::scan::Rows;

impl Plan {
    /// Whether the order of dates or the decimal mark is still to be settled from the sample.
    pub(crate) fn wants_evidence(&self) -> bool {
        self.reads_ordered_dates() || self.numeric_slots().next().is_some()
    }

    fn reads_ordered_dates(&self) -> bool {
        self.time.order.is_none() && self.time.format.is_none() && self.slots.iter().any(|slot| slot.is_time)
    }

    fn numeric_slots(&self) -> impl Iterator<Item = usize> {
        let numeric =
            self.filters.iter().filter(|(_, predicate)| predicate.reads_numbers() && self.decimal_mark.is_none());
        numeric.map(|&(slot, _)| slot)
    }

    pub(crate) fn gather(&self, rows: &Rows, evidence: &mut Evidence) {
        let cells = |slot: usize| rows.columns[slot].iter().map(|cell| trim(cell)).filter(|cell| !cell.is_empty());
        for slot in (0..self.slots.len()).filter(|&slot| self.slots[slot].is_time && self.reads_ordered_dates()) {
            evidence.has_times |= cells(slot).next().is_some();
            evidence.has_other_than_hour_stamps |= !cells(slot).all(is_hour_stamp);
            for order in cells(slot).filter_map(TimeOptions::order_shown_by) {
                evidence.has_ordered_dates = true;
                evidence.orders.extend(order.filter(|order| !evidence.orders.contains(order)));
            }
        }
        for cell in self.numeric_slots().flat_map(cells) {
            evidence.has_numbers = true;
            // A plain 1.234 is in question too, if the file turns out to write 12,5.
            if cell.iter().any(|byte| matches!(byte, b',' | b'.')) {
                evidence.has_marked_numbers = true;
                evidence.marks.extend(DecimalMark::shown_by(cell).filter(|mark| !evidence.marks.contains(mark)));
            }
        }
    }

    /// Evidence for both sides settles nothing.
    pub(crate) fn settle(&mut self, evidence: &Evidence, delimiter: &[u8]) -> Result<()> {
        if evidence.has_times && !evidence.has_other_than_hour_stamps {
            return Err(Error::input(
                "the times could be hours or epoch seconds; give --time-format %Y%m%d%H or epoch-s",
            ));
        }
        if let [order] = evidence.orders[..] {
            self.time.order = Some(order);
        }
        if self.decimal_mark.is_none() {
            // Semicolons go with decimal commas, and commas with decimal points.
            (self.decimal_mark, self.doubts_mark) = match evidence.marks[..] {
                [] => (None, delimiter == b";"),
                [mark] => (Some(mark), mark == DecimalMark::Comma && delimiter == b","),
                _ => (None, true),
            };
        }
        Ok(())
    }
}

/// What the sample shows of how a file writes dates and numbers.
#[derive(Default)]
pub(crate) struct Evidence {
    orders: Vec<DayOrder>,
    marks: Vec<DecimalMark>,
    has_numbers: bool,
    has_times: bool,
    has_other_than_hour_stamps: bool,
    has_ordered_dates: bool,
    has_marked_numbers: bool,
}

impl Evidence {
    /// Whether the cells so far leave no doubt that more of the sample could remove.
    pub(crate) fn suffices(&self) -> bool {
        (self.has_times || self.has_numbers)
            && !self.has_ordered_dates
            && (!self.has_marked_numbers || self.marks == [DecimalMark::Dot])
    }
}
