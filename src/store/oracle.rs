//! What must hold for any bytes given as a sketch. The tests and the fuzz targets share it.

use xxhash_rust::xxh3::xxh3_64;

use super::interop::{self, ImportOptions, PostgresOptions, System};
use super::{Reader, Union, write};
use crate::engine::{Counts, Groups, KeyOrder, Question, Selection};
use crate::error::Result;
use crate::source::SKETCH_MAGIC;

pub(super) fn read(bytes: &[u8]) -> Result<Groups> {
    let selection = Selection::default();
    let mut union = Union::new(&selection);
    union.read(Reader::new("input".to_owned(), Box::new(bytes))?)?;
    Ok(union.finish(KeyOrder::Bytes)?.0)
}

pub(super) fn written(groups: &Groups) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(groups, &mut bytes).expect("what was read can be written");
    bytes
}

/// A file of version 1 with the right checksums, whatever is in it.
pub(super) fn sealed(header: &[u8], body: &[u8]) -> Vec<u8> {
    let mut bytes = [&SKETCH_MAGIC[..], &[1, 0], &(header.len() as u32).to_le_bytes(), header].concat();
    bytes.extend(xxh3_64(&bytes).to_le_bytes());
    bytes.extend(body);
    bytes.extend(xxh3_64(&bytes).to_le_bytes());
    bytes
}

/// Whatever was accepted can be counted, and survives being saved.
fn check_accepted(groups: &Groups) {
    let counts =
        Counts::estimated(groups, &Question { total: true, ..Question::default() }).expect("a total needs nothing");
    for estimate in (0..counts.len()).map(|row| counts.row(row).estimate) {
        assert!(estimate.lower <= estimate.distinct && estimate.distinct <= estimate.upper, "{estimate:?}");
    }
    let bytes = written(groups);
    assert!(written(&read(&bytes).expect("what was written can be read")) == bytes);
}

/// Tries the bytes as they are, and then behind right checksums, with the first as the header's length.
pub(crate) fn check_sketch_file(data: &[u8]) {
    let parts = data.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()));
    for bytes in [data.to_vec()].into_iter().chain(parts.map(|(header, body)| sealed(header, body))) {
        read(&bytes).iter().for_each(check_accepted);
    }
}

/// The first byte picks the system, and whether the rest is one sketch or a table.
pub(crate) fn check_import(data: &[u8]) {
    let [choice, bytes @ ..] = data else { return };
    let system = [System::Postgres, System::Redis, System::StarRocks, System::Doris, System::DataSketches]
        [usize::from(choice % 5)];
    let (columns, keys, key_prefix, value_type, folding, time) = Default::default();
    let options =
        ImportOptions { system, raw: choice & 0x80 != 0, columns, keys, key_prefix, value_type, folding, time };
    let Ok((groups, _)) = interop::import("input", bytes, &options) else { return };
    check_accepted(&groups);
    for sketch in (0..groups.len()).flat_map(|rank| groups.tallies(rank)).map(|tally| &tally.sketch) {
        let Ok(bytes) = system.encode(sketch, &PostgresOptions::default()) else { continue };
        let back = system.decode(&bytes).expect("what was exported can be imported");
        assert!(back.registers_as(back.shape()) == sketch.registers_as(back.shape()));
    }
}
