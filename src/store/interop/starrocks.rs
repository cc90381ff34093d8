//! StarRocks and Apache Doris: a type byte, then hashes, (index, rank) pairs or one byte a register.
//!
//! The servers check nothing but the length, so every index and rank is checked here.

use super::{Outcome, ensure, fixed_registers, fixed_shape, non_zero, scatter, sketch_of};
use crate::sketch::Sketch;

const EMPTY: u8 = 0;
const EXPLICIT: u8 = 1;
const SPARSE: u8 = 2;
const FULL: u8 = 3;
const MAX_EXPLICIT: usize = 160;
const MAX_SPARSE: usize = 4096;
const FULL_BYTES: usize = 16_385;

pub(super) fn encode(sketch: &Sketch) -> Outcome<Vec<u8>> {
    match sketch.hashes().as_deref() {
        Some([]) => return Ok(vec![EMPTY]),
        Some(hashes) if hashes.len() <= MAX_EXPLICIT => {
            return Ok([EXPLICIT, hashes.len() as u8]
                .into_iter()
                .chain(hashes.iter().flat_map(|hash| hash.to_le_bytes()))
                .collect());
        }
        _ => {}
    }
    let registers = fixed_registers(sketch)?;
    let count = non_zero(&registers).count();
    if count > MAX_SPARSE {
        return Ok([&[FULL][..], &registers].concat());
    }
    let pairs = non_zero(&registers).flat_map(|(index, rank)| [index as u8, (index >> 8) as u8, rank]);
    Ok([SPARSE].into_iter().chain((count as u32).to_le_bytes()).chain(pairs).collect())
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let shape = fixed_shape()?;
    match *bytes {
        [EMPTY] => Ok(Sketch::empty(shape)),
        [EXPLICIT, count, ref hashes @ ..] => {
            ensure(hashes.len() == 8 * usize::from(count), "its length does not match its count")?;
            Ok(Sketch::from_hashes(
                shape,
                &hashes.as_chunks().0.iter().map(|&hash| u64::from_le_bytes(hash)).collect::<Vec<_>>(),
            ))
        }
        [SPARSE, a, b, c, d, ref pairs @ ..] => {
            ensure(
                pairs.len() as u64 == 3 * u64::from(u32::from_le_bytes([a, b, c, d])),
                "its length does not match its count",
            )?;
            let mut pairs: Vec<_> = pairs
                .as_chunks()
                .0
                .iter()
                .map(|&[low, high, rank]| (u16::from_le_bytes([low, high]).into(), rank))
                .collect();
            // The servers write them in order, but read them in any.
            pairs.sort_unstable();
            sketch_of(shape, scatter(shape, pairs.into_iter())?)
        }
        [FULL, ref registers @ ..] if bytes.len() == FULL_BYTES => sketch_of(shape, registers.to_vec()),
        [EMPTY..=FULL, ..] | [] => Err("it has a wrong length".into()),
        _ => Err("its type is unknown".into()),
    }
}

/// Some versions of Doris's `hll_to_base64` pad a SPARSE value to the size of a FULL one.
pub(super) fn without_doris_padding(bytes: &[u8]) -> &[u8] {
    match *bytes {
        [SPARSE, low, high, 0, 0, ..] if bytes.len() == FULL_BYTES => {
            bytes.get(..5 + 3 * usize::from(u16::from_le_bytes([low, high]))).unwrap_or(bytes)
        }
        _ => bytes,
    }
}
