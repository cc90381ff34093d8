//! The expected bytes and digests were recorded from the systems or their own test suites. The digests
//! of StarRocks' registers were computed from its layout, which [`recorded`] holds to its own code.

mod datasketches;
mod postgres;
mod postgres_regression;
mod recorded;
mod redis;
mod starrocks;

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use flate2::read::GzDecoder;
use sha2::{Digest, Sha256};

use super::{PostgresOptions, System};
use crate::distinct::sketch::{Sketch, SketchParams};

/// The rows of a CSV file in a folder of `HLLC_TEST_DATA`.
fn public_rows(folder: &str, name: &str) -> Vec<csv::StringRecord> {
    let root = std::env::var_os("HLLC_TEST_DATA")
        .expect("set HLLC_TEST_DATA to the folder of public test files");
    let file = File::open(PathBuf::from(root).join(folder).join(name)).unwrap();
    let text: Box<dyn Read> = if name.ends_with(".gz") {
        Box::new(GzDecoder::new(file))
    } else {
        Box::new(file)
    };
    let rows: Vec<_> = csv::Reader::from_reader(text)
        .records()
        .map(Result::unwrap)
        .collect();
    assert!(rows.len() > 3);
    rows
}

/// A sketch of the texts of `values`, with the system's hash.
fn sketch_of(
    system: System,
    precision: u8,
    values: impl IntoIterator<Item = impl ToString>,
) -> Sketch {
    let mut sketch = Sketch::empty(SketchParams::new(system.hash(), precision).unwrap());
    for value in values {
        sketch.insert(value.to_string().as_bytes());
    }
    sketch
}

fn encode(system: System, sketch: &Sketch) -> Vec<u8> {
    system.encode(sketch, &PostgresOptions::default()).unwrap()
}

/// Checks that a sketch of a few `values` is written as `expected`, and that reading that back
/// gives their number.
#[track_caller]
fn assert_spelling(system: System, precision: u8, values: &[&str], expected: &str) {
    let bytes = encode(system, &sketch_of(system, precision, values));
    assert_eq!(system.spell(&bytes), expected);

    let recorded = system.read_spelling(expected.as_bytes()).unwrap();
    let decoded = system.decode(&recorded).unwrap();
    assert_eq!(decoded.estimate().distinct, values.len() as u64);
}

/// Checks the encoded sketch of the numbers from 1 to `count`: its SHA-256 starts with `digest`, it
/// decodes to the same registers, and it is refused with one byte less or more.
#[track_caller]
fn assert_digest(system: System, precision: u8, count: u32, digest: &str) {
    let sketch = sketch_of(system, precision, 1..=count);
    let bytes = encode(system, &sketch);
    assert_eq!(hex::encode(&Sha256::digest(&bytes)[..8]), digest);

    let decoded = system.decode(&bytes).unwrap();
    assert!(decoded.registers_as(decoded.params()) == sketch.registers_as(sketch.params()));

    let shorter = &bytes[..bytes.len() - 1];
    assert!(system.decode(shorter).is_err());
    let longer = [bytes.as_slice(), &[1]].concat();
    assert!(system.decode(&longer).is_err());
}
