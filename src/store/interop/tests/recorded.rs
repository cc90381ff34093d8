//! What Citus, and the sketch code of Doris and StarRocks, made of the numbers from 1 to n. The files
//! are in `HLLC_TEST_DATA`, with how they were obtained.

use super::{encode, public_rows, sketch_of};
use crate::distinct::sketch::{Sketch, SketchParams};
use crate::store::interop::System;

const MANUAL: &str = include_str!("../../../../docs/other-systems.md");

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn doris_and_starrocks_write_the_same_sketches() {
    const LISTED_HASHES: u8 = 1;
    for (system, name) in [
        (System::Doris, "doris.csv.gz"),
        (System::StarRocks, "starrocks.csv.gz"),
    ] {
        for row in public_rows("recorded-sketches", name) {
            let count: u32 = row[0].parse().unwrap();
            let mut theirs = hex::decode(&row[2]).unwrap();
            let mut ours = encode(system, &sketch_of(system, 14, 1..=count));
            assert!(
                system.decode(&theirs).unwrap() == system.decode(&ours).unwrap(),
                "{name}: {count}"
            );
            // The order of listed hashes is arbitrary.
            for bytes in [&mut theirs, &mut ours] {
                if let [LISTED_HASHES, _, hashes @ ..] = &mut bytes[..] {
                    hashes.as_chunks_mut::<8>().0.sort_unstable();
                }
            }
            assert!(theirs == ours, "{name}: {count}");
        }
    }
}

/// The estimator of Flajolet and others, which the extension uses.
fn classic_estimate(registers: &[u8]) -> f64 {
    let count = registers.len() as f64;
    let sum: f64 = registers.iter().map(|&rank| 0.5f64.powi(rank.into())).sum();
    let estimate = 0.7213 / (1.0 + 1.079 / count) * count * count / sum;
    let zeros = registers.iter().filter(|&&rank| rank == 0).count() as f64;
    if zeros > 0.0 && estimate < 2.5 * count {
        count * (count / zeros).ln()
    } else {
        estimate
    }
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn exported_sketches_give_the_counts_of_citus() {
    for row in public_rows("recorded-sketches", "citus.csv") {
        let params = SketchParams::new(System::Postgres.hash(), row[3].parse().unwrap()).unwrap();
        let mut sketch = Sketch::empty(params);
        for value in 1..=row[0].parse::<i64>().unwrap() {
            match &row[1] {
                "int8" => sketch.insert(&value.to_le_bytes()),
                _ => sketch.insert(value.to_string().as_bytes()),
            }
        }
        let exported = System::Postgres
            .decode(&encode(System::Postgres, &sketch))
            .unwrap();
        let estimate = match exported.hashes() {
            Some(hashes) => hashes.len() as f64,
            None => classic_estimate(exported.registers().unwrap()),
        };
        assert_eq!(estimate.round().to_string(), row[4], "{row:?}");
    }
}

#[test]
#[ignore = "needs HLLC_TEST_DATA"]
fn the_manual_has_the_precisions_that_citus_chose() {
    let cells_after = |label: &str| {
        let line = MANUAL
            .lines()
            .find_map(|line| line.strip_prefix(label))
            .unwrap();
        line.split('|')
            .filter_map(|cell| cell.split_whitespace().next())
    };
    let table: Vec<_> = cells_after("| Error rate ")
        .zip(cells_after("| `--precision` "))
        .collect();
    for row in public_rows("recorded-sketches", "citus.csv") {
        assert!(table.contains(&(&row[2], &row[3])), "{row:?}");
    }
}
