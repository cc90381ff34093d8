//! Hash tables that all workers fill at once, for groups and for exact sets.
//!
//! A table is split by hash into [`Partitions`], each behind its own lock. A worker collects
//! records in [`WriteBuffers`], one for each partition, and hands a buffer over when it is full.
//! So a lock is taken once per few hundred records, no table is held once per thread, and no merge
//! is left for the end. A partition queues the buffers that it gets and then works through many at
//! once, which keeps its table in the cache while it does.

mod budget;
mod hash;
mod key_set;
mod limit;
mod partitions;
mod record_buffer;
mod slots;
mod write_buffers;

pub(crate) use budget::Budget;
pub(crate) use hash::{TableHash, TableHasher, table_hasher};
pub(crate) use key_set::KeySet;
pub(crate) use limit::MemoryLimit;
pub(crate) use partitions::{PARTITIONS, Partitions};
pub(crate) use record_buffer::{Body, Record, RecordBuffer};
pub(crate) use slots::Slots;
pub(crate) use write_buffers::WriteBuffers;
