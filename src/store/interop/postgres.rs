//! postgresql-hll, which Citus uses too.
//!
//! A header of three bytes gives the form and the four parameters:
//!
//! | Byte | Bits | Meaning |
//! |---|---|---|
//! | 0 | `vvvvffff` | The version and the form |
//! | 1 | `wwwppppp` | `regwidth - 1`, and the precision (`log2m`) |
//! | 2 | `0scccccc` | `sparseon`, and the code of the cutoff (`expthresh`) |
//!
//! EXPLICIT then lists hashes, as big-endian signed integers in ascending order. SPARSE lists the
//! index and the rank of each register that is not zero, and FULL all ranks. Those are bit fields,
//! packed from the most significant bit down.

use std::str::FromStr;

use super::registers::{Outcome, Register, ensure, expand_sparse, non_zero, params_of, sketch_of};
use crate::distinct::sketch::{HashKind, Sketch, SketchParams};

const VERSION: u8 = 1;

// The forms.
const UNDEFINED: u8 = 0;
const EMPTY: u8 = 1;
const EXPLICIT: u8 = 2;
const SPARSE: u8 = 3;
const FULL: u8 = 4;

/// The bit for `sparseon`, in the header's last byte.
const SPARSE_ON: u8 = 0x40;

// The extension's limits.
const MAX_PRECISION: u8 = 17;
const MAX_REGWIDTH: u8 = 7;
const MAX_EXPLICIT: usize = 16_383;

/// `expthresh`, the most hashes that the EXPLICIT form lists, as its code in the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cutoff(u8);

impl Cutoff {
    /// As many hashes as fit in the size of the FULL form.
    const AUTOMATIC: Self = Self(63);
    const HIGHEST_CODE: u8 = 14;
    /// Older versions of the extension allowed more, and their sketches are still read.
    const HIGHEST_OLD_CODE: u8 = 18;

    /// The most hashes that are listed, where the FULL form takes `full_bytes`.
    fn limit(self, full_bytes: usize) -> usize {
        if self == Self::AUTOMATIC {
            MAX_EXPLICIT.min(full_bytes / size_of::<u64>())
        } else {
            Self::fixed_limit(self.0)
        }
    }

    /// The codes 0, 1, 2, 3, 4 and so on stand for 0, 1, 2, 4, 8 and so on.
    fn fixed_limit(code: u8) -> usize {
        (1 << code) / 2
    }

    fn is_readable(self) -> bool {
        self == Self::AUTOMATIC || self.0 <= Self::HIGHEST_OLD_CODE
    }
}

impl FromStr for Cutoff {
    type Err = String;

    fn from_str(text: &str) -> Outcome<Self> {
        if text == "-1" {
            return Ok(Self::AUTOMATIC);
        }
        for code in 0..=Self::HIGHEST_CODE {
            if Self::fixed_limit(code).to_string() == text {
                return Ok(Self(code));
            }
        }
        Err("expected -1, 0 or a power of two up to 8192".into())
    }
}

/// A sketch's parameters besides its precision. The server joins only sketches that agree in them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PostgresOptions {
    /// The bits of a register. hllc writes from 1 to 5, since with wider registers the server's
    /// estimate overflows to NaN.
    pub(crate) regwidth: u8,
    pub(crate) cutoff: Cutoff,
    /// Whether the SPARSE form may be used.
    pub(crate) sparse: bool,
}

impl Default for PostgresOptions {
    fn default() -> Self {
        Self {
            regwidth: 5,
            cutoff: Cutoff::AUTOMATIC,
            sparse: true,
        }
    }
}

/// The first three bytes of a sketch.
struct SketchHeader {
    version: u8,
    form: u8,
    precision: u8,
    options: PostgresOptions,
}

impl SketchHeader {
    fn new(form: u8, precision: u8, options: &PostgresOptions) -> Self {
        Self {
            version: VERSION,
            form,
            precision,
            options: *options,
        }
    }

    /// Splits the bytes into their fields, and checks nothing.
    fn from_bytes([first, second, third]: [u8; 3]) -> Self {
        Self {
            version: first >> 4,
            form: first & 0x0f,
            precision: second & 0x1f,
            options: PostgresOptions {
                regwidth: (second >> 5) + 1,
                cutoff: Cutoff(third & !SPARSE_ON),
                sparse: third & SPARSE_ON != 0,
            },
        }
    }

    fn to_bytes(&self) -> Vec<u8> {
        let sparse_bit = if self.options.sparse { SPARSE_ON } else { 0 };
        vec![
            self.version << 4 | self.form,
            (self.options.regwidth - 1) << 5 | self.precision,
            sparse_bit | self.options.cutoff.0,
        ]
    }

    fn check(&self) -> Outcome<()> {
        ensure(self.version == VERSION, "its version is not 1")?;
        ensure(
            self.form != UNDEFINED,
            "it is the undefined sketch, whose count is NULL",
        )?;
        ensure(
            self.precision <= MAX_PRECISION && self.options.regwidth <= MAX_REGWIDTH,
            "its log2m or regwidth is out of range",
        )?;
        ensure(
            self.options.cutoff.is_readable(),
            "its expthresh is out of range",
        )
    }
}

/// The highest rank that a register of `regwidth` bits holds.
fn max_rank(regwidth: u8) -> u8 {
    (1 << regwidth) - 1
}

/// The size of the FULL form's registers, in bits.
fn full_bits(params: SketchParams, regwidth: u8) -> usize {
    params.registers() * usize::from(regwidth)
}

pub(super) fn encode(sketch: &Sketch, options: &PostgresOptions) -> Outcome<Vec<u8>> {
    let precision = sketch.precision();
    ensure(
        precision <= MAX_PRECISION,
        "PostgreSQL takes precision 17 at most; give --precision",
    )?;
    let params = params_of(HashKind::Postgres, precision)?;
    let params = params.with_rank_limit(max_rank(options.regwidth));

    let full_bytes = full_bits(params, options.regwidth).div_ceil(8);
    if let Some(hashes) = sketch.hashes()
        && hashes.len() <= options.cutoff.limit(full_bytes)
    {
        return Ok(encode_hashes(hashes, precision, options));
    }
    check_can_widen(sketch, params.rank_limit)?;
    let registers = sketch.registers_as(params);
    Ok(encode_registers(&registers, params, options))
}

/// A register that was imported at its highest value may stand for any higher rank, so it cannot be
/// written as a wider one.
fn check_can_widen(sketch: &Sketch, rank_limit: u8) -> Outcome<()> {
    let own_limit = sketch.params().rank_limit;
    if own_limit < rank_limit
        && let Some(registers) = sketch.registers()
        && registers.contains(&own_limit)
    {
        let own_regwidth = own_limit.count_ones();
        return Err(format!(
            "its registers were imported narrow and some are full; give --regwidth {own_regwidth}"
        ));
    }
    Ok(())
}

fn encode_hashes(mut hashes: Vec<u64>, precision: u8, options: &PostgresOptions) -> Vec<u8> {
    hashes.sort_unstable_by_key(|hash| hash.cast_signed());
    let form = if hashes.is_empty() { EMPTY } else { EXPLICIT };
    let mut out = SketchHeader::new(form, precision, options).to_bytes();
    out.extend(hashes.into_iter().flat_map(u64::to_be_bytes));
    out
}

/// Writes SPARSE if that is allowed and shorter, and otherwise FULL.
fn encode_registers(registers: &[u8], params: SketchParams, options: &PostgresOptions) -> Vec<u8> {
    let regwidth = options.regwidth;
    let entry_bits = params.precision + regwidth;
    let is_sparse = options.sparse
        && non_zero(registers).count() * usize::from(entry_bits) < full_bits(params, regwidth);
    let form = if is_sparse { SPARSE } else { FULL };

    let mut out = SketchHeader::new(form, params.precision, options).to_bytes();
    if is_sparse {
        let entries = non_zero(registers).map(|register| sparse_entry(register, regwidth));
        pack(entries, entry_bits, &mut out);
    } else {
        pack(registers.iter().copied().map(u64::from), regwidth, &mut out);
    }
    out
}

/// An entry of the SPARSE form, which has the index above the rank.
fn sparse_entry(register: Register, regwidth: u8) -> u64 {
    (register.index as u64) << regwidth | u64::from(register.rank)
}

/// Undoes [`sparse_entry`].
fn register_of_entry(entry: u64, regwidth: u8) -> Register {
    Register {
        index: (entry >> regwidth) as usize,
        rank: entry as u8 & max_rank(regwidth),
    }
}

/// Whether `start` begins with a header.
pub(super) fn could_start(start: &[u8]) -> bool {
    let Some(&bytes) = start.first_chunk() else {
        return false;
    };
    let header = SketchHeader::from_bytes(bytes);
    header.version == VERSION
        && header.form <= FULL
        && header.precision <= MAX_PRECISION
        && header.options.cutoff.0 <= Cutoff::AUTOMATIC.0
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let Some((&header, body)) = bytes.split_first_chunk() else {
        return Err("it is shorter than its header".into());
    };
    let header = SketchHeader::from_bytes(header);
    header.check()?;
    let params = params_of(HashKind::Postgres, header.precision)?;
    let regwidth = header.options.regwidth;

    let mut registers = match header.form {
        EMPTY if body.is_empty() => return Ok(Sketch::empty(params)),
        EMPTY => return Err("it is EMPTY but has a body".into()),
        EXPLICIT => return decode_explicit(body, params),
        SPARSE => decode_sparse(body, params, regwidth)?,
        FULL => decode_full(body, params, regwidth)?,
        _ => return Err("its type is unknown".into()),
    };
    // A rank comes from the bits of a 64-bit hash that are not part of the index.
    let highest_possible = 64 - header.precision;
    ensure(
        registers.iter().all(|&rank| rank <= highest_possible),
        "a register is out of range",
    )?;
    // Registers of 6 or 7 bits can hold more than hllc keeps for this hash.
    let params = params.with_rank_limit(max_rank(regwidth));
    for rank in &mut registers {
        *rank = params.rank_limit.min(*rank);
    }
    sketch_of(params, registers)
}

fn decode_explicit(body: &[u8], params: SketchParams) -> Outcome<Sketch> {
    let (words, excess) = body.as_chunks();
    ensure(
        excess.is_empty() && words.len() <= MAX_EXPLICIT,
        "its list of hashes has a wrong length",
    )?;
    let hashes: Vec<_> = words.iter().copied().map(u64::from_be_bytes).collect();
    ensure(
        hashes.is_sorted_by(|a, b| a.cast_signed() < b.cast_signed()),
        "its hashes are out of order",
    )?;
    Ok(Sketch::from_hashes(params, &hashes))
}

fn decode_sparse(body: &[u8], params: SketchParams, regwidth: u8) -> Outcome<Vec<u8>> {
    let entry_bits = params.precision + regwidth;
    let padding_bits = (8 * body.len()) % usize::from(entry_bits);
    ensure(padding_bits < 8, "it ends within an entry")?;
    // An entry of less than a byte fits in the padding, which then reads as one of rank 0.
    let listed = unpack(body, entry_bits)
        .map(|entry| register_of_entry(entry, regwidth))
        .filter(|register| register.rank != 0);
    expand_sparse(params, listed)
}

fn decode_full(body: &[u8], params: SketchParams, regwidth: u8) -> Outcome<Vec<u8>> {
    ensure(
        8 * body.len() == full_bits(params, regwidth),
        "its registers have a wrong length",
    )?;
    Ok(unpack(body, regwidth).map(|rank| rank as u8).collect())
}

/// Appends fields of `width` bits, and fills the last byte with zeros.
fn pack(fields: impl Iterator<Item = u64>, width: u8, out: &mut Vec<u8>) {
    // The lowest `pending_bits` bits of `pending` are still to be written.
    let mut pending = 0u64;
    let mut pending_bits = 0;
    for field in fields {
        pending = pending << width | field;
        pending_bits += width;
        while pending_bits >= 8 {
            pending_bits -= 8;
            out.push((pending >> pending_bits) as u8);
        }
    }
    if pending_bits > 0 {
        out.push((pending << (8 - pending_bits)) as u8);
    }
}

/// Undoes [`pack`].
fn unpack(packed: &[u8], width: u8) -> BitFields<'_> {
    BitFields {
        bytes: packed.iter(),
        width,
        pending: 0,
        pending_bits: 0,
    }
}

/// An iterator over packed fields. It ends when less than a whole field is left.
struct BitFields<'a> {
    bytes: std::slice::Iter<'a, u8>,
    /// The bits of one field.
    width: u8,
    /// Its lowest `pending_bits` bits have been taken from `bytes`, but not yet returned.
    pending: u64,
    pending_bits: u8,
}

impl Iterator for BitFields<'_> {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        while self.pending_bits < self.width {
            let byte = *self.bytes.next()?;
            self.pending = self.pending << 8 | u64::from(byte);
            self.pending_bits += 8;
        }
        self.pending_bits -= self.width;
        let mask = (1 << self.width) - 1;
        Some(self.pending >> self.pending_bits & mask)
    }
}
