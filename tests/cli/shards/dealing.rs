//! What a plan makes of its inputs and its flags.

use serde_json::{Value, json};

use super::{equals_one_run, events, plan, run_shard};
use crate::common::{Dir, Run, lines, table};
use crate::compressed::gzip;
use crate::folders::tree;

/// The bytes of each shard.
fn sizes(job: &Value) -> Vec<u64> {
    let size_of = |input: &Value| match &input["portion"]["bytes"] {
        Value::Null => input["size"].as_u64().unwrap(),
        range => range["end"].as_u64().unwrap() - range["start"].as_u64().unwrap(),
    };
    let shards = job["shards"].as_array().unwrap().iter();
    shards
        .map(|inputs| inputs.as_array().unwrap().iter().map(size_of).sum())
        .collect()
}

#[test]
fn the_flags_mean_what_they_do_in_one_run() {
    let dir = Dir::with("a.csv", events());
    for flags in [
        "",
        "-c user",
        "--all-cols -p 9 --hash postgres",
        "-c user -c day,note -b day:month,@file --tz Asia/Tokyo",
        "-c user -w day>2024-01-02 --or user=u7 -w day=2024-01-01",
        "-c n --extract n=note~(.)$ -b day:weekday -i --null -1",
        "-c * --strict",
        "-c user -w user=nobody",
    ] {
        assert_eq!(equals_one_run(&dir, &format!("a.csv {flags}"), 3), 3);
    }
}

#[test]
fn one_file_is_cut_into_equal_shards() {
    let dir = Dir::with("a.csv", events());
    let sizes = sizes(&plan(&dir, "a.csv -c user", 7));
    let due = events().len() as u64 / 7;
    assert!(
        sizes.iter().all(|size| size.abs_diff(due) < due / 50),
        "{sizes:?}"
    );
}

#[test]
fn text_fills_the_gaps_that_compressed_files_leave() {
    let dir = Dir::with("a.csv", events().repeat(4));
    dir.write(
        "b.csv.gz",
        gzip(table("user", 9000, |row| format!("v{row}")).as_bytes()),
    );
    let sizes = sizes(&plan(&dir, "a.csv b.csv.gz -c user", 2));
    assert!(sizes[0] > 100_000 && sizes[0] < sizes[1] / 2, "{sizes:?}");
    equals_one_run(&dir, "a.csv b.csv.gz -c user", 2);
}

#[test]
fn a_limit_on_the_size_makes_more_shards() {
    let dir = Dir::with("a.csv", events());
    let sizes = sizes(&plan(&dir, "a.csv -c user --shard-size 50K", 2));
    assert!(sizes.iter().all(|&size| size <= 50 << 10), "{sizes:?}");
}

#[test]
fn a_shard_without_work_writes_an_empty_sketch_file() {
    let dir = Dir::with("a.csv", "Day,User\n2024-01-01,a\n");
    assert_eq!(equals_one_run(&dir, "a.csv -c user -b day:day", 3), 1);
    dir.run("estimate 3.hll --by day").prints("Day,distinct\n");
}

#[test]
fn empty_input_gives_the_sketch_of_one_run() {
    let dir = tree(&[("t/k=1/a.csv", ""), ("t/k=2/b.csv", "")]);
    equals_one_run(&dir, "t -c user -b k", 3);
}

#[test]
fn every_shard_takes_the_names_of_the_first_file() {
    let dir = tree(&[
        ("1.csv", "User ID,k\na,x\n"),
        ("2.csv", "K,user_id,more\ny,b,c\n"),
    ]);
    assert_eq!(equals_one_run(&dir, "1.csv 2.csv -c user-id -b k", 2), 2);
    assert_eq!(equals_one_run(&dir, "1.csv 2.csv --all-cols", 2), 2);
}

#[test]
fn a_partition_that_is_ruled_out_is_not_in_the_plan() {
    let dir = tree(&[("t/k=1/a.csv", "%PDF-"), ("t/k=2/a.csv", "u\na\n")]);
    let job = plan(&dir, "t -c u -w k=2", 1);
    assert_eq!(job["shards"][0].as_array().unwrap().len(), 1);
    equals_one_run(&dir, "t -c u -w k=2", 2);
    assert_eq!(equals_one_run(&dir, "t/k=2 -c u -w k=3", 2), 0);
}

#[test]
fn a_field_need_only_be_in_some_shard() {
    let early = lines(30_000, |row| format!("{{\"v\":{row}}}"));
    let dir = Dir::with("1.jsonl", early + "{\"v\":1,\"late\":2}\n");
    dir.write("2.csv", "v,only\n1,2\n");
    assert_eq!(equals_one_run(&dir, "1.jsonl -c v -b late", 3), 3);
    equals_one_run(&dir, "1.jsonl 2.csv -c v -b only --allow-missing", 3);
}

#[test]
fn a_field_that_no_row_has_fails_the_plan() {
    let dir = tree(&[("1.jsonl", "{\"user\":1}\n"), ("2.csv", "user\n2\n")]);
    for line in [
        "1.jsonl -c usr",
        "2.csv -c usr",
        "1.jsonl 2.csv -c user -b usr --allow-missing",
    ] {
        dir.run(&format!("plan {line} --shards 2 -o job.json"))
            .fails(1, &["no column 'usr'"]);
    }
    assert_eq!(dir.file_count(), 2);
}

#[test]
fn a_shard_runs_in_any_folder() {
    let dir = tree(&[
        ("data/a.csv", "u\na\nb\n"),
        ("ids", "a\n"),
        ("elsewhere/ids", "b\n"),
    ]);
    dir.run_with(
        "plan data -c u -b @file --shards 1 -o job.json -w",
        "u in @ids",
    )
    .ok();
    let mut shard = dir.command("sketch --plan ../job.json --shard 1 -o part.hll");
    Run::of(shard.current_dir(dir.path("elsewhere"))).prints("");
    dir.run("estimate elsewhere/part.hll -b @file")
        .prints("@file,distinct\ndata/a.csv,1\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_utf8() {
    let dir = Dir::new();
    dir.shell(r#"mkdir t; echo a > "t/$(printf 'caf\351')""#)
        .ok();
    equals_one_run(&dir, "t/* -b @file", 1);
}

#[test]
fn the_plan_is_the_json_of_the_manual() {
    let dir = Dir::with("a.csv", "u\na\n");
    let mut job = plan(&dir, "a.csv -ic u --null=", 2);
    assert!(job["checksum"].take().is_string());
    assert!(job["directory"].take().is_string());
    assert!(job["shards"][0][0]["version"].take().is_string());
    let header = json!({"naming": "named", "names": ["u"], "path_columns": ["@file"], "partitions": [], "nested": {}});
    let expected = json!({
        "hllc_plan": 1, "checksum": null, "directory": null, "flags": ["--ignore-case", "--col=u", "--null="], "anonymous": false,
        "lists": [], "header": header, "tables": [], "shards": [[{"name": "a.csv", "size": 4, "version": null}], []],
    });
    assert_eq!(job, expected);
    run_shard(&dir, 3).fails(2, &["from 1 to 2"]);
    run_shard(&dir, 0).fails(2, &["from 1 to 2"]);
}
