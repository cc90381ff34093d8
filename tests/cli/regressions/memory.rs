//! Staying within `--memory`.

use super::{grouped_values, timed_values};
use crate::common::{Dir, Run, numbers};

#[test]
fn a_tiny_budget_without_a_unit_gets_a_note() {
    Dir::new()
        .pipe("count --exact --memory 64", "a\nb\n")
        .warns("2\n", &["note:", "64M"]);
}

#[test]
fn a_large_budget_without_a_unit_gets_no_note() {
    Dir::new()
        .pipe("count --exact --memory 64000000", "a\nb\n")
        .prints("2\n");
}

fn count_groups_within(dir: &Dir, bytes: usize, threads: usize) -> Run {
    let line = format!("count in -c v -b k --hash postgres -p 12 --memory {bytes}B -j{threads}");
    Run::of(dir.command(&line).env("HLLC_CHUNK_SIZE", "8K"))
}

#[test]
fn the_least_budget_that_fits_is_the_same_for_any_number_of_threads() {
    let dir = Dir::with("in", grouped_values(60_000, 100));
    let mut too_little = 1;
    let mut enough = 4 << 20;
    while enough - too_little > 1 {
        let middle = usize::midpoint(too_little, enough);
        if count_groups_within(&dir, middle, 1).code == Some(0) {
            enough = middle;
        } else {
            too_little = middle;
        }
    }

    let on_one_thread = count_groups_within(&dir, enough, 1);
    for threads in [2, 7, 64] {
        let run = count_groups_within(&dir, enough, threads);
        assert_eq!(run.ok(), on_one_thread.ok(), "{run}");
        count_groups_within(&dir, too_little, threads).fails(1, &["--memory"]);
    }
}

#[test]
fn a_lower_precision_is_not_suggested_where_it_cannot_help() {
    let dir = Dir::with("in", grouped_values(50_000, 50_000));
    for flags in ["-p 4", "-p 16", "--exact"] {
        let run = dir.run(&format!("count in -c v -b k --memory 1M {flags}"));
        run.fails(1, &["fewer groups", "--memory"]);
        assert!(!run.stderr.contains("--precision"), "{}", run.stderr);
    }
}

#[test]
fn windows_are_charged_to_the_budget() {
    let dir = Dir::with("in", timed_values(20_000, 60));
    let without_windows = dir.run("count in -c u -b t:minute --memory 5M");
    assert_eq!(without_windows.ok().lines().count(), 20_001);
    dir.run("count in -c u -b t:minute --memory 5M --window 5")
        .fails(1, &["windows", "--memory"]);
}

#[test]
fn saved_sketches_are_read_within_the_budget() {
    let dir = Dir::with("in", grouped_values(100_000, 40));
    dir.run("sketch in -c v -b k -o s.hll").prints("");
    let saved = dir.read("s.hll");
    dir.write("more", "k,v\ng0,new\n");
    for command in [
        "estimate s.hll -b k",
        "merge s.hll -o s.hll",
        "overlap s.hll s.hll -b k",
        "sketch more -c v -b k -o s.hll --append",
    ] {
        dir.run(&format!("{command} --memory 1M"))
            .fails(1, &["--precision", "--memory"]);
        assert!(dir.read("s.hll") == saved, "{command}");
    }
}

#[test]
fn the_precision_that_merge_suggests_makes_it_fit() {
    let dir = Dir::with("in", grouped_values(100_000, 40));
    dir.run("sketch in -c v -b k -o fine.hll").prints("");
    dir.run("sketch in -c v -b k -p 12 -o coarse.hll")
        .prints("");
    dir.run("merge fine.hll -p 12 --memory 1M -o lowered.hll")
        .prints("");
    assert!(dir.read("lowered.hll") == dir.read("coarse.hll"));
}

#[test]
fn lists_are_charged_to_the_budget_each_and_together() {
    let dir = Dir::with("in", "u,v\n1,2\n");
    dir.write("list", numbers(20_000));
    let run = |memory, filters: &[&str]| {
        Run::of(
            dir.command(&format!("count in -c u --memory {memory}"))
                .args(filters),
        )
    };
    let filters = ["-w", "u in @list", "-w", "v in @list"];
    run("1M", &filters[..2]).prints("1\n");
    run("1M", &filters).fails(1, &["lists", "--memory"]);
    // The folded copy is refused before it is made, and so with the name of its file.
    run("1M -i", &filters[..2]).fails(1, &["list: ", "--memory"]);
    for memory in ["50K", "500K"] {
        run(memory, &filters[..2]).fails(1, &["list", "--memory"]);
    }
}
