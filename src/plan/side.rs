//! The two sides of an overlap. A group has all columns of the first, then all of the second.

use super::condition::Condition;

/// One of the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    A,
    B,
}

/// Which sides a query's rows are counted for.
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

    /// The side that `condition` is for, if the rows that fail it may still count for the other.
    pub(super) fn of_filter(&self, condition: &Condition) -> Option<Side> {
        if matches!(self, Self::Both { .. }) {
            condition.side
        } else {
            None
        }
    }
}
