//! The layout of postgresql-hll.

use super::{assert_digest, assert_spelling, sketch_of};
use crate::distinct::sketch::Sketch;
use crate::store::interop::PostgresOptions;
use crate::store::interop::System::Postgres;
use crate::store::interop::postgres::{decode, encode};

/// The hex of a sketch of one value, with an `expthresh` of 0.
fn hex_without_list(value: &str) -> String {
    let options = PostgresOptions {
        cutoff: "0".parse().unwrap(),
        ..PostgresOptions::default()
    };
    let sketch = sketch_of(Postgres, 11, [value]);
    hex::encode(encode(&sketch, &options).unwrap())
}

fn narrow_options() -> PostgresOptions {
    PostgresOptions {
        regwidth: 3,
        ..PostgresOptions::default()
    }
}

/// A union of the numbers below 200,000, of which the first part was imported with 3-bit registers.
fn union_with_narrow_part() -> Sketch {
    let first_part = sketch_of(Postgres, 11, 0..50_000);
    let narrow_bytes = encode(&first_part, &narrow_options()).unwrap();
    let mut union = decode(&narrow_bytes).unwrap();
    union.merge(&sketch_of(Postgres, 11, 50_000..50_100));
    union.merge(&sketch_of(Postgres, 12, 50_100..200_000));
    union
}

#[test]
fn an_empty_sketch_has_the_recorded_bytes() {
    assert_spelling(Postgres, 11, &[], "\\x118b7f");
}

#[test]
fn one_value_has_the_recorded_bytes() {
    assert_spelling(Postgres, 11, &["abc"], "\\x128b7fb4963f3f3fad7867");
}

#[test]
fn a_cutoff_of_zero_makes_one_value_sparse() {
    assert_eq!(hex_without_list("abc"), "138b400ce1");
}

#[test]
fn the_empty_string_sets_no_register() {
    assert_eq!(hex_without_list(""), "138b40");
}

#[test]
fn sketches_of_precision_11_have_the_recorded_digests() {
    assert_digest(Postgres, 11, 160, "1a07c7e80cae483a");
    assert_digest(Postgres, 11, 161, "e1b64c94c2dbf96e");
    assert_digest(Postgres, 11, 700, "adab2ef101100c84");
    assert_digest(Postgres, 11, 1000, "635ad287b39411f7");
    assert_digest(Postgres, 11, 100_000, "30e1fc86aaa287dd");
}

#[test]
fn sketches_of_precision_14_have_the_recorded_digests() {
    assert_digest(Postgres, 14, 1280, "6304ab18c69b9b6c");
    assert_digest(Postgres, 14, 1281, "f27af0a290c80885");
    assert_digest(Postgres, 14, 100_000, "66be705d90b1f6a3");
}

#[test]
fn narrow_registers_merge_as_if_everything_had_been_narrow() {
    let whole = sketch_of(Postgres, 11, 0..200_000);
    assert_eq!(
        encode(&union_with_narrow_part(), &narrow_options()),
        encode(&whole, &narrow_options())
    );
}

#[test]
fn the_bounds_of_narrow_registers_hold_the_true_count() {
    let estimate = union_with_narrow_part().estimate();
    let bounds = estimate.lower..estimate.upper;
    assert!(bounds.contains(&200_000), "{estimate:?}");
}

#[test]
fn full_narrow_registers_are_not_exported_wider() {
    let cause = encode(&union_with_narrow_part(), &PostgresOptions::default()).unwrap_err();
    assert!(cause.contains("--regwidth 3"));
}
