//! Flags and a header become a bound query.
//!
//! A [`Query`] is what the flags ask. The first header makes it a [`ResolvedQuery`]. Bound to one
//! file's header, and completed from that file's sample, it is a [`Plan`], which `exec`
//! applies to each batch of rows.

mod bound;
mod clause;
mod clues;
mod column_ref;
mod columns;
mod condition;
mod count;
mod evidence;
mod extraction;
mod filter;
mod fold;
mod missing;
mod number;
mod part;
mod predicate;
mod pruning;
mod query;
mod resolve;
mod scalar_test;
mod value;
mod value_set;

pub(crate) use bound::{BoundCount, BoundPair, FileColumns, Plan, Slot, Supply};
pub(crate) use clause::{Clause, Scope, Side};
pub(crate) use column_ref::{ColumnRef, split_keys};
pub(crate) use columns::{ColumnSource, describe_container, find_column, is_named, unknown_column};
pub(crate) use condition::{Condition, ConditionParts, Operator};
pub(crate) use extraction::{Cutter, Extraction};
pub(crate) use filter::Filter;
pub(crate) use fold::{Cleaning, Folding};
pub(crate) use missing::{AMBIGUOUS_WORD, MISSING_WORDS, missing_word, stands_for_missing};
pub(crate) use number::{DecimalMark, Number, parse_decimals};
pub(crate) use part::Part;
pub(crate) use predicate::{Comparison, Predicate, Verdict};
pub(crate) use pruning::{PathFilters, TestedValue};
pub(crate) use query::{Counted, Query, Sides};
pub(crate) use resolve::{KeySpec, ResolvedQuery};
pub(crate) use scalar_test::ScalarTests;
pub(crate) use value::{ValueForm, ValueType};
pub(crate) use value_set::{ListRoom, ValueSet};
