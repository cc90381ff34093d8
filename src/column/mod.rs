//! Batches of typed columns: all that the query and the counters see of an input's rows.
//!
//! A [`Batch`] has a few hundred rows, stored by column. A [`Column`] is flat, constant, or codes
//! into a [`Dictionary`]. Its [`Values`] are [`Text`] or [`Scalars`], which are numbers, times and
//! booleans as integers. Nothing in a batch changes once it is made: a filter narrows a
//! [`Selection`], and a stage makes a new column in the batch's arena.
//!
//! A value always counts as its text ([`mod@print`]), so a column gives the same answer in each form.
//! A stage is written once, for flat values. [`PerEntry`] then runs it once for each entry of a
//! dictionary that is used, and an [`Encoder`] makes a dictionary of its results.

mod batch;
mod combiner;
mod dictionary;
mod digits;
mod encoder;
mod form;
mod list;
mod per_entry;
mod print;
mod recorder;
mod scalar;
mod selection;
#[cfg(test)]
mod tests;
mod text;
mod tuples;
mod values;

pub(crate) use batch::{Batch, BatchBuilder, batch_rows};
pub(crate) use combiner::{CodeLimits, Combiner, Fallback};
pub(crate) use dictionary::Dictionary;
pub(crate) use digits::ShortTexts;
pub(crate) use encoder::{Encoder, only_item};
pub(crate) use form::Column;
pub(crate) use list::List;
pub(crate) use per_entry::{PerEntry, UsedEntries};
pub(crate) use print::drop_trailing_zeros;
#[cfg(any(feature = "parquet", feature = "workbooks"))]
pub(crate) use print::write_float;
#[cfg(feature = "parquet")]
pub(crate) use print::{write_moment, write_scaled};
pub(crate) use recorder::{Locator, Recorder, RowId, ValueRecorder};
pub(crate) use scalar::{ScalarType, Scalars, TimeScale, flip_negative};
pub(crate) use selection::{Selection, Validity, valid_in_both, validity_of};
pub(crate) use text::{Cell, Oddities, Text};
pub(crate) use tuples::{join_columns, take_each, tuple_texts};
pub(crate) use values::Values;
