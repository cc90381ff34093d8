//! One job on many machines. A plan [`deal`]s the inputs into shards, and is kept as a [`plan_file`]. Each shard
//! is then an ordinary run, and leaves a [`receipt`] beside its part.

mod deal;
mod plan_file;
mod receipt;

pub(crate) use deal::ShardOptions;
pub(crate) use plan_file::PlanFile;
pub(crate) use receipt::{check_parts, write_receipt};
