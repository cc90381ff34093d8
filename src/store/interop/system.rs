//! The systems that hllc exchanges sketches with, and which layout each uses.

use super::outcome::Outcome;
use super::postgres::{self, PostgresOptions};
use super::{datasketches, redis, starrocks};
use crate::distinct::sketch::{HashKind, Sketch};

/// A database or library whose sketches hllc reads and writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Postgres,
    Redis,
    StarRocks,
    Doris,
    DataSketches,
}

impl System {
    /// Its name in flags and messages.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::StarRocks => "starrocks",
            Self::Doris => "doris",
            Self::Postgres | Self::Redis | Self::DataSketches => self.hash().name(),
        }
    }

    /// The hash that the system applies to values.
    pub(crate) fn hash(self) -> HashKind {
        match self {
            Self::Postgres => HashKind::Postgres,
            Self::Redis | Self::StarRocks | Self::Doris => HashKind::Redis,
            Self::DataSketches => HashKind::DataSketches,
        }
    }

    /// The bytes that the system stores for `sketch`.
    pub(crate) fn encode(self, sketch: &Sketch, postgres: &PostgresOptions) -> Outcome<Vec<u8>> {
        match self {
            Self::Postgres => postgres::encode(sketch, postgres),
            Self::Redis => redis::encode(sketch),
            Self::StarRocks | Self::Doris => starrocks::encode(sketch),
            Self::DataSketches => Ok(datasketches::encode(sketch)),
        }
    }

    /// The sketch in `bytes`, which may be anything.
    pub(crate) fn decode(self, bytes: &[u8]) -> Outcome<Sketch> {
        let decoded = match self {
            Self::Postgres => postgres::decode(bytes),
            Self::Redis => redis::decode(bytes),
            Self::StarRocks => starrocks::decode(bytes),
            Self::Doris => starrocks::decode(starrocks::without_doris_padding(bytes)),
            Self::DataSketches => datasketches::decode(bytes),
        };
        decoded.map_err(|cause| format!("not a {} sketch: {cause}", self.name()))
    }

    /// Whether a sketch could start with these few bytes.
    pub(super) fn could_start_sketch(self, start: &[u8]) -> bool {
        match self {
            Self::Postgres => postgres::could_start(start),
            Self::Redis => start.starts_with(redis::MAGIC),
            Self::StarRocks | Self::Doris => starrocks::could_start(start),
            Self::DataSketches => datasketches::could_start(start),
        }
    }
}
