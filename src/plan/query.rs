//! What the flags ask, before any header has been seen.

use std::ops::Range;
use std::sync::Arc;

use super::clause::{Clause, Scope, Side};
use super::columns::loosely;
use super::condition::Condition;
use super::extraction::Extraction;
use super::fold::Folding;
use super::number::DecimalMark;
use super::value::{ValueForm, ValueType};
use super::value_set::ListRoom;
use crate::time::TimeOptions;

/// What the distinct values are counted of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Counted {
    #[default]
    Lines,
    AllColumns,
    /// Each is the text of a `--col`.
    Columns(Vec<String>),
}

/// The flags that say what is counted, as they were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    pub(crate) counted: Counted,
    /// Each is `COL` or `COL:UNIT`, or several joined by commas.
    pub(crate) keys: Vec<String>,
    pub(crate) conditions: Vec<Condition>,
    /// What the lists of `in @FILE` may take together, if `--memory` is given.
    pub(crate) list_room: Option<Arc<ListRoom>>,
    pub(crate) extractions: Vec<Extraction>,
    pub(crate) sides: Sides,
    /// The order of a whole row's columns, by their names. Those that it lacks stay in the file's order. Without
    /// it they are sorted by name, so that a row has one hash in any file.
    pub(crate) row_order: Option<Vec<String>>,
    pub(crate) folding: Folding,
    /// The texts that stand for empty.
    pub(crate) nulls: Vec<String>,
    /// Empty counts as one value.
    pub(crate) keep_empty: bool,
    pub(crate) value_type: ValueType,
    pub(crate) value_form: ValueForm,
    pub(crate) time: TimeOptions,
    pub(crate) decimal_mark: Option<DecimalMark>,
}

/// Which sides of an overlap a query's rows are counted for. A group has all counts of the first
/// side, then all of the second.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sides {
    /// It is no overlap.
    #[default]
    None,
    One(Side),
    /// A row counts for each side whose own filters it passes.
    Both {
        /// What the second side counts, if that differs from what the first does.
        columns_b: Vec<String>,
    },
}

impl Sides {
    /// How many sets of columns a group has.
    pub(crate) fn per_group(&self) -> usize {
        if *self == Self::None { 1 } else { 2 }
    }

    /// The counts that a query has after those of the first side.
    pub(super) fn columns_b(&self) -> &[String] {
        match self {
            Self::Both { columns_b } => columns_b,
            Self::None | Self::One(_) => &[],
        }
    }

    /// How many of a query's counts belong to one side.
    pub(crate) fn counts_per_side(&self, counts: usize) -> usize {
        counts - self.columns_b().len()
    }

    /// The indexes of the counts that a side has, among so many of a query.
    pub(crate) fn counts_of(&self, side: Option<Side>, counts: usize) -> Range<usize> {
        let per_side = self.counts_per_side(counts);
        if side == Some(Side::B) && per_side < counts {
            per_side..counts
        } else {
            0..per_side
        }
    }

    /// The clause of `condition`. Where a query reads only one side, that side's are the query's.
    pub(super) fn clause_of(&self, condition: &Condition) -> Clause {
        match condition.clause.scope {
            Scope::Side(_) if !matches!(self, Self::Both { .. }) => Clause::default(),
            _ => condition.clause,
        }
    }
}

impl Query {
    /// Drops the extractions whose names stand in no other flag. One side of an overlap may lack
    /// the column that the other takes a part of.
    pub(crate) fn drop_unused_extractions(&mut self) {
        let mut flags = self.keys.clone();
        if let Counted::Columns(columns) = &self.counted {
            flags.extend_from_slice(columns);
        }
        flags.extend(self.conditions.iter().map(ToString::to_string));
        // An extraction can name only those before it.
        for index in (0..self.extractions.len()).rev() {
            let extraction = &self.extractions[index];
            let name: String = loosely(&extraction.name).collect();
            let has_name = |flag: &String| {
                let flag: String = loosely(flag).collect();
                flag.match_indices(&name).any(|(start, _)| {
                    let is_in_word = flag[..start].ends_with(char::is_alphanumeric)
                        || flag[start + name.len()..].starts_with(char::is_alphanumeric);
                    !is_in_word
                })
            };
            if flags.iter().any(has_name) {
                flags.push(extraction.source.clone());
            } else {
                self.extractions.remove(index);
            }
        }
    }
}
