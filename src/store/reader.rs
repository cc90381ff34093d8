//! Reads a sketch file one group at a time, trusting none of it.

use std::io::{self, BufRead, BufReader, Read};

use xxhash_rust::xxh3::Xxh3Default;

use super::format;
use crate::engine::Schema;
use crate::error::{Error, Result};
use crate::query::{KeySpec, tuple};
use crate::sketch::{Shape, Sketch, unpack_six_bits};
use crate::source::{Input, SKETCH_MAGIC};

const BUFFER_BYTES: usize = 64 << 10;

pub(crate) struct Reader<'a> {
    pub(crate) name: String,
    pub(crate) version: u16,
    pub(crate) schema: Schema,
    pub(crate) groups: u64,
    groups_read: u64,
    bytes: Bytes<Box<dyn Read + 'a>>,
    members: Vec<Vec<u8>>,
    previous_members: Vec<Vec<u8>>,
}

/// A group as it was read. Its key is a tuple.
#[derive(Default)]
pub(crate) struct Group {
    pub(crate) key: Vec<u8>,
    pub(crate) sketches: Vec<Sketch>,
}

fn damaged(what: &str) -> io::Error {
    io::Error::other(format!("the sketch file is damaged ({what})"))
}

fn too_new(what: String) -> io::Error {
    io::Error::other(format!("the sketch file has {what}, which this hllc does not know; a newer one wrote it"))
}

impl<'a> Reader<'a> {
    pub(crate) fn open(input: &Input) -> Result<Self> {
        Self::new(input.name(), Box::new(input.open().map_err(|cause| Error::at(input.name(), cause))?))
    }

    pub(crate) fn new(name: String, stream: Box<dyn Read + 'a>) -> Result<Self> {
        let mut bytes = Bytes::new(stream);
        let (version, schema, groups) = bytes.start().map_err(|cause| Error::at(&name, cause))?;
        let members = vec![Vec::new(); schema.keys.len()];
        Ok(Self { name, version, schema, groups, groups_read: 0, bytes, previous_members: members.clone(), members })
    }

    /// How many bytes have been read.
    pub(crate) fn position(&self) -> u64 {
        self.bytes.position
    }

    /// Returns false after the last group. Only then is the checksum known to be right.
    pub(crate) fn read_group(&mut self, group: &mut Group) -> Result<bool> {
        let has_more = self.groups_read < self.groups;
        if has_more { self.group(group) } else { self.bytes.end() }.map_err(|cause| Error::at(&self.name, cause))?;
        self.groups_read += 1;
        Ok(has_more)
    }

    fn group(&mut self, group: &mut Group) -> io::Result<()> {
        std::mem::swap(&mut self.members, &mut self.previous_members);
        for ((member, previous), key) in self.members.iter_mut().zip(&self.previous_members).zip(&self.schema.keys) {
            self.bytes.text()?.clone_into(member);
            if !member.is_empty()
                && member != previous
                && key.unit.is_some_and(|unit| unit.start_of_label(member).is_none())
            {
                return Err(damaged("a time key is no time"));
            }
        }
        if self.groups_read > 0 && self.members <= self.previous_members {
            return Err(damaged("the groups are out of order"));
        }
        group.key.clear();
        tuple::join(&self.members, &mut group.key);
        group.sketches.clear();
        for _ in &self.schema.columns {
            group.sketches.push(self.bytes.sketch(self.schema.shape)?);
        }
        Ok(())
    }
}

/// A stream, and the checksum of what has been taken from it.
struct Bytes<R> {
    stream: BufReader<R>,
    checksum: Xxh3Default,
    position: u64,
    taken: Vec<u8>,
}

impl<R: Read> Bytes<R> {
    fn new(stream: R) -> Self {
        Self {
            stream: BufReader::with_capacity(BUFFER_BYTES, stream),
            checksum: Xxh3Default::new(),
            position: 0,
            taken: Vec::new(),
        }
    }

    /// Memory follows the bytes that are there, not the length that is claimed.
    fn take_up_to(&mut self, length: usize) -> io::Result<&[u8]> {
        self.taken.clear();
        while self.taken.len() < length {
            let available = self.stream.fill_buf()?;
            let part = available.len().min(length - self.taken.len());
            if part == 0 {
                break;
            }
            self.taken.extend_from_slice(&available[..part]);
            self.stream.consume(part);
        }
        self.checksum.update(&self.taken);
        self.position += self.taken.len() as u64;
        Ok(&self.taken)
    }

    fn take(&mut self, length: usize) -> io::Result<&[u8]> {
        Some(self.take_up_to(length)?).filter(|taken| taken.len() == length).ok_or_else(|| damaged("it is cut short"))
    }

    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        Ok(self.take(N)?.as_chunks().0[0])
    }

    fn byte(&mut self) -> io::Result<u8> {
        Ok(self.array::<1>()?[0])
    }

    fn varint(&mut self, limit: usize) -> io::Result<usize> {
        let mut value = 0u64;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return usize::try_from(value)
                    .ok()
                    .filter(|&value| value <= limit)
                    .ok_or_else(|| damaged("a length is out of range"));
            }
        }
        Err(damaged("a length is out of range"))
    }

    fn text(&mut self) -> io::Result<&[u8]> {
        let length = self.varint(format::MAX_TEXT_BYTES)?;
        self.take(length)
    }

    fn name(&mut self) -> io::Result<String> {
        Ok(str::from_utf8(self.text()?).map_err(|_| damaged("a name is not UTF-8"))?.to_owned())
    }

    fn code<T: Copy>(&mut self, what: &str, table: &[T]) -> io::Result<T> {
        let code = self.byte()?;
        table.get(usize::from(code)).copied().ok_or_else(|| too_new(format!("{what} number {code}")))
    }

    fn verify_checksum(&mut self) -> io::Result<()> {
        let expected = self.checksum.digest();
        if u64::from_le_bytes(self.array()?) == expected { Ok(()) } else { Err(damaged("its checksum is wrong")) }
    }

    /// The version, the schema and the number of groups.
    fn start(&mut self) -> io::Result<(u16, Schema, u64)> {
        match self.take_up_to(SKETCH_MAGIC.len())? {
            magic if magic == SKETCH_MAGIC => {}
            [] => return Err(io::Error::other("this is empty, not a sketch file")),
            magic if SKETCH_MAGIC.starts_with(magic) => return Err(damaged("it is cut short")),
            magic if magic.windows(4).any(|part| part == b"HLLC") => {
                return Err(damaged("something has treated it as text"));
            }
            magic if magic.starts_with(b"HYLL") => {
                return Err(io::Error::other("this is a Redis sketch; convert it with `hllc import`"));
            }
            _ => {
                return Err(io::Error::other(
                    "this is not a sketch file; count data with `hllc count`, or save it with `hllc sketch`",
                ));
            }
        }
        let version = u16::from_le_bytes(self.array()?);
        if version != format::VERSION {
            return Err(if version == 0 {
                damaged("its version is 0")
            } else {
                too_new(format!("format version {version}"))
            });
        }
        let length = u32::from_le_bytes(self.array()?) as usize;
        if length > format::MAX_HEADER_BYTES {
            return Err(damaged("a length is out of range"));
        }
        let header = self.take(length)?.to_vec();
        self.verify_checksum()?;
        let mut header = Bytes::new(&header[..]);
        let (schema, groups) = (header.schema()?, header.varint(usize::MAX)?);
        if !header.take_up_to(1)?.is_empty()
            || schema.columns.is_empty()
            || schema.has_time_key() == schema.zone.is_empty()
        {
            return Err(damaged("its header is inconsistent"));
        }
        Ok((version, schema, groups as u64))
    }

    fn schema(&mut self) -> io::Result<Schema> {
        let kind = self.byte()?;
        if kind != format::KIND_HYPERLOGLOG {
            return Err(too_new(format!("sketch kind number {kind}")));
        }
        let (hash, seed) = (self.code("hash", &format::HASHES)?, u64::from_le_bytes(self.array()?));
        if seed != hash.seed() {
            return Err(too_new(format!("hash seed {seed}")));
        }
        let value_type = self.code("value type", &format::VALUE_TYPES)?;
        let [precision, rank_limit, folding] = self.array()?;
        let shape = Shape::new(hash, precision).map_err(|_| too_new(format!("precision {precision}")))?;
        if !(1..=shape.rank_limit).contains(&rank_limit) {
            return Err(damaged("its rank limit is out of range"));
        }
        let folding = format::folding_of(folding).ok_or_else(|| too_new(format!("normalising flags {folding}")))?;
        let zone = self.name()?;
        let columns = (0..self.varint(usize::MAX)?).map(|_| self.name()).collect::<io::Result<_>>()?;
        let keys = (0..self.varint(usize::MAX)?)
            .map(|_| Ok(KeySpec { name: self.name()?, unit: self.code("time unit", &format::UNITS)? }));
        Ok(Schema {
            keys: keys.collect::<io::Result<_>>()?,
            columns,
            shape: shape.with_rank_limit(rank_limit),
            value_type,
            folding,
            zone,
        })
    }

    fn sketch(&mut self, shape: Shape) -> io::Result<Sketch> {
        let registers = match self.byte()? {
            format::FORM_HASHES => {
                let count = self.varint(shape.hash_limit())?;
                let hashes: Vec<_> =
                    self.take(8 * count)?.as_chunks().0.iter().map(|&hash| u64::from_le_bytes(hash)).collect();
                let is_valid =
                    hashes.is_sorted_by(|a, b| a < b) && hashes.iter().all(|&hash| shape.hash.can_produce(hash));
                return if is_valid {
                    Ok(Sketch::from_hashes(shape, &hashes))
                } else {
                    Err(damaged("its hashes are out of order"))
                };
            }
            format::FORM_SPARSE => {
                let count = self.varint(shape.registers())?;
                let (entries, mut next) = (self.take(4 * count)?.as_chunks().0, 0);
                let mut registers = vec![0; shape.registers()];
                for entry in entries.iter().map(|&entry| u32::from_le_bytes(entry) as usize) {
                    let register = registers.get_mut(entry >> 6).filter(|_| entry >> 6 >= next);
                    *register.ok_or_else(|| damaged("its registers are out of order"))? = entry as u8 & 63;
                    next = (entry >> 6) + 1;
                }
                registers
            }
            format::FORM_DENSE => unpack_six_bits(self.take(shape.registers() / 4 * 3)?),
            _ => return Err(damaged("a sketch has no known form")),
        };
        Sketch::from_registers(shape, registers).ok_or_else(|| damaged("a register is out of range"))
    }

    fn end(&mut self) -> io::Result<()> {
        self.verify_checksum()?;
        match self.take_up_to(SKETCH_MAGIC.len())? {
            [] => Ok(()),
            more if more == SKETCH_MAGIC => {
                Err(io::Error::other("another sketch file follows this one; join them with `hllc merge`"))
            }
            _ => Err(damaged("there are bytes after its end")),
        }
    }
}
