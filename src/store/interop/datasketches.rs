//! Apache DataSketches HLL, which Spark's `hll_sketch_agg` uses.
//!
//! A sketch is a preamble and a body. The preamble starts with eight bytes that give the [`BodyMode`].
//! In the modes for small sketches the body holds *coupons*: 32-bit words of a rank and 26 bits of
//! the hash. In the last mode it holds registers of 4, 6 or 8 bits.
//!
//! A *compact* image lists only the coupons that there are. An *updatable* one is the library's
//! hash table, with zeros in the free slots. hllc reads both, and writes no free slots.

use std::ops::Range;

use super::registers::{Outcome, ensure, params_of, sketch_of};
use crate::distinct::sketch::{HashKind, Sketch, SketchParams, unpack_six_bits};

const VERSION: u8 = 1;
/// The library's number for HLL among its kinds of sketch.
const FAMILY: u8 = 7;
/// The size of a coupon, and the unit of the preamble's length.
const WORD_BYTES: usize = 4;

// The flags.
const IS_EMPTY: u8 = 4;
const IS_COMPACT: u8 = 8;
/// Tells the library that there is no running estimate, so that it estimates from the sums.
const IS_OUT_OF_ORDER: u8 = 16;

/// The most coupons that the library keeps in a list.
const MAX_LIST: usize = 7;
/// Below this precision the library goes from a list straight to registers.
const MIN_SET_PRECISION: u8 = 8;
/// A list has 2^3 slots.
const LIST_TABLE_BITS: u8 = 3;
/// A set has at least 2^5 slots.
const MIN_SET_TABLE_BITS: u8 = 5;
/// In HLL_4, the nibble of a register whose rank is in the table of exceptions.
const EXCEPTION: u8 = 15;

/// What the body holds. A growing sketch goes from a list to a set to registers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BodyMode {
    /// A few coupons.
    List,
    /// More coupons. Their number is the preamble's last word.
    Set,
    /// Registers. The preamble has running sums, and ends with the number of exceptions.
    Hll,
}

impl BodyMode {
    fn code(self) -> u8 {
        match self {
            Self::List => 0,
            Self::Set => 1,
            Self::Hll => 2,
        }
    }

    fn from_code(code: u8) -> Option<Self> {
        match code {
            0 => Some(Self::List),
            1 => Some(Self::Set),
            2 => Some(Self::Hll),
            _ => None,
        }
    }

    fn preamble_words(self) -> u8 {
        match self {
            Self::List => 2,
            Self::Set => 3,
            Self::Hll => 10,
        }
    }
}

// The codes for the width of the registers.
const HLL_4: u8 = 0;
const HLL_6: u8 = 1;
const HLL_8: u8 = 2;

/// The first eight bytes of the preamble, which all modes have.
struct Preamble {
    mode: BodyMode,
    /// [`HLL_4`], [`HLL_6`] or [`HLL_8`].
    width_code: u8,
    precision: u8,
    /// An updatable image's table has `2^table_bits` slots.
    table_bits: u8,
    flags: u8,
    /// In a list, the number of coupons. In HLL_4, the rank that the nibbles count from.
    count_or_base: u8,
}

impl Preamble {
    fn new(mode: BodyMode, precision: u8, flags: u8) -> Self {
        Self {
            mode,
            width_code: HLL_8,
            precision,
            table_bits: 0,
            flags,
            count_or_base: 0,
        }
    }

    fn to_bytes(&self) -> Vec<u8> {
        vec![
            self.mode.preamble_words(),
            VERSION,
            FAMILY,
            self.precision,
            self.table_bits,
            self.flags,
            self.count_or_base,
            self.width_code << 2 | self.mode.code(),
        ]
    }

    fn parse(bytes: &[u8]) -> Outcome<Self> {
        let header = bytes.first_chunk().ok_or("it is shorter than its header")?;
        let [
            preamble_words,
            version,
            family,
            precision,
            table_bits,
            flags,
            count_or_base,
            width_and_mode,
        ] = *header;
        ensure(
            version == VERSION && family == FAMILY,
            "it is not version 1 of the HLL family",
        )?;
        let width_code = width_and_mode >> 2;
        let mode = match BodyMode::from_code(width_and_mode & 3) {
            Some(mode) if mode.preamble_words() == preamble_words && width_code <= HLL_8 => mode,
            _ => return Err("its mode is unknown".into()),
        };
        Ok(Self {
            mode,
            width_code,
            precision,
            table_bits,
            flags,
            count_or_base,
        })
    }

    fn has_flag(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

pub(super) fn encode(sketch: &Sketch) -> Vec<u8> {
    let params = sketch.params();
    // For this hash, the hashes that a small sketch holds are coupons.
    if let Some(coupons) = sketch.hashes()
        && coupons.len() <= max_coupons(params)
    {
        return encode_coupons(&coupons, params.precision);
    }
    encode_registers(&sketch.registers_as(params), params.precision)
}

/// The most coupons that the library keeps before it changes to registers. Its largest set has an
/// eighth as many slots as there are registers, and is filled to three quarters.
fn max_coupons(params: SketchParams) -> usize {
    if params.precision < MIN_SET_PRECISION {
        MAX_LIST
    } else {
        3 * params.registers() / 32
    }
}

fn encode_coupons(coupons: &[u64], precision: u8) -> Vec<u8> {
    let mut out = if coupons.len() <= MAX_LIST {
        list_preamble(coupons.len(), precision)
    } else {
        set_preamble(coupons.len(), precision)
    };
    for &coupon in coupons {
        out.extend((coupon as u32).to_le_bytes());
    }
    out
}

fn list_preamble(count: usize, precision: u8) -> Vec<u8> {
    let mut header = Preamble::new(BodyMode::List, precision, IS_COMPACT);
    header.table_bits = LIST_TABLE_BITS;
    header.count_or_base = count as u8;
    if count == 0 {
        header.flags |= IS_EMPTY;
    }
    header.to_bytes()
}

fn set_preamble(count: usize, precision: u8) -> Vec<u8> {
    // The smallest table that is at most three quarters full.
    let slots = (4 * count).div_ceil(3).next_power_of_two();
    let mut header = Preamble::new(BodyMode::Set, precision, IS_COMPACT);
    header.table_bits = MIN_SET_TABLE_BITS.max(slots.ilog2() as u8);
    let mut out = header.to_bytes();
    out.extend((count as u32).to_le_bytes());
    out
}

fn encode_registers(registers: &[u8], precision: u8) -> Vec<u8> {
    let mut histogram = [0u32; 64];
    for &rank in registers {
        histogram[usize::from(rank)] += 1;
    }
    let running_estimate = 0f64;
    let zero_registers = histogram[0];
    let exceptions = 0u32;

    let mut out = Preamble::new(BodyMode::Hll, precision, IS_OUT_OF_ORDER).to_bytes();
    out.extend(running_estimate.to_le_bytes());
    // The library keeps the sum in two parts, so that the tiny terms are not rounded away.
    out.extend(sum_of_inverse_powers(&histogram, 0..32).to_le_bytes());
    out.extend(sum_of_inverse_powers(&histogram, 32..64).to_le_bytes());
    out.extend(zero_registers.to_le_bytes());
    out.extend(exceptions.to_le_bytes());
    out.extend_from_slice(registers);
    out
}

/// The sum of `2^-rank` over the registers whose rank is in `ranks`.
fn sum_of_inverse_powers(histogram: &[u32; 64], ranks: Range<usize>) -> f64 {
    let mut sum = 0.0;
    for rank in ranks {
        sum += f64::from(histogram[rank]) * 0.5f64.powi(rank as i32);
    }
    sum
}

/// Whether `start` begins as a preamble does.
pub(super) fn could_start(start: &[u8]) -> bool {
    matches!(start, [_, VERSION, FAMILY, ..])
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let header = Preamble::parse(bytes)?;
    let params = params_of(HashKind::DataSketches, header.precision)?;
    let preamble_bytes = WORD_BYTES * usize::from(header.mode.preamble_words());
    let Some((preamble, body)) = bytes.split_at_checked(preamble_bytes) else {
        return Err("it is cut short".into());
    };
    let last_word = preamble
        .last_chunk()
        .map_or(0, |&word| u32::from_le_bytes(word) as usize);
    match header.mode {
        BodyMode::List => decode_coupons(&header, params, body, header.count_or_base.into()),
        BodyMode::Set => decode_coupons(&header, params, body, last_word),
        BodyMode::Hll => decode_registers(&header, params, body, last_word),
    }
}

fn decode_coupons(
    header: &Preamble,
    params: SketchParams,
    body: &[u8],
    count: usize,
) -> Outcome<Sketch> {
    if !header.has_flag(IS_COMPACT) {
        let table_bytes = WORD_BYTES.checked_shl(header.table_bits.into());
        ensure(
            table_bytes == Some(body.len()),
            "its table has a wrong length",
        )?;
    }
    if header.has_flag(IS_EMPTY) {
        ensure(count == 0, "it is marked empty but has coupons")?;
    }
    let coupons = read_coupons(header, body, count)?;
    Ok(Sketch::from_hashes(params, &coupons))
}

fn decode_registers(
    header: &Preamble,
    params: SketchParams,
    body: &[u8],
    exception_count: usize,
) -> Outcome<Sketch> {
    let six_bit_bytes = params.registers() / 4 * 3;
    let four_bit_bytes = params.registers() / 2;
    let registers = match header.width_code {
        HLL_8 if body.len() == params.registers() => body.to_vec(),
        // The library adds a spare byte.
        HLL_6 if body.len() == six_bit_bytes + 1 => unpack_six_bits(&body[..six_bit_bytes]),
        HLL_4 if body.len() >= four_bit_bytes => {
            let (packed, table) = body.split_at(four_bit_bytes);
            let exceptions = read_coupons(header, table, exception_count)?;
            unpack_four_bits(params, packed, header.count_or_base, &exceptions)?
        }
        _ => return Err("its registers have a wrong length".into()),
    };
    sketch_of(params, registers)
}

/// The coupons in `table`, of which there must be `count`.
fn read_coupons(header: &Preamble, table: &[u8], count: usize) -> Outcome<Vec<u64>> {
    let (slots, excess) = table.as_chunks::<WORD_BYTES>();
    let coupons: Vec<_> = slots
        .iter()
        .map(|&slot| u64::from(u32::from_le_bytes(slot)))
        .filter(|&slot| slot != 0)
        .collect();
    let has_right_slots = !header.has_flag(IS_COMPACT) || slots.len() == count;
    ensure(
        excess.is_empty() && coupons.len() == count && has_right_slots,
        "its length does not match its count",
    )?;
    for &coupon in &coupons {
        ensure(
            HashKind::DataSketches.can_produce(coupon),
            "a coupon has no rank",
        )?;
    }
    Ok(coupons)
}

/// The registers of HLL_4. A nibble holds `rank - base`. A rank that does not fit is among the
/// `exceptions`, which are laid out like coupons and hold the whole rank.
fn unpack_four_bits(
    params: SketchParams,
    packed: &[u8],
    base: u8,
    exceptions: &[u64],
) -> Outcome<Vec<u8>> {
    // For each register, the rank of its exception or else zero.
    let exception_ranks = Sketch::from_hashes(params, exceptions).registers_as(params);
    let nibbles = packed.iter().flat_map(|byte| [byte & 0x0f, byte >> 4]);
    let mut registers = Vec::with_capacity(params.registers());
    for (nibble, &exception_rank) in nibbles.zip(&exception_ranks) {
        let is_exception = nibble == EXCEPTION;
        ensure(
            is_exception == (exception_rank != 0),
            "its table of exceptions does not match its registers",
        )?;
        if is_exception {
            registers.push(exception_rank);
        } else {
            registers.push(base.saturating_add(nibble));
        }
    }
    Ok(registers)
}
