//! A `--where` that is resolved against a header.

use std::sync::Arc;

use super::clause::Scope;
use super::column_ref::ColumnRef;
use super::columns::ColumnSource;
use super::condition::{Condition, ConditionParts, Operator};
use super::fold::Folding;
use super::part::Part;
use super::predicate::{Comparison, Predicate};
use super::scalar_test::ScalarTests;
use super::value_set::ValueSet;
use crate::base::error::{Error, Result, quoted};
use crate::format::Header;
use crate::time::TimeOptions;

/// A `--where` whose column and test are resolved.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub(crate) condition: Condition,
    pub(crate) column: ColumnRef,
    pub(crate) predicate: Predicate,
    pub(super) scalar_tests: ScalarTests,
}

impl Filter {
    /// `folding_of` tells how a column's cells are folded, since the operand must be folded alike.
    pub(crate) fn resolve(
        condition: &Condition,
        header: &Header,
        folding_of: impl Fn(&ColumnSource) -> Result<Folding>,
        time: &TimeOptions,
    ) -> Result<Self> {
        if condition.pair(header).is_some() {
            let cause = "only the columns of data can be compared with each other";
            return Err(Error::usage(format!("{condition}: {cause}")));
        }
        let ConditionParts {
            column,
            operator,
            operand,
        } = condition.parts(header);
        let column = ColumnRef::with_part(header, column, time.week_start)?;
        let folding = folding_of(&column.source)?;
        let predicate = match column.part {
            Some(part) if !operator.is_regex() => test_of_part(part, condition, operator, operand)?,
            _ if operator.takes_list() => {
                Predicate::one_of(operator, condition.values(operand, folding)?)
            }
            _ => Predicate::new(operator, operand, folding, time)
                .map_err(|cause| Error::usage(format!("{condition}: {cause}")))?,
        };
        Ok(Self {
            condition: condition.clone(),
            column,
            predicate,
            scalar_tests: ScalarTests::default(),
        })
    }

    /// Whether it stands after `where` in a `--col`.
    pub(crate) fn is_of_count(&self) -> bool {
        matches!(self.condition.clause.scope, Scope::Count(_))
    }

    /// Has it compare cells that are texts of this `part` already.
    pub(crate) fn read_as(&mut self, part: Part, header: &Header) -> Result<()> {
        let ConditionParts {
            operator, operand, ..
        } = self.condition.parts(header);
        self.predicate = test_of_part(part, &self.condition, operator, operand)?;
        Ok(())
    }

    /// Whether a cell must pass both. In a list, each may find another element.
    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.column.source == other.column.source
            && !self.column.has_path()
            && self.column.part == other.column.part
            && self.condition.clause.joins(other.condition.clause)
    }
}

/// The test of a part's texts. Each operand must be one of those, since another could match nothing.
fn test_of_part(
    part: Part,
    condition: &Condition,
    operator: Operator,
    operand: &str,
) -> Result<Predicate> {
    let refuse = |cause: String| Error::usage(format!("{condition}: {cause}"));
    let text_of = |written: &[u8]| {
        let misspelled = || {
            let written = quoted(written);
            refuse(format!(
                "{written} is not one of its values; write one as in {}",
                part.example()
            ))
        };
        part.respell(written).ok_or_else(misspelled)
    };
    let set_of =
        |texts: Vec<Vec<u8>>| Arc::new(ValueSet::of(texts.into_iter(), Folding::default()));

    if operator.takes_list() {
        let written = condition.values(operand, Folding::default())?;
        let texts = written.iter().map(text_of).collect::<Result<_>>()?;
        return Ok(Predicate::one_of(operator, set_of(texts)));
    }
    let operand = text_of(operand.trim().as_bytes())?;
    let comparison = match part {
        _ if !operator.is_ordering() => Comparison::Text,
        // Labels sort as their buckets do.
        Part::Bucket(_) => Comparison::Bytes,
        Part::HourOfDay => Comparison::Number,
        Part::Weekday { first } => {
            let week: Vec<_> = first
                .week()
                .map(|day| day.label().as_bytes().to_vec())
                .collect();
            let limit = week.iter().position(|day| *day == operand);
            let places = week.into_iter().enumerate();
            let passing = places.filter(|&(place, _)| operator.passes(Some(place).cmp(&limit)));
            let days = set_of(passing.map(|(_, day)| day).collect());
            return Ok(Predicate::one_of(Operator::In, days));
        }
        Part::Network { .. } => {
            return Err(refuse("networks have no order; write = or in".to_owned()));
        }
    };
    Ok(Predicate {
        comparison,
        operator,
        operand,
    })
}

/// A `--where` that compares two columns.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub(super) condition: Condition,
    pub(super) columns: [ColumnRef; 2],
    pub(super) operator: Operator,
}

impl Pair {
    /// `parts` are those of [`Condition::pair`].
    pub(super) fn resolve(
        condition: &Condition,
        parts: &ConditionParts,
        header: &Header,
        time: &TimeOptions,
    ) -> Result<Self> {
        let column = |spec| ColumnRef::with_part(header, spec, time.week_start);
        let columns = [column(parts.column)?, column(parts.operand)?];
        let lacks_order = |column: &ColumnRef| {
            matches!(
                column.part,
                Some(Part::Weekday { .. } | Part::Network { .. })
            )
        };
        if parts.operator.is_ordering() && columns.iter().any(lacks_order) {
            let cause = "two weekdays or networks can be compared only by = and !=";
            return Err(Error::usage(format!("{condition}: {cause}")));
        }
        Ok(Self {
            condition: condition.clone(),
            columns,
            operator: parts.operator,
        })
    }
}
