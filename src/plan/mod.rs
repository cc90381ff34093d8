//! Rows of cells become group keys and values.
//!
//! A [`Query`] is what the flags ask. The first header makes it a [`ResolvedQuery`]. Bound to one
//! file's header, and completed from that file's sample, it is a [`Plan`], which an [`Evaluator`]
//! applies to each batch of rows.

mod bound;
mod bounds;
mod clues;
mod column_ref;
mod columns;
mod condition;
mod evidence;
mod extraction;
mod filter;
mod fold;
mod inexact_times;
mod lint;
mod missing;
mod number;
mod padding;
mod path_filters;
mod predicate;
mod request;
mod resolve;
mod side;
mod specs;
mod spellings;
mod value;
mod value_set;
mod watch;

pub(crate) use bound::{BoundFilter, Plan, Slot};
pub(crate) use columns::{NO_COLUMN, find_column};
pub(crate) use condition::Condition;
pub(crate) use extraction::Extraction;
pub(crate) use filter::{Filter, is_time_or_number, report_cut_windows, report_filters};
pub(crate) use fold::Folding;
pub(crate) use missing::stands_for_missing;
pub(crate) use number::{DecimalMark, Number};
pub(crate) use padding::{Outlook, PaddedCells, PaddedValue, Padding, Sighting};
pub(crate) use path_filters::PathFilters;
pub(crate) use predicate::{Predicate, Verdict};
pub(crate) use request::{Counted, Query};
pub(crate) use resolve::{KeySpec, ResolvedQuery};
pub(crate) use side::{Side, Sides};
pub(crate) use specs::{find_key, split_keys};
pub(crate) use spellings::{Spellings, WholeNumber};
pub(crate) use value::{ValueForm, ValueType};
