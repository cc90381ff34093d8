//! Reads a sketch file one group at a time, trusting none of it.

mod decoder;
mod header;
mod sketches;

use std::io::{self, Read};

use self::decoder::{ChecksummedStream, damaged};
use self::header::read_header;
pub(super) use self::sketches::{SketchDecoder, StoredForm, StoredSketch, StoredSketches};
use super::format::{self, Features, LastLineGroup, Tracking};
use crate::base::error::{Error, Result};
use crate::base::tuple;
use crate::distinct::sketch::SketchView;
use crate::exec::{LooseGroup, Schema};
use crate::storage::Object;

/// An open sketch file whose header has been read and checked.
pub(crate) struct SketchFileReader<'a> {
    /// What messages call the file.
    pub(crate) name: String,
    /// The version of the file format.
    pub(crate) version: u16,
    pub(crate) features: Features,
    pub(crate) schema: Schema,
    /// Those of last lines count too.
    pub(crate) has_groups: bool,
    /// That of a tracked file, still compressed.
    manifest: Vec<u8>,
    /// How many are still to be read. They come first, in any order.
    last_line_groups: u64,
    /// How many others the header announces.
    groups: u64,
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
            has_groups: header.groups > 0 || header.last_line_groups > 0,
            manifest: header.manifest,
            last_line_groups: header.last_line_groups,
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

    /// `None` unless the file is tracked. Call it before any group is read. The groups of last lines are
    /// then no longer among those.
    pub(crate) fn take_tracking(&mut self) -> Result<Option<Tracking>> {
        if !self.features.is_tracked {
            return Ok(None);
        }
        let tracking = self.read_tracking();
        tracking
            .map(Some)
            .map_err(|cause| Error::at(&self.name, cause))
    }

    /// Adds the next group's sketches to `sketches`, one for each column, and returns its key, which a
    /// last line may have had before. `None` if no group is left. Only then is the file's checksum known to
    /// be right.
    pub(super) fn read_group(&mut self, sketches: &mut StoredSketches) -> Result<Option<&[u8]>> {
        let has_group = self.last_line_groups > 0 || self.groups_read < self.groups;
        let outcome = if !has_group {
            self.check_end()
        } else if self.last_line_groups > 0 {
            self.take_last_line_group(sketches).map(drop)
        } else {
            self.take_group(sketches)
        };
        outcome.map_err(|cause| Error::at(&self.name, cause))?;
        Ok(has_group.then_some(&self.key))
    }

    /// Reads and checks all that is left. `visit` gets each sketch, with its group's key and its column.
    pub(crate) fn visit_rest(
        &mut self,
        mut visit: impl FnMut(&[u8], usize, SketchView),
    ) -> Result<()> {
        let mut sketches = StoredSketches::default();
        let mut decoder = SketchDecoder::default();
        while self.read_group(&mut sketches)?.is_some() {
            for column in 0..sketches.len() {
                let sketch = decoder
                    .decode(sketches.get(column), self.schema.params)
                    .map_err(|cause| Error::at(&self.name, cause))?;
                visit(&self.key, column, sketch);
            }
            sketches.clear();
        }
        Ok(())
    }

    fn read_tracking(&mut self) -> io::Result<Tracking> {
        let manifest = decompress_manifest(&self.manifest)
            .map_err(|_| damaged("its recipe cannot be decompressed"))?;
        let mut last_lines = Vec::new();
        let mut decoder = SketchDecoder::default();
        while self.last_line_groups > 0 {
            let mut stored = StoredSketches::default();
            let file = self.take_last_line_group(&mut stored)?;
            let mut sketches = Vec::new();
            for column in 0..stored.len() {
                sketches.push(
                    decoder
                        .decode(stored.get(column), self.schema.params)?
                        .to_sketch(),
                );
            }
            let key = self.key.clone();
            let group = LooseGroup { key, sketches };
            last_lines.push(LastLineGroup { file, group });
        }
        Ok(Tracking {
            manifest,
            last_lines,
        })
    }

    /// Returns the number of the line's file.
    fn take_last_line_group(&mut self, sketches: &mut StoredSketches) -> io::Result<usize> {
        let file = self.decoder.varint(usize::MAX)?;
        self.take_key_and_sketches(sketches)?;
        self.last_line_groups -= 1;
        Ok(file)
    }

    fn take_group(&mut self, sketches: &mut StoredSketches) -> io::Result<()> {
        self.take_key_and_sketches(sketches)?;
        self.groups_read += 1;
        Ok(())
    }

    fn take_key_and_sketches(&mut self, sketches: &mut StoredSketches) -> io::Result<()> {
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

fn decompress_manifest(compressed: &[u8]) -> io::Result<Vec<u8>> {
    let mut manifest = Vec::new();
    // What is cut off here is no JSON.
    let mut bounded =
        zstd::Decoder::with_buffer(compressed)?.take(format::MAX_MANIFEST_BYTES as u64);
    bounded.read_to_end(&mut manifest)?;
    Ok(manifest)
}
