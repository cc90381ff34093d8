//! The test that a `--where` puts each cell to.
//!
//! [`Predicate::test_cell`] defines what a filter means. The faster ways to test a whole column must
//! agree with it.

use std::cmp::Ordering;
use std::sync::Arc;

use bumpalo::Bump;
use regex::bytes::{Regex, RegexBuilder};

use super::condition::Operator;
use super::fold::Folding;
use super::missing::stands_for_missing;
use super::number::{DecimalMark, Number, as_stored};
use super::value_set::ValueSet;
use crate::base::bytes::trim;
use crate::base::utf8::to_text;
use crate::time::{Cut, Limit, TimeFault, TimeOptions, TimeReader};

/// An operator and its operand, ready to test cells.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) comparison: Comparison,
    pub(crate) operator: Operator,
    pub(crate) operand: Vec<u8>,
}

/// What cells are compared as. The operator and the operand decide that, never the cells.
#[derive(Clone, Debug)]
pub(crate) enum Comparison {
    Text,
    Regex(Regex),
    OneOf(Arc<ValueSet>),
    Number,
    Time(Limit),
    Bytes,
}

/// The outcome for one cell. A cell of the wrong kind fails too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Pass,
    Fail,
    NotNumber,
    NotTime(TimeFault),
}

impl Verdict {
    fn of(operator: Operator, order: Ordering) -> Self {
        if operator.passes(order) {
            Self::Pass
        } else {
            Self::Fail
        }
    }
}

impl Predicate {
    pub(super) fn new(
        operator: Operator,
        operand: &str,
        folding: Folding,
        time: &TimeOptions,
    ) -> Result<Self, String> {
        let arena = Bump::new();
        let folded = folding.apply(operand.as_bytes(), &arena);
        let bare = operand.trim().as_bytes();
        let is_number_under = |mark| Number::parse_written(bare, Some(mark), &arena).is_some();
        let (comparison, operand) = match operator {
            Operator::Equal | Operator::NotEqual => (Comparison::Text, folded),
            _ if operator.is_regex() => (
                Comparison::Regex(compile(operand, folding)?),
                operand.as_bytes(),
            ),
            Operator::Less if operand.starts_with('>') => {
                return Err("write != for 'not equal'".into());
            }
            _ if Number::parse(bare).is_some() => (Comparison::Number, bare),
            _ if Number::parse_infinity(bare).is_some() => (Comparison::Number, trim(folded)),
            _ if bare.contains(&b',')
                && (is_number_under(DecimalMark::Dot) || is_number_under(DecimalMark::Comma)) =>
            {
                return Err("write the number with a decimal point and no separators".into());
            }
            _ => match time.read_operand(bare)? {
                Some(limit) => (Comparison::Time(limit), bare),
                None => (Comparison::Bytes, folded),
            },
        };
        Ok(Self {
            comparison,
            operator,
            operand: operand.to_vec(),
        })
    }

    /// For `in` and `not in`.
    pub(super) fn one_of(operator: Operator, values: Arc<ValueSet>) -> Self {
        Self {
            comparison: Comparison::OneOf(values),
            operator,
            operand: Vec::new(),
        }
    }

    /// The values that cells are looked up among, and whether those that are found pass.
    pub(crate) fn as_list(&self) -> Option<(&ValueSet, bool)> {
        let Comparison::OneOf(values) = &self.comparison else {
            return None;
        };
        Some((values, self.operator == Operator::In))
    }

    pub(crate) fn reads_times(&self) -> bool {
        matches!(self.comparison, Comparison::Time(_))
    }

    pub(crate) fn reads_numbers(&self) -> bool {
        matches!(self.comparison, Comparison::Number)
    }

    pub(crate) fn orders_bytes(&self) -> bool {
        matches!(self.comparison, Comparison::Bytes)
    }

    /// The operand as a local time in seconds, if it is a time.
    pub(crate) fn local_time(&self, times: &mut TimeReader) -> Option<i64> {
        match self.comparison {
            Comparison::Time(limit) => Some(times.localize(limit.start)),
            _ => None,
        }
    }

    /// Whether a cell in another encoding could be judged wrongly.
    pub(crate) fn needs_utf8(&self) -> bool {
        !self.operand.is_ascii() || self.as_list().is_some_and(|(values, _)| values.needs_utf8)
    }

    /// The text that a cell is compared with, and whether equal cells pass.
    pub(crate) fn as_equality(&self) -> Option<(&[u8], bool)> {
        matches!(self.comparison, Comparison::Text)
            .then_some((&self.operand, self.operator == Operator::Equal))
    }

    /// Writes the values of `=`, `!=` or a list as stored numbers are written, so that comparing
    /// texts compares numbers.
    pub(super) fn respell_numbers(&mut self) {
        match &mut self.comparison {
            Comparison::Text => self.operand = as_stored(&self.operand).into_owned(),
            Comparison::OneOf(values) => *values = values.as_stored_numbers(),
            _ => {}
        }
    }

    /// Whether the verdict on a number such as `1.234` depends on the decimal mark.
    pub(crate) fn depends_on_decimal_mark(&self, cell: &[u8], arena: &Bump) -> bool {
        if !matches!(cell, [.., b'.', _, _, _]) {
            return false;
        }
        let with_comma = self.test_number(cell, Some(DecimalMark::Comma), arena);
        let with_dot = self.test_number(cell, Some(DecimalMark::Dot), arena);
        matches!(
            (with_comma, with_dot),
            (Verdict::Pass, Verdict::Fail) | (Verdict::Fail, Verdict::Pass)
        )
    }

    fn test_number(&self, cell: &[u8], mark: Option<DecimalMark>, arena: &Bump) -> Verdict {
        match (
            Number::parse_written(cell, mark, arena),
            Number::parse_extended(&self.operand),
        ) {
            (Some(value), Some(operand)) => Verdict::of(self.operator, value.compare(&operand)),
            _ => Verdict::NotNumber,
        }
    }

    /// Whether a cell would fail under `--trim`, given what that leaves of it. Numbers and times
    /// are always read without their blanks, and get no answer here.
    pub(crate) fn rejects_trimmed(&self, trimmed: &[u8]) -> bool {
        let order = match &self.comparison {
            Comparison::Bytes if trimmed.is_empty() => return true,
            Comparison::Text | Comparison::Bytes => trimmed.cmp(trim(&self.operand)),
            Comparison::Regex(regex) if regex.is_match(trimmed) => Ordering::Equal,
            Comparison::OneOf(values) if values.contains(trimmed) => Ordering::Equal,
            Comparison::Regex(_) | Comparison::OneOf(_) => Ordering::Less,
            Comparison::Number | Comparison::Time(_) => return false,
        };
        !self.operator.passes(order)
    }

    pub(crate) fn test_cell(
        &self,
        cell: &[u8],
        times: &mut TimeReader,
        mark: Option<DecimalMark>,
        arena: &Bump,
    ) -> Verdict {
        let order_of_match = |is_match| {
            if is_match {
                Ordering::Equal
            } else {
                Ordering::Less
            }
        };
        let order = match &self.comparison {
            Comparison::Text => cell.cmp(&self.operand),
            Comparison::Regex(regex) => order_of_match(regex.is_match(cell)),
            Comparison::OneOf(values) => order_of_match(values.contains(cell)),
            _ if trim(cell).is_empty() => return Verdict::Fail,
            Comparison::Bytes => cell.cmp(&self.operand),
            Comparison::Number => {
                return match self.test_number(trim(cell), mark, arena) {
                    Verdict::NotNumber => self.test_other(trim(cell), times),
                    verdict => verdict,
                };
            }
            &Comparison::Time(limit) => {
                let test = TimeTest {
                    operator: self.operator,
                    limit,
                };
                return test
                    .judge(trim(cell), times)
                    .unwrap_or_else(Verdict::NotTime);
            }
        };
        Verdict::of(self.operator, order)
    }

    /// Whether no cell can pass both this and `other`. Where that is not plain, the answer is
    /// false.
    pub(crate) fn contradicts(&self, other: &Self, times: &mut TimeReader) -> bool {
        if self.operator == Operator::Equal {
            return other.test_cell(&self.operand, times, None, &Bump::new()) == Verdict::Fail;
        }
        let is_lower_limit = matches!(self.operator, Operator::Greater | Operator::AtLeast);
        let is_upper_limit = matches!(other.operator, Operator::Less | Operator::AtMost);
        match self.order_of_operands(other, times) {
            _ if !is_lower_limit || !is_upper_limit => false,
            Some(Ordering::Greater) => true,
            Some(Ordering::Equal) => {
                self.operator == Operator::Greater || other.operator == Operator::Less
            }
            Some(Ordering::Less) | None => false,
        }
    }

    fn order_of_operands(&self, other: &Self, times: &mut TimeReader) -> Option<Ordering> {
        match (&self.comparison, &other.comparison) {
            (Comparison::Number, Comparison::Number) => {
                Some(Number::parse(&self.operand)?.compare(&Number::parse(&other.operand)?))
            }
            (Comparison::Time(ours), Comparison::Time(theirs)) => {
                Some(times.compare(ours.start, theirs.start))
            }
            (Comparison::Bytes, Comparison::Bytes) => Some(self.operand.cmp(&other.operand)),
            _ => None,
        }
    }
}

/// Cells are folded before they meet the regex, so its literal text must be folded too.
fn compile(pattern: &str, folding: Folding) -> Result<Regex, String> {
    let arena = Bump::new();
    let untrimmed = Folding {
        trim: false,
        ..folding
    };
    let composed = Folding {
        ignore_case: false,
        ..untrimmed
    }
    .apply(pattern.as_bytes(), &arena);
    let mut folded = Vec::new();
    for run in composed.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        // Folding ASCII would turn \D into \d, so the regex ignores that case itself. Others, like
        // ß to ss, it cannot.
        folded.extend_from_slice(if run.is_ascii() {
            run
        } else {
            untrimmed.apply(run, &arena)
        });
    }
    let built = RegexBuilder::new(&to_text(&folded))
        .case_insensitive(folding.ignore_case)
        .build();
    built.map_err(|fault| describe_bad_regex(&fault))
}

/// The cause alone, which is the last line of the crate's message.
pub(super) fn describe_bad_regex(fault: &regex::Error) -> String {
    let explanation = fault.to_string();
    let cause = explanation.lines().last().unwrap_or_default();
    format!("bad regex: {}", cause.trim_start_matches("error: "))
}

/// An operator and the time on its right side.
struct TimeTest {
    operator: Operator,
    limit: Limit,
}

impl Predicate {
    /// The verdict on a cell that is no number. If it is a time and the operand is a number such as
    /// `1990`, its year is compared. Against `inf`, which is a word too, its bytes are.
    #[inline(never)]
    fn test_other(&self, cell: &[u8], times: &mut TimeReader) -> Verdict {
        if Number::parse_infinity(&self.operand).is_some() && !stands_for_missing(cell) {
            return Verdict::of(self.operator, cell.cmp(&self.operand));
        }
        let Some(limit) = Limit::new_year(&self.operand, cut_of(self.operator)) else {
            return Verdict::NotNumber;
        };
        let operator = match self.operator {
            Operator::AtMost => Operator::Less,
            Operator::Greater => Operator::AtLeast,
            other => other,
        };
        let test = TimeTest { operator, limit };
        match test.judge(cell, times) {
            Ok(verdict) => verdict,
            Err(fault @ TimeFault::AcrossLimit(_)) => Verdict::NotTime(fault),
            Err(_) => Verdict::NotNumber,
        }
    }
}

impl TimeTest {
    /// Some cells are times, but not one moment: whole periods such as `2000-06`, and dates whose
    /// order of day and month is unknown. Each gets a verdict if all that it could mean gets one.
    fn judge(&self, cell: &[u8], times: &mut TimeReader) -> Result<Verdict, TimeFault> {
        let judge_moment = |moment, times: &mut TimeReader| {
            Verdict::of(self.operator, times.compare(moment, self.limit.start))
        };
        match times.read(cell) {
            Ok(moment) => Ok(judge_moment(moment, times)),
            Err(TimeFault::Period(period)) => {
                let order = self.limit.order_of(period, cut_of(self.operator), times)?;
                Ok(Verdict::of(self.operator, order))
            }
            Err(TimeFault::AmbiguousOrder) => times.in_every_order(cell, judge_moment),
            Err(fault) => Err(fault),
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
