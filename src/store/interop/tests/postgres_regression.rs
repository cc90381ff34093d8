//! The files of postgresql-hll's own regression tests, from the folder in `HLLC_TEST_DATA`.

use csv::StringRecord;

use super::public_rows;
use crate::distinct::sketch::{Sketch, murmur3};
use crate::store::interop::PostgresOptions;
use crate::store::interop::postgres::{decode, encode};
use crate::store::interop::registers::non_zero;

// The first byte of a sketch in each of two forms.
const SPARSE: u8 = 0x13;
const FULL: u8 = 0x14;

fn read_rows(name: &str) -> Vec<StringRecord> {
    public_rows("postgresql-hll", &format!("{name}.csv.gz"))
}

fn unhex(text: &str) -> Vec<u8> {
    hex::decode(text.trim_start_matches("\\x")).unwrap()
}

fn bigint_bytes(text: &str) -> Vec<u8> {
    text.parse::<i64>().unwrap().to_le_bytes().to_vec()
}

/// Checks a file whose rows have a seed, a value and its hash.
fn assert_hashes(name: &str, bytes_of_value: fn(&str) -> Vec<u8>) {
    for row in read_rows(name) {
        let seed = row[0].parse().unwrap();
        let hash = murmur3(&bytes_of_value(&row[1]), seed).0;
        assert_eq!(hash.cast_signed().to_string(), row[2]);
    }
}

/// Checks a file in which each row adds a hash or a sketch, and ends with the sketch of all so far.
fn assert_running_sketches(name: &str) {
    let rows = read_rows(name);
    let mut running = decode(&recorded_sketch(&rows[0])).unwrap();
    for row in &rows[1..] {
        add_row(&mut running, row);
        let expected = recorded_sketch(row);
        let ours = encode(&running, &options_of(&expected)).unwrap();
        let place = format!("{name}: {:?}", row.position());
        if ours[0] == SPARSE && expected[0] == FULL && may_be_full_early(name, &running) {
            assert!(decode(&ours) == decode(&expected), "{place}");
        } else {
            assert!(ours == expected, "{place}");
        }
    }
}

fn recorded_sketch(row: &StringRecord) -> Vec<u8> {
    unhex(&row[row.len() - 1])
}

fn add_row(running: &mut Sketch, row: &StringRecord) {
    let adds_hash = row.len() == 3;
    if !adds_hash {
        running.merge(&decode(&unhex(&row[1])).unwrap());
        return;
    }
    running.insert_hash(row[1].parse::<i64>().unwrap().cast_unsigned());
    // These files start from a SPARSE sketch with no entry. To hllc that is just the empty set,
    // which would go on as a list of hashes, so it is turned into registers here.
    let params = running.params();
    *running = Sketch::from_registers(params, running.registers_as(params).into()).unwrap();
}

/// The parameters in the header of a recorded sketch.
fn options_of(sketch: &[u8]) -> PostgresOptions {
    let expthresh = match sketch[2] & 63 {
        63 => -1,
        code => (1 << code) / 2,
    };
    PostgresOptions {
        regwidth: (sketch[1] >> 5) + 1,
        cutoff: expthresh.to_string().parse().unwrap(),
        sparse: sketch[2] & 64 != 0,
    }
}

/// Whether a file may have FULL where SPARSE is shorter. Some were recorded with a setting that
/// changes to FULL after 512 registers, and one starts from FULL sketches of a single register.
fn may_be_full_early(name: &str, sketch: &Sketch) -> bool {
    let registers = sketch.registers_as(sketch.params());
    non_zero(&registers).count() > 512 || name.ends_with("representation")
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn a_bigint_has_the_recorded_hash() {
    assert_hashes("murmur_bigint", bigint_bytes);
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn a_bytea_has_the_recorded_hash() {
    assert_hashes("murmur_bytea", unhex);
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn adding_hashes_gives_the_recorded_sketches() {
    for case in ["sparse_edge", "sparse_random", "sparse_step"] {
        assert_running_sketches(&format!("cumulative_add_{case}"));
    }
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn unions_give_the_recorded_sketches() {
    let cases = [
        "comprehensive",
        "explicit_explicit",
        "explicit_promotion",
        "sparse_full_representation",
        "sparse_promotion",
        "sparse_sparse",
    ];
    for case in cases {
        assert_running_sketches(&format!("cumulative_union_{case}"));
    }
}
