//! Apache DataSketches HLL, which Spark's `hll_sketch_agg` uses.
//!
//! Eight bytes give the mode. LIST and SET hold coupons. HLL holds running sums, then registers of 4, 6 or 8 bits.
//! A compact image lists only what is there; an updatable one is the library's hash table, with zeros for gaps.

use super::{Outcome, ensure, shape_of, sketch_of};
use crate::sketch::{HashKind, Shape, Sketch, unpack_six_bits};

const VERSION: u8 = 1;
const FAMILY: u8 = 7;
const LIST: u8 = 0;
const SET: u8 = 1;
const HLL: u8 = 2;
/// For each mode, the length of the preamble in units of four bytes.
const PREAMBLE_WORDS: [u8; 3] = [2, 3, 10];
const HLL_4: u8 = 0;
const HLL_6: u8 = 1;
const HLL_8: u8 = 2;
const IS_EMPTY: u8 = 4;
const IS_COMPACT: u8 = 8;
/// Tells the library that there is no running estimate, so that it estimates from the sums.
const IS_OUT_OF_ORDER: u8 = 16;
const MAX_LIST: usize = 7;
/// In HLL_4, the nibble of a register whose rank is in the table of exceptions.
const EXCEPTION: u8 = 15;

pub(super) fn encode(sketch: &Sketch) -> Vec<u8> {
    let shape = sketch.shape();
    let preamble = |mode: u8, table_bits: u8, flags: u8, count: u8| {
        vec![
            PREAMBLE_WORDS[usize::from(mode)],
            VERSION,
            FAMILY,
            shape.precision,
            table_bits,
            flags,
            count,
            mode | HLL_8 << 2,
        ]
    };
    let most_coupons = if shape.precision < 8 { MAX_LIST } else { 3 * shape.registers() / 32 };
    if let Some(coupons) = sketch.hashes().filter(|coupons| coupons.len() <= most_coupons) {
        let mut out =
            preamble(LIST, 3, if coupons.is_empty() { IS_COMPACT | IS_EMPTY } else { IS_COMPACT }, coupons.len() as u8);
        if coupons.len() > MAX_LIST {
            let table_bits = (4 * coupons.len()).div_ceil(3).next_power_of_two().ilog2().max(5);
            out = preamble(SET, table_bits as u8, IS_COMPACT, 0);
            out.extend((coupons.len() as u32).to_le_bytes());
        }
        out.extend(coupons.into_iter().flat_map(|coupon| (coupon as u32).to_le_bytes()));
        return out;
    }

    let registers = sketch.registers_as(shape);
    let mut counts = [0u32; 64];
    registers.iter().for_each(|&rank| counts[usize::from(rank)] += 1);
    let sum = |ranks: std::ops::Range<usize>| {
        ranks.fold(0.0, |sum, rank| sum + f64::from(counts[rank]) * 0.5f64.powi(rank as i32))
    };
    let mut out = preamble(HLL, 0, IS_OUT_OF_ORDER, 0);
    out.extend([0.0, sum(0..32), sum(32..64)].into_iter().flat_map(f64::to_le_bytes));
    out.extend([counts[0], 0].into_iter().flat_map(u32::to_le_bytes));
    out.extend_from_slice(&registers);
    out
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let [words, version, family, precision, table_bits, flags, small, kind, ..] = *bytes else {
        return Err("it is shorter than its header".into());
    };
    let (mode, width, is_compact) = (kind & 3, kind >> 2, flags & IS_COMPACT != 0);
    ensure(version == VERSION && family == FAMILY, "it is not version 1 of the HLL family")?;
    ensure(PREAMBLE_WORDS.get(usize::from(mode)) == Some(&words) && width <= HLL_8, "its mode is unknown")?;
    let shape = shape_of(HashKind::DataSketches, precision)?;
    let (preamble, body) = bytes.split_at_checked(4 * usize::from(words)).ok_or("it is cut short")?;
    let last_word = preamble.last_chunk().map_or(0, |&word| u32::from_le_bytes(word) as usize);

    if mode != HLL {
        let count = if mode == LIST { small.into() } else { last_word };
        ensure(
            is_compact || Some(body.len()) == 4usize.checked_shl(table_bits.into()),
            "its table has a wrong length",
        )?;
        ensure(flags & IS_EMPTY == 0 || count == 0, "it is marked empty but has coupons")?;
        return Ok(Sketch::from_hashes(shape, &coupons(body, count, is_compact)?));
    }
    let packed_bytes = shape.registers() / 4 * 3;
    let registers = match width {
        HLL_8 if body.len() == shape.registers() => body.to_vec(),
        HLL_6 if body.len() == packed_bytes + 1 => unpack_six_bits(&body[..packed_bytes]),
        HLL_4 if body.len() >= shape.registers() / 2 => {
            let (nibbles, exceptions) = body.split_at(shape.registers() / 2);
            four_bit_registers(shape, nibbles, small, &coupons(exceptions, last_word, is_compact)?)?
        }
        _ => return Err("its registers have a wrong length".into()),
    };
    sketch_of(shape, registers)
}

fn coupons(table: &[u8], count: usize, is_compact: bool) -> Outcome<Vec<u64>> {
    let (slots, rest) = table.as_chunks();
    let coupons: Vec<_> =
        slots.iter().map(|&slot| u64::from(u32::from_le_bytes(slot))).filter(|&slot| slot != 0).collect();
    ensure(
        rest.is_empty() && coupons.len() == count && (!is_compact || slots.len() == count),
        "its length does not match its count",
    )?;
    ensure(coupons.iter().all(|&coupon| HashKind::DataSketches.can_produce(coupon)), "a coupon has no rank")?;
    Ok(coupons)
}

/// A nibble counts from `base`. An exception is laid out like a coupon, and holds the whole rank.
fn four_bit_registers(shape: Shape, nibbles: &[u8], base: u8, exceptions: &[u64]) -> Outcome<Vec<u8>> {
    let exceptional = Sketch::from_hashes(shape, exceptions).registers_as(shape);
    let nibbles = nibbles.iter().flat_map(|byte| [byte & 15, byte >> 4]);
    let rank = |(nibble, &exception): (u8, &u8)| {
        ensure((nibble == EXCEPTION) == (exception != 0), "its table of exceptions does not match its registers")?;
        Ok(if nibble == EXCEPTION { exception } else { base.saturating_add(nibble) })
    };
    nibbles.zip(&exceptional).map(rank).collect()
}
