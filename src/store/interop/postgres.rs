//! postgresql-hll, which Citus uses too.
//!
//! Three bytes give the form and the four parameters. EXPLICIT then lists hashes, SPARSE (index, rank) fields and FULL
//! all ranks. Fields are packed from the most significant bit down.

use std::str::FromStr;

use super::{Outcome, ensure, non_zero, scatter, shape_of, sketch_of};
use crate::sketch::{HashKind, Sketch};

const VERSION: u8 = 0x10;
const UNDEFINED: u8 = 0;
const EMPTY: u8 = 1;
const EXPLICIT: u8 = 2;
const SPARSE: u8 = 3;
const FULL: u8 = 4;
const MAX_PRECISION: u8 = 17;
const MAX_EXPLICIT: usize = 16_383;
const SPARSE_ON: u8 = 0x40;

/// `expthresh`, as its code in the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cutoff(u8);

impl Cutoff {
    const AUTOMATIC: Self = Self(63);
    const HIGHEST: Self = Self(14);

    fn limit(self, full_bytes: usize) -> usize {
        if self == Self::AUTOMATIC { (full_bytes / 8).min(MAX_EXPLICIT) } else { (1 << self.0) / 2 }
    }
}

impl FromStr for Cutoff {
    type Err = String;

    fn from_str(text: &str) -> Outcome<Self> {
        let fixed = (0..=Self::HIGHEST.0).map(Self).find(|cutoff| cutoff.limit(0).to_string() == text);
        fixed
            .or((text == "-1").then_some(Self::AUTOMATIC))
            .ok_or_else(|| "expected -1, 0 or a power of two up to 8192".into())
    }
}

/// The server refuses to union sketches unless these are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PostgresOptions {
    /// From 1 to 5. With wider registers the server's estimate overflows to NaN.
    pub(crate) regwidth: u8,
    pub(crate) cutoff: Cutoff,
    pub(crate) sparse: bool,
}

impl Default for PostgresOptions {
    fn default() -> Self {
        Self { regwidth: 5, cutoff: Cutoff::AUTOMATIC, sparse: true }
    }
}

fn max_rank(width: u8) -> u8 {
    (1 << width) - 1
}

pub(super) fn encode(sketch: &Sketch, options: &PostgresOptions) -> Outcome<Vec<u8>> {
    let (precision, width) = (sketch.precision(), options.regwidth);
    ensure(precision <= MAX_PRECISION, "PostgreSQL takes precision 17 at most; give --precision")?;
    let shape = shape_of(HashKind::Postgres, precision)?.with_rank_limit(max_rank(width));
    let header = |form: u8| {
        vec![VERSION | form, (width - 1) << 5 | precision, (u8::from(options.sparse) * SPARSE_ON) | options.cutoff.0]
    };
    let full_bits = shape.registers() * usize::from(width);

    if let Some(mut hashes) =
        sketch.hashes().filter(|hashes| hashes.len() <= options.cutoff.limit(full_bits.div_ceil(8)))
    {
        hashes.sort_unstable_by_key(|&hash| hash as i64);
        let form = if hashes.is_empty() { EMPTY } else { EXPLICIT };
        return Ok(header(form).into_iter().chain(hashes.into_iter().flat_map(u64::to_be_bytes)).collect());
    }
    let own_limit = sketch.shape().rank_limit;
    if own_limit < shape.rank_limit && sketch.registers().is_some_and(|registers| registers.contains(&own_limit)) {
        return Err(format!(
            "its registers were imported narrow and some are full; give --regwidth {}",
            own_limit.count_ones()
        ));
    }
    let registers = sketch.registers_as(shape);
    Ok(if options.sparse && non_zero(&registers).count() * usize::from(precision + width) < full_bits {
        pack(
            header(SPARSE),
            precision + width,
            non_zero(&registers).map(|(index, rank)| (index as u64) << width | u64::from(rank)),
        )
    } else {
        pack(header(FULL), width, registers.iter().map(|&rank| rank.into()))
    })
}

fn pack(mut out: Vec<u8>, width: u8, fields: impl Iterator<Item = u64>) -> Vec<u8> {
    let (mut pending, mut bits) = (0u64, 0);
    for field in fields {
        (pending, bits) = (pending << width | field, bits + width);
        while bits >= 8 {
            bits -= 8;
            out.push((pending >> bits) as u8);
        }
    }
    out.extend((bits > 0).then(|| (pending << (8 - bits)) as u8));
    out
}

fn unpack(body: &[u8], width: u8) -> impl Iterator<Item = u64> {
    let (mut bytes, mut pending, mut bits) = (body.iter(), 0u64, 0);
    std::iter::from_fn(move || {
        while bits < width {
            (pending, bits) = (pending << 8 | u64::from(*bytes.next()?), bits + 8);
        }
        bits -= width;
        Some(pending >> bits & ((1 << width) - 1))
    })
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let [kind, parameters, cutoff, ref body @ ..] = *bytes else { return Err("it is shorter than its header".into()) };
    let (form, width, precision) = (kind & 0x0f, (parameters >> 5) + 1, parameters & 0x1f);
    ensure(kind & 0xf0 == VERSION, "its version is not 1")?;
    ensure(form != UNDEFINED, "it is the undefined sketch, whose count is NULL")?;
    ensure(precision <= MAX_PRECISION && width <= 7, "its log2m or regwidth is out of range")?;
    let code = cutoff & !SPARSE_ON;
    // Older versions of the extension allowed cutoffs up to code 18.
    ensure(code <= 18 || code == Cutoff::AUTOMATIC.0, "its expthresh is out of range")?;
    let shape = shape_of(HashKind::Postgres, precision)?;

    let mut registers = match form {
        EMPTY => return ensure(body.is_empty(), "it is EMPTY but has a body").map(|()| Sketch::empty(shape)),
        EXPLICIT => {
            let (hashes, rest) = body.as_chunks();
            let hashes: Vec<_> = hashes.iter().map(|&hash| u64::from_be_bytes(hash)).collect();
            ensure(rest.is_empty() && hashes.len() <= MAX_EXPLICIT, "its list of hashes has a wrong length")?;
            ensure(hashes.is_sorted_by(|&a, &b| (a as i64) < b as i64), "its hashes are out of order")?;
            return Ok(Sketch::from_hashes(shape, &hashes));
        }
        SPARSE => {
            ensure(8 * body.len() % usize::from(precision + width) < 8, "it ends within an entry")?;
            let entries =
                unpack(body, precision + width).map(|field| ((field >> width) as usize, field as u8 & max_rank(width)));
            // The padding of a very narrow field can look like an entry.
            scatter(shape, entries.filter(|&(_, rank)| rank != 0))?
        }
        FULL => {
            ensure(8 * body.len() == shape.registers() * usize::from(width), "its registers have a wrong length")?;
            unpack(body, width).map(|rank| rank as u8).collect()
        }
        _ => return Err("its type is unknown".into()),
    };
    ensure(registers.iter().all(|&rank| rank <= 64 - precision), "a register is out of range")?;
    let shape = shape.with_rank_limit(max_rank(width));
    registers.iter_mut().for_each(|rank| *rank = shape.rank_limit.min(*rank));
    sketch_of(shape, registers)
}
