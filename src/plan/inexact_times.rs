//! Tests the cells that are times, but not one moment: whole periods such as `2000-06`, and dates
//! whose order of day and month is unknown. Each gets a verdict if all that it could mean gets one.

use std::cmp::Ordering;

use super::condition::Operator;
use super::predicate::{Predicate, Verdict};
use crate::time::{Cut, Limit, Moment, TimeFault, TimeReader};

/// An operator and the time on its right side.
struct TimeTest {
    operator: Operator,
    limit: Limit,
}

impl Predicate {
    /// The verdict on a cell that gave `fault` when it was read as a moment.
    #[inline(never)]
    pub(super) fn test_inexact(
        &self,
        cell: &[u8],
        fault: TimeFault,
        limit: Limit,
        times: &mut TimeReader,
    ) -> Verdict {
        if let TimeFault::Period(period) = fault {
            self.lint.record_time(period.start());
        }
        let test = TimeTest {
            operator: self.operator,
            limit,
        };
        test.judge_inexact(cell, fault, times)
            .unwrap_or_else(Verdict::NotTime)
    }

    /// The verdict on a cell that is no number. If it is a time and the operand is a number such as
    /// `1990`, its year is compared.
    #[inline(never)]
    pub(super) fn test_year(&self, cell: &[u8], times: &mut TimeReader) -> Verdict {
        let Some(limit) = Limit::new_year(&self.operand, cut_of(self.operator)) else {
            return Verdict::NotNumber;
        };
        let operator = match self.operator {
            Operator::AtMost => Operator::Less,
            Operator::Greater => Operator::AtLeast,
            other => other,
        };
        let test = TimeTest { operator, limit };
        let outcome = match times.read(cell) {
            Ok(moment) => Ok(test.judge(moment, times)),
            Err(fault) => test.judge_inexact(cell, fault, times),
        };
        match outcome {
            Ok(verdict) => verdict,
            Err(fault @ TimeFault::AcrossLimit(_)) => Verdict::NotTime(fault),
            Err(_) => Verdict::NotNumber,
        }
    }
}

impl TimeTest {
    fn judge(&self, moment: Moment, times: &mut TimeReader) -> Verdict {
        self.verdict(times.compare(moment, self.limit.start))
    }

    fn judge_inexact(
        &self,
        cell: &[u8],
        fault: TimeFault,
        times: &mut TimeReader,
    ) -> Result<Verdict, TimeFault> {
        match fault {
            TimeFault::Period(period) => {
                let order = self.limit.order_of(period, cut_of(self.operator), times)?;
                Ok(self.verdict(order))
            }
            TimeFault::AmbiguousOrder => {
                times.in_every_order(cell, |moment, times| self.judge(moment, times))
            }
            _ => Err(fault),
        }
    }

    fn verdict(&self, order: Ordering) -> Verdict {
        if self.operator.passes(order) {
            Verdict::Pass
        } else {
            Verdict::Fail
        }
    }
}

fn cut_of(operator: Operator) -> Cut {
    if operator.cuts_after_operand() {
        Cut::After
    } else {
        Cut::Before
    }
}
