//! How the conditions of a query combine.

/// One of the two sides of an overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    A,
    B,
}

/// What a condition decides on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Whether a row counts at all.
    #[default]
    Query,
    Side(Side),
    /// Whether it counts for the `--col` with this index.
    Count(usize),
}

/// The place of a condition among the others.
///
/// A row passes a scope if it meets all conditions that are in no *alternative* and, if there are
/// alternatives, all conditions of one of them. Each `--or` starts an alternative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Clause {
    pub(crate) scope: Scope,
    /// They are numbered from 0.
    pub(crate) alternative: Option<usize>,
}

impl Clause {
    /// Whether a row that fails it counts for nothing.
    pub(crate) fn is_required(self) -> bool {
        self == Self::default()
    }

    /// Whether some row would have to meet both.
    pub(super) fn joins(self, other: Self) -> bool {
        self == other || self.is_required() || other.is_required()
    }

    /// How many alternatives there are among the clauses of one scope.
    pub(crate) fn count_alternatives(clauses: impl Iterator<Item = Self>) -> usize {
        let numbers = clauses.filter_map(|clause| clause.alternative);
        numbers.max().map_or(0, |last| last + 1)
    }

    /// Whether a row fails a scope that has so many `alternatives`, given that it fails these of its
    /// clauses.
    pub(crate) fn rule_out(failed: &[Self], alternatives: usize) -> bool {
        let has_failed = |alternative| {
            failed
                .iter()
                .any(|clause| clause.alternative == alternative)
        };
        has_failed(None) || (alternatives > 0 && (0..alternatives).map(Some).all(has_failed))
    }
}
