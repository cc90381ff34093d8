//! `--where`.

use std::cmp::Ordering;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use bumpalo::Bump;
use regex::bytes::{Regex, RegexBuilder};

use super::columns::{find_column, is_named};
use super::doubt::Doubt;
use super::fold::trim;
use super::time::{Moment, TimeFault};
use super::{DecimalMark, Folding, Number, TimeOptions, TimeReader, Unit};
use crate::error::{Error, Result};
use crate::findings::{Findings, Position};
use crate::scan::{Field, Header};

/// Those of two characters come first, so that `<=` is not read as `<`.
pub(super) const OPERATORS: [&str; 8] = ["!=", "<=", ">=", "!~", "=", "<", ">", "~"];

/// `COL`, an operator and an operand. Where one ends is known only with a header, since a name may hold `=`.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    text: String,
    /// Never empty.
    readings: Vec<Reading>,
}

#[derive(Clone, Debug)]
struct Reading {
    at: usize,
    operator: &'static str,
    /// Compiled once, however many files there are.
    predicate: OnceLock<Result<Predicate>>,
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut readings, mut taken) = (Vec::new(), 1);
        for (at, _) in text.char_indices() {
            if let Some(operator) =
                OPERATORS.into_iter().find(|operator| at >= taken && text[at..].starts_with(operator))
            {
                readings.push(Reading { at, operator, predicate: OnceLock::new() });
                taken = at + operator.len();
            }
        }
        if readings.is_empty() {
            return Err("expected a column, one of = != < <= > >= ~ !~, and a value (quote < and > from the shell); \
                 COL= finds empty cells, and COL~^(a|b)$ one of several"
                .into());
        }
        Ok(Self { text: text.to_owned(), readings })
    }
}

impl Condition {
    fn reading(&self, header: &Header) -> &Reading {
        self.readings.iter().rfind(|reading| is_named(header, &self.text[..reading.at])).unwrap_or(&self.readings[0])
    }

    pub(super) fn column(&self, header: &Header) -> &str {
        &self.text[..self.reading(header).at]
    }

    pub(crate) fn bind(
        &self,
        header: &Header,
        folding_of: impl Fn(&Field) -> Folding,
        time: &TimeOptions,
        nulls: &[String],
    ) -> Result<(Field, Predicate)> {
        let Reading { at, operator, predicate } = self.reading(header);
        let (column, mut operand) = (&self.text[..*at], &self.text[at + operator.len()..]);
        // In `a = b` the blanks belong to the operator. In `a= b` the value starts with one.
        if column.ends_with(' ') && !header.names.iter().any(|name| name == column) {
            operand = operand.strip_prefix(' ').unwrap_or(operand);
        }
        let column = if is_named(header, column) { column } else { column.trim() };
        let field = find_column(header, column)?;
        let compile = || {
            let predicate = Predicate::new(operator, operand, folding_of(&field), time)
                .map_err(|cause| Error::usage(format!("--where {}: {cause}", self.text)))?;
            let doubt = match predicate.test {
                Test::Text | Test::Regex(_) => Doubt::about_match(header, operator, operand, nulls),
                Test::Bytes => Doubt::about_bytes(header, operand.trim()),
                Test::Time(moment) if predicate.keeps_equal_with_less() && !operand.contains(':') => {
                    let is_label = |unit: &Unit| unit.start_of_label(&predicate.operand).is_some();
                    let unit = Unit::ALL.into_iter().find(is_label).unwrap_or(Unit::Day);
                    moment.as_midnight().and_then(|start| Doubt::about_bucket(unit, start))
                }
                _ => None,
            };
            Ok(Predicate { doubt: doubt.map(Arc::new), ..predicate })
        };
        let predicate = predicate.get_or_init(compile).clone()?;
        Ok((field, predicate))
    }

    /// Records the doubt that stands after the last row, if one does.
    pub(crate) fn report(&self, findings: &mut Findings) {
        let predicates = self.readings.iter().filter_map(|reading| reading.predicate.get()?.as_ref().ok());
        for (kind, cause) in predicates.filter_map(|predicate| predicate.doubt.as_ref()?.finding()) {
            findings.add(kind, Position::NOWHERE, || (None, format!("--where {}: {cause}", self.text)));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    test: Test,
    /// Which orderings of the cell against the operand pass: less, equal, greater. A match counts as equal.
    passes: [bool; 3],
    operand: Vec<u8>,
    /// Shared by all copies.
    pub(super) doubt: Option<Arc<Doubt>>,
}

#[derive(Clone, Debug)]
enum Test {
    Text,
    Regex(Regex),
    Number,
    Time(Moment),
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Pass,
    Fail,
    NotNumber,
    NotTime(TimeFault),
}

impl Predicate {
    fn new(operator: &str, operand: &str, folding: Folding, time: &TimeOptions) -> Result<Self, String> {
        let arena = Bump::new();
        let bare = operand.trim().as_bytes();
        let (test, operand) = match operator {
            "=" | "!=" => (Test::Text, folding.apply(operand.as_bytes(), &arena)),
            "~" | "!~" => (Test::Regex(compile(operand, folding)?), operand.as_bytes()),
            _ if operator == "<" && operand.starts_with('>') => return Err("write != for 'not equal'".into()),
            _ if Number::parse(bare).is_some() => (Test::Number, bare),
            _ if bare.contains(&b',')
                && Number::parse_written(bare, Some(DecimalMark::Dot), &arena)
                    .or(Number::parse_written(bare, Some(DecimalMark::Comma), &arena))
                    .is_some() =>
            {
                return Err("write the number with a decimal point and no separators".into());
            }
            _ => match time.read_operand(bare)? {
                Some(moment) => (Test::Time(moment), bare),
                None => (Test::Bytes, folding.apply(operand.as_bytes(), &arena)),
            },
        };
        let is_negated = operator.starts_with('!');
        let passes = [operator.contains('<'), operator.contains(['=', '~']), operator.contains('>')];
        Ok(Self { test, passes: passes.map(|passes| passes != is_negated), operand: operand.to_vec(), doubt: None })
    }

    pub(crate) fn reads_times(&self) -> bool {
        matches!(self.test, Test::Time(_))
    }

    pub(crate) fn reads_numbers(&self) -> bool {
        matches!(self.test, Test::Number)
    }

    /// The operand as a local time in seconds, if it is a time.
    pub(crate) fn local_time(&self, times: &mut TimeReader) -> Option<i64> {
        if let Test::Time(moment) = self.test { Some(times.localize(moment)) } else { None }
    }

    /// True of `<=` and `>`, which draw their line just after the operand.
    pub(crate) fn keeps_equal_with_less(&self) -> bool {
        self.passes[0] == self.passes[1]
    }

    /// Whether a cell in another encoding could be judged wrongly.
    pub(super) fn needs_utf8(&self) -> bool {
        !self.operand.is_ascii()
    }

    /// The text that a cell is compared with, and whether equal cells pass.
    pub(crate) fn as_equality(&self) -> Option<(&[u8], bool)> {
        matches!(self.test, Test::Text).then_some((&self.operand, self.passes[1]))
    }

    fn verdict(&self, order: Ordering) -> Verdict {
        if self.passes[(order as i8 + 1) as usize] { Verdict::Pass } else { Verdict::Fail }
    }

    /// Whether the verdict on a number such as `1.234` hangs on the decimal mark.
    pub(super) fn hangs_on_mark(&self, cell: &[u8], arena: &Bump) -> bool {
        let under = |mark| {
            let order = Number::parse_written(cell, Some(mark), arena)?.compare(&Number::parse(&self.operand)?);
            Some(self.verdict(order))
        };
        matches!(cell, [.., b'.', _, _, _])
            && under(DecimalMark::Comma).zip(under(DecimalMark::Dot)).is_some_and(|(comma, dot)| comma != dot)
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
        let matched = |is_match: bool| {
            self.doubt.iter().filter(|_| is_match).for_each(|doubt| doubt.see_match());
            self.verdict(if is_match { Ordering::Equal } else { Ordering::Less })
        };
        let number = Number::parse(&self.operand);
        for (row, &cell) in cells.iter().enumerate() {
            let outcome = match (&self.test, &number) {
                (Test::Text, _) => matched(cell == self.operand),
                (Test::Regex(regex), _) => matched(regex.is_match(cell)),
                _ if trim(cell).is_empty() => Verdict::Fail,
                (Test::Number, Some(operand)) => Number::parse_written(trim(cell), mark, arena)
                    .map_or(Verdict::NotNumber, |value| self.verdict(value.compare(operand))),
                (Test::Time(operand), _) => times.read(trim(cell)).map_or_else(Verdict::NotTime, |moment| {
                    self.doubt.iter().for_each(|doubt| doubt.see_time(times.localize(moment)));
                    self.verdict(times.compare(moment, *operand))
                }),
                _ => self.verdict(cell.cmp(&self.operand)),
            };
            each(row, outcome);
        }
    }
}

fn compile(pattern: &str, folding: Folding) -> Result<Regex, String> {
    // Folding ASCII would turn \D into \d, so the regex ignores that case itself. Others, like ß to ss, it cannot.
    let (arena, folding_text) = (Bump::new(), Folding { trim: false, ..folding });
    let composed = Folding { ignore_case: false, ..folding_text }.apply(pattern.as_bytes(), &arena);
    let runs = composed.chunk_by(|a, b| a.is_ascii() == b.is_ascii());
    let pattern: Vec<u8> =
        runs.flat_map(|run| if run.is_ascii() { run } else { folding_text.apply(run, &arena) }).copied().collect();
    RegexBuilder::new(&String::from_utf8_lossy(&pattern)).case_insensitive(folding.ignore_case).build().map_err(
        |fault| {
            let explanation = fault.to_string();
            format!("bad regex: {}", explanation.lines().last().unwrap_or_default().trim_start_matches("error: "))
        },
    )
}
