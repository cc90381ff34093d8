//! The expected bytes and digests were recorded from the systems or their own test suites. Those of StarRocks'
//! registers were computed from its layout; no server confirmed them.

use sha2::{Digest, Sha256};

use super::*;
use crate::sketch::murmur3;

fn sketch_of_texts(system: System, precision: u8, texts: impl IntoIterator<Item = impl ToString>) -> Sketch {
    let mut sketch = Sketch::empty(Shape::new(system.hash(), precision).unwrap());
    texts.into_iter().for_each(|text| sketch.insert(text.to_string().as_bytes()));
    sketch
}

fn encoded(system: System, precision: u8, texts: impl IntoIterator<Item = impl ToString>) -> Vec<u8> {
    system.encode(&sketch_of_texts(system, precision, texts), &PostgresOptions::default()).unwrap()
}

#[test]
fn tiny_sketches_have_the_recorded_bytes() {
    let redis = "48594c4c010000000000000000000080";
    let cases: [(System, u8, &[&str], String); 9] = [
        (System::Postgres, 11, &[], "\\x118b7f".into()),
        (System::Postgres, 11, &["abc"], "\\x128b7fb4963f3f3fad7867".into()),
        (System::Redis, 14, &[], format!("{redis}7fff")),
        (System::Redis, 14, &["abc"], format!("{redis}6501805afc")),
        (System::Doris, 14, &[], "AA==".into()),
        (System::Doris, 14, &[""], "AQEyl7yFZerf2A==".into()),
        (System::StarRocks, 14, &["abc"], "010102e574b3ae90ec77".into()),
        (System::DataSketches, 12, &[], "0201070c030c0008".into()),
        (System::DataSketches, 12, &["abc"], "0201070c03080108218d8704".into()),
    ];
    for (system, precision, texts, expected) in cases {
        let bytes = encoded(system, precision, texts);
        assert_eq!(system.spell(&bytes), expected);
        assert_eq!(
            system.decode(&system.read_spelling(expected.as_bytes()).unwrap()).unwrap().estimate().distinct,
            texts.len() as u64
        );
    }
    let no_list = PostgresOptions { cutoff: "0".parse().unwrap(), ..PostgresOptions::default() };
    for (text, expected) in [("abc", "138b400ce1"), ("", "138b40")] {
        assert_eq!(
            hex::encode(postgres::encode(&sketch_of_texts(System::Postgres, 11, [text]), &no_list).unwrap()),
            expected
        );
    }
}

#[test]
fn larger_sketches_have_the_recorded_digests_and_come_back_whole() {
    use System::{DataSketches, Postgres, Redis, StarRocks};
    let cases = [
        (Postgres, 11, 160, "1a07c7e80cae483a"),
        (Postgres, 11, 161, "e1b64c94c2dbf96e"),
        (Postgres, 11, 700, "adab2ef101100c84"),
        (Postgres, 11, 1000, "635ad287b39411f7"),
        (Postgres, 11, 100_000, "30e1fc86aaa287dd"),
        (Postgres, 14, 1280, "6304ab18c69b9b6c"),
        (Postgres, 14, 1281, "f27af0a290c80885"),
        (Postgres, 14, 100_000, "66be705d90b1f6a3"),
        (StarRocks, 14, 161, "7abcbd37deb410ed"),
        (StarRocks, 14, 1000, "7dd200d5a35717ab"),
        (StarRocks, 14, 10_000, "1a08aaed39c7e496"),
        (StarRocks, 14, 50_000, "48ed33bbe387f874"),
        (StarRocks, 14, 100_000, "9d5d5ea0fd09df73"),
        (Redis, 14, 161, "ccd2b01e52d85ad3"),
        (Redis, 14, 1000, "998c3d36535da261"),
        (Redis, 14, 1500, "1e377b03b95eca15"),
        (Redis, 14, 10_000, "b17c58f113b7d22d"),
        (Redis, 14, 50_000, "3f5f01a044c6c835"),
        (Redis, 14, 100_000, "51446f98486f049f"),
        (DataSketches, 12, 20_000, "34e865cd7e0dc3a6"),
    ];
    for (system, precision, count, digest) in cases {
        let (sketch, bytes) = (sketch_of_texts(system, precision, 1..=count), encoded(system, precision, 1..=count));
        assert_eq!(hex::encode(&Sha256::digest(&bytes)[..8]), digest, "{system:?} {count}");
        let back = system.decode(&bytes).unwrap();
        assert!(back.registers_as(back.shape()) == sketch.registers_as(sketch.shape()));
        assert!(
            system.decode(&bytes[..bytes.len() - 1]).is_err() && system.decode(&[&bytes[..], &[1]].concat()).is_err()
        );
    }
}

#[test]
fn starrocks_registers_give_its_recorded_count() {
    // Its test suite has 1001 for hll_hash of 1 to 1000, in the range where it counts the empty registers.
    let bytes = encoded(System::StarRocks, 14, 1..=1000);
    let filled = f64::from(u32::from_le_bytes(bytes[1..5].try_into().unwrap()));
    assert_eq!((16384.0 * (16384.0 / (16384.0 - filled)).ln()).round(), 1001.0);
}

#[test]
fn only_doris_may_pad_and_no_one_may_overrun() {
    let mut padded = encoded(System::Doris, 14, 1..=1000);
    let sketch = System::Doris.decode(&padded).unwrap();
    padded.resize(16_385, 0);
    assert_eq!(System::Doris.decode(&padded), Ok(sketch));
    for bad in [&padded[..], &[2, 1, 0, 0, 0, 0, 0x40, 1], &[2, 1, 0, 0, 0, 0, 0, 52], &[60], &[]] {
        assert!(System::StarRocks.decode(bad).is_err());
    }
}

#[test]
fn narrow_registers_merge_as_if_everything_had_been_narrow() {
    let narrow = PostgresOptions { regwidth: 3, ..PostgresOptions::default() };
    let mut merged =
        postgres::decode(&postgres::encode(&sketch_of_texts(System::Postgres, 11, 0..50_000), &narrow).unwrap())
            .unwrap();
    merged.merge(&sketch_of_texts(System::Postgres, 11, 50_000..50_100));
    merged.merge(&sketch_of_texts(System::Postgres, 12, 50_100..200_000));
    assert_eq!(
        postgres::encode(&merged, &narrow),
        postgres::encode(&sketch_of_texts(System::Postgres, 11, 0..200_000), &narrow)
    );
    assert!((merged.estimate().lower..merged.estimate().upper).contains(&200_000), "{:?}", merged.estimate());
    assert!(postgres::encode(&merged, &PostgresOptions::default()).unwrap_err().contains("--regwidth 3"));
}

#[test]
fn redis_keys_stay_apart_and_come_back() {
    let keys: [[&[u8]; 2]; 4] = [[b"a:b", b"c"], [b"a", b"b:c"], [b"a%3Ab", b"c"], [b"", b"\r\n\xff"]];
    for parts in keys {
        assert_eq!(redis::split_key(&redis::join_key(b"", &parts), 2).unwrap(), parts);
    }
}

fn regression_rows(name: &str) -> Vec<csv::StringRecord> {
    let folder = std::env::var("HLLC_TEST_DATA").expect("set HLLC_TEST_DATA to the folder of public test files");
    let file = std::fs::File::open(format!("{folder}/postgresql-hll/{name}.csv.gz")).unwrap();
    let rows: Vec<_> =
        csv::Reader::from_reader(flate2::read::GzDecoder::new(file)).into_records().map(Result::unwrap).collect();
    assert!(rows.len() > 3);
    rows
}

fn unhex(text: &str) -> Vec<u8> {
    hex::decode(text.trim_start_matches("\\x")).unwrap()
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn postgres_regression_hashes() {
    for (name, is_integer) in [("murmur_bigint", true), ("murmur_bytea", false)] {
        for row in regression_rows(name) {
            let bytes = if is_integer { row[1].parse::<i64>().unwrap().to_le_bytes().to_vec() } else { unhex(&row[1]) };
            assert_eq!((murmur3(&bytes, row[0].parse().unwrap()).0 as i64).to_string(), row[2]);
        }
    }
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn postgres_regression_sketches() {
    let adds = ["sparse_edge", "sparse_random", "sparse_step"].map(|name| format!("cumulative_add_{name}"));
    let unions = [
        "comprehensive",
        "explicit_explicit",
        "explicit_promotion",
        "sparse_full_representation",
        "sparse_promotion",
        "sparse_sparse",
    ];
    for name in adds.into_iter().chain(unions.map(|name| format!("cumulative_union_{name}"))) {
        let rows = regression_rows(&name);
        let recorded = |row: &csv::StringRecord| unhex(&row[row.len() - 1]);
        let mut running = postgres::decode(&recorded(&rows[0])).unwrap();
        for row in &rows[1..] {
            match row.len() {
                // These files start from a SPARSE sketch with no entry, which to hllc is just the empty set.
                3 => {
                    running.insert_hash(row[1].parse::<i64>().unwrap() as u64);
                    let registers = running.registers_as(running.shape()).into();
                    running = Sketch::from_registers(running.shape(), registers).unwrap();
                }
                _ => running.merge(&postgres::decode(&unhex(&row[1])).unwrap()),
            }
            let expected = recorded(row);
            let cutoff = match expected[2] & 63 {
                63 => -1,
                code => (1 << code) / 2,
            };
            let options = PostgresOptions {
                regwidth: (expected[1] >> 5) + 1,
                cutoff: cutoff.to_string().parse().unwrap(),
                sparse: expected[2] & 64 != 0,
            };
            let ours = postgres::encode(&running, &options).unwrap();
            // Some files were recorded with a setting that turns SPARSE into FULL early, at 512 registers.
            // One starts from FULL sketches of a single register.
            let is_early = (ours[0], expected[0]) == (0x13, 0x14)
                && (non_zero(&running.registers_as(running.shape())).count() > 512 || name.ends_with("representation"));
            assert!(
                ours == expected || is_early && postgres::decode(&ours) == postgres::decode(&expected),
                "{name}: {:?}",
                row.position()
            );
        }
    }
}
