//! Redis and Valkey, where a sketch is a string.
//!
//! Its header is `HYLL`, a byte for the encoding, three zeros, and eight bytes that cache the
//! count. DENSE then has all 16,384 registers at six bits each. SPARSE has runs of equal registers:
//!
//! | Opcode | Bits | Meaning |
//! |---|---|---|
//! | ZERO | `00llllll` | `l + 1` zeros |
//! | XZERO | `01llllll llllllll` | `l + 1` zeros |
//! | VAL | `1rrrrrll` | `l + 1` registers of rank `r + 1` |

use super::registers::{Outcome, ensure, redis_params, redis_registers, sketch_of};
use crate::distinct::sketch::{Sketch, pack_six_bits, unpack_six_bits};

pub(super) const MAGIC: &[u8] = b"HYLL";
const HEADER_BYTES: usize = 16;
const DENSE: u8 = 0;
const SPARSE: u8 = 1;
/// The cached count with its stale bit set. Without that, PFCOUNT would answer with the cache.
const STALE_CACHE: [u8; 8] = [0, 0, 0, 0, 0, 0, 0, 0x80];
/// The default `hll-sparse-max-bytes`.
const MAX_SPARSE_BYTES: usize = 3000;

// The lowest first byte of each opcode.
const ZERO: u8 = 0x00;
const XZERO: u8 = 0x40;
const VAL: u8 = 0x80;
const MAX_ZERO_LENGTH: usize = 64;
const MAX_VAL_LENGTH: usize = 4;
const MAX_VAL_RANK: u8 = 32;

/// Neighbouring registers that have the same rank.
#[derive(Clone, Copy)]
struct RegisterRun {
    rank: u8,
    length: usize,
}

pub(super) fn encode(sketch: &Sketch) -> Outcome<Vec<u8>> {
    let registers = redis_registers(sketch)?;
    if let Some(sparse) = encode_sparse(&registers) {
        return Ok(sparse);
    }
    let mut out = header(DENSE);
    pack_six_bits(&registers, &mut out);
    Ok(out)
}

fn header(encoding: u8) -> Vec<u8> {
    [MAGIC, &[encoding, 0, 0, 0], &STALE_CACHE].concat()
}

/// `None` if a rank is too high for the sparse encoding, or the result too long.
fn encode_sparse(registers: &[u8]) -> Option<Vec<u8>> {
    let mut out = header(SPARSE);
    for run in registers.chunk_by(u8::eq) {
        let rank = run[0];
        if rank > MAX_VAL_RANK {
            return None;
        }
        if rank == 0 {
            push_zeros(run.len(), &mut out);
        } else {
            for part in run.chunks(MAX_VAL_LENGTH) {
                out.push(VAL | (rank - 1) << 2 | (part.len() - 1) as u8);
            }
        }
        if out.len() > MAX_SPARSE_BYTES {
            return None;
        }
    }
    Some(out)
}

fn push_zeros(length: usize, out: &mut Vec<u8>) {
    let [high, low] = ((length - 1) as u16).to_be_bytes();
    if length <= MAX_ZERO_LENGTH {
        out.push(ZERO | low);
    } else {
        out.extend([XZERO | high, low]);
    }
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    ensure(
        bytes.len() >= HEADER_BYTES && bytes.starts_with(MAGIC),
        "it does not start with HYLL",
    )?;
    let (header, mut body) = bytes.split_at(HEADER_BYTES);
    let [encoding, 0, 0, 0, ..] = header[MAGIC.len()..] else {
        return Err("its header is damaged".into());
    };
    let params = redis_params()?;
    let registers = match encoding {
        DENSE => take_dense(&mut body, params.registers())?,
        SPARSE => take_sparse(&mut body, params.registers())?,
        _ => return Err("its encoding is unknown".into()),
    };
    // redis-cli ends what it prints with a newline.
    let is_at_end = matches!(body, [] | [b'\n']);
    ensure(
        is_at_end && registers.len() == params.registers(),
        "it has more than 16384 registers",
    )?;
    sketch_of(params, registers)
}

/// Takes `count` packed registers off the start of `body`.
fn take_dense(body: &mut &[u8], count: usize) -> Outcome<Vec<u8>> {
    let packed = body.split_off(..count / 4 * 3).ok_or("it is cut short")?;
    Ok(unpack_six_bits(packed))
}

/// Takes runs off the start of `body` until they cover at least `count` registers.
fn take_sparse(body: &mut &[u8], count: usize) -> Outcome<Vec<u8>> {
    let mut registers = Vec::new();
    while registers.len() < count {
        let run = take_run(body).ok_or("its runs cover too few registers")?;
        registers.resize(registers.len() + run.length, run.rank);
    }
    Ok(registers)
}

/// Takes one opcode off the start of `body`.
fn take_run(body: &mut &[u8]) -> Option<RegisterRun> {
    let first = *body.split_off_first()?;
    let run = match first {
        ZERO..XZERO => RegisterRun {
            rank: 0,
            length: usize::from(first) + 1,
        },
        XZERO..VAL => {
            let second = *body.split_off_first()?;
            RegisterRun {
                rank: 0,
                length: usize::from(u16::from_be_bytes([first & 0x3f, second])) + 1,
            }
        }
        VAL.. => RegisterRun {
            rank: (first >> 2 & 0x1f) + 1,
            length: usize::from(first & 3) + 1,
        },
    };
    Some(run)
}
