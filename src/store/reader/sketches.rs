//! One sketch, in any of its forms. It is taken from the file as it is, and can then be
//! decoded on any thread.

use std::io::{self, Read};
use std::ops::Range;

use zstd::bulk::Decompressor;

use super::decoder::{ChecksummedStream, damaged};
use crate::distinct::sketch::{Contents, SketchParams, SketchView, unpack_six_bits};
use crate::store::format::{self, Packing, SparseEntry};

/// How a sketch is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StoredForm {
    Hashes,
    Sparse,
    Dense,
    Compact,
}

/// Sketches that have been read, but neither decoded nor checked.
#[derive(Default)]
pub(crate) struct StoredSketches {
    bytes: Vec<u8>,
    entries: Vec<StoredRange>,
}

/// One of the [`StoredSketches`].
struct StoredRange {
    form: StoredForm,
    range: Range<usize>,
    offset: u64,
}

/// A sketch without its form's code and its length.
#[derive(Clone, Copy)]
pub(crate) struct StoredSketch<'a> {
    pub(crate) form: StoredForm,
    pub(crate) bytes: &'a [u8],
    /// Where those are in the file.
    pub(crate) offset: u64,
}

/// Decodes sketches into memory that it keeps from one to the next.
#[derive(Default)]
pub(crate) struct SketchDecoder {
    hashes: Vec<u64>,
    registers: Vec<u8>,
    /// It is made for the first compact sketch.
    decompressor: Option<Decompressor<'static>>,
}

impl StoredSketches {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.entries[..])
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.entries.clear();
    }

    pub(crate) fn get(&self, index: usize) -> StoredSketch<'_> {
        let entry = &self.entries[index];
        StoredSketch {
            form: entry.form,
            bytes: &self.bytes[entry.range.clone()],
            offset: entry.offset,
        }
    }

    /// Adds the sketch that comes next in `file`.
    pub(super) fn read(
        &mut self,
        file: &mut ChecksummedStream<impl Read>,
        params: SketchParams,
        packing: Packing,
    ) -> io::Result<()> {
        let form = match file.byte()? {
            format::FORM_HASHES => StoredForm::Hashes,
            format::FORM_SPARSE => StoredForm::Sparse,
            format::FORM_DENSE => StoredForm::Dense,
            format::FORM_COMPACT if packing == Packing::Compact => StoredForm::Compact,
            _ => return Err(damaged("a sketch has no known form")),
        };
        let length = match form {
            StoredForm::Hashes => file.varint(params.hash_limit())? * size_of::<u64>(),
            StoredForm::Sparse => file.varint(params.registers())? * SparseEntry::BYTES,
            StoredForm::Dense => format::dense_bytes(params.registers()),
            StoredForm::Compact => file.varint(format::dense_bytes(params.registers()))?,
        };
        let offset = file.position();
        let start = self.bytes.len();
        self.bytes.extend_from_slice(file.take(length)?);
        self.entries.push(StoredRange {
            form,
            range: start..self.bytes.len(),
            offset,
        });
        Ok(())
    }
}

impl SketchDecoder {
    /// Checks a sketch of a file that has `params`.
    pub(crate) fn decode(
        &mut self,
        stored: StoredSketch,
        params: SketchParams,
    ) -> io::Result<SketchView<'_>> {
        let contents = match stored.form {
            StoredForm::Hashes => self.decode_hashes(stored.bytes, params)?,
            StoredForm::Sparse => {
                self.unpack_sparse(stored.bytes, params)?;
                self.checked_registers(params)?
            }
            StoredForm::Dense => {
                self.registers = unpack_six_bits(stored.bytes);
                self.checked_registers(params)?
            }
            StoredForm::Compact => {
                self.decompress(stored.bytes, params)?;
                self.checked_registers(params)?
            }
        };
        Ok(SketchView {
            params,
            contents,
            values: SketchView::UNKNOWN_VALUES,
        })
    }

    fn decode_hashes(&mut self, bytes: &[u8], params: SketchParams) -> io::Result<Contents<'_>> {
        let (words, _) = bytes.as_chunks();
        self.hashes.clear();
        self.hashes
            .extend(words.iter().copied().map(u64::from_le_bytes));
        format::check_hashes(params, &self.hashes).map_err(damaged)?;
        Ok(Contents::Hashes(&self.hashes))
    }

    fn unpack_sparse(&mut self, bytes: &[u8], params: SketchParams) -> io::Result<()> {
        self.registers.clear();
        self.registers.resize(params.registers(), 0);
        let (entries, _) = bytes.as_chunks();
        let mut lowest_allowed = 0;
        for &bytes in entries {
            let entry = SparseEntry::from_bytes(bytes);
            if entry.index < lowest_allowed || entry.index >= self.registers.len() {
                return Err(damaged("its registers are out of order"));
            }
            self.registers[entry.index] = entry.rank;
            lowest_allowed = entry.index + 1;
        }
        Ok(())
    }

    fn decompress(&mut self, bytes: &[u8], params: SketchParams) -> io::Result<()> {
        self.registers.resize(params.registers(), 0);
        let decompressor = self.decompressor.get_or_insert_default();
        match decompressor.decompress_to_buffer(bytes, &mut self.registers[..]) {
            Ok(length) if length == params.registers() => Ok(()),
            _ => Err(damaged("its registers cannot be decompressed")),
        }
    }

    fn checked_registers(&self, params: SketchParams) -> io::Result<Contents<'_>> {
        match self.registers.iter().copied().fold(0, u8::max) {
            0 => Ok(Contents::Hashes(&[])),
            highest if highest <= params.max_rank() => Ok(Contents::Registers(&self.registers)),
            _ => Err(damaged("a register is out of range")),
        }
    }
}
