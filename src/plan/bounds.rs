//! Tells from the least and the greatest value of some rows that none of them passes a filter.

use std::cmp::Ordering;

use super::bound::Plan;
use super::condition::Operator;
use super::fold::Folding;
use super::number::Number;
use super::predicate::{Comparison, Predicate};
use crate::format::{Bounds, Opened};
use crate::time::TimeReader;

impl Plan {
    /// Has the input leave out the parts in which no row can pass. Returns how many rows they have.
    pub(crate) fn skip_parts(&self, opened: &mut dyn Opened) -> u64 {
        let mut skipped_rows = 0;
        for filter in self.filters.iter().filter(|filter| filter.side.is_none()) {
            let mut times = TimeReader::new(&self.time);
            let mut may_pass =
                |bounds: &Bounds| self.may_pass(&filter.predicate, bounds, &mut times);
            skipped_rows += opened.skip_parts(&self.slots[filter.slot].request, &mut may_pass);
        }
        skipped_rows
    }

    fn may_pass(&self, predicate: &Predicate, bounds: &Bounds, times: &mut TimeReader) -> bool {
        // Bounds say nothing of empty cells, which such a filter may pass.
        if predicate.operand.is_empty() {
            return true;
        }
        let Some([least, greatest]) = self.compare(predicate, bounds, times) else {
            return true;
        };
        match predicate.operator {
            Operator::Equal => least.is_le() && greatest.is_ge(),
            Operator::Less | Operator::AtMost => predicate.operator.passes(least),
            Operator::Greater | Operator::AtLeast => predicate.operator.passes(greatest),
            _ => true,
        }
    }

    /// How both bounds compare with the operand, if the cells compare with it in their order.
    fn compare(
        &self,
        predicate: &Predicate,
        bounds: &Bounds,
        times: &mut TimeReader,
    ) -> Option<[Ordering; 2]> {
        let operand = &predicate.operand[..];
        match (&predicate.comparison, bounds) {
            (Comparison::Number | Comparison::Text, Bounds::Numbers { least, greatest }) => {
                let operand = Number::parse(operand)?;
                Some([
                    Number::parse(least)?.compare(&operand),
                    Number::parse(greatest)?.compare(&operand),
                ])
            }
            (Comparison::Time(limit), &Bounds::Times { least, greatest }) => {
                let [least, greatest] = times.widen_for_zone([least, greatest]);
                Some([
                    times.compare(least, limit.start),
                    times.compare(greatest, limit.start),
                ])
            }
            (Comparison::Text | Comparison::Bytes, Bounds::Text { least, greatest })
                if self.folding == Folding::default() =>
            {
                // The greatest may have been cut short, and then longer texts lie beyond it.
                let greatest = if operand.starts_with(greatest) {
                    Ordering::Greater
                } else {
                    greatest[..].cmp(operand)
                };
                Some([least[..].cmp(operand), greatest])
            }
            _ => None,
        }
    }
}
