//! Redis and Valkey: a sketch is a string of a 16-byte header, then six-bit registers or runs of them.

use super::{Outcome, ensure, fixed_registers, fixed_shape, sketch_of};
use crate::sketch::{Sketch, pack_six_bits, unpack_six_bits};

pub(super) const MAGIC: &[u8] = b"HYLL";
const DENSE: u8 = 0;
const SPARSE: u8 = 1;
/// The cached count with its stale bit set. Without that, PFCOUNT would answer with the cache.
const STALE_CACHE: [u8; 8] = [0, 0, 0, 0, 0, 0, 0, 0x80];
/// The default `hll-sparse-max-bytes`.
const MAX_SPARSE_BYTES: usize = 3000;
const MAX_SPARSE_RANK: u8 = 32;

pub(super) fn encode(sketch: &Sketch) -> Outcome<Vec<u8>> {
    let registers = fixed_registers(sketch)?;
    let header = |form: u8| [MAGIC, &[form, 0, 0, 0], &STALE_CACHE].concat();
    let mut out = header(SPARSE);
    let fits = registers.chunk_by(u8::eq).all(|run| {
        match (run[0], run.len() - 1) {
            (0, more @ 0..64) => out.push(more as u8),
            (0, more) => out.extend((0x4000 | more as u16).to_be_bytes()),
            (rank, _) => out.extend(run.chunks(4).map(|part| 0x80 | (rank - 1) << 2 | (part.len() - 1) as u8)),
        }
        run[0] <= MAX_SPARSE_RANK && out.len() <= MAX_SPARSE_BYTES
    });
    if !fits {
        out = header(DENSE);
        pack_six_bits(&registers, &mut out);
    }
    Ok(out)
}

pub(super) fn decode(bytes: &[u8]) -> Outcome<Sketch> {
    let (header, mut body) =
        bytes.split_at_checked(16).filter(|_| bytes.starts_with(MAGIC)).ok_or("it does not start with HYLL")?;
    ensure(header[5..8] == [0; 3], "its header is damaged")?;
    let (shape, mut registers) = (fixed_shape()?, Vec::new());
    match header[4] {
        DENSE => {
            let packed;
            (packed, body) = body.split_at_checked(shape.registers() / 4 * 3).ok_or("it is cut short")?;
            registers = unpack_six_bits(packed);
        }
        SPARSE => {
            while registers.len() < shape.registers() {
                let (rank, more, rest) = match *body {
                    [code @ 0..0x40, ref rest @ ..] => (0, code.into(), rest),
                    [code @ 0x40..0x80, low, ref rest @ ..] => {
                        (0, usize::from(u16::from_be_bytes([code & 0x3f, low])), rest)
                    }
                    [code @ 0x80..=0xff, ref rest @ ..] => ((code >> 2 & 0x1f) + 1, usize::from(code & 3), rest),
                    _ => return Err("its runs cover too few registers".into()),
                };
                registers.resize(registers.len() + more + 1, rank);
                body = rest;
            }
        }
        _ => return Err("its encoding is unknown".into()),
    }
    // redis-cli ends what it prints with a newline.
    ensure(matches!(body, [] | [b'\n']) && registers.len() == shape.registers(), "it has more than 16384 registers")?;
    sketch_of(shape, registers)
}

/// Appends a command in the protocol that `redis-cli --pipe` takes.
pub(super) fn push_command(words: &[&[u8]], out: &mut Vec<u8>) {
    out.extend(format!("*{}\r\n", words.len()).bytes());
    for word in words {
        out.extend(format!("${}\r\n", word.len()).bytes());
        out.extend_from_slice(word);
        out.extend(b"\r\n");
    }
}

/// Takes the first command off a stream in that protocol.
pub(super) fn split_command<'a>(stream: &mut &'a [u8]) -> Option<Vec<&'a [u8]>> {
    fn length(stream: &mut &[u8], mark: u8) -> Option<usize> {
        let end = stream.iter().take(24).position(|&byte| byte == b'\r')?;
        let length = str::from_utf8(stream[..end].strip_prefix(&[mark])?).ok()?.parse().ok()?;
        *stream = stream[end..].strip_prefix(b"\r\n")?;
        Some(length)
    }
    let word = |stream: &mut &'a [u8]| {
        let length = length(stream, b'$')?;
        let (word, rest) = stream.split_at_checked(length)?;
        *stream = rest.strip_prefix(b"\r\n")?;
        Some(word)
    };
    (0..length(stream, b'*')?).map(|_| word(stream)).collect()
}

/// Joins the parts of a key with `:`. In all but the last, `:` and `%` are escaped, so no two keys join alike.
pub(super) fn join_key(prefix: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let mut key = prefix.to_vec();
    let Some((last, others)) = parts.split_last() else { return key };
    for part in others {
        for &byte in *part {
            match byte {
                b':' => key.extend(b"%3A"),
                b'%' => key.extend(b"%25"),
                _ => key.push(byte),
            }
        }
        key.push(b':');
    }
    key.extend_from_slice(last);
    key
}

/// Undoes [`join_key`] for a key of `count` parts that has lost its prefix.
pub(super) fn split_key(key: &[u8], count: usize) -> Option<Vec<Vec<u8>>> {
    let unescape = |mut part: &[u8]| {
        let bytes = std::iter::from_fn(|| {
            let byte;
            (byte, part) = match part {
                [b'%', b'3', b'A', rest @ ..] => (b':', rest),
                [b'%', b'2', b'5', rest @ ..] => (b'%', rest),
                [byte, rest @ ..] => (*byte, rest),
                [] => return None,
            };
            Some(byte)
        });
        bytes.collect()
    };
    let parts = key.splitn(count, |&byte| byte == b':').zip(1..);
    let parts: Vec<_> =
        parts.map(|(part, number)| if number < count { unescape(part) } else { part.to_vec() }).collect();
    (parts.len() == count).then_some(parts)
}
