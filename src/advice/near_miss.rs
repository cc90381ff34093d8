//! The cell that best explains why `=` or `in` does not match where it was likely meant to.

use bumpalo::Bump;

use super::canonical::{canonical, describe_difference};
use crate::base::error::quoted;
use crate::column::Cell;
use crate::format::Naming;
use crate::plan::{Folding, Number, describe_container};
use crate::time::has_date_shape;

/// What a cell has to do with an operand that it does not equal, from the most telling to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    /// The operand is a date, and the cell a time on that day.
    SameDay,
    /// Both have one canonical form, as `101` and `101.0` do.
    SameValue,
    /// It may well mean something else, as the version `1.10` does beside `1.1`.
    SameNumber,
    OtherCase,
    Container,
    /// Both are numbers or neither is, so the column may well have the operand.
    SameKind,
    /// Such as `1` for `true`.
    OtherKind,
}

/// The better of two is the lesser, so the one that is kept does not depend on the workers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NearMiss {
    pub(super) relation: Relation,
    cell: Vec<u8>,
}

impl Relation {
    /// Whether such a cell is worth a note even if others do match.
    pub(super) fn is_surely_missed(self) -> bool {
        self <= Self::SameValue
    }
}

impl NearMiss {
    /// The best among `cells`. A list has an empty `operand`.
    pub(super) fn among(cells: &[Cell], operand: &[u8], arena: &Bump) -> Option<Self> {
        let form = canonical(operand, arena);
        // The spellings of a word differ only in case.
        let has_digit = operand.iter().any(u8::is_ascii_digit);
        let number = Number::parse(operand);
        let is_date = has_date_shape(operand);
        let relation_of = |cell: Cell| {
            let cell_number = Number::parse(cell);
            let numbers = number.zip(cell_number);
            if is_date && cell.starts_with(operand) {
                Relation::SameDay
            } else if cell.eq_ignore_ascii_case(operand) {
                Relation::OtherCase
            } else if has_digit && canonical(cell, arena) == form {
                Relation::SameValue
            } else if numbers.is_some_and(|(ours, theirs)| ours.compare(&theirs).is_eq()) {
                Relation::SameNumber
            } else if matches!(cell, [b'{', .., b'}'] | [b'[', .., b']']) {
                Relation::Container
            } else if number.is_some() == cell_number.is_some() {
                Relation::SameKind
            } else {
                Relation::OtherKind
            }
        };
        let misses = cells
            .iter()
            .filter(|&&cell| !cell.is_empty() && cell != operand);
        let (relation, cell) = misses.map(|&cell| (relation_of(cell), cell)).min()?;
        let cell = cell.to_vec();
        Some(Self { relation, cell })
    }

    /// Looks only for a cell in another case, which is cheap enough for all rows. No cell equals
    /// `operand`, which has letters.
    pub(super) fn in_other_case(cells: &[Cell], operand: &[u8], arena: &Bump) -> Option<Self> {
        const IGNORE_CASE: Folding = Folding {
            trim: false,
            ignore_case: true,
            normalize: false,
        };
        let is_ascii = operand.is_ascii();
        let folded_operand = IGNORE_CASE.apply(operand, arena);
        let is_other_case = |cell: &&Cell| {
            cell.len() == operand.len()
                && if is_ascii {
                    cell.eq_ignore_ascii_case(operand)
                } else {
                    !cell.is_ascii() && IGNORE_CASE.apply(cell, arena) == folded_operand
                }
        };
        Some(Self {
            relation: Relation::OtherCase,
            cell: cells.iter().filter(is_other_case).min()?.to_vec(),
        })
    }

    /// `naming` is that of the header that has `column`.
    pub(super) fn describe(&self, operand: &[u8], column: &str, naming: Naming) -> String {
        let cell = quoted(&self.cell);
        let unequal = format!("the cell {cell} is not equal to it, since = compares text");
        match self.relation {
            Relation::SameDay => format!("{unequal}; >= and < compare times"),
            Relation::SameValue | Relation::SameNumber if Number::parse(operand).is_some() => {
                format!("{unequal}; >= and <= compare numbers")
            }
            Relation::SameValue | Relation::SameNumber => {
                format!("{unequal}: {}", describe_difference(&self.cell, operand))
            }
            Relation::OtherCase => format!("{cell} would under --ignore-case"),
            Relation::Container | Relation::SameKind | Relation::OtherKind => {
                match describe_container(&self.cell, column, naming) {
                    Some(container) => format!("the cell {cell} is {container}"),
                    None => format!("the column has cells such as {cell}"),
                }
            }
        }
    }
}
