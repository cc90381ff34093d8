//! What must hold for any bytes given as a sketch. The tests and the fuzz targets share it.

use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::Result;
use crate::distinct::sketch::Sketch;
use crate::exec::Groups;
use crate::format::text::strict::TableFormat;
use crate::rollup::{Counts, KeyOrder, RollupOptions, SortedGroups};
use crate::store::interop::{self, ImportOptions, PostgresOptions, System};
use crate::store::regroup::SavedSelection;
use crate::store::{Packing, SketchFileReader, Union, format, write};

fn open(bytes: &[u8]) -> Result<SketchFileReader<'_>> {
    SketchFileReader::new("input".to_owned(), Box::new(bytes))
}

/// The groups of a sketch file.
pub(super) fn read(bytes: &[u8]) -> Result<Groups> {
    read_rest(open(bytes)?)
}

fn read_rest(reader: SketchFileReader) -> Result<Groups> {
    let selection = SavedSelection::default();
    let mut union = Union::new(&selection);
    union.read(reader)?;
    let (groups, _) = union.finish()?;
    Ok(groups)
}

/// The sketch file of some groups.
pub(super) fn written(groups: &Groups, packing: Packing) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(groups, packing, None, &mut bytes).expect("what was read can be written");
    bytes
}

/// A file with the right checksums, whatever is in it. Each of the `parts` after the header has one.
pub(super) fn with_checksums(version: u16, header: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let mut bytes = format::MAGIC.to_vec();
    bytes.extend(version.to_le_bytes());
    bytes.extend((header.len() as u32).to_le_bytes());
    for part in [header].iter().chain(parts) {
        bytes.extend(*part);
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
    }
    bytes
}

/// Reads `data` as a sketch file, which may fail but must not panic.
///
/// Random bytes never have the right checksums. So `data` is also split into a header and a body, and
/// into a header, a manifest and a body, and these are given the right ones.
pub(crate) fn check_sketch_file(data: &[u8]) {
    check_if_accepted(data);
    let Some((header, body)) = split_by_first_byte(data) else {
        return;
    };
    for version in [format::PLAIN_VERSION, format::VERSION_WITH_FEATURES] {
        check_if_accepted(&with_checksums(version, header, &[body]));
    }
    if let Some((manifest, body)) = split_by_first_byte(body) {
        check_if_accepted(&with_checksums(
            format::VERSION_WITH_FEATURES,
            header,
            &[manifest, body],
        ));
    }
}

/// The first byte is the length of the first part.
fn split_by_first_byte(data: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&length, rest) = data.split_first()?;
    rest.split_at_checked(length.into())
}

fn check_if_accepted(bytes: &[u8]) {
    let Ok(groups) = read(bytes) else { return };
    check_accepted(&groups);
    // An update takes the last lines apart from the groups, and writes both back.
    let mut reader = open(bytes).expect("it has been read");
    let Ok(Some(tracking)) = reader.take_tracking() else {
        return;
    };
    let others = read_rest(reader).expect("it has been read");
    let mut rewritten = Vec::new();
    write(&others, Packing::Plain, Some(&tracking), &mut rewritten)
        .expect("what was read can be written");
    let read_back = read(&rewritten).expect("what was written can be read");
    assert!(written(&read_back, Packing::Plain) == written(&groups, Packing::Plain));
}

/// Imports all but the first byte of `data`, which may fail but must not panic. The first byte
/// chooses the options.
pub(crate) fn check_import(data: &[u8]) {
    let [choice, bytes @ ..] = data else { return };
    let options = import_options(*choice);
    let Ok((groups, _)) = interop::import("input", bytes, &options) else {
        return;
    };
    check_accepted(&groups);
    let sorted = SortedGroups::new(&groups, KeyOrder::Bytes);
    for position in 0..sorted.len() {
        for column in 0..groups.columns() {
            check_export(options.system, &sorted.sketch(position, column).to_sketch());
        }
    }
}

/// The system is `choice` modulo 5. Bits 5 and 6 give the table's format, and bit 7 is `--raw`.
fn import_options(choice: u8) -> ImportOptions {
    let system = match choice % 5 {
        0 => System::Postgres,
        1 => System::Redis,
        2 => System::StarRocks,
        3 => System::Doris,
        _ => System::DataSketches,
    };
    let format = match choice >> 5 & 3 {
        0 => None,
        1 => Some(TableFormat::Csv),
        2 => Some(TableFormat::Text),
        _ => Some(TableFormat::Unaligned),
    };
    ImportOptions {
        system,
        raw: choice & 0x80 != 0,
        format,
        first_row: None,
        columns: Vec::new(),
        keys: Vec::new(),
        column_is_key: false,
        key_prefix: None,
        value_type: Default::default(),
        folding: Default::default(),
        time: Default::default(),
    }
}

/// Whatever was accepted can be counted, and survives being saved.
fn check_accepted(groups: &Groups) {
    let with_total = RollupOptions {
        total: true,
        ..RollupOptions::default()
    };
    let counts = Counts::estimated(groups, &with_total).expect("a total needs nothing");
    for (_, _, estimate) in counts.list() {
        assert!(estimate.lower <= estimate.distinct, "{estimate:?}");
        assert!(estimate.distinct <= estimate.upper, "{estimate:?}");
    }

    let bytes = written(groups, Packing::Plain);
    for packing in [Packing::Plain, Packing::Compact] {
        let read_back = read(&written(groups, packing)).expect("what was written can be read");
        assert!(written(&read_back, Packing::Plain) == bytes);
    }
}

/// If the sketch can be exported, importing that gives the same registers.
fn check_export(system: System, sketch: &Sketch) {
    let Ok(bytes) = system.encode(sketch, &PostgresOptions::default()) else {
        return;
    };
    let imported = system
        .decode(&bytes)
        .expect("what was exported can be imported");
    let params = imported.params();
    assert!(imported.registers_as(params) == sketch.registers_as(params));
}
