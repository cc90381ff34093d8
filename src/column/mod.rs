//! The boundary between the kinds of input and the engine.
//!
//! An input of any kind is a [`Source`]: it gives workers [`Batch`], a few hundred at a time and
//! stored by column, and it can say where a row is. That is all that the query and the engine know
//! of it. The calls across this boundary are dynamic, so each is made once for a batch and never
//! for a row.

mod batch;
mod builder;
mod integers;
mod recorder;
mod values;

pub(crate) use batch::{Batch, batch_rows};
pub(crate) use builder::BatchBuilder;
#[cfg(feature = "parquet")]
pub(crate) use integers::print_integers;
pub(crate) use recorder::{Locator, Recorder, RowId};
pub(crate) use values::{Cell, CellMap, Column, Dictionary, TextColumn};
