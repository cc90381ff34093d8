//! The `--where` flags of one run, and what is said about them at its end.

use std::sync::Arc;

use super::column_ref::ColumnRef;
use super::condition::{Condition, Operator, Parts};
use super::fold::Folding;
use super::lint::FilterLint;
use super::number::Number;
use super::predicate::{Comparison, Predicate};
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Kind};
use crate::format::{Field, Header};
use crate::time::{TimeOptions, TimeReader, Unit};

const CONTRADICTION: Kind = Kind::note("contradicting filters", "pairs");
const FILTER_CUTS_WINDOW: Kind = Kind::note("filter cuts window", "filters");

/// A `--where` whose column and test are settled.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub(crate) condition: Condition,
    pub(crate) column: ColumnRef,
    pub(crate) predicate: Predicate,
}

impl Filter {
    /// `folding_of` tells how a column's cells are folded, since the operand must be folded alike.
    pub(crate) fn resolve(
        condition: &Condition,
        header: &Header,
        folding_of: impl Fn(&Field) -> Folding,
        time: &TimeOptions,
        nulls: &[String],
    ) -> Result<Self> {
        let Parts {
            column,
            operator,
            operand,
        } = condition.parts(header);
        let column = ColumnRef::resolve(header, column)?;
        let folding = folding_of(&column.field);
        let mut predicate = if operator.takes_list() {
            Predicate::one_of(operator, condition.values(operand, folding)?)
        } else {
            Predicate::new(operator, operand, folding, time)
                .map_err(|cause| Error::usage(format!("{condition}: {cause}")))?
        };
        predicate.lint = Arc::new(match predicate.comparison {
            Comparison::Text | Comparison::Regex(_) => {
                FilterLint::for_match(header, operator, operand, nulls)
            }
            Comparison::OneOf(_) => FilterLint::for_list(header, operand),
            Comparison::Bytes => FilterLint::for_bytes(header, operand.trim()),
            Comparison::Time(limit) if operator.cuts_after_operand() && !operand.contains(':') => {
                let unit = Unit::of_label(&predicate.operand).or(limit.unit());
                limit
                    .start
                    .as_midnight()
                    .and_then(|start| FilterLint::for_bucket(unit.unwrap_or(Unit::Day), start))
                    .unwrap_or_default()
            }
            Comparison::Time(_) | Comparison::Number => FilterLint::default(),
        });
        Ok(Self {
            condition: condition.clone(),
            column,
            predicate,
        })
    }

    /// Whether both test the same cells.
    fn meets(&self, other: &Self) -> bool {
        let sides = self.condition.side.zip(other.condition.side);
        self.column.field == other.column.field && sides.is_none_or(|(ours, theirs)| ours == theirs)
    }

    /// Whether it orders cells against a word, which is a mistake if they are times or numbers.
    pub(crate) fn orders_against_word(&self) -> bool {
        self.predicate.lint.watches_sample()
    }
}

/// Whether `cell` is a time or a number, and so has another order than that of its bytes.
pub(crate) fn is_time_or_number(cell: &[u8], times: &mut TimeReader) -> bool {
    let is_time = match times.read(cell) {
        Ok(_) => true,
        Err(fault) => fault.is_of_time(),
    };
    is_time || Number::parse(cell).is_some()
}

/// Records what misleads in `filters`. It is called after the last row, if there was any.
pub(crate) fn report_filters(filters: &[Filter], time: &TimeOptions, findings: &mut Findings) {
    for filter in filters {
        if let Some(advice) = filter.predicate.lint.advice() {
            findings.add_for_run(
                advice.kind,
                format!("{}: {}", filter.condition, advice.message),
            );
        }
    }

    let mut times = TimeReader::new(time);
    for (number, first) in filters.iter().enumerate() {
        for second in filters[number + 1..]
            .iter()
            .filter(|second| second.meets(first))
        {
            if first.predicate.contradicts(&second.predicate, &mut times)
                || second.predicate.contradicts(&first.predicate, &mut times)
            {
                findings.add_for_run(CONTRADICTION, describe_contradiction(first, second));
            }
        }
    }
}

fn describe_contradiction(first: &Filter, second: &Filter) -> String {
    let mut message = format!(
        "no row can pass both {} and {}",
        first.condition, second.condition
    );
    if first.predicate.operator == Operator::Equal && second.predicate.operator == Operator::Equal {
        message.push_str("; for one of several, write 'COL in a,b'");
    }
    message
}

/// Records the filters on the column called `time_key` that may leave out the earlier buckets of
/// some window.
pub(crate) fn report_cut_windows(filters: &[Filter], time_key: &str, findings: &mut Findings) {
    for filter in filters
        .iter()
        .filter(|filter| filter.column.name == time_key)
    {
        if !matches!(filter.predicate.operator, Operator::Less | Operator::AtMost) {
            let effect = "applies before the windows are made, so those that reach back past it \
                are incomplete; --since only hides the earlier rows";
            findings.add_for_run(FILTER_CUTS_WINDOW, format!("{} {effect}", filter.condition));
        }
    }
}
