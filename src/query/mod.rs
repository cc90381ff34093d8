//! Rows of cells become group keys and values.
//!
//! A [`Query`] is what the flags ask. Bound to one file's header it is a [`Plan`], which an [`Evaluator`] applies
//! to each batch of rows.

mod columns;
mod doubt;
mod evaluate;
mod evidence;
mod filter;
mod fold;
mod number;
mod plan;
mod time;
pub(crate) mod tuple;
mod value;

pub(crate) use columns::{find_column, find_key, split_keys};
pub(crate) use evaluate::{Batch, Evaluator, Values};
pub(crate) use evidence::Evidence;
pub(crate) use filter::{Condition, Predicate, Verdict};
pub(crate) use fold::Folding;
pub(crate) use number::{DecimalMark, Number};
pub(crate) use plan::{KeySpec, Plan};
pub(crate) use time::{DayOrder, TimeFormat, TimeOptions, TimeReader, Unit, Zone};
pub(crate) use value::{ValueForm, ValueType};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Counted {
    #[default]
    Lines,
    AllColumns,
    /// Each is a column, or several joined by commas.
    Columns(Vec<String>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    pub(crate) counted: Counted,
    /// Each is `COL` or `COL:UNIT`, or several joined by commas.
    pub(crate) keys: Vec<String>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) folding: Folding,
    pub(crate) nulls: Vec<String>,
    pub(crate) keep_empty: bool,
    pub(crate) value_type: ValueType,
    pub(crate) value_form: ValueForm,
    pub(crate) time: TimeOptions,
    pub(crate) decimal_mark: Option<DecimalMark>,
}
