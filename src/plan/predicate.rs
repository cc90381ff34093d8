//! The test that a `--where` puts each cell to.

use std::cmp::Ordering;
use std::sync::Arc;

use bumpalo::Bump;
use regex::bytes::{Regex, RegexBuilder};

use super::condition::Operator;
use super::fold::Folding;
use super::lint::FilterLint;
use super::number::{DecimalMark, FixedPoint, Number};
use super::value_set::ValueSet;
use crate::base::bytes::{compare_bytes, trim};
use crate::base::utf8::to_text;
use crate::time::{Limit, Moment, TimeFault, TimeOptions, TimeReader};

/// An operator and its operand, ready to test cells.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(super) comparison: Comparison,
    pub(crate) operator: Operator,
    pub(crate) operand: Vec<u8>,
    /// Shared by all copies.
    pub(crate) lint: Arc<FilterLint>,
}

/// What cells are compared as. The operator and the operand decide that, never the cells.
#[derive(Clone, Debug)]
pub(super) enum Comparison {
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
            lint: Arc::default(),
        })
    }

    /// For `in` and `not in`.
    pub(super) fn one_of(operator: Operator, values: Arc<ValueSet>) -> Self {
        Self {
            comparison: Comparison::OneOf(values),
            operator,
            operand: Vec::new(),
            lint: Arc::default(),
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

    /// Writes the values of `=`, `!=` or a list as a stored number is written: `1.50` as `1.5`.
    pub(super) fn drop_trailing_zeros(&mut self) {
        match &mut self.comparison {
            Comparison::Text => self.operand = without_trailing_zeros(&self.operand).to_vec(),
            Comparison::OneOf(values) if values.has_trailing_zeros => {
                let shortened = values.iter().map(without_trailing_zeros);
                *values = Arc::new(ValueSet::of(shortened, Folding::default()));
            }
            _ => {}
        }
    }

    fn verdict(&self, order: Ordering) -> Verdict {
        if self.operator.passes(order) {
            Verdict::Pass
        } else {
            Verdict::Fail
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
            Number::parse(&self.operand),
        ) {
            (Some(value), Some(operand)) => self.verdict(value.compare(&operand)),
            _ => Verdict::NotNumber,
        }
    }

    /// Whether a cell would fail under `--trim`, given what that leaves of it. It tells the lint
    /// nothing. Numbers and times are always read without their blanks, and get no answer here.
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

    /// Tells the lint of cells that were tested for equality, and whether one of them was equal.
    pub(crate) fn record_equality(&self, cells: &[&[u8]], has_equal: bool, arena: &Bump) {
        if has_equal {
            self.lint.record_match();
        } else if !self.lint.has_match() {
            self.lint.record_misses(cells, &self.operand, arena);
        }
    }

    /// Sets `keep` to whether each cell passes, if they are compared as bytes or all are numbers of
    /// the commonest form. Otherwise it returns false, and [`Self::test`] must decide.
    ///
    /// Its loops do not branch on a verdict, which is seldom predictable.
    pub(crate) fn test_plain_cells(
        &self,
        cells: &[&[u8]],
        mark: Option<DecimalMark>,
        keep: &mut [bool],
    ) -> bool {
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        let verdicts = orders.map(|order| self.operator.passes(order));
        let passes = |order: Ordering| verdicts[(order as i8 + 1) as usize];
        match self.comparison {
            Comparison::Number if mark != Some(DecimalMark::Comma) => {
                let Some(operand) = FixedPoint::parse(&self.operand) else {
                    return false;
                };
                for (cell, keep) in cells.iter().zip(keep) {
                    *keep = match FixedPoint::parse(cell) {
                        Some(value) => passes(value.cmp(&operand)),
                        None if cell.is_empty() => false,
                        None => return false,
                    };
                }
                true
            }
            Comparison::Bytes => {
                for (cell, keep) in cells.iter().zip(keep) {
                    *keep = passes(compare_bytes(cell, &self.operand)) & !trim(cell).is_empty();
                }
                true
            }
            _ => false,
        }
    }

    pub(crate) fn test_cell(
        &self,
        cell: &[u8],
        times: &mut TimeReader,
        mark: Option<DecimalMark>,
        arena: &Bump,
    ) -> Verdict {
        let mut verdict = Verdict::Fail;
        self.test(&[cell], times, mark, arena, |_, outcome| verdict = outcome);
        verdict
    }

    /// Gives `each` the verdict on every cell, with its row.
    pub(crate) fn test(
        &self,
        cells: &[&[u8]],
        times: &mut TimeReader,
        mark: Option<DecimalMark>,
        arena: &Bump,
        mut each: impl FnMut(usize, Verdict),
    ) {
        let number = Number::parse(&self.operand);
        if matches!(self.comparison, Comparison::Text) {
            self.record_equality(cells, cells.contains(&&self.operand[..]), arena);
        }
        for (row, &cell) in cells.iter().enumerate() {
            let verdict = match (&self.comparison, &number) {
                (Comparison::Text, _) => self.verdict(cell.cmp(&self.operand)),
                (Comparison::Regex(regex), _) if regex.is_match(cell) => {
                    self.lint.record_match();
                    self.verdict(Ordering::Equal)
                }
                (Comparison::OneOf(values), _) if values.contains(cell) => {
                    self.lint.record_match();
                    self.verdict(Ordering::Equal)
                }
                (Comparison::Regex(_) | Comparison::OneOf(_), _) => self.verdict(Ordering::Less),
                _ if trim(cell).is_empty() => Verdict::Fail,
                (Comparison::Number, Some(operand)) => {
                    match Number::parse_written(trim(cell), mark, arena) {
                        Some(value) => self.verdict(value.compare(operand)),
                        None => self.test_year(trim(cell), times),
                    }
                }
                (Comparison::Time(limit), _) => match times.read(trim(cell)) {
                    Ok(moment) => self.test_moment(moment, times),
                    Err(fault) => self.test_inexact(trim(cell), fault, *limit, times),
                },
                _ => self.verdict(cell.cmp(&self.operand)),
            };
            each(row, verdict);
        }
    }

    /// The verdict on a time. Only a comparison of times is ever given one.
    #[inline]
    pub(crate) fn test_moment(&self, moment: Moment, times: &mut TimeReader) -> Verdict {
        let Comparison::Time(limit) = &self.comparison else {
            return Verdict::Fail;
        };
        if self.lint.watches_times() {
            self.lint.record_time(times.localize(moment));
        }
        self.verdict(times.compare(moment, limit.start))
    }

    /// Whether no cell can pass both this and `other`. Where that is not plain, the answer is
    /// false.
    pub(super) fn contradicts(&self, other: &Self, times: &mut TimeReader) -> bool {
        if self.operator == Operator::Equal {
            let unwatched = Self {
                lint: Arc::default(),
                ..other.clone()
            };
            return unwatched.test_cell(&self.operand, times, None, &Bump::new()) == Verdict::Fail;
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

/// A plain number without the zeros at the end of its fraction. Other text stays as it is.
fn without_trailing_zeros(mut text: &[u8]) -> &[u8] {
    let has_exponent = text.iter().any(u8::is_ascii_alphabetic);
    let is_plain = Number::parse(text).is_some() && !has_exponent;
    let is_point = |pair: &[u8]| pair[0].is_ascii_digit() && pair[1] == b'.';
    if !is_plain || !text.windows(2).any(is_point) {
        return text;
    }
    while let Some(shorter) = text.strip_suffix(b"0") {
        text = shorter;
    }
    text.strip_suffix(b".").unwrap_or(text)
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
