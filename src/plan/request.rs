//! What the flags ask, before any header has been seen.

use super::condition::Condition;
use super::extraction::Extraction;
use super::fold::Folding;
use super::number::DecimalMark;
use super::side::Sides;
use super::value::{ValueForm, ValueType};
use crate::time::TimeOptions;

/// What the distinct values are counted of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Counted {
    #[default]
    Lines,
    AllColumns,
    /// Each is `COL` or `COL:UNIT`, or several joined by commas.
    Columns(Vec<String>),
}

/// The flags that say what is counted, as they were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    pub(crate) counted: Counted,
    /// Each is `COL` or `COL:UNIT`, or several joined by commas.
    pub(crate) keys: Vec<String>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) extractions: Vec<Extraction>,
    pub(crate) sides: Sides,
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
