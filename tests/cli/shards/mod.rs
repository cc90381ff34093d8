//! Plans and their shards. The oracle is one run over the same input.

mod checks;
mod cuts;
mod dealing;
#[cfg(unix)]
mod streaming;

use serde_json::Value;

use crate::common::{Dir, Run, table};

/// About 200 KB, which is worth cutting.
fn events() -> String {
    table("day,user,note", 9000, |row| {
        format!(
            "2024-01-0{},u{},\"a, {row}\"",
            1 + row / 3000,
            row * 7 % 6000
        )
    })
}

/// Writes `job.json`, and returns it.
#[track_caller]
fn plan(dir: &Dir, line: &str, shards: usize) -> Value {
    dir.run(&format!("plan {line} --shards {shards} -o job.json"))
        .ok();
    serde_json::from_slice(&dir.read("job.json")).unwrap()
}

fn run_shard(dir: &Dir, shard: usize) -> Run {
    dir.run(&format!(
        "sketch --plan job.json --shard {shard} -o {shard}.hll"
    ))
}

fn part_names(shards: usize) -> String {
    let names: Vec<_> = (1..=shards).map(|shard| format!("{shard}.hll")).collect();
    names.join(" ")
}

/// Asserts that the parts merge into the bytes of one run. Returns how many shards had work.
#[track_caller]
pub fn equals_one_run(dir: &Dir, line: &str, shards: usize) -> usize {
    let job = plan(dir, line, shards);
    for shard in 1..=shards {
        run_shard(dir, shard).ok();
    }
    let merged = dir.run(&format!(
        "merge --plan job.json {} -o -",
        part_names(shards)
    ));
    let one_run = dir.run(&format!("sketch {line} -o -"));
    assert!(merged.ok_bytes() == one_run.ok_bytes(), "{line}");
    let inputs = job["shards"].as_array().unwrap();
    inputs.iter().filter(|inputs| inputs[0].is_object()).count()
}
