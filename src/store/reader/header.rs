//! Reads all of a sketch file that comes before its groups.

use std::io::{self, Read};

use super::decoder::{ChecksummedStream, damaged, setting_of, too_new};
use crate::distinct::sketch::{HashKind, SketchParams};
use crate::exec::Schema;
use crate::plan::{KeySpec, Part};
use crate::store::format::{self, Features};
use crate::time::Unit;

/// What a sketch file says about itself.
pub(super) struct FileHeader {
    pub(super) version: u16,
    pub(super) schema: Schema,
    /// How many groups follow.
    pub(super) groups: u64,
    pub(super) features: Features,
    /// That of a tracked file, still compressed.
    pub(super) manifest: Vec<u8>,
    /// How many groups of last lines come before the others.
    pub(super) last_line_groups: u64,
}

pub(super) fn read_header(file: &mut ChecksummedStream<impl Read>) -> io::Result<FileHeader> {
    check_magic(file.take_up_to(format::MAGIC.len())?)?;
    let version = u16::from_le_bytes(file.array()?);
    check_version(version)?;
    let length = u32::from_le_bytes(file.array()?) as usize;
    if length > format::MAX_HEADER_BYTES {
        return Err(damaged("a length is out of range"));
    }

    // The checksum is verified first, so that a damaged code is not blamed on a newer hllc.
    let bytes = file.take(length)?.to_vec();
    file.verify_checksum()?;

    let mut header = ChecksummedStream::new(bytes.as_slice());
    let schema = read_schema(&mut header)?;
    let groups = header.varint(usize::MAX)? as u64;
    let mut features = Features::default();
    if version == format::VERSION_WITH_FEATURES {
        features = header.setting()?;
    }
    let has_excess = !header.take_up_to(1)?.is_empty();
    if has_excess {
        return Err(damaged("its header is inconsistent"));
    }
    format::check_schema(&schema).map_err(damaged)?;

    let mut manifest = Vec::new();
    let mut last_line_groups = 0;
    if features.is_tracked {
        let length = file.varint(format::MAX_MANIFEST_BYTES)?;
        manifest = file.take(length)?.to_vec();
        last_line_groups = file.varint(usize::MAX)? as u64;
        file.verify_checksum()?;
    }
    Ok(FileHeader {
        manifest,
        last_line_groups,
        version,
        schema,
        groups,
        features,
    })
}

/// Fails unless `start` is the magic, saying what the file seems to be instead.
fn check_magic(start: &[u8]) -> io::Result<()> {
    if start == format::MAGIC {
        return Ok(());
    }
    let error = if start.is_empty() {
        io::Error::other("this is empty, not a sketch file")
    } else if format::MAGIC.starts_with(start) {
        damaged("it is cut short")
    } else if start.windows(4).any(|part| part == b"HLLC") {
        damaged("something has treated it as text")
    } else if start.starts_with(b"HYLL") {
        io::Error::other("this is a Redis sketch; convert it with `hllc import`")
    } else {
        io::Error::other(
            "this is not a sketch file; count data with `hllc count`, or save it with \
             `hllc sketch`",
        )
    };
    Err(error)
}

fn check_version(version: u16) -> io::Result<()> {
    match version {
        format::PLAIN_VERSION | format::VERSION_WITH_FEATURES => Ok(()),
        0 => Err(damaged("its version is 0")),
        _ => Err(too_new(format!("format version {version}"))),
    }
}

fn read_schema(header: &mut ChecksummedStream<&[u8]>) -> io::Result<Schema> {
    let kind = header.byte()?;
    if kind != format::KIND_HYPERLOGLOG {
        return Err(too_new(format!("sketch kind number {kind}")));
    }
    let hash: HashKind = header.setting()?;
    let seed = u64::from_le_bytes(header.array()?);
    if seed != hash.seed() {
        return Err(too_new(format!("hash seed {seed}")));
    }
    let value_type = header.setting()?;

    let [precision, rank_limit, folding_code] = header.array()?;
    let Ok(mut params) = SketchParams::new(hash, precision) else {
        return Err(too_new(format!("precision {precision}")));
    };
    params.rank_limit = rank_limit;
    let folding = setting_of(folding_code)?;

    let zone = header.name()?;
    let columns = read_columns(header)?;
    let keys = read_keys(header)?;
    Ok(Schema {
        keys,
        columns,
        params,
        value_type,
        folding,
        zone,
    })
}

fn read_columns(header: &mut ChecksummedStream<&[u8]>) -> io::Result<Vec<String>> {
    let count = header.varint(usize::MAX)?;
    let mut columns = Vec::new();
    for _ in 0..count {
        columns.push(header.name()?);
    }
    Ok(columns)
}

fn read_keys(header: &mut ChecksummedStream<&[u8]>) -> io::Result<Vec<KeySpec>> {
    let count = header.varint(usize::MAX)?;
    let mut keys = Vec::new();
    for _ in 0..count {
        let name = header.name()?;
        let unit: Option<Unit> = header.setting()?;
        let part = unit.map(Part::Bucket);
        keys.push(KeySpec { name, part });
    }
    Ok(keys)
}
