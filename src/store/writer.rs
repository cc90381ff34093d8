//! Writes a sketch file.

use std::io::{self, Write};

use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::format::{self, code_of};
use crate::engine::{Groups, Schema};
use crate::error::quoted;
use crate::partition::push_varint;
use crate::sketch::{Sketch, pack_six_bits};
use crate::source::SKETCH_MAGIC;

/// About how much is encoded at once, by all threads together.
const BLOCK_BYTES: usize = 8 << 20;

/// `groups` is in the order of its keys' bytes.
pub(crate) fn write(groups: &Groups, out: &mut dyn Write) -> io::Result<()> {
    let schema = &groups.schema;
    let count = if groups.is_nothing() { 0 } else { groups.len() };
    let header = header(schema, count)?;

    let mut checksum = Xxh3Default::new();
    let mut put = |bytes: &[u8]| {
        checksum.update(bytes);
        out.write_all(bytes)
    };
    let mut start =
        [&SKETCH_MAGIC[..], &format::VERSION.to_le_bytes(), &(header.len() as u32).to_le_bytes(), &header].concat();
    start.extend(xxh3_64(&start).to_le_bytes());
    put(&start)?;

    let block = (BLOCK_BYTES / (groups.bytes() / groups.len().max(1)).max(1)).max(1);
    for first in (0..count).step_by(block) {
        let encode = |mut bytes: Vec<u8>, rank: usize| {
            groups.members(rank).try_for_each(|member| push_text(member, &mut bytes))?;
            groups.tallies(rank).iter().for_each(|tally| push_sketch(&tally.sketch, &mut bytes));
            Ok(bytes)
        };
        let parts: io::Result<Vec<_>> =
            (first..count.min(first + block)).into_par_iter().try_fold(Vec::new, encode).collect();
        parts?.iter().try_for_each(|part| put(part))?;
    }
    out.write_all(&checksum.digest().to_le_bytes())?;
    out.flush()
}

fn header(schema: &Schema, groups: usize) -> io::Result<Vec<u8>> {
    let shape = schema.shape;
    let mut out = vec![format::KIND_HYPERLOGLOG, code_of(&format::HASHES, &shape.hash)];
    out.extend(shape.hash.seed().to_le_bytes());
    out.extend([code_of(&format::VALUE_TYPES, &schema.value_type), shape.precision, shape.rank_limit]);
    out.push(format::folding_code(schema.folding));
    push_text(schema.zone.as_bytes(), &mut out)?;
    push_varint(schema.columns.len() as u64, &mut out);
    schema.columns.iter().try_for_each(|name| push_text(name.as_bytes(), &mut out))?;
    push_varint(schema.keys.len() as u64, &mut out);
    for key in &schema.keys {
        push_text(key.name.as_bytes(), &mut out)?;
        out.push(code_of(&format::UNITS, &key.unit));
    }
    push_varint(groups as u64, &mut out);
    if out.len() > format::MAX_HEADER_BYTES {
        return Err(io::Error::other("the names of the columns take more than a sketch file's limit of 1 MiB"));
    }
    Ok(out)
}

fn push_text(text: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    if text.len() > format::MAX_TEXT_BYTES {
        let (text, limit) = (quoted(text), format::MAX_TEXT_BYTES);
        return Err(io::Error::other(format!(
            "the key or name {text} is longer than a sketch file's limit of {limit} bytes"
        )));
    }
    push_varint(text.len() as u64, out);
    out.extend_from_slice(text);
    Ok(())
}

fn push_sketch(sketch: &Sketch, out: &mut Vec<u8>) {
    let Some(registers) = sketch.registers() else {
        let hashes = sketch.hashes().unwrap_or_default();
        out.push(format::FORM_HASHES);
        push_varint(hashes.len() as u64, out);
        return out.extend(hashes.into_iter().flat_map(u64::to_le_bytes));
    };
    let non_zero = registers.iter().filter(|&&rank| rank != 0).count();
    if format::is_sparse(non_zero, registers.len()) {
        out.push(format::FORM_SPARSE);
        push_varint(non_zero as u64, out);
        let entries = registers.iter().zip(0u32..).filter(|&(&rank, _)| rank != 0);
        out.extend(entries.flat_map(|(&rank, index)| (index << 6 | u32::from(rank)).to_le_bytes()));
    } else {
        out.push(format::FORM_DENSE);
        pack_six_bits(registers, out);
    }
}
