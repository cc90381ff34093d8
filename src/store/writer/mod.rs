//! Writes a sketch file.

mod sketches;

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use self::sketches::SketchEncoder;
use super::format::{self, Coded, Features, LastLineGroup, Packing, Tracking};
use crate::base::error::quoted;
use crate::base::tuple;
use crate::base::varint::push_varint;
use crate::exec::{Groups, Schema};
use crate::rollup::{KeyOrder, SortedGroups};

/// The groups are encoded in blocks that take about this much memory, so that the whole file is
/// never held at once. All threads share one block.
const BLOCK_BYTES: usize = 8 << 20;

pub(crate) fn write(
    groups: &Groups,
    packing: Packing,
    tracking: Option<&Tracking>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let schema = &groups.schema;
    format::check_schema(schema).map_err(invalid)?;
    if groups.sketches_per_group() != groups.columns() {
        return Err(invalid("a group has another number of columns"));
    }
    let group_count = if groups.saw_no_data() {
        0
    } else {
        groups.len()
    };

    let mut checksum = Xxh3Default::new();
    let features = Features {
        packing,
        is_tracked: tracking.is_some(),
    };
    let header = encode_header(schema, group_count, features)?;
    let mut start = frame_header(&header, features.version());
    if let Some(tracking) = tracking {
        push_tracking(tracking, schema, &mut start)?;
    }
    checksum.update(&start);
    out.write_all(&start)?;

    let sorted = SortedGroups::new(groups, KeyOrder::Bytes);
    let block_length = groups_per_block(groups);
    for start in (0..group_count).step_by(block_length) {
        let end = group_count.min(start + block_length);
        for part in encode_block(&sorted, start..end, packing)? {
            checksum.update(&part);
            out.write_all(&part)?;
        }
    }
    out.write_all(&checksum.digest().to_le_bytes())?;
    out.flush()
}

fn invalid(broken_rule: &str) -> io::Error {
    io::Error::other(format!(
        "the result would not be a valid sketch file ({broken_rule})"
    ))
}

/// Puts the magic, the version and the header's length before the header, and a checksum after it.
fn frame_header(header: &[u8], version: u16) -> Vec<u8> {
    let mut out = format::MAGIC.to_vec();
    out.extend(version.to_le_bytes());
    out.extend((header.len() as u32).to_le_bytes());
    out.extend_from_slice(header);
    push_checksum(&mut out);
    out
}

/// `out` has all of the file so far.
fn push_checksum(out: &mut Vec<u8>) {
    let checksum = xxh3_64(out);
    out.extend(checksum.to_le_bytes());
}

/// `out` has all of the file so far.
fn push_tracking(tracking: &Tracking, schema: &Schema, out: &mut Vec<u8>) -> io::Result<()> {
    let manifest = zstd::bulk::compress(&tracking.manifest, 1)?;
    if manifest.len().max(tracking.manifest.len()) > format::MAX_MANIFEST_BYTES {
        return Err(io::Error::other(
            "the names of the tracked files take more than a sketch file's limit of 1 GiB",
        ));
    }
    push_varint(manifest.len() as u64, out);
    out.extend(manifest);
    push_varint(tracking.last_lines.len() as u64, out);
    push_checksum(out);

    let mut encoder = SketchEncoder::new(schema.params, Packing::Plain)?;
    let mut hashes = Vec::new();
    for LastLineGroup { file, group } in &tracking.last_lines {
        if group.sketches.len() != schema.columns.len() {
            return Err(invalid("a group has another number of columns"));
        }
        push_varint(*file as u64, out);
        let members: Vec<_> = tuple::split(&group.key, schema.keys.len()).collect();
        push_key(schema, &members, None, out)?;
        for mut sketch in group.sketches.iter().cloned() {
            sketch.lower_to(schema.params);
            encoder.push(sketch.view(&mut hashes), out)?;
        }
    }
    Ok(())
}

fn encode_header(schema: &Schema, group_count: usize, features: Features) -> io::Result<Vec<u8>> {
    let params = schema.params;
    let mut out = vec![format::KIND_HYPERLOGLOG, params.hash.code()];
    out.extend(params.hash.seed().to_le_bytes());
    out.push(schema.value_type.code());
    out.push(params.precision);
    out.push(params.rank_limit);
    out.push(schema.folding.code());
    push_text(schema.zone.as_bytes(), &mut out)?;

    push_varint(schema.columns.len() as u64, &mut out);
    for name in &schema.columns {
        push_text(name.as_bytes(), &mut out)?;
    }
    push_varint(schema.keys.len() as u64, &mut out);
    for key in &schema.keys {
        push_text(key.name.as_bytes(), &mut out)?;
        out.push(key.unit().code());
    }
    push_varint(group_count as u64, &mut out);
    if features.version() == format::VERSION_WITH_FEATURES {
        out.push(features.code());
    }

    if out.len() > format::MAX_HEADER_BYTES {
        return Err(io::Error::other(
            "the names of the columns take more than a sketch file's limit of 1 MiB",
        ));
    }
    Ok(out)
}

/// How many groups of average size make a block. At least one.
fn groups_per_block(groups: &Groups) -> usize {
    let bytes_per_group = groups.bytes() / groups.len().max(1);
    (BLOCK_BYTES / bytes_per_group.max(1)).max(1)
}

/// Encodes the groups at `positions` on all threads. The parts that it returns are in order.
fn encode_block(
    sorted: &SortedGroups,
    positions: Range<usize>,
    packing: Packing,
) -> io::Result<Vec<Vec<u8>>> {
    let part_length = positions.len().div_ceil(rayon::current_num_threads());
    let starts: Vec<_> = positions.clone().step_by(part_length).collect();
    let part_at = |start: usize| start..positions.end.min(start + part_length);
    starts
        .into_par_iter()
        .map(|start| encode_part(sorted, part_at(start), packing))
        .collect()
}

fn encode_part(
    sorted: &SortedGroups,
    positions: Range<usize>,
    packing: Packing,
) -> io::Result<Vec<u8>> {
    let schema = &sorted.groups.schema;
    let members_at = |position| tuple::split(sorted.key(position), schema.keys.len());
    let mut out = Vec::new();
    let mut encoder = SketchEncoder::new(schema.params, packing)?;
    let mut previous = Vec::new();
    let mut members = Vec::new();
    if let Some(position) = positions.start.checked_sub(1) {
        members.extend(members_at(position));
    }
    for position in positions {
        std::mem::swap(&mut members, &mut previous);
        members.clear();
        members.extend(members_at(position));
        let previous = (position > 0).then_some(&previous[..]);
        push_key(schema, &members, previous, &mut out)?;
        for column in 0..schema.columns.len() {
            encoder.push(sorted.sketch(position, column), &mut out)?;
        }
    }
    Ok(out)
}

/// `previous` has the members of the key that this one must come after.
fn push_key(
    schema: &Schema,
    members: &[&[u8]],
    previous: Option<&[&[u8]]>,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    format::check_key(schema, members, previous).map_err(invalid)?;
    for member in members {
        push_text(member, out)?;
    }
    Ok(())
}

/// Appends a name or a member of a key, after its length.
fn push_text(text: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    if text.len() > format::MAX_TEXT_BYTES {
        return Err(io::Error::other(format!(
            "the key or name {} is longer than a sketch file's limit of {} bytes",
            quoted(text),
            format::MAX_TEXT_BYTES
        )));
    }
    push_varint(text.len() as u64, out);
    out.extend_from_slice(text);
    Ok(())
}
