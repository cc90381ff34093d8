//! Other systems' sketches. Each system has a file for its layout; `export` and `import` handle tables of them.

mod datasketches;
mod export;
mod import;
mod postgres;
mod redis;
mod starrocks;
#[cfg(test)]
mod tests;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
pub(crate) use export::{ExportOptions, export};
pub(crate) use import::{ImportOptions, import};
pub(crate) use postgres::{Cutoff, PostgresOptions};

use crate::sketch::{HashKind, Shape, Sketch};

/// Why some bytes are not a sketch, or a sketch cannot become bytes.
type Outcome<T> = Result<T, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Postgres,
    Redis,
    StarRocks,
    Doris,
    DataSketches,
}

impl System {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::StarRocks => "starrocks",
            Self::Doris => "doris",
            _ => self.hash().name(),
        }
    }

    pub(crate) fn hash(self) -> HashKind {
        match self {
            Self::Postgres => HashKind::Postgres,
            Self::Redis | Self::StarRocks | Self::Doris => HashKind::Redis,
            Self::DataSketches => HashKind::DataSketches,
        }
    }

    pub(crate) fn encode(self, sketch: &Sketch, postgres: &PostgresOptions) -> Outcome<Vec<u8>> {
        match self {
            Self::Postgres => postgres::encode(sketch, postgres),
            Self::Redis => redis::encode(sketch),
            Self::StarRocks | Self::Doris => starrocks::encode(sketch),
            Self::DataSketches => Ok(datasketches::encode(sketch)),
        }
    }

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

    /// The text that the system loads.
    fn spell(self, bytes: &[u8]) -> String {
        match self {
            Self::Postgres => format!("\\x{}", hex::encode(bytes)),
            Self::Doris => BASE64.encode(bytes),
            _ => hex::encode(bytes),
        }
    }

    /// PostgreSQL's text COPY doubles the backslash. Spark and Doris print base64 as readily as hex.
    fn read_spelling(self, text: &[u8]) -> Outcome<Vec<u8>> {
        let text = text.trim_ascii();
        let digits = [&b"\\\\x"[..], b"\\x", b"0x"].iter().find_map(|prefix| text.strip_prefix(*prefix));
        // Every system's first byte is below 0xa0, so in hex it starts with a digit, and in base64 with a letter.
        if digits.is_some() || text.first().is_some_and(u8::is_ascii_digit) {
            return hex::decode(digits.unwrap_or(text)).map_err(|cause| format!("bad hex: {cause}"));
        }
        BASE64.decode(text).map_err(|_| format!("not a {} sketch: it is neither hex nor base64", self.name()))
    }
}

fn ensure(holds: bool, cause: &str) -> Outcome<()> {
    if holds { Ok(()) } else { Err(cause.to_owned()) }
}

fn shape_of(hash: HashKind, precision: u8) -> Outcome<Shape> {
    Shape::new(hash, precision).map_err(|cause| cause.to_string())
}

fn sketch_of(shape: Shape, registers: Vec<u8>) -> Outcome<Sketch> {
    Sketch::from_registers(shape, registers).ok_or_else(|| "a register is out of range".to_owned())
}

/// The registers of the Redis family, whose precision is fixed.
fn fixed_registers(sketch: &Sketch) -> Outcome<Box<[u8]>> {
    let shape = fixed_shape()?;
    ensure(
        sketch.precision() >= shape.precision || sketch.registers().is_none(),
        "it needs precision 14; sketch the data again with -p 14",
    )?;
    Ok(sketch.registers_as(shape))
}

fn fixed_shape() -> Outcome<Shape> {
    shape_of(HashKind::Redis, HashKind::Redis.default_precision())
}

/// Each register that is not zero, after its index.
fn non_zero(registers: &[u8]) -> impl Iterator<Item = (usize, u8)> + Clone {
    registers.iter().copied().enumerate().filter(|&(_, rank)| rank != 0)
}

/// Registers from (index, rank) pairs, which must ascend.
fn scatter(shape: Shape, entries: impl Iterator<Item = (usize, u8)>) -> Outcome<Vec<u8>> {
    let (mut registers, mut next) = (vec![0; shape.registers()], 0);
    for (index, rank) in entries {
        ensure((next..registers.len()).contains(&index), "a register's index is out of order or range")?;
        (registers[index], next) = (rank, index + 1);
    }
    Ok(registers)
}
