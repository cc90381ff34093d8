//! Levels, codes and plain values, on random pages.

use fastrand::Rng;

use super::oracle::check_page;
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
