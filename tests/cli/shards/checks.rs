//! What keeps a wrong merge from being trusted.

use std::fs::File;
use std::time::SystemTime;

use super::{equals_one_run, events, plan, run_shard};
use crate::common::Dir;
use crate::folders::tree;

/// A plan of three shards, which have all run.
fn finished_job() -> Dir {
    let dir = Dir::with("a.csv", events());
    plan(&dir, "a.csv -c user", 3);
    for shard in 1..=3 {
        run_shard(&dir, shard).prints("");
    }
    dir
}

#[test]
fn a_file_that_has_changed_is_refused() {
    let changes: [fn(&Dir); 3] = [
        |dir| dir.write("a.csv", events() + "2024-01-01,new,\n"),
        |dir| std::fs::remove_file(dir.path("a.csv")).unwrap(),
        |dir| {
            let file = File::options().write(true).open(dir.path("a.csv")).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        },
    ];
    for change in changes {
        let dir = Dir::with("a.csv", events());
        plan(&dir, "a.csv -c user", 2);
        change(&dir);
        run_shard(&dir, 2).fails(1, &["a.csv", "changed"]);
        assert!(!dir.path("2.hll").exists());
    }
}

#[test]
fn a_list_that_has_changed_is_refused() {
    let dir = Dir::with("a.csv", events());
    dir.write("ids", "u1\n");
    dir.run_with(
        "plan a.csv --shards 1 -o job.json -c",
        "user where user in @ids",
    )
    .ok();
    dir.write("ids", "u1\n");
    run_shard(&dir, 1).prints("");
    dir.write("ids", "u2\n");
    run_shard(&dir, 1).fails(1, &["ids", "changed"]);
}

#[test]
fn a_merge_names_the_shards_whose_parts_are_missing() {
    let dir = finished_job();
    dir.run("merge --plan job.json 1.hll 3.hll 1.hll -o all.hll")
        .fails(1, &["shard 2 of 3 is missing"]);
    dir.run("merge --plan job.json 2.hll -o all.hll")
        .fails(1, &["shards 1, 3 of 3 are missing"]);
    assert!(!dir.path("all.hll").exists());
    dir.run("merge --plan job.json 3.hll 2.hll 1.hll 2.hll -o all.hll")
        .prints("");
}

#[test]
fn a_merge_refuses_a_part_that_is_not_of_the_plan() {
    let dir = finished_job();
    let merge = || dir.run("merge --plan job.json 1.hll 2.hll 3.hll -o all.hll");
    dir.write("2.hll", dir.read("1.hll"));
    merge().fails(1, &["2.hll", "changed"]);
    std::fs::remove_file(dir.path(".2.hll.receipt")).unwrap();
    merge().fails(1, &["2.hll", ".2.hll.receipt"]);
    plan(&dir, "a.csv -c user -w day>2024-01-01", 3);
    merge().fails(1, &["1.hll", "another plan"]);
}

#[test]
fn a_plan_may_be_laid_out_anew() {
    let dir = finished_job();
    let job: serde_json::Value = serde_json::from_slice(&dir.read("job.json")).unwrap();
    dir.write("job.json", job.to_string());
    dir.run("merge --plan job.json 1.hll 2.hll 3.hll -o all.hll")
        .prints("");
}

#[test]
fn a_shard_takes_only_the_flags_of_its_machine() {
    let dir = finished_job();
    let run = |flags: &str| dir.run(&format!("sketch --plan job.json --shard 1 -o - {flags}"));
    assert_eq!(
        run("--memory 1G --temp-dir . --no-mmap -j1").ok_bytes(),
        dir.read("1.hll")
    );
    run("-w user=u1").fails(2, &["--where", "hllc plan"]);
    run("a.csv").fails(2, &["--plan"]);
    run("--append").fails(2, &["--append"]);
}

#[test]
fn a_plan_that_is_damaged_or_too_new_is_refused() {
    let dir = finished_job();
    let json = String::from_utf8(dir.read("job.json")).unwrap();
    for (damaged, words) in [
        (
            json.replace("\"hllc_plan\": 1", "\"hllc_plan\": 2"),
            "version 2",
        ),
        (json[..json.len() / 2].to_owned(), "not a plan"),
        (json.replace("--col=user", "--col=note"), "edited"),
        (json.replace("\"start\": 0", "\"start\": 100"), "edited"),
    ] {
        dir.write("job.json", damaged);
        run_shard(&dir, 1).fails(1, &[words]);
    }
}

#[test]
fn a_plan_replaces_only_a_plan() {
    let dir = finished_job();
    dir.run("plan a.csv --shards 2 -o job.json").ok();
    dir.run("plan a.csv --shards 2 -o a.csv")
        .fails(1, &["not a plan", "--force"]);
    assert_eq!(dir.read("a.csv"), events().as_bytes());
}

#[cfg(unix)]
#[test]
fn a_pipe_cannot_be_planned() {
    let dir = Dir::with("a.csv", "u\n1\n");
    for script in [
        "cat a.csv | hllc plan --shards 2 -o job.json",
        "hllc plan /dev/stdin --shards 2 -o job.json < a.csv",
        "echo 1 | hllc plan a.csv -c u -w 'u in @/dev/stdin' --shards 2 -o job.json",
    ] {
        dir.shell(script).fails(1, &["pipe"]);
    }
}

#[test]
fn strict_does_not_fail_a_shard_for_a_match_that_another_has() {
    let dir = tree(&[("1.csv", "age\n>65\n"), ("2.csv", "age\n20\n")]);
    assert_eq!(
        equals_one_run(&dir, "1.csv 2.csv -c age -w age=>65 --strict", 2),
        2
    );
}
