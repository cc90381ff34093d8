//! StarRocks and Apache Doris. A type byte says what follows, and numbers are little-endian.
//!
//! | Type | Then |
//! |---|---|
//! | EMPTY | Nothing |
//! | EXPLICIT | A `u8` count, and that many `u64` hashes |
//! | SPARSE | A `u32` count, and that many entries of a `u16` index and a `u8` rank |
//! | FULL | A byte for each of the 16,384 registers |
//!
//! The servers check nothing but the length, so every index and rank is checked here.

use super::registers::{
    Outcome, Register, ensure, expand_sparse, non_zero, redis_params, redis_registers, sketch_of,
};
use crate::distinct::sketch::{Sketch, SketchParams};

const EMPTY: u8 = 0;
const EXPLICIT: u8 = 1;
const SPARSE: u8 = 2;
const FULL: u8 = 3;

/// The most hashes that the servers write as EXPLICIT.
const MAX_EXPLICIT: usize = 160;
/// The most registers that the servers write as SPARSE.
const MAX_SPARSE: usize = 4096;
/// The type byte and the count.
const SPARSE_HEADER_BYTES: usize = 5;
const SPARSE_ENTRY_BYTES: usize = 3;
/// The type byte and the registers.
const FULL_BYTES: usize = 16_385;

const WRONG_COUNT: &str = "its length does not match its count";

pub(super) fn encode(sketch: &Sketch) -> Outcome<Vec<u8>> {
    if let Some(hashes) = sketch.hashes()
        && hashes.len() <= MAX_EXPLICIT
    {
        return Ok(encode_hashes(&hashes));
    }
    Ok(encode_registers(&redis_registers(sketch)?))
}

fn encode_hashes(hashes: &[u64]) -> Vec<u8> {
    if hashes.is_empty() {
        return vec![EMPTY];
    }
    let mut out = vec![EXPLICIT, hashes.len() as u8];
    out.extend(hashes.iter().copied().flat_map(u64::to_le_bytes));
    out
}

fn encode_registers(registers: &[u8]) -> Vec<u8> {
    let count = non_zero(registers).count();
    if count > MAX_SPARSE {
        return [&[FULL], registers].concat();
    }
    let mut out = vec![SPARSE];
    out.extend((count as u32).to_le_bytes());
    for register in non_zero(registers) {
        out.extend((register.index as u16).to_le_bytes());
        out.push(register.rank);
    }
    out
}

/// Whether `start` is a type byte and what may follow it.
pub(super) fn could_start(start: &[u8]) -> bool {
    match *start {
        [EMPTY] => true,
        [EXPLICIT, count, ..] => usize::from(count) <= MAX_EXPLICIT,
        // No count needs its two high bytes.
        [SPARSE, _, _, 0, 0, ..] => true,
        [FULL, ref ranks @ ..] => ranks.iter().all(|&rank| rank < 64),
        _ => false,
    }
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let params = redis_params()?;
    match *bytes {
        [EMPTY] => Ok(Sketch::empty(params)),
        [EXPLICIT, count, ref body @ ..] => decode_explicit(params, count, body),
        [SPARSE, b0, b1, b2, b3, ref body @ ..] => {
            decode_sparse(params, u32::from_le_bytes([b0, b1, b2, b3]), body)
        }
        [FULL, ref registers @ ..] if bytes.len() == FULL_BYTES => {
            sketch_of(params, registers.to_vec())
        }
        [] | [EMPTY | EXPLICIT | SPARSE | FULL, ..] => Err("it has a wrong length".into()),
        _ => Err("its type is unknown".into()),
    }
}

fn decode_explicit(params: SketchParams, count: u8, body: &[u8]) -> Outcome<Sketch> {
    let (words, excess) = body.as_chunks();
    ensure(
        words.len() == usize::from(count) && excess.is_empty(),
        WRONG_COUNT,
    )?;
    let hashes: Vec<_> = words.iter().copied().map(u64::from_le_bytes).collect();
    Ok(Sketch::from_hashes(params, &hashes))
}

fn decode_sparse(params: SketchParams, count: u32, body: &[u8]) -> Outcome<Sketch> {
    let (entries, excess) = body.as_chunks::<SPARSE_ENTRY_BYTES>();
    ensure(
        entries.len() == count as usize && excess.is_empty(),
        WRONG_COUNT,
    )?;
    let mut listed = Vec::with_capacity(entries.len());
    for &[low, high, rank] in entries {
        let index = usize::from(u16::from_le_bytes([low, high]));
        listed.push(Register { index, rank });
    }
    // The servers write the entries in order, but read them in any.
    listed.sort_unstable_by_key(|register| register.index);
    sketch_of(params, expand_sparse(params, listed)?)
}

/// Some versions of Doris's `hll_to_base64` pad a SPARSE value to the size of a FULL one.
pub(super) fn without_doris_padding(bytes: &[u8]) -> &[u8] {
    if bytes.len() != FULL_BYTES {
        return bytes;
    }
    let [SPARSE, low, high, 0, 0, ..] = *bytes else {
        return bytes;
    };
    let count = usize::from(u16::from_le_bytes([low, high]));
    let length = SPARSE_HEADER_BYTES + count * SPARSE_ENTRY_BYTES;
    bytes.get(..length).unwrap_or(bytes)
}
