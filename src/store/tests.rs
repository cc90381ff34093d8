use fastrand::Rng;

use super::oracle::{check_import, check_sketch_file, read, sealed, written};

/// XXH3, text, precision 5, no flags; the zone UTC, the column `u`, the key `d` by day; then the number of groups.
fn header(groups: u8) -> Vec<u8> {
    [&[1, 0][..], &[0; 8], &[0, 5, 63, 0], b"\x03UTC\x01\x01u\x01\x01d\x03", &[groups]].concat()
}

/// A group of each form, written by hand from `docs/file-format.md`.
fn body() -> Vec<u8> {
    let hashes = [&b"\x0a2024-01-01\x00\x02"[..], &7u64.to_le_bytes(), &u64::MAX.to_le_bytes()].concat();
    let sparse =
        [&b"\x0a2024-01-02\x01\x02"[..], &(3u32 << 6 | 2).to_le_bytes(), &(31u32 << 6 | 9).to_le_bytes()].concat();
    let dense = [&b"\x0a2024-01-03\x02"[..], &[0x81, 0x30, 0x10].repeat(8)].concat();
    [hashes, sparse, dense].concat()
}

#[test]
fn a_file_made_from_the_specification_is_read_and_written_back_alike() {
    let bytes = sealed(&header(3), &body());
    let groups = read(&bytes).unwrap();
    let sketch = |rank: usize| &groups.tallies(rank)[0].sketch;
    assert_eq!(sketch(0).hashes().unwrap(), [7, u64::MAX]);
    assert_eq!((sketch(1).registers().unwrap()[3], sketch(1).registers().unwrap()[31]), (2, 9));
    assert_eq!(sketch(2).registers().unwrap(), [1, 2, 3, 4].repeat(8));
    assert_eq!(written(&groups), bytes);
}

#[test]
fn every_cut_every_flipped_bit_and_any_extra_byte_is_refused() {
    let bytes = sealed(&header(3), &body());
    for at in 0..bytes.len() {
        assert!(read(&bytes[..at]).is_err(), "cut at {at}");
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[at] ^= 1 << bit;
            assert!(read(&damaged).is_err(), "bit {bit} of byte {at}");
        }
    }
    assert!(read(&[&bytes[..], &[0]].concat()).is_err());
}

#[test]
fn right_checksums_do_not_excuse_wrong_contents() {
    let huge = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
    let group = |sketch: &[u8]| [b"\x0a2024-01-01", sketch].concat();
    let cases = [
        (1, huge.to_vec(), "length is out of range"),
        (1, group(&[&[0][..], &huge].concat()), "length is out of range"),
        (1, group(&[&[0, 2][..], &[5; 16]].concat()), "hashes are out of order"),
        (1, group(&[1, 1, 1, 8, 0, 0]), "registers are out of order"),
        (1, group(&[1, 1, 63, 0, 0, 0]), "register is out of range"),
        (1, group(&[3]), "no known form"),
        (1, b"\x0a2024-02-30\x00\x00".to_vec(), "no time"),
        (2, group(&[0, 0]).repeat(2), "groups are out of order"),
    ];
    for (groups, body, cause) in cases {
        let error = read(&sealed(&header(groups), &body)).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn random_damage_never_panics() {
    let mut rng = Rng::with_seed(1);
    let file = [&[header(3).len() as u8][..], &header(3), &body()].concat();
    let imports = [
        &b"\x00day,sketch\n2024-01-01,\\x138b400ce1\n2024-01-02,\\x128b7fb4963f3f3fad7867\n"[..],
        b"\x83*3\r\n$3\r\nSET\r\n",
        b"\x83HYLL\x01\0\0\0\0\0\0\0\0\0\0\x80\x65\x01\x80\x5a\xfc",
        b"\x03a\tAQEC5XSzrpDsdw==\n",
        b"\x86\x02\x01\x07\x0c\x03\x08\x01\x08\x21\x8d\x87\x04",
    ];
    for _ in 0..3000 {
        let import = imports[rng.usize(..imports.len())];
        let mut damaged = |bytes: &[u8]| {
            bytes.iter().map(|&byte| if rng.usize(..bytes.len()) < 2 { rng.u8(..) } else { byte }).collect::<Vec<_>>()
        };
        check_sketch_file(&damaged(&file));
        check_import(&damaged(import));
    }
}
