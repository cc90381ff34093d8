//! Snappy, levels, codes and plain values, on random pages.

use fastrand::Rng;

use super::oracle::{check_page, check_snappy};
use crate::format::parquet::rle::Decoder;

/// At least `count` values up to `most`, as runs of both kinds. Returns the bytes and the values.
fn random_runs(rng: &mut Rng, width: usize, most: u32, count: usize) -> (Vec<u8>, Vec<u32>) {
    let mut bytes = Vec::new();
    let mut values = Vec::new();
    while values.len() < count {
        let length = rng.u8(1..12);
        if rng.bool() {
            let value = rng.u32(..=most);
            bytes.push(length << 1);
            bytes.extend(&value.to_le_bytes()[..width.div_ceil(8)]);
            values.resize(values.len() + usize::from(length), value);
            continue;
        }
        bytes.push(length << 1 | 1);
        let start = bytes.len();
        bytes.resize(start + usize::from(length) * width, 0);
        for number in 0..8 * usize::from(length) {
            let value = rng.u32(..=most);
            values.push(value);
            for bit in 0..width {
                let at = number * width + bit;
                bytes[start + at / 8] |= ((value >> bit & 1) as u8) << (at % 8);
            }
        }
    }
    (bytes, values)
}

#[test]
fn runs_of_every_width_are_read_in_steps_of_any_size() {
    let mut rng = Rng::with_seed(1);
    for width in 0..=32 {
        let most = ((1u64 << width) - 1) as u32;
        let (bytes, values) = random_runs(&mut rng, width, most, 1000);
        let mut decoder = Decoder::new(bytes.into(), width as u8).unwrap();
        let mut read = vec![0; values.len()];
        for step in read.chunks_mut(rng.usize(1..100)) {
            decoder.read(step).unwrap();
        }
        assert_eq!(read, values, "{width} bits");
        assert!(decoder.read(&mut [0]).is_err(), "{width} bits");
    }
}

/// A valid page in the form that [`check_page`] takes.
fn random_page(rng: &mut Rng) -> Vec<u8> {
    let kind = rng.u8(..16);
    let rows = rng.u8(1..200);
    let (width, most) = [(0, 0), (1, 1), (1, 1), (2, 3)][usize::from(kind & 3)];
    let levels = if width == 0 {
        Vec::new()
    } else {
        random_runs(rng, width, most, rows.into()).0
    };
    let mut page = vec![kind, rows, levels.len() as u8];
    if kind & 8 == 0 && width > 0 {
        page.extend((levels.len() as u32).to_le_bytes());
    }
    page.extend(levels);
    if kind & 4 != 0 {
        let width = rng.usize(9..=20);
        page.push(width as u8);
        page.extend(random_runs(rng, width, 299, rows.into()).0);
        return page;
    }
    for _ in 0..rows {
        let length = rng.u32(4..9);
        page.extend(length.to_le_bytes());
        page.extend((0..length).map(|_| rng.u8(..)));
    }
    page
}

#[test]
fn valid_pages_are_read_as_the_crate_reads_them() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..500 {
        let page = random_page(&mut rng);
        assert!(check_page(&page), "{page:?}");
    }
}

#[test]
fn damaged_pages_are_refused_or_read_as_the_crate_reads_them() {
    let mut rng = Rng::with_seed(3);
    let mut refused = 0;
    for _ in 0..2000 {
        let mut page = random_page(&mut rng);
        let at = rng.usize(..page.len().min(40));
        page[at] = rng.u8(..);
        refused += usize::from(!check_page(&page));
    }
    assert!(refused > 100, "{refused}");
}

/// A valid stream with elements of every kind, of which `snap` itself writes only some.
fn random_snappy(rng: &mut Rng) -> Vec<u8> {
    let mut elements = vec![0, rng.u8(..)];
    let mut total = 1;
    for _ in 0..rng.usize(..1500) {
        // A run of words, as a column of rising numbers has.
        if total >= 16 && rng.u8(..40) == 0 {
            let literal_length = rng.u8(1..=4);
            for _ in 0..rng.usize(..200) {
                elements.push((literal_length - 1) << 2);
                elements.extend((0..literal_length).map(|_| rng.u8(..)));
                elements.extend([
                    (4 - literal_length) << 2 | 1,
                    if rng.u8(..50) == 0 { rng.u8(1..=16) } else { 8 },
                ]);
                total += 8;
            }
        }
        let farthest = total.min(1 << rng.u32(..18));
        let distance = rng.usize(1..=farthest);
        let mut length = rng.usize(1..=1 << rng.clone().u32(..7));
        match rng.u8(..5) {
            0 | 1 if length <= 60 => {
                elements.push((length as u8 - 1) << 2);
                elements.extend((0..length).map(|_| rng.u8(..)));
            }
            0 | 1 => {
                length = rng.usize(1..=256);
                let length_bytes = rng.usize(1..=4);
                elements.push((59 + length_bytes as u8) << 2);
                elements.extend(&(length - 1).to_le_bytes()[..length_bytes]);
                elements.extend((0..length).map(|_| rng.u8(..)));
            }
            2 if distance < 2048 => {
                length = rng.usize(4..12);
                elements.push((distance >> 8 << 5 | (length - 4) << 2 | 1) as u8);
                elements.push(distance as u8);
            }
            kind => {
                let is_far = kind == 3 || distance > 0xffff;
                elements.push((length as u8 - 1) << 2 | (2 + u8::from(is_far)));
                elements.extend(&distance.to_le_bytes()[..2 << u8::from(is_far)]);
            }
        }
        total += length;
    }
    let mut stream = Vec::new();
    crate::base::varint::push_varint(total as u64, &mut stream);
    stream.extend(elements);
    stream
}

#[test]
fn snappy_is_read_as_snap_reads_it() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        assert!(check_snappy(&random_snappy(&mut rng)));
    }
}

#[test]
fn damaged_snappy_is_refused_where_snap_refuses_it() {
    let mut rng = Rng::with_seed(5);
    let mut refused = 0;
    for _ in 0..400 {
        let mut stream = random_snappy(&mut rng);
        let at = rng.usize(..stream.len());
        match rng.u8(..4) {
            0 => stream.truncate(at),
            1 => stream[at] = 0,
            _ => stream[at] = rng.u8(..),
        }
        refused += usize::from(!check_snappy(&stream));
    }
    assert!(refused > 100, "{refused}");
}
