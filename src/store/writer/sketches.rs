//! Writes one sketch, in the shortest form that its file allows.

use std::io;

use zstd::bulk::Compressor;
use zstd::zstd_safe::{BLOCKSIZE_MAX, CParameter, ParamSwitch};

use super::invalid;
use crate::base::varint::push_varint;
use crate::distinct::sketch::{Contents, SketchParams, SketchView, pack_six_bits};
use crate::store::format::{self, Packing, SparseEntry};

/// Encodes the sketches of one file, with memory that it keeps from one to the next.
pub(super) struct SketchEncoder {
    params: SketchParams,
    /// Set for a compact file.
    compressor: Option<Compressor<'static>>,
    sorted_hashes: Vec<u64>,
}

impl SketchEncoder {
    pub(super) fn new(params: SketchParams, packing: Packing) -> io::Result<Self> {
        let compressor = match packing {
            Packing::Plain => None,
            Packing::Compact => Some(new_compressor()?),
        };
        Ok(Self {
            params,
            compressor,
            sorted_hashes: Vec::new(),
        })
    }

    pub(super) fn push(&mut self, sketch: SketchView, out: &mut Vec<u8>) -> io::Result<()> {
        match sketch.contents {
            Contents::Registers(_) if sketch.params != self.params => {
                Err(invalid("a sketch has other registers than the header says"))
            }
            Contents::Registers(registers) => self.push_registers(registers, out),
            Contents::Hashes(hashes) => self.push_hashes(hashes, out),
        }
    }

    fn push_hashes(&mut self, hashes: &[u64], out: &mut Vec<u8>) -> io::Result<()> {
        let sorted = &mut self.sorted_hashes;
        hashes.clone_into(sorted);
        sorted.sort_unstable();
        format::check_hashes(self.params, sorted).map_err(invalid)?;
        out.push(format::FORM_HASHES);
        push_varint(sorted.len() as u64, out);
        out.extend(sorted.iter().copied().flat_map(u64::to_le_bytes));
        Ok(())
    }

    fn push_registers(&mut self, registers: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let non_zero = registers.iter().filter(|&&rank| rank != 0).count();
        let sparse_bytes = SparseEntry::BYTES * non_zero;
        let dense_bytes = format::dense_bytes(registers.len());
        if let Some(compressor) = &mut self.compressor {
            let compressed = compressor.compress(registers)?;
            if compressed.len() < sparse_bytes.min(dense_bytes) {
                out.push(format::FORM_COMPACT);
                push_varint(compressed.len() as u64, out);
                out.extend(compressed);
                return Ok(());
            }
        }
        if sparse_bytes < dense_bytes {
            push_sparse(registers, non_zero, out);
        } else {
            out.push(format::FORM_DENSE);
            pack_six_bits(registers, out);
        }
        Ok(())
    }
}

fn push_sparse(registers: &[u8], non_zero: usize, out: &mut Vec<u8>) {
    out.push(format::FORM_SPARSE);
    push_varint(non_zero as u64, out);
    for (index, &rank) in registers.iter().enumerate() {
        if rank != 0 {
            out.extend_from_slice(&SparseEntry { index, rank }.to_bytes());
        }
    }
}

/// Registers are independent of each other, so only Zstandard's Huffman code gains anything. A match is a
/// coincidence: with them, a sketch of 15,000 values was a fifth larger, and took three times as long to decode.
fn new_compressor() -> io::Result<Compressor<'static>> {
    let mut compressor = Compressor::new(1)?;
    // At this level it is how far the search for a match steps, which would also turn the Huffman code off.
    compressor.set_parameter(CParameter::TargetLength(BLOCKSIZE_MAX))?;
    compressor.set_parameter(CParameter::LiteralCompressionMode(ParamSwitch::Enable))?;
    Ok(compressor)
}
