//! The reader and the writer against bytes that are laid out here from `docs/file-format.md`.

use fastrand::Rng;

use super::oracle::{check_import, check_sketch_file, read, with_checksums, written};
use crate::distinct::sketch::Sketch;
use crate::rollup::{KeyOrder, SortedGroups};
use crate::store::Packing;

/// A varint of 2^49 - 1.
const HUGE_LENGTH: [u8; 7] = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
const DAMAGE_TRIALS: usize = 3000;

fn header(groups: u8) -> Vec<u8> {
    let mut bytes = vec![1, 0]; // HyperLogLog, XXH3
    bytes.extend([0; 8]); // the seed
    bytes.extend([0, 5, 63, 0]); // text, precision 5, rank limit 63, no normalising
    bytes.extend(b"\x03UTC");
    bytes.extend(b"\x01\x01u"); // one column, `u`
    bytes.extend(b"\x01\x01d\x03"); // one key, `d`, by day
    bytes.push(groups);
    bytes
}

/// Three groups, whose sketches are two hashes, two sparse registers, and dense registers.
fn body() -> Vec<u8> {
    let mut bytes = Vec::new();
    bytes.extend(b"\x0a2024-01-01\x00\x02");
    bytes.extend(7u64.to_le_bytes());
    bytes.extend(u64::MAX.to_le_bytes());

    bytes.extend(b"\x0a2024-01-02\x01\x02");
    bytes.extend((3u32 << 6 | 2).to_le_bytes());
    bytes.extend((31u32 << 6 | 9).to_le_bytes());

    bytes.extend(b"\x0a2024-01-03\x02");
    bytes.extend([0x81, 0x30, 0x10].repeat(8));
    bytes
}

fn valid_file() -> Vec<u8> {
    with_checksums(1, &header(3), &[&body()])
}

/// A Zstandard frame with one block, which is stored as it is.
fn frame_of(content: &[u8]) -> Vec<u8> {
    let length = content.len() as u8;
    let block_header = (u32::from(length) << 3 | 1).to_le_bytes();
    [
        b"\x28\xb5\x2f\xfd\x20",
        &[length][..],
        &block_header[..3],
        content,
    ]
    .concat()
}

/// A compact sketch whose frame says `length` times the rank 2.
fn compact_sketch(length: u8) -> Vec<u8> {
    let block_header = (u32::from(length) << 3 | 3).to_le_bytes();
    [
        b"\x03\x0a\x28\xb5\x2f\xfd\x20",
        &[length][..],
        &block_header[..3],
        &[2],
    ]
    .concat()
}

/// The header, the manifest and the rest of a compact and tracked file. It has a last line on the second day, and
/// a compact sketch on the first.
fn parts_of_version_2() -> [Vec<u8>; 3] {
    let frame = frame_of(b"{}");
    let manifest = [&[frame.len() as u8][..], &frame, &[1]].concat();
    let mut rest = b"\x05\x0a2024-01-02\x00\x01".to_vec();
    rest.extend(7u64.to_le_bytes());
    rest.extend(group_with(&compact_sketch(32)));
    [[header(1), vec![3]].concat(), manifest, rest]
}

fn file_of_version_2() -> Vec<u8> {
    let [header, manifest, rest] = parts_of_version_2();
    with_checksums(2, &header, &[&manifest, &rest])
}

/// The sketch of one group of [`valid_file`].
fn sketch_at(position: usize) -> Sketch {
    sketch_in(&valid_file(), position)
}

fn sketch_in(file: &[u8], position: usize) -> Sketch {
    let groups = read(file).unwrap();
    let sorted = SortedGroups::new(&groups, KeyOrder::Bytes);
    sorted.sketch(position, 0).to_sketch()
}

/// A group with a valid key, and these bytes for its sketch.
fn group_with(sketch: &[u8]) -> Vec<u8> {
    [b"\x0a2024-01-01", sketch].concat()
}

/// Checks that a file is refused for `cause`, although its checksums are right.
#[track_caller]
fn assert_refused(groups: u8, body: &[u8], cause: &str) {
    let Err(error) = read(&with_checksums(1, &header(groups), &[body])) else {
        panic!("the file was accepted");
    };
    let message = error.to_string();
    assert!(message.contains(cause), "{message}");
}

/// A copy of `bytes` in which, on average, two are replaced by random ones.
fn damaged(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    for byte in &mut copy {
        if rng.usize(..bytes.len()) < 2 {
            *byte = rng.u8(..);
        }
    }
    copy
}

#[test]
fn a_list_of_hashes_is_read() {
    assert_eq!(sketch_at(0).hashes().unwrap(), [7, u64::MAX]);
}

#[test]
fn sparse_registers_are_read() {
    let sketch = sketch_at(1);
    let registers = sketch.registers().unwrap();
    assert_eq!(registers[3], 2);
    assert_eq!(registers[31], 9);
}

#[test]
fn dense_registers_are_read() {
    assert_eq!(sketch_at(2).registers().unwrap(), [1, 2, 3, 4].repeat(8));
}

#[test]
fn a_file_is_written_back_byte_for_byte() {
    let bytes = valid_file();
    assert_eq!(written(&read(&bytes).unwrap(), Packing::Plain), bytes);
}

#[test]
fn compact_registers_are_read() {
    assert_eq!(
        sketch_in(&file_of_version_2(), 0).registers().unwrap(),
        [2; 32]
    );
}

#[test]
fn the_group_of_a_last_line_is_read_like_any_other() {
    assert_eq!(sketch_in(&file_of_version_2(), 1).hashes().unwrap(), [7]);
}

#[test]
fn compact_registers_of_another_number_are_refused() {
    let header = [header(1), vec![1]].concat();
    for length in [31, 33] {
        let file = with_checksums(2, &header, &[&group_with(&compact_sketch(length))]);
        let message = read(&file).err().unwrap().to_string();
        assert!(message.contains("cannot be decompressed"), "{message}");
    }
}

#[test]
fn an_unknown_feature_is_blamed_on_a_newer_hllc() {
    let file = with_checksums(2, &[header(0), vec![4]].concat(), &[&[]]);
    let message = read(&file).err().unwrap().to_string();
    assert!(message.contains("a newer one"), "{message}");
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    for bytes in [valid_file(), file_of_version_2()] {
        for length in 0..bytes.len() {
            assert!(read(&bytes[..length]).is_err(), "cut at {length}");
        }
    }
}

#[test]
fn any_flipped_bit_is_refused() {
    for bytes in [valid_file(), file_of_version_2()] {
        for offset in 0..bytes.len() {
            for bit in 0..8 {
                let mut flipped = bytes.clone();
                flipped[offset] ^= 1 << bit;
                assert!(read(&flipped).is_err(), "bit {bit} of byte {offset}");
            }
        }
    }
}

#[test]
fn a_byte_after_the_end_is_refused() {
    let mut bytes = valid_file();
    bytes.push(0);
    assert!(read(&bytes).is_err());
}

#[test]
fn a_huge_key_is_refused() {
    assert_refused(1, &HUGE_LENGTH, "length is out of range");
}

#[test]
fn a_huge_count_of_hashes_is_refused() {
    let mut sketch = vec![0];
    sketch.extend(HUGE_LENGTH);
    assert_refused(1, &group_with(&sketch), "length is out of range");
}

#[test]
fn a_repeated_hash_is_refused() {
    let mut sketch = vec![0, 2];
    sketch.extend([5; 16]);
    assert_refused(1, &group_with(&sketch), "hashes are out of order");
}

#[test]
fn an_index_beyond_the_last_register_is_refused() {
    let group = group_with(&[1, 1, 1, 8, 0, 0]);
    assert_refused(1, &group, "registers are out of order");
}

#[test]
fn a_rank_that_no_hash_gives_is_refused() {
    let group = group_with(&[1, 1, 63, 0, 0, 0]);
    assert_refused(1, &group, "register is out of range");
}

#[test]
fn an_unknown_form_is_refused() {
    assert_refused(1, &group_with(&[3]), "no known form");
}

#[test]
fn a_day_that_does_not_exist_is_refused() {
    assert_refused(1, b"\x0a2024-02-30\x00\x00", "no time");
}

#[test]
fn a_repeated_key_is_refused() {
    let groups = group_with(&[0, 0]).repeat(2);
    assert_refused(2, &groups, "groups are out of order");
}

#[test]
fn random_damage_to_a_sketch_file_never_panics() {
    let header = header(3);
    let mut data = vec![header.len() as u8];
    data.extend(header);
    data.extend(body());

    let mut rng = Rng::with_seed(1);
    for _ in 0..DAMAGE_TRIALS {
        check_sketch_file(&damaged(&data, &mut rng));
    }
}

#[test]
fn random_damage_to_a_file_of_version_2_never_panics() {
    let [header, manifest, rest] = parts_of_version_2();
    let data = [
        vec![header.len() as u8],
        header,
        vec![manifest.len() as u8],
        manifest,
        rest,
    ]
    .concat();
    let mut rng = Rng::with_seed(1);
    for _ in 0..DAMAGE_TRIALS {
        check_sketch_file(&damaged(&data, &mut rng));
    }
}

#[test]
fn random_damage_to_an_import_never_panics() {
    // The first byte of each chooses the options.
    let imports: [&[u8]; 5] = [
        b"\x00day,sketch\n2024-01-01,\\x138b400ce1\n2024-01-02,\\x128b7fb4963f3f3fad7867\n",
        b"\x83*3\r\n$3\r\nSET\r\n",
        b"\x83HYLL\x01\0\0\0\0\0\0\0\0\0\0\x80\x65\x01\x80\x5a\xfc",
        b"\x03a\tAQEC5XSzrpDsdw==\n",
        b"\x86\x02\x01\x07\x0c\x03\x08\x01\x08\x21\x8d\x87\x04",
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..DAMAGE_TRIALS {
        let import = imports[rng.usize(..imports.len())];
        check_import(&damaged(import, &mut rng));
    }
}
