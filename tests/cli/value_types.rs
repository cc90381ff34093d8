//! `--value-type`.

use crate::common::{Dir, counts, refuses};

const UUID: &str = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
const AS_UUID: [&str; 2] = ["--value-type", "uuid"];

/// Ways to write [`UUID`], one on each line.
const SPELLINGS: &str = "\
a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11
a0eebc999c0b4ef8bb6d6bb9bd380a11
{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}
urn:uuid:a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
";

#[test]
fn the_spellings_of_a_number_differ_as_text() {
    counts(
        "007\n7\n7.0\n",
        &["--exact"],
        "3\n",
        &["note", "'007' and '7'"],
    );
}

#[test]
fn the_spellings_of_an_integer_are_one_value() {
    counts("007\n7\n+7\n", &["--value-type", "int4"], "1\n", &[]);
}

#[test]
fn an_integer_beyond_its_type_is_an_error() {
    Dir::new()
        .pipe(
            "sketch --hash postgres --value-type int2 -o out",
            "1\n40000\n",
        )
        .fails(1, &["line 2", "int2"]);
}

#[test]
fn the_spellings_of_a_uuid_are_one_value() {
    counts(SPELLINGS, &AS_UUID, "1\n", &[]);
    counts(SPELLINGS, &["--value-type", "uuid", "--exact"], "1\n", &[]);
}

#[test]
fn uuids_that_differ_in_one_digit_are_different_values() {
    let first_digit = UUID.replace("a0ee", "b0ee");
    let last_digit = UUID.replace("0a11", "0a12");
    let content = format!("{UUID}\n{first_digit}\n{last_digit}\n");
    counts(content, &AS_UUID, "3\n", &[]);
}

#[test]
fn what_is_no_uuid_is_an_error() {
    let too_short = &UUID[1..];
    let too_long = format!("{UUID}0");
    let not_hex = UUID.replace('a', "g");
    for value in [too_short, &too_long, &not_hex] {
        let words = ["line 2", value, "not a valid uuid", "--skip-bad"];
        refuses(format!("{UUID}\n{value}\n"), &AS_UUID, &words);
    }
}

#[test]
fn what_is_no_uuid_may_be_skipped() {
    let flags = ["--value-type", "uuid", "--skip-bad"];
    let words = ["skipped 1 bad row", "line 2"];
    counts(format!("{UUID}\nnone\n"), &flags, "1\n", &words);
}

#[test]
fn a_uuid_is_hashed_as_postgres_hashes_it() {
    let dir = Dir::with("in", SPELLINGS);
    dir.run("sketch in --hash postgres --value-type uuid -o ours")
        .prints("");
    // What PostgreSQL 15 gives for `hll_add_agg(hll_hash_any('a0eebc99-...'::uuid))`.
    dir.run("export ours --to postgres --no-header")
        .prints("\\x128b7ff3dc9b88e053728f\n");
}

#[test]
fn systems_without_the_type_hash_a_uuid_as_lower_case_text() {
    let dir = Dir::new();
    for system in ["redis", "starrocks", "doris", "datasketches"] {
        let sketch = format!("sketch --hash {system} -o -");
        let of_text = dir.pipe(&sketch, UUID).ok_bytes();
        let of_uuids = dir.pipe(&format!("{sketch} --value-type uuid"), SPELLINGS);
        assert_eq!(of_uuids.ok_bytes(), of_text, "{system}");
    }
}

#[test]
fn a_sketch_file_records_that_its_values_are_uuids() {
    let dir = Dir::with("in", SPELLINGS);
    dir.run("sketch in --value-type uuid -o ours").prints("");
    dir.run("inspect ours").mentions("value type:  uuid\n");
}
