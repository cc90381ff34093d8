//! A `--where` that is resolved against a header.

use super::column_ref::ColumnRef;
use super::columns::ColumnSource;
use super::condition::{Condition, ConditionParts};
use super::fold::Folding;
use super::predicate::Predicate;
use super::scalar_test::ScalarTests;
use crate::base::error::{Error, Result};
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
        let ConditionParts {
            column,
            operator,
            operand,
        } = condition.parts(header);
        let column = ColumnRef::resolve(header, column)?;
        let folding = folding_of(&column.source)?;
        let predicate = if operator.takes_list() {
            Predicate::one_of(operator, condition.values(operand, folding)?)
        } else {
            Predicate::new(operator, operand, folding, time)
                .map_err(|cause| Error::usage(format!("{condition}: {cause}")))?
        };
        Ok(Self {
            condition: condition.clone(),
            column,
            predicate,
            scalar_tests: ScalarTests::default(),
        })
    }

    /// Whether both test the same cells.
    pub(crate) fn meets(&self, other: &Self) -> bool {
        let sides = self.condition.side.zip(other.condition.side);
        self.column.source == other.column.source
            && sides.is_none_or(|(ours, theirs)| ours == theirs)
    }
}
