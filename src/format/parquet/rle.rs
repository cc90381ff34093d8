//! Parquet's hybrid of run lengths and bit packing, in which levels and dictionary codes are stored.
//!
//! Each run starts with a varint. If its low bit is 0, the rest is how often one value repeats.
//! If it is 1, the rest is how many groups of eight values follow, packed from the low bit up.

use bytes::Bytes;

use super::Checked;

const GROUP: usize = 8;
const ENDS_EARLY: &str = "a page has fewer levels or dictionary codes than its header says";

/// Reads values of one width off a page.
#[derive(Clone)]
pub(super) struct Decoder {
    bytes: Bytes,
    /// Where the next run starts.
    next_run: usize,
    width: usize,
    run: Run,
    /// How many values of the run are left.
    remaining: usize,
}

/// The run that is being read.
#[derive(Clone)]
enum Run {
    Repeated(u32),
    Packed {
        /// Of the next value, from the start of all bytes.
        bit_offset: usize,
    },
}

impl Decoder {
    /// `width` is in bits.
    pub(super) fn new(bytes: Bytes, width: u8) -> Checked<Self> {
        if width > 32 {
            return Err(format!("a page has dictionary codes of {width} bits"));
        }
        Ok(Self {
            bytes,
            next_run: 0,
            width: width.into(),
            run: Run::Repeated(0),
            remaining: 0,
        })
    }

    /// Takes the next `count` values if one run shows them all to be `value`.
    pub(super) fn take_if_all(&mut self, value: u32, count: usize) -> Checked<bool> {
        self.ensure_run()?;
        let are_all = matches!(self.run, Run::Repeated(repeated) if repeated == value)
            && self.remaining >= count;
        if are_all {
            self.remaining -= count;
        }
        Ok(are_all)
    }

    /// Fills `out` with the next values.
    pub(super) fn read(&mut self, mut out: &mut [u32]) -> Checked<()> {
        while !out.is_empty() {
            self.ensure_run()?;
            let (part, rest) = out.split_at_mut(self.remaining.min(out.len()));
            match &mut self.run {
                Run::Repeated(value) => part.fill(*value),
                Run::Packed { bit_offset } => {
                    unpack(&self.bytes, *bit_offset, self.width, part);
                    *bit_offset += part.len() * self.width;
                }
            }
            self.remaining -= part.len();
            out = rest;
        }
        Ok(())
    }

    fn ensure_run(&mut self) -> Checked<()> {
        while self.remaining == 0 {
            self.start_run().ok_or(ENDS_EARLY)?;
        }
        Ok(())
    }

    fn start_run(&mut self) -> Option<()> {
        let mut rest = self.bytes.get(self.next_run..)?;
        let header = usize::try_from(take_varint(&mut rest)?).ok()?;
        let start = self.bytes.len() - rest.len();
        if header & 1 == 0 {
            let stored = rest.get(..self.width.div_ceil(8))?;
            let mut value = [0; 4];
            value[..stored.len()].copy_from_slice(stored);
            self.run = Run::Repeated(u32::from_le_bytes(value));
            self.remaining = header / 2;
            self.next_run = start + stored.len();
        } else {
            // Some writers leave out the padding of the last group.
            let length = (header / 2).checked_mul(self.width)?.min(rest.len());
            self.run = Run::Packed {
                bit_offset: 8 * start,
            };
            self.remaining = (8 * length)
                .checked_div(self.width)
                .unwrap_or((header / 2).checked_mul(GROUP)?);
            self.next_run = start + length;
        }
        Some(())
    }
}

/// Takes an unsigned LEB128 number off `bytes`.
pub(super) fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

/// `bytes` hold enough values from `bit_offset` on to fill `out`.
fn unpack(bytes: &[u8], bit_offset: usize, width: usize, out: &mut [u32]) {
    let mut done = 0;
    while done < out.len() {
        let offset = bit_offset + done * width;
        if offset.is_multiple_of(8) {
            done += unpack_groups(&bytes[offset / 8..], width, &mut out[done..]);
        }
        if let Some(slot) = out.get_mut(done) {
            *slot = value_at(bytes, bit_offset + done * width, width);
            done += 1;
        }
    }
}

fn value_at(bytes: &[u8], bit_offset: usize, width: usize) -> u32 {
    let stored = &bytes[bit_offset / 8..];
    let stored = &stored[..stored.len().min(8)];
    let mut word = [0; 8];
    word[..stored.len()].copy_from_slice(stored);
    (u64::from_le_bytes(word) >> (bit_offset % 8) & ((1 << width) - 1)) as u32
}

/// Unpacks as many whole groups as it can, and returns the number of values.
fn unpack_groups(bytes: &[u8], width: usize, out: &mut [u32]) -> usize {
    // With the width a constant, each value is a load, a shift and a mask.
    macro_rules! with_constant_width {
        ($($width:literal)*) => {
            match width {
                $($width => unpack_groups_of::<$width>(bytes, out),)*
                _ => 0,
            }
        };
    }
    with_constant_width!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24)
}

fn unpack_groups_of<const WIDTH: usize>(bytes: &[u8], out: &mut [u32]) -> usize {
    let mut done = 0;
    // A group takes WIDTH bytes, and the load of its last value reaches up to three beyond.
    let packed_groups = bytes.windows(WIDTH + 4).step_by(WIDTH);
    for (values, packed) in out.as_chunks_mut::<GROUP>().0.iter_mut().zip(packed_groups) {
        for (number, value) in values.iter_mut().enumerate() {
            let start = number * WIDTH / 8;
            let word = packed[start..]
                .first_chunk()
                .map_or(0, |&word| u32::from_le_bytes(word));
            *value = word >> (number * WIDTH % 8) & ((1 << WIDTH) - 1);
        }
        done += GROUP;
    }
    done
}
