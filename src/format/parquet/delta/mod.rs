//! What a Delta table's protocol says of its Parquet files. The catalog replays the log, and makes a
//! [`TableFile`] of each file that is current.
//!
//! The query sees the columns of the table's [`schema`], whatever a file stores. A [`leaf_map`] finds
//! each in the file, or else says what stands in for it. So a file is opened only when its rows are
//! needed, and not at all if the log's [`statistics`] rule it out.

mod checkpoint;
mod deletions;
mod leaf_map;
mod opened;
mod schema;
mod statistics;
mod table_file;
mod value;

pub(crate) use checkpoint::read_checkpoint;
pub(crate) use deletions::{DeletionVector, VectorPlace};
pub(in crate::format) use opened::OpenedTableFile;
pub(crate) use schema::TableSchema;
pub(crate) use table_file::TableFile;
