//! A plan cuts a file between its row groups.

use parquet::file::properties::WriterProperties;

use super::write;
use crate::common::Dir;
use crate::shards::equals_one_run;

/// The ids below 800 in order, in eight row groups.
fn ids() -> Dir {
    let rows: Vec<_> = (0..800).map(|id| id.to_string()).collect();
    let groups: Vec<_> = rows.chunks(100).collect();
    Dir::with(
        "a.parquet",
        write("required int64 id;", &groups, WriterProperties::builder()),
    )
}

#[test]
fn each_shard_reads_its_own_row_groups() {
    let dir = ids();
    assert_eq!(equals_one_run(&dir, "a.parquet -c id", 4), 4);
    dir.run("estimate 2.hll").prints("200\n");
    assert_eq!(equals_one_run(&dir, "a.parquet -c id", 11), 8);
}

#[test]
fn row_groups_that_are_ruled_out_count_for_no_work() {
    let dir = ids();
    assert_eq!(equals_one_run(&dir, "a.parquet -c id -w id>=600", 2), 2);
    dir.run("estimate 1.hll").prints("100\n");
    equals_one_run(&dir, "a.parquet -c id -w id>=900", 2);
}
