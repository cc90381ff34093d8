//! A Delta table whose log is written here. `tests/systems` has those of real writers.

use parquet::file::properties::WriterProperties;
use serde_json::{Value, json};

use super::write;
use crate::common::Dir;
use crate::shards::equals_one_run;

fn commit(dir: &Dir, version: u64, actions: &[Value]) {
    let lines: Vec<_> = actions.iter().map(Value::to_string).collect();
    dir.write(
        &format!("t/_delta_log/{version:020}.json"),
        lines.join("\n"),
    );
}

/// Writes a file with these ids, and returns the action that adds it.
fn add(dir: &Dir, name: &str, month: &str, ids: &[u32]) -> Value {
    let rows: Vec<_> = ids.iter().map(u32::to_string).collect();
    let bytes = write("required int64 id;", &[&rows], WriterProperties::builder());
    let size = bytes.len();
    dir.write(&format!("t/{name}"), bytes);
    let statistics = json!({"numRecords": ids.len(), "minValues": {"id": ids.first()}, "maxValues": {"id": ids.last()}});
    json!({"add": {"path": name, "size": size, "partitionValues": {"month": month}, "stats": statistics.to_string()}})
}

/// It has the ids 1 and 2 in month 9, and 3 in month 10.
fn table() -> Dir {
    let dir = Dir::new();
    std::fs::create_dir_all(dir.path("t/_delta_log")).unwrap();
    let fields = [("id", "long"), ("month", "integer"), ("later", "string")]
        .map(|(name, kind)| json!({"name": name, "type": kind}));
    let schema = json!({"type": "struct", "fields": fields});
    let metadata =
        json!({"metaData": {"schemaString": schema.to_string(), "partitionColumns": ["month"]}});
    commit(
        &dir,
        0,
        &[json!({"protocol": {"minReaderVersion": 1}}), metadata],
    );
    commit(
        &dir,
        1,
        &[
            add(&dir, "a", "9", &[1, 2]),
            add(&dir, "old", "10", &[3, 4]),
        ],
    );
    commit(
        &dir,
        2,
        &[
            json!({"remove": {"path": "old"}}),
            add(&dir, "b", "10", &[3]),
        ],
    );
    dir
}

#[test]
fn only_the_current_files_count_and_have_all_columns_of_the_table() {
    let dir = table();
    dir.run("count t -c id -b month")
        .prints("month,distinct\n9,2\n10,1\n");
    dir.run("count . --all-cols")
        .prints("column,distinct\nid,3\nmonth,2\nlater,0\n");
}

#[test]
fn a_file_that_the_log_rules_out_is_not_opened() {
    let dir = table();
    dir.write("t/b", "damaged");
    dir.run("count t -c id -w month=09").prints("2\n");
    dir.run("count t -c id -w id<3").prints("2\n");
    dir.run("count t -c id -w id<=3")
        .fails(1, &["t/b", "Parquet"]);
}

#[test]
fn a_gap_and_an_unknown_feature_are_refused() {
    let dir = table();
    commit(
        &dir,
        4,
        &[json!({"protocol": {"minReaderVersion": 3, "readerFeatures": ["timeWarp"]}})],
    );
    dir.run("count t -c id").fails(1, &["version 3 is missing"]);
    commit(&dir, 3, &[json!({"commitInfo": {}})]);
    dir.run("count t -c id").fails(1, &["feature 'timeWarp'"]);
}

#[test]
fn shards_read_the_files_that_the_log_had_for_their_plan() {
    let dir = table();
    assert_eq!(equals_one_run(&dir, "t -c id -c later -b month", 3), 2);
    assert_eq!(equals_one_run(&dir, "t -c id -w id<3", 3), 1);
    std::fs::remove_dir_all(dir.path("t/_delta_log")).unwrap();
    let part = dir.run("sketch --plan job.json --shard 1 -o -").ok_bytes();
    assert_eq!(part, dir.read("1.hll"));
}

fn tracked_table() -> Dir {
    let dir = table();
    dir.run("sketch t -c id -o out --track").prints("");
    dir
}

fn remove(name: &str, changes_data: bool) -> Value {
    json!({"remove": {"path": name, "dataChange": changes_data}})
}

#[test]
fn an_update_reads_only_the_files_that_were_added() {
    let dir = tracked_table();
    dir.write("t/a", "damaged");
    commit(&dir, 3, &[add(&dir, "c", "10", &[5])]);
    dir.run("update out")
        .mentions("from 1 new file; skipped 2 unchanged");
    dir.run("estimate out").prints("4\n");
}

#[test]
fn a_compaction_deletes_no_rows() {
    let dir = tracked_table();
    commit(&dir, 3, &[remove("a", false), add(&dir, "c", "9", &[1, 2])]);
    let run = dir.run("update out");
    run.ok();
    assert!(!run.stderr.contains("warning"), "{run}");
}

#[test]
fn each_update_warns_of_deleted_rows_until_a_rebuild() {
    let dir = tracked_table();
    commit(&dir, 3, &[remove("a", true), add(&dir, "c", "9", &[1])]);
    for _ in 0..2 {
        dir.run("update out")
            .says(&["warning: t: the table has deleted", "--rebuild"]);
    }
    dir.run("inspect out").mentions("deleted are still counted");
    dir.run("estimate out").prints("3\n");
    dir.run("update out --rebuild").ok();
    dir.run("estimate out").prints("2\n");
    assert!(!dir.run("update out").stderr.contains("warning"));
}

#[test]
fn a_table_that_is_made_anew_has_deleted_its_rows() {
    let dir = tracked_table();
    commit(&dir, 1, &[add(&dir, "c", "9", &[7])]);
    commit(&dir, 2, &[add(&dir, "d", "9", &[8])]);
    dir.run("update out").says(&["the table has deleted"]);
}
