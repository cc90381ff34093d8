//! Reads a sketch file one group at a time, trusting none of it.

mod decoder;
mod header;
mod sketches;

use std::io::{self, Read};

use self::decoder::{ChecksummedStream, damaged};
use self::header::read_header;
pub(super) use self::sketches::{SketchDecoder, StoredForm, StoredSketch, StoredSketches};
use super::format::{self, Features};
use crate::base::error::{Error, Result};
use crate::base::tuple;
use crate::exec::Schema;
use crate::storage::Object;

/// An open sketch file whose header has been read and checked.
pub(crate) struct SketchFileReader<'a> {
    /// What messages call the file.
    pub(crate) name: String,
    /// The version of the file format.
    pub(crate) version: u16,
    pub(crate) features: Features,
    pub(crate) schema: Schema,
    /// How many groups the header announces.
    pub(crate) groups: u64,
    groups_read: u64,
    decoder: ChecksummedStream<Box<dyn Read + Send + 'a>>,
    /// The members of the key that was read last.
    members: Vec<Vec<u8>>,
    /// The members of the key before that, for checking that the keys ascend.
    previous_members: Vec<Vec<u8>>,
    /// The key that was read last, as a tuple.
    key: Vec<u8>,
}

/// Whether an input starts as a sketch file does. It can still be read from its start afterwards.
pub(crate) fn is_sketch_file(input: &Object) -> Result<bool> {
    let start = input.peek(format::MAGIC.len());
    Ok(start.map_err(|cause| Error::at(input.name(), cause))? == format::MAGIC)
}

impl<'a> SketchFileReader<'a> {
    pub(crate) fn open(input: &Object) -> Result<Self> {
        let stream = input
            .stream()
            .map_err(|cause| Error::at(input.name(), cause))?;
        Self::new(input.name(), stream)
    }

    /// Reads the header from `stream`.
    pub(crate) fn new(name: String, stream: Box<dyn Read + Send + 'a>) -> Result<Self> {
        let mut decoder = ChecksummedStream::new(stream);
        let header = read_header(&mut decoder).map_err(|cause| Error::at(&name, cause))?;
        let key_count = header.schema.keys.len();
        Ok(Self {
            name,
            version: header.version,
            features: header.features,
            schema: header.schema,
            groups: header.groups,
            groups_read: 0,
            decoder,
            members: vec![Vec::new(); key_count],
            previous_members: vec![Vec::new(); key_count],
            key: Vec::new(),
        })
    }

    /// How many bytes have been read.
    pub(crate) fn position(&self) -> u64 {
        self.decoder.position()
    }

    /// Adds the next group's sketches to `sketches`, one for each column, and returns its key.
    /// `None` if no group is left. Only then is the file's checksum known to be right.
    pub(super) fn read_group(&mut self, sketches: &mut StoredSketches) -> Result<Option<&[u8]>> {
        let has_group = self.groups_read < self.groups;
        let outcome = if has_group {
            self.take_group(sketches)
        } else {
            self.check_end()
        };
        outcome.map_err(|cause| Error::at(&self.name, cause))?;
        Ok(has_group.then_some(&self.key))
    }

    /// Reads and checks all that is left.
    pub(crate) fn check_rest(&mut self) -> Result<()> {
        let mut sketches = StoredSketches::default();
        let mut decoder = SketchDecoder::default();
        while self.read_group(&mut sketches)?.is_some() {
            for index in 0..sketches.len() {
                decoder
                    .decode(sketches.get(index), self.schema.params)
                    .map_err(|cause| Error::at(&self.name, cause))?;
            }
            sketches.clear();
        }
        Ok(())
    }

    fn take_group(&mut self, sketches: &mut StoredSketches) -> io::Result<()> {
        std::mem::swap(&mut self.members, &mut self.previous_members);
        for member in &mut self.members {
            self.decoder.text()?.clone_into(member);
        }
        let previous = match self.groups_read {
            0 => None,
            _ => Some(self.previous_members.as_slice()),
        };
        format::check_key(&self.schema, &self.members, previous).map_err(damaged)?;
        self.key.clear();
        tuple::join(&self.members, &mut self.key);

        for _ in &self.schema.columns {
            sketches.read(&mut self.decoder, self.schema.params, self.features.packing)?;
        }
        self.groups_read += 1;
        Ok(())
    }

    /// Checks the checksum after the last group, and that nothing follows it.
    fn check_end(&mut self) -> io::Result<()> {
        self.decoder.verify_checksum()?;
        let excess = self.decoder.take_up_to(format::MAGIC.len())?;
        if excess == format::MAGIC {
            return Err(io::Error::other(
                "another sketch file follows this one; join them with `hllc merge`",
            ));
        }
        if !excess.is_empty() {
            return Err(damaged("there are bytes after its end"));
        }
        Ok(())
    }
}
