//! Few groups, many and very many each take their own way through a worker, and so do few values and
//! many. All must give what plain sets give.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use super::{NULL, write};
use crate::common::Dir;

const SCHEMA: &str =
    "required int64 key; required binary kind (STRING); optional int32 few; optional int64 many;";

/// What one count of one group should be made of.
#[derive(Default)]
struct Truth {
    distinct: HashSet<i64>,
    values: usize,
    rows: usize,
}

/// Counts two columns by two keys, in both formats and both modes. No group may have so many values
/// that its count is an estimate.
fn assert_counts_like_sets(rows: usize, mut key_of: impl FnMut(i64, &mut fastrand::Rng) -> i64) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut lines = Vec::new();
    let mut truths = BTreeMap::<_, [Truth; 2]>::new();
    for row in 0..rows {
        let key = key_of(row as i64, &mut rng);
        let kind = ["a", "a longer kind"][usize::from(key % 3 == 0)];
        let values = [rng.i64(0..7), rng.i64(-500..3000) << 20]
            .map(|value| (rng.u8(..10) > 0).then_some(value));
        for (truth, value) in truths
            .entry((key, kind))
            .or_default()
            .iter_mut()
            .zip(values)
        {
            truth.distinct.extend(value);
            truth.values += usize::from(value.is_some());
            truth.rows += 1;
        }
        let [few, many] =
            values.map(|value| value.map_or(NULL.to_owned(), |value| value.to_string()));
        lines.push(format!("{key},{kind},{few},{many}"));
    }
    let mut expected = String::from("key,kind,column,distinct,values,rows\n");
    for ((key, kind), truths) in &truths {
        for (column, truth) in ["few", "many"].iter().zip(truths) {
            let Truth {
                distinct,
                values,
                rows,
            } = truth;
            writeln!(
                expected,
                "{key},{kind},{column},{},{values},{rows}",
                distinct.len()
            )
            .unwrap();
        }
    }

    let groups: Vec<_> = lines.chunks(30_000).collect();
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
    let dir = Dir::with("parquet", write(SCHEMA, &groups, properties));
    dir.write(
        "csv",
        format!(
            "key,kind,few,many\n{}\n",
            lines.join("\n").replace(NULL, "")
        ),
    );
    for input in ["parquet -j1", "parquet --exact -j3", "csv -j3"] {
        let run = dir.run(&format!("count {input} -c few -c many -b key,kind --rows"));
        assert!(run.ok() == expected, "{input}");
    }
}

#[test]
fn a_few_groups() {
    assert_counts_like_sets(50_000, |_, rng| rng.i64(0..5));
}

#[test]
fn thousands_of_groups_with_keys_that_lie_far_apart() {
    assert_counts_like_sets(60_000, |_, rng| rng.i64(-1000..1000) * 1_000_003);
}

#[test]
fn groups_that_come_in_order() {
    assert_counts_like_sets(60_000, |row, _| row / 40);
}

#[test]
fn groups_that_come_round_in_a_cycle() {
    assert_counts_like_sets(80_000, |row, _| row % 25_000);
}

#[test]
fn groups_of_which_most_have_one_row() {
    assert_counts_like_sets(60_000, |row, rng| {
        if row % 100 == 0 {
            7
        } else {
            rng.i64(0..5_000_000)
        }
    });
}
